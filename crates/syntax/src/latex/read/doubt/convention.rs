//! Conventions that give a value where we give none.

use super::Doubt;
use crate::ambiguity::Notice;
use crate::latex::read::{Read, Reader};
use crate::{Expr, ExprKind, Operator, Span, Symbol};

/// (−y)^(p/q) is ±y^(p/q) for an odd q.
const REAL_ROOT: &str = "at(at(at(if(y < 0 and q == 2*floor(q/2) + 1, (-1)^p*(-y)^(p/q), y^(p/q)), \
                         q, below), p, above), y, base)";

impl Reader<'_> {
    /// In `[x \ln x]_0^1`, the value at 0 is meant as a limit.
    pub(in crate::latex::read) fn limit_at_bar(
        &mut self,
        body: &Expr,
        variable: &Symbol,
        point: &Expr,
        span: Span,
    ) -> Read<Option<Expr>> {
        let variable = Expr::name(variable.clone(), span);
        let doubt = Doubt::new("an evaluation at a point", "a substitution", span).noticed(Notice::IfValueIsMissing);
        self.chosen(
            doubt.with("f", body).with("x", &variable).with("a", point).or_remotely("a limit", "limit(f, x, a)"),
        )
    }

    /// Those that apply to plain syntax too.
    pub(in crate::latex) fn conventions(&mut self, expr: &mut Expr) -> Read<()> {
        expr.children_mut().into_iter().try_for_each(|child| self.conventions(child))?;
        let doubt = match &expr.kind {
            ExprKind::Binary(Operator::Power, base, exponent) => odd_root(base, exponent, expr),
            ExprKind::Binary(Operator::Multiply, left, right) => {
                zero_log_zero(left, right, expr).or_else(|| zero_log_zero(right, left, expr))
            }
            _ => None,
        };
        let Some(doubt) = doubt else { return Ok(()) };
        if let Some(other) = self.chosen(doubt.noticed(Notice::IfValueIsMissing))? {
            *expr = other;
        }
        Ok(())
    }
}

fn odd_root<'e>(base: &'e Expr, exponent: &'e Expr, power: &Expr) -> Option<Doubt<'e>> {
    let (fraction, sign) = match &exponent.kind {
        ExprKind::Negate(inner) => (&**inner, "1/"),
        _ => (exponent, ""),
    };
    let ExprKind::Binary(Operator::Divide, above, below) = &fraction.kind else { return None };
    let is_even = matches!(&below.kind, ExprKind::Number(q) if q.numer().is_even());
    let doubt = Doubt::new("an odd root of a negative number", "having no value", power.span);
    (!is_even && !matches!(base.kind, ExprKind::Number(_))).then(|| {
        let doubt = doubt.with("base", base).with("above", above).with("below", below);
        doubt.or_remotely("the real root", format!("{sign}{REAL_ROOT}"))
    })
}

fn zero_log_zero<'e>(factor: &'e Expr, logarithm: &'e Expr, product: &Expr) -> Option<Doubt<'e>> {
    matches!(&logarithm.kind, ExprKind::Call(name, _) if &**name == "log").then(|| {
        let doubt = Doubt::new("0 times the logarithm of 0", "having no value", product.span);
        doubt.with("a", factor).with("b", logarithm).or_remotely("0", "if(a == 0, 0, a*b)")
    })
}
