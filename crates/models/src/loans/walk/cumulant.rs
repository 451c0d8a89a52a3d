//! κ(θ), the rate at which E e^(θS) grows with time, and the Chernoff bounds that follow from it.
//! All of this is asked of a walk that is not tilted.

use ruincheck_numeric::Outcome;
use ruincheck_numeric::linear::perron;
use ruincheck_numeric::roots::brent;

use super::Walk;

/// No weight e^(θy) passes e to this power.
const STEEPEST: f64 = 500.0;
/// A smaller γ cannot be told from 0.
const GENTLEST: f64 = 1e-9;
const MOST_RUNGS: usize = 600;

pub(crate) struct Cumulant {
    pub rate: f64,
    /// The eigenvector h, whose least entry is 1: E e^(θS) ≤ h·e^(κt), from each state.
    pub weights: Vec<f64>,
}

impl Cumulant {
    pub(crate) fn greatest_weight(&self) -> f64 {
        self.weights.iter().copied().fold(1.0, f64::max)
    }
}

/// About the least value of a function with one dip on (0, `limit`], searched from `start`.
pub(crate) fn least_over_steps(f: &dyn Fn(f64) -> f64, start: f64, limit: f64) -> f64 {
    let start = start.min(limit);
    let mut least = f(start);
    for factor in [1.5, 1.0 / 1.5] {
        let mut step = start;
        for _ in 0..100 {
            step = (step * factor).min(limit);
            match f(step) {
                value if value < least => least = value,
                _ => break,
            }
        }
    }
    least
}

impl Walk {
    pub(crate) fn cumulant(&self, tilt: f64) -> Cumulant {
        let excess = |i: usize| self.steps[i].expectation(tilt, &|loss| (tilt * loss).exp_m1());
        let (rate, weights) = perron(&self.exponent(&excess));
        Cumulant { rate, weights }
    }

    /// The greatest tilt that `f64` can bear.
    pub(crate) fn steepest(&self) -> f64 {
        STEEPEST / self.top.max(0.01)
    }

    /// The greatest size of a negative tilt.
    pub(crate) fn steepest_descent(&self) -> f64 {
        STEEPEST / (-self.bottom).max(0.01)
    }

    pub(super) fn find_adjustment(&self) -> Outcome<f64> {
        let mut slope = |tilt: f64| self.cumulant(tilt).rate / tilt;
        if slope(GENTLEST) >= 0.0 {
            return Ok(0.0);
        }
        let (mut low, mut high) = (GENTLEST, 1.0);
        while slope(high) < 0.0 {
            if high == self.steepest() {
                return Ok(high);
            }
            (low, high) = (high, (2.0 * high).min(self.steepest()));
        }
        brent(&mut slope, low, high, 0.0)
    }

    /// κ′(γ): the loss in a unit of time, on the way to ruin.
    pub(crate) fn drift_to_ruin(&self) -> f64 {
        let step = (0.5 * self.adjustment).min(0.01);
        (self.cumulant(self.adjustment + step).rate - self.cumulant(self.adjustment - step).rate) / (2.0 * step)
    }

    /// A tilt from `least` on whose bound e^(tκ − θu) is within e² of the best. It is one of a
    /// ladder that does not depend on u, so that nearby capitals share a solution.
    pub(super) fn saddle(&self, least: f64, capital: f64, time: f64) -> f64 {
        let exponent = |tilt: f64| time * self.cumulant(tilt).rate;
        let (mut tilt, mut here, mut step) = (least, exponent(least), 2f64);
        for _ in 0..MOST_RUNGS {
            step = (2.0 * step).min(4.0).min(self.steepest() - tilt);
            let (mut next, mut middle) = (exponent(tilt + step), exponent(tilt + 0.5 * step));
            while here + next - 2.0 * middle > 4.0 {
                step *= 0.5;
                (next, middle) = (middle, exponent(tilt + 0.5 * step));
            }
            if next - here >= step * capital || step <= 0.0 {
                break;
            }
            (tilt, here) = (tilt + step, next);
        }
        tilt
    }
}
