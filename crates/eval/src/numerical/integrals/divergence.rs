//! Integrals that the expansion of the integrand shows to diverge, at an end or at a pole.

use std::cmp::Ordering;

use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::Relation;

use super::opaque::ROUGH_DIGITS;
use super::partition::tolerate;
use super::piece::Piece;
use super::signals::Watchlist;
use super::tape::{Node, Op, Tape};
use super::{definite, fine_ball};
use crate::numerical::asymptotics::{self, SAMPLED, Side, Summed};
use crate::numerical::{End, Evaluated, Number, Stop};

/// The signs of the infinite masses in the range.
pub(super) fn infinite_masses(
    tape: &Tape,
    (outputs, watchlist): (&[Node], &Watchlist),
    [from, to]: &[End; 2],
    summed: Summed,
) -> Evaluated<Vec<Ordering>> {
    let body = &tape.body;
    let edges = watchlist.linear_levels.iter().filter(|level| level.width == 0.0);
    let edges = edges.filter_map(|level| level.place(tape)).map(End::Finite);
    let is_inside = |x: &End| [from.compare(x), x.compare(to)] == [Some(Ordering::Less); 2];
    let inner = edges.filter(is_inside).flat_map(|x| [(x.clone(), Side::Left), (x, Side::Right)]);
    let mut signs = Vec::new();
    for (end, side) in [(from.clone(), Side::Right), (to.clone(), Side::Left)].into_iter().chain(inner) {
        if let End::Finite(x) = &end
            && is_bounded_around(tape, (outputs, watchlist), x)?
        {
            continue;
        }
        match asymptotics::divergence(body, (&end, side), summed) {
            Some(sign) => signs.push(sign),
            None if asymptotics::turns_late(body, (&end, side), Some(summed), SAMPLED) => {
                return Err(body.unreached("the integrand turns too close to an end or a pole to be followed"));
            }
            None => {}
        }
    }
    Ok(signs)
}

/// Spares an expansion at most places.
fn is_bounded_around(tape: &Tape, (outputs, watchlist): (&[Node], &Watchlist), x: &Number) -> Evaluated<bool> {
    let radius = if x.is_zero() { Magnitude::power_of_two(-200) } else { x.size().times_power_of_two(-60) };
    let around = fine_ball(x, 96).with_bits(96).widened(radius);
    let values = tolerate(watchlist.envelope(tape, around, ROUGH_DIGITS).all(outputs))?;
    Ok(values.is_some_and(|values| values.iter().all(|value| value.is_bounded())))
}

/// Why an integral with infinite masses of these `signs` has no value. It is infinite only if its
/// part of the other sign is finite.
pub(super) fn failure(tape: &mut Tape, output: Option<Node>, range: &Piece, signs: &[Ordering]) -> Stop {
    const CAUSE: &str = "the integrand does not fall off fast enough at an end or a pole, so the integral diverges";
    let Some(output) = output else { return tape.body.unreached(CAUSE) };
    if signs.iter().any(|sign| *sign != signs[0]) {
        let cause = "the integral diverges, as its positive and its negative part are both infinite";
        return Stop::new(Failure::undefined(cause), tape.body.span);
    }
    let (negative, zero) = (signs[0].is_lt(), tape.exact(0));
    let is_opposite = tape.push(Op::Test(if negative { Relation::Greater } else { Relation::Less }, output));
    let opposite = [tape.push(Op::Select([is_opposite, output, zero]))];
    match definite::integrate(tape, &opposite, &Watchlist::of(tape, &opposite), range) {
        Ok(_) => Stop::new(Failure::infinite(negative, CAUSE), tape.body.span),
        Err(stop) if stop.ends_all_work() => stop,
        Err(_) => tape.body.unreached(CAUSE),
    }
}
