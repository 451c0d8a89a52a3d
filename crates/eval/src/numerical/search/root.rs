//! The root in a range.
//!
//! Each change among the `signs` is narrowed to a bracket. It is a proven root if an enclosure shows
//! the body to be continuous there, and an estimated one if the values shrink with the bracket;
//! otherwise it is a pole or a jump. A root at an end counts only when there is none inside, however
//! close, since equations like Lundberg's have a trivial one there.

use std::cmp::Ordering;

use rug::{Float, Rational};
use ruincheck_numeric::roots::certified_root;
use ruincheck_numeric::{Ball, Basis, Failure, Magnitude, Outcome};
use ruincheck_syntax::Term;

use super::grid::{Range, cell};
use super::signs::{Values, close_to, scan_signs, signed, touching_place};
use crate::numerical::curve::Curve;
use crate::numerical::inexact::as_rational;
use crate::numerical::{At, End, Evaluated, Number};

/// With more changes of sign than this, there is surely no single root.
const MOST_CHANGES: usize = 12;
/// Across a root, the body may be this much steeper than across its cell of the grid.
const STEEPEST: f64 = 1e4;

pub(in crate::numerical) fn root(curve: &Curve, ends: &[Term]) -> Evaluated<Number> {
    let ends = Range::ends(curve, ends)?;
    if ends[0].compare(&ends[1]).is_some_and(Ordering::is_gt) {
        return Err(curve.body.unreached("the range ends before it starts; give its lower end first"));
    }
    let mut range = Range::new(curve, ends)?;
    if !curve.body_constants.is_laborious {
        range.reach_further();
    }
    let values = scan_signs(curve, &range).map_err(|stop| curve.body.failed(stop))?;
    if let Some(place) = touching_place(&values, &range.nodes) {
        return Err(curve
            .body
            .unreached(format!("there may be a root near {place} at which the sign does not change")));
    }
    let is_end =
        |x: &Rational| range.ends.iter().any(|end| matches!(end, End::Finite(end) if end.as_exact() == Some(x)));
    let zeros = values.iter().filter_map(|(x, value)| Some((x, value.as_ref().filter(|value| value.is_zero())?)));
    let (at_ends, inside): (Vec<_>, Vec<_>) = zeros.partition(|(x, _)| is_end(x));
    let exactly =
        |(x, value): (&Rational, &Number)| Number::exact(x).resting_on(value.basis(), curve.body.evaluator.precision);
    let mut roots: Vec<Number> = inside.into_iter().map(exactly).collect();
    let changes = add_crossings(curve, &values, &mut roots)?;
    if roots.is_empty() {
        for (end, is_upper) in range.ends.iter().zip([false, true]) {
            if add_crossings(curve, &close_to(curve, end, is_upper, &values)?, &mut roots)? > 0 && roots.is_empty() {
                return Err(curve.body.unreached("the sign changes too close to an end of the range to find a root"));
            }
        }
    }
    if roots.is_empty() && !at_ends.is_empty() {
        let is_open = |x: &Number| curve.at(x, curve.body.digits()).is_ok_and(|at| at.value.sign().is_none());
        let doubtful = range.ends.iter().filter_map(|end| if let End::Finite(x) = end { Some(x) } else { None });
        roots.extend(at_ends.into_iter().map(exactly).chain(doubtful.filter(|x| is_open(x)).cloned()));
    }
    match roots.as_slice() {
        [only] if is_on_plateau(curve, only) => Err(curve.body.unreached(format!("the body is 0 all around {only}"))),
        [only] => Ok(only.clone()),
        [] if changes == 0 => Err(curve.body.unreached("no change of sign was found in this range")),
        [] => Err(curve.body.unreached("the sign changes in this range only at what seems a pole or a jump")),
        [one, another, ..] => Err(curve.body.unreached(format!(
            "there are several roots in this range, near {one} and {another}; give one that holds a single root"
        ))),
    }
}

