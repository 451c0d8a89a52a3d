//! The law of S as Σₙ P(n steps)·(law of a step)^∗ⁿ.
//!
//! The two terms with atoms are summed step by step, on the exact sums of losses. The rest is put
//! on a lattice, where the series is summed for a short time and that law is convolved with itself
//! until the time is t, by fast Fourier transforms. The error rests on halving the spacing.

use nalgebra::DMatrix;
use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::Outcome;
use ruincheck_numeric::linear::exponential;
use ruincheck_numeric::refinement::Level;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::{FewDefaults, Rest, Route, Window};
use crate::loans::Ruin;
use crate::loans::walk::{LatticeLaw, Move, Mover, Scale, SmallSteps, Spread, Stencil, Uniformised};

const NAME: &str = "lattice convolution";
/// The most points of a lattice, times the number of states.
const MOST_POINTS: usize = 1 << 22;
const NEGLIGIBLE: f64 = 1e-24;

pub(in crate::loans) const CONVOLUTION: Method<Ruin> = Method {
    about: MethodAbout {
        name: NAME,
        derivation: "the convolution of the steps",
        covers: "any law of default",
        reach: 9,
        pace: Pace::Fast,
    },
    applies: |_| true,
    compute: |question, effort| Route { name: NAME, few_defaults, rest }.compute(question, effort),
};

/// The chain has a copy of the states for each term: no loss with a density yet, or one in a given state.
fn few_defaults(scale: &Scale, effort: &Effort) -> Outcome<FewDefaults> {
    let (walk, chain, states) = (&scale.walk, Uniformised::new(scale)?, scale.walk.states());
    let terms = if walk.is_atomic() { 1 } else { 1 + states };
    let within = |at: usize| chain.moves.iter().map(move |one| Move { from: at + one.from, to: at + one.to, ..*one });
    let mut moves: Vec<Move> = (0..terms).flat_map(|term| within(term * states)).collect();
    moves.extend((0..terms - 1).map(|from| {
        let weight = walk.rates[from] * walk.steps[from].continuous_mass() / chain.rate;
        Move { from, to: (from + 1) * states + from, loss: 0, weight }
    }));
    let (mut spreads, mut sums) = (vec![Spread::default(); terms * states], vec![Spread::default(); terms]);
    spreads[0].0.push((0, 1.0));
    let (mut mover, mut dropped) = (Mover::new(effort.deadline), NEGLIGIBLE);
    for &probability in &chain.counts {
        for (index, spread) in spreads.iter_mut().enumerate() {
            dropped += spread.prune(NEGLIGIBLE);
            if probability > NEGLIGIBLE {
                mover.add(&mut sums[index / states], spread, 0, probability)?;
            }
        }
        spreads = mover.step(&spreads, &moves)?;
    }
    let unsummed = NEGLIGIBLE * chain.counts.len() as f64;
    let error = (dropped * chain.counts.iter().sum::<f64>() + unsummed) * scale.ceiling;
    Ok(FewDefaults { none: sums.remove(0), one: sums, error })
}

fn rest(scale: &Scale, window: &Window, halvings: u32, effort: &Effort) -> Outcome<Option<Rest>> {
    let walk = &scale.walk;
    let coarsest = match window.bandwidth {
        Some(bandwidth) => (2.0 / bandwidth).min(0.5),
        None => walk.spacing(walk.least_atom().min(0.125), scale.u()),
    };
    let spacing = coarsest * 0.5f64.powi(halvings as i32);
    let points = window.period / spacing + 4.0 * Stencil::WIDTH as f64;
    // Only a law that is not smooth needs the powers at every frequency.
    let cost = walk.states().pow(if window.is_smooth() || halvings < 3 { 1 } else { 4 });
    if !(0.0..=MOST_POINTS as f64).contains(&(points * cost as f64)) {
        return Ok(None);
    }
    let first = (window.low / spacing).floor() as i64 - Stencil::WIDTH as i64;
    let compute = || {
        let masses = lattice_law(scale, spacing, (points as usize).next_power_of_two(), window.is_smooth(), effort)?;
        Ok(discounted_tails(&masses, first, walk.tilt * spacing))
    };
    let key = (walk.key(), scale.time.to_bits(), spacing.to_bits(), window.is_smooth());
    let tails = effort.session.cache.shared(key, |tails| 8 * tails.len(), compute)?;
    let place = window.low + window.offset(scale.u());
    let stencil = Stencil::at(place / spacing);
    let (value, roughness) = stencil.apply(&tails[(stencil.first - first) as usize..]);
    let value = value * (walk.tilt * (scale.u() - place).min(0.0)).exp();
    Ok(Some(Rest { level: Level { value, noise: 0.0, roughness }, spacing }))
}

