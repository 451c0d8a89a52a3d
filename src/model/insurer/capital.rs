//! `required_capital`, as a root on the methods of the ruin probability.

use rug::Rational;

use super::profile::{Profile, is_sharp};
use super::{Insurer, MODELS, Ruin, inversion, lattice, phase, ruin, simulation, volterra};
use crate::crosscheck::{Effort, Plan, Theorem};
use crate::model::Model;
use crate::model::surplus::capital::{self, Capital, Unit, root_on};
use crate::numeric::{Failure, Outcome};

pub(super) static EVER: Plan<Model, Capital<Insurer>> = Plan {
    about: capital::ever(MODELS),
    pose: |model, arguments| Capital::new(ruin::pose(model, arguments)?),
    settle,
    methods: &[
        root_on!(phase::MATRIX_ANALYTIC),
        root_on!(phase::LUNDBERG_ROOTS),
        root_on!(volterra::RENEWAL_EQUATION),
        root_on!(inversion::POLLACZEK_KHINCHINE),
        root_on!(lattice::LATTICE, lacks_phases, "Poisson arrivals, and claims that are not of phase type"),
        root_on!(phase::ANY_WAITS),
        root_on!(phase::ANY_CLAIMS),
        root_on!(
            lattice::WIENER_HOPF,
            lacks_phases,
            "waits that are not exponential, where a law is not of phase type"
        ),
        root_on!(
            simulation::IMPORTANCE_SAMPLING,
            lacks_transform,
            "light-tailed claims, where neither law is of phase type"
        ),
    ],
};

pub(super) static BY_TIME: Plan<Model, Capital<Insurer>> = Plan {
    about: capital::by_time(MODELS),
    methods: &[
        root_on!(phase::DISCOUNTED_MATRIX),
        root_on!(phase::DISCOUNTED_ROOTS),
        root_on!(
            inversion::DOUBLE_INVERSION,
            lacks_phases,
            "Poisson arrivals, and other claims with no nearly fixed part"
        ),
        root_on!(lattice::SEAL, lacks_phases, "Poisson arrivals, and claims that are not of phase type"),
        root_on!(
            lattice::TIME_STEPPING,
            has_sharp_claims,
            "Poisson arrivals, and claims with a fixed or nearly fixed part"
        ),
        root_on!(
            lattice::RENEWAL_STEPPING,
            lacks_phases,
            "waits that are not exponential, where a law is not of phase type"
        ),
        root_on!(simulation::RUIN, lacks_formula, "waits that are not exponential, where a law is not of phase type"),
    ],
    ..EVER
};

// A root takes dozens of values, so a dear method runs only where two cheaper ones do not apply.

fn lacks_phases(question: &Ruin) -> bool {
    !(phase::DISCOUNTED_ROOTS.applies)(question)
}

fn lacks_transform(question: &Ruin) -> bool {
    [&question.model.waits, &question.model.claims].iter().all(|law| law.as_phase_type().is_none())
}

fn lacks_formula(question: &Ruin) -> bool {
    !question.is_poisson() && lacks_phases(question)
}

fn has_sharp_claims(question: &Ruin) -> bool {
    is_sharp(&question.model.claims)
}

fn settle(question: &Capital<Insurer>, effort: &Effort) -> Outcome<Option<Theorem>> {
    match question.ruin.safe_capital() {
        Some(value) if question.probability == 0 => {
            Ok(Some(Theorem { value, because: "it is the greatest loss by then" }))
        }
        _ => question.settle(ruin::settle_ruin, effort),
    }
}

impl Unit for Insurer {
    fn unit(question: &Ruin, effort: &Effort) -> Outcome<Rational> {
        let typical = Profile::of(&question.model.claims, effort)?.scale;
        Rational::from_f64(typical.log2().round().exp2())
            .ok_or_else(|| Failure::unreached("the claims have no typical size"))
    }
}
