//! Numbers as decimal text.

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::{Ball, Estimate, Magnitude, bits_for};

/// Past this power of ten, a few characters would stand for a rational of unwieldy size.
const LARGEST_EXPONENT: u32 = 100_000;

/// A value and an absolute error that also covers the rounding of the value to text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub value: String,
    pub error: String,
}

impl Decimal {
    /// Shows the digits that the error allows, and at most `digits`.
    pub fn of(estimate: &Estimate, digits: u32) -> Self {
        let digits = digits.max(1);
        let ball = estimate.ball(bits_for(digits) + 32);
        if !ball.is_bounded() {
            return Self { value: "0".into(), error: "inf".into() };
        }
        let shown = Figures::of(ball.mid(), meaningful_digits(&ball).min(digits), Round::Nearest);
        let value = shown.text();
        let error = match estimate.as_exact() {
            Some(exact) if parse_decimal(&value).as_ref() == Some(exact) => Magnitude::ZERO,
            _ => distance(&ball, &value),
        };
        if error.is_zero() {
            return Self { value: shown.exact_text(), error: "0".into() };
        }
        Self { value, error: error_text(error) }
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.error.as_str() {
            "0" => f.pad(&self.value),
            error => f.pad(&format!("{} ± {error}", self.value)),
        }
    }
}

/// The digits of the midpoint down to the leading place of the radius: at least two, or else none.
fn meaningful_digits(ball: &Ball) -> u32 {
    if ball.is_point() {
        return u32::MAX;
    }
    if ball.contains_zero() {
        return 0;
    }
    (Magnitude::below(ball.mid()).log10().floor() - ball.radius().log10().floor() + 1.0).max(2.0) as u32
}

/// A bound on the distance from the decimal `text` to any point of `ball`.
fn distance(ball: &Ball, text: &str) -> Magnitude {
    Float::parse(text).map_or(Magnitude::INFINITE, |parsed| (ball - &Ball::new(parsed, ball.bits() + 32)).magnitude())
}

fn error_text(error: Magnitude) -> String {
    let error = error.to_float();
    if error.is_finite() { Figures::of(&error, 2, Round::Up).trimmed().text() } else { "inf".into() }
}

/// d.ddd · 10^exponent, where zero has no digits.
struct Figures {
    negative: bool,
    digits: String,
    exponent: i64,
}

impl Figures {
    fn of(number: &Float, count: u32, round: Round) -> Self {
        match number.to_sign_string_exp_round(10, Some(count.max(1) as usize), round) {
            (negative, digits, Some(exponent)) if count > 0 => {
                Self { negative, digits, exponent: i64::from(exponent) - 1 }
            }
            _ => Self { negative: false, digits: String::new(), exponent: 0 },
        }
    }

    fn trimmed(mut self) -> Self {
        self.digits.truncate(self.digits.trim_end_matches('0').len());
        self
    }

    /// Every digit that is written is significant.
    fn text(&self) -> String {
        if self.digits.is_empty() {
            return "0".into();
        }
        let sign = if self.negative { "-" } else { "" };
        let with_point = |position: usize| match self.digits.split_at(position) {
            (whole, "") => whole.to_owned(),
            (whole, fraction) => format!("{whole}.{fraction}"),
        };
        match self.exponent {
            small @ -3..0 => format!("{sign}0.{}{}", "0".repeat((-small - 1) as usize), self.digits),
            whole @ 0..21 if (whole as usize) < self.digits.len() => {
                format!("{sign}{}", with_point(whole as usize + 1))
            }
            exponent => format!("{sign}{}e{exponent}", with_point(1)),
        }
    }

    /// The shortest usual spelling, for a number whose zeros say nothing about its accuracy.
    fn exact_text(self) -> String {
        let mut figures = self.trimmed();
        if (1..16).contains(&figures.exponent) {
            figures.digits = format!("{:0<width$}", figures.digits, width = figures.exponent as usize + 1);
        }
        figures.text()
    }
}

/// 10^exponent.
pub fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The exact value of a plain decimal such as `-12.5` or `1e-5`.
pub fn parse_decimal(text: &str) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)?;
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let last_place = exponent.checked_sub(i32::try_from(fraction.len()).ok()?)?;
    let size = digits.parse::<Integer>().ok()? * power_of_ten(last_place);
    Some(if mantissa.starts_with('-') { -size } else { size })
}

/// Text that reads back as exactly `value`: a decimal where there is one, and otherwise `a/b`.
pub fn exact_text(value: &Rational) -> String {
    let (odd, twos) = value.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = odd.remove_factor(&Integer::from(5));
    if rest != 1 {
        return value.to_string();
    }
    let places = twos.max(fives);
    let digits = (Integer::from(10).pow(places) / value.denom() * value.numer()).abs().to_string();
    let exponent = digits.len() as i64 - 1 - i64::from(places);
    Figures { negative: *value < 0, digits, exponent }.exact_text()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Basis;

    fn exact(text: &str) -> Rational {
        parse_decimal(text).unwrap()
    }

    #[test]
    fn exact_values_that_fit_have_no_error() {
        for text in ["0", "1", "-12.5", "2500", "0.001", "1e-40", "1.5e30", "7.5e-4"] {
            assert_eq!(exact_text(&exact(text)), text);
            assert_eq!(Decimal::of(&Estimate::Exact(exact(text)), 15).to_string(), text);
        }
        assert_eq!(exact_text(&Rational::from((-1, 3))), "-1/3");
    }

    #[test]
    fn only_plain_decimals_are_read() {
        assert_eq!(exact("99."), 99);
        assert_eq!(exact("+.5E+1"), 5);
        for text in ["", ".", "-", "1e", "e5", "1_0", "1 0", "--1", "1.2.3", "1e999999999", "0x10"] {
            assert_eq!(parse_decimal(text), None, "{text}");
        }
    }

    #[test]
    fn shows_the_digits_that_the_error_allows() {
        let shown = |value, error| Decimal::of(&Estimate::from_f64(value, error, Basis::Estimated), 15).to_string();
        assert_eq!(Decimal::of(&Estimate::exact((2, 3)), 5).to_string(), "0.66667 ± 3.4e-6");
        assert_eq!(shown(1.234_567, 2e-4), "1.2346 ± 2.4e-4");
        assert_eq!(shown(123_456.0, 2e3), "1.23e5 ± 2.5e3");
        assert_eq!(shown(1e-50, 1.55e-40), "0 ± 1.6e-40");
        assert_eq!(shown(1.0, f64::NAN), "0 ± inf");
        assert_eq!(Decimal::of(&Estimate::proven(Ball::new(-10_000, 64).exp()), 2).value, "1.1e-4343");
    }

    #[test]
    fn the_printed_range_covers_the_ball() {
        for step in 1..400_i32 {
            let value = f64::from(step).tan() * 10f64.powi(step % 41 - 20);
            let estimate = Estimate::from_f64(value, value * 0.3f64.powi(step % 37 - 3), Basis::Proven);
            let shown = Decimal::of(&estimate, 1 + step.unsigned_abs() % 19);
            let (value, error, ball) = (exact(&shown.value), exact(&shown.error), estimate.ball(300));
            assert!(ball.lower() >= value.clone() - &error && ball.upper() <= value + error, "{shown}");
        }
    }
}
