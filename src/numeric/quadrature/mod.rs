//! Integrals of real functions.

use std::sync::Arc;

use super::{Ball, Deadline, Outcome};

/// Where to integrate.
#[derive(Clone, Debug)]
pub(crate) struct Range {
    /// `None` is −∞.
    pub(crate) from: Option<Ball>,
    /// `None` is +∞.
    pub(crate) to: Option<Ball>,
    /// Known kinks, jumps and peaks, in any order. Those outside the range are ignored.
    pub(crate) breaks: Vec<Ball>,
}

/// The integral with an estimated error, to `digits` digits of ∫|f| where the budget allows.
/// It copes with end singularities, and fails when refinement does not converge.
pub(crate) fn integrate(
    _f: &dyn Fn(&Ball) -> Outcome<Ball>,
    _range: &Range,
    _digits: u32,
    _deadline: Deadline,
) -> Outcome<Ball> {
    todo!()
}

/// The same in `f64`, between consecutive `points`, of which the last may be infinite.
/// Gives the value and its absolute error.
pub(crate) fn integrate_f64(_f: &dyn Fn(f64) -> f64, _points: &[f64], _relative_error: f64) -> Outcome<(f64, f64)> {
    todo!()
}

/// Nodes in increasing order and weights on [−1, 1].
pub(crate) fn gauss_legendre(_order: usize, _bits: u32) -> Arc<[(Ball, Ball)]> {
    todo!()
}

pub(crate) fn gauss_legendre_f64(_order: usize) -> Arc<[(f64, f64)]> {
    todo!()
}
