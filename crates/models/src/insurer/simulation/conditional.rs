//! The conditional Monte Carlo of Asmussen and Kroese, for Poisson arrivals and heavy tails. The
//! greatest loss is a sum of a geometric number N of ladder heights, any of which may be the largest.
//! With S and M the sum and the greatest of N − 1 of them,
//!
//!   ψ(u) = E N·P(height > max(M, u − S)).
//!
//! The draw is at most N·P(height > u/N), which bounds its deviation relative to ψ.

use rand::RngExt;
use rand_distr::Exp1;
use ruincheck_crosscheck::{Effort, Method, MethodAbout};
use ruincheck_numeric::random::Stream;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::{ABOUT, BUDGET};
use crate::insurer::Ruin;
use crate::insurer::ladder::Ladder;
use crate::insurer::profile::{Curve, Panel};

pub(crate) const CONDITIONAL: Method<Ruin> = Method {
    about: MethodAbout {
        name: "conditional Monte Carlo",
        covers: "Poisson arrivals and claims with a heavy tail, unless the net profit is tiny",
        ..ABOUT
    },
    applies: |question| question.is_poisson() && question.model.has_heavy_claims(),
    compute,
};

/// The work of a ladder height, in draws of an exponential.
const HEIGHT_WORK: f64 = 12.0;

/// Ladder heights, whose density is in proportion to the survival function of the claims.
struct Heights<'a> {
    /// Each panel of that function, with its greatest value and the mass from its start on.
    panels: Vec<(&'a Panel, f64, f64)>,
    excess: &'a Curve,
    total: f64,
}

impl<'a> Heights<'a> {
    fn new(ladder: &'a Ladder) -> Outcome<Self> {
        let excess = ladder.excess()?;
        let with_mass = |panel: &'a Panel| (panel, panel.at(panel.from), excess.at(panel.from));
        Ok(Self { panels: ladder.claims.survival.0.iter().map(with_mass).collect(), excess, total: excess.at(0.0) })
    }

    fn beyond(&self, x: f64) -> f64 {
        self.excess.at(x) / self.total
    }

    /// A panel by its mass, and a place in it by rejection.
    fn sample(&self, stream: &mut Stream) -> f64 {
        let level = self.total * stream.random::<f64>();
        let (panel, ceiling, _) =
            self.panels[self.panels.partition_point(|(.., mass)| *mass > level).saturating_sub(1)];
        loop {
            let x = panel.from + panel.width() * stream.random::<f64>();
            if ceiling * stream.random::<f64>() <= panel.at(x) {
                return x;
            }
        }
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (ladder, capital) = (Ladder::of(&question.model, effort)?, question.capital.to_f64());
    let heights = Heights::new(&ladder)?;
    // Paths have at least one height, which happens with the probability ρ.
    let mass = ladder.intensity * heights.total;
    let (simulation, rate) = (BUDGET.simulation(HEIGHT_WORK / ladder.escape, effort)?, -mass.ln());
    let square = |n: f64| ladder.escape * mass.powf(n - 1.0) * (n * heights.beyond(capital / n)).powi(2);
    let most = (700.0 / rate).min(1e5 + 40.0 / rate) as u32 + 2;
    let deviation = (1..most).map(|n| square(f64::from(n))).sum::<f64>().sqrt();
    let draw = |stream: &mut Stream| {
        let others = (stream.sample::<f64, _>(Exp1) / rate) as u64;
        let (sum, greatest) =
            (0..others).map(|_| heights.sample(stream)).fold((0.0, 0.0), |(sum, top), x| (sum + x, x.max(top)));
        (others + 1) as f64 * heights.beyond(f64::max(greatest, capital - sum))
    };
    let mean = simulation.mean(deviation, &draw)?;
    Ok(Estimate::Enclosed(mean.ball(64) * Ball::new(mass, 64), mean.basis()))
}
