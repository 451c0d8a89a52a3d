//! Seal's formulas for Poisson arrivals. A ruined insurer is below 0 at the time t, or came back up
//! through 0 for a last time, so that for claims S on a lattice and a premium of 1
//!
//!   ψ(u, t) = P(S(t) > u + t) + Σ P(S(j − u) = j)·φ(u + t − j)   over u < j ≤ u + t,
//!
//! where φ(r) = E (r − S(r))⁺/r is the probability of surviving for the time r with no capital.
//! The law of S is a series in the number of claims. The error rests on extrapolation.

use ruincheck_crosscheck::{Method, MethodAbout, Pace};
use ruincheck_numeric::Outcome;
use ruincheck_numeric::refinement::Level;
use statrs::function::factorial::ln_factorial;

use super::axis::Mesh;
use super::horizon::{Place, Problem, Solver};
use super::tilted::Tilted;
use crate::insurer::Ruin;

pub(crate) const SEAL: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Seal's formulas",
        derivation: "Seal's formulas",
        covers: "Poisson arrivals and any claims, up to a few thousand of them",
        reach: 8,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute: |question, effort| SOLVER.ruin(question, effort),
};

const SOLVER: Solver = Solver {
    mesh: Mesh { most: 2048, factor: 2 },
    budget: 5e7,
    convolutions: |_, count| 2.0 * most_claims(count),
    solve,
};

/// Past this, a Poisson number with the given mean has no mass that matters.
fn most_claims(mean: f64) -> f64 {
    mean + 9.0 * mean.sqrt() + 14.0
}

/// A Poisson law, and the logarithm of a factor on it.
struct Weights {
    mean: f64,
    ln_mean: f64,
    ln_factor: f64,
}

impl Weights {
    fn new(mean: f64, ln_factor: f64) -> Self {
        Self { mean, ln_mean: mean.max(f64::MIN_POSITIVE).ln(), ln_factor }
    }

    /// The weight of a count, whose own share of the logarithm is `ln_share`.
    fn at(&self, count: f64, ln_share: f64, least: f64) -> f64 {
        let exponent = count * self.ln_mean - self.mean + ln_share + self.ln_factor;
        if exponent > least { exponent.exp() } else { 0.0 }
    }
}

/// Weights below e to this power of the greatest are left out.
const DEPTH: f64 = -50.0;

/// φ at the overhang plus 0, 1, … cells, and the absolute error of each.
fn survival(problem: &Problem, longest: f64) -> Outcome<(Vec<f64>, f64)> {
    let Problem { claims, rate, overhang, .. } = problem;
    let count = (longest - overhang).round() as usize;
    let spans: Vec<_> = (0..count).map(|k| Weights::new(rate * (overhang + k as f64), 0.0)).collect();
    let (mut sums, mut noise) = (vec![0.0; count], 0.0);
    for (power, n) in Tilted::new(claims, 0.0).powers().zip(0..most_claims(rate * longest) as u64) {
        problem.deadline.check()?;
        let (mut area, ln_share) = (0.0, -ln_factorial(n));
        for (k, (sum, span)) in sums.iter_mut().zip(&spans).enumerate() {
            let (below, time) = (1.0 - power.tail(k), overhang + k as f64);
            *sum += span.at(n as f64, ln_share, DEPTH) * if k == 0 { below } else { (area + overhang * below) / time };
            area += below;
        }
        noise = power.noise;
    }
    Ok((sums, noise))
}

/// One term of the sum.
struct Term {
    point: usize,
    weights: Weights,
    survival: f64,
}

fn solve(problem: &Problem) -> Outcome<Vec<Level>> {
    let Problem { claims, rate, overhang, starts, tilt, .. } = problem;
    let (last, draw) = (claims.last(), Tilted::new(claims, *tilt));
    let (survival, survival_noise) = survival(problem, overhang + (last - starts[0].point) as f64)?;
    let terms_of = |start: &Place| {
        let term = |point: usize| {
            let time = start.to_next + (point - start.point - 1) as f64;
            Term { point, weights: Weights::new(rate * time, -tilt * point as f64), survival: survival[last - point] }
        };
        (
            Weights::new(rate * start.time_left, -tilt * last as f64),
            (start.point + 1..=last).map(term).collect::<Vec<_>>(),
        )
    };
    let terms: Vec<_> = starts.iter().map(terms_of).collect();
    let mean = rate * starts[0].time_left;
    let least = DEPTH
        + mean.ln().min(0.0)
        + (mean * draw.cumulant.exp_m1() - tilt * last as f64).max(-tilt * starts[0].point as f64);
    let mut sums = vec![Level::default(); starts.len()];
    for (power, n) in draw.powers().zip(0..most_claims(mean * draw.cumulant.exp()) as u64).skip(1) {
        problem.deadline.check()?;
        let (count, ln_share) = (n as f64, power.cumulant - ln_factorial(n));
        for (sum, (at_end, returns)) in sums.iter_mut().zip(&terms) {
            let weight = at_end.at(count, ln_share, least);
            let (mut value, mut returned, mut total) = (weight * power.tail(last), 0.0, weight);
            for term in returns {
                let weight = term.weights.at(count, ln_share, least);
                value += weight * power.mass(term.point) * term.survival;
                returned += weight * power.mass(term.point);
                total += weight;
            }
            sum.value += value;
            sum.noise += total * power.noise + f64::abs(returned) * survival_noise;
        }
    }
    Ok(sums)
}
