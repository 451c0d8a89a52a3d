//! The body of a binder, as a function of its variable.

use ruincheck_numeric::{Ball, Failure};
use ruincheck_syntax::{Span, Symbol, Term};

use super::{Evaluated, Evaluator, Number, Operand, Stop};

#[derive(Clone)]
pub(super) struct Body<'a> {
    /// The variable is not yet bound in it, so it also serves for the binder's other arguments.
    pub(super) evaluator: Evaluator<'a>,
    pub(super) term: &'a Term,
    pub(super) variable: &'a Symbol,
    /// Of the whole binder.
    pub(super) span: Span,
}

impl Body<'_> {
    pub(super) fn digits(&self) -> u32 {
        self.evaluator.effort.digits
    }

    pub(super) fn bits(&self) -> u32 {
        self.evaluator.precision.bits
    }

    pub(super) fn with_digits(&self, digits: u32) -> Self {
        Self { evaluator: self.evaluator.with_digits(digits), ..*self }
    }

    /// For a `binder` that works by sampling its body at many places.
    pub(super) fn sampled(&self, binder: &Term) -> Evaluated<Self> {
        self.evaluator.refuse_ranges(binder)?;
        self.evaluator.ledger.note_labour();
        let mut body = self.with_digits(self.digits());
        body.evaluator.precision.is_bounding = false;
        Ok(body)
    }

    pub(super) fn operand_at(&self, x: Number) -> Evaluated<Operand> {
        self.evaluator.with(self.variable, x.into()).eval(self.term)
    }

    pub(super) fn at(&self, x: Number) -> Evaluated<Number> {
        self.evaluator.with(self.variable, x.into()).number(self.term)
    }

    /// Encloses every value that the body takes on `range`, if a bound can be had.
    pub(super) fn over(&self, range: &Ball) -> Evaluated<Option<Ball>> {
        match self.evaluator.with_range(self.variable, range.clone()).number(self.term) {
            Ok(bound) => Ok(Some(bound.ball(self.bits())).filter(Ball::is_bounded)),
            Err(stop) if stop.is_fatal() => Err(stop),
            Err(_) => Ok(None),
        }
    }

    /// Whether an enclosure shows that the body has neither a pole nor a jump in `range`.
    pub(super) fn is_continuous_on(&self, range: &Ball) -> bool {
        let (bound, trace) = self.evaluator.ledger.tracer.apart(|| self.over(range));
        matches!(bound, Ok(Some(_))) && !trace.spans_jump
    }

    /// The binder has no value that can be vouched for.
    pub(super) fn unreached(&self, cause: impl Into<String>) -> Stop {
        Stop::new(Failure::unreached(cause), self.span)
    }
}
