//! Roots of real functions.

use rug::Float;

use super::{Ball, Deadline, Outcome};

/// A bracket with `digits` digits at whose ends `f` provably has opposite signs, or the narrowest
/// that the width of `f`'s values allows. `f` is continuous, and has opposite signs at the ends.
pub(crate) fn certified_root(
    _f: &dyn Fn(&Ball) -> Outcome<Ball>,
    _low: &Float,
    _high: &Float,
    _digits: u32,
    _deadline: Deadline,
) -> Outcome<Ball> {
    todo!()
}

/// Brent's method, to a relative tolerance in x.
pub(crate) fn brent(_f: &mut dyn FnMut(f64) -> f64, _low: f64, _high: f64, _tolerance: f64) -> Outcome<f64> {
    todo!()
}
