//! `required_capital`: the least u whose ruin probability is at most p, as a root on each method.
//!
//! The ruin probability falls with u, but may jump. So the answer is a bracket: at its lower end
//! the method's whole range is above p, and at its upper end below.

use std::cmp::Ordering;

use rug::Rational;

use super::ruin::{self, Ruin};
use super::walk::{Walk, tolerance};
use super::{MODELS, equation, wiener_hopf};
use crate::crosscheck::{About, Effort, Method, Plan, Theorem};
use crate::model::Model;
use crate::numeric::decimal::exact_text;
use crate::numeric::roots::brent;
use crate::numeric::{Ball, Estimate, Failure, Outcome};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Capital {
    /// Ruin with no capital.
    ruin: Ruin,
    probability: Rational,
}

macro_rules! root_on {
    ($method:expr) => {
        Method {
            about: $method.about,
            applies: |_| true,
            compute: |question, effort| Search::new(question, &$method, effort)?.least_capital(),
        }
    };
}

pub(super) static EVER: Plan<Model, Capital> = Plan {
    about: About {
        name: "required_capital",
        parameters: &["p"],
        models: MODELS,
        meaning: "The least capital whose ruin probability is at most p",
    },
    pose,
    settle,
    methods: &[root_on!(equation::INTEGRAL_EQUATION), root_on!(wiener_hopf::FACTORISATION)],
};

pub(super) static BY_TIME: Plan<Model, Capital> = Plan {
    about: About {
        parameters: &["p", "t"],
        meaning: "The least capital whose probability of ruin by the time t is at most p",
        ..EVER.about
    },
    methods: &[root_on!(equation::TIME_STEPPING), root_on!(wiener_hopf::INVERSION)],
    ..EVER
};

fn pose(model: &Model, arguments: &[Rational]) -> Outcome<Capital> {
    let probability = arguments[0].clone();
    if !(0..=1).contains(&probability) {
        let text = exact_text(&probability);
        return Err(Failure::invalid(format!("the probability p must lie between 0 and 1, and is {text}")));
    }
    Ok(Capital { ruin: Ruin { capital: 0.into(), ..ruin::pose(model, arguments)? }, probability })
}

fn settle(Capital { ruin, probability }: &Capital, effort: &Effort) -> Outcome<Option<Theorem>> {
    if *probability == 1 {
        return Ok(Some(Theorem { value: 0.into(), because: "every probability is at most 1" }));
    }
    match ruin::settle_ruin(ruin, effort)? {
        Some(never) if never.value == 0 => Ok(Some(never)),
        Some(always) => Err(Failure::undefined(format!("no capital suffices, as {}", always.because))),
        None if *probability == 0 => Err(Failure::undefined("no capital rules out ruin, as a deal can lose")),
        None => Ok(None),
    }
}

/// Capitals are in units of the greatest loss or gain of a deal.
struct Search<'a> {
    question: &'a Capital,
    method: &'a Method<Ruin>,
    effort: &'a Effort<'a>,
    unit: Rational,
    target: Estimate,
}

impl<'a> Search<'a> {
    fn new(question: &'a Capital, method: &'a Method<Ruin>, effort: &'a Effort<'a>) -> Outcome<Self> {
        let unit = Walk::of(&question.ruin.model, effort)?.ruler.unit.clone();
        Ok(Self { question, method, effort, unit, target: Estimate::Exact(question.probability.clone()) })
    }

    fn money(&self, capital: f64) -> Outcome<Rational> {
        Ok(Rational::from_f64(capital).ok_or_else(unresolved)? * &self.unit)
    }

    fn ruin(&self, capital: f64, digits: u32) -> Outcome<Estimate> {
        self.effort.deadline.check()?;
        let question = Ruin { capital: self.money(capital)?, ..self.question.ruin.clone() };
        (self.method.compute)(&question, &self.effort.with_digits(digits.min(self.method.about.reach)))
    }

    /// ln(ψ/p).
    fn excess(&self, capital: f64, digits: u32) -> Outcome<f64> {
        let ratio = self.ruin(capital, digits)?.ball(64).centre() / &self.question.probability;
        Ok(if ratio.is_positive() { ratio.ln().to_f64() } else { f64::NEG_INFINITY })
    }

    fn least_capital(&self) -> Outcome<Estimate> {
        let digits = self.effort.digits + 1;
        if self.ruin(0.0, digits)?.compare(&self.target) == Some(Ordering::Less) {
            return Ok(Estimate::estimated(Ball::zero(64)));
        }
        // Few digits find the place, so that only the tilt that is needed is solved in full.
        let rough = self.root(1.0, 1.0, 3, 1e-3)?;
        let accuracy = tolerance(self.effort);
        let root = self.root(rough.max(1e-9), 0.01, digits, 0.1 * accuracy)?;
        let end = |direction: f64, side: Ordering| {
            for widening in 0..40 {
                let capital = (root + direction * 0.25 * accuracy * root.max(1e-9) * 3f64.powi(widening)).max(0.0);
                if capital == 0.0 || self.ruin(capital, digits)?.compare(&self.target) == Some(side) {
                    return Ok(Ball::new(&self.money(capital)?, 64));
                }
            }
            Err(unresolved())
        };
        Ok(Estimate::estimated(end(-1.0, Ordering::Greater)?.hull(&end(1.0, Ordering::Less)?)))
    }

    /// Steps away from `guess` by factors from 1 + `step` on, until the root is passed.
    fn root(&self, guess: f64, mut step: f64, digits: u32, accuracy: f64) -> Outcome<f64> {
        let is_short = self.excess(guess, digits)? > 0.0;
        let (mut near, mut far) = (guess, guess);
        while (self.excess(far, digits)? > 0.0) == is_short {
            if far < 1e-12 {
                return Ok(0.0);
            }
            (near, far) = (far, if is_short { far * (1.0 + step) } else { far / (1.0 + step) });
            step = (4.0 * step).min(1.0);
        }
        let mut failure = None;
        let mut excess =
            |capital| self.excess(capital, digits).map_err(|cause| failure = Some(cause)).unwrap_or(f64::NAN);
        let root = brent(&mut excess, near, far, accuracy);
        failure.map_or(root, Err)
    }
}

fn unresolved() -> Failure {
    Failure::unreached("the ruin probability is not known well enough to place the capital")
}
