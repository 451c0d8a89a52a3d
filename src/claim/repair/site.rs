//! Where in a formula a slip is sought.

use super::slips::operands;
use crate::expr::{Expr, ExprKind, Operator, Symbol};

/// A part of a formula, with what stands around it.
pub(super) struct Site<'a> {
    pub(super) expr: &'a Expr,
    /// The part that it is in, and its number there.
    pub(super) parent: Option<(&'a Expr, usize)>,
    /// The names that may stand here.
    pub(super) symbols: &'a [Symbol],
    /// Short parts that occur in the claim, any of which may have been lost here.
    pub(super) phrases: &'a [Expr],
}

impl Site<'_> {
    pub(super) fn operator_above(&self) -> Option<Operator> {
        Some(operands(self.parent?.0)?.0)
    }

    pub(super) fn is_exponent(&self) -> bool {
        self.operator_above() == Some(Operator::Power) && self.parent.is_some_and(|parent| parent.1 == 1)
    }

    /// An argument, an index, an exponent, a side, or all of a definition.
    pub(super) fn stands_alone(&self) -> bool {
        self.is_exponent()
            || !matches!(self.parent.map(|parent| &parent.0.kind), Some(ExprKind::Binary(..) | ExprKind::Negate(_)))
    }

    /// Whether it is all of a product, and not one of its factors.
    pub(super) fn is_whole_product(&self) -> bool {
        let is_denominator =
            self.operator_above() == Some(Operator::Divide) && self.parent.is_some_and(|parent| parent.1 == 1);
        self.stands_alone()
            || is_denominator && !self.is_leaf()
            || matches!(self.operator_above(), Some(Operator::Add | Operator::Subtract))
    }

    pub(super) fn is_leaf(&self) -> bool {
        matches!(self.expr.kind, ExprKind::Number(_) | ExprKind::Name(_))
    }

    pub(super) fn name(&self, symbol: &Symbol) -> Expr {
        Expr::name(symbol.clone(), self.expr.span)
    }
}
