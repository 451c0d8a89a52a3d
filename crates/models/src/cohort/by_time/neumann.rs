//! The Neumann series of the Fredholm equation in the loan and the time.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Basis, Estimate, Outcome};

use super::ByTime;
use crate::cohort::{FREDHOLM, grid, tree};

pub(super) const BY_PATHS: Method<ByTime> = Method {
    about: MethodAbout {
        name: "Neumann series by paths",
        derivation: FREDHOLM,
        covers: "waits and losses with finitely many values",
        reach: 12,
        pace: Pace::Fast,
    },
    applies: |asked| asked.loan.cohort.is_discrete(),
    compute: |asked, effort| tree::probability(&asked.loan, Some(&asked.time), effort),
};

pub(super) const ON_GRID: Method<ByTime> = Method {
    about: MethodAbout {
        name: "Neumann series",
        derivation: FREDHOLM,
        covers: "any waits and losses, unless both have finitely many values",
        reach: 8,
        pace: Pace::Slow,
    },
    applies: |asked| !asked.loan.cohort.is_discrete(),
    compute: on_grid,
};

fn on_grid(asked: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let (loan, tolerance) = (&asked.loan, grid::tolerance(effort));
    let (value, error) = grid::by_time(&loan.cohort, loan.event, asked.level_and_slack()?, tolerance, effort.deadline)?;
    Ok(Estimate::from_f64(value, error, Basis::Estimated))
}
