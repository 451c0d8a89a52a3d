//! The laws of the sums of 1, 2, … draws, each from the one before. With Cₙ = P(W₁ + … + Wₙ ≤ t) and
//! Tₙ = P(X₁ + … + Xₙ > u + ct), the number N of claims by the time t has
//!
//!   E N = Σ Cₙ,   E N² = Σ (2n − 1)·Cₙ,   and a shortfall has the probability Σ Cₙ·(Tₙ − Tₙ₋₁).

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::linear::add_scaled;
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Deadline, Estimate, Outcome};

use super::convolution::{Convolution, image};
use super::mesh::{Mesh, Unit};
use super::{Budget, FEWER_TERMS, GAPS, Problem, Series, TERMS, gap, size, solve};
use crate::insurer::Ruin;
use crate::insurer::profile::{from_tables, positive_atoms};

pub(crate) const SUMS: Method<Ruin> = Method {
    about: MethodAbout {
        name: "sums on elements",
        derivation: "the equation of the first step",
        covers: "waits that are not exponential, and any claims, up to a few hundred of them",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: |question| !question.is_poisson(),
    compute: shortfall,
};

const BUDGET: Budget = Budget(25_000_000);
/// The series ends with a term of this share of its sum.
const NEGLIGIBLE: f64 = 1e-14;

/// The sums of draws from one law, against one amount.
struct Sums {
    draw: Convolution,
    mesh: Mesh,
    amount: f64,
    /// Whether the probability is that of passing the amount, or that of staying within it.
    is_upper: bool,
    /// For 1, 2, … draws, the series on the element of the amount.
    series: Vec<Series>,
    /// For each element, the series that it resolves worst, and how badly.
    worst: Vec<(f64, Series)>,
    budget: Budget,
    deadline: Deadline,
}

impl Sums {
    fn new(law: &Law, amount: &Rational, is_upper: bool, effort: &Effort) -> Outcome<Self> {
        let unit = Unit::new(&positive_atoms(law));
        let (draw, amount) = (Convolution::new(law, &unit.length, effort)?, unit.measure(amount));
        let mut mesh = Mesh::new(&unit, &[(&draw, 1.0)]);
        mesh.extend(amount)?;
        let deadline = effort.deadline;
        Ok(Self { draw, mesh, amount, is_upper, series: Vec::new(), worst: Vec::new(), budget: BUDGET, deadline })
    }

    /// Adds draw after draw, until `is_last` holds of their series so far. Below `floor` only absolute errors count.
    fn run(&mut self, terms: usize, floor: f64, is_last: &dyn Fn(&[Series]) -> bool) -> Outcome<()> {
        let (rows, nothing) = (self.draw.rows(&self.mesh, self.deadline)?, vec![Series::default(); self.mesh.len()]);
        let source = if self.is_upper { self.draw.passing(&self.mesh) } else { nothing.clone() };
        let (work, mut function) = (rows.iter().map(|row| row.blocks.len() + 8).sum(), nothing);
        function.iter_mut().for_each(|series| series[0] = f64::from(!self.is_upper));
        (self.series, self.worst) = (Vec::new(), vec![Default::default(); rows.len()]);
        while self.series.is_empty() || !is_last(&self.series) {
            self.deadline.check()?;
            self.budget.spend(work)?;
            function = image(&rows, &self.mesh, &function, &source, terms);
            self.series.push(function[self.mesh.holding(self.amount)]);
            for (element, (worst, series)) in self.worst.iter_mut().zip(&function).enumerate() {
                let misfit = self.mesh.misfit(element, series, floor, &[self.amount]);
                *worst = if misfit > worst.0 { (misfit, *series) } else { *worst };
            }
        }
        Ok(())
    }

    /// Until the draws stay within the amount with a negligible share of `floor`.
    fn run_out(&mut self, floor: f64) -> Outcome<()> {
        self.run(TERMS, floor, &|series| size(&series[series.len() - 1]) <= NEGLIGIBLE * floor)
    }

    fn split(&mut self, bound: f64) -> Outcome<bool> {
        let unresolved: Vec<_> =
            self.worst.iter().map(|(misfit, series)| (*misfit > bound).then_some(*series)).collect();
        self.mesh.split(&unresolved)
    }

    fn values(&self) -> Vec<f64> {
        self.series.iter().map(|series| self.mesh.value(series, self.amount)).collect()
    }

    /// The error of each sum of the values with some weights. It leaves the series of the lower degree.
    fn errors<const N: usize>(&mut self, weights: [&[f64]; N]) -> Outcome<[f64; N]> {
        let fine = std::mem::take(&mut self.series);
        self.run(FEWER_TERMS, 1.0, &|series| series.len() == fine.len())?;
        let weighted = |all: &[Series], weights: &[f64]| {
            let mut sum = Series::default();
            all.iter().zip(weights).for_each(|(series, weight)| add_scaled(&mut sum, *weight, series));
            sum
        };
        Ok(weights.map(|weights| GAPS * gap(&weighted(&fine, weights), &weighted(&self.series, weights))))
    }
}

/// E N and Var N.
struct Count {
    waits: Sums,
    /// The size of the result, as far as it is known.
    floor: f64,
}

/// The next guess at the size of a result, and whether the last was far too large.
fn lowered(floor: f64, result: f64) -> (f64, bool) {
    let next = result.abs().clamp(1e-3 * floor, floor).max(1e-250);
    (next, next < floor / 4.0)
}

impl Problem<2> for Count {
    fn refine(&mut self, bound: f64) -> Outcome<bool> {
        self.waits.run_out(self.floor)?;
        let (floor, has_fallen) = lowered(self.floor, self.waits.values().iter().sum());
        self.floor = floor;
        Ok(self.waits.split(bound)? || has_fallen)
    }

    fn answer(&mut self) -> Outcome<[Approximation; 2]> {
        let chances = self.waits.values();
        let mean: f64 = chances.iter().sum();
        // E (N − m)² = m² + Σ (2n − 1 − 2m)·Cₙ.
        let weights: Vec<f64> = (0..chances.len()).map(|before| 2.0 * (before as f64 - mean) + 1.0).collect();
        let variance = mean * mean + weights.iter().zip(&chances).map(|(weight, chance)| weight * chance).sum::<f64>();
        let errors = self.waits.errors([&vec![1.0; chances.len()], &weights])?;
        Ok([Approximation { value: mean, error: errors[0] }, Approximation { value: variance, error: errors[1] }])
    }
}

/// E N and Var N.
pub(crate) fn count_moments(law: &Law, time: &Rational, effort: &Effort) -> Outcome<[Approximation; 2]> {
    solve(&mut Count { waits: Sums::new(law, time, false, effort)?, floor: 1.0 }, effort)
}

struct Shortfall {
    count: Count,
    claims: Sums,
}

impl Shortfall {
    /// The probability that each claim is the first to pass the level, were there enough time.
    fn first_passages(&self) -> Vec<f64> {
        let tails = self.claims.values();
        tails.iter().zip([0.0].iter().chain(&tails)).map(|(tail, before)| tail - before).collect()
    }

    fn value(&self) -> f64 {
        self.count.waits.values().iter().zip(self.first_passages()).map(|(chance, first)| chance * first).sum()
    }
}

impl Problem<1> for Shortfall {
    fn refine(&mut self, bound: f64) -> Outcome<bool> {
        let Count { waits, floor } = &mut self.count;
        waits.run_out(*floor)?;
        self.claims.run(TERMS, *floor, &|series| series.len() == waits.series.len())?;
        let (floor, has_fallen) = lowered(self.count.floor, self.value());
        self.count.floor = floor;
        Ok(self.count.waits.split(bound)? | self.claims.split(bound)? || has_fallen)
    }

    fn answer(&mut self) -> Outcome<[Approximation; 1]> {
        let (value, first, chances) = (self.value(), self.first_passages(), self.count.waits.values());
        let exactly: Vec<f64> =
            chances.iter().zip(chances[1..].iter().chain(&[0.0])).map(|(chance, next)| chance - next).collect();
        let ([of_waits], [of_claims]) = (self.count.waits.errors([&first])?, self.claims.errors([&exactly])?);
        Ok([Approximation { value, error: of_waits + of_claims }])
    }
}

fn shortfall(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let count = Count { waits: Sums::new(&question.model.waits, question.time(), false, effort)?, floor: 1.0 };
    let mut problem = Shortfall { count, claims: Sums::new(&question.model.claims, &question.level(), true, effort)? };
    let [shortfall] = solve(&mut problem, effort)?;
    from_tables(shortfall.value, shortfall.error, problem.claims.series.len() as f64)
}
