//! The signs that a formula can take on the domain.
//!
//! Each rule is an identity followed by the arithmetic of signs. A polynomial P is compared with a
//! bound b of its last variable x through P = Q·(x − b) + P(b), and with an assumed polynomial F
//! through P = c·F + rest.

use std::collections::{BTreeMap, HashMap};

use rug::{Integer, Rational};
use ruincheck_syntax::builtin::{Builtin, Function};

use super::atom::{Atom, AtomId, Limit, Variable};
use super::elementary::ExponentId;
use super::formula::Sum;
use super::fraction::{FactorId, Fraction};
use super::polynomial::Monomial;
use super::signs::Signs;
use super::value::Head;
use super::{Algebra, Formula};

/// The polynomials that one question may look into, and the most terms that they may have.
const MOST_VISITS: usize = 60;
const MOST_TERMS: usize = 40;

#[derive(Default)]
pub(super) struct Knowledge {
    assumed: BTreeMap<FactorId, Signs>,
    derived: HashMap<FactorId, Signs>,
    /// The polynomials being looked into, and how many have been since the outermost.
    depth: usize,
    visits: usize,
}

impl Algebra<'_> {
    pub(super) fn is(&self, formula: &Formula, signs: Signs) -> bool {
        self.signs(formula).within(signs)
    }

    /// Whether a formula is never negative, or never positive. If it is neither, that is noted.
    pub(super) fn side(&self, formula: &Formula) -> Option<bool> {
        let signs = self.signs(formula);
        if signs.within(Signs::NOT_NEGATIVE) || signs.within(Signs::NOT_POSITIVE) {
            return Some(signs.within(Signs::NOT_NEGATIVE));
        }
        self.undecided.borrow_mut().push(formula.clone());
        None
    }

    pub(super) fn is_at_most(&self, a: &Formula, b: &Formula) -> bool {
        self.subtract(a, b).is_some_and(|gap| self.is(&gap, Signs::NOT_POSITIVE))
    }

    /// Takes note of an assumption, if it settles the sign of one factor.
    pub(super) fn restrict(&self, formula: &Formula, allowed: Signs) {
        let Some(fraction) = formula.as_fraction() else { return };
        let (open, settled) = fraction.parted(|id, _| !self.factor_signs(id).is_strict());
        if let [(&id, &power)] = open.powers.iter().collect::<Vec<_>>()[..]
            && power > 0
            && power % 2 == 1
        {
            let signs = allowed.times(self.fraction_signs(&settled, Signs::POSITIVE)).and(self.factor_signs(id));
            let mut knowledge = self.knowledge.borrow_mut();
            knowledge.assumed.insert(id, signs);
            knowledge.derived.retain(|_, signs| signs.is_strict());
        }
    }

    pub(super) fn signs(&self, formula: &Formula) -> Signs {
        let top = self.sum_signs(&formula.numerator);
        formula.denominator.as_ref().map_or(top, |bottom| top.over(self.sum_signs(bottom)))
    }

    fn sum_signs(&self, sum: &Sum) -> Signs {
        let terms = sum.iter().map(|(exponent, fraction)| self.fraction_signs(fraction, self.exp_signs(*exponent)));
        match terms.fold(Signs::ZERO, Signs::plus) {
            Signs::ANY if sum.len() == 2 => self.signs_of_two_terms(sum).unwrap_or(Signs::ANY),
            signs => signs,
        }
    }

    /// a·eᴬ + b·eᴮ = (a + b)·eᴬ + b·(eᴮ − eᴬ).
    fn signs_of_two_terms(&self, sum: &Sum) -> Option<Signs> {
        let ((first, a), (second, b)) = (sum.first_key_value()?, sum.last_key_value()?);
        if self.exp_signs(*first).may_vanish() || self.exp_signs(*second).may_vanish() {
            return None;
        }
        let growth = self.signs(&self.subtract(&self.exponent(*second), &self.exponent(*first))?);
        Some(self.fraction_signs(&self.fraction_sum(a, b)?, Signs::POSITIVE).plus(self.fraction_signs(b, growth)))
    }

    /// An exponential that stands for a power vanishes with its base.
    fn exp_signs(&self, exponent: ExponentId) -> Signs {
        let may_vanish = |atom: &AtomId| matches!(&*self.atom(*atom), Atom::Log(base) if self.signs(base).may_vanish());
        if self.budget.spend(1).is_none() || self.atoms_of_exponent(exponent).iter().any(may_vanish) {
            return Signs::NOT_NEGATIVE;
        }
        Signs::POSITIVE
    }

    /// The signs of a fraction times something with the signs `beside`.
    fn fraction_signs(&self, fraction: &Fraction, beside: Signs) -> Signs {
        if self.budget.spend(1 + fraction.powers.len()).is_none() {
            return Signs::ANY;
        }
        let mut sides = [beside.times(Signs::of(fraction.coefficient.cmp0())), Signs::POSITIVE];
        for (&id, &power) in &fraction.powers {
            let side = &mut sides[usize::from(power < 0)];
            *side = side.times(self.factor_signs(id).pow(power.unsigned_abs()));
        }
        sides[0].over(sides[1])
    }

    fn factor_signs(&self, id: FactorId) -> Signs {
        let mut knowledge = self.knowledge.borrow_mut();
        if let Some(signs) = knowledge.derived.get(&id) {
            return *signs;
        }
        let assumed = knowledge.assumed.get(&id).copied().unwrap_or(Signs::ANY);
        knowledge.visits = if knowledge.depth == 0 { 0 } else { knowledge.visits + 1 };
        if knowledge.visits > MOST_VISITS {
            return assumed;
        }
        // A rule that comes back to this factor finds only what is assumed.
        knowledge.derived.insert(id, assumed);
        knowledge.depth += 1;
        drop(knowledge);
        let signs = self.derive_signs(id, assumed);
        let mut knowledge = self.knowledge.borrow_mut();
        knowledge.depth -= 1;
        if knowledge.depth == 0 || signs.is_strict() {
            knowledge.derived.insert(id, signs);
        } else {
            // Asked for its own sake, it may get a better answer.
            knowledge.derived.remove(&id);
        }
        signs
    }

    fn derive_signs(&self, id: FactorId, mut signs: Signs) -> Signs {
        let factor = self.factor(id);
        let is_small = factor.polynomial.terms().len() <= MOST_TERMS;
        let by_terms = || match factor.as_atom() {
            Some(atom) => self.atom_signs(atom),
            None => self.termwise_signs(id),
        };
        let by_bounds = || self.signs_from_bounds(id, *factor.atoms.last().filter(|_| is_small)?);
        let by_assumptions = || is_small.then(|| self.signs_from_assumptions(id));
        for rule in [&by_terms as &dyn Fn() -> Option<Signs>, &by_bounds, &by_assumptions] {
            if !signs.is_strict() {
                signs = signs.and(rule().unwrap_or(Signs::ANY));
            }
        }
        signs
    }

    fn atom_signs(&self, atom: AtomId) -> Option<Signs> {
        match &*self.atom(atom) {
            Atom::Log(base) if self.is(base, Signs::POSITIVE) => Some(self.signs(&self.shifted(base, -1)?)),
            Atom::Opaque(Head::Call(Builtin::Function(Function::Gamma)), arguments) => {
                self.is(arguments[0].number()?, Signs::POSITIVE).then_some(Signs::POSITIVE)
            }
            Atom::Opaque(Head::Call(Builtin::Quantity("adjustment_coefficient")), _) => Some(Signs::POSITIVE),
            _ => None,
        }
    }

    fn termwise_signs(&self, id: FactorId) -> Option<Signs> {
        let factor = self.factor(id);
        self.budget.spend(factor.polynomial.size())?;
        let atoms: HashMap<AtomId, Signs> =
            factor.atoms.iter().map(|atom| (*atom, self.factor_signs(self.atom_factor(*atom)))).collect();
        let term = |(monomial, coefficient): (&Monomial, &Integer)| {
            let powers = monomial.powers().map(|(atom, power)| atoms[&atom].pow(power));
            powers.fold(Signs::of(coefficient.cmp0()), Signs::times)
        };
        Some(factor.polynomial.terms().iter().map(term).fold(Signs::ZERO, Signs::plus))
    }

    fn signs_from_bounds(&self, id: FactorId, last: AtomId) -> Option<Signs> {
        let Atom::Variable(Variable { low, high, near }) = &*self.atom(last) else { return None };
        let coefficients = self.by_powers(&Fraction::of_factor(id, 1).into(), last)?;
        let nearby = near.as_ref().and_then(|centre| self.horner(&coefficients, centre)).map(|it| self.signs(&it));
        let mut signs = nearby.filter(|signs| signs.is_strict()).unwrap_or(Signs::ANY);
        for (limit, inside) in [(low, Signs::NOT_NEGATIVE), (high, Signs::NOT_POSITIVE)] {
            let Some(Limit { at, open }) = limit.as_ref().filter(|_| !signs.is_strict()) else { continue };
            let quotient = (1..coefficients.len()).map(|k| self.horner(&coefficients[k..], at));
            let quotient = self.horner(&quotient.collect::<Option<Vec<_>>>()?, &self.of_atom(last))?;
            let away = self.signs(&quotient).times(if *open { inside.and(Signs::NOT_ZERO) } else { inside });
            if away != Signs::ANY {
                signs = signs.and(away.plus(self.signs(&self.horner(&coefficients, at)?)));
            }
        }
        Some(signs)
    }

    fn signs_from_assumptions(&self, id: FactorId) -> Signs {
        let assumed = self.knowledge.borrow().assumed.clone();
        let findings = assumed.into_iter().filter(|fact| fact.0 != id).filter_map(|(fact, signs)| {
            let (own, theirs) = (self.factor(id), self.factor(fact));
            let (weight, their_weight) = theirs.polynomial.terms().iter().rev().find_map(|(monomial, weight)| {
                Some((own.polynomial.terms().get(monomial).filter(|_| monomial.powers().count() > 0)?, weight))
            })?;
            let multiple = Rational::from((weight, their_weight));
            let share = Signs::of(multiple.cmp0()).times(signs);
            let taken = Fraction::of_factor(fact, 1).times(&Fraction::constant(-multiple))?;
            let rest = self.fraction_sum(&Fraction::of_factor(id, 1), &taken)?;
            Some(share.plus(self.fraction_signs(&rest, Signs::POSITIVE)))
        });
        findings.fold(Signs::ANY, Signs::and)
    }
}
