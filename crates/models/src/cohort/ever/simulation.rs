//! Paths played wait after wait, until the loan is repaid or all but surely never will be.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Estimate, Outcome};

use super::Ever;
use crate::cohort::paths::Simulator;
use crate::cohort::{SIMULATION, laws};

pub(super) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "simulation",
        derivation: SIMULATION,
        covers: "any waits and losses",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute,
};

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let (simulator, level) =
        (Simulator::new(&asked.cohort), laws::rounded_level(&asked.level, &asked.cohort.unit_waits())?);
    simulator.frequency_by_waits(asked.event, level, f64::INFINITY, effort)
}
