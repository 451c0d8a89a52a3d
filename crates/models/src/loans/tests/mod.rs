mod properties;
mod values;

use rug::Rational;
use ruincheck_crosscheck::{Coverage, Crosschecked, Session};
use ruincheck_law::Law;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::{Estimate, Matrix, Outcome};

use super::{Book, Deal, RegimeLoans};
use crate::Model;

/// The decimal as it is typed.
pub(super) fn exact(number: f64) -> Rational {
    let size = parse_decimal(&number.abs().to_string()).unwrap();
    if number < 0.0 { -size } else { size }
}

fn all_exact(numbers: &[f64]) -> Vec<Rational> {
    numbers.iter().copied().map(exact).collect()
}

pub(super) fn exponential(rate: f64) -> Law {
    Law::exponential(exact(rate)).unwrap()
}

fn gamma(shape: f64, rate: f64) -> Law {
    Law::gamma(exact(shape), exact(rate)).unwrap()
}

fn fixed(time: f64) -> Law {
    Law::deterministic(exact(time)).unwrap()
}

fn mixture(weights: &[f64], laws: Vec<Law>) -> Law {
    Law::mixture(all_exact(weights), laws).unwrap()
}

pub(super) fn book(size: f64, maturity: f64, premium: f64, default: Law) -> Book {
    Book::plain(Deal { size: exact(size), maturity: exact(maturity), premium: exact(premium), default }, None).unwrap()
}

pub(super) fn arriving(rate: f64, book: Book) -> Book {
    Book::mixed(vec![1.into()], vec![book], Some(exact(rate))).unwrap()
}

pub(super) fn mixed(weights: &[f64], books: Vec<Book>) -> Book {
    Book::mixed(all_exact(weights), books, None).unwrap()
}

fn regime(generator: &[&[f64]], books: Vec<Book>) -> Outcome<RegimeLoans> {
    RegimeLoans::new(Matrix::from_rows(generator.iter().map(|row| all_exact(row)).collect()).unwrap(), books)
}

pub(super) fn two_states(rates: [f64; 2], books: [Book; 2]) -> Model {
    Model::Regime(regime(&[&[-rates[0], rates[0]], &[rates[1], -rates[1]]], books.into()).unwrap())
}

/// The book of Li's thesis.
pub(super) fn li(premium: f64, default_rate: f64) -> Book {
    arriving(1000.0, book(5.0, 2.0, premium, exponential(default_rate)))
}

pub(super) fn li_regimes(premium: f64) -> Model {
    two_states([0.2, 0.2], [li(premium, 0.08), li(premium, 0.12)])
}

/// A deal gains 1, or with this probability loses 1.
fn coin(losing: f64) -> Book {
    let default = Law::mixture(vec![exact(losing), 1 - exact(losing)], vec![fixed(0.0), fixed(9.0)]).unwrap();
    book(1.0, 1.0, 1.0, default)
}

const RUIN: &str = "ruin_probability";
const SHORTFALL: &str = "shortfall_probability";

/// One model, with a cache for all that is asked of it.
struct Asked {
    model: Model,
    session: Session,
    coverage: Coverage,
}

impl Asked {
    fn new(model: Model) -> Self {
        Self { model, session: Session::with_seed(1), coverage: Coverage::TwoWitnesses }
    }

    fn book(book: Book) -> Self {
        Self::new(Model::Book(book))
    }

    fn with_simulation(self) -> Self {
        Self { coverage: Coverage::EveryMethod, ..self }
    }

    fn outcome(&self, name: &str, arguments: &[f64], digits: u32) -> Outcome<Crosschecked> {
        self.model.quantity(name, &all_exact(arguments), &self.session.effort(digits).with_coverage(self.coverage))
    }

    /// The value, to which all methods agree and which has these digits.
    fn value(&self, name: &str, arguments: &[f64], digits: u32) -> Estimate {
        let checked = self.outcome(name, arguments, digits).unwrap();
        match checked.value() {
            Ok(value) if value.digits() >= f64::from(digits) => value.clone(),
            _ => panic!("{name} at {arguments:?} of {:?} gives {checked:?}", self.model),
        }
    }
}
