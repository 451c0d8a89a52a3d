mod properties;
mod values;

use ruincheck_crosscheck::{Coverage, Crosschecked, Session};
use ruincheck_numeric::{Estimate, Outcome};

use crate::tests::notation::Question;

fn outcome(expression: &str, digits: u32, coverage: Coverage) -> Outcome<Crosschecked> {
    Question::read(expression)?.ask(&Session::with_seed(1).effort(digits).with_coverage(coverage))
}

fn vouched(expression: &str, digits: u32, coverage: Coverage) -> Estimate {
    let checked = outcome(expression, digits + 1, coverage).unwrap();
    match checked.value() {
        Ok(value) if value.digits() >= f64::from(digits) => value.clone(),
        _ => panic!("{expression} gives {checked:?}"),
    }
}

/// The value, which two witnesses give to these digits.
fn value(expression: &str, digits: u32) -> Estimate {
    vouched(expression, digits, Coverage::TwoWitnesses)
}
