//! How a body behaves as its variable nears a place, from its asymptotic expansion.
//!
//! The variable is ±t or a ± 1/t with t → ∞, and each part of the body is expanded in powers of t,
//! of its logarithms and of exponentials, with the order of what is left out. Unlike sampling, this
//! sees a change that comes as late as that of x¹⁰⁰/exp(x^0.001). It has no answer where all the
//! terms that it kept cancel, where inexact rates cannot be ranked, or for a part without a rule.

mod elementary;
mod expansion;
mod integral;
mod laws;
mod monomial;
mod special;
#[cfg(test)]
mod tests;
mod walk;

use std::cmp::Ordering;

use expansion::{Expansion, Truncated};
use monomial::Monomial;
use ruincheck_law::Law;
use ruincheck_syntax::builtin::{Builtin, Function, LawQuantity};
use ruincheck_syntax::{Operator, Term, TermKind};
use walk::{Record, Walk};

use super::context::Context;
use super::{Body, End, Number};

/// The terms that are kept at first. A limit is tried again with more in case those cancel, and
/// with one in case the later ones cannot be ranked.
const LENGTHS: [usize; 3] = [2, 9, 1];
/// 1/(t·log t·log log t·…) has no finite integral, and this many of its factors are held against a body.
const CRITICAL_FACTORS: u32 = 4;

/// Where the variable comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// A place, and the side from which the variable comes to it.
pub(super) type Approach<'e> = (&'e End, Side);

/// log t where the sampling of a sum or an integral ends.
pub(super) const SAMPLED: f64 = 2800.0;

/// What a sum or an integral makes of its body.
#[derive(Clone, Copy)]
pub(super) enum Summed<'s> {
    Plain,
    Logarithm,
    /// Times exp(−s·x).
    Damped(&'s Number),
    /// Times the density of a law.
    Weighted(&'s Law),
}

/// The variable, and the body.
fn expand(body: &Body, end: &End, side: Side, truncated: Truncated, record: &Record) -> Option<[Expansion; 2]> {
    let t = Monomial::under_logarithms(0);
    let from_left = |rising: Expansion| if side == Side::Left { rising } else { rising.negated() };
    let x = match end {
        End::Infinite { .. } => from_left(t.into()),
        End::Finite(a) => {
            record.basis.set(a.basis());
            truncated.difference(&Expansion::constant(a.clone()), &from_left(t.reciprocal().into()))?
        }
    };
    let context = Context { evaluator: body.evaluator.clone(), varying: vec![(body.variable.clone(), x.clone())] };
    Some([x, Walk { truncated, context, record }.expand(body.term)?])
}

pub(super) fn limit(body: &Body, end: &End, side: Side) -> Option<End> {
    let precision = body.evaluator.precision;
    LENGTHS.into_iter().find_map(|length| {
        let record = Record::default();
        let [_, expansion] = expand(body, end, side, Truncated { precision, length }, &record)?;

        Some(match expansion.limit()? {
            End::Finite(value) => End::Finite(value.resting_on(record.basis.get(), precision)),
            infinite => infinite,
        })
    })
}

/// The body times its weight, and times t·|dx/dt|, which makes it the mass on a log scale.
fn mass(body: &Body, (end, side): Approach, summed: Summed, record: &Record) -> Option<Expansion> {
    let truncated = Truncated { precision: body.evaluator.precision, length: LENGTHS[0] };
    let [x, f] = expand(body, end, side, truncated, record)?;
    let f = match summed {
        Summed::Plain => f,
        Summed::Logarithm => truncated.log(&f)?,
        Summed::Damped(s) => {
            truncated.product(&f, &truncated.exp(&truncated.product(&x, &Expansion::constant(s.negated()))?)?)?
        }
        Summed::Weighted(law) => truncated.product(&f, &truncated.of_law(LawQuantity::Density, law, &x)?)?,
    };
    let t = Monomial::under_logarithms(0);
    truncated.product(&f, &if matches!(end, End::Finite(_)) { t.reciprocal() } else { t }.into())
}

/// The sign of the infinite mass that there is on the way to a place, if that can be shown.
pub(super) fn divergence(body: &Body, approach: Approach, summed: Summed) -> Option<Ordering> {
    if let TermKind::List(entries) = &body.term.kind {
        return entries.iter().find_map(|term| divergence(&Body { term, ..body.clone() }, approach, summed));
    }
    let (mass, precision) = (mass(body, approach, summed, &Record::default())?, body.evaluator.precision);
    let logarithms = Monomial::logarithms_multiplied(CRITICAL_FACTORS);
    let logarithms = logarithms.times(&Monomial::under_logarithms(0).reciprocal(), precision)?;
    let is_infinite = mass.scale.times(&logarithms, precision)?.trend()?.is_ge();
    mass.sign().filter(|sign| sign.is_ne() && is_infinite)
}

/// Whether the body turns only after t has passed e^`log_t`, as x¹⁰⁰/exp(x^0.001) does, or its mass
/// does if it is `summed`. Parts without an expansion are left out of account.
pub(super) fn turns_late(body: &Body, approach: Approach, summed: Option<Summed>, log_t: f64) -> bool {
    let of_part = |term| turns_late(&Body { term, ..body.clone() }, approach, summed, log_t);
    match &body.term.kind {
        _ if !has_slow_part(body.term) => return false,
        TermKind::List(entries) => return entries.iter().any(of_part),
        TermKind::Binary(Operator::Add | Operator::Subtract, left, right) if summed.is_none() => {
            return of_part(left) || of_part(right);
        }
        _ => {}
    }
    let (precision, record) = (body.evaluator.precision, Record::with_stand_ins());
    let expansion = match summed {
        Some(summed) => mass(body, approach, summed, &record),
        None => {
            expand(body, approach.0, approach.1, Truncated { precision, length: LENGTHS[0] }, &record).map(|[_, f]| f)
        }
    };
    expansion.is_some_and(|f| {
        let orders = f.terms.iter().map(|term| &term.1).chain(&f.rest);
        orders.filter_map(|order| f.scale.times(order, precision)).any(|order| order.turns_after(log_t))
    })
}

/// Only a logarithm or a fractional power changes slowly enough to make a late turn.
fn has_slow_part(term: &Term) -> bool {
    term.any(&|part| match &part.kind {
        TermKind::Call(builtin, _) => matches!(builtin, Builtin::Function(Function::Log) | Builtin::OfLaw(_)),
        TermKind::Binary(Operator::Power, base, exponent) => {
            let is_whole = matches!(&exponent.kind, TermKind::Number(value) if value.is_integer());
            !is_whole && !matches!(base.kind, TermKind::Number(_))
        }
        _ => false,
    })
}
