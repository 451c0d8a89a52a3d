//! `ruin_probability` and `shortfall_probability`, and the cases that a theorem settles.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Ingredient, Plan, Theorem, Users};
use ruincheck_law::Law;
use ruincheck_numeric::{Failure, Outcome};

use super::ladder::{self, ruin_without_capital};
use super::{Insurer, MODELS, elements, inversion, lattice, phase, simulation, volterra};
use crate::lundberg::Surplus;
use crate::surplus::{self, certainly};
use crate::{Model, check};

pub(super) type Ruin = surplus::Ruin<Insurer>;

pub(super) static EVER: Plan<Model, Ruin> = Plan {
    about: surplus::ruin_ever(MODELS),
    pose,
    settle: settle_ruin,
    methods: &[
        phase::MATRIX_ANALYTIC,
        phase::LUNDBERG_ROOTS,
        inversion::POLLACZEK_KHINCHINE,
        volterra::RENEWAL_EQUATION,
        lattice::LATTICE,
        lattice::LATTICE_BOUNDS,
        phase::ANY_WAITS,
        phase::ANY_CLAIMS,
        lattice::WIENER_HOPF,
        elements::LINDLEY,
        simulation::IMPORTANCE_SAMPLING,
        simulation::CONDITIONAL,
    ],
    shared: &[phase::UNITS, ladder::LADDER],
};

pub(super) static BY_TIME: Plan<Model, Ruin> = Plan {
    about: surplus::ruin_by_time(MODELS),
    methods: &[
        phase::DISCOUNTED_MATRIX,
        inversion::DOUBLE_INVERSION,
        phase::DISCOUNTED_ROOTS,
        lattice::SEAL,
        lattice::TIME_STEPPING,
        lattice::RENEWAL_STEPPING,
        lattice::CLAIM_BY_CLAIM,
        simulation::RUIN,
    ],
    shared: &[
        phase::UNITS,
        ARRIVAL_RATE,
        lattice::FOR_RUIN,
        check::euler_inversion(Users::Only(&[
            phase::DISCOUNTED_MATRIX.about.name,
            inversion::DOUBLE_INVERSION.about.name,
        ])),
    ],
    ..EVER
};

pub(super) static SHORTFALL: Plan<Model, Ruin> = Plan {
    about: surplus::shortfall(MODELS),
    pose,
    settle: settle_shortfall,
    methods: &[inversion::FOURIER, lattice::DOUBLING, lattice::SERIES, elements::SUMS, simulation::SHORTFALL],
    shared: &[ARRIVAL_RATE, lattice::FOR_SHORTFALL],
};

const ARRIVAL_RATE: Ingredient<Ruin> = Ingredient {
    name: "the rate of arrivals",
    users: check::ALL_BUT_SIMULATION,
    check: |question, _, _| {
        let Ok(rate) = question.model.poisson_rate() else { return Ok(()) };
        let mean = question.model.waits.mean(64)?.ball(64);
        check::agree("the rate of arrivals", &check::rounded(rate, 1e-15), &mean.recip())
    },
};

pub(super) fn pose(model: &Model, arguments: &[Rational]) -> Outcome<Ruin> {
    let Model::Insurer(insurer) = model else {
        return Err(Failure::invalid(format!("{} is not an insurer", model.name())));
    };
    let question = Ruin::new(Arc::new(insurer.clone()), arguments)?;
    if question.horizon.is_some() && insurer.waits.support().1.is_some_and(|longest| longest == 0) {
        return Err(Failure::invalid("the waits are all 0, so infinitely many claims come at once"));
    }
    Ok(question)
}

impl Ruin {
    pub(super) fn is_poisson(&self) -> bool {
        self.model.arrival_rate().is_ok()
    }

    /// Whether a law has no phases, or too many for the roots of Lundberg's equation.
    pub(super) fn lacks_phases(&self) -> bool {
        !(phase::DISCOUNTED_ROOTS.applies)(self)
    }

    /// ct.
    pub(super) fn income(&self) -> Rational {
        self.time().clone() * &self.model.premium
    }

    /// u + ct, which the claims must exceed for a shortfall.
    pub(super) fn level(&self) -> Rational {
        self.income() + &self.capital
    }

    /// The number of claims by the horizon, where the wait is fixed.
    pub(super) fn fixed_count(&self) -> Option<Rational> {
        matches!(self.model.waits, Law::Deterministic(_)).then(|| self.most_claims())?
    }

    /// The greatest number of claims that has a chance by the horizon, if there is one.
    pub(super) fn most_claims(&self) -> Option<Rational> {
        let (time, shortest) = (self.horizon.as_ref()?, self.model.waits.support().0);
        let is_atom = self.model.waits.atoms().first().is_some_and(|(place, _)| *place == shortest);
        match (shortest == 0, is_atom) {
            (false, true) => Some((time / shortest).floor()),
            (false, false) => Some(((time / shortest).ceil() - 1u32).max(0.into())),
            (true, false) if *time == 0 => Some(0.into()),
            (true, _) => None,
        }
    }

    /// The least upper bound of the claims by the horizon, each less `income`, if there is one.
    fn greatest_sum(&self, income: Rational) -> Option<Rational> {
        let count = self.most_claims()?;
        if count == 0 { Some(count) } else { Some((self.model.claims.support().1? - income) * count) }
    }

    /// The least capital that cannot be ruined by the horizon, if there is one.
    pub(super) fn safe_capital(&self) -> Option<Rational> {
        Some(self.greatest_sum(self.model.waits.support().0 * &self.model.premium)?.max(0.into()))
    }
}

pub(super) const NO_CLAIM: &str = "no claim can come by then";
const OUT_OF_REACH: &str = "the claims that can come by then are too few and too small";

pub(super) fn settle_ruin(question: &Ruin, effort: &Effort) -> Outcome<Option<Theorem>> {
    let model = &*question.model;
    if question.safe_capital().is_some_and(|safe| question.capital >= safe) {
        return certainly(false, OUT_OF_REACH);
    }
    let general = question.settle(&Surplus::from(model), effort)?;

    if general.is_none() && question.horizon.is_none() && question.capital == 0 && question.is_poisson() {
        let because = "with no capital and Poisson arrivals it is the claims' share of the premium";
        return Ok(ruin_without_capital(model, 64)?.as_exact().map(|value| Theorem { value: value.clone(), because }));
    }
    Ok(general)
}

fn settle_shortfall(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    let (model, level) = (&question.model, question.level());
    let fewest = model.waits.support().1.map_or(Rational::new(), |longest| (question.time() / longest).floor());
    if fewest * model.claims.support().0 > level {
        certainly(true, "even the fewest and smallest claims exceed capital and premium")
    } else if question.greatest_sum(0.into()).is_some_and(|claims| claims <= level)
        || model.claims.support().1.is_some_and(|top| top == 0)
    {
        certainly(false, OUT_OF_REACH)
    } else {
        Ok(None)
    }
}
