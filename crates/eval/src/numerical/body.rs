//! The body of a binder, as a function of its variable.

use ruincheck_numeric::{Ball, Failure};
use ruincheck_syntax::{Operator, Span, Symbol, Term, TermKind};

use super::context::Context;
use super::{At, Evaluated, Evaluator, Number, Operand, Stop};

#[derive(Clone)]
pub(super) struct Body<'a> {
    /// The variable is not yet bound in it, so it also serves for the binder's other arguments.
    pub(super) evaluator: Evaluator<'a>,
    pub(super) term: &'a Term,
    pub(super) variable: &'a Symbol,
    /// Of the whole binder.
    pub(super) span: Span,
}

impl Body<'_> {
    pub(super) fn digits(&self) -> u32 {
        self.evaluator.effort.digits
    }

    pub(super) fn bits(&self) -> u32 {
        self.evaluator.precision.bits
    }

    pub(super) fn with_digits(&self, digits: u32) -> Self {
        Self { evaluator: self.evaluator.with_digits(digits), ..*self }
    }

    /// For a `binder` that works by sampling its body at many places.
    pub(super) fn sampled(&self, binder: &Term) -> Evaluated<Self> {
        self.evaluator.refuse_ranges(binder)?;
        self.evaluator.ledger.note_labour();
        let mut body = self.with_digits(self.digits());
        body.evaluator.precision.is_bounding = false;
        Ok(body)
    }

    pub(super) fn operand_at(&self, x: Number) -> Evaluated<Operand> {
        self.evaluator.with(self.variable, x.into()).eval(self.term)
    }

    pub(super) fn at(&self, x: Number) -> Evaluated<Number> {
        self.evaluator.with(self.variable, x.into()).number(self.term)
    }

    /// Encloses every value that the body takes on `range`, if a bound can be had.
    pub(super) fn over(&self, range: &Ball) -> Evaluated<Option<Ball>> {
        match self.evaluator.with_range(self.variable, range.clone()).number(self.term) {
            Ok(bound) => Ok(Some(bound.ball(self.bits())).filter(Ball::is_bounded)),
            Err(stop) if stop.is_fatal() => Err(stop),
            Err(_) => Ok(None),
        }
    }

    /// Whether an enclosure shows that the body has neither a pole nor a jump in `range`.
    pub(super) fn is_continuous_on(&self, range: &Ball) -> bool {
        let (bound, trace) = self.evaluator.ledger.tracer.apart(|| self.over(range));
        matches!(bound, Ok(Some(_))) && !trace.spans_jump
    }

    /// The failure of a binder whose body failed. That the body has no value at some places does not
    /// show that the binder has none, unless the cause is a constant that every place needs.
    pub(super) fn failed(&self, stop: Stop) -> Stop {
        if !matches!(stop.failure, Failure::Undefined(_)) {
            return stop;
        }
        let context = Context { evaluator: self.evaluator.clone(), varying: vec![(self.variable.clone(), ())] };
        undefined_constant(self.term, &context).unwrap_or_else(|| {
            let cause = format!("there is no value at some {}: {}", self.variable, stop.failure);
            Stop { failure: Failure::unreached(cause), ..stop }
        })
    }

    /// The sum or product of the parts of a binder. It diverges as one part does only if all others
    /// have a value or diverge in the same way.
    pub(super) fn combine(
        &self,
        operator: Operator,
        parts: impl Iterator<Item = Evaluated<Operand>>,
    ) -> Evaluated<Operand> {
        let (mut total, mut infinite) = (None::<Operand>, None::<Stop>);
        for part in parts {
            match (part, &total) {
                (Ok(part), None) => total = Some(part),
                (Ok(part), Some(known)) => total = Some(self.evaluator.operate(operator, known, &part).at(self.span)?),
                (Err(stop), _) if stop.span != self.span || stop.failure.divergence().is_none() => return Err(stop),
                (Err(stop), _) => {
                    if infinite.as_ref().is_some_and(|known| known.failure.divergence() != stop.failure.divergence()) {
                        return Err(self.unreached("one part of this diverges to inf, and another to -inf"));
                    }
                    infinite = Some(stop);
                }
            }
        }
        infinite.map_or_else(|| Ok(total.unwrap_or_else(|| Number::exact(0).into())), Err)
    }

    /// The binder has no value that can be vouched for.
    pub(super) fn unreached(&self, cause: impl Into<String>) -> Stop {
        Stop::new(Failure::unreached(cause), self.span)
    }
}

/// A part that does not vary, lies in no branch, and is neither a number nor infinite.
fn undefined_constant(term: &Term, context: &Context<()>) -> Option<Stop> {
    if !context.varies(term) {
        let is_undefined =
            |failure: &Failure| matches!(failure, Failure::Undefined(_)) && failure.divergence().is_none();
        return context.evaluator.eval(term).err().filter(|stop| is_undefined(&stop.failure));
    }
    match &term.kind {
        TermKind::If(_) | TermKind::Chain(..) | TermKind::Bind { .. } => None,
        TermKind::Binary(Operator::And | Operator::Or, ..) => None,
        TermKind::Let(bindings, body) => {
            let inner = bindings.iter().fold(context.clone(), |inner, (name, _)| inner.with_varying(name, ()));
            let in_value = bindings.iter().find_map(|(_, value)| undefined_constant(value, context));
            in_value.or_else(|| undefined_constant(body, &inner))
        }
        _ => term.children().into_iter().find_map(|child| undefined_constant(child, context)),
    }
}
