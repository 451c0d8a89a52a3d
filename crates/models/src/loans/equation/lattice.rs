//! Ruin at any time when all losses are multiples of one span: the equation is then a banded
//! system for the values at those multiples, which a small drift does not slow. Past its last
//! point the tilted solution is taken as constant, and the error rests on doubling the points.

use ruincheck_numeric::linear::Band;
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Deadline, Outcome};

use crate::loans::walk::{Move, Scale, Ticks};

const MOST_ENTRIES: f64 = 8e6;

/// `None` if the lattice is too fine.
pub(super) fn ruin(scale: &Scale, tolerance: f64, deadline: Deadline) -> Outcome<Option<Approximation>> {
    let walk = &scale.walk;
    let Some(span) = walk.ruler.span else { return Ok(None) };
    let (moves, spacing, cell) = (walk.moves_by_deal(0.0)?, walk.ruler.length(span), scale.capital / span);
    let row = walk.states().pow(2) as f64 * ((walk.top - walk.bottom) / spacing + 1.0);
    let retilt = (walk.tilt * walk.ruler.length(scale.capital - cell * span)).exp();
    let (mut points, mut before) = (32.0 / spacing, f64::INFINITY);
    while points * row <= MOST_ENTRIES {
        let values = solve(scale, &moves, span, points as usize, deadline)?;
        let middle = values.len() / 2;
        let value = values[cell.min(middle as Ticks) as usize];
        // A capital past the middle has that value only if the solution has become flat.
        let window = if cell > middle as Ticks { &values[middle / 2..middle] } else { &[] };
        let slope = window.iter().map(|other| (other - value).abs()).fold(0.0, f64::max);
        let result = Approximation { value: retilt * value, error: 8.0 * retilt * ((value - before).abs() + slope) };
        if result.is_within(tolerance) {
            return Ok(Some(result));
        }
        (points, before) = (2.0 * points, value);
    }
    Ok(None)
}

/// The values in the first state.
fn solve(scale: &Scale, moves: &[Move], span: Ticks, points: usize, deadline: Deadline) -> Outcome<Vec<f64>> {
    let (walk, states, last) = (&scale.walk, scale.walk.states(), points as Ticks - 1);
    let shifts = || moves.iter().map(|one| one.loss / span);
    let (gain, loss) = (shifts().fold(0, Ticks::min), shifts().fold(0, Ticks::max));
    let index = |point: Ticks| states * point.clamp(0, last) as usize;
    let run = |point: Ticks| std::iter::repeat_n(index(point - loss)..index(point - gain) + states, states);
    let (mut matrix, mut values) = (Band::zero((0..=last).flat_map(run)), vec![0.0; states * points]);
    for (point, one) in (0..=last).flat_map(|point| moves.iter().map(move |one| (point, one))) {
        match point - one.loss / span {
            next @ ..0 => {
                values[index(point) + one.from] += one.weight * (walk.tilt * walk.ruler.length(next * span)).exp()
            }
            next => matrix.row_from(index(point) + one.from, index(next) + one.to)[0] -= one.weight,
        }
    }
    matrix.factor(1.0, deadline)?.solve(&mut values);
    Ok(values.into_iter().step_by(states).collect())
}
