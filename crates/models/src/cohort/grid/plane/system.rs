//! The Neumann series on one grid in the debt and the slack.
//!
//! The slack never grows, so the series is summed for one layer of slacks after another, term by
//! term, until a term is below [`REMAINDER`] of the sum at every node.

use rayon::prelude::*;
use ruincheck_numeric::linear::{add_scaled, dot};
use ruincheck_numeric::{Deadline, Failure, Outcome};

use crate::cohort::Event;
use crate::cohort::grid::STEP_NOISE;
use crate::cohort::grid::fredholm::Laws;
use crate::cohort::grid::mesh::Mesh;
use crate::cohort::grid::motion::{Motion, Row};

const REMAINDER: f64 = 1e-13;
const MOST_TERMS: usize = 3000;
/// Placing a draw on the grid costs about as much as this many multiplications.
const DRAW_WORK: usize = 100;
/// The weights only guide the grid.
const ROUGH_REMAINDER: f64 = 1e-6;

/// For each slack, a value at each debt.
type Field = Vec<Vec<f64>>;

pub(super) struct Grid {
    /// The debt before a wait.
    pub(super) before: Mesh,
    pub(super) after: Mesh,
    pub(super) slacks: Mesh,
}

pub(super) struct System {
    pub(super) laws: Laws,
    pub(super) event: Event,
    pub(super) level: f64,
    pub(super) slack: f64,
    pub(super) grid: Grid,
    pub(super) deadline: Deadline,
}

pub(super) struct Solution {
    pub(super) value: f64,
    /// From the remainder of the series, rounding and the ends of the laws.
    pub(super) noise: f64,
    /// Roughly the multiplications that it took.
    pub(super) work: usize,
    pub(super) g: Field,
    pub(super) h: Field,
    /// How much the value depends on each node, if that was asked for.
    pub(super) g_weights: Field,
    pub(super) h_weights: Field,
}

/// Weights on the nodes of one panel of debts in one layer, slack by slack.
struct Patch {
    panel: usize,
    layer: usize,
    weights: Vec<f64>,
}

/// The mean of g after a step: that of its patches, and the probability of default.
#[derive(Default)]
struct Step {
    patches: Vec<Patch>,
    defaulted: f64,
    /// How many draws went into the patches.
    draws: usize,
}

impl Grid {
    pub(super) fn with_order(&self, order: usize) -> Self {
        let [before, after, slacks] = [&self.before, &self.after, &self.slacks].map(|mesh| mesh.with_order(order));
        Self { before, after, slacks }
    }
}

impl Patch {
    /// `lines` are those of this patch's layer.
    fn apply(&self, lines: &[Vec<f64>]) -> f64 {
        let order = lines.len();
        let mut sums = [0.0; crate::cohort::grid::mesh::ORDER];
        for (weights, line) in self.weights.chunks(order).zip(lines) {
            sums.iter_mut()
                .zip(weights)
                .zip(&line[self.panel * order..])
                .for_each(|((sum, weight), value)| *sum += weight * value);
        }
        sums.iter().sum()
    }

    fn spread(&self, weight: f64, lines: &mut [Vec<f64>]) {
        let order = lines.len();
        for (weights, line) in self.weights.chunks(order).zip(lines) {
            add_scaled(&mut line[self.panel * order..], weight, weights);
        }
    }
}

impl Step {
    /// Adds a batch of draws, which `to` takes to debts and slacks within one patch.
    fn add(&mut self, grid: &Grid, batch: &[(f64, f64)], to: impl Fn(f64) -> (f64, f64)) {
        let (debt, slack) = to(batch[batch.len() / 2].0);
        let (Some(panel), Some(layer), true) = (grid.before.locate(debt), grid.slacks.locate(slack), slack >= 0.0)
        else {
            self.defaulted += batch.iter().map(|point| point.1).sum::<f64>();
            return;
        };
        let order = grid.before.order;
        self.draws += batch.len();
        let known = self.patches.iter().position(|patch| (patch.panel, patch.layer) == (panel, layer));
        let index = known.unwrap_or_else(|| {
            self.patches.push(Patch { panel, layer, weights: vec![0.0; order * order] });
            self.patches.len() - 1
        });
        for &(draw, mass) in batch {
            let (debt, slack) = to(draw);
            let (along, across) = (grid.before.cardinals(panel, debt), grid.slacks.cardinals(layer, slack));
            for (weights, share) in self.patches[index].weights.chunks_exact_mut(order).zip(across) {
                add_scaled(weights, mass * share, &along);
            }
        }
    }

