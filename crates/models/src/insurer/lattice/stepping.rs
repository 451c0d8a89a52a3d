//! Time stepping for Poisson arrivals, after De Vylder and Goovaerts. While the premium covers one
//! cell of a lattice, a capital of i cells is ruined just when the claims S of that time exceed i:
//!
//!   ψₖ₊₁(i) = P(S > i) + Σ P(S = m)·ψₖ(i + 1 − m)   over m ≤ i.
//!
//! The error rests on extrapolation.

use num_complex::Complex64;
use ruincheck_crosscheck::{Method, MethodAbout, Pace};
use ruincheck_numeric::Outcome;
use ruincheck_numeric::refinement::Level;
use rustfft::FftPlannerScalar;

use super::axis::Mesh;
use super::horizon::{Problem, Solver};
use super::tilted::{Convolution, ROUNDING, Tilted};
use super::times_exp;
use crate::insurer::Ruin;

pub(crate) const TIME_STEPPING: Method<Ruin> = Method {
    about: MethodAbout {
        name: "time stepping",
        derivation: "steps in time",
        covers: "Poisson arrivals and any claims, up to a few hundred of them, or a few thousand of a fixed size",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute: |question, effort| SOLVER.ruin(question, effort),
};

const SOLVER: Solver =
    Solver { mesh: Mesh { most: 384, factor: 3 }, budget: 1.5e7, convolutions: |steps, _| steps + 100.0, solve };

/// The claims of one step.
struct Step {
    claims: Tilted,
    convolution: Convolution,
    tilt: f64,
}

/// e^(θi)·ψ(i) for each capital i up to the point at hand, and the absolute error of each.
struct Row {
    values: Vec<Complex64>,
    noise: f64,
}

impl Step {
    /// The row one point earlier.
    fn before(&self, row: &Row) -> Row {
        let (scale, shrink) = (self.claims.cumulant.exp(), (-self.tilt).exp());
        let greatest = row.values.iter().map(|value| value.re).fold(0.0, f64::max);
        let mut values = self.convolution.apply(&row.values[1..]);
        for (i, value) in values.iter_mut().enumerate() {
            *value = (scale * (self.claims.tail(i) + shrink * value.re)).into();
        }
        let carried = row.noise + (self.claims.noise + ROUNDING) * greatest;
        Row { values, noise: scale * (self.claims.noise + shrink * carried) }
    }
}

fn solve(problem: &Problem) -> Outcome<Vec<Level>> {
    let Problem { claims, rate, overhang, starts, tilt, .. } = problem;
    let (draw, mut planner) = (Tilted::new(claims, *tilt), FftPlannerScalar::new());
    let mut step = |time: f64| {
        let claims = draw.compound(rate * time);
        Step { convolution: claims.convolution(&mut planner), claims, tilt: *tilt }
    };
    let (whole, mut results) = (step(1.0), Vec::new());
    let mut row = Row { values: vec![Complex64::ZERO; claims.last() + 2], noise: 0.0 };
    for point in (starts[0].point..=claims.last()).rev() {
        problem.deadline.check()?;
        let start = starts.iter().find(|start| start.point == point);
        let time = start
            .map_or(if point == claims.last() { *overhang } else { 1.0 }, |start| start.to_next.min(start.time_left));
        row = if time == 1.0 { whole.before(&row) } else { step(time).before(&row) };
        if start.is_some() {
            let plain = |tilted: f64| times_exp(tilted, -tilt * point as f64);
            results.insert(0, Level { value: plain(row.values[point].re), noise: plain(row.noise), roughness: 0.0 });
        }
    }
    Ok(results)
}
