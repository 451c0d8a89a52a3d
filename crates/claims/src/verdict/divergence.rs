//! A relation at a point where a side diverges or does not exist.

use ruincheck_eval::{Evaluation, Stop, Value};
use ruincheck_numeric::{Failure, Magnitude};

use super::comparison::{Standing, compare};
use super::entries::flattened;
use super::point_verdict::{CheckedPoint, PointVerdict, Singularity};
use super::proposition::Link;
use crate::finding::Extended;
use crate::subject::Tolerance;

/// The entries of a side on the extended real line. One that does not exist has none.
fn entries(side: &Result<Evaluation, Stop>) -> Vec<Extended> {
    match side {
        Ok(Evaluation { value: Value::Truth(_), .. }) => Vec::new(),
        Ok(evaluation) => flattened(&evaluation.value).into_iter().flatten().map(|entry| entry.1).collect(),
        Err(stop) => {
            stop.failure.divergence().map(|it| Extended::Infinite { negative: it.negative }).into_iter().collect()
        }
    }
}

/// At least one of the sides is an error. That is passed on, unless the other side settles the relation.
pub(super) fn without_value(
    link: &Link,
    sides: [Result<Evaluation, Stop>; 2],
    tolerance: &Tolerance,
) -> Result<CheckedPoint, Stop> {
    let stops = || sides.iter().filter_map(|side| side.as_ref().err());
    let is_fatal = |stop: &&Stop| matches!(stop.failure, Failure::TimedOut | Failure::Disputed(_));
    let stop = stops().find(is_fatal).or(stops().next()).expect("a side has no value").clone();
    if !stops().all(Stop::rules_out_value) {
        return Err(stop);
    }
    let [left, right] = [&sides[0], &sides[1]].map(entries);
    let is_finite = |side: &[Extended]| side.first().is_some_and(|entry| matches!(entry, Extended::Finite(_)));
    let failing = if left.is_empty() || right.is_empty() {
        let is_equation = link.is_equality() || link.is_approximation();
        if !is_equation || !is_finite(&left) && !is_finite(&right) {
            return Err(stop);
        }
        Some([left.first().cloned(), right.first().cloned()])
    } else {
        let pairs: Vec<_> = left.iter().flat_map(|a| right.iter().map(move |b| (a, b))).collect();
        let fails = |(a, b): &&(&Extended, &Extended)| {
            compare(a, link.test, b, Magnitude::ONE, tolerance).standing == Standing::Fails
        };
        let is_met = link.any_entry && !pairs.iter().all(|pair| fails(&pair));
        pairs.iter().find(fails).filter(|_| !is_met).map(|&(a, b)| [Some(a.clone()), Some(b.clone())])
    };
    let verdict = failing.map_or(PointVerdict::TRUE, |values| {
        PointVerdict::Singular(Box::new(Singularity {
            relation: link.failed(values),
            failure: stop.failure,
            span: stop.span,
        }))
    });
    let quantities =
        sides.into_iter().flat_map(|side| side.map_or_else(|stop| stop.quantities, |done| done.quantities));
    Ok(CheckedPoint { verdict, quantities: quantities.collect() })
}