/// Adds the roots at which the sign changes, until there are two, and counts the changes.
fn add_crossings(curve: &Curve, values: &Values, roots: &mut Vec<Number>) -> Evaluated<usize> {
    let signed = signed(values);
    let is_change = |pair: &&[(&Rational, &Number)]| pair[0].1.sign() == pair[1].1.sign().map(Ordering::reverse);
    let changes: Vec<_> = signed.windows(2).filter(is_change).filter(|pair| !pair[0].1.is_zero()).collect();
    if changes.len() > MOST_CHANGES {
        return Err(curve
            .body
            .unreached("the sign changes many times in this range; give one that holds a single root"));
    }
    for pair in &changes {
        if roots.len() < 2 {
            roots.extend(narrow(curve, pair[0], pair[1])?);
        }
    }
    Ok(changes.len())
}

/// Whether the body of a root that was hit exactly is exactly 0 beside it too.
fn is_on_plateau(curve: &Curve, root: &Number) -> bool {
    let (bits, precision) = (curve.body.bits(), curve.body.evaluator.precision);
    let Ok(x) = as_rational(root.ball(2 * bits).mid()) else { return false };
    let step = Number::exact(if x == 0 { Rational::from(1) } else { x } >> (bits / 2));
    let is_zero = |x: Number| curve.at(&x, curve.body.digits()).is_ok_and(|sample| sample.value.is_zero());
    root.estimate.error().is_zero() && is_zero(root.plus(&step, precision)) && is_zero(root.minus(&step, precision))
}

/// The root between two places of opposite sign, unless what lies there is none.
fn narrow(curve: &Curve, low: (&Rational, &Number), high: (&Rational, &Number)) -> Evaluated<Option<Number>> {
    let (body, is_laborious) = (curve.body, curve.body_constants.is_laborious);
    let Some(mut bracket) = bracket(curve, low.0, high.0, body.digits() + 1)? else { return Ok(None) };
    let width = cell(low.0, high.0, body.bits()).radius();
    let mut basis = Basis::Proven;
    if !bracket.is_point() && !body.is_continuous_on(&bracket) {
        let mut noise = (low.1.estimate.error() + high.1.estimate.error()).times_power_of_two(6);
        if !is_laborious {
            // A closed form can be looked at closely enough to show even a tiny jump.
            let Some(finer) = self::bracket(curve, low.0, high.0, 2 * body.digits() + 30)? else { return Ok(None) };
            (bracket, noise) = (finer, Magnitude::ZERO);
        }
        let across_cell = low.1.size() + high.1.size();
        let steepest_rise = (across_cell * bracket.radius() / width * Magnitude::of(STEEPEST) + noise).min(across_cell);
        let is_small = |x: Float| {
            value_at(curve, &Ball::new(x, 2 * bracket.bits())).is_ok_and(|value| value.magnitude() <= steepest_rise)
        };
        if !is_small(bracket.lower()) || !is_small(bracket.upper()) {
            return Ok(None);
        }
        basis = Basis::Estimated;
    }
    let scale = if bracket.contains_zero() { width } else { Magnitude::ZERO };
    Ok(Some(Number::enclosed(bracket, basis.max(low.1.basis()).max(high.1.basis())).with_scale(scale)))
}

/// At the precision of `x`; but a laborious body keeps to one, so that places can share its work.
fn value_at(curve: &Curve, x: &Ball) -> Outcome<Ball> {
    let digits = if curve.body_constants.is_laborious { curve.body.digits() + 3 } else { x.bits() * 3 / 10 };
    let sample = curve.at(&Number::enclosed(x.clone(), Basis::Proven), digits);
    sample.map(|sample| sample.value.ball(x.bits())).map_err(|stop| stop.failure)
}

/// `None` where the search runs into a gap in the body's domain.
fn bracket(curve: &Curve, low: &Rational, high: &Rational, digits: u32) -> Evaluated<Option<Ball>> {
    let [from, to] = [low, high].map(|x| Float::with_val(2 * curve.body.bits(), x));
    match certified_root(&|x| value_at(curve, x), &from, &to, digits, curve.body.evaluator.effort.deadline) {
        Err(Failure::Undefined(_) | Failure::Imprecise(_)) => Ok(None),
        Err(Failure::Unreached(_)) if !curve.body_constants.is_laborious => Ok(None),
        other => other.map(Some).at(curve.body.span),
    }
}
