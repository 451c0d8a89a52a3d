//! Decimals as exact rationals, and back.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::expr::{Problem, Span};
use crate::limits::MAX_DECIMAL_EXPONENT;

/// Reads ASCII digits with at most one point, and perhaps an exponent after `e`.
pub(in crate::expr) fn read_decimal(text: &str, span: Span) -> Result<Rational, Problem> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Integer =
        [whole, fraction].concat().parse().map_err(|_| Problem::new(format!("`{text}` is not a number"), span))?;
    let exponent = exponent.parse::<i32>().ok().filter(|power| power.unsigned_abs() <= MAX_DECIMAL_EXPONENT);
    let exponent = exponent
        .ok_or_else(|| Problem::new(format!("the exponent of a number may be at most {MAX_DECIMAL_EXPONENT}"), span))?;
    Ok(Rational::from(10).pow(exponent - fraction.len() as i32) * digits)
}

/// The decimal that is exactly `|value|`, if there is one.
pub(super) fn write_decimal(value: &Rational) -> Option<String> {
    let (odd, twos) = value.denom().clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    if rest != 1 {
        return None;
    }
    let places = twos.max(fives);
    let digits = (value.numer().clone().abs() * Integer::from(10).pow(places) / value.denom()).to_string();
    let places = places as usize;
    let exponent = digits.len() as i64 - 1 - places as i64;
    let significant = digits.trim_end_matches('0');
    let many_zeros = exponent < -6 || digits.len() - significant.len() > 6;
    Some(if many_zeros && exponent.unsigned_abs() <= MAX_DECIMAL_EXPONENT.into() {
        format!("{}e{exponent}", with_point(significant, 1))
    } else {
        let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        with_point(&padded, padded.len() - places)
    })
}

fn with_point(digits: &str, position: usize) -> String {
    match digits.split_at(position) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    }
}
