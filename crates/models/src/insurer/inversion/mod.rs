//! Methods that invert a Laplace transform in `f64`.
//!
//! The error of an inversion is absolute, so each transform is taken along a line on which the
//! function is about as large as Chernoff's bound. In a heavy tail there is no such line, and fewer
//! digits are reached.

mod by_time;
mod pollaczek;
mod shortfall;
mod twice;

pub(super) use by_time::DOUBLE_INVERSION;
use num_complex::Complex64;
pub(super) use pollaczek::POLLACZEK_KHINCHINE;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::{Failure, Outcome};
pub(super) use shortfall::FOURIER;

use super::Insurer;
use crate::lundberg::Surplus;
use crate::surplus::tolerance;

const MOST_NODES: usize = 8192;
/// How many radians are resolved from the start. Sums of even a smooth law have waves, above all in a
/// far tail, and one that no node reaches goes unnoticed.
const RADIANS: f64 = 400.0;

/// γ, or 0 where the claims have a heavy tail.
pub(super) fn decay_rate(model: &Insurer, effort: &Effort) -> Outcome<f64> {
    match Surplus::from(model).coefficient(&effort.with_digits(12)) {
        Err(Failure::Undefined(_)) => Ok(0.0),
        coefficient => Ok(coefficient?.to_f64()),
    }
}

/// The transform of a function of sums of draws from one law.
pub(super) struct Line<'a> {
    pub(super) transform: &'a dyn Fn(Complex64) -> Outcome<Complex64>,
    pub(super) abscissa: f64,
    /// The error of the transform's values, in units of the last place.
    pub(super) roundings: f64,
}

impl Line<'_> {
    /// The function at x, and its absolute error.
    pub(super) fn invert(&self, x: f64, effort: &Effort) -> Outcome<(f64, f64)> {
        let inversion = EulerInversion {
            transform: self.transform,
            abscissa: self.abscissa,
            frequency: RADIANS / x,
            noise: f64::EPSILON * (16.0 + self.roundings),
            tolerance: tolerance(effort),
            most_nodes: MOST_NODES,
            deadline: effort.deadline,
        };
        inversion.at(x)
    }
}

/// About where a convex function of x ≥ 0 is least, searching from `first` upwards. Values that are
/// not finite count as large.
pub(super) fn least_at(f: &dyn Fn(f64) -> f64, first: f64) -> f64 {
    let falls = |from: f64, to: f64| (f64::MIN..f(from)).contains(&f(to));
    let (mut low, mut middle, mut high) = (0.0, 0.0, first);
    while falls(middle, high) && high < 1e12 * first {
        (low, middle, high) = (middle, high, 2.0 * high);
    }
    // The logarithm of a bound has a slope of about 1/first, so it is then within 1/4 of its least.
    while high - low > first / 4.0 {
        let centre = low.midpoint(high);
        let probe = centre + (high - low) / 16.0;
        if falls(centre, probe) { low = centre } else { high = probe }
    }
    low
}
