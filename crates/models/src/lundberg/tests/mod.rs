mod known_values;
mod properties;

use rug::Rational;
use ruincheck_crosscheck::{Coverage, Crosschecked, Session};
use ruincheck_law::Law;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::{Ball, Outcome};

use crate::{Book, Deal, Insurer, Model};

fn number(text: &str) -> Rational {
    parse_decimal(text).unwrap()
}

fn numbers(text: &str) -> Vec<Rational> {
    text.split_whitespace().map(number).collect()
}

fn exponential(rate: &str) -> Law {
    Law::exponential(number(rate)).unwrap()
}

/// `terms` are the size, the maturity and the premium.
fn book(terms: &str, default: Law) -> Book {
    let [size, maturity, premium] = numbers(terms).try_into().unwrap();
    Book::plain(Deal { size, maturity, premium, default }, None).unwrap()
}

fn loans(terms: &str, default: Law) -> Model {
    Model::Book(book(terms, default))
}

fn insurer(premium: &str, waits: Law, claims: Law) -> Model {
    Model::Insurer(Insurer::new(number(premium), waits, claims).unwrap())
}

fn ask(model: &Model, name: &str, arguments: &[Rational], digits: u32, coverage: Coverage) -> Outcome<Crosschecked> {
    model.quantity(name, arguments, &Session::default().effort(digits).with_coverage(coverage))
}

/// The value on which the methods in the scope agree, which must have the digits.
#[track_caller]
fn agreed(model: &Model, name: &str, arguments: &[Rational], digits: u32, coverage: Coverage) -> Ball {
    with_digits(ask(model, name, arguments, digits, coverage), model, digits)
}

#[track_caller]
fn with_digits(checked: Outcome<Crosschecked>, model: &Model, digits: u32) -> Ball {
    let checked = checked.unwrap_or_else(|failure| panic!("{model:?}: {failure}"));
    let value = checked.value().unwrap_or_else(|failure| panic!("{model:?}: {failure}"));
    assert!(value.digits() >= f64::from(digits) - 1.0, "{} of {model:?} is only {value}", checked.quantity);
    value.ball(400)
}

#[track_caller]
fn witnessed(model: &Model, name: &str, arguments: &str) -> Ball {
    agreed(model, name, &numbers(arguments), 30, Coverage::TwoWitnesses)
}

#[track_caller]
fn assert_overlap(ours: &Ball, truth: &Ball) {
    assert!(ours.overlaps(truth), "{ours} against {truth}");
}
