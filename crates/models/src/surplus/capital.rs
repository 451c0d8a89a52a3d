//! `required_capital`: the least u whose ruin probability is at most p, as a root on each method.
//!
//! The ruin probability falls with u, but may jump. So the answer is a bracket: at its lower end
//! the method's whole range is above p, and at its upper end below.

use std::cmp::Ordering;
use std::hash::Hash;

use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Method, Plan, Theorem};
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::roots::{brent, certified_root};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Outcome};

use super::{Models, Ruin, tolerance};
use crate::Model;
use crate::threshold::{PUT_BACK, Threshold, guess};

/// The digits that the search in `f64` is asked for. A bracket is narrowed further in high precision.
const MOST_SEARCH_DIGITS: u32 = 12;
const ROUGH_DIGITS: u32 = 3;

pub(crate) const fn ever(models: Models) -> About {
    let meaning = "The least capital whose ruin probability is at most p";
    About { name: "required_capital", parameters: &["p"], models, meaning }
}

pub(crate) const fn by_time(models: Models) -> About {
    let meaning = "The least capital whose probability of ruin by the time t is at most p";
    About { parameters: &["p", "t"], meaning, ..ever(models) }
}

/// The method that finds a root on one of the ruin probability, where that applies, or only in some
/// of those cases.
macro_rules! root_on {
    ($method:expr $(, $only:expr, $covers:literal)?) => {
        ruincheck_crosscheck::Method {
            about: ruincheck_crosscheck::MethodAbout { $(covers: $covers,)? ..$method.about },
            applies: |question| ($method.applies)(&question.ruin) $(&& $only(&question.ruin))?,
            compute: |question, effort| question.search(&$method, effort),
        }
    };
}
pub(crate) use root_on;

/// The last method of a plan, which puts the others' root back into the plan of the ruin probability.
macro_rules! put_back {
    ($capital:expr, $ruin:expr) => {
        ruincheck_crosscheck::Method {
            about: crate::threshold::PUT_BACK,
            applies: |_| true,
            compute: |question, effort| question.put_back(&$capital, &$ruin, effort),
        }
    };
}
pub(crate) use put_back;

/// The search that all roots share, which is checked on the plan of the ruin probability.
macro_rules! shared_search {
    ($ruin:expr) => {
        crate::threshold::search(&[crate::threshold::PUT_BACK.name], |question, root, effort| {
            question.with_threshold(&$ruin, |threshold| threshold.confirm(root, effort))
        })
    };
}
pub(crate) use shared_search;

/// A model with a typical amount of money, at which the search starts.
pub(crate) trait Unit: Clone + Hash + Eq + Send + Sync + 'static {
    fn unit(question: &Ruin<Self>, effort: &Effort) -> Outcome<Rational>;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Capital<M> {
    /// Ruin with no capital.
    pub ruin: Ruin<M>,
    pub probability: Rational,
}

type Settle<M> = fn(&Ruin<M>, &Effort) -> Outcome<Option<Theorem>>;

impl<M: Unit> Capital<M> {
    /// From a question of ruin that has p in the place of u.
    pub(crate) fn new(mut ruin: Ruin<M>) -> Outcome<Self> {
        let probability = std::mem::take(&mut ruin.capital);
        if !(0..=1).contains(&probability) {
            let text = exact_text(&probability);
            return Err(Failure::invalid(format!("the probability p must lie between 0 and 1, and is {text}")));
        }
        Ok(Self { ruin, probability })
    }

    pub(crate) fn settle(&self, settle_ruin: Settle<M>, effort: &Effort) -> Outcome<Option<Theorem>> {
        if self.probability == 1 {
            return Ok(Some(Theorem { value: 0.into(), because: "every probability is at most 1" }));
        }
        match settle_ruin(&self.ruin, effort)? {
            Some(Theorem { value, because }) if value <= self.probability => {
                Ok(Some(Theorem { value: 0.into(), because }))
            }
            Some(always) if always.value == 1 => {
                Err(Failure::undefined(format!("no capital suffices, as {}", always.because)))
            }
            _ if self.probability == 0 => Err(Failure::undefined("no capital rules out ruin, as a step can lose")),
            _ => Ok(None),
        }
    }

    pub(crate) fn put_back(
        &self,
        own: &Plan<Model, Self>,
        ruin: &Plan<Model, Ruin<M>>,
        effort: &Effort,
    ) -> Outcome<Estimate> {
        self.with_threshold(ruin, |threshold| threshold.around(guess(own, PUT_BACK.name, self, effort)?, effort))
    }

    pub(crate) fn with_threshold<T>(&self, ruin: &Plan<Model, Ruin<M>>, work: impl FnOnce(Threshold) -> T) -> T {
        let probability =
            |capital, effort: &Effort| ruin.answer(&Ruin { capital, ..self.ruin.clone() }, effort)?.value().cloned();
        work(Threshold { probability: &probability, target: &self.probability })
    }

    pub(crate) fn search(&self, method: &Method<Ruin<M>>, effort: &Effort) -> Outcome<Estimate> {
        let (unit, target) = (M::unit(&self.ruin, effort)?, Estimate::Exact(self.probability.clone()));
        let rough = effort.with_digits(effort.digits.min(MOST_SEARCH_DIGITS));
        let bracket = Search { question: self, method, effort: &rough, unit, target }.least_capital()?;
        let ends = bracket.ball(64);
        if effort.digits <= MOST_SEARCH_DIGITS || !ends.is_positive() {
            return Ok(bracket);
        }
        let excess = |capital: &Ball| {
            let ruin = Ruin { capital: capital.mid().to_rational().ok_or_else(unresolved)?, ..self.ruin.clone() };
            let digits = (f64::from(capital.bits()) * std::f64::consts::LOG10_2) as u32;
            Ok((method.compute)(&ruin, &effort.with_digits(digits))?.ball(capital.bits()) - &self.probability)
        };
        let root = certified_root(&excess, &ends.lower(), &ends.upper(), effort.digits + 1, effort.deadline)?;
        Ok(Estimate::Enclosed(root, bracket.basis()))
    }
}

/// Capitals are in the model's unit.
struct Search<'a, M> {
    question: &'a Capital<M>,
    method: &'a Method<Ruin<M>>,
    effort: &'a Effort<'a>,
    unit: Rational,
    target: Estimate,
}

impl<M: Clone> Search<'_, M> {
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
        let mut at_zero = self.ruin(0.0, ROUGH_DIGITS)?;
        if at_zero.overlaps(&self.target) {
            at_zero = self.ruin(0.0, digits)?;
        }
        let basis = at_zero.basis().max(Basis::Estimated);
        if at_zero.compare(&self.target) == Some(Ordering::Less) {
            return Ok(Estimate::Enclosed(Ball::zero(64), basis));
        }
        // Few digits find the place, so that only the tilt that is needed is solved in full.
        let rough = self.root(1.0, 1.0, ROUGH_DIGITS, 1e-3)?;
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
        let bracket = end(-1.0, Ordering::Greater)?.hull(&end(1.0, Ordering::Less)?);
        Ok(Estimate::Enclosed(spoiled(Routine::Bracket, bracket), basis))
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
