//! The survey of an integrand, lent to the binders that only sample their body.

use ruincheck_numeric::{Ball, Magnitude};

use super::compile::{Compiler, Domain};
use super::piece::Piece;
use super::signals::{Signal, Watchlist};
use super::survey::{Surveyor, tolerate};
use super::tape::Tape;
use crate::numerical::{Body, End, Evaluated};

/// More places than this are a pattern, which a few more samples would not cover.
const MOST_FEATURES: usize = 64;

/// Places between the ends where the body has a kink, a pole, a step or a narrow peak. A survey
/// that fails gives none.
pub(in crate::numerical) fn features(body: &Body, ends: &[End; 2]) -> Evaluated<Vec<Ball>> {
    let found = tolerate(survey(body, &Piece::spanning(&ends[0], &ends[1], body.bits())))?;
    Ok(found.filter(|places| places.len() <= MOST_FEATURES).unwrap_or_default())
}

fn survey(body: &Body, range: &Piece) -> Evaluated<Vec<Ball>> {
    let mut tape = Tape::new(body);
    let mut compiler = Compiler { tape: &mut tape, domain: Domain::Real(Ball::point(range.probe())) };
    let outputs = compiler.body()?.nodes();
    compiler.mark_moving_shapes();
    compiler.replace_slow_parts(0);
    let mut watchlist = Watchlist::of(&tape, &outputs);
    // Samples show the size of the body themselves, and no grid can follow what is periodic.
    let is_periodic = !std::mem::take(&mut watchlist.periods).is_empty();
    watchlist.signals.retain(|signal| !is_periodic && !matches!(signal, Signal::Size(_)));
    let (digits, seen_mass) = (body.digits(), Magnitude::ZERO.into());
    let pieces = Surveyor { tape: &tape, outputs: &outputs, watchlist: &watchlist, digits, seen_mass }.pieces(range)?;
    Ok(pieces.into_iter().skip(1).filter_map(|piece| piece.from).collect())
}
