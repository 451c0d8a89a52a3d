mod properties;
mod values;

use ruincheck_crosscheck::{Crosschecked, Scope, Session};
use ruincheck_numeric::{Estimate, Outcome};

use crate::tests::notation::Question;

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
