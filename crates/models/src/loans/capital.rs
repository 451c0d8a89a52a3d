//! `required_capital`, as a root on each deterministic method of the ruin probability.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Plan};
use ruincheck_numeric::Outcome;

use super::walk::Walk;
use super::{MODELS, RegimeLoans, equation, ruin, wiener_hopf};
use crate::Model;
use crate::surplus::capital::{self, Capital, Unit, put_back, root_on, shared_search};

pub(super) static EVER: Plan<Model, Capital<RegimeLoans>> = Plan {
    about: capital::ever(MODELS),
    pose: |model, arguments| Capital::new(ruin::pose(model, arguments)?),
    settle: |question, effort| question.settle(ruin::settle_ruin, effort),
    methods: &[
        root_on!(equation::INTEGRAL_EQUATION),
        root_on!(wiener_hopf::FACTORISATION),
        put_back!(EVER, ruin::EVER),
    ],
    shared: &[shared_search!(ruin::EVER)],
};

pub(super) static BY_TIME: Plan<Model, Capital<RegimeLoans>> = Plan {
    about: capital::by_time(MODELS),
    methods: &[root_on!(equation::TIME_STEPPING), root_on!(wiener_hopf::INVERSION), put_back!(BY_TIME, ruin::BY_TIME)],
    shared: &[shared_search!(ruin::BY_TIME)],
    ..EVER
};

impl Unit for RegimeLoans {
    /// The greatest loss or gain of a deal.
    fn unit(question: &ruin::Ruin, effort: &Effort) -> Outcome<Rational> {
        Ok(Walk::of(&question.model, effort)?.ruler.unit.clone())
    }
}
