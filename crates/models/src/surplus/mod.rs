//! What loan books and insurers have in common: the questions about their capital, and a step on polynomials.

pub(super) mod budget;
pub(super) mod capital;
pub(super) mod density;
pub(super) mod pair;

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::{About, Effort, Theorem};
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Failure, Outcome};

use super::lundberg::Surplus;

type Models = &'static [&'static str];

pub(super) const fn ruin_ever(models: Models) -> About {
    let meaning = "The probability that the capital, which starts at u, ever falls below 0";
    About { name: "ruin_probability", parameters: &["u"], models, meaning }
}

pub(super) const fn ruin_by_time(models: Models) -> About {
    let meaning = "The probability that the capital, which starts at u, falls below 0 by the time t";
    About { parameters: &["u", "t"], meaning, ..ruin_ever(models) }
}

pub(super) const fn shortfall(models: Models) -> About {
    let meaning = "The probability that the capital, which starts at u, is below 0 at the time t";
    About { name: "shortfall_probability", parameters: &["u", "t"], models, meaning }
}

pub(super) const fn mean(models: Models) -> About {
    let meaning = "The mean of the capital at the time t, when it starts at u";
    About { name: "surplus_mean", parameters: &["u", "t"], models, meaning }
}

pub(super) const fn variance(models: Models) -> About {
    About { name: "surplus_variance", parameters: &["t"], models, meaning: "The variance of the capital at the time t" }
}

/// The relative error that a method in `f64` aims for.
pub(super) fn tolerance(effort: &Effort) -> f64 {
    0.5 * 0.1f64.powi(effort.digits.clamp(3, 14) as i32)
}

pub(super) fn certainly(happens: bool, because: &'static str) -> Outcome<Option<Theorem>> {
    Ok(Some(Theorem { value: u8::from(happens).into(), because }))
}

pub(super) const NO_LOSS: &str = "no step can lose";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ruin<M> {
    pub(super) model: Arc<M>,
    pub(super) capital: Rational,
    /// `None` for ruin at any time.
    pub(super) horizon: Option<Rational>,
}

impl<M> Ruin<M> {
    /// From the arguments u and, if there is one, t.
    pub(super) fn new(model: Arc<M>, arguments: &[Rational]) -> Outcome<Self> {
        if let Some(time) = arguments.get(1).filter(|time| **time < 0) {
            return Err(Failure::invalid(format!("the time t may not be negative, and is {}", exact_text(time))));
        }
        Ok(Self { model, capital: arguments[0].clone(), horizon: arguments.get(1).cloned() })
    }

    /// The time asked about, for the quantities that have one.
    pub(super) fn time(&self) -> &Rational {
        self.horizon.as_ref().unwrap_or(Rational::ZERO)
    }

    /// The ruin probability, where it follows from the law of a step.
    pub(super) fn settle(&self, surplus: &Surplus, effort: &Effort) -> Outcome<Option<Theorem>> {
        if self.capital < 0 {
            certainly(true, "the capital starts below 0")
        } else if !surplus.can_lose() {
            certainly(false, NO_LOSS)
        } else if self.horizon.is_none() && surplus.drift(effort)?.is_ge() {
            certainly(true, "ruin is certain without net profit")
        } else {
            Ok(None)
        }
    }
}
