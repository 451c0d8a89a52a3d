//! The integral formula, for exponential losses with rate α and any waits:
//!
//!   ln E e^(−sU) = ln f(s) − α·∫₀ˢ (1 − f(v))/v dv = ln f(s) − α·∫₀^∞ P(W > w)·(1 − e^(−sw))/w dw.
//!
//! At an intensity λ this is −(α + 1)·ln(1 + s/λ), which is averaged if λ is mixed. The error is the
//! quadrature's estimate.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::Transform;
use crate::cohort::{TRANSFORM, laws, not_covered};

pub(in crate::cohort) const METHOD: Method<Transform> = Method {
    about: MethodAbout {
        name: "integral formula",
        derivation: TRANSFORM,
        covers: "any waits, exponential losses, and s other than 0",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| asked.cohort.loss_rate().is_some() && asked.s != 0,
    compute,
};

fn compute(Transform { cohort, s }: &Transform, effort: &Effort) -> Outcome<Estimate> {
    let (alpha, bits) = (cohort.loss_rate().ok_or_else(not_covered)?, effort.bits());
    let complement = if let Some(intensity) = cohort.intensity() {
        let given = |rate: &Ball| {
            let power = -Ball::new(alpha, bits) - 1;
            Ok(if rate.is_zero() { Ball::one(bits) } else { -((rate.recip() * s).ln_1p() * power).exp_m1() })
        };
        laws::expectation(&intensity, &given, &[s.to_f64().abs() * (1.0 + alpha.to_f64())], effort)?
    } else {
        -log_transform(&cohort.unit_waits(), alpha, s, effort)?.exp_m1()
    };
    Ok(cohort.in_money(&Estimate::estimated(complement / s)))
}

fn log_transform(waits: &Law, alpha: &Rational, s: &Rational, effort: &Effort) -> Outcome<Ball> {
    let (effort, bits) = (effort.with_digits(effort.digits + 2), effort.bits() + 16);
    let turning = s.to_f64().abs().recip();
    let breaks = laws::breaks(waits, &[turning], bits);
    let range = Range { from: Some(Ball::zero(bits)), to: waits.support().1.map(|end| Ball::new(&end, bits)), breaks };
    let integrand = |w: &Ball| Ok(waits.survival(w) * -(-w * s).exp_m1() / w);
    let integral = integrate(&integrand, &range, effort.digits, effort.deadline)?;
    // Near s = 0, f(s) − 1 is needed to its own accuracy.
    let ln_f = if integral.to_f64().abs() < 1e-3 {
        laws::expectation(waits, &|w| Ok((-w * s).exp_m1()), &[turning], &effort)?.ln_1p()
    } else {
        waits.mgf(&Estimate::exact(-s.clone()), bits)?.ball(bits).ln()
    };
    Ok(ln_f - integral * alpha)
}
