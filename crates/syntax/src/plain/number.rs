//! Numbers as they are written in an expression.

use rug::Rational;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::limits::MAX_DECIMAL_EXPONENT;

use crate::{Problem, Span};

/// Reads digits with at most one point, and perhaps an exponent after `e`.
pub(crate) fn read_decimal(text: &str, span: Span) -> Result<Rational, Problem> {
    let exponent = text.split_once('e').map_or(Ok(0), |(_, exponent)| exponent.parse::<i32>());
    if !exponent.is_ok_and(|power| power.unsigned_abs() <= MAX_DECIMAL_EXPONENT) {
        return Err(Problem::new(format!("the exponent of a number may be at most {MAX_DECIMAL_EXPONENT}"), span));
    }
    parse_decimal(text).ok_or_else(|| Problem::new(format!("`{text}` is not a number"), span))
}
