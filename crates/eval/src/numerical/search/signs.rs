//! The signs of a body in a range: on a grid, towards the edges of its domain, and wherever a bound
//! does not rule out a pair of roots between two nodes.

use std::collections::{BTreeMap, VecDeque};

use rug::Rational;
use ruincheck_numeric::Magnitude;

use super::grid::{cell, midpoint, towards};
use crate::numerical::curve::{Curve, resolved};
use crate::numerical::{End, Evaluated, Number};

/// The nodes that are added in search of hidden roots, for a closed form and for a laborious body.
const EXTRA_NODES: [usize; 2] = [240, 16];
/// The most digits that a value very close to an end is computed to, and the most such values of a laborious body.
const CLOSEST_DIGITS: u32 = 400;
const CLOSEST_LABORIOUS: usize = 5;
/// A dip this narrow beside its place, and this deep beside the values at the nodes, may touch zero.
const NARROW_DIP: Magnitude = Magnitude::power_of_two(-30);
const DEEP_DIP: Magnitude = Magnitude::power_of_two(-50);

/// `None` where the body has no value.
pub(super) type Values = BTreeMap<Rational, Option<Number>>;

pub(super) fn survey(curve: &Curve, nodes: &[Rational]) -> Evaluated<Values> {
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

/// The values whose sign is known.
pub(super) fn signed(values: &Values) -> Vec<(&Rational, &Number)> {
    values.iter().filter_map(|(x, y)| Some((x, y.as_ref().filter(|y| y.sign().is_some())?))).collect()
}

/// The outermost value with a sign, and values from there to a finite end for as long as they have one.
pub(super) fn close_to(curve: &Curve, end: &End, is_upper: bool, values: &Values) -> Evaluated<Values> {
    let mut strict = signed(values).into_iter().filter(|(_, value)| !value.is_zero());
    let outermost = if is_upper { strict.next_back() } else { strict.next() };
    let is_short = |x: &Rational| matches!(end, End::Finite(end) if end.as_exact() != Some(x));
    let Some((outermost, value)) = outermost.filter(|(x, _)| is_short(x)) else { return Ok(Values::new()) };
    let digits = curve.body.digits();
    let (count, most) =
        if curve.landmarks.is_laborious { (CLOSEST_LABORIOUS, 2 * digits + 30) } else { (usize::MAX, CLOSEST_DIGITS) };
    let mut closer = Values::from([(outermost.clone(), Some(value.clone()))]);
    for x in towards(end, outermost).into_iter().take(count) {
        match resolved(1, (digits, most), |digits| curve.at(&Number::exact(&x), digits)) {
            Err(stop) if stop.ends_all_work() => return Err(stop),
            Ok(sample) if !sample.value.may_be_zero() => closer.insert(x, Some(sample.value)),
            _ => break,
        };
    }
    Ok(closer)
}

/// Where the search for hidden roots has closed in on a dip to zero that keeps its sign.
pub(super) fn touching_place(values: &Values, nodes: &[Rational]) -> Option<Number> {
    let at_node = |x: &Rational| values.get(x)?.as_ref().map(Number::size);
    signed(values).windows(3).find_map(|row| {
        let [(before, left), (x, bottom), (after, right)] = row[..] else { return None };
        let next_node = nodes.partition_point(|node| node < x);
        let around = at_node(&nodes[next_node.checked_sub(1)?])?.min(at_node(nodes.get(next_node)?)?);
        let is_dip = [left, right].iter().all(|side| side.sign() == bottom.sign() && side.size() > bottom.size());
        let is_narrow = Number::exact(after - before).size() < Number::exact(x).size() * NARROW_DIP;
        (is_dip && is_narrow && bottom.size() < around * DEEP_DIP).then(|| Number::exact(x))
    })
}
