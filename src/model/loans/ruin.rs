//! `ruin_probability` and `shortfall_probability`, and the cases that a theorem settles.

use std::sync::Arc;

use rug::Rational;

use super::{MODELS, RegimeLoans, economy, equation, horizon, importance, shortfall, simulation, wiener_hopf};
use crate::crosscheck::{About, Effort, Plan, Theorem};
use crate::model::Model;
use crate::model::lundberg::Surplus;
use crate::numeric::Outcome;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ruin {
    pub(super) model: Arc<RegimeLoans>,
    pub(super) capital: Rational,
    /// `None` for ruin at any time.
    pub(super) horizon: Option<Rational>,
}

pub(super) static EVER: Plan<Model, Ruin> = Plan {
    about: About {
        name: "ruin_probability",
        parameters: &["u"],
        models: MODELS,
        meaning: "The probability that the capital, which starts at u, ever falls below 0",
    },
    pose,
    settle: settle_ruin,
    methods: &[equation::INTEGRAL_EQUATION, wiener_hopf::FACTORISATION, importance::IMPORTANCE_SAMPLING],
};

pub(super) static BY_TIME: Plan<Model, Ruin> = Plan {
    about: About {
        parameters: &["u", "t"],
        meaning: "The probability that the capital, which starts at u, falls below 0 by the time t",
        ..EVER.about
    },
    methods: &[equation::TIME_STEPPING, wiener_hopf::INVERSION, simulation::RUIN],
    ..EVER
};

pub(super) static SHORTFALL: Plan<Model, Ruin> = Plan {
    about: About {
        name: "shortfall_probability",
        parameters: &["u", "t"],
        models: MODELS,
        meaning: "The probability that the capital, which starts at u, is below 0 at the time t",
    },
    pose,
    settle: settle_shortfall,
    methods: &[shortfall::FOURIER, shortfall::CONVOLUTION, simulation::SHORTFALL],
};

pub(super) fn pose(model: &Model, arguments: &[Rational]) -> Outcome<Ruin> {
    let horizon = arguments.get(1).map(horizon).transpose()?;
    Ok(Ruin { model: economy(model)?, capital: arguments[0].clone(), horizon })
}

impl Ruin {
    pub(super) fn is_at_start(&self) -> bool {
        self.horizon.as_ref().is_some_and(Rational::is_zero)
    }

    /// The time asked about, for the quantities that have one.
    pub(super) fn time(&self) -> &Rational {
        self.horizon.as_ref().unwrap_or(Rational::ZERO)
    }
}

fn certainly(happens: bool, because: &'static str) -> Outcome<Option<Theorem>> {
    Ok(Some(Theorem { value: u8::from(happens).into(), because }))
}

pub(super) const NO_TIME: &str = "no deal has arrived at time 0";
const NO_LOSS: &str = "no deal can lose";

pub(super) fn settle_ruin(question: &Ruin, effort: &Effort) -> Outcome<Option<Theorem>> {
    let surplus = Surplus::from(&*question.model);
    if question.capital < 0 {
        certainly(true, "the capital starts below 0")
    } else if question.is_at_start() {
        certainly(false, NO_TIME)
    } else if !surplus.can_lose() {
        certainly(false, NO_LOSS)
    } else if question.horizon.is_none() && surplus.drift(effort)?.is_ge() {
        certainly(true, "ruin is certain without net profit")
    } else {
        Ok(None)
    }
}

fn settle_shortfall(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    let (surplus, starts_short) = (Surplus::from(&*question.model), question.capital < 0);
    if question.is_at_start() {
        certainly(starts_short, NO_TIME)
    } else if starts_short && !surplus.can_gain() {
        certainly(true, "the capital starts below 0, and no deal can gain")
    } else if !starts_short && !surplus.can_lose() {
        certainly(false, NO_LOSS)
    } else {
        Ok(None)
    }
}
