//! Takes formulas apart, and puts signs on them.

use ruincheck_syntax::builtin::{Binder, Builtin, ModelName};
use ruincheck_syntax::{Expr, ExprKind, Operator, Term, TermKind};

/// An operator and its inverse.
pub(super) type Family = [Operator; 2];
pub(super) const SUM: Family = [Operator::Add, Operator::Subtract];
pub(super) const PRODUCT: Family = [Operator::Multiply, Operator::Divide];

pub(super) fn operands(expr: &Expr) -> Option<(Operator, &Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary(operator, left, right) => Some((*operator, left, right)),
        _ => None,
    }
}

pub(super) fn is_a(family: Family, expr: &Expr) -> bool {
    operands(expr).is_some_and(|parts| family.contains(&parts.0))
}

/// The terms or the factors, through all brackets, each with whether it is subtracted or divided by.
pub(super) fn members(family: Family, expr: &Expr) -> Vec<(bool, &Expr)> {
    let inverted = |inner, inverts: bool| members(family, inner).into_iter().map(move |(was, it)| (was != inverts, it));
    match &expr.kind {
        ExprKind::Binary(operator, left, right) if family.contains(operator) => {
            inverted(left, false).chain(inverted(right, *operator == family[1])).collect()
        }
        ExprKind::Negate(inner) => inverted(inner, family == SUM).collect(),
        _ => vec![(false, expr)],
    }
}

/// The formula and everything inside it, in written order.
pub(super) fn all_parts(expr: &Expr) -> Vec<&Expr> {
    [expr].into_iter().chain(expr.children().into_iter().flat_map(all_parts)).collect()
}

pub(super) fn is_number(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_))
}

pub(super) fn equals(expr: &Expr, value: u8) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if *number == value)
}

pub(super) fn is_leaf(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_) | ExprKind::Name(_))
}

/// Whether the second argument of this function is a variable that it binds.
pub(super) fn binds(name: &str) -> bool {
    name == "at" || Binder::ALL.iter().any(|binder| binder.signature().name == name)
}

pub(super) fn describes_model(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(name, _) if ModelName::ALL.iter().any(|model| model.signature().name == &**name))
}

pub(super) fn is_quantity(term: &Term) -> bool {
    matches!(term.kind, TermKind::Call(Builtin::Quantity(_), _))
}

pub(super) fn negated(expr: &Expr) -> Expr {
    Expr::new(ExprKind::Negate(Box::new(expr.clone())), expr.span)
}

pub(super) fn factorial(expr: &Expr) -> Expr {
    Expr::new(ExprKind::Factorial(Box::new(expr.clone())), expr.span)
}

/// `1 - expr` or `1 / expr`, say.
pub(super) fn one(operator: Operator, expr: &Expr) -> Expr {
    Expr::binary(operator, Expr::number(1, expr.span), expr.clone())
}

/// `-a*b` rather than `-(a*b)`.
pub(super) fn with_leading_minus(expr: &Expr) -> Expr {
    match &expr.kind {
        ExprKind::Binary(operator, left, right) if PRODUCT.contains(operator) => {
            Expr::binary(*operator, with_leading_minus(left), (**right).clone())
        }
        ExprKind::Negate(inner) => (**inner).clone(),
        _ => negated(expr),
    }
}

/// `a*b/c` rather than `a*(b/c)`, and `a/c` rather than `a*1/c` once it is tidied.
pub(super) fn extended(family: Family, old: &Expr, more: &Expr) -> Expr {
    match &more.kind {
        ExprKind::Binary(operator, first, last) if family.contains(operator) => {
            Expr::binary(*operator, extended(family, old, first), (**last).clone())
        }
        ExprKind::Negate(inner) if family == PRODUCT => extended(family, &negated(old), inner),
        _ => Expr::binary(family[0], old.clone(), more.clone()),
    }
}
