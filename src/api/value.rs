//! A number with its error, and how `approx` compares it.

use approx::{AbsDiffEq, RelativeEq};
use ruincheck_numeric::decimal::Decimal;
use ruincheck_numeric::{Ball, Basis, Estimate};

/// A number together with its error.
///
/// It compares with an `f64` through [`approx`], on either side. The tolerance is allowed on top of
/// the value's own error. The default absolute tolerance is 0, so that 1e-40 is not taken for 0.
///
/// ```
/// let e = ruincheck::eval("exp(1)", 15)?;
/// approx::assert_relative_eq!(1f64.exp(), e, max_relative = 1e-14);
/// approx::assert_abs_diff_ne!(e, 2.7, epsilon = 0.01);
/// # Ok::<(), ruincheck::Error>(())
/// ```
#[derive(Clone)]
pub struct Value {
    estimate: Estimate,
    digits: u32,
}

impl Value {
    pub(super) fn new(estimate: Estimate, digits: u32) -> Self {
        Self { estimate, digits }
    }

    /// The nearest `f64`. `Display` shows all the digits, also outside the range of an `f64`.
    pub fn to_f64(&self) -> f64 {
        self.estimate.to_f64()
    }

    /// A bound on the distance between [`to_f64`](Self::to_f64) and the true value.
    pub fn error(&self) -> f64 {
        self.gap_to(self.to_f64()).magnitude().to_f64()
    }

    /// What the error rests on.
    pub fn basis(&self) -> Basis {
        self.estimate.basis()
    }

    fn gap_to(&self, number: f64) -> Ball {
        self.estimate.ball(128) - Ball::new(number, 128)
    }

    /// Whether `number` is within `tolerance` of some point of this value's range.
    fn is_within(&self, number: f64, tolerance: f64) -> bool {
        number.is_finite() && self.gap_to(number).least_magnitude().to_float() <= tolerance
    }
}

/// The value and its error, as in `0.5 ± 1e-20`.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Decimal::of(&self.estimate, self.digits + 1).fmt(f)
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self} ({})", self.basis())
    }
}

/// Whether the number lies in the value's range, or is the `f64` nearest to the value.
impl PartialEq<f64> for Value {
    fn eq(&self, number: &f64) -> bool {
        self.is_within(*number, 0.0) || number.is_normal() && *number == self.to_f64()
    }
}

impl PartialEq<Value> for f64 {
    fn eq(&self, value: &Value) -> bool {
        value == self
    }
}

impl AbsDiffEq<f64> for Value {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        0.0
    }

    fn abs_diff_eq(&self, number: &f64, epsilon: f64) -> bool {
        self == number || self.is_within(*number, epsilon)
    }
}

impl RelativeEq<f64> for Value {
    fn default_max_relative() -> f64 {
        f64::EPSILON
    }

    fn relative_eq(&self, number: &f64, epsilon: f64, max_relative: f64) -> bool {
        self.abs_diff_eq(number, epsilon.max(max_relative * number.abs().max(self.to_f64().abs())))
    }
}

impl AbsDiffEq<Value> for f64 {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        Value::default_epsilon()
    }

    fn abs_diff_eq(&self, value: &Value, epsilon: f64) -> bool {
        value.abs_diff_eq(self, epsilon)
    }
}

impl RelativeEq<Value> for f64 {
    fn default_max_relative() -> f64 {
        Value::default_max_relative()
    }

    fn relative_eq(&self, value: &Value, epsilon: f64, max_relative: f64) -> bool {
        value.relative_eq(self, epsilon, max_relative)
    }
}
