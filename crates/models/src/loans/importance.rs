//! Siegmund's importance sampling. Under the tilt γ ruin is certain, and
//!
//!   ψ(u) = e^(−γu)·h₁·E[e^(−γ·deficit)/h(state at ruin)],
//!
//! where h is the leading eigenvector at γ. The draw lies between 0 and 1 however small ψ is.

use rand::RngExt;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::random::{Simulation, Stream, choose};
use ruincheck_numeric::{Ball, Estimate, Failure, Outcome, legendre};

use super::Ruin;
use super::walk::{Scale, Step, Ticks};
use crate::surplus::density::Panel;

pub(super) const IMPORTANCE_SAMPLING: Method<Ruin> = Method {
    about: MethodAbout {
        name: "importance sampling",
        derivation: "simulation",
        covers: "any law of default, unless the net profit is tiny",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute,
};

const MOST_PATHS: f64 = 5e4;
const LEAST_PATHS: f64 = 200.0;
/// In deals.
const WORK: f64 = 1e6;

enum Loss<'a> {
    Atom(Ticks),
    Density(&'a Panel),
}

/// The parts of a tilted step, the likeliest first, with their probabilities.
fn parts(step: &Step) -> Vec<(f64, Loss<'_>)> {
    let total = step.atomic_mass() + step.continuous_mass();
    let atoms = step.atoms.iter().map(|atom| (atom.mass / total, Loss::Atom(atom.ticks)));
    let mut parts: Vec<_> =
        atoms.chain(step.panels().map(|panel| (panel.mass() / total, Loss::Density(panel)))).collect();
    parts.retain(|(probability, _)| *probability > 0.0);
    parts.sort_by(|a, b| b.0.total_cmp(&a.0));
    parts
}

/// By rejection: no Legendre polynomial exceeds 1.
fn sample(panel: &Panel, stream: &mut Stream) -> f64 {
    let ceiling: f64 = panel.series.iter().map(|term| term.abs()).sum();
    loop {
        let x = 2.0 * stream.random::<f64>() - 1.0;
        if ceiling * stream.random::<f64>() <= legendre::value(&panel.series, x) {
            return panel.loss_at(x);
        }
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let scale = Scale::ultimate(question, effort)?;
    let (walk, weights) = (&scale.walk, scale.plain.cumulant(scale.walk.tilt).weights);
    // A path takes `duration` on average, but one that strays takes about 1/γ to turn back.
    let paths = (WORK / scale.duration.max(1.0)).min(MOST_PATHS);
    if paths < LEAST_PATHS || walk.tilt < 1e-3 {
        return Err(Failure::unreached("a path to ruin holds too many deals to simulate"));
    }
    let (next_deal, steps): (_, Vec<_>) = (walk.next_deal(0.0)?, walk.steps.iter().map(parts).collect());
    let successors = |from: usize| {
        let mass = |to: usize| walk.steps[to].atomic_mass() + walk.steps[to].continuous_mass();
        (0..walk.states()).map(|to| (next_deal[(from, to)] * mass(to) * weights[to] / weights[from], to)).collect()
    };
    let successors: Vec<Vec<(f64, usize)>> = (0..walk.states()).map(successors).collect();
    let draw = |stream: &mut Stream| {
        let (mut capital, mut state) = (scale.capital, 0);
        while capital >= 0 {
            state = *choose(&successors[state], stream);
            capital -= match choose(&steps[state], stream) {
                Loss::Atom(ticks) => *ticks,
                Loss::Density(panel) => walk.ruler.ticks(sample(panel, stream)),
            };
        }
        (walk.tilt * walk.ruler.length(capital)).exp() / weights[state]
    };
    let simulation = Simulation { paths: paths as u64, seed: effort.session.seed, deadline: effort.deadline };
    let mean = simulation.bounded_mean(0.0, 1.0, &draw)?;
    let factor = Ball::new(weights[0].ln() - walk.tilt * scale.u(), 64).exp();
    Ok(Estimate::Enclosed(mean.ball(64) * factor, mean.basis()))
}
