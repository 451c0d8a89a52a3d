//! Cheap non-negative bounds with a very wide exponent: the radius of a ball.

use std::ops::{Add, Div, Mul};

use gmp_mpfr_sys::gmp::limb_t;
use rug::Float;
use rug::float::{Round, Special};

/// `value · 2^(512·block)`, with the value in [2⁻²⁵⁶, 2²⁵⁶), or zero, or infinity. Most numbers share
/// one block, where an operation is little more than that of `f64`.
///
/// Arithmetic rounds up, so a result bounds the true one when its operands do. A divisor must
/// be a lower bound.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude {
    block: i64,
    value: f64,
}

const BLOCK_BITS: i64 = 512;
/// Blocks stay within this, so that two exponents can be added.
const BLOCK_LIMIT: i64 = 1 << 50;
const VALUES: std::ops::Range<f64> = two_to(-BLOCK_BITS / 2)..two_to(BLOCK_BITS / 2);

/// For the exponent of a normal `f64`.
#[inline]
const fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The block of 2^exponent, and the exponent within it.
#[inline]
const fn split(exponent: i64) -> (i64, i64) {
    let block = (exponent + BLOCK_BITS / 2).div_euclid(BLOCK_BITS);
    (block, exponent - block * BLOCK_BITS)
}

/// The next `f64` above a positive, finite `x`, which covers one rounding to nearest.
#[inline]
fn step_up(x: f64) -> f64 {
    f64::from_bits(x.to_bits().wrapping_add(1))
}

impl Magnitude {
    pub const ZERO: Self = Self { block: -2 * BLOCK_LIMIT, value: 0.0 };
    pub const ONE: Self = Self::power_of_two(0);
    pub const INFINITE: Self = Self { block: 2 * BLOCK_LIMIT, value: f64::INFINITY };

    #[inline]
    pub const fn power_of_two(exponent: i64) -> Self {
        let (block, rest) = split(exponent);
        Self { block, value: two_to(rest) }
    }

    /// An upper bound on 10^exponent.
    pub fn power_of_ten(exponent: i32) -> Self {
        Self::above(&Float::with_val_round(53, exponent, Round::Up).0.exp10()) * Self::ONE
    }

    /// `value · 2^(512·block)`, for a value that is not negative. NaN gives infinity.
    #[inline]
    fn new(value: f64, block: i64) -> Self {
        if VALUES.contains(&value) && block.abs() <= BLOCK_LIMIT {
            Self { block, value }
        } else {
            Self::moved(value, block)
        }
    }

    #[cold]
    fn moved(value: f64, block: i64) -> Self {
        match value {
            0.0 => Self::ZERO,
            _ if !value.is_finite() => Self::INFINITE,
            _ if value < VALUES.start => Self::new(value * two_to(BLOCK_BITS), block - 1),
            _ if value >= VALUES.end => Self::new(value * two_to(-BLOCK_BITS), block + 1),
            _ if block > 0 => Self::INFINITE,
            _ => Self { block: -BLOCK_LIMIT, value },
        }
    }

    /// |x|, exactly. NaN gives infinity.
    #[inline]
    pub fn of(x: f64) -> Self {
        Self::new(x.abs(), 0)
    }

    /// An upper bound on |x|.
    #[inline]
    pub fn above(x: &Float) -> Self {
        Self::from_leading_bits(x, 1)
    }

    /// A lower bound on |x|.
    #[inline]
    pub fn below(x: &Float) -> Self {
        Self::from_leading_bits(x, 0)
    }

    #[inline(always)]
    fn from_leading_bits(x: &Float, excess: limb_t) -> Self {
        const KEPT: u32 = if limb_t::BITS > 53 { 53 } else { limb_t::BITS - 1 };
        let (Some(significand), Some(exponent)) = (x.get_significand(), x.get_exp()) else {
            return if x.is_zero() { Self::ZERO } else { Self::INFINITE };
        };
        let leading = significand.as_limbs().last().map_or(0, |limb| limb >> (limb_t::BITS - KEPT));
        let (block, rest) = split(exponent.into());
        Self::new((leading + excess) as f64 * two_to(rest - i64::from(KEPT)), block)
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.block == Self::ZERO.block
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.block != Self::INFINITE.block
    }

    #[inline]
    pub fn times_power_of_two(self, exponent: i64) -> Self {
        if self.is_zero() {
            return self;
        }
        let (block, rest) = split(exponent.clamp(-BLOCK_LIMIT * BLOCK_BITS, BLOCK_LIMIT * BLOCK_BITS));
        Self::new(self.value * two_to(rest), self.block + block)
    }

