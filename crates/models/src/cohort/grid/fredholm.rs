//! The Fredholm equation for the probability g(x) of default or repayment, from a debt x just before a wait:
//!
//!   g(x) = E h(x − W),  h(y) = E g(y·e^X).
//!
//! A debt that falls to 0 is repaid, and one that grows past the top of the grid defaults. So each
//! event is its own Neumann series Σ Kⁿ·source of positive terms. On the grid K is a matrix, and the
//! series is summed whole by elimination, however slowly it converges.
//!
//! The transposed series says how much each node matters to the result. The error is each panel's
//! roughness times that weight, plus the chance of repaying from the top times the weight that
//! escapes there. The panels that add most to it are split, and the top is raised.
//!
//! With a discount q, each disaster also costs a factor e^(−qΔ), where Δ is the growth of the debt.
//! That gives q times the transform in the slack t − x of the probability by time t.

use rayon::prelude::*;
use ruincheck_law::Law;
use ruincheck_numeric::linear::{Scalar, add_scaled, dot};
use ruincheck_numeric::{Deadline, Failure, Outcome};

use super::dense::{Resolvent, add_weighted, weighted};
use super::kinks::kinks;
use super::mesh::{Mesh, ORDER};
use super::motion::{Motion, Row};
use super::piece::gauss;
use super::{Measure, NEGLIGIBLE, SMALLEST, STEP_NOISE};
use crate::cohort::{Cohort, Event, laws};

const MOST_PANELS: usize = 80;
const MOST_ROUNDS: usize = 40;
/// The multiplications of all eliminations for one equation, after which its grid stays as it is.
const MOST_REFINING_WORK: f64 = 8e9;
/// Likewise, after which it is not solved for another discount.
const MOST_WORK: f64 = 2.5e10;
/// e^(−qΔ) is negligible past this exponent.
const FADED: f64 = 36.0;

/// What is wanted of the solution.
#[derive(Clone, Copy, Debug)]
pub(in crate::cohort) enum Goal {
    /// Its value at a level.
    Level(f64),
    /// Its integral against e^(−s·level), given s.
    Transform(f64),
}

impl Goal {
    fn grows(self) -> bool {
        matches!(self, Self::Transform(s) if s < 0.0)
    }
}

/// The laws of a cohort on a grid.
pub(super) struct Laws {
    pub(super) waits: Measure,
    pub(super) losses: Measure,
    /// The law of the intensity, if it is mixed.
    pub(super) mixing: Option<Measure>,
    /// The probability at which their ends are lumped.
    pub(super) floor: f64,
}

impl Laws {
    /// `scale` is the level that matters most, at an intensity of 1.
    pub(super) fn new(cohort: &Cohort, scale: f64, floor: f64) -> Outcome<Self> {
        let floor = floor.max(SMALLEST);
        let mixing = cohort.mixing().map(|law| Measure::new(law, 1e-9 * laws::typical(law), floor)).transpose()?;
        let waits = Measure::new(&cohort.unit_waits(), scale, floor)?;
        Ok(Self { waits, losses: Measure::new(&cohort.losses, 1e-2, floor)?, mixing, floor })
    }
}

pub(in crate::cohort) struct Fredholm<'a> {
    cohort: &'a Cohort,
    event: Event,
    goal: Goal,
    scale: f64,
    laws: Laws,
    /// The debt before a wait, and after it.
    meshes: [Mesh; 2],
    /// The step of a wait from each node, as long as the meshes stay.
    wait_rows: Vec<Row<f64>>,
    work: f64,
    deadline: Deadline,
}

/// A solution on one grid, and where its error comes from.
struct Attempt<T> {
    value: T,
    panel_errors: [Vec<f64>; 2],
    top_error: f64,
    /// What no finer grid would mend.
    noise: f64,
}

impl<'a> Fredholm<'a> {
    pub(in crate::cohort) fn new(cohort: &'a Cohort, event: Event, goal: Goal, deadline: Deadline) -> Outcome<Self> {
        let waits = cohort.unit_waits();
        let (wait, intensity) = (laws::typical(&waits), cohort.mixing().map_or(1.0, laws::typical));
        let scale = match goal {
            Goal::Level(level) => level * intensity,
            Goal::Transform(s) => wait.min(intensity / s.abs()),
        };
        let meshes = kinks(&waits, &cohort.losses)
            .map(|kinks| Mesh::graded(scale.min(wait), 3.1 * scale.max(wait), ORDER, kinks));
        let laws = Laws::new(cohort, scale.min(wait), if goal.grows() { SMALLEST } else { NEGLIGIBLE * 1e-4 })?;
        Ok(Self {
            cohort,
            event,
            goal,
            scale: scale.min(wait),
            laws,
            meshes,
            wait_rows: Vec::new(),
            work: 0.0,
            deadline,
        })
    }

