//! The probabilities that the cash never exceeds the loan, and that it does.

pub(super) mod closed_form;
pub(super) mod erlang;
pub(super) mod inversion;
pub(super) mod lattice;
pub(super) mod mixed_inversion;
pub(super) mod mixed_quadrature;
pub(super) mod neumann;
pub(super) mod rays;
mod simulation;
mod statrs_f64;
pub(super) mod tree;

use rug::Rational;
use ruincheck_crosscheck::{About, Ingredient, Method, Plan, Users};
use ruincheck_numeric::Outcome;

use super::{Cohort, Event, MODELS, extremes};
use crate::{Model, check};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ever {
    pub(super) cohort: Cohort,
    pub(super) level: Rational,
    pub(super) event: Event,
}

pub(super) static DEFAULT: Plan<Model, Ever> =
    plan("default_probability", "The probability that the cash never reaches u", |model, arguments| {
        Ever::pose(model, &arguments[0], Event::Default)
    });

pub(super) static REPAYMENT: Plan<Model, Ever> =
    plan("repayment_probability", "The probability that the cash reaches u", |model, arguments| {
        Ever::pose(model, &arguments[0], Event::Repayment)
    });

const METHODS: &[Method<Ever>] = &[
    closed_form::GAMMA,
    closed_form::BETA,
    erlang::METHOD,
    mixed_quadrature::METHOD,
    inversion::TALBOT,
    inversion::BROMWICH,
    mixed_inversion::METHOD,
    statrs_f64::METHOD,
    tree::METHOD,
    lattice::METHOD,
    neumann::METHOD,
    rays::METHOD,
    simulation::METHOD,
];

const SHARED: &[Ingredient<Ever>] =
    &[check::quadrature(Users::Only(&[mixed_quadrature::METHOD.about.name, mixed_inversion::METHOD.about.name]))];

const fn plan(
    name: &'static str,
    meaning: &'static str,
    pose: fn(&Model, &[Rational]) -> Outcome<Ever>,
) -> Plan<Model, Ever> {
    Plan {
        about: About { name, parameters: &["u"], models: MODELS, meaning },
        pose,
        settle: |asked, _| Ok(extremes::certainty(&asked.cohort, &asked.level, None, asked.event)),
        methods: METHODS,
        shared: SHARED,
    }
}

impl Ever {
    pub(super) fn pose(model: &Model, loan: &Rational, event: Event) -> Outcome<Self> {
        let cohort = Cohort::of(model)?.clone();
        Ok(Self { level: loan.clone() / &cohort.rate, cohort, event })
    }
}
