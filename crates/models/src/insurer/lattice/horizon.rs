//! What Seal's formulas and time stepping have in common: a lattice from 0 to u + ct, on which time
//! is counted in the cells that the premium covers.
//!
//! On a dispersed lattice the results converge evenly only if the capital is one of its points. If
//! it is not, they are interpolated between starts that share the end.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::{Deadline, Estimate, Outcome};

use super::axis::{Axis, Mesh};
use super::{Lattice, cells, interpolate, limit, stencil};
use crate::insurer::Ruin;
use crate::insurer::inversion::least_at;
use crate::insurer::profile::from_tables;

/// A place on the lattice's line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The last point at or before it.
    pub(super) point: usize,
    /// From the place to the end.
    pub(super) time_left: f64,
    /// From the place to the next point.
    pub(super) to_next: f64,
}

pub(super) struct Problem {
    pub(super) claims: Lattice,
    /// The mean number of claims while the premium covers a cell.
    pub(super) rate: f64,
    /// How far the end lies past the last point.
    pub(super) overhang: f64,
    pub(super) starts: Vec<Place>,
    pub(super) tilt: f64,
    pub(super) deadline: Deadline,
}

pub(super) struct Solver {
    pub(super) mesh: Mesh,
    /// The most points times convolutions.
    pub(super) budget: f64,
    /// The number of convolutions, from the cells to cover and the tilted mean number of claims.
    pub(super) convolutions: fn(f64, f64) -> f64,
    /// The ruin probability from each start.
    pub(super) solve: fn(&Problem) -> Outcome<Vec<Level>>,
}

const MOST_POINTS: usize = 1 << 17;

impl Solver {
    fn at(&self, question: &Ruin, axis: &Axis, level: u32, deadline: Deadline) -> Outcome<Option<Level>> {
        let (step, last) = (axis.step(level), axis.last(level));
        if last > MOST_POINTS {
            return Ok(None);
        }
        let (start, end) = (Rational::from(&question.capital / &step), question.level() / &step);
        let place = |at: &Rational| {
            let point = cells(at, Rational::ONE);
            Place {
                point,
                time_left: Rational::from(&end - at).to_f64(),
                to_next: Rational::from(point + 1 - at).to_f64(),
            }
        };
        let (own, claims) = (place(&start), axis.lattice(level));
        let rate =
            spoiled(Routine::CellRate, question.model.poisson_rate()? * (step / &question.model.premium).to_f64());
        // ψ(u, t) ≤ exp(−θu + t·max(0, λ(M(θ) − 1) − cθ)) for all θ ≥ 0.
        let growth = |tilt: f64| (rate * claims.cumulant(tilt).exp_m1() - tilt).max(0.0);
        let capital = start.to_f64();
        let tilt = if capital < 1.0 {
            0.0
        } else {
            least_at(&|tilt| own.time_left * growth(tilt) - tilt * capital, capital.recip())
        };
        let count = rate * own.time_left * claims.cumulant(tilt).exp();
        if (last + 64) as f64 * (self.convolutions)(own.time_left, count) > self.budget {
            return Ok(None);
        }
        let points = (!axis.is_exact() && !start.is_integer()).then(|| stencil(capital, last));
        let starts = points.clone().map_or(vec![own], |points| points.map(|point| place(&point.into())).collect());
        let results = (self.solve)(&Problem { claims, rate, overhang: (end - last).to_f64(), starts, tilt, deadline })?;
        Ok(Some(points.map_or(results[0], |points| interpolate(&results, capital - points.start as f64))))
    }

    pub(super) fn ruin(&self, question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
        let claims = &question.model.claims;
        let axis = Axis::new(claims, question.level(), std::slice::from_ref(&question.capital), self.mesh, effort)?;
        let ruin = limit(axis.is_exact(), &[claims], &|level| axis.hidden(level), effort, &mut |level| {
            self.at(question, &axis, level, effort.deadline)
        })?;
        from_tables(ruin.value, ruin.error, question.model.poisson_rate()? * question.time().to_f64())
    }
}
