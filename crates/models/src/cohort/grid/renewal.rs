//! The renewal equation for the mean cash by a time, m(t) = E min(W, t) + ν·E m(t − W), where ν = E V.
//!
//! The error solves the same equation, with the roughness of each panel as its source.

use ruincheck_law::Law;
use ruincheck_numeric::{Deadline, Outcome};

use super::dense::{march, weighted};
use super::kinks::kinks;
use super::mesh::{Mesh, ORDER};
use super::motion::Motion;
use super::{Measure, NEGLIGIBLE, STEP_NOISE};
use crate::cohort::laws;

const MOST_PANELS: usize = 100;

/// m(time) and its error.
pub(in crate::cohort) fn mean_by_time(
    waits: &Law,
    kept: f64,
    time: f64,
    tolerance: f64,
    deadline: Deadline,
) -> Outcome<(f64, f64)> {
    let scale = laws::typical(waits).min(time);
    let law = Measure::new(waits, scale, NEGLIGIBLE * scale / time)?;
    let [sums, _] = kinks(waits, &Law::deterministic(0.into())?);
    let mut mesh = Mesh::graded(scale, time, ORDER, sums);
    loop {
        deadline.check()?;
        let nodes = mesh.nodes();
        let rows: Vec<_> = nodes.iter().map(|&t| Motion::Wait(t).row(&law, &mesh).weights).collect();
        let solve = |sources: &[f64]| march(&rows, ORDER, &vec![kept; nodes.len()], sources);
        let means = solve(&nodes.iter().map(|&t| law.mean(&[t], |wait| wait.min(t))).collect::<Vec<_>>());
        let roughness: Vec<f64> = means.chunks(ORDER).map(|values| mesh.roughness(values)).collect();
        let at_nodes: Vec<f64> = roughness.iter().flat_map(|rough| [*rough; ORDER]).collect();
        let largest =
            |values: Vec<f64>| values[values.len() - ORDER..].iter().fold(0.0, |most, value| value.abs().max(most));
        // Beside a kink the terms fall slowly, and those left out add up to several times the last three.
        let grid_error =
            10.0 * largest(solve(&rows.iter().map(|row| weighted(row, &at_nodes).abs()).collect::<Vec<_>>()));
        let noise = STEP_NOISE * largest(solve(&means));
        let mean = means[means.len() - 1];
        let worst = roughness.iter().copied().fold(0.0, f64::max);
        let is_done = grid_error <= (tolerance * mean).max(noise) || mesh.panels() >= MOST_PANELS;
        if is_done || !mesh.split(|panel| roughness[panel] > worst / 30.0) {
            return Ok((mean, grid_error + noise));
        }
    }
}
