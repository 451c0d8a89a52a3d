//! Fourier inversion of E e^(sS) = e₁ᵀ·exp(t·(Q + Λ·diag(E e^(sY) − 1)))·1.
//!
//! The Fourier series of the tilted law is integrated term by term above u. Where it is not
//! negligible past some frequency, it is damped by a smooth filter, and the error rests on
//! doubling the number of terms. The two terms with atoms come from inverting in the counts of
//! the atoms, which is a finite sum.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::DMatrix;
use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::Outcome;
use ruincheck_numeric::refinement::Level;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::tally::Tally;
use super::{FewDefaults, Rest, Route, Window, mass_with, transform_noise};
use crate::loans::Ruin;
use crate::loans::walk::{Scale, Spread, Step};

const NAME: &str = "Fourier inversion";
/// The most frequencies, times the work that each takes.
const MOST_WORK: usize = 12_000_000;
/// A transform below e to this power is not computed.
const VANISHING: f64 = -50.0;

pub(in crate::loans) const FOURIER: Method<Ruin> = Method {
    about: MethodAbout {
        name: NAME,
        derivation: "the transform of the loss",
        covers: "any law of default",
        reach: 9,
        pace: Pace::Fast,
    },
    applies: |_| true,
    compute: |question, effort| Route { name: NAME, few_defaults, rest }.compute(question, effort),
};

/// t·(Q + Λ·diag(transforms − 1) − κ), or `None` where its exponential vanishes.
fn exponent(scale: &Scale, transforms: &[Complex64]) -> Option<DMatrix<Complex64>> {
    let rates = transforms.iter().zip(&scale.walk.rates).map(|(transform, rate)| rate * (transform.re - 1.0));
    (scale.time * (rates.fold(f64::NEG_INFINITY, f64::max) - scale.growth) > VANISHING).then(|| {
        let mut exponent = scale.walk.exponent(&|state| transforms[state] - 1.0);
        (0..transforms.len()).for_each(|i| exponent[(i, i)] -= scale.growth);
        exponent.map(|entry| entry * scale.time)
    })
}

/// The transforms on the paths with no loss from `densities`, and with one: the exponential, and
/// its derivative in their direction.
fn two_terms(scale: &Scale, atoms: &[Complex64], densities: &[Complex64]) -> [Complex64; 2] {
    let (states, zero) = (atoms.len(), Complex64::ZERO);
    let Some(exponent) = exponent(scale, atoms) else { return [zero; 2] };
    let direction = |i: usize| densities[i] * scale.walk.rates[i] * scale.time;
    if states == 1 {
        return [exponent[0].exp(), exponent[0].exp() * direction(0)];
    }
    let joined = DMatrix::from_fn(2 * states, 2 * states, |i, j| match (i / states, j / states) {
        (0, 0) | (1, 1) => exponent[(i % states, j % states)],
        _ if j == i + states => direction(i),
        _ => zero,
    });
    let whole = joined.exp();
    [0, states].map(|first| whole.view((0, first), (1, states)).sum())
}

fn coefficient(scale: &Scale, omega: f64, is_smooth: bool) -> Complex64 {
    let atomic = |step: &Step| step.atoms.iter().map(|atom| Complex64::from_polar(atom.mass, omega * atom.place)).sum();
    let atoms: Vec<Complex64> = scale.walk.steps.iter().map(atomic).collect();
    let densities: Vec<Complex64> = scale.walk.steps.iter().map(|step| step.continuous_transform(omega)).collect();
    let steps: Vec<Complex64> = atoms.iter().zip(&densities).map(|(atoms, density)| atoms + density).collect();
    let whole = exponent(scale, &steps).map_or(Complex64::ZERO, |exponent| exponent.exp().row(0).sum());
    if is_smooth { whole } else { whole - two_terms(scale, &atoms, &densities).iter().sum::<Complex64>() }
}

/// Those that do not vanish, with their indices.
fn coefficients(
    scale: &Scale,
    window: &Window,
    indices: Range<usize>,
    effort: &Effort,
) -> Outcome<Vec<(usize, Complex64)>> {
    let term = |k: usize| {
        effort.deadline.check()?;
        Ok((k, coefficient(scale, TAU / window.period * k as f64, window.is_smooth())))
    };
    indices.map(term).filter(|term| !matches!(term, Ok((_, Complex64::ZERO)))).collect()
}

