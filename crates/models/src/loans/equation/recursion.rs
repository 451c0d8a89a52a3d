//! Without a density, ψ is all jumps, and the equation is iterated on the exact sums of losses:
//! the mass that passes u at each step is ruin. The error is the mass that is dropped or left.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Failure, Outcome};

use crate::loans::walk::{Move, Mover, Scale, Spread, Uniformised, tolerance};

pub(super) fn ruin(scale: &Scale, effort: &Effort) -> Outcome<Approximation> {
    if scale.time.is_infinite() {
        return follow(scale, &scale.walk.moves_by_deal(0.0)?, &mut std::iter::repeat(1.0), effort);
    }
    // Ruin at step n counts if the horizon holds n steps or more.
    let Uniformised { rate, moves, mut counts } = Uniformised::new(scale)?;
    (1..counts.len()).rev().for_each(|n| counts[n - 1] += counts[n] / rate);
    follow(scale, &moves, &mut counts.into_iter().skip(1), effort)
}

fn follow(
    scale: &Scale,
    moves: &[Move],
    weights: &mut dyn Iterator<Item = f64>,
    effort: &Effort,
) -> Outcome<Approximation> {
    let (walk, tolerance) = (&scale.walk, tolerance(effort));
    let (mut mover, mut spreads) = (Mover::new(effort.deadline), vec![Spread::default(); walk.states()]);
    spreads[0].0.push((0, 1.0));
    let (mut ruined, mut dropped) = (0.0, 1e-38);
    for weight in weights {
        let left = spreads.iter().map(Spread::mass).sum::<f64>();
        let so_far = Approximation { value: ruined, error: scale.ceiling * (dropped + left) };
        if scale.ceiling * left <= 0.5 * tolerance * ruined {
            return Ok(so_far);
        }
        spreads = match mover.step(&spreads, moves) {
            Err(Failure::Unreached(_)) if so_far.is_within(1.0) => return Ok(so_far),
            next => next?,
        };
        for spread in &mut spreads {
            let solvent = spread.0.partition_point(|(loss, _)| *loss <= scale.capital);
            let untilt = |(loss, mass): (_, f64)| mass * (walk.tilt * walk.ruler.length(scale.capital - loss)).exp();
            ruined += weight * spread.0.drain(solvent..).map(untilt).sum::<f64>();
            dropped += spread.prune((1e-8 * tolerance * ruined / scale.ceiling).max(1e-30));
        }
    }
    Ok(Approximation { value: ruined, error: scale.ceiling * dropped })
}
