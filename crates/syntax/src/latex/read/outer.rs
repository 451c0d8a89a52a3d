//! Products of two lists. Lists are neither rows nor columns, so a column times a row would come out
//! as their inner product, unless it is recognised or refused here.

use super::matrix::is_transposed;
use super::{Read, Reader, ambiguous};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Operator, Problem, Span};

fn inner_or_outer(left: &Expr, right: &Expr) -> Problem {
    let help = "write `u^T v` for the inner product, and `matrix(u[i] * v[j], i, n, j, n)` for the outer";
    ambiguous("it may be an inner or an outer product", left.span.through(right.span), help)
}

impl Reader<'_> {
    /// Refuses what may be a column before what is surely a row.
    pub(super) fn refuse_outer_product(&mut self, left: &Expr, right: &Expr) -> Read<()> {
        self.spend(left.size(), left.span)?;
        if self.rank(left) != Rank::List || self.rank(right) != Rank::List {
            return Ok(());
        }
        if !self.ends_row(self.last_array(left)) && self.ends_row(right) {
            return Err(inner_or_outer(left, right));
        }
        Ok(())
    }

    /// In `t \alpha A` and `t \alpha q`, nothing says whether the first list is a row.
    pub(super) fn refuse_unoriented(&self, factors: &[(Operator, Expr)]) -> Read<()> {
        if factors.len() < 3 {
            return Ok(());
        }
        let ranked = factors.iter().map(|factor| (self.rank(&factor.1), &factor.1));
        let arrays: Vec<_> = ranked.filter(|factor| factor.0.is_array()).collect();
        match &arrays[arrays.iter().take_while(|array| array.0 == Rank::Matrix).count()..] {
            [(_, first), (Rank::List, second), ..] if arrays.len() > 2 && !self.ends_row(first) => {
                Err(inner_or_outer(first, second))
            }
            _ => Ok(()),
        }
    }

    fn last_array<'e>(&self, mut product: &'e Expr) -> &'e Expr {
        while let ExprKind::Binary(Operator::Multiply | Operator::Divide, first, second) = &product.kind {
            product = if self.rank(second).is_array() { second } else { first };
        }
        product
    }

    /// Whether a list is surely a row, if `factor` is its last one.
    fn ends_row(&self, factor: &Expr) -> bool {
        let is_column = self.columns.iter().any(|span| factor.span.through(*span) == factor.span);
        self.rank(factor) == Rank::Matrix
            || is_transposed(factor)
            || (matches!(factor.kind, ExprKind::List(_)) && !is_column)
    }

    /// Where a matrix is due, as in `T + t \alpha`, two lists can only make their outer product.
    pub(super) fn take_for_outer(&mut self, term: &mut Expr) -> Read<()> {
        let span = term.span;
        match &mut term.kind {
            ExprKind::Binary(Operator::Add | Operator::Subtract, left, right) => {
                self.take_for_outer(left)?;
                self.take_for_outer(right)
            }
            ExprKind::Negate(inner) | ExprKind::Binary(Operator::Divide, inner, _) => self.take_for_outer(inner),
            ExprKind::Binary(Operator::Multiply, left, right) => {
                self.spend(left.size() + right.size(), span)?;
                let is_product = matches!(right.kind, ExprKind::Binary(..));
                match (self.rank(left), self.rank(right)) {
                    (Rank::List, Rank::List) if self.rank(self.last_array(left)) == Rank::List => {
                        *term = self.outer_product(left, right, span)?;
                        Ok(())
                    }
                    (Rank::Number, Rank::Number) if !is_product => self.take_for_outer(left),
                    (Rank::Number, Rank::Number) if left.children().is_empty() => self.take_for_outer(right),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    fn outer_product(&mut self, column: &Expr, row: &Expr, span: Span) -> Read {
        let (mut entries, mut ranges) = (Vec::new(), Vec::new());
        for (list, stem) in [(column, "i"), (row, "j")] {
            let index = Expr::name(self.fresh(stem, &[column, row])?, span);
            entries.push(Expr::new(ExprKind::Index(Box::new(self.copy(list)?), vec![index.clone()]), span));
            ranges.extend([index, self.builtin("length", [list.clone()], span)?]);
        }
        let entry = entries.into_iter().reduce(|left, right| Expr::binary(Operator::Multiply, left, right));
        self.builtin("matrix", entry.into_iter().chain(ranges), span)
    }
}