    fn within(&self, layer: usize) -> impl Iterator<Item = &Patch> {
        self.patches.iter().filter(move |patch| patch.layer == layer)
    }
}

impl System {
    pub(super) fn solve(&self, weigh: bool) -> Outcome<Solution> {
        let Grid { before, after, slacks } = &self.grid;
        let waits: Vec<Row<f64>> =
            before.nodes().into_iter().map(|x| Motion::Wait(x).row(&self.laws.waits, after)).collect();
        let (mut g, mut h, mut kept, mut terms) = (Field::new(), Field::new(), Vec::new(), 0);
        let (mut work, patch_size) = (0, slacks.order.pow(2));
        for (layer, slacks) in slacks.nodes().chunks(slacks.order).enumerate() {
            self.deadline.check()?;
            let places: Vec<_> = slacks.iter().flat_map(|&d| after.nodes().into_iter().map(move |y| (y, d))).collect();
            let prepare = |(y, d)| {
                let mut step = self.disaster(y, d);
                let known = self.mean(&step, &g);
                step.patches.retain(|patch| weigh || patch.layer == layer);
                (step, known)
            };
            let (steps, known): (Vec<Step>, Vec<f64>) = places.into_par_iter().map(prepare).unzip();
            let (layer_g, layer_h, count) = self.sum_series(layer, &waits, &steps, &known)?;
            g.extend(layer_g);
            h.extend(layer_h);
            terms += count;
            let of_step = |step: &Step| {
                step.draws * (DRAW_WORK + patch_size)
                    + count * (step.within(layer).count() * patch_size + after.len() / 2)
            };
            work += steps.iter().map(of_step).sum::<usize>();
            kept.extend(weigh.then_some(steps));
        }
        let goal = self.goal();
        let value = self.mean(&goal, &g);
        let noise = terms as f64 * ((REMAINDER + STEP_NOISE) * value.abs() + 4.0 * self.laws.floor);
        let (g_weights, h_weights) = if weigh { self.weigh(&goal, &waits, &kept)? } else { Default::default() };
        Ok(Solution { value, noise, work, g, h, g_weights, h_weights })
    }

    /// The mean after a step, as far as the layers of `g` reach.
    fn mean(&self, step: &Step, g: &Field) -> f64 {
        let known =
            step.patches.iter().filter_map(|patch| Some(patch.apply(g.get(self.grid.slacks.span(patch.layer))?)));
        known.sum::<f64>() + self.event.pick(step.defaulted, 0.0)
    }

    fn disaster(&self, y: f64, d: f64) -> Step {
        let slacks_left = self.grid.slacks.edges.iter().map(|edge| y + (d - edge));
        let debts = self.grid.before.edges.iter().copied().filter(|edge| *edge < y + d);
        let mut step = Step::default();
        let to = |loss: f64| {
            let growth = if y == 0.0 { 0.0 } else { y * loss.exp_m1() };
            (y + growth, d - growth)
        };
        self.laws
            .losses
            .batches(&Motion::Grow(y).cuts(debts.chain(slacks_left)), |batch| step.add(&self.grid, batch, to));
        step
    }

    fn goal(&self) -> Step {
        let mut step = Step::default();
        let to = |intensity: f64| (self.level * intensity, self.slack * intensity);
        let Some(mixing) = &self.laws.mixing else {
            step.add(&self.grid, &[(1.0, 1.0)], to);
            return step;
        };
        let slacks = self.grid.slacks.edges.iter().map(|edge| edge / self.slack * self.level);
        let cuts = Motion::Times(self.level).cuts(self.grid.before.edges.iter().copied().chain(slacks));
        // Past the grid the slack is taken at its top, which only the lumped end of the law reaches.
        let capped = |intensity: f64| (to(intensity).0, to(intensity).1.min(self.grid.slacks.top()));
        mixing.batches(&cuts, |batch| step.add(&self.grid, batch, capped));
        step
    }

