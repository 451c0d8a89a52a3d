//! Ruin by a time for any waits, on one lattice for money and for the premium of a wait. With j cells
//! of time left and a capital of i cells, just after a claim and at one,
//!
//!   Vⱼ(i) = Σ P(W = l)·Zⱼ₋ₗ(i + l),   Zⱼ(i) = P(X > i) + Σ P(X = k)·Vⱼ(i − k).
//!
//! Dispersed laws are extrapolated. Where a tie between sums of atoms could decide, the laws are
//! rounded both ways instead, which gives bounds, and the value itself if they live on the lattice.

use std::collections::VecDeque;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::linear::add_scaled;
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::{Deadline, Estimate, Failure, Outcome};

use super::walk::Walk;
use super::{Lattice, between, cells, extrapolate, interpolate, stencil, too_many_cells};
use crate::insurer::profile::{from_tables, positive_atoms};
use crate::insurer::{Insurer, Ruin};

pub(crate) const RENEWAL_STEPPING: Method<Ruin> = Method {
    about: MethodAbout {
        name: "recursion on a lattice",
        derivation: "steps in time",
        covers: "waits that are not exponential, or claims with atoms and a density; up to about a hundred claims",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: needs_plane,
    compute,
};

/// The most products, and the most numbers that are kept.
const BUDGET: f64 = 3e9;
const MOST_ENTRIES: f64 = 1e7;
/// The points past the place asked about that an interpolation may need.
const MARGIN: usize = 6;

/// Whether time needs an axis of its own: the methods for Poisson arrivals may find no lattice through
/// both the atoms of a claim and u + ct.
pub(super) fn needs_plane(question: &Ruin) -> bool {
    let claims = &question.model.claims;
    !question.is_poisson() || !(claims.is_discrete() || positive_atoms(claims).is_empty())
}

/// Whether no tie between sums of atoms can decide, except among waits that live on the lattice.
pub(super) fn is_dispersible(model: &Insurer) -> bool {
    !model.has_atoms() && (model.waits.is_discrete() || positive_atoms(&model.waits).is_empty())
}

/// As many terms of a product of series as the second has.
pub(super) fn product(kernel: &[f64], values: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; values.len()];
    for (k, mass) in kernel.iter().enumerate().take(values.len()).filter(|(_, mass)| **mass != 0.0) {
        add_scaled(&mut sums[k..], *mass, &values[..values.len() - k]);
    }
    sums
}

/// The series over 1 − share·claims, which adds the claims that come with no wait between.
fn with_repeats(series: &[f64], claims: &[f64], share: f64) -> Vec<f64> {
    let mut terms = series.to_vec();
    for k in (0..terms.len()).filter(|_| share != 0.0) {
        terms[k] /= 1.0 - share * claims[0];
        let (factor, later) = (share * terms[k], terms.len() - k);
        add_scaled(&mut terms[k + 1..], factor, &claims[1..later]);
    }
    terms
}

/// The sizes of a recursion, in cells.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Extent {
    capital: usize,
    time: usize,
    /// Every wait is a multiple of this.
    stride: usize,
}

impl Extent {
    fn top(self) -> usize {
        self.capital + self.time
    }

    fn is_affordable(self) -> bool {
        let (rows, length) = ((self.time / self.stride + 1) as f64, self.top() as f64);
        rows * length <= MOST_ENTRIES && (rows + 4.0) * length * (rows + length) / 4.0 <= BUDGET
    }

