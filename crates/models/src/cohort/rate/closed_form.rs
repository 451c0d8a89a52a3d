//! The quantile of a cash with a Gamma or Beta law, or the cash of the poorest path. All are proven.

use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::special::{beta_i_inv, gamma_p_inv, gamma_q_inv};
use ruincheck_numeric::{Ball, Estimate, Magnitude, Outcome};

use super::Target;
use crate::cohort::ever::closed_form::{BetaCash, GammaCash};
use crate::cohort::extremes::SteadyPath;
use crate::cohort::{CLOSED_FORM, not_covered};

pub(super) const GAMMA: Method<Target> = Method {
    about: MethodAbout {
        name: "inverse Gamma function",
        derivation: CLOSED_FORM,
        covers: "exponential waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |target| GammaCash::of(&target.cohort).is_some(),
    compute: gamma,
};

pub(super) const BETA: Method<Target> = Method {
    about: MethodAbout {
        name: "inverse Beta function",
        derivation: CLOSED_FORM,
        covers: "a Gamma-mixed intensity, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |target| BetaCash::of(&target.cohort).is_some(),
    compute: beta,
};

pub(super) const POOREST_PATH: Method<Target> = Method {
    about: MethodAbout {
        name: "closed form of the poorest path",
        derivation: CLOSED_FORM,
        covers: "p = 0, or fixed waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: Target::is_extreme,
    compute: poorest_path,
};

pub(super) const PLAYED_PATH: Method<Target> = Method {
    about: MethodAbout {
        name: "the poorest path played out",
        derivation: "played path",
        covers: "p = 0, or fixed waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: Target::is_extreme,
    compute: played_path,
};

fn rate_for(target: &Target, level: &Ball) -> Outcome<Estimate> {
    Ok(Estimate::proven(level.recip() * &target.loan))
}

fn gamma(target: &Target, effort: &Effort) -> Outcome<Estimate> {
    let GammaCash { shape, rate } = GammaCash::of(&target.cohort).ok_or_else(not_covered)?;
    let [shape, p, q] =
        [&shape, &target.probability, &(1u32 - target.probability.clone())].map(|x| Ball::new(x, effort.bits()));
    let quantile = if target.probability <= 0.5 { gamma_p_inv(&shape, &p) } else { gamma_q_inv(&shape, &q) };
    rate_for(target, &(quantile / &rate))
}

fn beta(target: &Target, effort: &Effort) -> Outcome<Estimate> {
    let BetaCash { a, b, scale } = BetaCash::of(&target.cohort).ok_or_else(not_covered)?;
    let bits = effort.bits() + target.probability.denom().significant_bits().min(4096);
    let [a, b, p] = [&a, &b, &target.probability].map(|x| Ball::new(x, bits));
    let share = beta_i_inv(&a, &b, &p);
    let rest = if share.to_f64() < 0.999 { 1 - &share } else { beta_i_inv(&b, &a, &(1 - p)) };
    rate_for(target, &(share / rest * &scale))
}

fn poorest_path(target: &Target, effort: &Effort) -> Outcome<Estimate> {
    let cash = SteadyPath::poorest(&target.cohort).cash(None, effort.bits()).ok_or_else(not_covered)?;
    rate_for(target, &cash.ball(effort.bits()))
}

/// The number of waits is doubled until the share of payers v is negligible. The rest is below 2v of the cash.
fn played_path(target: &Target, effort: &Effort) -> Outcome<Estimate> {
    let SteadyPath { wait: Some(wait), loss: Some(loss) } = SteadyPath::poorest(&target.cohort) else {
        return Err(not_covered());
    };
    let bits = effort.bits() + 16;
    let (mut cash, mut exponent) = (Ball::new(&wait, bits), -Ball::new(&loss, bits));
    while exponent.to_f64() > -f64::from(bits) {
        effort.deadline.check()?;
        (cash, exponent) = (cash * (exponent.exp() + 1), exponent * 2);
    }
    rate_for(target, &(cash * Ball::one(bits).widened(Magnitude::power_of_two(-i64::from(bits)))))
}
