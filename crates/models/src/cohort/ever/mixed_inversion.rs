//! Exponential losses with rate α, and a mixed intensity Λ with a transform.
//!
//! At intensity 1 the cash has the transform (1 + s)^(−α−1). Taking the mean over Λ inside the
//! Bromwich integral, the probability of default at level x is
//!
//!   (1/π) ∫₀^∞ Re[(1 + s)^(−α−1)·E e^(sxΛ)/s] dy,  s = θ + iy,  θ > 0,
//!
//! and that of repayment is minus the same with −1 < θ < 0. The line passes through the saddle point,
//! so that nothing cancels in a tail. The error is the quadrature's estimate.

use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::Ever;
use crate::cohort::{TRANSFORM, laws, not_covered};

/// The saddle is sought at shares of its range whose log-odds are within this.
const LOG_ODDS: (f64, f64) = (-300.0, 25.0);

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "mixed Bromwich integral",
        derivation: TRANSFORM,
        covers: "a Gamma or phase-type intensity, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies,
    compute,
};

fn applies(asked: &Ever) -> bool {
    let smooth = asked.cohort.mixing().is_some_and(|law| laws::has_transform(law) && law.kinks().is_empty());
    smooth && asked.cohort.loss_rate().is_some()
}

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let (mixing, loss_rate) = asked.cohort.mixing().zip(asked.cohort.loss_rate()).ok_or_else(not_covered)?;
    let integrand = |s: &ComplexBall| {
        let (level, power) = (Ball::new(&asked.level, s.bits()), Ball::new(loss_rate, s.bits()) + 1);
        Ok((((s + 1).ln() * &-power).exp() * laws::transform(mixing, &(s * &-level))? / s).re)
    };
    let end = asked.event.pick(laws::decay_rate(mixing) / laws::moderate(&asked.level)?, -1.0);
    let place = |log_odds: f64| end / (1.0 + (-log_odds).exp());
    let height = |log_odds: f64| {
        let value: Outcome<Ball> = integrand(&Ball::new(place(log_odds), 96).into());
        value.map_or(f64::INFINITY, |value| value.magnitude().log2())
    };
    let line = place(lowest_point(&height));
    let width = line.abs().min((end - line).abs()) / (1.0 + loss_rate.to_f64()).sqrt();
    let bits = effort.bits();
    let range = Range { from: Some(Ball::zero(bits)), to: None, breaks: vec![Ball::new(width, bits)] };
    let along = |y: &Ball| integrand(&ComplexBall::new(Ball::new(line, y.bits().max(64)), y.clone()));
    let integral = integrate(&along, &range, effort.digits + 1, effort.deadline)?;
    Ok(Estimate::estimated(integral / Ball::pi(bits) * asked.event.pick(1, -1)))
}

/// Roughly where a function with one valley has it.
fn lowest_point(height: &dyn Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.01;
    let (mut low, mut high) = LOG_ODDS;
    while high - low > STEP {
        let middle = low.midpoint(high);
        *(if height(middle + STEP) < height(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
