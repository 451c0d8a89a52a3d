//! The signs of a body in a range: on a grid, towards the edges of its domain, and wherever a bound
//! does not rule out a pair of roots between two nodes. Where bounds fail, the features of the body
//! are sampled too, and each dip towards zero is followed.

use std::collections::{BTreeMap, VecDeque};

use rug::Rational;
use ruincheck_numeric::Magnitude;

use super::grid::{Range, cell, midpoint, towards};
use crate::numerical::curve::{Curve, resolved};
use crate::numerical::derivative::by_rule;
use crate::numerical::inexact::simplest_in;
use crate::numerical::integrals::{self, Places};
use crate::numerical::{Body, End, Evaluated, Number, Stop};

/// The nodes that are added in search of hidden roots, for a closed form and for a laborious body.
const EXTRA_NODES: [usize; 2] = [240, 16];
/// Beyond so many dips towards zero, or halvings of one, a root cannot be ruled out.
const MOST_DIPS: usize = 12;
const MOST_DIP_ROUNDS: u32 = 80;
/// The most digits that a value very close to an end is computed to, and the most such values of a laborious body.
const CLOSEST_DIGITS: u32 = 400;
const CLOSEST_LABORIOUS: usize = 5;
/// A dip this narrow beside its place, and this deep beside the values at the nodes, may touch zero.
const NARROW_DIP: Magnitude = Magnitude::power_of_two(-30);
const DEEP_DIP: Magnitude = Magnitude::power_of_two(-50);

/// `None` where the body has no value.
pub(super) type Values = BTreeMap<Rational, Option<Number>>;

pub(super) fn scan_signs(curve: &Curve, range: &Range) -> Evaluated<Values> {
    let mut signs = Signs { curve, values: Values::new(), first_failure: None };
    range.nodes.iter().try_for_each(|x| signs.sample(x))?;
    let body = curve.body;
    let derivative =
        by_rule(body.term, body.variable).filter(|_| curve.is_whole() && !curve.body_constants.is_laborious);
    let is_cleared = match &derivative {
        Some(term) => body
            .evaluator
            .ledger
            .invariants
            .including(term, body.variable, || signs.halve_cells(Some(&Body { term, ..body.clone() })))?,
        None => signs.halve_cells(None)?,
    };
    if !is_cleared && range.nodes.len() > 1 {
        let features = integrals::features(body, &range.ends, Places::Reals)?;
        features.iter().filter_map(|x| simplest_in(x).ok()).try_for_each(|x| signs.sample(&x))?;
        signs.follow_dips()?;
    }
    match signs.first_failure {
        Some(stop) if signs.values.values().all(Option::is_none) => Err(stop),
        _ => Ok(signs.values),
    }
}

struct Signs<'s> {
    curve: &'s Curve<'s>,
    values: Values,
    first_failure: Option<Stop>,
}

impl Signs<'_> {
    fn sample(&mut self, x: &Rational) -> Evaluated<()> {
        let digits = self.curve.body.digits();
        let range =
            if self.curve.body_constants.is_laborious { (digits.min(10), 0) } else { (digits, 4 * digits + 60) };
        let value = match resolved(1, range, |digits| self.curve.at(&Number::exact(x), digits)) {
            Ok(sample) => Some(sample.value),
            Err(stop) if stop.ends_all_work() => return Err(stop),
            Err(stop) => {
                self.first_failure.get_or_insert(stop);
                None
            }
        };
        self.values.insert(x.clone(), value);
        Ok(())
    }

    /// Halves the cells that may hide roots, and tells whether bounds have ruled out all of those.
    fn halve_cells(&mut self, slope: Option<&Body>) -> Evaluated<bool> {
        let (curve, is_laborious) = (self.curve, self.curve.body_constants.is_laborious);
        let nodes = self.values.keys().cloned();
        let mut cells: VecDeque<_> = nodes.clone().zip(nodes.skip(1)).collect();
        let mut budget = EXTRA_NODES[usize::from(is_laborious)];
        while let Some((low, high)) = cells.pop_front() {
            let range = cell(&low, &high, curve.body.bits());
            let slopes = || slope.and_then(|slope| slope.over(&range).ok().flatten());
            let may_hide_root = match (&self.values[&low], &self.values[&high]) {
                (Some(a), Some(b)) if is_laborious || a.may_be_zero() || b.may_be_zero() => false,
                (Some(a), Some(b)) if a.sign() == b.sign() => {
                    curve.over(&range).is_none_or(|y| y.contains_zero()) && slopes().is_none_or(|y| y.sign().is_none())
                }
                (Some(_), Some(_)) => slopes().is_some_and(|y| y.sign().is_none()),
                (a, b) => a.is_some() || b.is_some(),
            };
            if may_hide_root {
                let Some(left) = budget.checked_sub(1) else { return Ok(false) };
                let middle = midpoint(&low, &high);
                self.sample(&middle)?;
                cells.extend([(low, middle.clone()), (middle, high)]);
                budget = left;
            }
        }
        Ok(!is_laborious)
    }

    /// Narrows each dip towards zero until its sign changes, or until it could not reach zero if it were convex.
    fn follow_dips(&mut self) -> Evaluated<()> {
        for _ in 0..MOST_DIP_ROUNDS {
            let signed = signed(&self.values);
            let dips = signed.windows(3).filter(|row| may_reach_zero(row));
            let halves = |row: &[(&Rational, &Number)]| [0, 2].map(|side| midpoint(row[1].0, row[side].0));
            let places: Vec<Rational> = dips.flat_map(halves).collect();
            if places.is_empty() {
                return Ok(());
            }
            if places.len() > 2 * MOST_DIPS {
                break;
            }
            places.iter().try_for_each(|x| self.sample(x))?;
        }
        Err(self.curve.body.unreached("there may be roots in this range at which the sign does not change"))
    }
}

/// Whether the middle one of three values of one sign is the least in size, and so far below one of
/// the others that the line through both reaches zero before the third.
fn may_reach_zero(row: &[(&Rational, &Number)]) -> bool {
    let (x, bottom) = (row[1].0, row[1].1.ball(64));
    let [left, right] = [row[0], row[2]].map(|(place, value)| {
        let rise = value.ball(64) / &bottom - 1;
        (Number::exact(place - x).size(), if rise.is_positive() { rise.least_magnitude() } else { Magnitude::ZERO })
    });
    !left.1.is_zero() && !right.1.is_zero() && (left.1 * right.0 >= left.0 || right.1 * left.0 >= right.0)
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
    let (count, most) = if curve.body_constants.is_laborious {
        (CLOSEST_LABORIOUS, 2 * digits + 30)
    } else {
        (usize::MAX, CLOSEST_DIGITS)
    };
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
