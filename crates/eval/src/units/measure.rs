//! What is known of the unit of a term, and how such knowledge combines.

use std::collections::BTreeMap;
use std::rc::Rc;

use rug::Rational;
use ruincheck_syntax::Span;

use super::{Inference, Unit};

/// As a factor, a whole number up to this is a pure number. Any other may be a rate or an amount.
const LARGEST_PLAIN_FACTOR: u32 = 12;
const LONGEST_TRACKED_LIST: usize = 64;

#[derive(Clone, Debug)]
pub enum Measure {
    /// Of a number, of all entries of a list, or of the variable of a law.
    Has(Unit),
    /// Made of literal numbers, so it takes any unit that is asked of it. Its value serves as an exponent.
    Literal {
        value: Option<Rational>,
        is_plain_factor: bool,
    },
    /// A list whose entries may differ. None of them is a list.
    List(Rc<[Self]>),
    Model {
        money: Unit,
        time: Unit,
    },
    /// Fits everywhere, and so does whatever is made of it.
    Free,
}

impl Measure {
    pub(super) const PURE: Self = Self::Has(Unit::ONE);
    /// Such as π, or an identity matrix.
    pub(super) const CONSTANT: Self = Self::Literal { value: None, is_plain_factor: true };

    pub(super) fn of_number(value: &Rational) -> Self {
        Self::literal(Some(value.clone()), value.is_integer() && *value <= LARGEST_PLAIN_FACTOR)
    }

    pub(super) fn literal(value: Option<Rational>, is_plain_factor: bool) -> Self {
        let is_short = |value: &Rational| value.numer().to_i32().and(value.denom().to_i32()).is_some();
        Self::Literal { value: value.filter(is_short), is_plain_factor }
    }

    pub(super) fn value(&self) -> Option<&Rational> {
        if let Self::Literal { value, .. } = self { value.as_ref() } else { None }
    }

    pub(super) fn is_literal(&self) -> bool {
        matches!(self, Self::Literal { .. })
    }

    pub(super) fn entries(&self) -> &[Self] {
        if let Self::List(entries) = self { entries } else { std::slice::from_ref(self) }
    }
}

impl Inference {
    pub(super) fn list(&self, entries: Vec<Measure>) -> Measure {
        let list = Measure::List(entries.iter().map(|entry| self.shared(entry)).collect());
        if entries.len() > LONGEST_TRACKED_LIST { self.shared(&list) } else { list }
    }

    /// What all entries of a list have in common.
    pub(super) fn shared(&self, measure: &Measure) -> Measure {
        let Measure::List(entries) = measure else { return measure.clone() };
        let mut units = entries.iter().filter(|entry| !entry.is_literal()).map(|entry| self.resolved(entry));
        match units.next() {
            None => Measure::literal(None, entries.iter().all(|entry| self.as_factor(entry).is_some())),
            Some(Some(first)) if units.all(|unit| unit.as_ref() == Some(&first)) => Measure::Has(first),
            Some(_) => Measure::Free,
        }
    }

    fn resolved(&self, measure: &Measure) -> Option<Unit> {
        if let Measure::Has(unit) = self.shared(measure) { Some(self.unknowns.resolve(&unit)) } else { None }
    }

    /// The unit that a term brings to a product.
    pub(super) fn as_factor(&self, measure: &Measure) -> Option<Unit> {
        match self.shared(measure) {
            Measure::Literal { is_plain_factor: true, .. } => Some(Unit::ONE),
            other => self.resolved(&other),
        }
    }

    /// The unit of a factor times another unit.
    pub(super) fn scaled(&self, measure: &Measure, unit: &Unit) -> Measure {
        self.as_factor(measure).map_or(Measure::Free, |own| Measure::Has(own.times(unit)))
    }

    /// A power with an exponent that may not be known.
    pub(super) fn raised(&self, base: &Measure, exponent: Option<Rational>) -> Measure {
        match (self.shared(base), exponent) {
            (Measure::Literal { is_plain_factor, .. }, _) => Measure::literal(None, is_plain_factor),
            (Measure::Has(unit), Some(exponent)) => Measure::Has(unit.pow(exponent)),
            (Measure::Has(unit), None) if self.unknowns.resolve(&unit).is_one() => Measure::PURE,
            _ => Measure::Free,
        }
    }

    /// The unit that a term gives to a variable, or else a new unknown.
    pub(super) fn unit_of(&mut self, measure: &Measure) -> Unit {
        self.resolved(measure).unwrap_or_else(|| self.unknown())
    }

    /// Holds a term, or each entry of a list, to a unit.
    pub fn require(&mut self, measure: &Measure, wanted: &Unit, span: Span, demand: &str) {
        for entry in measure.entries() {
            if let Measure::Has(found) = entry {
                self.equate(found, wanted, span, demand);
            }
        }
    }

    /// The one unit of several terms. Those that differ from the most usual are the mismatches.
    pub fn agree(&mut self, terms: &[(Measure, Span)], demand: &str) -> Measure {
        let Some((first, _)) = terms.first() else { return Measure::Free };
        let length = first.entries().len();
        if terms.iter().all(|term| matches!(&term.0, Measure::List(entries) if entries.len() == length)) {
            let column =
                |i: usize| terms.iter().map(|(list, span)| (list.entries()[i].clone(), *span)).collect::<Vec<_>>();
            return Measure::List((0..length).map(|i| self.agree(&column(i), demand)).collect());
        }
        let units: Vec<(Unit, Span)> =
            terms.iter().filter_map(|term| Some((self.resolved(&term.0)?, term.1))).collect();
        let Some(usual) = most_usual(&units).cloned() else {
            let is_literal = terms.iter().all(|term| term.0.is_literal());
            let is_plain = terms.iter().all(|term| self.as_factor(&term.0).is_some());
            return if is_literal { Measure::literal(None, is_plain) } else { Measure::Free };
        };
        let misfits = units.iter().filter(|(unit, span)| !self.equate(unit, &usual, *span, demand)).count();
        if misfits == 0 { Measure::Has(usual) } else { Measure::Free }
    }
}

/// A known unit goes before one with unknowns, and the earlier of two that are as frequent.
fn most_usual(units: &[(Unit, Span)]) -> Option<&Unit> {
    let mut counts = BTreeMap::<&Unit, usize>::new();
    units.iter().for_each(|(unit, _)| *counts.entry(unit).or_default() += 1);
    units.iter().rev().map(|(unit, _)| unit).max_by_key(|unit| (unit.is_known(), counts[unit]))
}
