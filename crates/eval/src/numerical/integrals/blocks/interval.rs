//! Intervals of `f64`, rounded outwards. Unlike a ball, one may be infinite at one end only.

use std::ops::{Add, Mul, Neg, Sub};

use ruincheck_numeric::Ball;

/// The relative error that `exp` and `ln` of the standard library are allowed.
const LIBRARY_ERROR: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

/// ln(eᵃ + eᵇ), to rounding.
pub(super) fn log_sum(a: f64, b: f64) -> f64 {
    let (least, greatest) = (a.min(b), a.max(b));
    if least.is_finite() { greatest + (least - greatest).exp().ln_1p() } else { greatest }
}

impl Interval {
    pub(super) const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub(super) const ZERO: Self = Self::point(0.0);

    /// An end that is NaN is infinite.
    pub(super) fn new(low: f64, high: f64) -> Self {
        Self { low: low.max(f64::NEG_INFINITY), high: high.min(f64::INFINITY) }
    }

    pub(super) const fn point(x: f64) -> Self {
        Self { low: x, high: x }
    }

    pub(super) fn around(ball: &Ball) -> Self {
        use rug::float::Round::{Down, Up};
        Self::new(ball.lower().to_f64_round(Down), ball.upper().to_f64_round(Up))
    }

    /// Widened by `share` of each end.
    pub(super) fn loosened(self, share: f64) -> Self {
        let moved = |x: f64, side: f64| x * (1.0 + share * side * x.signum());
        Self::new(moved(self.low.min(f64::MAX), -1.0), moved(self.high.max(f64::MIN), 1.0))
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The common part of two enclosures of the same numbers.
    pub(super) fn meet(self, other: Self) -> Self {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        Self::new(low.min(high), high.max(low))
    }

    pub(super) fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0.0), self.high.max(-self.low))
    }

    pub(super) fn recip(self) -> Self {
        match self.abs().low > 0.0 {
            true => Self::new(self.high.recip().next_down(), self.low.recip().next_up()),
            false => Self::ALL,
        }
    }

    /// Exact where the quotient is, so that the floor of k/3 is known at a multiple of 3.
    pub(super) fn over(self, divisor: Self) -> Self {
        let quotient = self.low / divisor.low;
        let is_exact = self.low == self.high && Self::point(quotient) * divisor == self && quotient.is_normal();
        if is_exact { Self::point(quotient) } else { self * divisor.recip() }
    }

    pub(super) fn exp(self) -> Self {
        if self == Self::ZERO {
            return Self::point(1.0);
        }
        let low = Some(self.low.exp()).filter(|low| *low >= f64::MIN_POSITIVE).unwrap_or(0.0);
        Self::new(low, self.high.exp().max(f64::MIN_POSITIVE)).loosened(LIBRARY_ERROR)
    }

    pub(super) fn ln(self) -> Self {
        Self::new(self.low.ln(), self.high.ln()).loosened(LIBRARY_ERROR)
    }

    fn rounded(result: f64, is_exact: bool) -> Self {
        if is_exact { Self::point(result) } else { Self::new(result.next_down(), result.next_up()) }
    }

    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        Self::rounded(sum, sum - a == b && sum - b == a)
    }

    /// Zero times anything is zero.
    fn product(a: f64, b: f64) -> Self {
        if a == 0.0 || b == 0.0 {
            return Self::ZERO;
        }
        let product = a * b;
        Self::rounded(product, product.is_normal() && a.mul_add(b, -product) == 0.0)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(Self::sum(self.low, other.low).low, Self::sum(self.high, other.high).high)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let row = |a: f64| Self::product(a, other.low).hull(Self::product(a, other.high));
        row(self.low).hull(row(self.high))
    }
}
