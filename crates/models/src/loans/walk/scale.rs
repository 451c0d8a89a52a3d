//! The scale on which a probability is computed, and the way back from it.

use std::sync::Arc;

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Outcome};

use super::{Ticks, Walk, least_over_steps};
use crate::loans::Ruin;
use crate::surplus::tolerance;

/// Beyond so many deals, or losses of a deal, rounding leaves too few digits.
const FARTHEST: f64 = 1e10;
/// Ruin after a shortened horizon is less likely than e^(−γu) by e to this power.
const LATE_RUIN: f64 = 70.0;

/// A method computes e^(θu − κt) times the probability.
#[derive(Clone)]
pub(crate) struct Scale {
    pub plain: Arc<Walk>,
    /// The walk under the tilt θ.
    pub walk: Arc<Walk>,
    pub capital: Ticks,
    /// Infinite for ruin at any time.
    pub time: f64,
    /// κ, which for ruin is never negative.
    pub growth: f64,
    /// On this scale no probability exceeds it, from any state.
    pub ceiling: f64,
    /// The time that the paths which count take, over which rounding adds up.
    pub duration: f64,
}

impl Scale {
    fn new(plain: &Arc<Walk>, capital: Ticks, time: f64, tilt: f64, effort: &Effort) -> Outcome<Self> {
        if plain.ruler.length(capital).abs() > FARTHEST || (time.is_finite() && time > FARTHEST) {
            return Err(Failure::unreached("the capital or the number of deals is too large for f64"));
        }
        let (cumulant, walk) = (plain.cumulant(tilt), plain.tilted(tilt, effort)?);
        let (growth, ceiling) = (cumulant.rate, cumulant.greatest_weight());
        Ok(Self { plain: plain.clone(), walk, capital, time, growth, ceiling, duration: time })
    }

    /// For ruin at any time: the tilt is γ.
    pub(crate) fn ultimate(question: &Ruin, effort: &Effort) -> Outcome<Self> {
        let plain = Walk::of(&question.model, effort)?;
        if plain.adjustment == 0.0 || plain.adjustment == plain.steepest() {
            return Err(Failure::unreached("the adjustment coefficient is too small or too large for f64"));
        }
        let scale = Self::new(&plain, plain.ruler.capital(&question.capital), f64::INFINITY, plain.adjustment, effort)?;
        Ok(Self { growth: 0.0, duration: (scale.u() + 2.0) / plain.drift_to_ruin().abs(), ..scale })
    }

    /// For the loss at one time.
    pub(crate) fn shortfall(question: &Ruin, effort: &Effort) -> Outcome<Self> {
        let plain = Walk::of(&question.model, effort)?;
        let (capital, time) = (plain.ruler.capital(&question.capital), plain.time(question.time()));
        let tilt = plain.saddle(0.0, plain.ruler.length(capital), time.min(FARTHEST));
        Self::new(&plain, capital, time, tilt, effort)
    }

    /// Ruin ever or by a time, from a method that works on any scale.
    pub(crate) fn ruin(
        question: &Ruin,
        effort: &Effort,
        method: &dyn Fn(&Self) -> Outcome<Approximation>,
    ) -> Outcome<Estimate> {
        let Some(horizon) = &question.horizon else {
            let scale = Self::ultimate(question, effort)?;
            return Ok(scale.probability(method(&scale)?, effort));
        };
        let plain = Walk::of(&question.model, effort)?;
        let capital = plain.ruler.capital(&question.capital);
        let (u, asked) = (plain.ruler.length(capital), plain.time(horizon));
        let time = asked.min(settling_time(&plain, u, asked));
        let under = |tilt: f64| {
            let mut scale = Self::new(&plain, capital, time, tilt, effort)?;
            scale.growth = if tilt > plain.adjustment { scale.growth.max(0.0) } else { 0.0 };
            let mut result = method(&scale)?;
            if time < asked {
                result.error += ((tilt - plain.adjustment) * u - scale.growth * time - LATE_RUIN).exp();
            }
            Ok(scale.probability(result, effort))
        };
        let saddle = plain.saddle(plain.adjustment, u, time.min(FARTHEST));
        let mut best = under(saddle);
        // Where a single rare default ruins, the saddle tilts too far.
        for gentler in [0.0, 0.5 * saddle].into_iter().filter(|_| u < plain.top && saddle * plain.top > 4.0) {
            let digits = best.as_ref().map_or(0.0, Estimate::digits);
            if digits < f64::from(effort.digits) {
                best = under(gentler).ok().filter(|other| other.digits() > digits).map_or(best, Ok);
            }
        }
        best
    }

    /// The capital, in the walk's unit.
    pub(crate) fn u(&self) -> f64 {
        self.walk.ruler.length(self.capital)
    }

    /// The relative error from the rounding of each step and from the tabulated law.
    pub(crate) fn rounding(&self) -> f64 {
        2e-15 * self.duration + 2e-12 * (1.0 + (self.walk.tilt * self.u()).abs() + self.u().abs().min(self.duration))
    }

    /// An estimated error far below the tolerance may be luck, so none is claimed.
    pub(crate) fn probability(&self, scaled: Approximation, effort: &Effort) -> Estimate {
        let relative = self.rounding() + 0.05 * tolerance(effort);
        let growth = if self.time.is_finite() { self.growth * self.time } else { 0.0 };
        let factor = spoiled(Routine::Untilting, Ball::new(growth - self.walk.tilt * self.u(), 64).exp());
        let scaled = Estimate::from_f64(scaled.value, scaled.error + relative * scaled.value.abs(), Basis::Estimated);
        Estimate::estimated(scaled.ball(64) * factor)
    }
}

/// A power of two after which ruin is negligible: P(t < τ < ∞) ≤ h·e^(tκ(θ) − θu), for any θ < γ.
fn settling_time(plain: &Walk, u: f64, asked: f64) -> f64 {
    let gamma = plain.adjustment;
    let needed = |step: f64| {
        let cumulant = plain.cumulant(gamma - step);
        let depth = LATE_RUIN + step * u + cumulant.greatest_weight().ln();
        if cumulant.rate < 0.0 { depth / -cumulant.rate } else { f64::INFINITY }
    };
    let start = if gamma > 0.0 { 0.5 * gamma } else { asked.sqrt().recip().max(1e-6) };
    let limit = if gamma > 0.0 { gamma } else { plain.steepest_descent() };
    let margin = 1.0 + plain.cumulant(gamma).greatest_weight().ln() / LATE_RUIN;
    (margin * least_over_steps(&needed, start, limit)).log2().ceil().exp2()
}
