//! The making of laws and models.

use std::rc::Rc;
use std::sync::Arc;

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_models::{Book, Cohort, Deal, Insurer, Model, RegimeLoans, Waits};
use ruincheck_numeric::{Failure, Matrix, Outcome};
use ruincheck_syntax::builtin::{Builtin, LawName, ModelName};
use ruincheck_syntax::{Span, Term};

use super::inexact::{Realiser, Recipe};
use super::{At, Evaluated, Evaluator, Operand};
use crate::Value;

/// Roughly the operations that making a law or model takes, for each number in it.
const WORK_PER_PARAMETER: u64 = 10;

/// A law or a model.
#[derive(Debug)]
pub(super) struct Object {
    pub(super) value: Value,
    /// What it was made of, if some of that was inexact.
    pub(super) recipe: Option<Recipe>,
}

pub(super) fn construct(evaluator: &Evaluator, maker: Builtin, terms: &[Term], span: Span) -> Evaluated<Operand> {
    let arguments = evaluator.all(terms)?;
    evaluator.spend(WORK_PER_PARAMETER * arguments.iter().map(Operand::count).sum::<usize>() as u64).at(span)?;
    let spans = terms.iter().map(|term| term.span).collect();
    let recipe = Recipe { maker, arguments, spans, span };
    let mut realiser = Realiser::central();
    match realiser.make(&recipe) {
        Ok(value) => Ok(Operand::Object(Rc::new(Object { value, recipe: realiser.is_inexact().then_some(recipe) }))),
        // A parameter that is known only roughly may be valid although its representative is not.
        Err(_) if realiser.neighbours().any(|mut neighbour| neighbour.make(&recipe).is_ok()) => {
            Err(Failure::imprecise("the parameters cannot be shown to be valid")).at(span)
        }
        Err(stop) => Err(stop),
    }
}

/// Exact arguments, each with its place.
pub(super) struct Arguments<'a> {
    pub(super) values: &'a [Value],
    pub(super) spans: &'a [Span],
}

impl Arguments<'_> {
    fn read<T>(&self, place: usize, reader: impl Fn(&Value) -> Outcome<T>) -> Evaluated<T> {
        reader(&self.values[place]).at(self.spans[place])
    }

    fn number(&self, place: usize) -> Evaluated<Rational> {
        self.read(place, rational)
    }

    fn optional_number(&self, place: usize) -> Evaluated<Option<Rational>> {
        (place < self.values.len()).then(|| self.number(place)).transpose()
    }

    fn list<T>(&self, place: usize, entry: impl Fn(&Value) -> Outcome<T>) -> Evaluated<Vec<T>> {
        self.read(place, |value| list(value, &entry))
    }

    fn numbers(&self, place: usize) -> Evaluated<Vec<Rational>> {
        self.list(place, rational)
    }

    fn matrix(&self, place: usize) -> Evaluated<Matrix<Rational>> {
        let rows = self.list(place, |row| list(row, rational))?;
        Matrix::from_rows(rows).ok_or_else(|| self.values[place].mismatch("a matrix")).at(self.spans[place])
    }

    fn law(&self, place: usize) -> Evaluated<Law> {
        self.read(place, |value| value.law().cloned())
    }

    pub(super) fn make(&self, maker: Builtin, span: Span) -> Evaluated<Value> {
        match maker {
            Builtin::Law(LawName::MixedPoisson) => Ok(Value::MixedPoisson(Arc::new(self.law(0)?))),
            Builtin::Law(name) => Ok(Value::Law(Arc::new(self.make_law(name)?.at(span)?))),
            Builtin::Model(name) => Ok(Value::Model(Arc::new(self.make_model(name)?.at(span)?))),
            _ => Err(Failure::invalid("this is neither a law nor a model")).at(span),
        }
    }

    /// The outer failure is that of one argument, and the inner that of the whole.
    fn make_law(&self, name: LawName) -> Evaluated<Outcome<Law>> {
        Ok(match name {
            LawName::Exponential => Law::exponential(self.number(0)?),
            LawName::Erlang => Law::erlang(self.read(0, erlang_shape)?, self.number(1)?),
            LawName::Hyperexponential => Law::hyperexponential(self.numbers(0)?, self.numbers(1)?),
            LawName::Coxian => Law::coxian(self.numbers(0)?, self.numbers(1)?),
            LawName::PhaseType => Law::phase_type(self.numbers(0)?, self.matrix(1)?),
            LawName::Gamma => Law::gamma(self.number(0)?, self.number(1)?),
            LawName::Deterministic => Law::deterministic(self.number(0)?),
            LawName::Uniform => Law::uniform(self.number(0)?, self.number(1)?),
            LawName::Weibull => Law::weibull(self.number(0)?, self.number(1)?),
            LawName::Lognormal => Law::lognormal(self.number(0)?, self.number(1)?),
            LawName::Lomax => Law::lomax(self.number(0)?, self.number(1)?),
            LawName::Mixture => Law::mixture(self.numbers(0)?, self.list(1, |value| value.law().cloned())?),
            LawName::MixedPoisson => Err(Failure::invalid("MixedPoisson is not a law")),
        })
    }

    fn make_model(&self, name: ModelName) -> Evaluated<Outcome<Model>> {
        Ok(match name {
            ModelName::Loans => {
                let (size, maturity, premium) = (self.number(0)?, self.number(1)?, self.number(2)?);
                let deal = Deal { size, maturity, premium, default: self.law(3)? };
                Book::plain(deal, self.optional_number(4)?).map(Model::Book)
            }
            ModelName::MixedLoans => {
                Book::mixed(self.numbers(0)?, self.list(1, book)?, self.optional_number(2)?).map(Model::Book)
            }
            ModelName::RegimeLoans => RegimeLoans::new(self.matrix(0)?, self.list(1, book)?).map(Model::Regime),
            ModelName::Insurer => Insurer::new(self.number(0)?, self.law(1)?, self.law(2)?).map(Model::Insurer),
            ModelName::Cohort => Cohort::new(self.number(0)?, self.read(1, waits)?, self.law(2)?).map(Model::Cohort),
        })
    }
}

pub(super) fn rational(value: &Value) -> Outcome<Rational> {
    value.as_number().and_then(|number| number.as_exact()).cloned().ok_or_else(|| value.mismatch("a finite number"))
}

fn list<T>(value: &Value, entry: impl Fn(&Value) -> Outcome<T>) -> Outcome<Vec<T>> {
    match value {
        Value::List(entries) => entries.iter().map(entry).collect(),
        _ => Err(value.mismatch("a list")),
    }
}

fn erlang_shape(value: &Value) -> Outcome<u32> {
    let shape = rational(value)?;
    if !shape.is_integer() || shape < 1 {
        return Err(Failure::invalid(
            "the shape of an Erlang law must be a whole number from 1 on; Gamma takes others",
        ));
    }
    shape.numer().to_u32().ok_or_else(|| Failure::invalid("the shape of this Erlang law is too large"))
}

fn book(value: &Value) -> Outcome<Book> {
    match value.model() {
        Ok(Model::Book(book)) => Ok(book.clone()),
        _ => Err(value.mismatch("a book of Loans")),
    }
}

fn waits(value: &Value) -> Outcome<Waits> {
    match value {
        Value::MixedPoisson(intensity) => Ok(Waits::MixedPoisson(Law::clone(intensity))),
        _ => value.law().cloned().map(Waits::Renewal),
    }
}
