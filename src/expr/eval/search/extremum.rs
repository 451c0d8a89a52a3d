//! The least value over a range, ends and end limits included. A maximum is that of the negative.
//!
//! A body with bounds over ranges gets a proven enclosure by branch and bound (`branching`). For
//! any other, each dip that the grid shows is refined (`polish`), and the result is an estimate.

use std::collections::BTreeMap;

use rug::Rational;

use super::grid::Range;
use super::{branching, polish};
use crate::expr::Term;
use crate::expr::eval::curve::{Curve, resolved};
use crate::expr::eval::limit::{Side, from_side};
use crate::expr::eval::{End, Evaluated, Number, functions};
use crate::numeric::{Basis, Magnitude};

/// The function to be made least, with the values found so far.
pub(super) struct Objective<'o> {
    pub(super) curve: &'o Curve<'o>,
    pub(super) is_negated: bool,
    pub(super) values: BTreeMap<Rational, Number>,
}

impl Objective<'_> {
    fn at(&self, x: &Number) -> Evaluated<Number> {
        let digits = self.curve.body.digits();
        let most = if self.curve.landmarks.is_laborious { 2 * digits } else { 4 * digits + 100 };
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
    fn survey(&mut self, range: &Range) -> Evaluated<()> {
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

    /// The value at an end, or else the limit there.
    fn at_end(&self, end: &End, place: &Term, side: Side) -> Evaluated<End> {
        if let End::Finite(x) = end {
            match self.at(x) {
                Err(stop) if !stop.ends_all_work() => {}
                result => return result.map(End::Finite),
            }
        }
        from_side(self.curve, place, side).map(|limit| if self.is_negated { limit.negated() } else { limit })
    }
}

pub(in crate::expr::eval) fn extremum(curve: &Curve, ends: &[Term], is_maximum: bool) -> Evaluated<End> {
    let range = Range::new(curve, ends)?;
    let mut objective = Objective { curve, is_negated: is_maximum, values: BTreeMap::new() };
    objective.survey(&range)?;
    let oriented = |least: End| if is_maximum { least.negated() } else { least };
    let mut candidates = Vec::new();
    for ((end, place), side) in range.ends.iter().zip(ends).zip([Side::Right, Side::Left]) {
        match objective.at_end(end, place, side)? {
            End::Infinite { negative: true } => return Ok(oriented(End::Infinite { negative: true })),
            candidate => candidates.push(candidate),
        }
    }
    let is_covered =
        range.nodes.len() == objective.values.len() && range.ends.iter().all(|end| matches!(end, End::Finite(_)));
    let typical = objective.typical_size();
    let (inside, is_bounded) = match branching::least(&mut objective, typical)? {
        Some(enclosure) => (enclosure, true),
        None => (polish::least(&mut objective, typical)?, false),
    };
    let precision = curve.body.evaluator.precision;
    let least = candidates
        .into_iter()
        .fold(End::Finite(inside), |a, b| functions::extreme(std::cmp::Ordering::Less, a, b, precision));
    let End::Finite(least) = least else { return Ok(oriented(least)) };
    let least = if is_bounded && is_covered { least } else { least.resting_on(Basis::Estimated, precision) };
    Ok(oriented(End::Finite(if least.may_be_zero() { least.with_scale(typical) } else { least })))
}
