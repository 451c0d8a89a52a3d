//! Numerical inversion, for exponential losses and waits with a transform.
//!
//! Default has the transform L(s)/s in the level and repayment (1 − L(s))/s, where L is the transform
//! of the cash. The contour is put near the saddle point of e^(sx)·L(s), so a tail costs few extra
//! digits. The error is the inversion's estimate.

use std::f64::consts::{LN_10, PI};

use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::inversion::{Inversion, TAIL_DIGITS};
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::Ever;
use crate::cohort::transform::CashTransform;
use crate::cohort::{Event, TRANSFORM, laws, not_covered};

/// Bounded waits leave kinks in the law of the cash, near which more digits cost too much.
const KINKED_DIGITS: u32 = 12;
const KINKED_SPARE_DIGITS: u32 = 40;

pub(in crate::cohort) const TALBOT: Method<Ever> = Method {
    about: MethodAbout {
        name: "Talbot inversion",
        derivation: TRANSFORM,
        covers: "Gamma or acyclic phase-type waits, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| waits(asked).is_some_and(|law| law.kinks().is_empty() && laws::cyclic_chains(law).is_empty()),
    compute: |asked, effort| invert(asked, effort, |inversion, level| inversion.talbot(level)),
};

pub(in crate::cohort) const BROMWICH: Method<Ever> = Method {
    about: MethodAbout {
        name: "Bromwich inversion",
        derivation: TRANSFORM,
        covers: "Gamma, phase-type, fixed or uniform waits, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Slow,
    },
    applies: |asked| waits(asked).is_some(),
    compute: |asked, effort| invert(asked, effort, |inversion, level| inversion.bromwich(level)),
};

fn waits(asked: &Ever) -> Option<&Law> {
    asked.cohort.loss_rate().and(asked.cohort.renewal()).filter(|law| laws::has_transform(law))
}

fn invert(asked: &Ever, effort: &Effort, algorithm: fn(&Inversion, &Ball) -> Outcome<Ball>) -> Outcome<Estimate> {
    let (waits, loss_rate) = waits(asked).zip(asked.cohort.loss_rate()).ok_or_else(not_covered)?;
    let cash = CashTransform::new(waits, loss_rate);
    // The shortest wait is a pure delay, which is taken out.
    let delay = waits.support().0;
    let level = asked.level.clone() - &delay;
    let transform = |s: &ComplexBall| {
        let value = cash.at(s)?;
        let value = if delay == 0 { value } else { value * (s * &Ball::new(&delay, s.bits())).exp() };
        Ok(if asked.event == Event::Default { value } else { -(value - 1) } / s)
    };
    let (digits, spare_digits) = if waits.kinks().is_empty() {
        (effort.digits, TAIL_DIGITS)
    } else {
        (effort.digits.min(KINKED_DIGITS), KINKED_SPARE_DIGITS)
    };
    let span = laws::moderate(&level)?;
    let abscissa = abscissa(asked, &cash, laws::decay_rate(waits), span, f64::from(digits.max(8)) / span);
    let (abscissa, frequency) = (Ball::new(abscissa, 64), frequency(waits, span, digits));
    let inversion =
        Inversion { transform: &transform, abscissa, frequency, digits, spare_digits, deadline: effort.deadline };
    algorithm(&inversion, &Ball::new(&level, effort.bits() + 4 * TAIL_DIGITS)).map(Estimate::estimated)
}

/// The abscissa from which a contour that crosses the real axis `offset` to its right meets the saddle.
fn abscissa(asked: &Ever, cash: &CashTransform, decay_rate: f64, span: f64, offset: f64) -> f64 {
    let level = asked.level.to_f64();
    let (sign, limit) = asked.event.pick((1.0, f64::INFINITY), (-1.0, decay_rate));
    let is_short = |size: f64| size < limit && sign * (cash.tilted_mean(sign * size) - level) > 0.0;
    let (mut short, mut long) = (0.0, 1.0 / span);
    for _ in 0..40 {
        if !is_short(long) {
            break;
        }
        (short, long) = (long, 2.0 * long);
    }
    while long - short > (1.0 / span).max(1e-4 * long) {
        let middle = short.midpoint(long);
        *(if is_short(middle) { &mut short } else { &mut long }) = middle;
    }
    match asked.event {
        Event::Default => (short - offset).max(0.0),
        Event::Repayment if short == 0.0 => 0.0,
        // An irrational step keeps the nodes off s = 0, where 1 − L(s) cancels.
        Event::Repayment => (-short - offset).max(-decay_rate * (1.0 - 1e-15)) + 1.0 / (PI * span),
    }
}

/// How high the poles lie that matter at this span. One of a chain with n phases decays at least
/// tan(π/n) times as fast as it turns.
pub(in crate::cohort) fn frequency(waits: &Law, span: f64, digits: u32) -> f64 {
    let chains = laws::cyclic_chains(waits).into_iter().filter(|chain| chain.order() > 2);
    let height = |chain: &ruincheck_law::PhaseType| {
        let faded = laws::decay_rate(waits) + LN_10 * f64::from(digits + 5) / span;
        chain.fastest_rate().to_f64().min(faded / (PI / chain.order() as f64).tan())
    };
    chains.map(height).fold(0.0, f64::max)
}