    /// An upper bound on the value in the units of a block that is not lower.
    #[inline]
    fn in_block(self, block: i64) -> f64 {
        match block - self.block {
            0 => self.value,
            1 => self.value * two_to(-BLOCK_BITS),
            _ => VALUES.start * two_to(-BLOCK_BITS),
        }
    }

    /// A lower bound on the difference, unless half of it cancels.
    pub fn less(self, other: Self) -> Option<Self> {
        (self.is_finite() && self > other.times_power_of_two(1))
            .then(|| Self::new((self.value - other.in_block(self.block)).next_down(), self.block))
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// Approximate; −∞ for zero.
    pub fn log2(self) -> f64 {
        self.value.log2() + (self.block * BLOCK_BITS) as f64
    }

    /// Approximate; −∞ for zero.
    pub fn log10(self) -> f64 {
        self.log2() * std::f64::consts::LOG10_2
    }

    /// Exact within the exponent range of a `Float`, and rounded up outside it.
    pub fn to_float(self) -> Float {
        let value = Float::with_val(53, self.value);
        let Some(own) = value.get_exp().filter(|_| self.block != 0) else { return value };
        let exponent = (i64::from(own) + self.block * BLOCK_BITS).max(rug::float::exp_min().into());
        if exponent > i64::from(rug::float::exp_max()) {
            return Float::with_val(53, Special::Infinity);
        }
        value << (exponent as i32 - own)
    }

    /// Rounded up.
    pub fn to_f64(self) -> f64 {
        if self.block == 0 { self.value } else { self.to_float().to_f64_round(Round::Up) }
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.block < other.block { (other, self) } else { (self, other) };
        if small.is_zero() { large } else { Self::new(step_up(large.value + small.in_block(large.block)), large.block) }
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// Zero times infinity is infinity: an unbounded radius may stand for something undefined.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = self.value * other.value;
        if product == 0.0 { Self::ZERO } else { Self::new(step_up(product), self.block + other.block) }
    }
}

impl Div for Magnitude {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let quotient = self.value / divisor.value;
        if quotient == 0.0 { Self::ZERO } else { Self::new(step_up(quotient), self.block - divisor.block) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers on both sides of the borders between blocks.
    fn samples() -> Vec<Float> {
        let exponents = [-70_000, -1100, -769, -768, -257, -256, -255, -3, 0, 255, 256, 257, 767, 768, 1100, 70_000];
        let fractions = [1.0, 1.3, 2f64.next_down()];
        exponents.into_iter().flat_map(|exponent| fractions.map(|x| Float::with_val(53, x) << exponent)).collect()
    }

    #[test]
    fn results_are_tight_bounds_in_and_across_blocks() {
        let is_just_above =
            |ours: Magnitude, truth: Float| ours.to_float() >= truth && ours.to_float() < truth * (1.0 + 1e-14);
        let up = |x: Float| Float::with_val(200_000, x);
        for (x, y) in samples().iter().flat_map(|x| samples().into_iter().map(move |y| (x.clone(), y))) {
            let (a, b) = (Magnitude::below(&x), Magnitude::below(&y));
            assert!(a.to_float() == x && a.partial_cmp(&b) == x.partial_cmp(&y), "{x} and {y}");
            assert!(
                is_just_above(a + b, up(x.clone()) + &y) && is_just_above(a * b, up(x.clone()) * &y),
                "{x} and {y}"
            );
            assert!(is_just_above(a / b, up(x.clone()) / &y) && is_just_above(Magnitude::above(&x), x.clone()));
            assert!(a.less(b).is_none_or(|gap| gap.to_float() <= up(x.clone()) - &y && gap.to_float() > x.clone() / 3));
            assert_eq!(a.times_power_of_two(-300).to_float(), x >> 300);
        }
    }

    #[test]
    fn zero_and_infinity_absorb() {
        let (zero, one, infinite) = (Magnitude::ZERO, Magnitude::ONE, Magnitude::INFINITE);
        assert!([zero * one, zero / one, one / infinite, zero + zero, Magnitude::of(-0.0)].iter().all(|x| *x == zero));
        let unbounded =
            [zero * infinite, one / zero, zero / zero, infinite + one, infinite + infinite, Magnitude::of(f64::NAN)];
        assert!(unbounded.iter().all(|x| *x == infinite && x.times_power_of_two(-9) == infinite));
        assert!(
            zero.to_float().is_zero() && infinite.to_f64().is_infinite() && Magnitude::of(5e-324).to_f64() == 5e-324
        );
    }
}
