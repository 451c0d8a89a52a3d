//! Laws in `f64`, for grids and simulation.

mod gamma;
mod phase_type;

use std::sync::Arc;

use gamma::{StandardGamma, normal_tail};
use phase_type::Chain;
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::random::{Stream, choose};

use super::PhaseType;
use super::family::Tail;

/// Bulk points stand where either tail has these probabilities.
const BULK_LEVELS: [f64; 4] = [1e-12, 1e-5, 0.02, 0.3];

/// A law in `f64`. Values are good to about 1e-13 of their own size.
#[derive(Clone, Debug)]
pub struct FastLaw(Form);

#[derive(Clone, Debug)]
enum Form {
    Exponential { rate: f64 },
    Gamma { standard: StandardGamma, rate: f64 },
    Deterministic { value: f64 },
    Uniform { low: f64, high: f64 },
    Weibull { shape: f64, scale: f64 },
    Lognormal { mu: f64, sigma: f64 },
    Lomax { shape: f64, scale: f64 },
    PhaseType(Arc<Chain>),
    Mixture(Vec<(f64, FastLaw)>),
}

/// The least x ≥ 0 that passes a test which all greater x pass too.
fn least_passing(passes: impl Fn(f64) -> bool) -> f64 {
    // Positive floats have the order of their bits.
    let (mut low, mut high) = (0, f64::MAX.to_bits());
    while low < high {
        let middle = low + (high - low) / 2;
        if passes(f64::from_bits(middle)) { high = middle } else { low = middle + 1 }
    }
    f64::from_bits(high)
}

impl FastLaw {
    pub(super) fn exponential(rate: f64) -> Self {
        Self(Form::Exponential { rate })
    }

    pub(super) fn gamma(shape: f64, rate: f64) -> Self {
        if shape == 1.0 {
            Self::exponential(rate)
        } else {
            Self(Form::Gamma { standard: StandardGamma::new(shape), rate })
        }
    }

    pub(super) fn deterministic(value: f64) -> Self {
        Self(Form::Deterministic { value })
    }

    pub(super) fn uniform(low: f64, high: f64) -> Self {
        Self(Form::Uniform { low, high })
    }

    pub(super) fn weibull(shape: f64, scale: f64) -> Self {
        Self(Form::Weibull { shape, scale })
    }

    pub(super) fn lognormal(mu: f64, sigma: f64) -> Self {
        Self(Form::Lognormal { mu, sigma })
    }

    pub(super) fn lomax(shape: f64, scale: f64) -> Self {
        Self(Form::Lomax { shape, scale })
    }

    pub(super) fn phase_type(law: &PhaseType, mean_jumps: f64) -> Self {
        Self(Form::PhaseType(Arc::new(Chain::new(law, mean_jumps))))
    }

    pub(super) fn mixture(parts: Vec<(f64, Self)>) -> Self {
        Self(Form::Mixture(parts))
    }

    /// Of one value of a tail or of the density.
    fn work(&self) -> u64 {
        match &self.0 {
            Form::Gamma { .. } | Form::Lognormal { .. } | Form::PhaseType(_) => 150,
            _ => 30,
        }
    }

    fn tail(&self, tail: Tail, x: f64) -> f64 {
        ruincheck_numeric::work::count(self.work());
        let lower = tail == Tail::Lower;
        let certain = |reached: bool| f64::from(reached == lower);
        let given_hazard = |hazard: f64| if lower { -(-hazard).exp_m1() } else { (-hazard).exp() };
        if !(0.0..f64::INFINITY).contains(&x) {
            return if x.is_nan() { x } else { certain(x > 0.0) };
        }
        match &self.0 {
            Form::Exponential { rate } => given_hazard(rate * x),
            Form::Gamma { standard, rate } => standard.tail(tail, rate * x),
            Form::Deterministic { value } => certain(x >= *value),
            Form::Uniform { low, high } => (if lower { x - low } else { high - x } / (high - low)).clamp(0.0, 1.0),
            Form::Weibull { shape, scale } => given_hazard((x / scale).powf(*shape)),
            Form::Lognormal { mu, sigma } => normal_tail(if lower { mu - x.ln() } else { x.ln() - mu } / sigma),
            Form::Lomax { shape, scale } => given_hazard(shape * (x / scale).ln_1p()),
            Form::PhaseType(chain) => chain.tail(tail, x),
            Form::Mixture(parts) => parts.iter().map(|(weight, law)| weight * law.tail(tail, x)).sum(),
        }
    }

