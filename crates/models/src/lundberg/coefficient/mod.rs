//! `adjustment_coefficient`: the positive root γ of Lundberg's equation.

mod bracket;
mod equation;
mod existence;

pub(super) use equation::by_pivots as along_route;
use equation::{by_brent, by_eigenvalue, by_pivots};
use ruincheck_crosscheck::{About, Coverage, Effort, Plan};
use ruincheck_numeric::{Estimate, Outcome};

use super::loss;
use super::route::{self, Asks, Need, Route};
use super::step::Step;
use crate::{Book, Insurer, Model, RegimeLoans};

/// Routes that often stand alone as a pair take different forms of a regime's equation.
pub(super) static COEFFICIENT: Plan<Model, Surplus> = Plan {
    about: About {
        name: "adjustment_coefficient",
        parameters: &[],
        models: &["Loans", "MixedLoans", "RegimeLoans", "Insurer"],
        meaning: "The positive root of E exp(sY) = 1; for RegimeLoans, the s at which the leading eigenvalue is 0",
    },
    pose: |model, _| match model {
        Model::Regime(regime) => Ok(regime.into()),
        _ => Step::of(model).map(Surplus::Walk),
    },
    settle: |surplus, effort| surplus.require_coefficient(effort).map(|()| None),
    methods: &[
        along!(route::MATRIX, by_eigenvalue),
        along!(route::CLOSED_FORM, by_pivots),
        along!(route::UNIFORMISATION, by_pivots),
        along!(route::MOMENT_SERIES, by_eigenvalue),
        along!(route::DENSITY, by_pivots),
        along!(route::BY_PARTS, by_eigenvalue),
        along!(route::NALGEBRA, by_brent, "Brent on the matrix exponential in f64"),
        along!(route::TANH_SINH, by_brent, "Brent on tanh-sinh quadrature in f64"),
        along!(BRENT_ON_CLOSED_FORM, by_brent, "Brent on the closed form"),
    ],
    shared: &[loss::shared(|surplus, _, effort| {
        surplus.steps().iter().try_for_each(|step| loss::confirm(step, effort))
    })],
};

const BRENT_ON_CLOSED_FORM: Route = route::CLOSED_FORM.as_check(9);

/// A model whose capital moves by steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Surplus {
    /// The steps are independent, and have one law.
    Walk(Step),
    Regime(RegimeLoans),
}

impl From<&Book> for Surplus {
    fn from(book: &Book) -> Self {
        Self::Walk(book.into())
    }
}

impl From<&Insurer> for Surplus {
    fn from(insurer: &Insurer) -> Self {
        Self::Walk(Step::Insurer(insurer.clone()))
    }
}

impl From<&RegimeLoans> for Surplus {
    fn from(regime: &RegimeLoans) -> Self {
        Self::Regime(regime.clone())
    }
}

impl Asks for Surplus {
    fn is_covered_by(&self, route: &Route) -> bool {
        self.steps().iter().all(|step| route.covers(&step.needs(Need::Mgf)))
    }
}

impl Surplus {
    /// One for each state.
    fn steps(&self) -> Vec<Step> {
        match self {
            Self::Walk(step) => vec![step.clone()],
            Self::Regime(regime) => regime.books.iter().map(Step::from).collect(),
        }
    }

    /// Whether a step can raise the capital.
    pub(crate) fn can_gain(&self) -> bool {
        self.steps().iter().any(|step| step.bottom().is_none_or(|bottom| bottom < 0))
    }

    /// γ by the first method that answers, for use inside other methods. `Undefined` if there is none.
    pub(crate) fn coefficient(&self, effort: &Effort) -> Outcome<Estimate> {
        COEFFICIENT.answer(self, &effort.with_coverage(Coverage::OneMethod))?.value().cloned()
    }
}
