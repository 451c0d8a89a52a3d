//! Numerical evaluation of a term at a point.

use super::{Point, Span, Term, Value};
use crate::crosscheck::{Crosschecked, Effort};
use crate::numeric::{Failure, Magnitude};

#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub(crate) value: Value,
    /// The size that the value would have if nothing in it cancelled; the largest, for a list.
    pub(crate) scale: Magnitude,
    /// The model quantities that it rests on. One that a binder asks for often is kept only once.
    pub(crate) quantities: Vec<Crosschecked>,
}

/// Why a term has no value, and at which part.
#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub(crate) failure: Failure,
    pub(crate) span: Span,
    pub(crate) quantities: Vec<Crosschecked>,
}

/// One pass, working to `effort.digits`. Cancellation may leave the result with fewer.
pub(crate) fn evaluate(_term: &Term, _point: &Point, _effort: &Effort) -> Result<Evaluation, Stop> {
    todo!()
}

/// Raises the precision until the result has `effort.digits` digits, or gains no more.
pub(crate) fn evaluate_to(_term: &Term, _point: &Point, _effort: &Effort) -> Result<Evaluation, Stop> {
    todo!()
}
