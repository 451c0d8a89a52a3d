//! Quotients by the Gamma function at its poles. 1/Γ is entire, so `x^k/(k - 1)!` is 0 at k = 0.

use ruincheck_numeric::Failure;
use ruincheck_syntax::builtin::{Builtin, Function};
use ruincheck_syntax::{Operator, Term, TermKind};

use super::{Evaluated, Evaluator, Operand, Stop};

pub(super) const POLE_OF_GAMMA: &str = "the Gamma function has a pole";

impl Evaluator<'_> {
    /// Whether `term`, which gave this `result`, is a pole of Γ times factors that are finite and not zero.
    pub(super) fn is_at_pole(&self, term: &Term, result: &Evaluated<Operand>) -> bool {
        matches!(result, Err(Stop { failure: cause @ Failure::Undefined(_), .. }) if cause.to_string().starts_with(POLE_OF_GAMMA))
            && self.has_pole(term) == Some(true)
    }

    /// `None` if `term` has no value for another cause, or may be zero.
    fn has_pole(&self, term: &Term) -> Option<bool> {
        let is_whole_up_to = |x: &Term, top: i32| Some(self.number(x).ok()?.as_integer().is_some_and(|x| x <= top));
        match &term.kind {
            TermKind::Call(Builtin::Function(Function::Gamma), x) => is_whole_up_to(&x[0], 0),
            TermKind::Call(Builtin::Function(Function::Factorial), n) => is_whole_up_to(&n[0], -1),
            TermKind::Call(Builtin::Function(Function::Beta), _) => match self.number(term) {
                Ok(value) => (!value.may_be_zero()).then_some(false),
                Err(stop) => (stop.failure.is_pole() && stop.span == term.span).then_some(true),
            },
            TermKind::Negate(inner) => self.has_pole(inner),
            TermKind::Binary(Operator::Multiply, left, right) => Some(self.has_pole(left)? | self.has_pole(right)?),
            TermKind::Binary(Operator::Divide, left, right) => {
                self.has_pole(left).filter(|_| self.has_pole(right) == Some(false))
            }
            TermKind::Binary(Operator::Power, base, exponent) if self.has_pole(base) == Some(true) => {
                self.number(exponent).ok()?.as_integer().is_some_and(|whole| whole > 0).then_some(true)
            }
            TermKind::Let(bindings, body) => {
                let bind = |inner: Self, (name, value): &(_, Term)| {
                    Some(inner.binding(name, self.eval(value).ok()?, self.ranges_over(value)))
                };
                bindings.iter().try_fold(self.clone(), bind)?.has_pole(body)
            }
            _ => (!self.number(term).ok()?.may_be_zero()).then_some(false),
        }
    }
}
