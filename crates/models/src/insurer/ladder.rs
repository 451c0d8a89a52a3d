//! The ladder heights under Poisson arrivals. They have the density (λ/c)·P(X > x), whose mass
//! ρ = λμ/c is the probability that the loss ever passes its starting level.

use std::sync::Arc;

use ruincheck_crosscheck::Effort;
use ruincheck_law::weighted_sum;
use ruincheck_numeric::{Estimate, Outcome};

use super::Insurer;
use super::profile::{Curve, Profile, from_tables};

pub(super) struct Ladder {
    pub(super) claims: Arc<Profile>,
    /// λ/c.
    pub(super) intensity: f64,
    /// 1 − ρ.
    pub(super) escape: f64,
}

/// ρ.
pub(super) fn ruin_without_capital(model: &Insurer, bits: u32) -> Outcome<Estimate> {
    let intensity = model.arrival_rate()? / &model.premium;
    Ok(weighted_sum(vec![(intensity, model.claims.mean(bits)?)], bits))
}

impl Ladder {
    pub(super) fn of(model: &Insurer, effort: &Effort) -> Outcome<Self> {
        let mass = ruin_without_capital(model, 256)?.ball(256);
        Ok(Self {
            claims: Profile::of(&model.claims, effort)?,
            intensity: (&mass / model.claims.mean(256)?.ball(256)).to_f64(),
            escape: (-mass + 1).to_f64(),
        })
    }

    /// The probability of a ladder height above x, over the intensity.
    pub(super) fn excess(&self) -> Outcome<&Curve> {
        self.claims.excess()
    }

    /// An error in the mass of a ladder height comes back with each of about 1/(1 − ρ) of them.
    pub(super) fn estimate(&self, value: f64, error: f64) -> Outcome<Estimate> {
        from_tables(value, error, self.escape.recip())
    }
}
