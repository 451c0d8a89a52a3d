//! Checks on parameters. `what` names one, as in "the rate of an Erlang law".

use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Failure, Outcome};

use super::LARGEST_ORDER;

pub(super) fn positive(what: &str, value: &Rational) -> Outcome<()> {
    if *value > 0 {
        Ok(())
    } else {
        Err(Failure::invalid(format!("{what} must be positive, not {}", exact_text(value))))
    }
}

pub(super) fn not_negative(what: &str, value: &Rational) -> Outcome<()> {
    if *value >= 0 {
        Ok(())
    } else {
        Err(Failure::invalid(format!("{what} must be at least 0, not {}", exact_text(value))))
    }
}

/// `what` is a plural.
pub(super) fn order(what: &str, count: usize) -> Outcome<()> {
    if (1..=LARGEST_ORDER).contains(&count) {
        return Ok(());
    }
    Err(Failure::invalid(format!("{what} must number from 1 to {LARGEST_ORDER}, not {count}")))
}

/// `what` is a plural. There is to be one weight for each of `count` `things`.
pub(super) fn weights(what: &str, weights: &[Rational], count: usize, things: &str) -> Outcome<()> {
    order(what, weights.len())?;
    if weights.len() != count {
        return Err(Failure::invalid(format!(
            "{what} must be as many as its {things}: {count}, not {}",
            weights.len()
        )));
    }
    weights.iter().try_for_each(|weight| not_negative(what, weight))?;
    let sum: Rational = weights.iter().sum();
    if sum == 1 { Ok(()) } else { Err(Failure::invalid(format!("{what} must sum to 1, not {}", exact_text(&sum)))) }
}
