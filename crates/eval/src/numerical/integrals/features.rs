//! The partition of an integrand's range, for the binders that only sample their body.

use ruincheck_numeric::Ball;
use ruincheck_syntax::builtin::Function;

use super::compile::{Compiler, Domain};
use super::nested::cut_at_modes;
use super::partition::{Partitioner, Places, tolerate};
use super::piece::Piece;
use super::signals::{Signal, Watchlist};
use super::tape::{Op, Tape};
use crate::numerical::{Body, End, Evaluated, functions};

/// Special functions take seconds at the outermost places of the grid, which are then left out.
const SPECIAL_OCTAVES: f64 = 200.0;

/// The places between the ends where the body has a kink, a pole, a step, a narrow peak or the mode
/// of a summand. Those that repeat with a period are left out, as no grid can follow them.
pub(in crate::numerical) fn features(body: &Body, ends: &[End; 2], places: Places) -> Evaluated<Vec<Ball>> {
    let range = Piece::spanning(&ends[0], &ends[1], body.bits());
    let probe = if places == Places::Whole { range.whole_probe() } else { Ball::point(range.probe()) };
    let mut tape = Tape::new(body);
    let mut compiler = Compiler { tape: &mut tape, domain: Domain::Real(probe) };
    // A body that is not made of numbers is refused where it is sampled.
    let Some(shape) = tolerate(compiler.body())? else { return Ok(Vec::new()) };
    compiler.mark_moving_shapes();
    let ranges = cut_at_modes(compiler.tape, &range, places)?;
    compiler.replace_slow_parts(0);
    let outputs = shape.nodes();
    let mut watchlist = Watchlist::of(&tape, &outputs);
    let periods = std::mem::take(&mut watchlist.periods);
    let is_periodic = tape.depends_on(|_, op| match op {
        Op::Function(Function::Sin | Function::Cos | Function::Tan | Function::Floor, x) => {
            periods.iter().any(|period| period.node == x[0])
        }
        _ => false,
    });
    // Samples show the size of the body themselves.
    watchlist.signals.retain(|signal| !matches!(signal, Signal::Size(_)));
    watchlist.signals = watchlist.signals.into_iter().filter_map(|signal| signal.without(&is_periodic)).collect();
    let is_special = |op: &Op| match *op {
        Op::Function(function, _) => !functions::is_elementary(function),
        _ => matches!(op, Op::Law(..) | Op::Flow(..) | Op::Opaque(_)),
    };
    let octaves = if tape.ops.iter().any(is_special) { SPECIAL_OCTAVES } else { f64::INFINITY };
    let pieces =
        Partitioner { octaves, ..Partitioner::new(&tape, &outputs, &watchlist, places) }.pieces_of_all(&ranges)?;
    Ok(pieces.into_iter().skip(1).filter_map(|piece| piece.from).collect())
}
