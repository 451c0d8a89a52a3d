//! Ruin by a time for any waits, as the series over n of the probability of ruin at the n-th claim.
//!
//! The joint law of the time and the sum of the claims, on the paths that survive, is carried forward
//! claim by claim on a lattice. A dispersed mass on the line of ruin, or at the horizon, counts half.
//! A capital between points is a start from the points around it, with the weights that interpolate.
//! The error rests on extrapolation, and is that of rounding alone if both laws live on the lattice.

use std::ops::Range;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::interrupt::checkpoint;
use ruincheck_numeric::linear::add_scaled;
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::{Estimate, Outcome};

use super::renewal::{is_dispersible, needs_plane, product};
use super::walk::Walk;
use super::{FOURTH_DIFFERENCE, Lattice, cells, interpolate, lagrange, limit, stencil};
use crate::insurer::profile::from_tables;
use crate::insurer::{Insurer, Ruin};
use crate::surplus::tolerance;

pub(crate) const CLAIM_BY_CLAIM: Method<Ruin> = Method {
    about: MethodAbout {
        name: "claim by claim",
        derivation: "the number of the ruinous claim",
        covers: "as the recursion, if a law is not of phase type; not if a part of the waits or of a loss has atoms",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: |question| {
        needs_plane(question)
            && question.lacks_phases()
            && (is_dispersible(&question.model) || is_discrete(&question.model))
    },
    compute,
};

/// The most products for one lattice, and the most masses that are kept.
const BUDGET: usize = 4_000_000_000;
const MOST_MASSES: usize = 6_000_000;

fn is_discrete(model: &Insurer) -> bool {
    model.claims.is_discrete() && model.waits.is_discrete()
}

/// A capital or a horizon, in cells.
struct Reading {
    /// The one point that stands for it, or those between which it is interpolated.
    points: Range<usize>,
    /// From the first of them.
    offset: f64,
    /// The share of a mass at a point that counts as past it.
    tie: f64,
}

impl Reading {
    /// No interpolation uses a point before `first`.
    fn new(length: &Rational, step: &Rational, is_exact: bool, first: usize) -> Self {
        let (place, point) = (Rational::from(length / step), cells(length, step));
        let around = stencil(place.to_f64() - first as f64, usize::MAX);
        let points =
            if is_exact || place.is_integer() { point..point + 1 } else { around.start + first..around.end + first };
        Self { offset: place.to_f64() - points.start as f64, points, tie: if is_exact { 0.0 } else { 0.5 } }
    }

    fn last(&self) -> usize {
        self.points.end - 1
    }
}

/// The question on one lattice. At the time j, claims of up to j cells more than the last capital are no ruin.
struct Plane {
    capital: Reading,
    horizon: Reading,
    claims: Lattice,
    waits: Lattice,
    work: usize,
}

impl Plane {
    fn new(question: &Ruin, walk: &Walk, step: &Rational) -> Option<Self> {
        let capital = Reading::new(&question.capital, step, is_discrete(&question.model), 0);
        let horizon = Reading::new(&question.income(), step, question.model.waits.is_discrete(), 1);
        let top = capital.last() + horizon.last();
        if horizon.points.end.saturating_mul(top + 1) > MOST_MASSES {
            return None;
        }
        let [claims, waits] =
            if is_discrete(&question.model) { walk.rounded(step, top)[0].clone() } else { walk.dispersed(step, top) };
        Some(Self { capital, horizon, claims, waits, work: 0 })
    }

    /// The masses after one more wait. An empty row has none.
    fn wait(&mut self, rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut later = vec![Vec::new(); self.horizon.points.end];
        for (time, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            checkpoint();
            for (end, mass) in (time..later.len()).zip(&self.waits.masses).filter(|(_, mass)| **mass != 0.0) {
                later[end].resize(self.capital.points.end + end, 0.0);
                add_scaled(&mut later[end], *mass, row);
                self.work += row.len() + 16;
            }
        }
        later
    }

    /// Strikes the masses of one time with a claim, and gives the mass that it ruins.
    fn strike(&mut self, row: &mut Vec<f64>) -> f64 {
        checkpoint();
        let beyond: f64 = row.iter().rev().zip(&self.claims.tails).map(|(mass, tail)| mass * tail).sum();
        self.work +=
            64 + row.len() * self.claims.masses.iter().take(row.len()).filter(|mass| **mass != 0.0).count() / 2;
        *row = product(&self.claims.masses, row);
        let Some(on_line) = row.last_mut() else { return 0.0 };
        let tied = *on_line * self.capital.tie;
        *on_line -= tied;
        beyond + tied
    }

    /// The sum over the capitals of `weights` times their probabilities of ruin, or `None` past the budget.
    /// Rows that are too light beside it and beside `size` are dropped, and count as noise.
    fn ruin(&mut self, weights: &[f64], size: f64, effort: &Effort) -> Outcome<Option<Level>> {
        let lacking = std::iter::repeat_n(&0.0, self.capital.points.len() - weights.len());
        let mut rows = vec![lacking.chain(weights.iter().rev()).copied().collect::<Vec<_>>()];
        let (mut ruined, mut noise) = (vec![0.0; self.horizon.points.end], 0.0);
        while !rows.iter().all(Vec::is_empty) {
            effort.deadline.check()?;
            if self.work > BUDGET {
                return Ok(None);
            }
            let so_far = size.max(ruined.iter().sum::<f64>().abs());
            let light = 1e-4 * tolerance(effort) * so_far / ruined.len() as f64;
            rows = self.wait(&rows);
            for (row, ruined) in rows.iter_mut().zip(&mut ruined) {
                *ruined += self.strike(row);
                let mass: f64 = row.iter().map(|mass| mass.abs()).sum();
                if mass <= light {
                    (noise, *row) = (noise + mass, Vec::new());
                }
            }
        }
        let by = |time: usize| {
            let value = ruined[..=time].iter().sum::<f64>() - self.horizon.tie * ruined[time];
            let rounding = f64::EPSILON * (self.capital.points.end + time) as f64 * value.abs();
            Level { value, noise: noise + rounding, roughness: 0.0 }
        };
        Ok(Some(interpolate(&self.horizon.points.clone().map(by).collect::<Vec<_>>(), self.horizon.offset)))
    }

    /// Where a kink may lie among the capitals, a second start finds their fourth difference.
    fn solve(&mut self, has_kinks: bool, effort: &Effort) -> Outcome<Option<Level>> {
        let weights: Vec<f64> = lagrange(self.capital.points.len(), self.capital.offset).collect();
        let Some(ruin) = self.ruin(&weights, 0.0, effort)? else { return Ok(None) };
        if weights.len() == 1 || !(has_kinks || self.capital.points.start == 0) {
            return Ok(Some(ruin));
        }
        let before = std::iter::repeat_n(0.0, usize::from(self.capital.offset > 2.5));
        let fourth = self.ruin(&before.chain(FOURTH_DIFFERENCE).collect::<Vec<_>>(), ruin.value.abs(), effort)?;
        Ok(fourth.map(|fourth| Level { roughness: ruin.roughness + fourth.value.abs() / 2.0, ..ruin }))
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (model, walk) = (&question.model, Walk::of(&question.model, effort)?);
    let (laws, marks) = ([&model.claims, &model.waits], [&question.capital, &question.income()]);
    let first =
        if is_discrete(model) { walk.span() } else { walk.first_step(&marks, question.level().to_f64() / 60.0) };
    let (has_kinks, mut work) = (laws.iter().any(|law| !law.kinks().is_empty()), 0);
    let ruin =
        limit(is_discrete(model), &laws, &|level| walk.hidden(&(first.clone() >> level)), effort, &mut |level| {
            // Half the spacing takes up to eight times the work.
            let plane = Plane::new(question, &walk, &(first.clone() >> level)).filter(|_| work <= BUDGET / 6);
            let Some(mut plane) = plane else { return Ok(None) };
            let ruin = plane.solve(has_kinks, effort);
            work = plane.work;
            ruin
        })?;
    from_tables(ruin.value, ruin.error, 1.0)
}
