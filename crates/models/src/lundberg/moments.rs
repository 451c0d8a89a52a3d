//! `step_mean`, `step_variance` and `step_mgf`.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Plan, Theorem};
use ruincheck_law::Law;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Ball, Divergence, Estimate, Failure, Outcome};

use super::loss::{self, Loss};
use super::route::{self, Asks, Need, Route};
use super::simulation;
use super::step::Step;
use crate::Model;

/// The methods of every route, and last a simulation.
macro_rules! methods {
    ($compute:expr, $simulation:expr) => {
        &[
            along!(route::MATRIX, $compute),
            along!(route::CLOSED_FORM, $compute),
            along!(route::UNIFORMISATION, $compute),
            along!(route::MOMENT_SERIES, $compute),
            along!(route::DENSITY, $compute),
            along!(route::BY_PARTS, $compute),
            along!(route::NALGEBRA, $compute),
            along!(route::TANH_SINH, $compute),
            $simulation,
        ]
    };
}

pub(super) static MEAN: Plan<Model, Step> = Plan {
    about: About {
        name: "step_mean",
        parameters: &[],
        models: Step::MODELS,
        meaning: "The mean of the loss Y of one step",
    },
    pose: |model, _| Step::of(model),
    settle: |step, _| Ok(constant_value(step, 1)?.map(|value| Theorem { value, because: CONSTANT })),
    methods: methods!(mean, simulation::MEAN),
    shared: &[loss::shared(|step, _, effort| loss::confirm(step, effort))],
};

pub(super) static VARIANCE: Plan<Model, Step> = Plan {
    about: About {
        name: "step_variance",
        parameters: &[],
        models: Step::MODELS,
        meaning: "The variance of the loss Y of one step",
    },
    pose: |model, _| Step::of(model),
    settle: |step, _| Ok(constant_value(step, 2)?.map(|_| Theorem { value: 0.into(), because: CONSTANT })),
    methods: methods!(variance, simulation::VARIANCE),
    shared: &[loss::shared(|step, _, effort| loss::confirm(step, effort))],
};

pub(super) static MGF: Plan<Model, Tilt> = Plan {
    about: About {
        name: "step_mgf",
        parameters: &["s"],
        models: Step::MODELS,
        meaning: "E exp(sY), for the loss Y of one step",
    },
    pose: |model, arguments| Ok(Tilt { step: Step::of(model)?, s: arguments[0].clone() }),
    settle: settle_mgf,
    methods: methods!(mgf, simulation::MGF),
    shared: &[loss::shared(|tilt, _, effort| loss::confirm(&tilt.step, effort))],
};

const CONSTANT: &str = "every step is the same";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tilt {
    pub(super) step: Step,
    pub(super) s: Rational,
}

impl Asks for Step {
    fn is_covered_by(&self, route: &Route) -> bool {
        route.covers(&self.needs(Need::Moments))
    }
}

impl Asks for Tilt {
    fn is_covered_by(&self, route: &Route) -> bool {
        route.covers(&self.step.needs(Need::Mgf))
    }
}

/// The value of Y if it has only one, and `Undefined` if its moment of this order is not finite.
fn constant_value(step: &Step, order: u32) -> Outcome<Option<Rational>> {
    if let Step::Insurer(insurer) = step {
        let infinite = |law: &Law| (!law.facts().has_all_moments).then(|| law.moment(order, 64).err()).flatten();
        // A mean is −∞ with that of the waits, and has no value if both are infinite.
        match (infinite(&insurer.claims), infinite(&insurer.waits)) {
            (Some(failure), Some(_)) if order == 1 => return Err(failure),
            (Some(failure), _) => return Err(failure.with_divergence(Some(Divergence { negative: false }))),
            (None, Some(failure)) => return Err(failure.with_divergence(Some(Divergence { negative: order == 1 }))),
            (None, None) => {}
        }
    }
    Ok(step.top().filter(|top| step.bottom().as_ref() == Some(top)))
}

fn has_finite_mgf(law: &Law, s: Rational) -> Outcome<bool> {
    if s <= 0 {
        return Ok(true);
    }
    let s = Estimate::Exact(s);
    match law.mgf_abscissa(64).map_or(Some(Ordering::Less), |abscissa| s.compare(&abscissa)) {
        Some(order) if order.is_ne() || law.facts().mgf_diverges_at_abscissa => Ok(order.is_lt()),
        _ => match law.mgf(&s, 64) {
            Err(Failure::Undefined(_)) => Ok(false),
            outcome => outcome.map(|_| true),
        },
    }
}

fn settle_mgf(Tilt { step, s }: &Tilt, _: &Effort) -> Outcome<Option<Theorem>> {
    if let Step::Insurer(insurer) = step {
        for (name, law, tilt) in
            [("claims", &insurer.claims, s.clone()), ("waits", &insurer.waits, -s.clone() * &insurer.premium)]
        {
            if !has_finite_mgf(law, tilt)? {
                let s = exact_text(s);
                let cause = format!("the tail of the {name} makes E exp(sY) infinite at s = {s}");
                return Err(Failure::infinite(false, cause));
            }
        }
    }
    Ok((*s == 0).then(|| Theorem { value: 1.into(), because: "every mgf is 1 at s = 0" }))
}

fn mean(route: &Route, step: &Step, effort: &Effort) -> Outcome<Estimate> {
    route.attain(step, effort, |effort| Loss::new(route, step, effort)?.mean())
}

fn variance(route: &Route, step: &Step, effort: &Effort) -> Outcome<Estimate> {
    route.attain(step, effort, |effort| Loss::new(route, step, effort)?.variance())
}

fn mgf(route: &Route, tilt: &Tilt, effort: &Effort) -> Outcome<Estimate> {
    route.attain(tilt, effort, |effort| {
        Loss::new(route, &tilt.step, effort)?.mgf(&Ball::new(&tilt.s, effort.bits())).map(Estimate::proven)
    })
}
