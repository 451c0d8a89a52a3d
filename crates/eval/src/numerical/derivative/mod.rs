//! Derivatives.
//!
//! The term is differentiated by rule as far as rules go (`rules`), which gives exact or proven
//! values. What has no rule is differentiated numerically (`differences`), and so is a term whose
//! rule breaks down at the place, as it does at a kink or at the edge of the domain.

mod differences;
mod rules;
#[cfg(test)]
mod tests;

use ruincheck_numeric::Failure;
use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Term, TermKind};
pub(super) use rules::by_rule;

use super::curve::entrywise;
use super::{At, Body, Evaluated, Number, Operand, limit};

/// The highest order that `diff(e, x, n)` takes.
const MOST_DERIVATIVES: u32 = 50;

/// `diff(e, x, n)`, as n derivatives one around the other.
pub(super) fn of_order(body: &Body, order: &Term) -> Evaluated<Operand> {
    let count = body.evaluator.number(order)?.integer("the order of a derivative").at(order.span)?;
    let Some(count) = count.to_u32().filter(|&count| count <= MOST_DERIVATIVES) else {
        let cause = format!("the order of a derivative is from 0 to {MOST_DERIVATIVES}, not {count}");
        return Err(Failure::invalid(cause)).at(order.span);
    };
    let nested = (0..count).fold(body.term.clone(), |inner, _| inner.differentiated(body.variable));
    body.evaluator.ledger.invariants.including(&nested, body.variable, || body.evaluator.eval(&nested))
}

pub(super) fn evaluate(body: &Body, binder: &Term) -> Evaluated<Operand> {
    let x = body.evaluator.variable(body.variable).and_then(|x| x.number().cloned()).at(body.span)?;
    let (mut function, mut order) = (body.term, 1);
    while let TermKind::Bind { binder: Binder::Diff, body: inner, variables, arguments } = &function.kind
        && arguments.is_empty()
        && variables[0] == *body.variable
    {
        (function, order) = (inner, order + 1);
    }
    if let Some(derivative) = by_rule(body.term, body.variable) {
        // The rule for log x knows nothing of its domain.
        body.evaluator.eval(function)?;
        match body.evaluator.eval(&derivative) {
            Err(stop) if !stop.ends_all_work() => {}
            result => return result,
        }
    }
    let body = Body { term: function, ..body.sampled(binder)? };
    entrywise(&body, &|curve| match differences::derivative(curve, &x, order) {
        Err(stop) if order == 1 && curve.is_whole() && !curve.body_constants.is_laborious && stop.is_unreached() => {
            by_definition(&body, &x).ok_or(stop)
        }
        result => result.map(Operand::Number),
    })
}

/// The limit of the difference quotient, which also serves where no higher derivative exists.
fn by_definition(body: &Body, x: &Number) -> Option<Operand> {
    let (quotient, place) = rules::difference_quotient(body.term, body.variable);
    let TermKind::Variable(name) = &place.kind else { return None };
    let body = Body { evaluator: body.evaluator.with(name, x.clone().into()), term: &quotient, ..*body };
    limit::evaluate(&body, &place).ok().filter(|slope| matches!(slope, Operand::Number(_)))
}
