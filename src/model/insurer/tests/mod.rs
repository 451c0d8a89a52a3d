mod properties;
mod values;

use crate::crosscheck::{Crosschecked, Scope, Session};
use crate::model::tests::notation::Question;
use crate::numeric::{Estimate, Outcome};

fn outcome(expression: &str, digits: u32, scope: Scope) -> Outcome<Crosschecked> {
    Question::read(expression)?.ask(&Session::with_seed(1).effort(digits).with_scope(scope))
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
