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
use ruincheck_syntax::TermKind;
use ruincheck_syntax::builtin::LawQuantity;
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

/// The sign of the infinite mass that there is towards +∞, or towards −∞, if that can be shown.
pub(super) fn divergence(body: &Body, negative: bool, summed: Summed) -> Option<Ordering> {
    if let TermKind::List(entries) = &body.term.kind {
        return entries.iter().find_map(|term| divergence(&Body { term, ..body.clone() }, negative, summed));
    }
    let truncated = Truncated { precision: body.evaluator.precision, length: LENGTHS[0] };
    let side = if negative { Side::Right } else { Side::Left };
    let [x, f] = expand(body, &End::Infinite { negative }, side, truncated, &Record::default())?;
    let f = match summed {
        Summed::Plain => f,
        Summed::Logarithm => truncated.log(&f)?,
        Summed::Damped(s) => {
            truncated.product(&f, &truncated.exp(&truncated.product(&x, &Expansion::constant(s.negated()))?)?)?
        }
        Summed::Weighted(law) => truncated.product(&f, &truncated.of_law(LawQuantity::Density, law, &x)?)?,
    };
    let mass = f.scale.times(&Monomial::logarithms_multiplied(CRITICAL_FACTORS), truncated.precision)?;
    f.sign().filter(|sign| sign.is_ne() && mass.trend().is_some_and(Ordering::is_ge))
}
