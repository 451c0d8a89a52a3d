//! The Fredholm equation by a time t, in the debt x and the slack d = t − x:
//!
//!   g(x, d) = E h(x − W, d),  h(y, d) = E g(y + Δ, d − Δ),  Δ = y·(e^X − 1).
//!
//! A debt that falls to 0 is repaid, and one whose slack runs out defaults. The grid is refined at a
//! low order, where the transposed series says how much each patch matters to the result. The order
//! is then raised, and the error rests on the gaps between orders and on the remainder of the series.

mod system;

use ruincheck_numeric::{Deadline, Failure, Outcome};
use system::{Grid, Solution, System};

use super::fredholm::Laws;
use super::kinks::kinks;
use super::mesh::Mesh;
use super::{NEGLIGIBLE, SMALLEST};
use crate::cohort::{Cohort, Event, laws};

const ORDERS: [usize; 4] = [7, 9, 12, 15];
const MOST_ROUNDS: usize = 14;
const MOST_PATCHES: usize = 260;
/// The grid is not refined after a solution that took this much work.
const MOST_COARSE_WORK: usize = 250_000_000;
/// The order is not raised if the solution would take more than this. Work grows as its fourth power.
const MOST_WORK: usize = 4_000_000_000;
/// The error at the lowest order from which the higher ones reach their aim.
const COARSE_TOLERANCE: f64 = 1e-3;

/// The errors that the panels of the three meshes cause.
struct Blame([Vec<f64>; 3]);

/// The probability of `event` by the time `level + slack`, and its error.
pub(in crate::cohort) fn by_time(
    cohort: &Cohort,
    event: Event,
    (level, slack): (f64, f64),
    tolerance: f64,
    deadline: Deadline,
) -> Outcome<(f64, f64)> {
    let waits = cohort.unit_waits();
    let intensity = cohort.mixing().map_or(1.0, laws::typical);
    let scale = laws::typical(&waits).min(level * intensity);
    let laws = Laws::new(cohort, scale, NEGLIGIBLE * 1e-2)?;
    let fastest = laws.mixing.as_ref().map_or(1.0, |mixing| mixing.ends().1);
    // The top lies well beyond the time, since polynomials feel all of their panels.
    let [before, after] = kinks(&waits, &cohort.losses)
        .map(|kinks| Mesh::graded(scale, fastest * (level + slack) * 4.0, ORDERS[0], kinks));
    let slacks = Mesh::graded(scale.min(slack * intensity) / 2.0, fastest * slack, ORDERS[0], Vec::new());
    let mut system = System { laws, event, level, slack, grid: Grid { before, after, slacks }, deadline };
    let (coarse, blame) = refine(&mut system, cohort, scale, tolerance)?;

    let is_smooth = waits.kinks().is_empty() && cohort.losses.kinks().is_empty();
    let (mut last, mut last_gap, mut best) = (coarse, blame.total(), (coarse, f64::INFINITY));
    for (i, order) in ORDERS.iter().enumerate().skip(1) {
        system.grid = system.grid.with_order(*order);
        let Solution { value, noise, work, .. } = system.solve(false)?;
        let gap = (value - last).abs();
        // Kinks cross the panels obliquely, and singular ends stay, so there a higher order gains little.
        let grid_error = if is_smooth { 2.0 * gap + last_gap / 300.0 } else { 4.0 * gap + 2.0 * last_gap };
        best = (value, grid_error + blame.at_zero() / 30.0 + noise);
        let is_last = ORDERS.get(i + 1).is_none_or(|next| work / order.pow(4) * next.pow(4) > MOST_WORK);
        if grid_error <= tolerance * value.abs() || is_last {
            break;
        }
        (last, last_gap) = (value, gap);
    }
    if best.1.is_finite() { Ok(best) } else { Err(Failure::unreached("its grid does not converge")) }
}

/// Splits panels until the lowest order is good enough, and gives its value.
fn refine(system: &mut System, cohort: &Cohort, scale: f64, tolerance: f64) -> Outcome<(f64, Blame)> {
    for round in 1.. {
        let solution = system.solve(true)?;
        let (size, blame) = (solution.value.abs(), Blame::of(&system.grid, &solution));
        if system.laws.floor > (100.0 * NEGLIGIBLE * size).max(SMALLEST) {
            system.laws = Laws::new(cohort, scale, NEGLIGIBLE * size * 1e-4)?;
        }
        let Grid { before, after, slacks } = &mut system.grid;
        let has_room = round < MOST_ROUNDS
            && solution.work < MOST_COARSE_WORK
            && before.panels().max(after.panels()) * slacks.panels() < MOST_PATCHES;
        let worst = blame.0.iter().flatten().copied().fold(0.0, f64::max);
        let threshold = (COARSE_TOLERANCE * size).max(worst / 30.0);
        let mut changed = false;
        for (mesh, errors) in [before, after, slacks].into_iter().zip(&blame.0).filter(|_| has_room) {
            changed |= mesh.split(|panel| {
                errors[panel] > if panel == 0 { (10.0 * tolerance * size).max(worst * 1e-5) } else { threshold }
            });
        }
        if !changed {
            return Ok((solution.value, blame));
        }
    }
    Err(Failure::unreached("its grid does not converge"))
}

impl Blame {
    fn of(grid: &Grid, solution: &Solution) -> Self {
        let mut slack_errors = vec![0.0; grid.slacks.panels()];
        let mut debt_errors = |debts: &Mesh, values: &[Vec<f64>], weights: &[Vec<f64>]| {
            let mut errors = vec![0.0; debts.panels()];
            for (layer, slack_error) in slack_errors.iter_mut().enumerate() {
                let (values, weights) = (&values[grid.slacks.span(layer)], &weights[grid.slacks.span(layer)]);
                for (line, weights) in values.iter().zip(weights) {
                    for (panel, error) in errors.iter_mut().enumerate() {
                        let weight: f64 = weights[debts.span(panel)].iter().map(|weight| weight.abs()).sum();
                        *error += weight * debts.roughness(&line[debts.span(panel)]);
                    }
                }
                for i in 0..debts.len() {
                    let across: Vec<f64> = values.iter().map(|line| line[i]).collect();
                    *slack_error +=
                        grid.slacks.roughness(&across) * weights.iter().map(|line| line[i].abs()).sum::<f64>();
                }
            }
            errors
        };
        let before = debt_errors(&grid.before, &solution.g, &solution.g_weights);
        let after = debt_errors(&grid.after, &solution.h, &solution.h_weights);
        Self([before, after, slack_errors])
    }

    fn total(&self) -> f64 {
        self.0.iter().flatten().sum()
    }

    fn at_zero(&self) -> f64 {
        self.0.iter().map(|errors| errors[0]).sum()
    }
}
