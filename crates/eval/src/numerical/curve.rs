//! A binder's body as a real function: the body itself, or one entry of it if it is a list.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use rug::Rational;
use ruincheck_numeric::{Ball, Basis, Failure};
use ruincheck_syntax::TermKind;

use super::body_constants::BodyConstants;
use super::trace::Trace;
use super::{At, Body, Evaluated, Number, Operand, Stop};

/// Lists are kept for the sake of their other entries, up to this many entries in all.
const MOST_KEPT_ENTRIES: usize = 500_000;

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) value: Number,
    pub(super) trace: Trace,
    pub(super) work: u64,
}

type Kept = HashMap<(Rational, u32), (Operand, Trace, u64)>;

pub(super) struct Curve<'c> {
    pub(super) body: &'c Body<'c>,
    pub(super) body_constants: &'c BodyConstants,
    /// The indices of the entry, from 0.
    path: Vec<usize>,
    /// Set when the entry turns out to be a list itself.
    length: Cell<Option<usize>>,
    kept: &'c RefCell<Kept>,
}

/// Applies `binder` to each entry of the body, whose shape shows when it is first sampled.
pub(super) fn entrywise(body: &Body, binder: &dyn Fn(&Curve) -> Evaluated<Operand>) -> Evaluated<Operand> {
    let (body_constants, kept) = (BodyConstants::of(body), RefCell::default());
    Curve { body, body_constants: &body_constants, path: Vec::new(), length: Cell::new(None), kept: &kept }
        .apply(binder)
}

impl Curve<'_> {
    fn apply(&self, binder: &dyn Fn(&Curve) -> Evaluated<Operand>) -> Evaluated<Operand> {
        match (binder(self), self.length.get()) {
            (Err(_), Some(length)) => {
                let entry = |i| Self { path: [&self.path[..], &[i]].concat(), length: Cell::new(None), ..*self };
                (0..length).map(|i| entry(i).apply(binder)).collect::<Evaluated<_>>().map(Operand::List)
            }
            (result, _) => result,
        }
    }

    /// Whether the body is a number, and no list.
    pub(super) fn is_whole(&self) -> bool {
        self.path.is_empty()
    }

    pub(super) fn path(&self) -> &[usize] {
        &self.path
    }

    /// The entry as a body of its own, if the list is written out.
    pub(super) fn written_entry(&self) -> Option<Body<'_>> {
        let term = self.path.iter().try_fold(self.body.term, |list, &i| match &list.kind {
            TermKind::List(entries) => entries.get(i),
            _ => None,
        })?;
        Some(Body { term, ..self.body.clone() })
    }

    pub(super) fn entry_of(&self, whole: &Operand) -> Evaluated<Number> {
        let entry = self.path.iter().try_fold(whole, |list, &i| match list {
            Operand::List(entries) if i < entries.len() => Ok(&entries[i]),
            _ => Err(whole.mismatch("a list that keeps its shape")),
        });
        let entry = entry.at(self.body.term.span)?;
        if let Operand::List(entries) = entry {
            self.length.set(Some(entries.len()));
            return Err(entry.mismatch("a number")).at(self.body.term.span);
        }
        entry.number().cloned().at(self.body.term.span)
    }

    pub(super) fn at(&self, x: &Number, digits: u32) -> Evaluated<Sample> {
        let key = x.as_exact().filter(|_| !self.is_whole()).map(|exact| (exact.clone(), digits));
        if let Some((whole, trace, work)) = key.as_ref().and_then(|key| self.kept.borrow().get(key).cloned()) {
            return Ok(Sample { value: self.entry_of(&whole)?, trace, work });
        }
        let ledger = self.body.evaluator.ledger;
        let work_before = ledger.work();
        let (whole, trace) = ledger.tracer.apart(|| self.body.with_digits(digits).operand_at(x.clone()));
        let (whole, work) = (whole?, ledger.work() - work_before);
        let sample = Sample { value: self.entry_of(&whole)?, trace, work };
        if let Some(key) = key.filter(|_| self.kept.borrow().len() * whole.count() < MOST_KEPT_ENTRIES) {
            self.kept.borrow_mut().insert(key, (whole, trace, work));
        }
        Ok(sample)
    }

    /// A bound over `range`, if there is one. What the body refuses there shows when it is sampled.
    pub(super) fn over(&self, range: &Ball) -> Option<Ball> {
        let whole = self.body.evaluator.with_range(self.body.variable, range.clone()).eval(self.body.term).ok()?;
        Some(self.entry_of(&whole).ok()?.ball(range.bits()))
    }
}

/// Samples with `first` digits, and with up to `most` while cancellation leaves fewer than `wanted`.
pub(super) fn resolved(
    wanted: u32,
    (first, most): (u32, u32),
    sample: impl Fn(u32) -> Evaluated<Sample>,
) -> Evaluated<Sample> {
    let (mut digits, mut best) = (first, sample(first));
    while digits < most {
        digits = match &best {
            Ok(Sample { value, .. }) if value.estimate.digits() >= f64::from(wanted) => break,
            Ok(Sample { value, .. }) if value.basis() > Basis::Proven && !has_cancelled(value) => break,
            Ok(Sample { value, .. }) if !value.may_be_zero() => digits + wanted - value.estimate.digits() as u32 + 2,
            Ok(_) | Err(Stop { failure: Failure::Imprecise(_), .. }) => 2 * digits,
            Err(_) => break,
        };
        match (&best, sample(digits.min(most))) {
            (_, Err(stop)) if stop.is_fatal() => return Err(stop),
            (Ok(old), Ok(new)) if new.value.estimate.error().times_power_of_two(1) > old.value.estimate.error() => {
                break;
            }
            (Ok(_), Err(_)) => break,
            (_, new) => best = new,
        }
    }
    best
}

fn has_cancelled(value: &Number) -> bool {
    value.size().times_power_of_two(7) < value.scale
}
