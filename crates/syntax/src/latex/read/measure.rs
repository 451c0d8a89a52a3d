//! `dF(x)` and `F(dx)`, for a law with a density. An atom at an end of the range may or may not count,
//! and a formula for F may hide a jump, so nothing else is read.

use ruincheck_numeric::limits::MAX_NESTING;

use super::factor::is_one;
use super::{Read, Reader, negate};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Operator, Problem, Span, Symbol};

impl Reader<'_> {
    /// The derivative of the function `measure` at `variable`.
    pub(super) fn density(&mut self, measure: &Symbol, variable: &Symbol, span: Span) -> Read {
        let point = Expr::name(variable.clone(), span);
        if &**measure == "Phi" && !self.is_known(measure) {
            return self.bind("diff", self.builtin("normal_cdf", [point], span)?, variable, Vec::new(), span);
        }
        let Some((law, is_tail)) = self.law_of(measure, span).filter(|it| self.is_continuous(&it.0, 0)) else {
            let message = format!("`{measure}` is not known to be the distribution function of a law with a density");
            let help = "define it as `cdf(law, x)`; for a law with atoms, write `expectation(e, x, law)`";
            return Err(Problem::new(message, span).with_help(help));
        };
        let density = self.builtin("density", [law, point], span)?;
        Ok(if is_tail { negate(density, span) } else { density })
    }

    /// The law that `measure` is, or whose `cdf` or `survival` it is defined as, and whether it is the last.
    pub(super) fn law_of(&self, measure: &Symbol, span: Span) -> Option<(Expr, bool)> {
        let scope = self.context.scope;
        let Some(function) = scope.functions(measure).find(|it| it.arguments.as_ref().is_some_and(|it| it.len() == 1))
        else {
            return Some((Expr::name(measure.clone(), span), false));
        };
        let argument = function.arguments.as_ref()?.first()?;
        let (call, is_complement) = match &function.body.kind {
            ExprKind::Binary(Operator::Subtract, one, call) if is_one(one) => (&**call, true),
            _ => (&function.body, false),
        };
        let (ExprKind::Call(name, _), [law, point]) = (&call.kind, &call.children()[..]) else { return None };
        let is_quantity = matches!(&**name, "cdf" | "survival") && !self.is_function(name);
        let is_fixed = !scope.free_names(law, vec![argument.clone()]).0.contains(argument);
        (is_quantity && is_fixed && point.kind == ExprKind::Name(argument.clone()))
            .then(|| ((*law).clone(), (&**name == "survival") != is_complement))
    }

    /// Whether the form of `law`, which is `depth` definitions down, shows that it has no atoms.
    fn is_continuous(&self, law: &Expr, depth: usize) -> bool {
        match &law.kind {
            ExprKind::Name(name) if depth < MAX_NESTING && !self.bound.contains(name) => {
                self.context.scope.value(name).is_some_and(|defined| self.is_continuous(&defined.body, depth + 1))
            }
            ExprKind::Call(name, _) if !self.is_function(name) => {
                self.rank(law) == Rank::Law && !matches!(&**name, "Deterministic" | "Mixture" | "if")
            }
            _ => false,
        }
    }
}