    /// The rows V for the last `MARGIN`·2 multiples of the stride, the longest time last.
    fn solve(self, [claims, waits]: &[Lattice; 2], deadline: Deadline) -> Outcome<Vec<Vec<f64>>> {
        let at_once = waits.masses[0];
        let [passing, kernel] =
            [&claims.tails, &claims.masses].map(|series| with_repeats(series, &claims.masses, at_once));
        let (mut at_claims, mut rows) = (Vec::<Vec<f64>>::new(), VecDeque::new());
        for time in (0..=self.time).step_by(self.stride) {
            deadline.check()?;
            let mut row = vec![0.0; self.top() - time + 1];
            for (earlier, wait) in at_claims.iter().rev().zip((1..).map(|k| k * self.stride)) {
                if waits.masses[wait] != 0.0 {
                    add_scaled(&mut row, waits.masses[wait], &earlier[wait..]);
                }
            }
            let mut at_claim = product(&kernel, &row);
            add_scaled(&mut at_claim, 1.0, &passing[..row.len()]);
            add_scaled(&mut row, at_once, &at_claim);
            at_claims.push(at_claim);
            rows.push_back(row);
            if rows.len() > 2 * MARGIN {
                rows.pop_front();
            }
        }
        Ok(rows.into())
    }
}

/// A dispersed row stands for the capitals i + ½, and so do the rows for their times.
fn dispersed(question: &Ruin, walk: &Walk, step: &Rational, effort: &Effort) -> Outcome<Option<Level>> {
    let income = question.income();
    let place = |length: &Rational| Rational::from(length / step).to_f64() - 0.5;
    let is_lattice = question.model.waits.is_discrete();
    let time = if is_lattice { cells(&income, step) } else { stencil(place(&income), usize::MAX).end - 1 };
    // Capitals of about one size share their rows.
    let least = cells(&question.capital, step) + MARGIN;
    let extent =
        Extent { capital: least.next_multiple_of(least.next_power_of_two() / 8), time, stride: walk.stride(step) };
    if !extent.is_affordable() {
        return Ok(None);
    }
    let (key, bytes) = ((question.model.clone(), step.clone(), extent), |_: &_| 16 * MARGIN * extent.top());
    let rows = effort
        .session
        .cache
        .shared(key, bytes, || extent.solve(&walk.dispersed(step, extent.top()), effort.deadline))?;
    let (capital, noise) = (place(&question.capital), f64::EPSILON * extent.top() as f64);
    let across = |row: &Vec<f64>| {
        let points = stencil(capital, usize::MAX);
        let levels: Vec<_> =
            row[points.clone()].iter().map(|&value| Level { value, noise: noise * value, roughness: 0.0 }).collect();
        interpolate(&levels, capital - points.start as f64)
    };
    if is_lattice {
        return Ok(rows.last().map(across));
    }
    let levels: Vec<_> = rows[rows.len() - 6..].iter().map(across).collect();
    Ok(Some(interpolate(&levels, place(&income) - (time - 5) as f64)))
}

fn bounds(question: &Ruin, walk: &Walk, effort: &Effort) -> Outcome<Estimate> {
    let income = question.income();
    let extent = |step: &Rational| Extent {
        capital: cells(&question.capital, step),
        time: cells(&income, step),
        stride: walk.stride(step),
    };
    let step = walk
        .finest_step(&[&question.capital, &income], &|step| extent(step).is_affordable())
        .ok_or_else(too_many_cells)?;
    let extent = extent(&step);
    let [low, high] = walk
        .rounded(&step, extent.top())
        .map(|laws| Outcome::Ok(extent.solve(&laws, effort.deadline)?.last().map_or(0.0, |row| row[extent.capital])));
    between(low?, high?, extent.top() as f64)
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (model, walk) = (&question.model, Walk::of(&question.model, effort)?);
    if !is_dispersible(model) {
        return bounds(question, &walk, effort);
    }
    let first = walk.first_step(&[&question.capital, &question.income()], question.level().to_f64() / 200.0);
    let at = &mut |level| dispersed(question, &walk, &(first.clone() >> level), effort);
    match extrapolate(&[&model.claims, &model.waits], &|level| walk.hidden(&(first.clone() >> level)), effort, at) {
        Ok(ruin) => from_tables(ruin.value, ruin.error, 1.0),
        Err(Failure::Unreached(_)) => bounds(question, &walk, effort),
        Err(failure) => Err(failure),
    }
}
