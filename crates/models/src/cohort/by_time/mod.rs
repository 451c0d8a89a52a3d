//! The probabilities that the cash by a time is at most the loan, and that it is more.

mod inversion;
mod kummer;
mod lattice;
mod moments;
mod neumann;
mod simulation;

use rug::Rational;
use ruincheck_crosscheck::{About, Method, Plan};
use ruincheck_numeric::Outcome;

use super::ever::Ever;
use super::{Event, MODELS, checked_time, extremes, laws, paths};
use crate::Model;

const INVERSION_IN_TIME: &str = "transform in time";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ByTime {
    loan: Ever,
    time: Rational,
}

pub(super) static DEFAULT: Plan<Model, ByTime> =
    plan("default_probability", "The probability that the cash by time t is at most u", |model, arguments| {
        ByTime::pose(model, arguments, Event::Default)
    });

pub(super) static REPAYMENT: Plan<Model, ByTime> =
    plan("repayment_probability", "The probability that the cash by time t exceeds u", |model, arguments| {
        ByTime::pose(model, arguments, Event::Repayment)
    });

const METHODS: &[Method<ByTime>] = &[
    kummer::METHOD,
    moments::METHOD,
    neumann::BY_PATHS,
    lattice::METHOD,
    neumann::ON_GRID,
    inversion::METHOD,
    simulation::BY_WAITS,
    simulation::BY_SORTING,
];

const fn plan(
    name: &'static str,
    meaning: &'static str,
    pose: fn(&Model, &[Rational]) -> Outcome<ByTime>,
) -> Plan<Model, ByTime> {
    Plan {
        about: About { name, parameters: &["u", "t"], models: MODELS, meaning },
        pose,
        settle: |ByTime { loan, time }, _| Ok(extremes::certainty(&loan.cohort, &loan.level, Some(time), loan.event)),
        methods: METHODS,
        shared: &[],
    }
}

impl ByTime {
    fn pose(model: &Model, arguments: &[Rational], event: Event) -> Outcome<Self> {
        Ok(Self { loan: Ever::pose(model, &arguments[0], event)?, time: checked_time(&arguments[1])? })
    }

    /// The level, and the slack: the time that may be lost to disasters.
    fn level_and_slack(&self) -> Outcome<(f64, f64)> {
        let (level, _) = paths::rounded_horizon(&self.loan.cohort, &self.loan.level, &self.time)?;
        Ok((level, laws::moderate(&(self.time.clone() - &self.loan.level))?))
    }
}