    /// The goal and its error, which aims for `tolerance` times its size or `least_size`. The grid
    /// is kept for the next discount.
    pub(in crate::cohort) fn solve<T: Scalar>(
        &mut self,
        discount: T,
        tolerance: f64,
        least_size: f64,
    ) -> Outcome<(T, f64)> {
        if self.work > MOST_WORK {
            return Err(Failure::unreached("its grid takes too much work here"));
        }
        let (mut best, mut raises) = (None::<(T, f64)>, 0);
        for _ in 0..MOST_ROUNDS {
            self.deadline.check()?;
            self.work += (self.meshes[0].len() as f64).powi(3);
            let attempt = self.attempt(discount);
            let grid_error = attempt.panel_errors.iter().flatten().sum::<f64>() + attempt.top_error;
            let (size, error) = (attempt.value.modulus().max(least_size), grid_error + attempt.noise);
            if !error.is_finite() && attempt.top_error.is_finite() {
                break;
            }
            best = Some(best.filter(|best| best.1 < error).unwrap_or((attempt.value, error)));
            let allowed = (tolerance * size - attempt.noise).max(attempt.noise / 4.0).max(SMALLEST);
            if self.laws.floor > (NEGLIGIBLE * size).max(SMALLEST) {
                self.laws = Laws::new(self.cohort, self.scale, NEGLIGIBLE * size * size.clamp(1e-20, 1e-4))?;
            } else if grid_error <= allowed || !self.refine(&attempt, allowed, &mut raises) {
                break;
            }
            self.wait_rows.clear();
        }
        best.filter(|best| best.1.is_finite()).ok_or_else(|| Failure::unreached("its grid does not converge"))
    }

    /// Whether there was anything to refine within the budget.
    fn refine<T>(&mut self, attempt: &Attempt<T>, allowed: f64, raises: &mut usize) -> bool {
        let errors = || attempt.panel_errors.iter().flatten().copied();
        if self.meshes.iter().any(|mesh| mesh.panels() >= MOST_PANELS) || self.work > MOST_REFINING_WORK {
            return false;
        }
        // Under a growing weight, a top that is merely unresolved would be raised for ever.
        let excuse = if self.goal.grows() { errors().sum::<f64>() * 1e3 } else { 0.0 };
        let is_low = attempt.top_error > excuse.max(allowed / 8.0) && self.meshes[0].top() < 1e200;
        let threshold = (allowed / errors().count() as f64).max(errors().fold(0.0, f64::max) / 1000.0);
        let mut changed = is_low;
        for (mesh, errors) in self.meshes.iter_mut().zip(&attempt.panel_errors) {
            changed |= mesh.split(|panel| errors[panel] > threshold);
            mesh.extend(if is_low { 1 + *raises / 2 } else { 0 });
        }
        *raises += usize::from(is_low);
        changed
    }

    fn attempt<T: Scalar>(&mut self, discount: T) -> Attempt<T> {
        let [before, after] = &self.meshes;
        if self.wait_rows.is_empty() {
            self.wait_rows =
                before.nodes().into_par_iter().map(|x| Motion::Wait(x).row(&self.laws.waits, after)).collect();
        }
        let (repaid, defaulted) = self.event.pick((0.0, 1.0), (1.0, 0.0));
        let losses: Vec<Row<T>> = after.nodes().into_par_iter().map(|y| self.loss_row(y, discount)).collect();
        let loss_sources: Vec<T> = losses.iter().map(|row| (row.escaped + row.absorbed).scale(defaulted)).collect();
        let source = |row: &Row<f64>| weighted(&row.weights, &loss_sources) + T::from_real(row.absorbed * repaid);
        let sources: Vec<T> = self.wait_rows.iter().map(source).collect();
        let series = Resolvent::new(self.wait_rows.par_iter().map(|row| compose(row, &losses)).collect());
        let g = series.times(sources.clone());
        let h: Vec<T> = losses.iter().zip(loss_sources).map(|(row, source)| source + dot(&row.weights, &g)).collect();

        let goal = self.goal_row();
        let g_weights = series.after(goal.weights.iter().copied().map(T::from_real).collect());
        let mut h_weights = vec![T::zero(); h.len()];
        self.wait_rows
            .iter()
            .zip(&g_weights)
            .for_each(|(row, weight)| add_weighted(&mut h_weights, *weight, &row.weights));
        let escaping =
            losses.iter().zip(&h_weights).map(|(row, weight)| (row.escaped * *weight).modulus()).sum::<f64>();
        let near_top = before.nodes().into_iter().zip(&g).filter(|(x, _)| *x > 0.8 * before.top());
        let undecided = near_top.map(|(_, g)| (*g - T::from_real(defaulted)).modulus()).fold(0.0, f64::max);
        let noise = |i: usize| {
            let row = &self.wait_rows[i];
            let residual = weighted(&row.weights, &h) + T::from_real(row.absorbed * repaid) - g[i];
            g_weights[i].modulus() * (residual.modulus() + STEP_NOISE * g[i].modulus() + 4.0 * self.laws.floor)
        };
        Attempt {
            value: weighted(&goal.weights, &g) + T::from_real(goal.escaped * defaulted),
            top_error: (escaping + goal.escaped) * undecided.max(SMALLEST),
            noise: (0..g.len()).map(noise).sum(),
            panel_errors: [panel_errors(before, &g, &g_weights), panel_errors(after, &h, &h_weights)],
        }
    }

