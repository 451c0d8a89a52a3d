//! Methods that put the laws on a lattice.
//!
//! A law that lives on a lattice is taken as it is. Any other is dispersed: each value is shared
//! between its two neighbours so that the mean is kept. The spacing is then halved again and again,
//! and the results are extrapolated. Rounding up and down instead gives two-sided bounds.

mod axis;
mod check;
mod counts;
mod hidden;
mod horizon;
mod panjer;
mod renewal;
mod seal;
mod shortfall;
mod stepping;
mod survivors;
mod tilted;
mod walk;
mod wiener_hopf;

pub(super) use check::{FOR_RUIN, FOR_SHORTFALL};
pub(super) use counts::count_moments;
pub(super) use panjer::{LATTICE, LATTICE_BOUNDS};
pub(super) use renewal::RENEWAL_STEPPING;
use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{Law, Onset};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::refinement::{Approximation, Level, Refinement};
use ruincheck_numeric::{Estimate, Failure, Outcome};
pub(super) use seal::SEAL;
pub(super) use shortfall::{DOUBLING, SERIES};
pub(super) use stepping::TIME_STEPPING;
pub(super) use survivors::CLAIM_BY_CLAIM;
pub(super) use wiener_hopf::WIENER_HOPF;

use super::profile::{Curve, from_tables};
use crate::surplus::tolerance;

/// A measure on 0, 1, 2, …, known up to some last point.
#[derive(Clone, Debug)]
struct Lattice {
    masses: Vec<f64>,
    /// The mass beyond each point.
    tails: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rounding {
    Down,
    Up,
}

impl Lattice {
    fn from_tails(total: f64, tails: Vec<f64>) -> Self {
        let masses = std::iter::once(&total).chain(&tails).zip(&tails).map(|(before, after)| before - after).collect();
        Self { masses, tails }
    }

    fn dispersed(survival: &Curve, step: f64, last: usize) -> Self {
        let step = spoiled(Routine::Dispersal, step);
        Self::from_tails(1.0, (0..=last).map(|j| survival.mean_over(j as f64 * step, (j + 1) as f64 * step)).collect())
    }

    /// The atoms of a law alone.
    fn of_atoms(law: &Law, step: &Rational, last: usize, rounding: Rounding) -> Self {
        let (mut total, mut tails) = (0.0, vec![0.0; last + 1]);
        for (place, mass) in law.atoms() {
            let (cells, mass) = (place / step, spoiled(Routine::LatticeAtoms, mass.to_f64()));
            let point = if rounding == Rounding::Down { cells.floor() } else { cells.ceil() };
            tails.iter_mut().take(point.numer().to_usize().unwrap_or(usize::MAX)).for_each(|tail| *tail += mass);
            total += mass;
        }
        Self::from_tails(total, tails)
    }

    fn rounded(law: &Law, step: &Rational, last: usize, rounding: Rounding) -> Self {
        let (mut tails, width) = (Self::of_atoms(law, step, last, rounding).tails, step.to_f64());
        for (weight, part) in law.parts().into_iter().filter(|(_, part)| part.atoms().is_empty()) {
            let (weight, part) = (weight.to_f64(), part.fast());
            for (tail, j) in tails.iter_mut().zip(u32::from(rounding == Rounding::Down)..) {
                *tail += weight * part.survival(f64::from(j) * width);
            }
        }
        Self::from_tails(1.0, tails)
    }

    fn last(&self) -> usize {
        self.masses.len() - 1
    }

    /// ln E e^(θ·min(X, last)).
    fn cumulant(&self, tilt: f64) -> f64 {
        let beyond = (self.last(), self.tails[self.last()]);
        let points = self.masses.iter().copied().enumerate().chain([beyond]).filter(|(_, mass)| *mass > 0.0);
        let exponents: Vec<f64> = points.map(|(j, mass)| mass.ln() + tilt * j as f64).collect();
        let greatest = exponents.iter().copied().fold(f64::MIN, f64::max);
        greatest + exponents.iter().map(|exponent| (exponent - greatest).exp()).sum::<f64>().ln()
    }
}

/// value·e^exponent, also where the factor alone would overflow.
fn times_exp(value: f64, exponent: f64) -> f64 {
    if exponent < 700.0 { value * exponent.exp() } else { (value.abs().ln() + exponent).exp().copysign(value) }
}

/// How many whole steps fit in a length.
fn cells(length: &Rational, step: &Rational) -> usize {
    Rational::from(length / step).floor().numer().to_usize().unwrap_or(usize::MAX / 4)
}

/// The six points around a place, among those up to `last`.
fn stencil(place: f64, last: usize) -> std::ops::Range<usize> {
    let first = (place.min(1e15) as usize).saturating_sub(2).min(last.saturating_sub(5));
    first..first + 6
}

const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];

