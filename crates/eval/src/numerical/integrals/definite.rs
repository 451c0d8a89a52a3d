//! The integral of a tape over a real range: a search for the breaks, then adaptive quadrature.

use std::cell::RefCell;

use ruincheck_numeric::quadrature::{Integral, Range, integrate_entries};
use ruincheck_numeric::{Ball, Failure, Magnitude};

use super::nested::cut_at_modes;
use super::opaque::Cost;
use super::oscillation::Fade;
use super::partition::{Partitioner, Places, tolerate};
use super::piece::{Piece, gap};
use super::real::Values;
use super::signals::{UNDERFLOW, Watchlist};
use super::tape::{Node, Op, Tape};
use crate::numerical::{Evaluated, Number, Stop};

/// The evaluations allowed for each digit and for each piece, and the fewer when each asks a model.
const BUDGET_PER_DIGIT: usize = 1500;
const BUDGET_PER_PIECE: usize = 200;
const MODEL_BUDGET: usize = 2500;
const LEAST_MODEL_DIGITS: u32 = 9;

/// The integral of each output, whose scale is ∫|f|.
pub(super) fn integrate(tape: &Tape, outputs: &[Node], watchlist: &Watchlist, range: &Piece) -> Evaluated<Vec<Number>> {
    let digits = reachable_digits(tape, range)?;
    let partitioner = Partitioner { digits, ..Partitioner::new(tape, outputs, watchlist, Places::Nodes) };
    let pieces = partitioner.pieces_of_all(&cut_at_modes(tape, range, Places::Nodes)?)?;
    let integrals = match Fade::of(&partitioner, &pieces)? {
        Some(fade) => Fade::settle(quadrature(&partitioner, &pieces, fade.breaks(), &|x| fade.values(x))?),
        None => quadrature(&partitioner, &pieces, Vec::new(), &|x| Values::new(tape, x.clone(), digits).all(outputs))?,
    };
    let number = |(Integral { value, mass }, &output): (Integral, &Node)| {
        if !value.is_zero() && value.magnitude() + mass < UNDERFLOW {
            return Err(tape.body.unreached("the integrand underflows at every node, so a peak may lie between them"));
        }
        let cancels_everywhere = mass <= value.radius().times_power_of_two(4);
        let scale = if cancels_everywhere { uncancelled_mass(&partitioner, output, &pieces)? } else { mass };
        Ok(Number::enclosed(value, tape.basis.get()).with_scale(scale))
    };
    integrals.into_iter().zip(outputs).map(number).collect()
}

fn model_nodes<'t>(tape: &'t Tape) -> impl Iterator<Item = Node> + 't {
    let asks_model = |op: &Op| matches!(op, Op::Opaque(opaque) if opaque.cost == Cost::Model);
    (0..tape.ops.len()).filter(move |&node| matches!(tape.ops[node], Op::Entry(group) if asks_model(&tape.ops[group])))
}

/// The digits asked for, or those that the model quantities in the integrand turn out to have.
fn reachable_digits(tape: &Tape, range: &Piece) -> Evaluated<u32> {
    let mut digits = tape.body.digits();
    let mut values = Values::new(tape, Ball::point(range.probe()), digits);
    for node in model_nodes(tape) {
        if let Some(value) = tolerate(values.get(node))? {
            digits = digits.min((value.digits() as u32).saturating_add(2).max(LEAST_MODEL_DIGITS));
        }
    }
    Ok(digits)
}

fn quadrature(
    partitioner: &Partitioner,
    pieces: &[Piece],
    mut breaks: Vec<Ball>,
    f: &dyn Fn(&Ball) -> Evaluated<Vec<Ball>>,
) -> Evaluated<Vec<Integral>> {
    let (body, digits) = (&partitioner.tape.body, partitioner.digits);
    breaks.extend(pieces[1..].iter().filter_map(|piece| piece.from.clone()));
    let range = Range { from: pieces[0].from.clone(), to: pieces[pieces.len() - 1].to.clone(), breaks };
    let budget = match model_nodes(partitioner.tape).next() {
        Some(_) => MODEL_BUDGET,
        None => BUDGET_PER_DIGIT * (digits as usize + 10) + BUDGET_PER_PIECE * pieces.len(),
    };
    let stops: RefCell<Vec<(f64, Stop)>> = RefCell::default();
    let noting = |x: &Ball| {
        f(x).map_err(|stop| {
            let mut stops = stops.borrow_mut();
            stops.truncate(7);
            stops.insert(0, (x.to_f64(), stop.clone()));
            stop.failure
        })
    };
    integrate_entries(&noting, &range, digits, budget, body.evaluator.effort.deadline).map_err(|failure| {
        let (x, stop) = match stops.take().into_iter().find(|(_, stop)| stop.failure == failure) {
            Some((x, stop)) => (Some(x), stop),
            None => (None, Stop::new(failure.clone(), body.span)),
        };
        match (x, body.failed(stop)) {
            (Some(x), stop) if stop.is_unreached() && stop.failure != failure => {
                let cause = format!("the integrand has no value at {} = {x:.6e}: {failure}", body.variable);
                Stop { failure: Failure::unreached(cause), ..stop }
            }
            (_, stop) => stop,
        }
    })
}

/// Roughly the integral of the terms that cancel in an integrand that is zero.
fn uncancelled_mass(partitioner: &Partitioner, output: Node, pieces: &[Piece]) -> Evaluated<Magnitude> {
    let mut mass = Magnitude::ZERO;
    for piece in pieces {
        let grid = piece.grid();
        let near = grid.iter().filter(|x| (-8.0..8.0).contains(&(piece.depth(x) / piece.unit()).log2()));
        let mut last: Option<(&rug::Float, Magnitude)> = None;
        for x in near {
            let mut values = Values::new(partitioner.tape, Ball::point(x.clone()), partitioner.digits);
            let size = uncancelled_size(partitioner.tape, &mut values, output)?;
            mass = mass + last.map_or(Magnitude::ZERO, |last| last.1.min(size) * gap(last.0, x));
            last = Some((x, size));
        }
    }
    Ok(if mass.is_finite() { mass } else { Magnitude::ZERO })
}

fn uncancelled_size(tape: &Tape, values: &mut Values, output: Node) -> Evaluated<Magnitude> {
    tolerate(values.get(output))?;
    let mut sizes: Vec<Magnitude> = Vec::with_capacity(output + 1);
    for (node, op) in tape.ops[..=output].iter().enumerate() {
        let size = |node: Node| values.peek(node).map_or(Magnitude::ZERO, Ball::magnitude);
        sizes.push(match *op {
            _ if values.peek(node).is_none() => Magnitude::ZERO,
            Op::Constant(ref number, _) => number.scale,
            Op::Negate(a) => sizes[a],
            Op::Add(a, b) | Op::Select([_, a, b]) => sizes[a].max(sizes[b]),
            Op::Multiply(a, b) => sizes[a] * sizes[b],
            Op::Divide(a, b) => sizes[a] / size(b),
            _ => size(node),
        });
    }
    Ok(sizes[output])
}