    /// g and h in one layer, and the number of terms.
    fn sum_series(
        &self,
        layer: usize,
        waits: &[Row<f64>],
        steps: &[Step],
        known: &[f64],
    ) -> Outcome<(Field, Field, usize)> {
        let width = self.grid.after.len();
        let reaches: Vec<usize> =
            waits.iter().map(|row| row.weights.iter().rposition(|w| *w != 0.0).map_or(0, |last| last + 1)).collect();
        let wait = |line: &[f64], repaid: f64| -> Vec<f64> {
            waits
                .iter()
                .zip(&reaches)
                .map(|(row, reach)| dot(&row.weights[..*reach], line) + repaid * row.absorbed)
                .collect()
        };
        let mut h = known.to_vec();
        let mut term: Field = known.chunks(width).map(|line| wait(line, self.event.pick(0.0, 1.0))).collect();
        let mut g = term.clone();
        for count in 1..MOST_TERMS {
            self.deadline.check()?;
            let struck: Vec<f64> =
                steps.iter().map(|step| step.within(layer).map(|patch| patch.apply(&term)).sum()).collect();
            add_scaled(&mut h, 1.0, &struck);
            term = struck.chunks(width).map(|line| wait(line, 0.0)).collect();
            g.iter_mut().zip(&term).for_each(|(sums, line)| add_scaled(sums, 1.0, line));
            let is_slight = |(term, sum): (&f64, &f64)| term.abs() <= REMAINDER * sum.abs() + self.laws.floor;
            if term.iter().flatten().zip(g.iter().flatten()).all(is_slight) {
                return Ok((g, h.chunks(width).map(<[f64]>::to_vec).collect(), count));
            }
        }
        Err(too_slow())
    }

    /// The transposed series, from the last layer to the first.
    fn weigh(&self, goal: &Step, waits: &[Row<f64>], layers: &[Vec<Step>]) -> Outcome<(Field, Field)> {
        let Grid { before, after, slacks } = &self.grid;
        let zeros = |mesh: &Mesh, lines: usize| vec![vec![0.0; mesh.len()]; lines];
        let (mut g_weights, mut h_weights) = (zeros(before, slacks.len()), zeros(after, slacks.len()));
        goal.patches.iter().for_each(|patch| patch.spread(1.0, &mut g_weights[slacks.span(patch.layer)]));
        for (layer, steps) in layers.iter().enumerate().rev() {
            let mut term = g_weights[slacks.span(layer)].to_vec();
            for _ in 0..MOST_TERMS {
                self.deadline.check()?;
                let mut waited = zeros(after, slacks.order);
                for (sums, line) in waited.iter_mut().zip(&term) {
                    waits.iter().zip(line).for_each(|(row, weight)| add_scaled(sums, *weight, &row.weights));
                }
                term = zeros(before, slacks.order);
                for (step, weight) in steps.iter().zip(waited.iter().flatten()) {
                    step.within(layer).for_each(|patch| patch.spread(*weight, &mut term));
                }
                for (field, lines) in [(&mut g_weights, &term), (&mut h_weights, &waited)] {
                    field[slacks.span(layer)]
                        .iter_mut()
                        .zip(lines)
                        .for_each(|(sums, line)| add_scaled(sums, 1.0, line));
                }
                let is_slight = |(term, sum): (&f64, &f64)| term.abs() <= ROUGH_REMAINDER * sum.abs() + self.laws.floor;
                if term.iter().flatten().zip(g_weights[slacks.span(layer)].iter().flatten()).all(is_slight) {
                    break;
                }
            }
            for (step, weight) in steps.iter().zip(h_weights[slacks.span(layer)].iter().flatten()) {
                let earlier = step.patches.iter().filter(|patch| patch.layer < layer);
                earlier.for_each(|patch| patch.spread(*weight, &mut g_weights[slacks.span(patch.layer)]));
            }
        }
        Ok((g_weights, h_weights))
    }
}

fn too_slow() -> Failure {
    Failure::unreached("its series needs too many terms")
}
