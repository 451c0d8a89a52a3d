//! Shows that a term is continuous while a parameter runs through a short range: by enclosures for
//! closed forms, and by theorems for model quantities and integrals.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Ball, Basis, Estimate};
use ruincheck_syntax::builtin::{Binder, Builtin, LawQuantity};
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::body_constants::is_analytic_binder;
use super::context::Context;
use super::{Body, Evaluator, Ledger, Operand};
use crate::Point;

/// How often the range of an integral is halved in search of enclosures of its integrand.
const HALVINGS: u32 = 8;

type Walk<'a> = Context<'a, ()>;

/// `point` gives the `moving` parameter an enclosure of its range. `false` means that it was not shown.
pub fn is_continuous(term: &Term, point: &Point, moving: &Symbol, effort: &Effort) -> bool {
    let ledger = Ledger::new(term, point);
    Walk { evaluator: Evaluator::new(&ledger, effort), varying: vec![(moving.clone(), ())] }.is_continuous(term)
}

/// Whether its enclosure comes from arithmetic and functions alone, and so notices every pole and jump.
fn is_closed_form(term: &Term) -> bool {
    !term.any(&|part| is_analytic_binder(part) || matches!(part.kind, TermKind::Call(Builtin::Quantity(_), _)))
}

fn is_continuous_in_pieces(body: &Body, range: &Ball, halvings: u32) -> bool {
    let halves = || [(range.lower(), range.mid().clone()), (range.mid().clone(), range.upper())];
    let is_shown =
        |(low, high): &(_, _)| is_continuous_in_pieces(body, &Ball::between(low, high, range.bits()), halvings - 1);
    body.is_continuous_on(range) || halvings > 0 && halves().iter().all(is_shown)
}

impl Walk<'_> {
    /// The value over the whole range, if that is bounded and spans no jump.
    fn enclosure(&self, term: &Term) -> Option<Operand> {
        self.evaluator
            .eval(term)
            .ok()
            .filter(|value| !self.has_seen_jump() && !matches!(value, Operand::Infinite { .. }))
    }

    /// The trace of one evaluation would not do: it leaves out the parts that a binder computes only once.
    fn has_seen_jump(&self) -> bool {
        self.evaluator.ledger.tracer.has_seen_jump()
    }

    fn is_continuous(&self, term: &Term) -> bool {
        if !self.varies(term) {
            return true;
        }
        let are_continuous = |terms: Vec<&Term>| terms.into_iter().all(|term| self.is_continuous(term));
        match &term.kind {
            TermKind::If(parts) => self
                .evaluator
                .truth(&parts[0])
                .is_ok_and(|(truth, _)| self.is_continuous(&parts[2 - usize::from(truth)])),
            TermKind::Let(bindings, body) => {
                let bind = |inner: Self, (name, value): &(Symbol, Term)| {
                    let inner = inner.with_constant(name, self.evaluator.eval(value).ok()?);
                    Some(if self.varies(value) { inner.with_varying(name, ()) } else { inner })
                };
                are_continuous(bindings.iter().map(|binding| &binding.1).collect())
                    && bindings.iter().try_fold(self.clone(), bind).is_some_and(|inner| inner.is_continuous(body))
            }
            TermKind::Bind { .. } if is_closed_form(term) => self.enclosure(term).is_some_and(|value| {
                value.to_value().numbers().into_iter().map(Estimate::basis).all(|basis| basis <= Basis::Proven)
            }),
            TermKind::Bind { binder: binder @ (Binder::Integral | Binder::Laplace), body, variables, arguments } => {
                let body =
                    Body { evaluator: self.evaluator.clone(), term: body, variable: &variables[0], span: term.span };
                let is_fixed = !body.term.depends_on(&|name| name != body.variable && self.find(name).is_some());
                are_continuous(arguments.iter().collect())
                    && self.evaluator.eval(term).is_ok_and(|value| value.number().is_ok())
                    && (is_fixed || *binder == Binder::Integral && self.has_continuous_integrand(&body, arguments))
            }
            TermKind::Bind { .. } => false,
            _ => are_continuous(term.children()) && self.is_continuous_call(term) && self.enclosure(term).is_some(),
        }
    }

    fn has_continuous_integrand(&self, body: &Body, ends: &[Term]) -> bool {
        let has = |test: &dyn Fn(&TermKind) -> bool| body.term.any(&|part| test(&part.kind));
        // The law of a defined function may move through its arguments.
        let has_functions = has(&|kind| matches!(kind, TermKind::Let(..)));
        let has_moving_law =
            has(&|kind| matches!(kind, TermKind::Call(Builtin::OfLaw(_), of) if has_functions || self.varies(&of[0])));
        let end = |term| self.evaluator.number(term).ok().map(|end| end.ball(body.bits()));
        let Some((low, high)) = end(&ends[0]).zip(end(&ends[1])) else { return false };
        is_closed_form(body.term)
            && !has_moving_law
            && is_continuous_in_pieces(body, &low.hull(&high), HALVINGS)
            && !self.has_seen_jump()
    }

    /// A law or model that moves is only computed at a few places, so its enclosure shows nothing.
    fn is_continuous_call(&self, term: &Term) -> bool {
        let TermKind::Call(builtin, arguments) = &term.kind else { return true };
        let subject = || self.evaluator.eval(&arguments[0]).ok().map(|operand| operand.to_value());
        match builtin {
            Builtin::Quantity(name) => {
                // A probability jumps where the capital or the time passes 0.
                let is_off_zero =
                    |term: &Term| !self.varies(term) || self.evaluator.number(term).is_ok_and(|x| !x.may_be_zero());
                arguments[1..].iter().all(is_off_zero)
                    && subject().is_some_and(|value| {
                        value.model().is_ok_and(|model| model.is_continuous(name, arguments.len() - 1))
                    })
            }
            Builtin::OfLaw(quantity) if self.varies(&arguments[0]) => subject().is_some_and(|value| {
                value.law().is_ok_and(|law| match quantity {
                    LawQuantity::Cdf | LawQuantity::Survival => law.atoms().is_empty(),
                    LawQuantity::Density => law.kinks().is_empty(),
                    LawQuantity::Mean | LawQuantity::Variance | LawQuantity::Mgf => true,
                })
            }),
            _ => true,
        }
    }
}
