//! Brackets that open or close in the wrong place.

use ruincheck_syntax::{Expr, ExprKind, Operator};

use super::Slips;
use crate::repair::shape::{binds, negated, operands};

const SLIP: &str = "a misplaced bracket";

impl Slips {
    pub(super) fn brackets(&mut self, expr: &Expr) {
        let moves: [fn(&Expr) -> Option<Expr>; 7] =
            [open_later, open_earlier, close_later, close_earlier, spread_over_sum, take_in_sum, take_in_right];
        for shift in moves.into_iter().filter(|shift| shift(expr).is_some()) {
            self.add(3, SLIP, shift);
        }
    }
}

fn is_associative(first: Operator, second: Operator) -> bool {
    use Operator::{Add, Divide, Multiply, Subtract};
    matches!((first, second), (Add, Add | Subtract) | (Multiply, Multiply | Divide))
}

/// `(a ∘ b) • c` becomes `a ∘ (b • c)`.
fn open_later(expr: &Expr) -> Option<Expr> {
    let (second, left, c) = operands(expr)?;
    let (first, a, b) = operands(left).filter(|inner| !is_associative(inner.0, second))?;
    Some(Expr::binary(first, a.clone(), Expr::binary(second, b.clone(), c.clone())))
}

/// `a ∘ (b • c)` becomes `(a ∘ b) • c`.
fn open_earlier(expr: &Expr) -> Option<Expr> {
    let (first, a, right) = operands(expr)?;
    let (second, b, c) = operands(right).filter(|inner| !is_associative(first, inner.0))?;
    Some(Expr::binary(second, Expr::binary(first, a.clone(), b.clone()), c.clone()))
}

/// What a sign, a factorial, a function of one argument or a binder applies to.
fn subject(expr: &Expr) -> Option<&Expr> {
    let has_subject = match &expr.kind {
        ExprKind::Negate(_) | ExprKind::Factorial(_) => true,
        ExprKind::Call(name, arguments) => arguments.len() == 1 || binds(name),
        _ => false,
    };
    expr.children().first().copied().filter(|_| has_subject)
}

fn with_subject(expr: &Expr, subject: Expr) -> Option<Expr> {
    let mut new = expr.clone();
    *new.children_mut().into_iter().next()? = subject;
    Some(new)
}

/// `f(a) ∘ b` becomes `f(a ∘ b)`.
fn close_later(expr: &Expr) -> Option<Expr> {
    let (operator, applied, b) = operands(expr)?;
    with_subject(applied, Expr::binary(operator, subject(applied)?.clone(), b.clone()))
}

/// `f(a ∘ b)` becomes `f(a) ∘ b`, and `(a ∘ b)!` becomes `a ∘ b!`.
fn close_earlier(expr: &Expr) -> Option<Expr> {
    let (operator, a, b) = operands(subject(expr)?)?;
    Some(match expr.kind {
        ExprKind::Factorial(_) => Expr::binary(operator, a.clone(), with_subject(expr, b.clone())?),
        _ => Expr::binary(operator, with_subject(expr, a.clone())?, b.clone()),
    })
}

/// `a ∘ b!` becomes `(a ∘ b)!`.
fn take_in_right(expr: &Expr) -> Option<Expr> {
    let (operator, a, right) = operands(expr).filter(|parts| matches!(parts.2.kind, ExprKind::Factorial(_)))?;
    with_subject(right, Expr::binary(operator, a.clone(), subject(right)?.clone()))
}

/// `a*(b + c)*d` becomes `a*b + c*d`, which takes two turns of the tree.
fn spread_over_sum(expr: &Expr) -> Option<Expr> {
    let (last, left, d) = operands(expr).filter(|parts| matches!(parts.0, Operator::Multiply | Operator::Divide))?;
    open_later(&Expr::binary(last, open_earlier(left)?, d.clone()))
}

/// `-a*b + c` becomes `-(a*b + c)`.
fn take_in_sum(expr: &Expr) -> Option<Expr> {
    let (operator, product, c) =
        operands(expr).filter(|parts| matches!(parts.0, Operator::Add | Operator::Subtract))?;
    let (times, signed, b) = operands(product).filter(|parts| matches!(parts.1.kind, ExprKind::Negate(_)))?;
    Some(negated(&Expr::binary(operator, Expr::binary(times, subject(signed)?.clone(), b.clone()), c.clone())))
}
