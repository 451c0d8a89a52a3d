//! Turns a recipe into a point, one parameter after the other, since a range may depend on those before.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_eval::{Stop, Value, evaluate_to};
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::limits;
use ruincheck_numeric::{Ball, Estimate, Failure};
use ruincheck_syntax::Term;

use super::stretch::{Grain, Stretch, rounded};
use super::{Binding, Choice, Pick, Recipe, Sample, Slot};
use crate::domain::{Domain, Interval, Parameter, Range};

/// Why a recipe gives no point.
#[derive(Clone, Debug)]
pub(crate) enum Miss {
    /// A range is empty, or a wanted value is not in it.
    Outside,
    /// A bound or a length has no value.
    Stopped(Stop),
}

impl From<Stop> for Miss {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Drawing<'a> {
    recipe: &'a Recipe,
    effort: Effort<'a>,
    sample: &'a mut Sample,
    /// The next slot to fill.
    slot: Slot,
}

fn refusal(term: &Term, cause: String) -> Miss {
    Miss::Stopped(Stop { failure: Failure::Invalid(cause), span: term.span, quantities: Vec::new() })
}

fn list(values: impl IntoIterator<Item = Rational>) -> Value {
    Value::List(values.into_iter().map(Value::exact).collect())
}

/// Text that reads back as the value, if the value is made of exact numbers.
fn exactly_as_text(value: &Value) -> Option<String> {
    match value {
        Value::Number(number) => number.as_exact().map(exact_text),
        Value::List(entries) => {
            Some(format!("[{}]", entries.iter().map(exactly_as_text).collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ => None,
    }
}

impl Sample {
    /// Gives values to the parameters of `domain`. After a miss, the sample holds those before it.
    pub(crate) fn fill(&mut self, domain: &Domain, recipe: &Recipe, effort: &Effort) -> Result<(), Miss> {
        let mut drawing = Drawing { recipe, effort: effort.with_digits(15), sample: self, slot: Slot::default() };
        for (index, parameter) in domain.parameters.iter().enumerate() {
            drawing.slot = Slot { parameter: index, entry: 0 };
            drawing.bind(parameter)?;
        }
        Ok(())
    }
}

impl Drawing<'_> {
    fn bind(&mut self, parameter: &Parameter) -> Result<(), Miss> {
        let value = match &parameter.range {
            Range::Fixed(term) => return self.bind_term(parameter, term, None),
            Range::OneOf(choices) => {
                let last = Rational::from(choices.len() - 1);
                let stretch = Stretch::new(Rational::new(), last, [false; 2], Grain::Index).ok_or(Miss::Outside)?;
                let (text, term) = &choices[self.pick(stretch)?.numer().to_usize_wrapping()];
                return self.bind_term(parameter, term, Some(text.clone()));
            }
            Range::Number(interval) => Value::exact(self.pick(self.stretch(interval)?)?),
            Range::List { entries, length } => {
                let stretch = self.stretch(entries)?;
                list((0..self.size(length, 0)?).map(|_| self.pick(stretch.clone())).collect::<Result<Vec<_>, _>>()?)
            }
            Range::Weights { length } => self.weights(self.size(length, 1)?)?,
            Range::Generator { rates, order } => self.generator(rates, self.size(order, 1)?)?,
        };
        self.sample.bind(parameter.name.clone(), exactly_as_text(&value), Binding::Known(value));
        Ok(())
    }

    /// A value that is not exact stays a term, so that it gains digits with the rest of the claim.
    fn bind_term(&mut self, parameter: &Parameter, term: &Term, written: Option<String>) -> Result<(), Miss> {
        let exact = self.value(term).ok().and_then(|value| Some((exactly_as_text(&value)?, value)));
        match exact {
            Some((text, value)) => self.sample.bind(parameter.name.clone(), Some(text), Binding::Known(value)),
            None => self.sample.bind(parameter.name.clone(), written, Binding::Derived(term.clone())),
        }
        Ok(())
    }

    fn value(&self, term: &Term) -> Result<Value, Stop> {
        Ok(evaluate_to(term, &self.sample.point_for(term, &self.effort)?, &self.effort)?.value)
    }

    fn size(&self, term: &Term, least: usize) -> Result<usize, Miss> {
        let size = match self.value(term)? {
            Value::Number(Estimate::Exact(size)) if size.is_integer() => size.numer().to_usize(),
            _ => None,
        };
        let most = limits::MAX_PARAMETER_LENGTH;
        size.filter(|size| (least..=most).contains(size))
            .ok_or_else(|| refusal(term, format!("a length must be a whole number from {least} to {most}")))
    }

    /// An end that is not exact is moved inwards to a decimal, unless a range of integers ends on one.
    fn end(&self, term: &Term, inwards: i32, is_integer: bool) -> Result<Rational, Miss> {
        let not_finite = || refusal(term, "the end of a range must be a finite number".into());
        let ball: Ball = match self.value(term)? {
            Value::Number(Estimate::Exact(end)) => return Ok(end),
            Value::Number(Estimate::Enclosed(ball, _)) => ball,
            _ => return Err(not_finite()),
        };
        let edge = if inwards > 0 { ball.upper() } else { ball.lower() }.to_rational().ok_or_else(not_finite)?;
        if is_integer && Estimate::proven(ball).overlaps(&Estimate::Exact(edge.clone().round())) {
            return Ok(edge.round());
        }
        let step = edge.clone().abs() / 1_000_000_000 * inwards;
        Ok(rounded(&(edge + step), 11))
    }

    fn stretch(&self, interval: &Interval) -> Result<Stretch, Miss> {
        let low = self.end(&interval.low.term, 1, interval.integer)?;
        let high = self.end(&interval.high.term, -1, interval.integer)?;
        let grain = if interval.integer { Grain::Integer } else { Grain::Real };
        Stretch::new(low, high, [interval.low.open, interval.high.open], grain).ok_or(Miss::Outside)
    }

    fn pick(&mut self, stretch: Stretch) -> Result<Rational, Miss> {
        let picks = &mut self.sample.picks;
        let value = match self.recipe.choices.get(&self.slot) {
            Some(Choice::Exactly(value)) => value.clone(),
            Some(Choice::SameAs(slot)) => {
                picks.iter().find(|pick| pick.slot == *slot).ok_or(Miss::Outside)?.value.clone()
            }
            Some(Choice::Share(share)) => stretch.value_at(*share, 12),
            None => stretch.value_at(self.recipe.background.share(picks.len(), self.effort.session.seed), 6),
        };
        if !stretch.contains(&value) {
            return Err(Miss::Outside);
        }
        picks.push(Pick { slot: self.slot, stretch, value: value.clone() });
        self.slot.entry += 1;
        Ok(value)
    }

    fn weights(&mut self, length: usize) -> Result<Value, Miss> {
        let (mut weights, mut rest) = (Vec::new(), Rational::from(1));
        for more in (1..length).rev() {
            let stretch = Stretch::new(Rational::new(), rest.clone(), [false; 2], Grain::Weight(more));
            let weight = self.pick(stretch.ok_or(Miss::Outside)?)?;
            rest -= &weight;
            weights.push(weight);
        }
        Ok(list(weights.into_iter().chain([rest])))
    }

    /// A phase without an exit leads to the next, and the last has one, so the chain is absorbed.
    fn generator(&mut self, rates: &Interval, order: usize) -> Result<Value, Miss> {
        let given = self.stretch(rates)?;
        if given.low < 0 || given.high <= 0 {
            return Err(refusal(&rates.low.term, "the rates of a generator must be positive".into()));
        }
        let open = [rates.low.open && !rates.integer || given.low.is_zero(), rates.high.open && !rates.integer];
        let stretch = Stretch::new(given.low, given.high, open, given.grain).ok_or(Miss::Outside)?;
        let mut rows = Vec::new();
        for phase in 0..order {
            let exit = self.pick(stretch.or_zero(phase + 1 < order))?;
            let mut row = vec![Rational::new(); order];
            for next in (0..order).filter(|&next| next != phase) {
                row[next] = self.pick(stretch.or_zero(next != phase + 1 || !exit.is_zero()))?;
            }
            row[phase] = -(exit + row.iter().sum::<Rational>());
            rows.push(list(row));
        }
        Ok(Value::List(rows.into()))
    }
}
