//! The Laplace transform in the loan of the probability of repayment, which is (1 − E e^(−s·cash))/s.

mod closed_form;
pub(super) mod formula;
pub(super) mod neumann;
mod rays;

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Plan, Theorem};
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::{Cohort, MODELS, Waits, mean};
use crate::{Model, check};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Transform {
    pub(super) cohort: Cohort,
    /// The argument times the rate: the argument of the transform in the level.
    pub(super) s: Rational,
}

pub(super) static PLAN: Plan<Model, Transform> = Plan {
    about: About {
        name: "repayment_transform",
        parameters: &["s"],
        models: MODELS,
        meaning: "The Laplace transform in u of the probability of repayment",
    },
    pose: |model, arguments| {
        let cohort = Cohort::of(model)?.clone();
        Ok(Transform { s: arguments[0].clone() * &cohort.rate, cohort })
    },
    settle,
    methods: &[
        formula::METHOD,
        closed_form::MEAN,
        closed_form::FIXED,
        closed_form::QUADRATURE,
        neumann::METHOD,
        rays::METHOD,
    ],
    shared: &[check::quadrature(check::ALL_BUT_SIMULATION)],
};

fn settle(Transform { cohort, s }: &Transform, effort: &Effort) -> Outcome<Option<Theorem>> {
    if *s > 0 {
        let theorem = || Theorem { value: &cohort.rate / s.clone(), because: "no payer is ever lost" };
        return Ok((cohort.unharmed() == 1).then(theorem));
    }
    mean::ever::settle(cohort, effort)?;
    if *s < 0 && !has_mgf(cohort, &-s.clone(), effort.bits())? {
        return Err(Failure::infinite(
            false,
            "the transform is infinite: the probability of repayment falls more slowly than e^(su)",
        ));
    }
    Ok(None)
}

/// Whether E e^(θU) is finite. It is if that of the time until the first loss that is not 0 is.
fn has_mgf(cohort: &Cohort, theta: &Rational, bits: u32) -> Outcome<bool> {
    let harmless = cohort.losses.mass_at(Rational::ZERO);
    let order = match &cohort.waits {
        Waits::MixedPoisson(law) => {
            let order = theta.cmp(&(law.support().0 * (1u32 - harmless)));
            if order.is_eq() {
                return Err(Failure::unreached("s is exactly where the transform ceases to exist"));
            }
            Some(order)
        }
        Waits::Renewal(law) => match law.mgf(&Estimate::exact(theta), bits) {
            Err(Failure::Undefined(_)) => Some(Ordering::Greater),
            Err(failure) => return Err(failure),
            Ok(_) if harmless == 0 => Some(Ordering::Less),
            Ok(mgf) => mgf.compare(&Estimate::Exact(harmless.recip())),
        },
    };
    order
        .map(Ordering::is_lt)
        .ok_or_else(|| Failure::imprecise("s is too close to where the transform becomes infinite"))
}
