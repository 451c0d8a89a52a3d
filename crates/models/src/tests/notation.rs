//! Questions written as in `ruincheck eval`, so that a failing one can be pasted there.
//!
//! The parser is a later layer. This reads only constructors, lists and decimals.

use rug::Rational;
use ruincheck_crosscheck::{Crosschecked, Effort};
use ruincheck_law::Law;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::{Matrix, Outcome};

use crate::{Book, Cohort, Deal, Insurer, Model, RegimeLoans, Waits};

/// A name or a number, with whatever follows it in brackets. A list has no head.
struct Term<'t> {
    head: &'t str,
    items: Vec<Self>,
}

impl<'t> Term<'t> {
    fn read(text: &mut &'t str) -> Self {
        let (head, rest) = text.split_at(text.find(['(', '[', ',', ']', ')']).unwrap_or(text.len()));
        let mut items = Vec::new();
        *text = rest;
        if text.starts_with(['(', '[']) {
            while !text.starts_with([')', ']']) {
                *text = &text[1..];
                items.push(Self::read(text));
            }
            *text = &text[1..];
        }
        Self { head: head.trim(), items }
    }

    fn each<T>(&self, read: fn(&Self) -> T) -> Vec<T> {
        self.items.iter().map(read).collect()
    }

    fn number(&self) -> Rational {
        let size = parse_decimal(self.head.trim_start_matches('-')).expect(self.head);
        if self.head.starts_with('-') { -size } else { size }
    }

    fn numbers(&self) -> Vec<Rational> {
        self.each(Self::number)
    }

    fn matrix(&self) -> Matrix<Rational> {
        Matrix::from_rows(self.each(Self::numbers)).unwrap()
    }

    fn law(&self) -> Law {
        let law = match (self.head, &self.items[..]) {
            ("Exponential", [rate]) => Law::exponential(rate.number()),
            ("Erlang", [shape, rate]) => Law::erlang(shape.head.parse().unwrap(), rate.number()),
            ("Hyperexponential", [weights, rates]) => Law::hyperexponential(weights.numbers(), rates.numbers()),
            ("Coxian", [advance, exit]) => Law::coxian(advance.numbers(), exit.numbers()),
            ("PhaseType", [initial, generator]) => Law::phase_type(initial.numbers(), generator.matrix()),
            ("Gamma", [shape, rate]) => Law::gamma(shape.number(), rate.number()),
            ("Deterministic", [value]) => Law::deterministic(value.number()),
            ("Uniform", [low, high]) => Law::uniform(low.number(), high.number()),
            ("Weibull", [shape, scale]) => Law::weibull(shape.number(), scale.number()),
            ("Lognormal", [mu, sigma]) => Law::lognormal(mu.number(), sigma.number()),
            ("Lomax", [shape, scale]) => Law::lomax(shape.number(), scale.number()),
            ("Mixture", [weights, laws]) => Law::mixture(weights.numbers(), laws.each(Self::law)),
            (other, _) => panic!("{other} is not a law with these arguments"),
        };
        law.unwrap()
    }

    fn book(&self) -> Book {
        let book = match (self.head, &self.items[..]) {
            ("Loans", [size, maturity, premium, default, rate @ ..]) => {
                let [size, maturity, premium] = [size, maturity, premium].map(Self::number);
                Book::plain(Deal { size, maturity, premium, default: default.law() }, rate.first().map(Self::number))
            }
            ("MixedLoans", [weights, books, rate @ ..]) => {
                Book::mixed(weights.numbers(), books.each(Self::book), rate.first().map(Self::number))
            }
            (other, _) => panic!("{other} is not a model with these arguments"),
        };
        book.unwrap()
    }

    fn waits(&self) -> Waits {
        if self.head == "MixedPoisson" { Waits::MixedPoisson(self.items[0].law()) } else { Waits::Renewal(self.law()) }
    }

    fn model(&self) -> Outcome<Model> {
        match (self.head, &self.items[..]) {
            ("RegimeLoans", [generator, books]) => {
                RegimeLoans::new(generator.matrix(), books.each(Self::book)).map(Model::Regime)
            }
            ("Insurer", [premium, waits, claims]) => {
                Insurer::new(premium.number(), waits.law(), claims.law()).map(Model::Insurer)
            }
            ("Cohort", [rate, waits, losses]) => {
                Cohort::new(rate.number(), waits.waits(), losses.law()).map(Model::Cohort)
            }
            _ => Ok(Model::Book(self.book())),
        }
    }
}

pub(crate) fn model(mut text: &str) -> Outcome<Model> {
    Term::read(&mut text).model()
}

pub(crate) fn law(mut text: &str) -> Law {
    Term::read(&mut text).law()
}

pub(crate) struct Question<'t> {
    pub(super) name: &'t str,
    pub(super) model: Model,
    pub(super) arguments: Vec<Rational>,
}

impl<'t> Question<'t> {
    pub(crate) fn read(mut text: &'t str) -> Outcome<Self> {
        let Term { head, items } = Term::read(&mut text);
        Ok(Self { name: head, model: items[0].model()?, arguments: items[1..].iter().map(Term::number).collect() })
    }

    pub(crate) fn ask(&self, effort: &Effort) -> Outcome<Crosschecked> {
        self.model.quantity(self.name, &self.arguments, effort)
    }
}
