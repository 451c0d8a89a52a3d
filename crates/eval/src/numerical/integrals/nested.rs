//! The modes of those components of a mixture that are integrals or infinite sums themselves.
//!
//! The partition puts a constant in place of a nested binder, and sees only its `sections`. One that
//! is the whole body shows its mode to quadrature, but beside another summand it may not. Such
//! summands are computed, to a few digits and on a shorter grid.

use super::opaque::Cost;
use super::partition::{Partitioner, Places};
use super::piece::Piece;
use super::signals::{Signal, Watchlist};
use super::summands::{Summand, summands};
use super::tape::{Op, Tape};
use crate::numerical::Evaluated;

/// The work of a nested binder grows with the outer variable, which ends the grid near 10⁶.
const OCTAVES: f64 = 21.0;

/// The range, cut at those modes.
pub(super) fn cut_at_modes(tape: &Tape, range: &Piece, places: Places) -> Evaluated<Vec<Piece>> {
    let is_nested = tape.depends_on(|_, op| matches!(op, Op::Opaque(opaque) if opaque.is_sampled()));
    if !is_nested.contains(&true) {
        return Ok(vec![range.clone()]);
    }
    let asks_model = tape.depends_on(|_, op| matches!(op, Op::Opaque(opaque) if opaque.cost == Cost::Model));
    let is_periodic = tape.periodic_nodes();
    let mixtures = summands(tape).into_iter().filter(|summands| summands.len() > 1);
    let holds_nested = |summand: &Summand| summand.iter().any(|&(node, _)| is_nested[node] && !asks_model[node]);
    let signals = mixtures.flatten().filter(holds_nested).map(Signal::Summand);
    let signals = signals.filter_map(|signal| signal.without(&asks_model)?.without(&is_periodic)).collect();
    let watchlist = Watchlist { signals, ..Watchlist::default() };
    Partitioner { octaves: OCTAVES, ..Partitioner::new(tape, &[], &watchlist, places) }.pieces(range)
}
