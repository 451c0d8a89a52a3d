//! `required_capital`, as a root on the methods of the ruin probability.
//!
//! A root takes dozens of values, so a costly method runs only where two cheaper ones do not apply.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Plan, Theorem};
use ruincheck_numeric::{Failure, Outcome};

use super::profile::{Profile, is_sharp};
use super::{Insurer, MODELS, Ruin, inversion, lattice, phase, ruin, volterra};
use crate::Model;
use crate::surplus::capital::{self, Capital, Unit, put_back, root_on, shared_search};

pub(super) static EVER: Plan<Model, Capital<Insurer>> = Plan {
    about: capital::ever(MODELS),
    pose: |model, arguments| Capital::new(ruin::pose(model, arguments)?),
    settle,
    methods: &[
        root_on!(phase::MATRIX_ANALYTIC),
        root_on!(phase::LUNDBERG_ROOTS),
        root_on!(volterra::RENEWAL_EQUATION),
        root_on!(inversion::POLLACZEK_KHINCHINE),
        root_on!(lattice::LATTICE, Ruin::lacks_phases, "Poisson arrivals, and claims that are not of phase type"),
        root_on!(phase::ANY_WAITS),
        root_on!(phase::ANY_CLAIMS),
        root_on!(
            lattice::WIENER_HOPF,
            Ruin::lacks_phases,
            "waits that are not exponential, where a law is not of phase type"
        ),
        put_back!(EVER, ruin::EVER),
    ],
    shared: &[shared_search!(ruin::EVER)],
};

pub(super) static BY_TIME: Plan<Model, Capital<Insurer>> = Plan {
    about: capital::by_time(MODELS),
    methods: &[
        root_on!(phase::DISCOUNTED_MATRIX),
        root_on!(phase::DISCOUNTED_ROOTS),
        root_on!(
            inversion::DOUBLE_INVERSION,
            Ruin::lacks_phases,
            "Poisson arrivals, and other claims with no nearly fixed part"
        ),
        root_on!(lattice::SEAL, Ruin::lacks_phases, "Poisson arrivals, and claims that are not of phase type"),
        root_on!(
            lattice::TIME_STEPPING,
            has_sharp_claims,
            "Poisson arrivals, and claims with a fixed or nearly fixed part"
        ),
        root_on!(
            lattice::RENEWAL_STEPPING,
            Ruin::lacks_phases,
            "other waits, where a law is not of phase type; claims with atoms and a density"
        ),
        put_back!(BY_TIME, ruin::BY_TIME),
    ],
    shared: &[shared_search!(ruin::BY_TIME)],
    ..EVER
};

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
