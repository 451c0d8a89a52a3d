//! Rational functions of the atoms, as a number times powers of primitive polynomials.
//!
//! A product only adds powers. A sum multiplies out what its parts do not share, and tries to
//! divide the result by their denominators. With no greatest common divisors the form is not
//! unique, but zero always shows.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Algebra;
use super::atom::AtomId;
use super::fingerprint::Residue;
use super::polynomial::{Monomial, Polynomial};

const LARGEST_POWER: u32 = 10_000;
const LONGEST_NUMBER_BITS: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FactorId(usize);

pub(super) struct Factor {
    pub(super) polynomial: Polynomial,
    pub(super) atoms: BTreeSet<AtomId>,
    pub(super) residue: Residue,
}

impl Factor {
    /// The atom that this factor is, if it is nothing more.
    pub(super) fn as_atom(&self) -> Option<AtomId> {
        self.atoms.first().copied().filter(|_| self.polynomial.terms().len() == 1)
    }
}

#[derive(Default)]
pub(super) struct Factors {
    all: Vec<Rc<Factor>>,
    ids: HashMap<Polynomial, FactorId>,
}

/// No power is 0, and zero has no powers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Fraction {
    pub(super) coefficient: Rational,
    pub(super) powers: BTreeMap<FactorId, i32>,
}

impl Fraction {
    pub(super) fn constant(value: impl Into<Rational>) -> Self {
        Self { coefficient: value.into(), powers: BTreeMap::new() }
    }

    pub(super) fn of_factor(factor: FactorId, power: i32) -> Self {
        let mut fraction = Self::constant(1);
        fraction.raise(factor, power);
        fraction
    }

    pub(super) fn is_zero(&self) -> bool {
        self.coefficient == 0
    }

    pub(super) fn power_of(&self, factor: FactorId) -> i32 {
        self.powers.get(&factor).copied().unwrap_or(0)
    }

    fn raise(&mut self, factor: FactorId, by: i32) {
        match self.power_of(factor) + by {
            0 => self.powers.remove(&factor),
            power => self.powers.insert(factor, power),
        };
    }

    fn bits(&self) -> u64 {
        u64::from(self.coefficient.numer().significant_bits() + self.coefficient.denom().significant_bits())
    }

    pub(super) fn negated(&self) -> Self {
        Self { coefficient: -self.coefficient.clone(), powers: self.powers.clone() }
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(Self::default());
        }
        let mut product = self.clone();
        product.coefficient *= &other.coefficient;
        other.powers.iter().for_each(|(factor, power)| product.raise(*factor, *power));
        let is_moderate = product.powers.values().all(|power| power.unsigned_abs() <= LARGEST_POWER);
        (is_moderate && product.bits() <= LONGEST_NUMBER_BITS).then_some(product)
    }

    pub(super) fn pow(&self, exponent: i32) -> Option<Self> {
        let size = exponent.unsigned_abs();
        if exponent == 0 {
            return Some(Self::constant(1));
        }
        if (exponent < 0 && self.is_zero()) || (self.bits() - 1) * u64::from(size) > LONGEST_NUMBER_BITS {
            return None;
        }
        let raised = |power: &i32| power.checked_mul(exponent).filter(|power| power.unsigned_abs() <= LARGEST_POWER);
        let powers =
            self.powers.iter().map(|(factor, power)| Some((*factor, raised(power)?))).collect::<Option<_>>()?;
        Some(Self { coefficient: self.coefficient.clone().pow(exponent), powers })
    }

    /// The factors that pass the test, and the rest with the coefficient.
    pub(super) fn parted(&self, test: impl Fn(FactorId, i32) -> bool) -> (Self, Self) {
        let (chosen, rest) = self.powers.iter().partition(|(factor, power)| test(**factor, **power));
        (Self { coefficient: 1.into(), powers: chosen }, Self { coefficient: self.coefficient.clone(), powers: rest })
    }
}

