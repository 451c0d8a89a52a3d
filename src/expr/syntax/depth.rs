//! Keeps the parsers' own recursion, and the trees that they build, within the limits.

use crate::expr::{Expr, Operator, Problem, Span};
use crate::limits::{MAX_NESTING, MAX_TREE_DEPTH};

/// Refuses a parser that has descended `nesting` levels.
pub(in crate::expr) fn check_nesting(nesting: usize, span: Span) -> Result<(), Problem> {
    if nesting > MAX_NESTING {
        return Err(Problem::new(format!("the expression is nested more than {MAX_NESTING} levels deep"), span));
    }
    Ok(())
}

pub(in crate::expr) fn check_depth(depth: usize, span: Span) -> Result<(), Problem> {
    if depth > MAX_TREE_DEPTH {
        let message = format!("the expression has more than {MAX_TREE_DEPTH} operations one upon another");
        return Err(Problem::new(message, span).with_help("write a long sum or product with `sum` or `prod`"));
    }
    Ok(())
}

/// A tree that grows at its root, as `a + b + c` does, with no recursion in the parser to bound it.
pub(in crate::expr) struct Growing {
    pub(in crate::expr) expr: Expr,
    /// Measured when it first grows.
    depth: Option<usize>,
}

impl Growing {
    pub(in crate::expr) fn new(expr: Expr) -> Self {
        Self { expr, depth: None }
    }

    pub(in crate::expr) fn join(self, operator: Operator, right: Expr) -> Result<Self, Problem> {
        self.grow(right.depth(), |left| Expr::binary(operator, left, right))
    }

    /// Puts a new root above the tree, whose other children are at most `beside` deep.
    pub(in crate::expr) fn grow(self, beside: usize, root: impl FnOnce(Expr) -> Expr) -> Result<Self, Problem> {
        let depth = self.depth.unwrap_or_else(|| self.expr.depth()).max(beside) + 1;
        let expr = root(self.expr);
        check_depth(depth, Span { start: expr.span.end.saturating_sub(1), ..expr.span })?;
        Ok(Self { expr, depth: Some(depth) })
    }
}
