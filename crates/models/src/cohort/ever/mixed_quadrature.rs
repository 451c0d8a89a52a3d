//! Exponential losses with rate α, and any mixed intensity Λ: default at level x has probability
//! E P(α + 1, Λx). The error is the quadrature's estimate.

use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::Ever;
use super::closed_form::{BetaCash, gamma_tail};
use crate::cohort::{CLOSED_FORM, laws, not_covered};

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "mixed Gamma closed form",
        derivation: CLOSED_FORM,
        covers: "a mixed intensity other than Gamma, and exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |Ever { cohort, .. }| cohort.mixing().and(cohort.loss_rate()).is_some() && BetaCash::of(cohort).is_none(),
    compute,
};

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let (mixing, loss_rate) = asked.cohort.mixing().zip(asked.cohort.loss_rate()).ok_or_else(not_covered)?;
    let shape = loss_rate.clone() + 1u32;
    let turning = Law::gamma(shape.clone(), asked.level.clone())?.fast().bulk_points();
    let given = |intensity: &Ball| {
        Ok(gamma_tail(asked.event, &Ball::new(&shape, intensity.bits()), &(intensity * &asked.level)))
    };
    laws::expectation(mixing, &given, &turning, effort).map(Estimate::estimated)
}
