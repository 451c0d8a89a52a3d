//! What all parts of one pass over a term share.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_numeric::{Failure, Outcome};
use ruincheck_syntax::{Span, Symbol, Term};

use super::Operand;
use super::invariants::Invariants;
use super::trace::Tracer;
use crate::Point;

/// The clock is read once in so much work.
const WORK_BETWEEN_CHECKS: u64 = 512;

pub(super) struct Ledger {
    pub(super) parameters: BTreeMap<Symbol, Operand>,
    pub(super) invariants: Invariants,
    pub(super) tracer: Tracer,
    /// Whether a part that diverges stands for ±∞, and does not end the evaluation.
    pub(super) is_extended: bool,
    quantities: RefCell<Vec<(Span, Crosschecked)>>,
    work: Cell<u64>,
    is_laborious: Cell<bool>,
}

impl Ledger {
    pub(super) fn new(term: &Term, point: &Point) -> Self {
        Self {
            parameters: point.iter().map(|(name, value)| (name.clone(), value.into())).collect(),
            invariants: Invariants::of(term),
            tracer: Tracer::default(),
            is_extended: false,
            quantities: RefCell::default(),
            work: Cell::new(0),
            is_laborious: Cell::new(false),
        }
    }

    pub(super) fn extended(self) -> Self {
        Self { is_extended: true, ..self }
    }

    pub(super) fn work(&self) -> u64 {
        self.work.get()
    }

    /// A unit of work is about one operation on numbers.
    pub(super) fn spend(&self, work: u64, effort: &Effort) -> Outcome<()> {
        let (before, after) = (self.work(), self.work().saturating_add(work));
        self.work.set(after);
        effort.meter.map(|meter| meter.fetch_add(work.min(effort.work), std::sync::atomic::Ordering::Relaxed));
        if after > effort.work {
            return Err(Self::exhausted(effort));
        }
        if before / WORK_BETWEEN_CHECKS == after / WORK_BETWEEN_CHECKS { Ok(()) } else { effort.deadline.check() }
    }

    pub(super) fn exhausted(effort: &Effort) -> Failure {
        Failure::unreached(format!("this takes more than the limit of {} operations", effort.work))
    }

    /// Notes that more than a closed form was computed, so that more digits are costly.
    pub(super) fn note_labour(&self) {
        self.is_laborious.set(true);
    }

    pub(super) fn is_laborious(&self) -> bool {
        self.is_laborious.get()
    }

    /// Of the results that a binder asks for at one place in the text, keeps only the first, and the first
    /// whose best value was taken for lack of a witness.
    pub(super) fn record(&self, result: Crosschecked, place: Span, is_repeating: bool, takes_best: bool) {
        let mut quantities = self.quantities.borrow_mut();
        let is_taken = |checked: &Crosschecked| takes_best && checked.unwitnessed().is_some();
        let is_like = |(known, kept): &(Span, Crosschecked)| *known == place && is_taken(kept) == is_taken(&result);
        if !is_repeating || !quantities.iter().any(is_like) {
            quantities.push((place, result));
        }
    }

    pub(super) fn into_quantities(self) -> Vec<Crosschecked> {
        self.quantities.into_inner().into_iter().map(|(_, result)| result).collect()
    }
}
