//! The quantities of laws and of models.

use std::cell::Cell;

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::{Basis, Divergence, Estimate, Failure, Outcome};
use ruincheck_syntax::builtin::LawQuantity;
use ruincheck_syntax::{Span, Term};

use super::objects::rational;
use super::{At, Evaluated, Evaluator, Number, Operand, Stop};

/// Roughly the operations that a quantity takes.
const LAW_WORK: u64 = 40;
const MODEL_WORK: u64 = 2000;

impl Evaluator<'_> {
    pub(super) fn law_quantity(&self, quantity: LawQuantity, arguments: &[Term], term: &Term) -> Evaluated<Number> {
        let law = self.eval(&arguments[0])?;
        self.refuse_ranges(&arguments[0])?;
        let x = arguments.get(1).map(|x| self.end(x)).transpose()?.map(Operand::from);
        self.spread(&[law], term.span, |values| {
            let law = values[0].law().at(arguments[0].span)?;
            self.spend(LAW_WORK)
                .and_then(|()| self.of_law(quantity, law, x.as_ref(), term.span)?.bounded())
                .at(term.span)
        })
    }

    fn of_law(&self, quantity: LawQuantity, law: &Law, x: Option<&Operand>, span: Span) -> Outcome<Number> {
        let bits = self.precision.bits;
        let x = match (quantity, x) {
            (LawQuantity::Mean, _) => return law.mean(bits).map(Number::from).map_err(infinite),
            (LawQuantity::Variance, _) | (_, None) => return law.variance(bits).map(Number::from).map_err(infinite),
            (LawQuantity::Cdf | LawQuantity::Survival | LawQuantity::Density, Some(Operand::Infinite { negative })) => {
                let is_certain = quantity == if *negative { LawQuantity::Survival } else { LawQuantity::Cdf };
                return Ok(Number::exact(u8::from(is_certain)));
            }
            (_, Some(x)) => x.number()?,
        };
        if quantity != LawQuantity::Mgf {
            self.trace_pieces(law, x, span);
        }
        let estimate = match (quantity, x.as_exact()) {
            (LawQuantity::Cdf, Some(exact)) => law.cdf_at(exact, bits),
            (LawQuantity::Survival, Some(exact)) => law.survival_at(exact, bits),
            (LawQuantity::Cdf, None) => Estimate::proven(law.cdf(&x.ball(bits))),
            (LawQuantity::Survival, None) => Estimate::proven(law.survival(&x.ball(bits))),
            (LawQuantity::Density, _) => return self.density(law, x),
            _ => law.mgf(&x.estimate, bits).map_err(infinite)?,
        };
        Ok(Number::from(estimate).resting_on(x.basis(), self.precision))
    }

    fn trace_pieces(&self, law: &Law, x: &Number, span: Span) {
        let sides: Vec<_> =
            law.kinks().into_iter().chain([Rational::new()]).map(|kink| x.compare(&Number::exact(kink))).collect();
        match sides.contains(&None) {
            true => self.ledger.tracer.note_jump(),
            false => {
                self.ledger.tracer.note_branch(span, sides.iter().flatten().filter(|side| side.is_lt()).count() as u32)
            }
        }
    }

    fn density(&self, law: &Law, x: &Number) -> Outcome<Number> {
        if x.as_exact().is_some_and(|x| law.atoms().iter().any(|(place, _)| place == x)) {
            return Err(Failure::undefined(format!("the law has an atom at {x}, and so no density there")));
        }
        Ok(Number::enclosed(law.density(&x.ball(self.precision.bits)), x.basis().max(Basis::Proven)))
    }

    pub(super) fn model_quantity(&self, name: &str, arguments: &[Term], term: &Term) -> Evaluated<Number> {
        self.refuse_ranges(term)?;
        self.ledger.note_labour();
        let mut operands = self.all(arguments)?;
        if let Some(Operand::Infinite { negative: false }) = operands.last()
            && has_optional_horizon(name, operands.len() - 1)
        {
            operands.pop();
        }
        // Only the first call is at the parameters themselves. The others measure how far errors move it.
        let is_first = Cell::new(true);
        self.spread(&operands, term.span, |values| {
            let asker = if is_first.replace(false) { self.clone() } else { self.repeating() };
            let model = values[0].model().at(arguments[0].span)?;
            let numbers = values.iter().zip(arguments).skip(1).map(|(value, term)| rational(value).at(term.span));
            let numbers: Vec<Rational> = numbers.collect::<Evaluated<_>>()?;
            let result = self.spend(MODEL_WORK).and_then(|()| model.quantity(name, &numbers, &asker.effort));
            let result = result.at(term.span)?;
            let best = result.unwitnessed().filter(|_| self.effort.takes_best);
            match best.map_or_else(|| result.value(), Ok).cloned() {
                Ok(value) => {
                    self.ledger.record(result, term.span, asker.is_repeating, self.effort.takes_best);
                    Ok(value.into())
                }
                Err(failure) => Err(Stop { failure, span: term.span, quantities: vec![result] }),
            }
        })
    }
}

/// A mean of what is not negative can only fail to exist by being +∞.
fn infinite(failure: Failure) -> Failure {
    failure.with_divergence(Some(Divergence { negative: false }))
}

/// Whether the last of `count` arguments is a time, which means "ever" when it is left out.
fn has_optional_horizon(name: &str, count: usize) -> bool {
    let forms = || ruincheck_models::quantities().map(|plan| plan.about()).filter(|about| about.name == name);
    forms().any(|about| about.parameters.len() == count && about.parameters.last() == Some(&"t"))
        && forms().any(|about| about.parameters.len() + 1 == count)
}
