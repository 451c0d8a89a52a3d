//! Cramér's renewal equation for Poisson arrivals,
//!
//!   ψ(x) = (λ/c)·(E (X − x)⁺ + ∫₀ˣ P(X > y)·ψ(x − y) dy),
//!
//! solved by collocation on panels that adapt to ψ and end at its first kinks. All terms are
//! positive, so a tail keeps its digits, heavy or light. The error rests on a second solution of
//! higher degree on another mesh.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::{Deadline, Estimate, Failure, Matrix, Outcome, legendre};

use super::Ruin;
use super::ladder::Ladder;
use super::profile::{Curve, NEGLIGIBLE, Panel};

pub(super) const RENEWAL_EQUATION: Method<Ruin> = Method {
    about: MethodAbout {
        name: "renewal equation",
        derivation: "the renewal equation",
        covers: "Poisson arrivals and any claims",
        reach: 10,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute,
};

const NODES: usize = 13;
const MOST_ATTEMPTS: usize = 3000;
/// Panels end at sums of up to this many kinks of the claims, while those are few.
const KINK_ORDER: usize = 8;
const MOST_KINKS: usize = 64;

fn kinks(claims: &Law) -> Vec<f64> {
    let (first, mut sums) = (claims.kinks(), BTreeSet::from([Rational::new()]));
    for _ in 0..KINK_ORDER {
        if sums.len() <= MOST_KINKS / 2 {
            sums.extend(sums.clone().iter().flat_map(|sum| first.iter().map(move |kink| Rational::from(sum + kink))));
        }
    }
    sums.iter().map(Rational::to_f64).collect()
}

struct March<'a> {
    ladder: &'a Ladder,
    terms: usize,
    solution: Curve,
}

impl March<'_> {
    /// Visits the nodes z and weights of a rule for ∫ P(X > x − z)·g(z) dz over a panel, leaving
    /// out pieces that weigh less than `least`.
    fn visit(&self, x: f64, panel: &Panel, least: f64, add: &mut impl FnMut(f64, f64)) {
        let (lead, width) = (x - panel.from, panel.width());
        for (kernel, from, to) in self.ladder.claims.survival.within((x - panel.to).max(0.0), lead) {
            let half = (to - from) / 2.0;
            if half * kernel.mean() > least {
                // Both factors are all but straight on a piece that is short beside the panel.
                let nodes = if half < 1e-9 * width && half * kernel.mean() < 1e-9 * self.ladder.claims.scale {
                    2
                } else {
                    NODES
                };
                for (node, weight) in legendre::gauss(nodes) {
                    let y = from + half * (1.0 + node);
                    add(2.0 * (lead - y) / width - 1.0, half * weight * kernel.at(y));
                }
            }
        }
    }

    /// The right side, as far as it is known.
    fn known(&self, x: f64) -> Outcome<f64> {
        let mut sum = self.ladder.excess()?.at(x);
        for panel in self.solution.0.iter().rev() {
            let least = 1e-19 * sum / panel.mean();
            self.visit(x, panel, least, &mut |z, weight| sum += weight * legendre::value(&panel.series, z));
        }
        Ok(sum * self.ladder.intensity)
    }

    /// The first node joins the panel to the last, which matters where it is far wider than a
    /// claim. The others are Radau's, which damp what the join leaves.
    fn solve(&self, from: f64, to: f64) -> Outcome<Panel> {
        let mut panel = Panel { from, to, series: Vec::new() };
        let radau = (0..self.terms - 1).map(|k| (TAU * k as f64 / (2 * self.terms - 3) as f64).cos());
        let (mut rows, mut right) = (Vec::new(), Vec::new());
        for node in radau.chain([-1.0]) {
            let x = from + panel.width() * (1.0 + node) / 2.0;
            let mut row: Vec<f64> = legendre::polynomials(panel.local(x)).take(self.terms).collect();
            self.visit(x, &panel, 1e-19 * self.ladder.claims.scale.min(panel.width()), &mut |z, weight| {
                let weight = weight * self.ladder.intensity;
                row.iter_mut().zip(legendre::polynomials(z)).for_each(|(entry, p)| *entry -= weight * p);
            });
            rows.push(row);
            right.push(self.known(x)?);
        }
        panel.series = Matrix::from_rows(rows).and_then(|system| system.solve_column(&right)).ok_or_else(unresolved)?;
        Ok(panel)
    }

    fn run(mut self, end: f64, kinks: &[f64], tolerance: f64, deadline: Deadline) -> Outcome<Curve> {
        let tolerance = tolerance.max(100.0 * f64::EPSILON / self.ladder.escape);
        let mut width = self.ladder.claims.scale;
        for _ in 0..MOST_ATTEMPTS {
            deadline.check()?;
            let from = self.solution.end();
            if from >= end || self.solution.0.last().is_some_and(|last| last.mean() < 1e20 * NEGLIGIBLE) {
                return Ok(self.solution);
            }
            let kink = kinks.iter().copied().find(|kink| *kink > from * (1.0 + 1e-13)).unwrap_or(f64::INFINITY);
            let panel = self.solve(from, if from + 1.01 * width > kink { kink } else { from + width })?;
            let misfit = panel.remainder() / (tolerance * panel.at(panel.to).abs());
            let change = 0.8 * misfit.powf(-1.0 / (self.terms - 2) as f64);
            if misfit <= 1.0 {
                width = (panel.width() * change.clamp(1.1, 3.0)).max(if panel.to == kink { width } else { 0.0 });
                self.solution.0.push(panel);
            } else {
                width = panel.width() * change.clamp(0.1, 0.5);
            }
        }
        Err(unresolved())
    }
}

fn unresolved() -> Failure {
    Failure::unreached("the ruin probability varies too much for the panels of the renewal equation")
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (ladder, capital) = (Ladder::of(&question.model, effort)?, question.capital.to_f64());
    // Capitals of about one size share their solutions.
    let order = ((capital / ladder.claims.scale).log(4.0).floor() + 1.0).clamp(2.0, 500.0) as i32;
    let (end, digits) = (1.001 * ladder.claims.scale * 4f64.powi(order), effort.digits.max(6));
    let tolerance = 0.1f64.powi(digits as i32 + 1);
    let solve = |terms: usize, tolerance: f64| {
        let march = March { ladder: &ladder, terms, solution: Curve(Vec::new()) };
        march.run(end, &kinks(&question.model.claims), tolerance, effort.deadline)
    };
    let both = || Ok([solve(10, tolerance)?, solve(13, tolerance / 10.0)?]);
    let size = |curves: &[Curve; 2]| curves.iter().map(Curve::bytes).sum();
    let solutions = effort.session.cache.shared((question.model.clone(), order, digits), size, both)?;
    let [coarse, fine] = solutions.each_ref().map(|solution| solution.at(capital));
    ladder.estimate(fine, 2.0 * (fine - coarse).abs() + tolerance * fine)
}
