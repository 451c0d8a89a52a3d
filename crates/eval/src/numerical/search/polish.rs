//! The least value of a body that can only be sampled.
//!
//! Each dip among the samples is narrowed by parabolas and by halving. Its depth below the lowest
//! sample is bounded as if the body were convex there. A dip that does not level out, as at a pole,
//! leaves the whole without a value.

use std::ops::Bound::{Excluded, Unbounded};

use rug::Rational;
use ruincheck_numeric::{Ball, Basis, Magnitude};

use super::extremum::Objective;
use super::grid::midpoint;
use crate::numerical::inexact::as_rational;
use crate::numerical::{Evaluated, Number};

/// More dips than this suggest that the samples miss others.
const MOST_DIPS: usize = 12;
/// The rounds that a dip may take to halve its depth.
const PATIENCE: u32 = 20;
const NO_BOTTOM: &str = "the values do not level out at their extreme; there may be a pole or a jump";

pub(super) fn least(objective: &mut Objective, typical: Magnitude) -> Evaluated<Number> {
    let body = objective.curve.body;
    let mut least = lowest_between(objective, None).map(|(_, value)| value.clone());
    let dips = dips(objective);
    if dips.len() > MOST_DIPS {
        return Err(body.unreached("the values rise and fall too often for the extreme one to be found"));
    }
    for dip in dips {
        let bottom = bottom(objective, dip, typical)?;
        least = least.map(|least| least.extreme(std::cmp::Ordering::Less, bottom, body.evaluator.precision));
    }
    least.ok_or_else(|| body.unreached("there is no value in this range"))
}

/// Pairs of places with a clearly lower value between them.
fn dips(objective: &Objective) -> Vec<(Rational, Rational)> {
    let mut dips = Vec::new();
    let mut samples = objective.values.iter();
    let Some(mut level) = samples.next() else { return dips };
    let mut before_fall = None;
    for sample in samples {
        match sample.1.compare(level.1) {
            Some(order) if order.is_lt() => before_fall = Some(level.0),
            Some(order) if order.is_gt() => {
                dips.extend(before_fall.take().map(|from| (from.clone(), sample.0.clone())))
            }
            _ => continue,
        }
        level = sample;
    }
    dips
}

/// The lowest sample strictly between two places, or of all.
fn lowest_between<'o>(
    objective: &'o Objective,
    places: Option<&(Rational, Rational)>,
) -> Option<(&'o Rational, &'o Number)> {
    let range = places.map_or((Unbounded, Unbounded), |(from, to)| (Excluded(from), Excluded(to)));
    let middle = |value: &Number| value.ball(objective.curve.body.bits()).centre();
    let samples = objective.values.range::<Rational, _>(range);
    samples.reduce(|a, b| if middle(b.1).mid() < middle(a.1).mid() { b } else { a })
}

fn bottom(objective: &mut Objective, mut dip: (Rational, Rational), typical: Magnitude) -> Evaluated<Number> {
    let (body, bits) = (objective.curve.body, objective.curve.body.bits());
    let mut shallowest = (Magnitude::INFINITE, 0);
    for round in 0..2 * bits {
        let Some((x, value)) = lowest_between(objective, Some(&dip)).map(|(x, y)| (x.clone(), y.clone())) else {
            break;
        };
        let before = objective.values.range(..x.clone()).next_back();
        let after = objective.values.range((Excluded(&x), Unbounded)).next();
        let Some((before, after)) = before.zip(after) else { break };
        dip = (before.0.clone(), after.0.clone());
        let y = value.ball(bits);
        let gap = |side: (&Rational, &Number)| Ball::new(&Rational::from(side.0 - &x).abs(), bits);
        let rise = |side: (&Rational, &Number)| side.1.ball(bits).centre() - y.centre();
        let (left_gap, right_gap) = (gap(before), gap(after));
        let (left_slope, right_slope) = (rise(before) / &left_gap, rise(after) / &right_gap);
        let depth = (&left_slope * &right_gap).magnitude().max((&right_slope * &left_gap).magnitude());
        if depth <= objective.tolerance(value.size(), typical).max(y.radius().times_power_of_two(2)) {
            return Ok(Number::enclosed(y.widened(depth), value.basis().max(Basis::Estimated)).with_scale(value.scale));
        }
        if depth.times_power_of_two(1) < shallowest.0 {
            shallowest = (depth, round);
        } else if round > shallowest.1 + PATIENCE {
            break;
        }
        let shift = (&left_slope * &right_gap - &right_slope * &left_gap) / ((left_slope + right_slope) * 2);
        let reach = shift.magnitude().max((left_gap.min(&right_gap) / 32).magnitude()).times_power_of_two(-1);
        let rounded = |offset: Ball| as_rational(offset.with_bits(16).mid()).ok().map(|offset| offset + &x);
        let around = Ball::point(reach.to_float());
        let halving = midpoint(&x, if left_gap.mid() > right_gap.mid() { &dip.0 } else { &dip.1 });
        let guesses = [&shift - &around, &shift + &around, shift].into_iter().filter_map(rounded);
        for place in guesses.filter(|place| dip.0 < *place && *place < dip.1).chain([halving]) {
            objective
                .sample(&place)
                .map_err(|stop| if stop.ends_all_work() { stop } else { body.unreached(NO_BOTTOM) })?;
        }
    }
    Err(body.unreached(NO_BOTTOM))
}
