//! The Neumann series of the Fredholm equation, on an adaptive grid.
//!
//! With a mixed intensity Λ, the solution at intensity 1 is averaged over the levels Λx.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::{Basis, Estimate, Outcome};

use super::Ever;
use crate::cohort::grid::{Fredholm, Goal, tolerance};
use crate::cohort::{FREDHOLM, laws};

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "Neumann series",
        derivation: FREDHOLM,
        covers: "any waits and losses, unless both have finitely many values",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |asked| !asked.cohort.is_discrete(),
    compute,
};

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let level = laws::rounded_level(&asked.level, &asked.cohort.unit_waits())?;
    let mut equation = Fredholm::new(&asked.cohort, asked.event, Goal::Level(level), effort.deadline)?;
    let (value, error) = equation.solve(0.0, tolerance(effort), 0.0)?;
    Ok(Estimate::from_f64(value, error, Basis::Estimated))
}
