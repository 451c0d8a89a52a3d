//! The cohort's integral equations in `f64`, by collocation with piecewise polynomials.

mod dense;
mod fredholm;
mod kinks;
mod measure;
mod mesh;
mod motion;
mod piece;
mod plane;
mod rays;
mod renewal;

pub(super) use fredholm::{Fredholm, Goal};
pub(super) use measure::Measure;
pub(super) use plane::by_time;
pub(super) use rays::Rays;
pub(super) use renewal::mean_by_time;
use ruincheck_crosscheck::Effort;

/// The relative error of one application of a law's quadrature, rounding included.
const STEP_NOISE: f64 = 2e-13;
/// The share of a result that the far ends of the laws may be cut off at.
const NEGLIGIBLE: f64 = 1e-16;
/// Probabilities below this are out of reach.
const SMALLEST: f64 = 1e-290;

/// The relative error to aim for.
pub(super) fn tolerance(effort: &Effort) -> f64 {
    10f64.powi(-(effort.digits.max(4) as i32))
}