fn rest(scale: &Scale, window: &Window, halvings: u32, effort: &Effort) -> Outcome<Option<Rest>> {
    let (walk, base) = (&scale.walk, TAU / window.period);
    // The filter starts past the first echo of the least atom. A smooth law needs no filter.
    let first = (window.bandwidth.unwrap_or((2.0 * TAU / walk.least_atom()).max(32.0)) / base).ceil() as usize;
    let octaves = if window.is_smooth() { 0 } else { halvings };
    let cost = 4 + walk.steps.iter().flat_map(Step::panels).count() + 4 * (walk.states().pow(3) - 1);
    let count = first.saturating_mul(1 << octaves);
    if halvings > 24 || count / if octaves > 2 { 1 } else { 4 } > MOST_WORK / cost {
        return Ok(None);
    }
    let filter = |k: usize| if window.is_smooth() { 1.0 } else { (-36.0 * (k as f64 / count as f64).powi(8)).exp() };
    let (offset, mut value) = (window.offset(scale.u()), 0.0);
    for octave in 0..=octaves {
        let indices = if octave == 0 { 0..first } else { first << (octave - 1)..first << octave };
        let key = (walk.key(), scale.time.to_bits(), indices.clone(), window.is_smooth());
        let compute = || coefficients(scale, window, indices, effort);
        for &(k, coefficient) in effort.session.cache.shared(key, |terms| 24 * terms.len(), compute)?.iter() {
            let weight = if k == 0 { 1.0 } else { 2.0 * filter(k) };
            value += weight * (coefficient * above(window, offset, Complex64::new(walk.tilt, base * k as f64))).re;
        }
    }
    let below_window = (walk.tilt * (scale.u() - window.low).min(0.0)).exp();
    let roughness = if window.is_smooth() { 0.0 } else { unresolved(scale, 0.5 * base * count as f64) };
    Ok(Some(Rest {
        level: Level { value: value * below_window, noise: 0.0, roughness },
        spacing: window.period / count as f64,
    }))
}

/// The mean over the window of e^(−θ(x − u) − iωx) where x > u, for z = θ + iω.
fn above(window: &Window, offset: f64, z: Complex64) -> Complex64 {
    let length = window.period - offset;
    let integral = match z * length {
        small if small.norm_sqr() < 1e-10 => length * (1.0 - small / 2.0 + small * small / 6.0),
        exponent => (1.0 - (-exponent).exp()) / z,
    };
    Complex64::cis(-z.im * (window.low + offset)) * integral / window.period
}

/// About the size of the transform of the rest from ω on. A narrow peak keeps it from falling.
fn unresolved(scale: &Scale, omega: f64) -> f64 {
    let with = |share: f64| mass_with(scale, &|step| step.atomic_mass() + share * step.envelope(omega));
    2.0 * (with(1.0) - 2.0 * with(0.5) + with(0.0)).abs()
}

fn few_defaults(scale: &Scale, effort: &Effort) -> Outcome<FewDefaults> {
    let (steps, tally) = (&scale.walk.steps, Tally::new(scale)?);
    let transform = Radix4::new(tally.size, FftDirection::Forward);
    let invert = |state: usize, term: usize| {
        let mut densities = vec![Complex64::ZERO; steps.len()];
        densities[state] = steps[state].continuous_mass().into();
        let value = |k: usize| {
            effort.deadline.check()?;
            let atoms: Vec<Complex64> = steps.iter().map(|step| tally.generating_function(step, k)).collect();
            Ok(two_terms(scale, &atoms, &densities)[term] / tally.size as f64)
        };
        let mut values = (0..tally.size).map(value).collect::<Outcome<Vec<_>>>()?;
        ruincheck_numeric::work::count_transform(values.len());
        transform.process(&mut values);
        Ok(Spread(values.iter().enumerate().map(|(index, mass)| (tally.loss(index), mass.re)).collect()))
    };
    let one = |state: usize| if steps[state].stretches.is_empty() { Ok(Spread::default()) } else { invert(state, 1) };
    let (none, one) = (invert(0, 0)?, (0..steps.len()).map(one).collect::<Outcome<Vec<_>>>()?);
    let mass = none.mass() + one.iter().map(Spread::mass).sum::<f64>();
    Ok(FewDefaults { none, one, error: 1e-17 * scale.ceiling + 2.0 * mass * transform_noise(scale) })
}
