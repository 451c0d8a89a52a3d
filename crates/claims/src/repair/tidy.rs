//! Keeps an edited formula as a person would write it, and notices when it has become trivial.

use ruincheck_syntax::{Expr, ExprKind, Operator};

use super::shape::{all_parts, equals, operands, with_leading_minus};

/// Drops `+ 0`, `* 1`, `^1` and the sign of 0, and joins two signs.
pub(super) fn tidy(expr: &mut Expr) {
    use Operator::{Add, Divide, Multiply, Power, Subtract};
    expr.children_mut().into_iter().for_each(tidy);
    *expr = match operands(expr) {
        Some((Add | Subtract, kept, zero) | (Add, zero, kept)) if equals(zero, 0) => kept.clone(),
        Some((Multiply | Divide | Power, kept, one) | (Multiply, one, kept)) if equals(one, 1) => kept.clone(),
        Some((operator @ (Add | Subtract), left, right)) if starts_with_minus(right) => {
            Expr::binary(if operator == Add { Subtract } else { Add }, left.clone(), with_leading_minus(right))
        }
        None if matches!(&expr.kind, ExprKind::Negate(zero) if equals(zero, 0)) => Expr::number(0, expr.span),
        _ => return,
    };
}

fn starts_with_minus(expr: &Expr) -> bool {
    match operands(expr) {
        Some((Operator::Multiply | Operator::Divide, first, _)) => starts_with_minus(first),
        _ => matches!(expr.kind, ExprKind::Negate(_)),
    }
}

/// Whether it is like `a - a`, `a / a`, `0 * a` or `a == a`.
pub(super) fn is_trivial(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary(Operator::Subtract | Operator::Divide, a, b) if a == b => true,
        ExprKind::Binary(Operator::Multiply | Operator::Divide | Operator::Power, a, b) => equals(a, 0) || equals(b, 0),
        ExprKind::Chain(..) => expr.children().windows(2).any(|sides| sides[0] == sides[1]),
        _ => false,
    }
}

pub(super) fn trivial_parts(expr: &Expr) -> usize {
    all_parts(expr).into_iter().filter(|part| is_trivial(part)).count()
}
