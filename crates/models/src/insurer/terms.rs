//! The terms of an insurer.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Failure, Outcome};

/// Y = claim − premium·wait.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Insurer {
    pub premium: Rational,
    pub waits: Law,
    pub claims: Law,
}

impl Insurer {
    pub fn new(premium: Rational, waits: Law, claims: Law) -> Outcome<Self> {
        if premium <= 0 {
            return Err(Failure::invalid("the premium of an Insurer must be positive"));
        }
        Ok(Self { premium, waits, claims })
    }

    /// λ, if claims arrive as a Poisson process.
    pub(super) fn arrival_rate(&self) -> Outcome<Rational> {
        let rates = self.waits.as_phase_type().map(|law| law.exit_rates()).unwrap_or_default();
        let rate = rates.first().filter(|first| rates.iter().all(|rate| rate == *first));
        rate.map(|rate| spoiled(Routine::ArrivalRate, rate.clone()))
            .ok_or_else(|| Failure::unreached("the arrivals are not Poisson"))
    }

    pub(super) fn poisson_rate(&self) -> Outcome<f64> {
        Ok(self.arrival_rate()?.to_f64())
    }

    /// Whether the loss of a step has atoms.
    pub(super) fn has_atoms(&self) -> bool {
        !self.claims.atoms().is_empty() && !self.waits.atoms().is_empty()
    }

    pub(super) fn has_heavy_claims(&self) -> bool {
        is_heavy(&self.claims)
    }
}

/// Whether a law has no exponential moment.
pub(super) fn is_heavy(law: &Law) -> bool {
    law.mgf_abscissa(64).is_some_and(|abscissa| abscissa.ball(64).is_zero())
}
