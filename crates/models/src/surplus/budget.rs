//! How many paths of a surplus are simulated. Work is counted in draws of an exponential.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::random::Simulation;
use ruincheck_numeric::{Failure, Outcome};

const LEAST_PATHS: f64 = 100.0;
/// Long paths may take up to `MOST_WORK` to reach the least number.
const USUAL_WORK: f64 = 1e7;
const MOST_WORK: f64 = 2e8;

pub(crate) struct Budget {
    pub(crate) most_paths: f64,
    /// What the model calls its steps.
    pub(crate) steps: &'static str,
}

impl Budget {
    /// As many paths as it allows, if each takes this much work.
    pub(crate) fn simulation(&self, work: f64, effort: &Effort) -> Outcome<Simulation> {
        if work.is_nan() || work * LEAST_PATHS > MOST_WORK {
            return Err(Failure::unreached(format!("a path holds too many {} to simulate", self.steps)));
        }
        let paths = (USUAL_WORK / work).clamp(LEAST_PATHS, self.most_paths) as u64;
        ruincheck_numeric::work::count(3 * paths * work as u64);
        Ok(Simulation { paths, seed: effort.session.seed, deadline: effort.deadline })
    }
}
