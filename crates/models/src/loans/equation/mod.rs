//! Ruin from the equation of the first step. With ψ = 1 below 0, in each state of the economy,
//!
//!   ∂ψ/∂t (u, t) = λ·(∫ ψ(u − y, t) P(Y ∈ dy) − ψ(u, t)) + Qψ(u, t),   ψ(u, 0) = 0,
//!
//! and for ruin at any time the left side is 0. Galerkin's method solves it on polynomials that
//! may jump from one element to the next, with edges at the kinks and jumps of ψ. One solution
//! serves all capitals. The error at u is twice the greatest gap, on the element that holds u, to
//! the solution of two degrees less, plus any known kink that lies too near an edge to be seen.

mod galerkin;
mod lattice;
mod mesh;
mod recursion;

mod solution;
mod stepping;

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Estimate, Outcome};
use solution::Solution;

use super::Ruin;
use super::walk::{Scale, tolerance};

pub(super) const INTEGRAL_EQUATION: Method<Ruin> = Method {
    about: MethodAbout {
        name: "integral equation",
        derivation: "the equation of the first step",
        covers: "any law of default",
        reach: 8,
        pace: Pace::Fast,
    },
    applies: |_| true,
    compute,
};

pub(super) const TIME_STEPPING: Method<Ruin> =
    Method { about: MethodAbout { name: "time stepping", reach: 7, ..INTEGRAL_EQUATION.about }, ..INTEGRAL_EQUATION };

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    Scale::ruin(question, effort, &|scale| {
        if scale.walk.is_atomic() { on_atoms(scale, effort) } else { on_elements(scale, effort) }
    })
}

/// The recursion takes about 1/γ² steps, so a small γ goes to the lattice first.
fn on_atoms(scale: &Scale, effort: &Effort) -> Outcome<Approximation> {
    if scale.time.is_infinite()
        && scale.walk.tilt < 0.5
        && let Some(result) = lattice::ruin(scale, tolerance(effort).max(scale.rounding()), effort.deadline)?
    {
        return Ok(result);
    }
    recursion::ruin(scale, effort)
}

/// A solution is accurate element by element. Where errors add up, a stricter one is asked for.
fn on_elements(scale: &Scale, effort: &Effort) -> Outcome<Approximation> {
    let wanted = tolerance(effort).max(scale.rounding());
    // Under a steep tilt the solution ripples far out, which is costly to follow and of no use to a small capital.
    let is_steep = scale.walk.tilt * scale.walk.top > 12.0;
    let served = [3.0, 12.0].into_iter().find(|end| is_steep && scale.u() < *end).unwrap_or(f64::INFINITY);
    let mut best = Approximation { value: 0.0, error: f64::INFINITY };
    for strictness in [0.2, 5e-3, 1e-4] {
        let local = strictness * tolerance(effort);
        let key = (scale.walk.key(), scale.time.to_bits(), local.to_bits(), served.to_bits());
        let solve = || Solution::new(scale, served, local, effort.deadline);
        let solution = effort.session.cache.shared(key, Solution::bytes, solve)?;
        let result = solution.at(scale.capital);
        let has_stalled = result.error > 0.7 * best.error;
        best = if result.error < best.error { result } else { best };
        if best.is_within(wanted) || has_stalled || solution.is_at_budget {
            break;
        }
    }
    Ok(best)
}
