//! Where in a formula a slip is sought.

use ruincheck_syntax::{Expr, ExprKind, Operator, Symbol};

use crate::repair::shape::{is_leaf, operands};

/// The variable of a binder, and the value that it runs up to, if that is finite.
#[derive(Clone, Copy)]
pub(crate) struct Binding<'a> {
    pub variable: &'a Expr,
    pub end: Option<&'a Expr>,
    /// Whether it is that of a sum or product.
    pub counts: bool,
}

/// A part of a formula, with what stands around it.
pub(crate) struct Site<'a> {
    pub expr: &'a Expr,
    /// The part that it is in, and its number there.
    pub parent: Option<(&'a Expr, usize)>,
    /// Of the innermost binder around it.
    pub binding: Option<Binding<'a>>,
    /// The names that may stand here.
    pub symbols: &'a [Symbol],
    /// Short parts that occur in the claim, any of which may have been lost here.
    pub phrases: &'a [Expr],
}

impl Site<'_> {
    pub(crate) fn operator_above(&self) -> Option<Operator> {
        Some(operands(self.parent?.0)?.0)
    }

    pub(crate) fn is_exponent(&self) -> bool {
        self.operator_above() == Some(Operator::Power) && self.parent.is_some_and(|parent| parent.1 == 1)
    }

    /// An argument, an index, an exponent, a side, or all of a definition.
    pub(crate) fn stands_alone(&self) -> bool {
        self.is_exponent()
            || !matches!(self.parent.map(|parent| &parent.0.kind), Some(ExprKind::Binary(..) | ExprKind::Negate(_)))
    }

    /// Whether it is all of a product, and not one of its factors.
    pub(crate) fn is_whole_product(&self) -> bool {
        let is_denominator =
            self.operator_above() == Some(Operator::Divide) && self.parent.is_some_and(|parent| parent.1 == 1);
        self.stands_alone()
            || is_denominator && !is_leaf(self.expr)
            || matches!(self.operator_above(), Some(Operator::Add | Operator::Subtract | Operator::Power))
    }

    /// As against a condition.
    pub(crate) fn is_value(&self) -> bool {
        !matches!(
            self.expr.kind,
            ExprKind::Chain(..) | ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, ..)
        )
    }

    pub(crate) fn name(&self, symbol: &Symbol) -> Expr {
        Expr::name(symbol.clone(), self.expr.span)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = Expr> {
        self.symbols.iter().map(|symbol| self.name(symbol))
    }
}
