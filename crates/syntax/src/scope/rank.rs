//! Whether an expression is a number, a list, a matrix or a law, as far as its form tells.

use super::Scope;
use crate::builtin::{Binder, Builtin, Callee, MatrixFunction};
use crate::{Expr, ExprKind, Operator, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    #[default]
    Number,
    Law,
    List,
    Matrix,
}

impl Rank {
    pub(crate) fn is_array(self) -> bool {
        self >= Self::List
    }

    /// In arithmetic, a law is its random variable.
    fn in_arithmetic(self) -> Self {
        if self.is_array() { self } else { Self::Number }
    }

    fn of_list_of(entry: Self) -> Self {
        if entry.is_array() { Self::Matrix } else { Self::List }
    }

    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::List, Self::List) => Self::Number,
            (Self::List, _) | (_, Self::List) => Self::List,
            _ => self.max(other).in_arithmetic(),
        }
    }
}

impl Scope {
    /// The `bound` names, and those that nothing declares, are taken for numbers.
    pub(crate) fn rank(&self, expr: &Expr, bound: &mut Vec<Symbol>) -> Rank {
        let declared = |name: &Symbol, arity| self.ranks.get(&(name.clone(), arity)).copied().unwrap_or_default();
        match &expr.kind {
            ExprKind::Name(name) if !bound.contains(name) => declared(name, None),
            ExprKind::Negate(inner) | ExprKind::Binary(Operator::Divide | Operator::Power, inner, _) => {
                self.rank(inner, bound).in_arithmetic()
            }
            ExprKind::Binary(Operator::Multiply, left, right) => self.rank(left, bound).times(self.rank(right, bound)),
            ExprKind::Binary(_, left, right) => self.rank(left, bound).max(self.rank(right, bound)).in_arithmetic(),
            ExprKind::List(entries) => {
                Rank::of_list_of(entries.first().map_or(Rank::Number, |it| self.rank(it, bound)))
            }
            ExprKind::Index(list, indices) if indices.len() == 1 && self.rank(list, bound) == Rank::Matrix => {
                Rank::List
            }
            ExprKind::Call(name, arguments) if self.defines(name, arguments.len()) => {
                declared(name, Some(arguments.len()))
            }
            ExprKind::Call(name, arguments) => match self.builtin_called(name, arguments.len()) {
                Some(form) => self.rank_of_call(form.callee, &expr.children(), bound),
                None => Rank::Number,
            },
            _ => Rank::Number,
        }
    }

    fn rank_of_call(&self, callee: Callee, arguments: &[&Expr], bound: &mut Vec<Symbol>) -> Rank {
        use MatrixFunction::{Expm, Eye, Inv, Ones, Transpose};
        match (callee, arguments) {
            (Callee::Builtin(Builtin::Law(_)), _) => Rank::Law,
            (Callee::Builtin(Builtin::Algebra(Expm | Inv | Eye)) | Callee::Binder(Binder::Matrix), _) => Rank::Matrix,
            (Callee::Builtin(Builtin::Algebra(Ones)), _) => Rank::List,
            (Callee::Builtin(Builtin::Algebra(Transpose)), [inner]) => self.rank(inner, bound),
            (Callee::If, [_, first, second]) => self.rank(first, bound).max(self.rank(second, bound)),
            (Callee::Binder(_) | Callee::At, [body, Expr { kind: ExprKind::Name(variable), .. }, ..]) => {
                bound.push(variable.clone());
                let rank = self.rank(body, bound);
                bound.pop();
                if callee == Callee::Binder(Binder::Vector) { Rank::of_list_of(rank) } else { rank.in_arithmetic() }
            }
            _ => Rank::Number,
        }
    }
}
