//! Keeps the parsers' own recursion, and the trees that they build, within the limits.

use ruincheck_numeric::limits::{MAX_NESTING, MAX_TREE_DEPTH};

use crate::{Expr, Operator, Problem, Span};

/// Refuses a parser that has descended `nesting` levels.
pub(crate) fn check_nesting(nesting: usize, span: Span) -> Result<(), Problem> {
    if nesting > MAX_NESTING {
        return Err(Problem::new(format!("the expression is nested more than {MAX_NESTING} levels deep"), span));
    }
    Ok(())
}

pub(crate) fn check_depth(depth: usize, span: Span) -> Result<(), Problem> {
    if depth > MAX_TREE_DEPTH {
        let message = format!("the expression has more than {MAX_TREE_DEPTH} operations one upon another");
        return Err(Problem::new(message, span).with_help("write a long sum or product with `sum` or `prod`"));
    }
    Ok(())
}

/// A tree that grows at its root, as `a + b + c` does, with no recursion in the parser to bound it.
pub(crate) struct Growing {
    pub(crate) expr: Expr,
    /// Measured when it first grows.
    depth: Option<usize>,
}

impl Growing {
    pub(crate) fn new(expr: Expr) -> Self {
        Self { expr, depth: None }
    }

    pub(crate) fn join(self, operator: Operator, right: Expr) -> Result<Self, Problem> {
        self.grow(right.depth(), |left| Expr::binary(operator, left, right))
    }

    /// Puts a new root above the tree, whose other children are at most `beside` deep.
    pub(crate) fn grow(self, beside: usize, root: impl FnOnce(Expr) -> Expr) -> Result<Self, Problem> {
        let depth = self.depth.unwrap_or_else(|| self.expr.depth()).max(beside) + 1;
        let expr = root(self.expr);
        check_depth(depth, Span { start: expr.span.end.saturating_sub(1), ..expr.span })?;
        Ok(Self { expr, depth: Some(depth) })
    }
}