/// Σ e^(−θ(x − u))·mass over the points x above u, for u in the middle of each cell from `first` on.
fn discounted_tails(masses: &[Complex64], first: i64, tilt_per_cell: f64) -> Vec<f64> {
    let (whole, half, mut tails) = ((-tilt_per_cell).exp(), (-0.5 * tilt_per_cell).exp(), vec![0.0; masses.len()]);
    for cell in (0..masses.len() - 1).rev() {
        let mass = masses[(first + cell as i64 + 1).rem_euclid(masses.len() as i64) as usize].re;
        tails[cell] = whole * tails[cell + 1] + half * mass;
    }
    tails
}

/// The masses on a circle of `size` points; without the first two terms unless the law is smooth.
fn lattice_law(scale: &Scale, spacing: f64, size: usize, is_smooth: bool, effort: &Effort) -> Outcome<Vec<Complex64>> {
    let (forward, backward) = (Radix4::new(size, FftDirection::Forward), Radix4::new(size, FftDirection::Inverse));
    let spectra: Vec<_> =
        scale.walk.on_lattice(spacing, SmallSteps::LikeOthers).iter().map(|law| spectrum(&forward, law)).collect();
    let mut masses = vec![Complex64::ZERO; size];
    for k in 0..=size / 2 {
        effort.deadline.check()?;
        let mirror = if k == 0 { 0 } else { size - k };
        let part = |state: usize, sign: f64| 0.5 * (spectra[state][k] + sign * spectra[state][mirror].conj());
        let step = |state: usize| (part(state, 1.0), -Complex64::I * part(state, -1.0));
        masses[k] = compound(scale, &step, is_smooth) / size as f64;
        masses[mirror] = masses[k].conj();
    }
    ruincheck_numeric::work::count_transform(masses.len());
    backward.process(&mut masses);
    Ok(masses)
}

/// The atoms and the density share one transform, as its real and its imaginary input.
fn spectrum(forward: &dyn Fft<f64>, law: &LatticeLaw) -> Vec<Complex64> {
    let mut circle = vec![Complex64::ZERO; forward.len()];
    for (point, (atom, density)) in (law.first..).zip(law.atoms.iter().zip(&law.density)) {
        circle[point.rem_euclid(forward.len() as i64) as usize] += Complex64::new(*atom, *density);
    }
    ruincheck_numeric::work::count_transform(circle.len());
    forward.process(&mut circle);
    circle
}

/// The sum over all numbers of steps at one frequency, where `step` gives the atoms and the
/// density of a state. The chain has a copy of the states for 0, 1 and more losses with a density.
fn compound(scale: &Scale, step: &dyn Fn(usize) -> (Complex64, Complex64), is_smooth: bool) -> Complex64 {
    let (walk, states) = (&scale.walk, scale.walk.states());
    let decay = |state: usize| {
        let (atoms, density) = step(state);
        walk.rates[state] * (atoms.re + if is_smooth { density.re } else { density.norm_sqr().sqrt() } - 1.0)
    };
    if (0..states).all(|state| scale.time * (decay(state) - scale.growth) < NEGLIGIBLE.ln()) {
        return Complex64::ZERO;
    }
    if states == 1 {
        let ((atoms, density), deals) = (step(0), walk.rates[0] * scale.time);
        let none = deals * (atoms - 1.0) - scale.growth * scale.time;
        let few = if is_smooth { Complex64::ZERO } else { none.exp() * (1.0 + deals * density) };
        return (none + deals * density).exp() - few;
    }
    let last = if is_smooth { 0 } else { 2 };
    let mut rates = DMatrix::zeros((last + 1) * states, (last + 1) * states);
    for (copy, i) in (0..=last).flat_map(|copy| (0..states).map(move |i| (copy, i))) {
        let (row, (atoms, density)) = (copy * states + i, step(i));
        (0..states).for_each(|j| rates[(row, copy * states + j)] = Complex64::from(walk.generator[(i, j)]));
        rates[(row, row)] += walk.rates[i] * (atoms - 1.0) - scale.growth;
        rates[(row, last.min(copy + 1) * states + i)] += walk.rates[i] * density;
    }
    exponential(&rates.map(|rate: Complex64| rate * scale.time)).view((0, last * states), (1, states)).sum()
}