impl Algebra<'_> {
    pub(super) fn factor(&self, id: FactorId) -> Rc<Factor> {
        Rc::clone(&self.factors.borrow().all[id.0])
    }

    fn intern_factor(&self, polynomial: Polynomial) -> FactorId {
        let Factors { all, ids } = &mut *self.factors.borrow_mut();
        *ids.entry(polynomial).or_insert_with_key(|polynomial| {
            let (atoms, residue) = (polynomial.atoms(), Residue::of_polynomial(polynomial));
            all.push(Rc::new(Factor { polynomial: polynomial.clone(), atoms, residue }));
            FactorId(all.len() - 1)
        })
    }

    pub(super) fn atom_factor(&self, atom: AtomId) -> FactorId {
        self.intern_factor(Polynomial::term(1.into(), Monomial::power(atom, 1)))
    }

    /// `polynomial · cofactor`, with the cofactor's denominator cancelled where it divides.
    pub(super) fn factored(&self, polynomial: Polynomial, cofactor: &Fraction) -> Option<Fraction> {
        self.budget.spend(8 + 3 * polynomial.size())?;
        let Some((content, monomial, mut rest)) = polynomial.primitive() else {
            return Some(Fraction::default());
        };
        let mut fraction = Fraction::constant(content);
        for (atom, power) in monomial.powers() {
            fraction.raise(self.atom_factor(atom), power.try_into().ok()?);
        }
        for (&id, &power) in &cofactor.powers {
            let factor = self.factor(id);
            for _ in power..0 {
                let Some(quotient) = rest.over(&factor.polynomial, self.budget) else { break };
                rest = quotient;
                fraction.raise(id, 1);
            }
        }
        if rest.terms().len() > 1 {
            fraction.raise(self.intern_factor(rest), 1);
        }
        fraction.times(cofactor)
    }

    /// `scale` times the factors of a fraction that has no denominator.
    fn multiplied_out(&self, fraction: &Fraction, scale: Integer) -> Option<Polynomial> {
        let (monomial, rest) = self.split_off_atoms(fraction, 1);
        let mut product = Polynomial::term(scale, monomial);
        for (&id, &power) in &rest.powers {
            let factor = self.factor(id);
            for _ in 0..power {
                product = product.times(&factor.polynomial, self.budget)?;
            }
        }
        Some(product)
    }

    /// The single atoms of the numerator (`side` 1) or denominator (`side` −1), and all the rest.
    fn split_off_atoms(&self, fraction: &Fraction, side: i32) -> (Monomial, Fraction) {
        let atom = |id| self.factor(id).as_atom();
        let (atoms, rest) = fraction.parted(|id, power| power * side > 0 && atom(id).is_some());
        let powers =
            atoms.powers.iter().filter_map(|(id, power)| Some(Monomial::power(atom(*id)?, power.unsigned_abs())));
        (powers.fold(Monomial::default(), |product, power| product.times(&power)), rest)
    }

    pub(super) fn fraction_sum(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        self.budget.spend(2 + a.powers.len() + b.powers.len() + ((a.bits() + b.bits()) / 64) as usize)?;
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        let mut common = Fraction::constant(1);
        for &id in a.powers.keys().chain(b.powers.keys().filter(|id| !a.powers.contains_key(id))) {
            common.raise(id, a.power_of(id).min(b.power_of(id)));
        }
        if a.powers == b.powers {
            return common.times(&Fraction::constant(&a.coefficient + &b.coefficient));
        }
        let inverse = common.pow(-1)?;
        let part = |own: &Fraction, other: &Fraction| {
            self.multiplied_out(&own.times(&inverse)?, (own.coefficient.numer() * other.coefficient.denom()).into())
        };
        common.coefficient /= Integer::from(a.coefficient.denom() * b.coefficient.denom());
        self.factored(part(a, b)?.plus(part(b, a)?), &common)
    }

    /// The coefficients of the powers of an atom that is not in the denominator, from the constant up.
    pub(super) fn fraction_by_powers(&self, fraction: &Fraction, atom: AtomId) -> Option<Vec<Fraction>> {
        let (varying, fixed) = fraction.parted(|id, _| self.factor(id).atoms.contains(&atom));
        if varying.powers.values().any(|power| *power < 0) {
            return None;
        }
        let coefficients = self.multiplied_out(&varying, 1.into())?.by_powers_of(atom, self.budget)?;
        coefficients.into_iter().map(|coefficient| self.factored(coefficient, &fixed)).collect()
    }

    /// The constant term of a sum of monomials over a monomial. Any other fraction counts as having none.
    pub(super) fn constant_term(&self, fraction: &Fraction) -> Option<Rational> {
        let (denominator, numerator) = self.split_off_atoms(fraction, -1);
        if numerator.powers.values().any(|power| *power < 0) {
            return Some(Rational::new());
        }
        let weight = self.multiplied_out(&numerator, 1.into())?.terms().get(&denominator).cloned();
        Some(numerator.coefficient * weight.unwrap_or_default())
    }
}