    /// A disaster at debt `y`. What the discount takes counts as absorbed.
    fn loss_row<T: Scalar>(&self, y: f64, discount: T) -> Row<T> {
        let (mesh, motion) = (&self.meshes[0], Motion::Grow(y));
        let reach = FADED / discount.real();
        // One Gauss rule follows the discount through so many radians.
        let turns = (1..).map(|k| f64::from(k) * 18.0 / discount.modulus()).take_while(|growth| *growth < reach);
        let cuts = motion.cuts(mesh.edges.iter().copied().chain(turns.chain([reach]).map(|growth| y + growth)));
        let mut row = Row::empty(mesh);
        self.laws.losses.batches(&cuts, |batch| {
            let (inside, mut taken) = (motion.to(batch[batch.len() / 2].0), T::zero());
            if inside > y + reach {
                taken = T::from_real(batch.iter().map(|point| point.1).sum());
            } else {
                let discounted = |&(loss, mass): &(f64, f64)| {
                    let place = motion.to(loss);
                    let kept = if discount.is_zero() { T::one() } else { discount.scale(y - place).exp() };
                    taken += (T::one() - kept).scale(mass);
                    (place, kept.scale(mass))
                };
                row.add(mesh, inside, batch.iter().map(discounted));
            }
            row.absorbed += taken;
        });
        row
    }

    fn goal_row(&self) -> Row<f64> {
        let mesh = &self.meshes[0];
        let mut row = Row::empty(mesh);
        match (self.goal, &self.laws.mixing) {
            (Goal::Level(level), Some(mixing)) => return Motion::Times(level).row(mixing, mesh),
            (Goal::Level(level), None) => row.add(mesh, level, [(level, 1.0)].into_iter()),
            (Goal::Transform(s), mixing) => {
                let density = |x: f64| match mixing {
                    Some(law) => law.mean(&doublings(s.abs() * x / 64.0, 70), |rate| {
                        if rate > 0.0 { (-s * x / rate).exp() / rate } else { 0.0 }
                    }),
                    None => (-s * x).exp(),
                };
                // The weight may vary much more than the solution, most of all towards 0.
                let mut cuts =
                    [mesh.edges.clone(), doublings(mesh.edges[1] * 2f64.powi(-50), 50), doublings(1.0 / s.abs(), 10)]
                        .concat();
                cuts.retain(|cut| *cut <= mesh.top());
                cuts.sort_by(f64::total_cmp);
                for ends in cuts.windows(2) {
                    let points = gauss(ends[0], ends[1]).into_iter().map(|(x, weight)| (x, weight * density(x)));
                    row.add(mesh, ends[0].midpoint(ends[1]), points);
                }
                row.escaped = density(mesh.top()) * mesh.top() * tail_span(&self.cohort.unit_waits(), mesh.top(), s);
            }
        }
        row
    }
}

/// `first`, twice that, and so on.
fn doublings(first: f64, count: i32) -> Vec<f64> {
    (0..count).map(|k| first * 2f64.powi(k)).collect()
}

/// The integral of the probability of repayment above `top`, over its value there times `top`. It
/// decays like the tail of the waits.
fn tail_span(waits: &Law, top: f64, s: f64) -> f64 {
    let law = waits.fast();
    let power = (law.survival(top) / law.survival(2.0 * top)).log2().min(2.0);
    (2.0 / (power - 1.0).max(1e-6)).min(if s > 0.0 { 2.0 + 1.0 / (s * top) } else { f64::INFINITY })
}

/// A wait followed by a disaster.
fn compose<T: Scalar>(wait: &Row<f64>, losses: &[Row<T>]) -> Vec<T> {
    let mut sums = vec![T::zero(); losses[0].weights.len()];
    for (weight, loss) in wait.weights.iter().zip(losses).filter(|(weight, _)| **weight != 0.0) {
        let first = loss.weights.iter().step_by(ORDER).position(|entry| !entry.is_zero()).unwrap_or(0) * ORDER;
        add_scaled(&mut sums[first..], T::from_real(*weight), &loss.weights[first..]);
    }
    sums
}

fn panel_errors<T: Scalar>(mesh: &Mesh, values: &[T], weights: &[T]) -> Vec<f64> {
    let error =
        |(values, weights): (&[T], &[T])| mesh.roughness(values) * weights.iter().map(|w| w.modulus()).sum::<f64>();
    values.chunks(mesh.order).zip(weights.chunks(mesh.order)).map(error).collect()
}
