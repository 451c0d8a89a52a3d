//! The transform from what is known of the cash in closed form: its mean at s = 0, its one value if
//! waits and losses are fixed, and otherwise quadrature of e^(−su) against its Gamma or Beta law.

use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::special::beta;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::Transform;
use crate::cohort::ever::closed_form::{BetaCash, GammaCash};
use crate::cohort::extremes::SteadyPath;
use crate::cohort::{CLOSED_FORM, laws, mean, not_covered};

pub(super) const MEAN: Method<Transform> = Method {
    about: MethodAbout {
        name: "closed form of the mean",
        derivation: CLOSED_FORM,
        covers: "s = 0",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| asked.s == 0,
    compute: |asked, effort| (mean::ever::CLOSED.compute)(&asked.cohort, effort),
};

pub(super) const FIXED: Method<Transform> = Method {
    about: MethodAbout {
        name: "closed form of the one path",
        derivation: CLOSED_FORM,
        covers: "fixed waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |Transform { cohort, s }| {
        *s != 0 && cohort.renewal().and_then(laws::fixed_value).and(laws::fixed_value(&cohort.losses)).is_some()
    },
    compute: fixed,
};

pub(super) const QUADRATURE: Method<Transform> = Method {
    about: MethodAbout {
        name: "quadrature of the closed form",
        derivation: CLOSED_FORM,
        covers: "exponential losses, and Poisson or Gamma-mixed disasters",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |Transform { cohort, s }| *s != 0 && (GammaCash::of(cohort).is_some() || BetaCash::of(cohort).is_some()),
    compute: quadrature,
};

/// ∫ e^(−su) du from 0 to the cash.
fn given_cash(asked: &Transform, cash: &Ball) -> Ball {
    -(-cash * &asked.s).exp_m1() / &asked.s
}

fn fixed(asked: &Transform, effort: &Effort) -> Outcome<Estimate> {
    let cash = SteadyPath::poorest(&asked.cohort).cash(None, effort.bits()).ok_or_else(not_covered)?;
    Ok(asked.cohort.in_money(&Estimate::proven(given_cash(asked, &cash.ball(effort.bits())))))
}

fn quadrature(asked: &Transform, effort: &Effort) -> Outcome<Estimate> {
    let (bits, turning) = (effort.bits() + 16, asked.s.to_f64().abs().recip());
    let mean = if let Some(GammaCash { shape, rate }) = GammaCash::of(&asked.cohort) {
        // A negative s moves the peak of the integrand.
        let peak = shape.to_f64() / (rate.clone() + asked.s.clone().min(0.into())).to_f64();
        laws::expectation(&Law::gamma(shape, rate)?, &|cash| Ok(given_cash(asked, cash)), &[turning, peak], effort)?
    } else {
        let BetaCash { a, b, scale } = BetaCash::of(&asked.cohort).ok_or_else(not_covered)?;
        let breaks = [turning / scale.to_f64(), a.to_f64() / b.to_f64()].map(|place| Ball::new(place, bits)).to_vec();
        let (a, b) = (Ball::new(&a, bits), Ball::new(&b, bits));
        let integrand = |odds: &Ball| {
            Ok((odds.ln() * (&a - 1) - odds.ln_1p() * (&a + &b)).exp() * given_cash(asked, &(odds * &scale)))
        };
        let range = Range { from: Some(Ball::zero(bits)), to: None, breaks };
        integrate(&integrand, &range, effort.digits + 1, effort.deadline)? / beta(&a, &b)
    };
    Ok(asked.cohort.in_money(&Estimate::estimated(mean)))
}
