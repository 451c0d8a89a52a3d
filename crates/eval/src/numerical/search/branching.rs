//! Branch and bound for the least value between the outermost samples.
//!
//! A cell is dropped when the body is monotone on it, or when its lower bound comes within the
//! tolerance of the least value seen. That bound is the better of the body's enclosure over the
//! cell and the lesser value at its ends less max |f′| times half its width, which closes in quadratically.

use rug::{Float, Rational};
use ruincheck_numeric::{Ball, Magnitude};

use super::extremum::Objective;
use super::grid::{cell, midpoint};
use crate::numerical::derivative::by_rule;
use crate::numerical::{Body, Evaluated, Number};

/// The search gives up when more cells than this are open at once, or have been split in all.
const MOST_OPEN_CELLS: usize = 400;
const MOST_SPLITS: usize = 2500;

enum Bound {
    /// The least value is at an end of the cell.
    Monotone,
    AtLeast(Float),
    Unknown,
}

/// `None` when the bounds do not close in. The samples that were taken stay in `objective`.
pub(super) fn least(objective: &mut Objective, typical: Magnitude) -> Evaluated<Option<Number>> {
    let body = objective.curve.body;
    if objective.curve.body_constants.is_laborious || !objective.curve.is_whole() {
        return Ok(None);
    }
    let Some(derivative) = by_rule(body.term, body.variable) else { return least_by(None, objective, typical) };
    let slope = Body { term: &derivative, ..body.clone() };
    body.evaluator
        .ledger
        .invariants
        .including(&derivative, body.variable, || least_by(Some(&slope), objective, typical))
}

fn least_by(slope: Option<&Body>, objective: &mut Objective, typical: Magnitude) -> Evaluated<Option<Number>> {
    let body = objective.curve.body;
    let nodes: Vec<Rational> = objective.values.keys().cloned().collect();
    let mut open: Vec<_> = nodes.windows(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect();
    let Some(mut best) = objective.values.values().cloned().reduce(|a, b| lesser(a, b, body)) else { return Ok(None) };
    let (mut floor, mut splits) = (Float::with_val(body.bits(), rug::float::Special::Infinity), 0);
    for level in 0..2 * body.bits() {
        for (low, high) in std::mem::take(&mut open) {
            let enclosure = best.ball(body.bits());
            let mut tolerance = objective.tolerance(best.size(), typical).max(enclosure.radius().times_power_of_two(2));
            if level > body.bits() {
                // The ends of an enclosure across a jump are only as fine as its radius.
                tolerance = tolerance.max(best.size().max(typical).times_power_of_two(-46));
            }
            let enough = enclosure.widened(tolerance).lower();
            match lower_bound(objective, slope, &low, &high, &enough)? {
                Bound::Monotone => {}
                Bound::AtLeast(bound) if bound >= enough => floor = floor.min(&bound),
                _ => {
                    let middle = midpoint(&low, &high);
                    match objective.sample(&middle) {
                        Ok(value) => best = lesser(best, value, body),
                        Err(stop) if stop.ends_all_work() => return Err(stop),
                        Err(_) => return Ok(None),
                    }
                    open.extend([(low, middle.clone()), (middle, high)]);
                    splits += 1;
                }
            }
        }
        if open.is_empty() {
            let is_attained =
                best.as_exact().map_or_else(|| floor >= best.ball(body.bits()).lower(), |exact| floor >= *exact);
            let floor = Number::enclosed(Ball::point(floor), best.basis());
            return Ok(Some(if is_attained { best } else { best.hull(&floor) }));
        }
        if open.len() > MOST_OPEN_CELLS || splits > MOST_SPLITS {
            break;
        }
    }
    Ok(None)
}

fn lesser(a: Number, b: Number, body: &Body) -> Number {
    a.extreme(std::cmp::Ordering::Less, b, body.evaluator.precision)
}

fn lower_bound(
    objective: &mut Objective,
    slope: Option<&Body>,
    low: &Rational,
    high: &Rational,
    enough: &Float,
) -> Evaluated<Bound> {
    let bits = objective.curve.body.bits();
    let range = cell(low, high, bits);
    let Some(values) = objective.curve.over(&range) else { return Ok(Bound::Unknown) };
    let plain = if objective.is_negated { -values.upper() } else { values.lower() };
    let slopes = slope.filter(|_| plain < *enough).and_then(|slope| slope.over(&range).ok().flatten());
    Ok(match slopes {
        None => Bound::AtLeast(plain),
        Some(slopes) if slopes.sign().is_some() => Bound::Monotone,
        Some(slopes) => {
            // Every place is within half the cell of an end.
            let ends = objective.sample(low)?.ball(bits).min(&objective.sample(high)?.ball(bits));
            Bound::AtLeast(ends.widened(slopes.magnitude() * range.radius()).lower().max(&plain))
        }
    })
}
