//! The ladder heights under Poisson arrivals. They have the density (λ/c)·P(X > x), whose mass
//! ρ = λμ/c is the probability that the loss ever passes its starting level.

use std::sync::Arc;

use num_complex::Complex64;
use rug::Rational;
use ruincheck_crosscheck::{Effort, Ingredient, Users};
use ruincheck_law::weighted_sum;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::profile::{Curve, Profile, from_tables};
use super::{Insurer, Ruin, inversion, lattice, simulation, volterra};
use crate::check;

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
            intensity: spoiled(Routine::Ladder, (&mass / model.claims.mean(256)?.ball(256)).to_f64()),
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

pub(super) const LADDER: Ingredient<Ruin> = Ingredient {
    name: "the ladder heights",
    users: Users::Only(&[
        inversion::POLLACZEK_KHINCHINE.about.name,
        volterra::RENEWAL_EQUATION.about.name,
        lattice::LATTICE.about.name,
        lattice::LATTICE_BOUNDS.about.name,
        simulation::CONDITIONAL.about.name,
    ]),
    check: |Ruin { model, capital, .. }, _, effort| {
        check::once("ladder", model.clone(), effort, || confirm(model, effort))?;
        Profile::confirm_excess(&model.claims, capital.to_f64(), effort)
    },
};

/// The relative error that the check allows a table.
const TOLERANCE: f64 = 1e-11;

/// The Wiener–Hopf identity gives the transform Ĥ of the ladder heights from the mgfs of the two laws, with
/// neither their density nor the rate of arrivals:
///
///   1 − E e^(−sY) = (1 − Ĥ(s))·(1 − E e^(scW)).
///
/// The methods use Ĥ in two forms, from the tail of the claims and from the tail of a height.
fn confirm(model: &Insurer, effort: &Effort) -> Outcome<()> {
    let ladder = Ladder::of(model, effort)?;
    let income = model.waits.mean(64)?.ball(64) * &model.premium;
    let s: Rational = (income * 3).recip().with_bits(24).mid().to_rational().unwrap_or_default();
    // The sides cancel by about the mass of a height.
    let bits = 64 + (-ruin_without_capital(model, 64)?.ball(64).magnitude().log2()).clamp(0.0, 256.0) as u32;
    let wait = model.waits.mgf(&Estimate::Exact(s.clone() * &model.premium), bits)?.ball(bits);
    let step = model.claims.mgf(&Estimate::Exact(-s.clone()), bits)?.ball(bits) * &wait;
    let transform: Ball = 1 - (1 - step) / (1 - wait);

    let (s, what) = (Complex64::from(s.to_f64()), "the transform of the ladder heights");
    let used = |value: f64| Outcome::Ok(ladder.estimate(value, TOLERANCE * value.abs())?.ball(64));
    let by_claims = ladder.intensity * ladder.claims.survival.transform(s).re;
    check::agree(what, &check::rounded(by_claims, TOLERANCE), &transform)?;
    let by_heights = ladder.escape + (s * ladder.excess()?.transform(s)).re * ladder.intensity;
    check::agree(what, &used(by_heights)?, &(1 - transform))
}