    pub fn cdf(&self, x: f64) -> f64 {
        self.tail(Tail::Lower, spoiled(Routine::FastLaw, x))
    }

    pub fn survival(&self, x: f64) -> f64 {
        self.tail(Tail::Upper, spoiled(Routine::FastLaw, x))
    }

    /// P(from < X ≤ to), from the tail in which less cancels.
    pub fn mass_between(&self, from: f64, to: f64) -> f64 {
        let (below, above) = (self.cdf(to), self.survival(from));
        if below < above { below - self.cdf(from) } else { above - self.survival(to) }
    }

    /// The density of the part without atoms.
    pub fn density(&self, x: f64) -> f64 {
        spoiled(Routine::FastLaw, self.slope(spoiled(Routine::FastLaw, x)))
    }

    fn slope(&self, x: f64) -> f64 {
        ruincheck_numeric::work::count(self.work());
        if !(0.0..f64::INFINITY).contains(&x) {
            return if x.is_nan() { x } else { 0.0 };
        }
        match &self.0 {
            Form::Exponential { rate } => rate * self.tail(Tail::Upper, x),
            Form::Gamma { standard, rate } => rate * standard.density(rate * x),
            Form::Uniform { low, high } if (low..=high).contains(&&x) => (high - low).recip(),
            Form::Deterministic { .. } | Form::Uniform { .. } => 0.0,
            Form::Weibull { shape, scale } => match self.tail(Tail::Upper, x) {
                0.0 => 0.0,
                survival => shape / scale * (x / scale).powf(shape - 1.0) * survival,
            },
            Form::Lognormal { .. } if x == 0.0 => 0.0,
            Form::Lognormal { mu, sigma } => {
                (-0.5 * ((x.ln() - mu) / sigma).powi(2)).exp() / x / (sigma * std::f64::consts::TAU.sqrt())
            }
            Form::Lomax { shape, scale } => shape / (scale + x) * self.tail(Tail::Upper, x),
            Form::PhaseType(chain) => chain.density(x),
            Form::Mixture(parts) => parts.iter().map(|(weight, law)| weight * law.slope(x)).sum(),
        }
    }

    /// Positive places around which the density has its mass, in increasing order, as breaks for quadrature.
    pub fn bulk_points(&self) -> Vec<f64> {
        let quantiles = || {
            let both = |level| [least_passing(|x| self.cdf(x) >= level), least_passing(|x| self.survival(x) <= level)];
            BULK_LEVELS.into_iter().flat_map(both)
        };
        let mut places: Vec<f64> = match &self.0 {
            Form::Deterministic { value } => vec![*value],
            Form::Uniform { low, high } => vec![*low, *high],
            Form::Mixture(parts) => parts.iter().flat_map(|(_, law)| law.bulk_points()).collect(),
            Form::PhaseType(chain) => quantiles().chain(chain.time_scales()).collect(),
            _ => quantiles().collect(),
        };
        places.retain(|place| place.is_normal() && *place < f64::MAX);
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    /// The shape and the mean, if this is a Gamma law.
    pub fn as_gamma(&self) -> Option<(f64, f64)> {
        match &self.0 {
            Form::Exponential { rate } => Some((1.0, rate.recip())),
            Form::Gamma { standard, rate } => Some((standard.shape, standard.shape / rate)),
            _ => None,
        }
    }

    /// Roughly how many draws of an exponential one sample costs.
    pub fn sampling_work(&self) -> f64 {
        match &self.0 {
            Form::PhaseType(chain) => chain.sampling_work(),
            Form::Mixture(parts) => parts.iter().map(|(weight, law)| weight * law.sampling_work()).sum(),
            _ => 1.0,
        }
    }

    pub fn sample(&self, stream: &mut Stream) -> f64 {
        match &self.0 {
            Form::Exponential { rate } => stream.sample::<f64, _>(Exp1) / rate,
            Form::Gamma { standard, rate } => standard.sample(stream) / rate,
            Form::Deterministic { value } => *value,
            Form::Uniform { low, high } => low + (high - low) * stream.random::<f64>(),
            Form::Weibull { shape, scale } => scale * stream.sample::<f64, _>(Exp1).powf(shape.recip()),
            Form::Lognormal { mu, sigma } => (mu + sigma * stream.sample::<f64, _>(StandardNormal)).exp(),
            Form::Lomax { shape, scale } => scale * (stream.sample::<f64, _>(Exp1) / shape).exp_m1(),
            Form::PhaseType(chain) => chain.sample(stream),
            Form::Mixture(parts) => choose(parts, stream).sample(stream),
        }
    }
}
