//! Simulation of the model itself, claim by claim. The number of paths follows from a fixed amount of work.

mod conditional;
mod importance;
mod kernel;
#[cfg(test)]
mod tests;

pub(super) use conditional::CONDITIONAL;
pub(super) use importance::IMPORTANCE_SAMPLING;
use kernel::Crossings;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::FastLaw;
use ruincheck_numeric::random::{Simulation, Stream};
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::Ruin;
use super::profile::Profile;
use crate::surplus::budget::Budget;

const ABOUT: MethodAbout = MethodAbout {
    name: "simulation",
    derivation: "simulation",
    covers: "any waits and claims, up to about a million claims a path",
    reach: 3,
    pace: Pace::Slow,
};

pub(super) const RUIN: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: ruin };
pub(super) const SHORTFALL: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: shortfall };
pub(super) const MEAN: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: mean };
pub(super) const VARIANCE: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: variance };

const BUDGET: Budget = Budget { most_paths: 1e6, steps: "claims" };
/// Rounding may not break a tie between sums of atoms. This is a share of their size.
const TIE: f64 = 1e-10;

struct Simulator {
    waits: FastLaw,
    claims: FastLaw,
    premium: f64,
    capital: f64,
    horizon: f64,
    /// A bound on the fourth root of E N⁴, for the number N of claims.
    count: f64,
    simulation: Simulation,
}

impl Simulator {
    fn of(question: &Ruin, effort: &Effort) -> Outcome<Self> {
        let (model, time) = (&question.model, question.time().to_f64());
        let (waits, claims) = (model.waits.fast(), model.claims.fast());
        // A profile takes about as long as all the paths of a kernel.
        let typical = match waits.as_gamma() {
            Some((shape, mean)) if shape >= 1.0 && mean.is_normal() => mean,
            _ => Profile::of(&model.waits, effort)?.scale,
        };
        // The time is up once ⌊t/d⌋ + 1 waits exceeded d. Each takes a geometric number of tries.
        let tries = |length: f64| ((time / length).floor() + 1.0) / waits.survival(length);
        let tries = [0.1, 0.5, 0.9].map(|share| tries(share * typical)).into_iter().fold(f64::INFINITY, f64::min);
        let steps = 1.0 + (time / typical + 1.0) / waits.survival(0.0);
        Ok(Self {
            simulation: BUDGET.simulation(steps * (waits.sampling_work() + claims.sampling_work()), effort)?,
            premium: model.premium.to_f64(),
            capital: question.capital.to_f64() + TIE * question.level().to_f64().abs(),
            horizon: time * (1.0 + TIE),
            count: 24f64.powf(0.25) * tries,
            waits,
            claims,
        })
    }

    /// The claims up to the horizon, or `None` once `is_over` holds of their time and sum.
    #[inline]
    fn claims(&self, is_over: impl Fn(f64, f64) -> bool, stream: &mut Stream) -> Option<f64> {
        let (mut time, mut claims) = (0.0, 0.0);
        loop {
            time += self.waits.sample(stream);
            if time > self.horizon {
                return Some(claims);
            }
            claims += self.claims.sample(stream);
            if is_over(time, claims) {
                return None;
            }
        }
    }

    /// Whether the claims pass the line height + slope·time by the horizon.
    fn crosses(&self, height: f64, slope: f64, stream: &mut Stream) -> bool {
        self.claims(|time, claims| claims > height + slope * time, stream).is_none()
    }

    fn crossing_frequency(&self, height: f64, slope: f64) -> Outcome<Estimate> {
        match Crossings::of(self, height, slope) {
            Some(crossings) => self.simulation.wide_frequency(&crossings),
            None => self.simulation.frequency(&|stream| self.crosses(height, slope, stream)),
        }
    }

    fn total(&self, stream: &mut Stream) -> f64 {
        self.claims(|_, _| false, stream).unwrap_or(f64::NAN)
    }

    /// A bound on the `order`-th root of E |S − E S|^order, for the order 2 or 4.
    fn spread(&self, question: &Ruin, order: u32) -> Outcome<f64> {
        let moment = |order: u32| {
            let moment = question.model.claims.moment(order, 64).map(|moment| moment.to_f64());
            moment.map_err(|_| Failure::unreached("the tail of the claims is too heavy to bound a simulated moment"))
        };
        let central = match question.model.poisson_rate().map(|rate| rate * self.horizon) {
            Ok(count) if order == 2 => count * moment(2)?,
            Ok(count) => count * moment(4)? + 3.0 * (count * moment(2)?).powi(2),
            Err(_) => self.count.powi(order as i32) * moment(order)?,
        };
        Ok(central.powf(f64::from(order).recip()))
    }
}

fn ruin(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question, effort)?;
    simulator.crossing_frequency(simulator.capital, simulator.premium)
}

fn shortfall(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    Simulator::of(question, effort)?.crossing_frequency(question.level().to_f64() * (1.0 + TIE), 0.0)
}

fn mean(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question, effort)?;
    let claims = simulator.simulation.mean(simulator.spread(question, 2)?, &|stream| simulator.total(stream))?;
    Ok(Estimate::Enclosed(-claims.ball(64) + &question.level(), claims.basis()))
}

/// Half the squared difference of two paths has the variance as its mean.
fn variance(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question, effort)?;
    let draw = |stream: &mut Stream| (simulator.total(stream) - simulator.total(stream)).powi(2) / 2.0;
    simulator.simulation.mean(std::f64::consts::SQRT_2 * simulator.spread(question, 4)?.powi(2), &draw)
}