/// The weights of the values at 0, 1, … in Lagrange's polynomial through so many of them.
fn lagrange(count: usize, place: f64) -> impl Iterator<Item = f64> {
    let factor = move |i: usize, j: usize| (place - j as f64) / (i as f64 - j as f64);
    (0..count).map(move |i| (0..count).filter(|j| *j != i).map(|j| factor(i, j)).product())
}

/// That polynomial through some levels. A fourth difference tells how much a kink
/// between them could matter.
fn interpolate(points: &[Level], place: f64) -> Level {
    let mut sum = Level::default();
    for (point, weight) in points.iter().zip(lagrange(points.len(), place)) {
        sum.value += spoiled(Routine::Interpolation, weight) * point.value;
        sum.noise += weight.abs() * point.noise;
        sum.roughness += weight.abs() * point.roughness;
    }
    let fourth = |run: &[Level]| run.iter().zip(FOURTH_DIFFERENCE).map(|(point, k)| k * point.value).sum::<f64>();
    sum.roughness += points.windows(5).map(|run| fourth(run).abs() / 4.0).fold(0.0, f64::max);
    sum
}

/// The powers of the spacing that an error may have. A density like x^(α − 1) at 0 adds its own.
fn expansions(laws: &[&Law]) -> Vec<Vec<f64>> {
    let shape = |(_, part): (Rational, &Law)| match part.facts().onset {
        Some(Onset::Power(power)) => Some(power.to_f64()),
        _ => None,
    };
    let shapes = laws.iter().flat_map(|law| law.parts()).filter_map(shape);
    let mut all = vec![vec![2.0, 4.0, 6.0], vec![2.0, 3.0, 4.0, 5.0], vec![1.0, 2.0, 3.0, 4.0]];
    if let Some(onset) = shapes.filter(|shape| shape.fract() != 0.0 && *shape < 2.0).reduce(f64::min) {
        all.extend([
            vec![2.0, 2.0 + onset, 2.0 + 2.0 * onset, 4.0],
            vec![1.0 + onset, 2.0, 1.0 + 2.0 * onset, 2.0 + onset],
        ]);
    }
    all
}

fn too_many_cells() -> Failure {
    Failure::unreached("a lattice that resolves the laws would have too many points")
}

/// The limit of the results at the levels 0, 1, …, of which `at` gives `None` for one past its budget.
/// `hidden` gives the share of [`hidden`] error at a level.
fn extrapolate(
    laws: &[&Law],
    hidden: &dyn Fn(u32) -> f64,
    effort: &Effort,
    at: &mut dyn FnMut(u32) -> Outcome<Option<Level>>,
) -> Outcome<Approximation> {
    let (mut refinement, mut best) = (Refinement::new(expansions(laws)), None);
    for level in 0.. {
        effort.deadline.check()?;
        let Some(Level { value, noise, roughness }) = at(level)? else { break };
        refinement.push(Level { value, noise: 0.0, roughness: 0.0 }, hidden(level));
        best = None;
        let Some(limit) = refinement.limit() else { continue };
        let whole = Approximation { error: limit.error + 4.0 * noise + roughness, ..limit };
        best = Some(whole);
        // Three levels can agree by chance.
        if level > 2 && (whole.is_within(tolerance(effort)) || limit.error + roughness <= 4.0 * noise) {
            break;
        }
    }
    best.ok_or_else(too_many_cells)
}

/// The same, but a lattice that holds the laws exactly needs only its first level.
fn limit(
    is_exact: bool,
    laws: &[&Law],
    hidden: &dyn Fn(u32) -> f64,
    effort: &Effort,
    at: &mut dyn FnMut(u32) -> Outcome<Option<Level>>,
) -> Outcome<Approximation> {
    if !is_exact {
        return extrapolate(laws, hidden, effort, at);
    }
    at(0)?.map(|level| Approximation { value: level.value, error: 4.0 * level.noise }).ok_or_else(too_many_cells)
}

/// The range between two bounds, each of which came from so many operations in a row.
fn between(low: f64, high: f64, operations: f64) -> Outcome<Estimate> {
    from_tables(low.midpoint(high), (high - low).abs() / 2.0, operations)
}
