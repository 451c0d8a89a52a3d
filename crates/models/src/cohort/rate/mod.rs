//! The least repayment rate at which a loan defaults with a probability of at most p.
//!
//! It is the loan over the greatest level with that probability, which is a quantile of the cash.

mod closed_form;
mod root;

use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Method, Plan, Theorem};
use ruincheck_law::weighted_sum;
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::extremes::SteadyPath;
use super::{Cohort, MODELS, ever};
use crate::Model;
use crate::threshold::{PUT_BACK, Threshold, guess, search};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    cohort: Cohort,
    loan: Rational,
    probability: Rational,
}

/// The method that finds the root of a method for the probability of default.
macro_rules! root_of {
    ($name:literal, $method:expr $(, $reach:expr)?) => {
        Method {
            about: ruincheck_crosscheck::MethodAbout { name: $name, $(reach: $reach,)? ..$method.about },
            applies: |target| !target.is_extreme() && ($method.applies)(&target.at(1.into())),
            compute: |target, effort| root::rate(target, $method.compute, guess(&PLAN, $name, target, effort)?, effort),
        }
    };
}

pub(super) static PLAN: Plan<Model, Target> = Plan {
    about: About {
        name: "required_rate",
        parameters: &["u", "p"],
        models: MODELS,
        meaning: "The least repayment rate at which the loan u defaults with a probability of at most p",
    },
    pose,
    settle,
    methods: &[
        closed_form::GAMMA,
        closed_form::BETA,
        closed_form::POOREST_PATH,
        closed_form::PLAYED_PATH,
        root_of!("root of the Erlang-2 closed form", ever::erlang::METHOD),
        root_of!("root of the mixed Gamma closed form", ever::mixed_quadrature::METHOD),
        root_of!("root of the Bromwich inversion", ever::inversion::BROMWICH),
        root_of!("root of the mixed Bromwich integral", ever::mixed_inversion::METHOD),
        root_of!("root of the Neumann series by paths", ever::tree::METHOD),
        root_of!("root of the lattice bounds", ever::lattice::METHOD),
        root_of!("root of the Neumann series", ever::neumann::METHOD, ever::rays::METHOD.about.reach),
        root_of!("root of the solved transform", ever::rays::METHOD),
        Method { about: PUT_BACK, applies: |target| !target.is_extreme(), compute: put_back },
    ],
    shared: &[search(
        &[
            closed_form::GAMMA.about.name,
            closed_form::BETA.about.name,
            closed_form::POOREST_PATH.about.name,
            closed_form::PLAYED_PATH.about.name,
            PUT_BACK.name,
        ],
        |target, root, effort| with_threshold(target, |threshold| threshold.confirm(root, effort)),
    )],
};

fn put_back(target: &Target, effort: &Effort) -> Outcome<Estimate> {
    with_threshold(target, |threshold| threshold.around(guess(&PLAN, PUT_BACK.name, target, effort)?, effort))
}

fn with_threshold<T>(target: &Target, work: impl FnOnce(Threshold) -> T) -> T {
    let probability = |rate: Rational, effort: &Effort| {
        let asked = target.at(&target.loan / rate);
        let value = asked.event.pick(&ever::DEFAULT, &ever::REPAYMENT).answer(&asked, effort)?.value()?.clone();
        let rest = weighted_sum([(1.into(), Estimate::exact(1)), ((-1).into(), value.clone())], 256);
        Ok(asked.event.pick(value, rest))
    };
    work(Threshold { probability: &probability, target: &target.probability })
}

fn pose(model: &Model, arguments: &[Rational]) -> Outcome<Target> {
    let (loan, probability) = (arguments[0].clone(), arguments[1].clone());
    if !(0..=1).contains(&probability) {
        return Err(Failure::invalid("the probability p must lie between 0 and 1"));
    }
    Ok(Target { cohort: Cohort { rate: 1.into(), ..Cohort::of(model)?.clone() }, loan, probability })
}

fn settle(target: &Target, _: &Effort) -> Outcome<Option<Theorem>> {
    if target.loan <= 0 || target.probability >= 1u32 - target.cohort.unharmed() {
        return Ok(Some(Theorem { value: Rational::new(), because: "every positive rate is enough" }));
    }
    let least = SteadyPath::poorest(&target.cohort).cash(None, 64);
    match least.as_ref().and_then(|cash| cash.as_exact()).filter(|_| target.probability == 0) {
        Some(cash) if *cash == 0 => {
            Err(Failure::undefined("no rate rules out default, because the cash can be as small as any"))
        }
        Some(cash) => Ok(Some(Theorem {
            value: target.loan.clone() / cash,
            because: "the shortest first wait must repay the loan",
        })),
        None => Ok(None),
    }
}

impl Target {
    /// The question whose answer is the smaller of the two probabilities near the root.
    fn at(&self, level: Rational) -> ever::Ever {
        let event = if self.probability <= 0.5 { super::Event::Default } else { super::Event::Repayment };
        ever::Ever { cohort: self.cohort.clone(), level, event }
    }

    /// Whether the poorest path sets the rate: no default is allowed, or there is no other path.
    fn is_extreme(&self) -> bool {
        let (poorest, richest) = (SteadyPath::poorest(&self.cohort), SteadyPath::richest(&self.cohort));
        self.probability == 0 || (poorest.wait == richest.wait && poorest.loss == richest.loss)
    }
}
