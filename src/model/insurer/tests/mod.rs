mod properties;
mod values;

use rug::Rational;
use serde_json::Value;

use super::Insurer;
use crate::crosscheck::{Crosschecked, Scope, Session};
use crate::law::Law;
use crate::model::Model;
use crate::numeric::decimal::parse_decimal;
use crate::numeric::{Estimate, Matrix, Outcome};

/// A call such as `Gamma(2, 1)` as the JSON list `["Gamma", 2, 1]`.
fn tree(call: &str) -> Value {
    let opened = |piece: &str| match piece.strip_suffix('(') {
        Some(head) => {
            let (before, name) = head.split_at(head.trim_end_matches(|c: char| c.is_alphabetic() || c == '_').len());
            format!("{before}[\"{name}\", ")
        }
        None => piece.to_owned(),
    };
    serde_json::from_str(&call.split_inclusive('(').map(opened).collect::<String>().replace(')', "]")).unwrap()
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> T) -> Vec<T> {
    value.as_array().unwrap().iter().map(item).collect()
}

fn number(value: &Value) -> Rational {
    let text = value.to_string();
    text.strip_prefix('-').map_or_else(|| parse_decimal(&text).unwrap(), |size| -parse_decimal(size).unwrap())
}

fn law(call: &Value) -> Law {
    let (at, numbers) = (|k: usize| number(&call[k]), |row: &Value| list(row, number));
    match call[0].as_str().unwrap() {
        "Exponential" => Law::exponential(at(1)),
        "Gamma" => Law::gamma(at(1), at(2)),
        "Deterministic" => Law::deterministic(at(1)),
        "Uniform" => Law::uniform(at(1), at(2)),
        "Weibull" => Law::weibull(at(1), at(2)),
        "Lognormal" => Law::lognormal(at(1), at(2)),
        "Lomax" => Law::lomax(at(1), at(2)),
        "Hyperexponential" => Law::hyperexponential(numbers(&call[1]), numbers(&call[2])),
        "PhaseType" => Law::phase_type(numbers(&call[1]), Matrix::from_rows(list(&call[2], numbers)).unwrap()),
        _ => Law::mixture(numbers(&call[1]), list(&call[2], law)),
    }
    .unwrap()
}

/// The name, the model and the arguments of a quantity.
fn read(expression: &str) -> (String, Model, Vec<Rational>) {
    let call = tree(expression);
    let insurer = Insurer::new(number(&call[1][1]), law(&call[1][2]), law(&call[1][3])).unwrap();
    let arguments = call.as_array().unwrap()[2..].iter().map(number).collect();
    (call[0].as_str().unwrap().to_owned(), Model::Insurer(insurer), arguments)
}

fn outcome(expression: &str, digits: u32, scope: Scope) -> Outcome<Crosschecked> {
    let (name, model, arguments) = read(expression);
    model.quantity(&name, &arguments, &Session::with_seed(1).effort(digits).with_scope(scope))
}

fn vouched(expression: &str, digits: u32, scope: Scope) -> Estimate {
    let checked = outcome(expression, digits + 1, scope).unwrap();
    match checked.value() {
        Ok(value) if value.digits() >= f64::from(digits) => value.clone(),
        _ => panic!("{expression} gives {checked:?}"),
    }
}

/// The value, which two witnesses give to these digits.
fn value(expression: &str, digits: u32) -> Estimate {
    vouched(expression, digits, Scope::TwoWitnesses)
}
