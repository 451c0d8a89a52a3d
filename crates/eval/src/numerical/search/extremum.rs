//! The least value over a range, ends and end limits included. A maximum is that of the negative.
//!
//! A body with bounds over ranges gets a proven enclosure by branch and bound (`branching`). For
//! any other, each dip that the grid shows is refined (`polish`), and the result is an estimate.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_numeric::{Ball, Basis, Magnitude};
use ruincheck_syntax::{Relation, Term, TermKind};

use super::grid::{Range, towards};
use super::{branching, polish};
use crate::numerical::asymptotics::Side;
use crate::numerical::curve::{Curve, resolved};
use crate::numerical::inexact::simplest_in;
use crate::numerical::limit::{from_side, oscillates};
use crate::numerical::{End, Evaluated, Number, functions, integrals};

/// The function to be made least, with the values found so far.
pub(super) struct Objective<'o> {
    pub(super) curve: &'o Curve<'o>,
    pub(super) is_negated: bool,
    pub(super) values: BTreeMap<Rational, Number>,
}

impl Objective<'_> {
    fn at(&self, x: &Number) -> Evaluated<Number> {
        let digits = self.curve.body.digits();
        let most = if self.curve.body_constants.is_laborious { 2 * digits } else { 4 * digits + 100 };
        let value = resolved(digits, (digits, most), |digits| self.curve.at(x, digits))?.value;
        Ok(if self.is_negated { value.negated() } else { value })
    }

    pub(super) fn sample(&mut self, x: &Rational) -> Evaluated<Number> {
        if let Some(known) = self.values.get(x) {
            return Ok(known.clone());
        }
        let value = self.at(&Number::exact(x))?;
        self.values.insert(x.clone(), value.clone());
        Ok(value)
    }

    /// The error that is allowed in a result of this size; for a zero, the values around it set it.
    pub(super) fn tolerance(&self, size: Magnitude, typical: Magnitude) -> Magnitude {
        let share = Magnitude::power_of_ten(-(self.curve.body.digits() as i32) - 1);
        size.max(typical * Magnitude::power_of_ten(-6)) * share
    }

    /// The median size of the values.
    pub(super) fn typical_size(&self) -> Magnitude {
        let mut sizes: Vec<Magnitude> = self.values.values().map(Number::size).collect();
        sizes.sort_by(|a, b| a.log2().total_cmp(&b.log2()));
        sizes.get(sizes.len() / 2).copied().unwrap_or(Magnitude::ZERO)
    }

    /// Samples the nodes. The body may lack a value at single ones, and towards the ends.
    fn scan_signs(&mut self, range: &Range) -> Evaluated<()> {
        let results: Vec<_> = range.nodes.iter().map(|x| self.sample(x).err()).collect();
        let is_edge = |i: usize| i == 0 || i + 1 == results.len();
        let first = results.iter().position(Option::is_none).unwrap_or(0);
        let last = results.iter().rposition(Option::is_none).unwrap_or(results.len());
        for (i, stop) in results.iter().enumerate().filter_map(|(i, stop)| Some((i, stop.as_ref()?))) {
            let is_isolated =
                is_edge(i) || (results[i - 1].is_none() && results[i + 1].is_none() && !stop.is_unreached());
            let is_out_of_reach = !(first..last).contains(&i) && (stop.is_imprecise() || stop.is_unreached());
            if stop.ends_all_work() || self.values.is_empty() || !(is_isolated || is_out_of_reach) {
                return Err(stop.clone());
            }
        }
        Ok(())
    }

    /// Samples beside the kinks and narrow peaks, which the nodes may have missed.
    fn visit_features(&mut self, range: &Range) -> Evaluated<Vec<Ball>> {
        let features = integrals::features(self.curve.body, &range.ends, integrals::Places::Reals)?;
        for place in features.iter().filter_map(|x| simplest_in(x).ok()) {
            self.sample(&place).map(drop).or_else(|stop| if stop.ends_all_work() { Err(stop) } else { Ok(()) })?;
        }
        Ok(features)
    }

    /// No sample falls on an irrational place, where `if` may give a value of its own. An enclosure
    /// of the place covers all branches.
    fn refuse_lone_values(&self, features: &[Ball], least: &Number, typical: Magnitude) -> Evaluated<()> {
        let body = self.curve.body;
        let refusal = || Err(body.unreached("the extreme value may be taken at a single point, or beside a jump"));
        let is_equation = |link: &(Relation, Term)| matches!(link.0, Relation::Equal | Relation::NotEqual);
        let is_periodic_equation = |part: &Term| {
            matches!(&part.kind, TermKind::Chain(_, links) if links.iter().any(is_equation)) && oscillates(part)
        };
        if body.term.any(&is_periodic_equation) {
            return refusal();
        }
        let floor = least.ball(body.bits()).widened(least.size().max(typical).times_power_of_two(-40)).lower();
        for place in features.iter().filter(|place| !place.is_point()) {
            match self.curve.at(&Number::enclosed(place.clone(), Basis::Proven), body.digits()) {
                Ok(sample) if sample.trace.spans_jump => {
                    let value = if self.is_negated { sample.value.negated() } else { sample.value };
                    if value.ball(body.bits()).lower() < floor {
                        return refusal();
                    }
                }
                Err(stop) if stop.ends_all_work() => return Err(stop),
                _ => {}
            }
        }
        Ok(())
    }

    /// The value at an end, or else the limit there.
    fn at_end(&mut self, end: &End, place: &Term, side: Side) -> Evaluated<End> {
        if let End::Finite(x) = end {
            match self.at(x) {
                Err(stop) if !stop.ends_all_work() => {}
                result => return result.map(End::Finite),
            }
        }
        let limit = from_side(self.curve, place, side)?;
        let limit = if self.is_negated { limit.negated() } else { limit };
        self.follow_fall(end, side, &limit)?;
        Ok(limit)
    }

    /// Values that still fall at the outermost sample may pass below the `limit` at that end, and
    /// turn back only far beyond the grid, as those of −log(x)/x^0.01 do. They are followed to their turn.
    fn follow_fall(&mut self, end: &End, side: Side, limit: &End) -> Evaluated<()> {
        let outer: Vec<_> = match side {
            Side::Right => self.values.iter().take(2).collect(),
            Side::Left => self.values.iter().rev().take(2).collect(),
        };
        let [(outermost, last), (_, before)] = outer[..] else { return Ok(()) };
        let is_under_limit = |value: &Number| End::Finite(value.clone()).compare(limit).is_some_and(Ordering::is_lt);
        let is_dear = self.curve.body_constants.is_laborious || self.curve.body_constants.is_special;
        let is_bottomless = matches!(limit, End::Infinite { negative: true });
        if is_bottomless || last.compare(before) != Some(Ordering::Less) || (is_dear && !is_under_limit(last)) {
            return Ok(());
        }
        let (mut least, mut followed) = (last.clone(), Vec::new());
        for x in towards(end, outermost) {
            let value = match self.at(&Number::exact(&x)) {
                Err(stop) if stop.ends_all_work() => return Err(stop),
                Err(_) => break,
                Ok(value) => value,
            };
            followed.push((x, value.clone()));
            match value.compare(&least) {
                Some(Ordering::Less) => least = value,
                Some(Ordering::Greater) if is_under_limit(&least) => {
                    self.values.extend(followed);
                    return Ok(());
                }
                _ => break,
            }
        }
        match is_under_limit(&least) {
            true => {
                Err(self.curve.body.unreached("the extreme value lies too close to an end of the range to be found"))
            }
            false => Ok(()),
        }
    }
}

