//! Tells a repair from an edit that makes a claim hold by emptying it.

use ruincheck_crosscheck::Effort;
use ruincheck_eval::Value;
use ruincheck_numeric::Estimate;
use ruincheck_syntax::builtin::{Builtin, Function};
use ruincheck_syntax::{Operator, Term, TermKind};

use crate::sample::Sample;
use crate::verdict::{Cost, Proposition};

const DIGITS: u32 = 20;
/// A wrong term would not show beside one that is so many powers of ten larger.
const DROWNING_DECADES: f64 = 30.0;

fn number(term: &Term, sample: &Sample, effort: &Effort) -> Option<Estimate> {
    if let Value::Number(value) = sample.evaluate(term, effort).ok()?.value { Some(value) } else { None }
}

pub(super) fn is_zero(term: &Term, sample: &Sample, effort: &Effort) -> bool {
    number(term, sample, &effort.with_digits(DIGITS)).is_some_and(|value| value.ball(64).contains_zero())
}

/// Whether `term` has the same value at all the samples.
pub(super) fn is_constant(term: &Term, samples: &[&Sample], effort: &Effort) -> bool {
    let mut first = None;
    let mut values = samples.iter().map(|sample| number(term, sample, &effort.with_digits(DIGITS)));
    values.all(|value| value.is_some_and(|value| first.get_or_insert_with(|| value.clone()).overlaps(&value)))
}

/// Whether it says `a == a` or `a - a == b`, once the definitions are written out.
pub(super) fn is_tautology(proposition: &Proposition) -> bool {
    let cancels =
        |side: &&Term| matches!(&side.kind, TermKind::Binary(Operator::Subtract | Operator::Divide, a, b) if a == b);
    proposition.terms().iter().any(cancels)
        || proposition.conjuncts().is_some_and(|links| links.iter().any(|link| link.left == link.right))
}

/// The exponentials, powers and factorials, each with the arguments of the functions that it stands in.
fn steep_parts(term: &Term) -> Vec<Term> {
    let inside = || term.children().into_iter().flat_map(steep_parts);
    match &term.kind {
        TermKind::Call(Builtin::Function(Function::Exp | Function::Factorial | Function::Gamma), _)
        | TermKind::Binary(Operator::Power, ..) => inside().chain([term.clone()]).collect(),
        TermKind::Let(arguments, body) => {
            let closed = |inner| Term { kind: TermKind::Let(arguments.clone(), Box::new(inner)), span: term.span };
            steep_parts(body).into_iter().map(closed).collect()
        }
        _ => inside().collect(),
    }
}

/// How many of those are so small or so large at every sample that they hide other terms.
pub(super) fn drowning(term: &Term, samples: &[&Sample], effort: &Effort) -> usize {
    let is_extreme = |part: &Term, sample| {
        let size = number(part, sample, effort).map(|value| value.ball(64).magnitude());
        size.is_some_and(|size| !size.is_zero() && size.log10().abs() > DROWNING_DECADES)
    };
    let parts = steep_parts(term).into_iter().filter(|part| Cost::of(&[part]) == Cost::Light);
    parts.filter(|part| samples.iter().all(|sample| is_extreme(part, sample))).count()
}

/// The distance between the sides of each relation at each sample, as a share of the larger side and at most 1.
/// `None` unless all sides are numbers, and where one is the number 0, from which everything is equally far.
pub(super) fn slacks(proposition: &Proposition, samples: &[&Sample], effort: &Effort) -> Option<Vec<f64>> {
    let size = |side: &Term, sample| match &side.kind {
        TermKind::Number(value) if value.is_zero() => None,
        _ => Some(number(side, sample, effort)?.to_f64()),
    };
    let mut slacks = Vec::new();
    for link in proposition.conjuncts()? {
        for sample in samples {
            let (left, right) = (size(&link.left, sample)?, size(&link.right, sample)?);
            slacks.push(((left - right).abs() / left.abs().max(right.abs())).min(1.0));
        }
    }
    Some(slacks)
}
