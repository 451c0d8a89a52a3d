//! Cheap non-negative bounds with a very wide exponent: the radius of a ball.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

use gmp_mpfr_sys::gmp::limb_t;
use rug::Float;
use rug::float::{Round, Special};

/// `fraction · 2^exponent`, with the fraction in [½, 1), or zero, or infinity.
///
/// Arithmetic rounds up, so a result bounds the true one when its operands do. A divisor must
/// be a lower bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnitude {
    fraction: f64,
    exponent: i64,
}

/// Exponents stay within this, so that two of them can be added.
const EXPONENT_LIMIT: i64 = 1 << 60;

impl Magnitude {
    pub(crate) const ZERO: Self = Self { fraction: 0.0, exponent: -2 * EXPONENT_LIMIT };
    pub(crate) const ONE: Self = Self::power_of_two(0);
    pub(crate) const INFINITE: Self = Self { fraction: f64::INFINITY, exponent: 2 * EXPONENT_LIMIT };

    pub(crate) const fn power_of_two(exponent: i64) -> Self {
        Self { fraction: 0.5, exponent: exponent + 1 }
    }

    /// An upper bound on 10^exponent.
    pub(crate) fn power_of_ten(exponent: i32) -> Self {
        Self::above(&Float::with_val_round(53, exponent, Round::Up).0.exp10()).rounded_up()
    }

    /// `scaled · 2^exponent`, for a positive and normal `scaled`.
    #[inline]
    fn normalised(scaled: f64, exponent: i64) -> Self {
        let bits = scaled.to_bits();
        let exponent = exponent + (bits >> 52) as i64 - 1022;
        if exponent > EXPONENT_LIMIT {
            return Self::INFINITE;
        }
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | (1022 << 52));
        Self { fraction, exponent: exponent.max(-EXPONENT_LIMIT) }
    }

    fn rounded_up(self) -> Self {
        self * Self::ONE
    }

    /// |x|, exactly. NaN gives infinity.
    pub(crate) fn of(x: f64) -> Self {
        match x.abs() {
            0.0 => Self::ZERO,
            size if !size.is_finite() => Self::INFINITE,
            size if size.is_normal() => Self::normalised(size, 0),
            size => Self::normalised(size * 2f64.powi(64), -64),
        }
    }

    /// An upper bound on |x|.
    #[inline]
    pub(crate) fn above(x: &Float) -> Self {
        Self::from_leading_bits(x, 1)
    }

    /// A lower bound on |x|.
    #[inline]
    pub(crate) fn below(x: &Float) -> Self {
        Self::from_leading_bits(x, 0)
    }

    #[inline]
    fn from_leading_bits(x: &Float, excess: limb_t) -> Self {
        const KEPT: u32 = if limb_t::BITS > 53 { 53 } else { limb_t::BITS - 1 };
        let (Some(significand), Some(exponent)) = (x.get_significand(), x.get_exp()) else {
            return if x.is_zero() { Self::ZERO } else { Self::INFINITE };
        };
        let leading = significand.as_limbs().last().map_or(0, |limb| limb >> (limb_t::BITS - KEPT));
        Self::normalised((leading + excess) as f64, i64::from(exponent) - i64::from(KEPT))
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    #[inline]
    pub(crate) fn is_finite(self) -> bool {
        self.fraction.is_finite()
    }

    pub(crate) fn times_power_of_two(self, exponent: i64) -> Self {
        if self.is_zero() || !self.is_finite() {
            return self;
        }
        Self::normalised(self.fraction, self.exponent + exponent.clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT))
    }

    /// A lower bound on the difference, unless most of it cancels.
    pub(crate) fn less(self, other: Self) -> Option<Self> {
        let gap = self.exponent - other.exponent;
        (gap >= 2 && self.is_finite() && !self.is_zero()).then(|| {
            let shifted = other.fraction * f64::from_bits((1023 - gap.min(100) as u64) << 52);
            Self::normalised((self.fraction - shifted).next_down(), self.exponent)
        })
    }

    pub(crate) fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// Approximate; −∞ for zero.
    pub(crate) fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent as f64
    }

    /// Approximate; −∞ for zero.
    pub(crate) fn log10(self) -> f64 {
        self.log2() * std::f64::consts::LOG10_2
    }

    /// Exact within the exponent range of a `Float`, and rounded up outside it.
    pub(crate) fn to_float(self) -> Float {
        if self.is_zero() {
            Float::new(53)
        } else if self.exponent > i64::from(rug::float::exp_max()) {
            Float::with_val(53, Special::Infinity)
        } else {
            let exponent = self.exponent.max(i64::from(rug::float::exp_min()));
            Float::with_val(53, self.fraction) << exponent as i32
        }
    }

    /// Rounded up.
    pub(crate) fn to_f64(self) -> f64 {
        self.to_float().to_f64_round(Round::Up)
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.fraction).partial_cmp(&(other.exponent, other.fraction))
    }
}

/// The next `f64` above a positive, finite `x`, which covers one rounding to nearest.
#[inline]
fn step_up(x: f64) -> f64 {
    f64::from_bits(x.to_bits() + 1)
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let gap = (large.exponent - small.exponent).min(100) as u64;
        let shifted = small.fraction * f64::from_bits((1023 - gap) << 52);
        Self::normalised(step_up(large.fraction + shifted), large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// Zero times infinity is infinity: an unbounded radius may stand for something undefined.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = self.fraction * other.fraction;
        if !product.is_finite() {
            Self::INFINITE
        } else if product == 0.0 {
            Self::ZERO
        } else {
            Self::normalised(step_up(product), self.exponent + other.exponent)
        }
    }
}

impl Div for Magnitude {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let quotient = self.fraction / divisor.fraction;
        if !quotient.is_finite() {
            Self::INFINITE
        } else if quotient == 0.0 {
            Self::ZERO
        } else {
            Self::normalised(step_up(quotient), self.exponent - divisor.exponent)
        }
    }
}
