//! Two ways to simulate up to a time: wait after wait, or, for Poisson disasters, from their
//! number and their sorted times. Both draw the same indicator, so they are one witness.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Estimate, Outcome};

use super::ByTime;
use crate::cohort::paths::{self, Simulator};
use crate::cohort::{SIMULATION, laws};

pub(super) const BY_WAITS: Method<ByTime> = Method {
    about: MethodAbout {
        name: "simulation by waits",
        derivation: SIMULATION,
        covers: "any waits and losses",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute: by_waits,
};

pub(super) const BY_SORTING: Method<ByTime> = Method {
    about: MethodAbout {
        name: "simulation by sorted times",
        derivation: SIMULATION,
        covers: "Poisson disasters, mixed or not, and any losses",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |asked| asked.loan.cohort.intensity().is_some(),
    compute: by_sorting,
};

fn by_waits(ByTime { loan, time }: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let (simulator, (level, time)) =
        (Simulator::new(&loan.cohort), paths::rounded_horizon(&loan.cohort, &loan.level, time)?);
    simulator.frequency_by_waits(loan.event, level, time, effort)
}

fn by_sorting(ByTime { loan, time }: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let (simulator, (level, time)) =
        (Simulator::new(&loan.cohort), paths::rounded_horizon(&loan.cohort, &loan.level, time)?);
    let rate = loan.cohort.renewal().and_then(laws::exponential_rate).map_or(1.0, rug::Rational::to_f64);
    paths::frequency(
        &|stream| simulator.cash_by_sorting(rate, time, stream).map(|cash| cash > level),
        loan.event,
        effort,
    )
}
