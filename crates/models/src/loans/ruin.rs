//! `ruin_probability` and `shortfall_probability`, and the cases that a theorem settles.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Plan, Theorem};
use ruincheck_numeric::Outcome;

use super::{MODELS, RegimeLoans, checks, economy, equation, importance, shortfall, simulation, wiener_hopf};
use crate::Model;
use crate::lundberg::Surplus;
use crate::surplus::{self, NO_LOSS, certainly};

pub(super) type Ruin = surplus::Ruin<RegimeLoans>;

pub(super) static EVER: Plan<Model, Ruin> = Plan {
    about: surplus::ruin_ever(MODELS),
    pose,
    settle: settle_ruin,
    methods: &[equation::INTEGRAL_EQUATION, wiener_hopf::FACTORISATION, importance::IMPORTANCE_SAMPLING],
    shared: &[checks::TABLE, checks::RUIN_SCALE],
};

pub(super) static BY_TIME: Plan<Model, Ruin> = Plan {
    about: surplus::ruin_by_time(MODELS),
    methods: &[equation::TIME_STEPPING, wiener_hopf::INVERSION, simulation::RUIN],
    ..EVER
};

pub(super) static SHORTFALL: Plan<Model, Ruin> = Plan {
    about: surplus::shortfall(MODELS),
    pose,
    settle: settle_shortfall,
    methods: &[shortfall::FOURIER, shortfall::CONVOLUTION, simulation::SHORTFALL],
    shared: &[checks::TABLE, checks::SHORTFALL_SCALE],
};

pub(super) fn pose(model: &Model, arguments: &[Rational]) -> Outcome<Ruin> {
    Ruin::new(economy(model)?, arguments)
}

impl Ruin {
    pub(super) fn is_at_start(&self) -> bool {
        self.horizon.as_ref().is_some_and(Rational::is_zero)
    }
}

pub(super) const NO_TIME: &str = "no deal has arrived at time 0";

pub(super) fn settle_ruin(question: &Ruin, effort: &Effort) -> Outcome<Option<Theorem>> {
    if question.is_at_start() && question.capital >= 0 {
        return certainly(false, NO_TIME);
    }

    question.settle(&Surplus::from(&*question.model), effort)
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
