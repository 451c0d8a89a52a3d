//! The probability that the loss S at the time t exceeds u.
//!
//! Under a tilt that centres S near u, its law is negligible outside a window, and is treated as
//! periodic. With many defaults it is smooth. With few, the paths on which no deal or one deal has
//! a loss with a density give it jumps and kinks; each method then finds those two terms exactly,
//! in its own way, and approximates only the rest.

mod convolution;
mod fourier;
mod tally;

use std::f64::consts::TAU;

pub(super) use convolution::CONVOLUTION;
pub(super) use fourier::FOURIER;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::linear::exponential;
use ruincheck_numeric::refinement::{Approximation, Level, Refinement};
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::Ruin;
use super::walk::{NearKinks, Scale, Spread, Step, least_over_steps, tolerance};

/// Outside the window lies at most e to minus this power of the tilted law.
const DEPTH: f64 = 40.0;
/// The most frequencies within which a law is taken as smooth.
const MOST_SMOOTH_FREQUENCIES: f64 = 1e5;

/// Where the tilted law lies, and how smooth it is.
#[derive(Clone, Copy, Debug)]
struct Window {
    low: f64,
    period: f64,
    /// The frequency past which its transform is negligible, if there is one.
    bandwidth: Option<f64>,
    /// What lies outside the window, or past the bandwidth.
    neglected: f64,
}

#[cfg(feature = "testing")]
impl ruincheck_numeric::fault::Spoil for Window {
    fn spoil(self) -> Self {
        Self { low: self.low + 0.45 * self.period, period: 0.1 * self.period, ..self }
    }
}

impl Window {
    fn new(scale: &Scale, tolerance: f64) -> Self {
        let Scale { plain, walk, time, growth, .. } = scale;
        let edge = |sign: f64, limit: f64| {
            let distance = |step: f64| {
                let cumulant = plain.cumulant(walk.tilt + sign * step);
                (DEPTH + cumulant.weights[0].ln() + time * (cumulant.rate - growth)) / step
            };
            sign * (least_over_steps(&distance, (1.0 + time).sqrt().recip(), limit) + 1.0)
        };
        let low = edge(-1.0, walk.tilt + plain.steepest_descent());
        let period = edge(1.0, 1.2 * plain.steepest() - walk.tilt) - low;
        let beyond = |omega: f64| mass_with(scale, &|step| step.atomic_mass() + step.envelope(omega));
        let is_affordable = |omega: &f64| omega * period < TAU * MOST_SMOOTH_FREQUENCIES && !walk.is_atomic();
        let mut frequencies = (0..).map(|k| 1.5f64.powi(k)).take_while(is_affordable);
        let bandwidth = frequencies.find(|omega| beyond(*omega) < 1e-7 * tolerance);
        let neglected = 2.0 * (-DEPTH).exp() + bandwidth.map_or(0.0, |omega| 100.0 * beyond(omega));
        spoiled(Routine::Window, Self { low, period, bandwidth, neglected })
    }

    fn is_smooth(&self) -> bool {
        self.bandwidth.is_some()
    }

    /// How far into the window a capital lies.
    fn offset(&self, capital: f64) -> f64 {
        (capital - self.low).clamp(0.0, self.period)
    }
}

/// The mass of the tilted law, if the step of each state had the given mass.
fn mass_with(scale: &Scale, mass: &dyn Fn(&Step) -> f64) -> f64 {
    let mut exponent = scale.walk.exponent(&|state| mass(&scale.walk.steps[state]) - 1.0);
    (0..exponent.nrows()).for_each(|i| exponent[(i, i)] -= scale.growth);
    exponential(&(exponent * scale.time)).row(0).sum()
}

/// The rounding error of a transform over the whole time, relative to the mass of its law.
fn transform_noise(scale: &Scale) -> f64 {
    4e-15 + 1e-15 * scale.time * (1.0 + scale.growth.abs())
}

/// The tilted law of the sum of the atoms, on the paths with at most one loss that has a density.
#[derive(Clone, Debug, Default)]
struct FewDefaults {
    none: Spread,
    /// By the state in which that loss arrives.
    one: Vec<Spread>,
    /// A bound on the mass that is wrong or missing.
    error: f64,
}

impl FewDefaults {
    fn bytes(&self) -> usize {
        32 * (self.none.0.len() + self.one.iter().map(|spread| spread.0.len()).sum::<usize>())
    }

    fn shortfall(&self, scale: &Scale) -> Approximation {
        let ruler = &scale.walk.ruler;
        let untilt = |left: f64| (scale.walk.tilt * left).exp();
        let short = self.none.0.iter().filter(|(loss, _)| *loss > scale.capital);
        let mut value: f64 = short.map(|(loss, mass)| mass * untilt(ruler.length(scale.capital - loss))).sum();
        for (state, spread) in self.one.iter().enumerate() {
            let whole = scale.walk.steps[state].continuous_mass();
            for (loss, mass) in &spread.0 {
                let left = ruler.length(scale.capital - loss);
                let tail = scale.plain.steps[state].continuous_tail(left);
                value += if tail > 0.0 && whole > 0.0 { mass * tail * untilt(left) / whole } else { 0.0 };
            }
        }
        Approximation { value: spoiled(Routine::FewDefaults, value), error: self.error }
    }
}

/// The probability on the paths with more defaults.
struct Rest {
    level: Level,
    /// The length over which the grid blurs a kink.
    spacing: f64,
}

/// What tells one method from the other.
struct Route {
    name: &'static str,
    few_defaults: fn(&Scale, &Effort) -> Outcome<FewDefaults>,
    /// The rest on the grid with this many halvings, or `None` past the budget.
    rest: fn(&Scale, &Window, u32, &Effort) -> Outcome<Option<Rest>>,
}

impl Route {
    fn compute(&self, question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
        let scale = Scale::shortfall(question, effort)?;
        let (cache, key) = (&effort.session.cache, (scale.walk.key(), scale.time.to_bits()));
        let window =
            cache.shared((key.clone(), effort.digits), |_| 0, || Ok(Window::new(&scale, tolerance(effort))))?;
        let few_defaults =
            || cache.shared((key, self.name), FewDefaults::bytes, || (self.few_defaults)(&scale, effort));
        let exact = if window.is_smooth() { Approximation::default() } else { few_defaults()?.shortfall(&scale) };
        if scale.walk.is_atomic() {
            return Ok(scale.probability(exact, effort));
        }
        let whole = mass_with(&scale, &|step| step.atomic_mass() + step.continuous_mass());
        let noise = exact.error + window.neglected + whole * transform_noise(&scale);
        let (mut refinement, kinks) = (Refinement::new(scale.walk.error_expansions()), NearKinks::of(&scale, effort)?);
        for halvings in 0.. {
            let Some(Rest { level, spacing }) = (self.rest)(&scale, &window, halvings, effort)? else { break };
            let value = exact.value + level.value;
            let hidden_share = if window.is_smooth() { 0.0 } else { kinks.hidden_share(spacing, value) };
            refinement.push(Level { value, noise, ..level }, hidden_share);
            if refinement.is_settled(tolerance(effort)) {
                break;
            }
        }
        let limit =
            refinement.limit().ok_or_else(|| Failure::unreached("the law of the loss needs too fine a grid"))?;
        Ok(scale.probability(limit, effort))
    }
}
