//! The root in a range.
//!
//! Signs are taken on a grid, towards the edges of the body's domain, and wherever a bound does not
//! rule out a pair of roots between two nodes. Each change of sign is narrowed to a bracket. It is
//! a proven root if an enclosure shows the body to be continuous there, and an estimated one if the
//! values shrink with the bracket; otherwise it is a pole or a jump. A root at an end counts only
//! when there is none inside, since equations like Lundberg's have a trivial one there.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

use rug::{Float, Rational};

use super::grid::{Range, cell, midpoint};
use crate::expr::Term;
use crate::expr::eval::curve::{Curve, resolved};
use crate::expr::eval::{At, End, Evaluated, Number};
use crate::numeric::roots::certified_root;
use crate::numeric::{Ball, Basis, Failure, Magnitude, Outcome};

/// The nodes that are added in search of hidden roots, for a closed form and for a laborious body.
const EXTRA_NODES: [usize; 2] = [240, 16];
/// With more changes of sign than this, there is surely no single root.
const MOST_CHANGES: usize = 12;
/// Across a root, the body may be this much steeper than across its cell of the grid.
const STEEPEST: f64 = 1e4;

/// `None` where the body has no value.
type Values = BTreeMap<Rational, Option<Number>>;

pub(in crate::expr::eval) fn root(curve: &Curve, ends: &[Term]) -> Evaluated<Number> {
    let mut range = Range::new(curve, ends)?;
    if !curve.landmarks.is_laborious {
        range.reach_further();
    }
    let values = survey(curve, &range.nodes)?;
    let is_end =
        |x: &Rational| range.ends.iter().any(|end| matches!(end, End::Finite(end) if end.as_exact() == Some(x)));
    let zeros = values.iter().filter_map(|(x, value)| Some((x, value.as_ref().filter(|value| value.is_zero())?)));
    let (at_ends, inside): (Vec<_>, Vec<_>) = zeros.partition(|(x, _)| is_end(x));
    let exactly =
        |(x, value): (&Rational, &Number)| Number::exact(x).resting_on(value.basis(), curve.body.evaluator.precision);
    let mut roots: Vec<Number> = inside.into_iter().map(exactly).collect();
    let signed: Vec<_> =
        values.iter().filter_map(|(x, y)| Some((x, y.as_ref().filter(|y| y.sign().is_some())?))).collect();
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
    if roots.is_empty() {
        roots.extend(at_ends.into_iter().map(exactly));
    }
    match roots.as_slice() {
        [only] => Ok(only.clone()),
        [] if changes.is_empty() => Err(curve.body.unreached("no change of sign was found in this range")),
        [] => Err(curve.body.unreached("the sign changes in this range only at what seems a pole or a jump")),
        [one, another, ..] => Err(curve.body.unreached(format!(
            "there are several roots in this range, near {one} and {another}; give one that holds a single root"
        ))),
    }
}

fn survey(curve: &Curve, nodes: &[Rational]) -> Evaluated<Values> {
    let (digits, is_laborious) = (curve.body.digits(), curve.landmarks.is_laborious);
    let mut first_failure = None;
    let mut value_at = |x: &Rational| {
        let range = if is_laborious { (digits.min(10), 0) } else { (digits, 4 * digits + 60) };
        match resolved(1, range, |digits| curve.at(&Number::exact(x), digits)) {
            Ok(sample) => Ok(Some(sample.value)),
            Err(stop) if stop.ends_all_work() => Err(stop),
            Err(stop) => {
                first_failure.get_or_insert(stop);
                Ok(None)
            }
        }
    };
    let mut values = nodes.iter().map(|x| Ok((x.clone(), value_at(x)?))).collect::<Evaluated<Values>>()?;
    let mut cells: VecDeque<_> = nodes.windows(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect();
    let mut budget = EXTRA_NODES[usize::from(is_laborious)];
    while let Some((low, high)) = cells.pop_front().filter(|_| budget > 0) {
        let may_hide_root = match (&values[&low], &values[&high]) {
            (Some(a), Some(b)) => {
                let is_level = !a.may_be_zero() && a.sign() == b.sign();
                is_level
                    && !is_laborious
                    && curve.over(&cell(&low, &high, curve.body.bits())).is_none_or(|y| y.contains_zero())
            }
            (a, b) => a.is_some() || b.is_some(),
        };
        if may_hide_root {
            let middle = midpoint(&low, &high);
            values.insert(middle.clone(), value_at(&middle)?);
            cells.extend([(low, middle.clone()), (middle, high)]);
            budget -= 1;
        }
    }
    match first_failure {
        Some(stop) if values.values().all(Option::is_none) => Err(stop),
        _ => Ok(values),
    }
}

/// The root between two places of opposite sign, unless what lies there is none.
fn narrow(curve: &Curve, low: (&Rational, &Number), high: (&Rational, &Number)) -> Evaluated<Option<Number>> {
    let (body, is_laborious) = (curve.body, curve.landmarks.is_laborious);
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
    let digits = if curve.landmarks.is_laborious { curve.body.digits() + 3 } else { x.bits() * 3 / 10 };
    let sample = curve.at(&Number::enclosed(x.clone(), Basis::Proven), digits);
    sample.map(|sample| sample.value.ball(x.bits())).map_err(|stop| stop.failure)
}

/// `None` where the search runs into a gap in the body's domain.
fn bracket(curve: &Curve, low: &Rational, high: &Rational, digits: u32) -> Evaluated<Option<Ball>> {
    let [from, to] = [low, high].map(|x| Float::with_val(2 * curve.body.bits(), x));
    match certified_root(&|x| value_at(curve, x), &from, &to, digits, curve.body.evaluator.effort.deadline) {
        Err(Failure::Undefined(_) | Failure::Imprecise(_)) => Ok(None),
        Err(Failure::Unreached(_)) if !curve.landmarks.is_laborious => Ok(None),
        other => other.map(Some).at(curve.body.span),
    }
}
