//! `bound_ratio`, `lower_constant` and `upper_constant`.
//!
//! The ratio is R(x) = P(Y > x)/E[e^(γ(Y − x)); Y > x], the reciprocal of the mgf at γ of the
//! overshoot over x. Each method takes γ from its own route.

mod checks;
mod conditioning;
mod extremum;
mod phases;
mod polish;
mod profile;
mod scan;
mod sweep;
mod tilted;

use extremum::{Extremum, Side};
use profile::{Place, Profile, TailMethod};
use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Method, MethodAbout, Plan, Theorem};
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Basis, Estimate, Failure, Outcome};

use super::step::Step;
use super::{Surplus, loss};
use crate::Model;

macro_rules! methods {
    ($applies:expr, $compute:expr) => {
        methods!($applies, $compute; phases::MATRIX, phases::CLOSED_FORM, phases::UNIFORMISATION,
            profile::MOMENT_SERIES, conditioning::ON_THE_CLAIM, conditioning::ON_THE_WAIT)
    };
    ($applies:expr, $compute:expr; $($tail_method:expr),+) => {
        &[$(Method {
            about: MethodAbout { covers: $tail_method.covers, ..$tail_method.route.about },
            applies: |question| $applies(&$tail_method, question),
            compute: |question, effort| $compute(&$tail_method, question, effort),
        }),+]
    };
}

pub(super) static BOUND_RATIO: Plan<Model, Level> = Plan {
    about: About {
        name: "bound_ratio",
        parameters: &["x"],
        models: Step::MODELS,
        meaning: "exp(gamma x) P(Y > x) / E[exp(gamma Y); Y > x]",
    },
    pose: |model, arguments| Ok(Level { step: Step::of(model)?, x: arguments[0].clone() }),
    settle: settle_ratio,
    methods: methods!(reaches_level, ratio),
    shared: &[
        loss::shared(|level, _, effort| loss::confirm(&level.step, effort)),
        checks::formula(|level, _, effort| checks::confirm_formula(&level.step, effort)),
    ],
};

pub(super) static LOWER_CONSTANT: Plan<Model, Extremum> = Plan {
    about: About {
        name: "lower_constant",
        parameters: &[],
        models: Step::MODELS,
        meaning: "The infimum of bound_ratio over x >= 0 below the top of Y's range",
    },
    pose: |model, _| Ok(Extremum { step: Step::of(model)?, side: Side::Lower }),
    settle: settle_constant,
    methods: methods!(reaches_extremum, extremum::constant),
    shared: &[
        loss::shared(|question, _, effort| loss::confirm(&question.step, effort)),
        checks::formula(|question, _, effort| checks::confirm_formula(&question.step, effort)),
        checks::LIMIT,
        sweep::PLACE,
    ],
};

pub(super) static UPPER_CONSTANT: Plan<Model, Extremum> = Plan {
    about: About {
        name: "upper_constant",
        meaning: "The supremum of bound_ratio over x >= 0 below the top of Y's range",
        ..LOWER_CONSTANT.about
    },
    pose: |model, _| Ok(Extremum { step: Step::of(model)?, side: Side::Upper }),
    settle: settle_constant,
    // The moment series covers only deals, for which a theorem settles it.
    methods: methods!(reaches_extremum, extremum::constant; phases::MATRIX, phases::CLOSED_FORM,
        phases::UNIFORMISATION, conditioning::ON_THE_CLAIM, conditioning::ON_THE_WAIT),
    shared: LOWER_CONSTANT.shared,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Level {
    step: Step,
    x: Rational,
}

fn settle_ratio(Level { step, x }: &Level, effort: &Effort) -> Outcome<Option<Theorem>> {
    Surplus::Walk(step.clone()).require_coefficient(effort)?;
    match step.top().filter(|top| x >= top) {
        Some(top) => Err(Failure::undefined(format!(
            "bound_ratio needs an x below the greatest loss of a step, which is {}",
            exact_text(&top)
        ))),
        None => Ok(None),
    }
}

fn settle_constant(question: &Extremum, effort: &Effort) -> Outcome<Option<Theorem>> {
    let surplus = Surplus::Walk(question.step.clone());
    surplus.require_coefficient(effort)?;
    if question.side == Side::Upper && surplus.abscissa(64).is_none() {
        return Ok(Some(Theorem { value: 1.into(), because: "the overshoot vanishes towards the top of Y's range" }));
    }
    Ok(None)
}

/// Below 0 a claim need not be under way at x, which the forms by phases assume.
fn reaches_level(tail_method: &TailMethod, Level { step, x }: &Level) -> bool {
    tail_method.applies(step)
        && (*x >= 0 || matches!(step, Step::Deals(_)) || tail_method.route.basis == Basis::Estimated)
}

fn reaches_extremum(tail_method: &TailMethod, question: &Extremum) -> bool {
    tail_method.applies(&question.step)
}

fn ratio(tail_method: &TailMethod, Level { step, x }: &Level, effort: &Effort) -> Outcome<Estimate> {
    let ratio = Profile::new(tail_method, step, effort)?.at(&Place::At(x.clone()))?;
    Ok(Estimate::Enclosed(ratio, tail_method.route.basis))
}
