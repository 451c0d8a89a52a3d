//! Limits.
//!
//! Where an enclosure shows the body to be continuous, the limit is its value. Otherwise each side
//! goes by the body's asymptotic expansion. Without one, it is approached along a sequence of places
//! (`sequence`, `approach`), and the values there are judged and extrapolated (`verdict`). The sides on which the
//! body is defined must agree.

mod approach;
mod extrapolation;

mod sequence;
#[cfg(test)]
mod tests;
mod verdict;

pub(super) use verdict::oscillates;

use rug::Float;
use ruincheck_numeric::{Ball, Basis, Failure, Magnitude};
use ruincheck_syntax::Term;
use sequence::{Sequence, Spacing};

use super::asymptotics::{self, Side};
use super::curve::{Curve, entrywise};
use super::{Body, End, Evaluated, Number, Operand, Stop};

pub(super) fn evaluate(body: &Body, place: &Term) -> Evaluated<Operand> {
    let end = body.evaluator.end(place)?;
    if let End::Finite(x) = &end {
        let radius = if x.is_zero() { Magnitude::power_of_two(-4 * i64::from(body.bits())) } else { x.size() };
        let around = x.ball(body.bits()).widened(radius.times_power_of_two(4 - i64::from(body.bits())));
        // A bound passes over what lies outside the domain, which may be all but the place itself.
        let has_value = |x: Float| body.operand_at(Number::enclosed(Ball::point(x), Basis::Proven)).is_ok();
        if body.is_continuous_on(&around) && (has_value(around.upper()) || has_value(around.lower())) {
            return body.operand_at(x.clone()).map_err(|stop| body.failed(stop));
        }
    }
    entrywise(body, &|curve| {
        let limit = match end {
            End::Finite(_) => from_both_sides(curve, place),
            End::Infinite { negative } => at_infinity(curve, place, if negative { Side::Right } else { Side::Left }),
        };
        limit.map(Operand::from).map_err(|stop| body.failed(stop))
    })
}

fn is_outside_domain(result: &Evaluated<End>) -> bool {
    matches!(result, Err(stop) if matches!(stop.failure, Failure::Undefined(_) | Failure::Invalid(_)))
}

fn from_both_sides(curve: &Curve, place: &Term) -> Evaluated<End> {
    let right = from_side(curve, place, Side::Right);
    if right.is_err() && !is_outside_domain(&right) {
        return right;
    }
    match from_side(curve, place, Side::Left) {
        left if is_outside_domain(&left) => right,
        left if is_outside_domain(&right) => left,
        left => agreed(curve, left?, right?, "the limits from the left and from the right differ"),
    }
}

/// A body that takes only whole numbers is followed along the even and along the odd ones.
fn at_infinity(curve: &Curve, place: &Term, side: Side) -> Evaluated<End> {
    let along_reals = from_side(curve, place, side);
    // The reals may also fail for another reason first, such as an overflow.
    let needs_whole =
        || matches!(curve.at(&Number::exact((37, 11)), 1), Err(Stop { failure: Failure::Invalid(_), .. }));
    if !is_outside_domain(&along_reals) && !along_reals.as_ref().is_err_and(|stop| stop.is_imprecise() && needs_whole())
    {
        return along_reals;
    }
    let along = |offset| approach::judge(&Sequence::new(curve, place, side, Spacing::Whole { offset })?);
    agreed(curve, along(0)?, along(1)?, "the limits along even and along odd numbers differ")
}

/// The limit as the variable comes to `place` from one side.
pub(super) fn from_side(curve: &Curve, place: &Term, side: Side) -> Evaluated<End> {
    let end = curve.body.evaluator.end(place)?;
    if let Some(limit) = curve.written_entry().and_then(|body| asymptotics::limit(&body, &end, side)) {
        return Ok(limit);
    }
    let from = |decades| approach::judge(&Sequence::new(curve, place, side, Spacing::Real { first_decade: decades })?);
    // The natural unit of the variable may be that of the largest constant, or 1.
    let largest = curve.body_constants.farthest_decade();
    let is_inside = matches!(end, End::Finite(x) if !x.is_zero());
    if is_inside || !(2.0..100.0).contains(&largest) {
        return from(0);
    }
    from(largest as u32).or_else(|stop| if matches!(stop.failure, Failure::Unreached(_)) { from(0) } else { Err(stop) })
}

fn agreed(curve: &Curve, one: End, other: End, complaint: &str) -> Evaluated<End> {
    match (one.compare(&other), one, other) {
        (Some(order), ..) if order.is_ne() => Err(curve.body.unreached(complaint)),
        (_, End::Finite(a), End::Finite(b)) => Ok(End::Finite(Number::hull(&a, &b))),
        (_, infinite, _) => Ok(infinite),
    }
}
