//! Numbers as decimal text.

use rug::Rational;

use super::Estimate;

/// A value and an absolute error that also covers the rounding of the value to text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) value: String,
    pub(crate) error: String,
}

impl Decimal {
    /// Shows the digits that the error allows, and at most `digits`.
    pub(crate) fn of(_estimate: &Estimate, _digits: u32) -> Self {
        todo!()
    }
}

/// The exact value of a plain decimal such as `-12.5` or `1e-5`.
pub(crate) fn parse_decimal(_text: &str) -> Option<Rational> {
    todo!()
}

/// Text that reads back as exactly `value`: a decimal where there is one, and otherwise `a/b`.
pub(crate) fn exact_text(_value: &Rational) -> String {
    todo!()
}