pub(in crate::numerical) fn extremum(curve: &Curve, ends: &[Term], is_maximum: bool) -> Evaluated<End> {
    let range = Range::new(curve, Range::ends(curve, ends)?)?;
    least_value(curve, &range, ends, is_maximum).map_err(|stop| curve.body.failed(stop))
}

fn least_value(curve: &Curve, range: &Range, ends: &[Term], is_maximum: bool) -> Evaluated<End> {
    let mut objective = Objective { curve, is_negated: is_maximum, values: BTreeMap::new() };
    objective.scan_signs(range)?;
    let is_covered =
        range.nodes.len() == objective.values.len() && range.ends.iter().all(|end| matches!(end, End::Finite(_)));
    let typical = objective.typical_size();
    let mut features = if is_covered { Vec::new() } else { objective.visit_features(range)? };
    let oriented = |least: End| if is_maximum { least.negated() } else { least };
    let mut candidates = Vec::new();
    for ((end, place), side) in range.ends.iter().zip(ends).zip([Side::Right, Side::Left]) {
        match objective.at_end(end, place, side)? {
            End::Infinite { negative: true } => return Ok(oriented(End::Infinite { negative: true })),
            candidate => candidates.push(candidate),
        }
    }
    let (inside, is_bounded) = match branching::least(&mut objective, typical)? {
        Some(enclosure) => (enclosure, true),
        None => {
            if is_covered && range.nodes.len() > 1 {
                features = objective.visit_features(range)?;
            }
            let least = polish::least(&mut objective, typical)?;
            objective.refuse_lone_values(&features, &least, typical)?;
            (least, false)
        }
    };
    let precision = curve.body.evaluator.precision;
    let least =
        candidates.into_iter().fold(End::Finite(inside), |a, b| functions::extreme(Ordering::Less, a, b, precision));
    let End::Finite(least) = least else { return Ok(oriented(least)) };
    let least = if is_bounded && is_covered { least } else { least.resting_on(Basis::Estimated, precision) };
    Ok(oriented(End::Finite(if least.may_be_zero() { least.with_scale(typical) } else { least })))
}
