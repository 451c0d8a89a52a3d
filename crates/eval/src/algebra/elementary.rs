//! Exponentials, logarithms, powers and absolute values.
//!
//! A power of a base that is not negative is exp(a·log|base|), and the logarithm of a product is
//! split over its factors. Whole multiples of a logarithm leave an exponent again as ordinary
//! powers, so √x·√x is x. Where the sign of f is open only even multiples of log|f| leave, and
//! exp(log|f|) itself stands for |f|, so √(x²) is |x|.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use rug::{Integer, Rational};
use ruincheck_syntax::Operator;

use super::atom::{Atom, AtomId};
use super::fingerprint::Residue;
use super::fraction::Fraction;
use super::signs::Signs;
use super::value::Head;
use super::{Algebra, Formula};

/// A number under a logarithm is split over the primes below this.
const TRIAL_DIVISORS: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ExponentId(pub(super) usize);

impl ExponentId {
    pub(super) const ZERO: Self = Self(0);
}

pub(super) struct Exponents {
    /// Each with the atoms that it rests on.
    all: Vec<(Rc<Formula>, BTreeSet<AtomId>)>,
    by_fingerprint: HashMap<Option<Residue>, Vec<ExponentId>>,
    sums: HashMap<(ExponentId, ExponentId), (ExponentId, Fraction)>,
}

impl Default for Exponents {
    fn default() -> Self {
        Self { all: vec![Default::default()], by_fingerprint: HashMap::new(), sums: HashMap::new() }
    }
}

