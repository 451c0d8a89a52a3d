//! Under Poisson arrivals the greatest loss M is a geometric sum of ladder heights. On a lattice with
//! the defective masses fⱼ and tails Tⱼ, Panjer's recursion gives
//!
//!   P(M > i) = Tᵢ + Σ fⱼ·P(M > i − j)   over j ≤ i.
//!
//! All terms are positive, so a heavy tail keeps its digits. Dispersed heights are extrapolated, and
//! heights rounded down and up give bounds that hold at any spacing.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::linear::dot;
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::{Deadline, Estimate, Outcome};

use super::axis::{Mesh, first_step, kinks_in_reach};
use super::{Lattice, between, cells, extrapolate, hidden};
use crate::insurer::Ruin;
use crate::insurer::ladder::Ladder;

pub(crate) const LATTICE: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Pollaczek–Khinchine on a lattice",
        derivation: "a geometric sum of ladder heights",
        covers: "Poisson arrivals and any claims",
        reach: 8,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute: extrapolated,
};

pub(crate) const LATTICE_BOUNDS: Method<Ruin> = Method {
    about: MethodAbout { name: "two-sided lattice bounds", reach: 3, ..LATTICE.about },
    compute: bounds,
    ..LATTICE
};

const MOST_POINTS: usize = 1 << 20;
/// The most products in one recursion.
const BUDGET: usize = 1 << 29;
/// The most cells of a first lattice that passes through the atoms of a claim, and the cells of one that does not.
const MOST_FIRST_CELLS: usize = 4096;
const PLAIN_CELLS: u32 = 512;
const POINTS_OF_BOUNDS: usize = 4096;

/// How many points have a mass.
fn reach(heights: &Lattice) -> usize {
    heights.tails.iter().position(|tail| *tail == 0.0).unwrap_or(heights.last()) + 1
}

/// P(M > i) for each point.
fn tails(heights: &Lattice, deadline: Deadline) -> Outcome<Vec<f64>> {
    let reversed: Vec<f64> = heights.masses[1..reach(heights)].iter().rev().copied().collect();
    let (mut tails, repeats) = (Vec::with_capacity(heights.tails.len()), (1.0 - heights.masses[0]).recip());
    for (i, tail) in heights.tails.iter().enumerate() {
        deadline.check()?;
        let span = i.min(reversed.len());
        tails.push(repeats * (tail + dot(&tails[i - span..], &reversed[reversed.len() - span..])));
    }
    Ok(tails)
}

fn heights(ladder: &Ladder, excesses: impl Iterator<Item = f64>) -> Lattice {
    Lattice::from_tails(1.0 - ladder.escape, excesses.map(|excess| ladder.intensity * excess).collect())
}

fn extrapolated(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (law, ladder) = (&question.model.claims, Ladder::of(&question.model, effort)?);
    let (excess, capital) = (ladder.excess()?, question.capital.to_f64());
    if question.capital == 0 {
        return ladder.estimate(ladder.intensity * excess.at(0.0), 0.0);
    }
    // The heights have a density, so a lattice need not pass through the atoms of a claim.
    let first = first_step(law, &ladder.claims, &question.capital, &[], Mesh { most: 1024, factor: 2 }).ok();
    let is_bearable = |step: &Rational| law.atoms().is_empty() || cells(&question.capital, step) <= MOST_FIRST_CELLS;
    let first = first.filter(is_bearable).unwrap_or_else(|| question.capital.clone() / PLAIN_CELLS);
    let hidden = |level: u32| {
        let step = first.clone() >> level;
        hidden::of_kinks(&kinks_in_reach(law, &question.capital, &step), &step)
            + hidden::of_narrow_law(excess, ladder.claims.finest, step.to_f64())
    };
    let ruin = extrapolate(&[law], &hidden, effort, &mut |level| {
        let last = cells(&question.capital, &(first.clone() >> level));
        let step = capital / last as f64;
        if last > MOST_POINTS || last * last.min((2.0 * excess.end() / step) as usize) > 2 * BUDGET {
            return Ok(None);
        }
        let heights = heights(&ladder, Lattice::dispersed(excess, step, last).tails.into_iter());
        let around = |tails: &[f64]| tails[last - 1].midpoint(tails[last]);
        // The kinks of ψ are those of a single ladder height, which is therefore taken exactly.
        let single = ladder.escape * (ladder.intensity * excess.at(capital) - around(&heights.tails));
        let value = around(&tails(&heights, effort.deadline)?) + single;
        Ok(Some(Level { value, noise: f64::EPSILON * last as f64 * value, roughness: 0.0 }))
    })?;
    ladder.estimate(ruin.value, ruin.error)
}

fn bounds(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let ladder = Ladder::of(&question.model, effort)?;
    let (excess, step) = (ladder.excess()?, question.capital.to_f64() / POINTS_OF_BOUNDS as f64);
    let bound = |shift: usize| {
        let heights = heights(&ladder, (0..=POINTS_OF_BOUNDS).map(|j| excess.at((j + shift) as f64 * step)));
        Outcome::Ok(tails(&heights, effort.deadline)?[POINTS_OF_BOUNDS])
    };
    between(bound(1)?, bound(0)?, POINTS_OF_BOUNDS as f64 + ladder.escape.recip())
}
