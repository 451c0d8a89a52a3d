//! The logarithm and the exponential, lane by lane, to a few units in the last place of an `f32`.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, u32x16};

use super::Wide;

const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
/// Its exponential is close to the greatest `f32`.
const GREATEST_EXPONENT: f32 = 87.0;

/// ln x for a positive, normal x. With x = 2ᵏm and m within √2 of 1, ln m = 2 artanh((m − 1)/(m + 1)).
#[inline(always)]
pub(super) fn ln<S: Simd>(x: Wide<S>) -> Wide<S> {
    let bits: i32x16<S> = x.bitcast();
    let k = (bits - FRAC_1_SQRT_2.to_bits().cast_signed()) >> FRACTION_BITS;
    let m: Wide<S> = (bits - (k << FRACTION_BITS)).bitcast();
    let s = (m - 1.0) / (m + 1.0);
    let square = s * s;
    let series = (square * (2.0 / 3.0) + 2.0) + (square * square) * (square * (2.0 / 7.0) + 2.0 / 5.0);
    k.to_float::<Wide<S>>() * LN_2 + s * series
}

/// eˣ for x ≥ 0, which stops growing near 1e38. With x = k ln 2 + r, eʳ is Padé's approximant of degree 3.
#[inline(always)]
pub fn exp<S: Simd>(x: Wide<S>) -> Wide<S> {
    let x = x.min(GREATEST_EXPONENT);
    let k = (x * LOG2_E).round_ties_even();
    let r = x - k * LN_2;
    let square = r * r;
    let (even, odd) = (square * 12.0 + 120.0, r * (square + 60.0));
    let near_one: u32x16<S> = ((odd + odd) / (even - odd) + 1.0).bitcast();
    (near_one + (k.to_int::<i32x16<S>>() << FRACTION_BITS).bitcast::<u32x16<S>>()).bitcast()
}