impl Algebra<'_> {
    pub(super) fn exponent(&self, id: ExponentId) -> Rc<Formula> {
        Rc::clone(&self.exponents.borrow().all[id.0].0)
    }

    pub(super) fn atoms_of_exponent(&self, id: ExponentId) -> BTreeSet<AtomId> {
        self.exponents.borrow().all[id.0].1.clone()
    }

    fn intern_exponent(&self, exponent: Formula) -> Option<ExponentId> {
        if exponent.is_zero() {
            return Some(ExponentId::ZERO);
        }
        self.budget.spend(10)?;
        let fingerprint = self.fingerprint(&exponent);
        let candidates = self.exponents.borrow().by_fingerprint.get(&fingerprint).cloned().unwrap_or_default();
        candidates.into_iter().find(|id| self.same(&self.exponent(*id), &exponent)).or_else(|| {
            let atoms = self.atoms_within(&exponent);
            let mut table = self.exponents.borrow_mut();
            let id = ExponentId(table.all.len());
            table.all.push((Rc::new(exponent), atoms));
            table.by_fingerprint.entry(fingerprint).or_default().push(id);
            Some(id)
        })
    }

    /// exp(a)·exp(b), as an exponential times the powers that left its exponent.
    pub(super) fn exponent_sum(&self, a: ExponentId, b: ExponentId) -> Option<(ExponentId, Fraction)> {
        let pair = (a.min(b), a.max(b));
        if pair.0 == ExponentId::ZERO {
            return Some((pair.1, Fraction::constant(1)));
        }
        if let Some(known) = self.exponents.borrow().sums.get(&pair) {
            return Some(known.clone());
        }
        let sum = self.reduced(self.add(&self.exponent(a), &self.exponent(b))?)?;
        self.exponents.borrow_mut().sums.insert(pair, sum.clone());
        Some(sum)
    }

    fn reduced(&self, mut exponent: Formula) -> Option<(ExponentId, Fraction)> {
        let plain = exponent.as_sum().and_then(|sum| sum.get(&ExponentId::ZERO)).cloned().unwrap_or_default();
        let mut released = Fraction::constant(1);
        for atom in self.direct_atoms(&plain) {
            if let Some((multiple, power)) = self.whole_multiple(&plain, atom) {
                exponent = self.subtract(&exponent, &self.scaled(&self.of_atom(atom), multiple)?)?;
                released = released.times(&power)?;
            }
        }
        Some((self.intern_exponent(exponent)?, released))
    }

    /// How many times an atom log|f| can leave the exponent, and |f| to that power.
    fn whole_multiple(&self, exponent: &Fraction, atom: AtomId) -> Option<(i32, Fraction)> {
        let Atom::Log(base) = &*self.atom(atom) else { return None };
        let fraction = base.as_fraction()?;
        let weight = self.constant_term(self.fraction_by_powers(exponent, atom)?.get(1)?)?;
        let whole = weight.floor().numer().to_i32().filter(|whole| *whole != 0)?;
        let (multiple, size) = match self.signs(base) {
            signs if signs.within(Signs::NOT_NEGATIVE) => (whole, fraction.clone()),
            signs if signs.within(Signs::NOT_POSITIVE) => (whole, fraction.negated()),
            _ => (whole - whole.rem_euclid(2), fraction.clone()),
        };
        Some((multiple, size.pow(multiple)?))
    }

    pub(super) fn exp(&self, exponent: &Formula) -> Option<Formula> {
        let (id, released) = self.reduced(exponent.clone())?;
        Some(Formula::term(id, released))
    }

    /// log|x|.
    pub(super) fn log_abs(&self, x: &Formula) -> Option<Formula> {
        if x.denominator.is_some() {
            let (top, bottom) = x.sides();
            return self.subtract(&self.log_abs(&top)?, &self.log_abs(&bottom)?);
        }
        let (exponent, first) = x.numerator.first_key_value()?;
        let constant = self.log_of_number(&first.coefficient)?;
        if x.numerator.len() > 1 {
            return self.add(&constant, &self.log_atom(self.scaled(x, first.coefficient.clone().recip())?)?);
        }
        let factors = first.powers.iter().map(|(id, power)| self.log_multiple(Fraction::of_factor(*id, 1), *power));
        self.sum(factors.chain([Some(constant), Some((*self.exponent(*exponent)).clone())]))
    }

    fn log_multiple(&self, base: Fraction, multiple: impl Into<Rational>) -> Option<Formula> {
        self.scaled(&self.log_atom(base.into())?, multiple)
    }

    fn log_of_number(&self, number: &Rational) -> Option<Formula> {
        let mut logs = Vec::new();
        for (mut rest, side) in [(number.numer().clone().abs(), 1), (number.denom().clone(), -1)] {
            for divisor in 2..TRIAL_DIVISORS {
                if rest.is_divisible_u(divisor) {
                    let count = rest.remove_factor_mut(&Integer::from(divisor));
                    logs.push(self.log_multiple(Fraction::constant(divisor), i64::from(count) * side));
                }
            }
            if rest > 1 {
                logs.push(self.log_multiple(Fraction::constant(rest), side));
            }
        }
        self.sum(logs)
    }

    pub(super) fn power(&self, base: &Formula, exponent: &Formula) -> Option<Formula> {
        if let Some(whole) = exponent.as_integer() {
            self.integer_power(base, whole)
        } else if base.is_zero() && self.is(exponent, Signs::POSITIVE) {
            Some(Formula::default())
        } else if !base.is_zero() && self.is(base, Signs::NOT_NEGATIVE) {
            self.exp(&self.multiply(exponent, &self.log_abs(base)?)?)
        } else {
            self.opaque(Head::Operator(Operator::Power), vec![base.clone().into(), exponent.clone().into()])
        }
    }

    pub(super) fn sqrt(&self, x: &Formula) -> Option<Formula> {
        self.power(x, &Formula::constant((1, 2)))
    }

    pub(super) fn abs(&self, x: &Formula) -> Option<Formula> {
        match self.side(x) {
            Some(true) => Some(x.clone()),
            Some(false) => Some(x.negated()),
            None => self.exp(&self.log_abs(x)?),
        }
    }

    /// The larger of two formulas, or the smaller: (a + b ± |a − b|) / 2.
    pub(super) fn extreme(&self, a: &Formula, b: &Formula, larger: bool) -> Option<Formula> {
        let gap = self.subtract(a, b)?;
        if let Some(a_is_larger) = self.side(&gap) {
            return Some(if a_is_larger == larger { a } else { b }.clone());
        }
        let distance = self.abs(&gap)?;
        self.scaled(&self.add(&self.add(a, b)?, &if larger { distance } else { distance.negated() })?, (1, 2))
    }
}
