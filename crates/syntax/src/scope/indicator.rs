//! A product with an indicator is 0 wherever that is, even if another factor has no value there.

use crate::builtin::{Builtin, Function};
use crate::{Operator, Term, TermKind};

fn is_zero_otherwise(parts: &[Term; 3]) -> bool {
    matches!(&parts[2].kind, TermKind::Number(value) if *value == 0)
}

/// Whether `product` has a factor `if(test, a, 0)`, and a part that may have no value.
pub(super) fn needs_guard(product: &Term) -> bool {
    has_indicator(product) && product.any(&is_partial)
}

fn has_indicator(term: &Term) -> bool {
    match &term.kind {
        TermKind::If(parts) => is_zero_otherwise(parts),
        TermKind::Binary(Operator::Multiply, left, right) => has_indicator(right) || has_indicator(left),
        TermKind::Binary(Operator::Divide, inner, _) | TermKind::Negate(inner) => has_indicator(inner),
        _ => false,
    }
}

fn is_partial(term: &Term) -> bool {
    use Function::{Abs, Cos, Exp, Floor, Max, Min, Sin};
    match &term.kind {
        TermKind::Binary(Operator::Divide, _, divisor) => !matches!(divisor.kind, TermKind::Number(_)),
        TermKind::Binary(Operator::Power, _, power) => !matches!(&power.kind, TermKind::Number(n) if n.is_integer()),
        TermKind::Call(builtin, _) => !matches!(builtin, Builtin::Function(Abs | Cos | Exp | Floor | Max | Min | Sin)),
        _ => false,
    }
}

/// `if(test, a, 0)*b` as `if(test, a*b, 0)`, for every such factor.
pub(super) fn guarded(mut product: Term) -> Term {
    let tests: Vec<_> = std::iter::from_fn(|| take_test(&mut product)).collect();
    tests.into_iter().rev().fold(product, |inner, test| {
        let zero = inner.constant(0);
        Term { span: inner.span, kind: TermKind::If(Box::new([test, inner, zero])) }
    })
}

fn take_test(term: &mut Term) -> Option<Term> {
    match &mut term.kind {
        TermKind::If(parts) if is_zero_otherwise(parts) => {
            let zero = parts[2].clone();
            let [test, value, _] = std::mem::replace(&mut **parts, [zero.clone(), zero.clone(), zero]);
            *term = value;
            Some(test)
        }
        TermKind::Binary(Operator::Multiply, left, right) => take_test(left).or_else(|| take_test(right)),
        TermKind::Binary(Operator::Divide, inner, _) | TermKind::Negate(inner) => take_test(inner),
        _ => None,
    }
}
