//! The transform of the cash, solved for numerically along the real axis.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Basis, Estimate, Outcome};

use super::Transform;
use crate::cohort::grid::Rays;
use crate::cohort::{TRANSFORM, laws};

pub(super) const METHOD: Method<Transform> = Method {
    about: MethodAbout {
        name: "solved transform",
        derivation: TRANSFORM,
        covers: "any waits and losses for s > 0; renewal waits for s < 0",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |asked| asked.s > 0 || (asked.s < 0 && asked.cohort.renewal().is_some()),
    compute,
};

fn compute(Transform { cohort, s }: &Transform, effort: &Effort) -> Outcome<Estimate> {
    let (size, s) = (laws::moderate(&s.clone().abs())?, s.to_f64());
    let solve = |depth: f64| Ok(Rays::new(cohort, size.recip(), depth, effort.deadline)?.transform(s.into())?.re);
    // A negative s magnifies the ends of the laws, so they are cut at two depths.
    let (shallow, deep) =
        if s > 0.0 { solve(1.0).map(|value| (value, value))? } else { (solve(1e-100)?, solve(1e-200)?) };
    let error = (10.0 * Rays::NOISE * deep.max(1.0) + 10.0 * (deep - shallow).abs()) / size;
    Ok(cohort.in_money(&Estimate::from_f64((1.0 - deep) / s, error, Basis::Estimated)))
}
