//! Exponential losses with rate α, and Poisson disasters.
//!
//! At intensity λ the cash is Gamma(α + 1, λ), so default at level x has probability P(α + 1, λx).
//! If the intensity is Gamma(k, θ), it has probability I(α + 1, k; x/(x + θ)). Both are proven.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::special::{beta_i, gamma_p, gamma_q};
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::Ever;
use crate::cohort::{CLOSED_FORM, Cohort, Event, laws, not_covered};

pub(in crate::cohort) const GAMMA: Method<Ever> = Method {
    about: MethodAbout {
        name: "Gamma closed form",
        derivation: CLOSED_FORM,
        covers: "exponential waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| GammaCash::of(&asked.cohort).is_some(),
    compute: gamma,
};

pub(in crate::cohort) const BETA: Method<Ever> = Method {
    about: MethodAbout {
        name: "Beta closed form",
        derivation: CLOSED_FORM,
        covers: "a Gamma-mixed intensity, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| BetaCash::of(&asked.cohort).is_some(),
    compute: beta,
};

/// A cash with a Gamma law.
pub(in crate::cohort) struct GammaCash {
    pub(in crate::cohort) shape: Rational,
    pub(in crate::cohort) rate: Rational,
}

/// A cash U for which U/(U + scale) is Beta(a, b).
pub(in crate::cohort) struct BetaCash {
    pub(in crate::cohort) a: Rational,
    pub(in crate::cohort) b: Rational,
    pub(in crate::cohort) scale: Rational,
}

impl GammaCash {
    pub(in crate::cohort) fn of(cohort: &Cohort) -> Option<Self> {
        let rate = laws::exponential_rate(cohort.renewal()?)?.clone();
        Some(Self { shape: cohort.loss_rate()?.clone() + 1, rate })
    }
}

impl BetaCash {
    pub(in crate::cohort) fn of(cohort: &Cohort) -> Option<Self> {
        let (b, scale) = laws::gamma_parameters(cohort.mixing()?)?;
        Some(Self { a: cohort.loss_rate()?.clone() + 1, b, scale: scale.clone() })
    }
}

/// The probability of `event` for a cash that is Gamma(shape, 1).
pub(in crate::cohort) fn gamma_tail(event: Event, shape: &Ball, level: &Ball) -> Ball {
    match event {
        Event::Default => gamma_p(shape, level),
        Event::Repayment => gamma_q(shape, level),
    }
}

fn gamma(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let GammaCash { shape, rate } = GammaCash::of(&asked.cohort).ok_or_else(not_covered)?;
    let [shape, level] = [shape, rate * &asked.level].map(|x| Ball::new(&x, effort.bits() + 32));
    Ok(Estimate::proven(gamma_tail(asked.event, &shape, &level)))
}

fn beta(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let BetaCash { a, b, scale } = BetaCash::of(&asked.cohort).ok_or_else(not_covered)?;
    let share = &asked.level / (scale + &asked.level);
    // Next to 1, the argument needs bits for its distance from 1 too.
    let bits = effort.bits() + 32 + share.denom().significant_bits().min(4096);
    let arguments = asked.event.pick([a.clone(), b.clone(), share.clone()], [b, a, 1 - share]);
    let [a, b, x] = arguments.map(|x| Ball::new(&x, bits));
    Ok(Estimate::proven(beta_i(&a, &b, &x)))
}
