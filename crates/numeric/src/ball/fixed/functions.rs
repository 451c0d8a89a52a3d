//! The functions with N limbs. A product costs 25 units and a table's entry 1.
//!
//! Each series has its argument z below 1.01·2⁻¹⁶, so the powers past z^(4N) are below a unit
//! together, and Horner's rule damps all but its last step: a sum is within 28 units.

use rug::Float;

use super::table::{
    ARC_TANGENTS, COSINES, GROWTHS, LN_2, LOG_GROWTHS, OCTANT, OVER_FACTORIALS, POWERS_OF_TWO, RECIPROCALS, SINES,
};
use super::{Ball, Fixed};

/// Σ cₖ·zᵏ over k < count.
fn series<const N: usize>(z: Fixed<N>, count: usize, coefficient: impl Fn(u64) -> Fixed<N>) -> Fixed<N> {
    let last = count as u64 - 1;
    (0..last).rev().fold(coefficient(last), |sum, k| coefficient(k) + z * sum)
}

/// Σ cₖ·(−z²)ᵏ, for coefficients that do not grow.
fn even_series<const N: usize>(square: Fixed<N>, coefficient: impl Fn(u64) -> Fixed<N>) -> Fixed<N> {
    let last = 2 * N as u64 - 1;
    (0..last).rev().fold(coefficient(last), |sum, k| coefficient(k) - square * sum)
}

/// The first eight bits of a fraction, the next eight, and the rest.
fn digits<const N: usize>(fraction: Fixed<N>) -> ([u64; 2], Fixed<N>) {
    ([fraction.leading(8), fraction.leading(16) & 0xff], fraction.trailing(16))
}

fn signed(value: Ball, is_negative: bool) -> Ball {
    if is_negative { -value } else { value }
}

/// 2^(n + f), where n + f = x/ln 2 is within 30·2ᵉ units for |x| < 2ᵉ. The power of f doubles that, and adds 200.
pub(super) fn exp<const N: usize>(x: &Float, bits: u32) -> Option<Ball> {
    let (significand, exponent) = Fixed::<N>::significand(x)?;
    let (whole, fraction) = (significand * LN_2.at(1)).split(exponent);
    let whole = whole as i32;
    let (whole, fraction) = if x.is_sign_negative() { (-whole - 1, fraction.complement()) } else { (whole, fraction) };
    let ([coarse, fine], rest) = digits(fraction);
    let near_one = series(rest * LN_2.at(0), 4 * N, |k| OVER_FACTORIALS.at(k));
    let power = near_one * POWERS_OF_TWO[1].at(fine) * POWERS_OF_TWO[0].at(coarse);
    power.enclosed(whole, exponent.max(0).unsigned_abs(), bits)
}

/// e·ln 2 + ln m for x = m·2ᵉ. Two factors take m to 1 − z within 55 units, and the result is within 120.
pub(super) fn ln<const N: usize>(x: &Float, bits: u32) -> Option<Ball> {
    let (mut rest, exponent) = Fixed::<N>::significand(x).filter(|_| x.is_sign_positive())?;
    let mut fall = Fixed::ZERO;
    for (growths, logs) in GROWTHS.iter().zip(&LOG_GROWTHS) {
        let index = (Fixed::ONE - rest).leading(growths.places);
        (rest, fall) = (rest * growths.at(index), fall + logs.at(index));
    }
    let z = Fixed::ONE - rest;
    let fall = fall + z * series(z, 4 * N, |k| RECIPROCALS.at(k));
    let places = u32::BITS - exponent.unsigned_abs().leading_zeros();
    let (whole, fall) = (Fixed::dyadic(exponent.unsigned_abs().into(), places) * LN_2.at(0), fall >> places);
    let size = if exponent > 0 { whole - fall } else { whole + fall };
    Some(signed(size.enclosed(places as i32, 0, bits)?, exponent <= 0))
}

/// The angle in octants is within 30·2ᵉ units for |x| < 2ᵉ. The series and two rotations add 220.
pub(super) fn sin_cos<const N: usize>(x: &Float, bits: u32) -> Option<(Ball, Ball)> {
    let (significand, exponent) = Fixed::<N>::significand(x)?;
    let (octant, fraction) = (significand * OCTANT.at(1)).split(exponent);
    let (indices, rest) = digits(if octant % 2 == 1 { fraction.complement() } else { fraction });
    let z = rest * OCTANT.at(0);
    let square = z * z;
    let mut sin = z * even_series(square, |k| OVER_FACTORIALS.at(2 * k + 1));
    let mut cos = even_series(square, |k| OVER_FACTORIALS.at(2 * k));
    for stage in [1, 0] {
        let (s, c) = (SINES[stage].at(indices[stage]), COSINES[stage].at(indices[stage]));
        (sin, cos) = (sin * c + cos * s, cos * c - sin * s);
    }
    let (sin, cos) = if matches!(octant % 4, 1 | 2) { (cos, sin) } else { (sin, cos) };
    let enclosed = |value: Fixed<N>| value.enclosed(0, exponent.max(0).unsigned_abs(), bits);
    let is_below = (octant % 8 >= 4) != x.is_sign_negative();
    Some((signed(enclosed(sin)?, is_below), signed(enclosed(cos)?, matches!(octant % 8, 2..6))))
}

/// The angle of 1 + i·x, for |x| < 1. Two turns by 1 − i·t bring it near 0, and the result is within 150 units.
pub(super) fn atan<const N: usize>(x: &Float, bits: u32) -> Option<Ball> {
    let (significand, exponent) = Fixed::<N>::significand(x)?;
    let (mut across, mut up, mut angle) = (Fixed::ONE, significand >> exponent.unsigned_abs(), Fixed::ZERO);
    for angles in &ARC_TANGENTS {
        // Rounded down, so that the turn never overshoots.
        let index = up.leading(60) / (across.leading(60 - angles.places) + 1);
        let t = Fixed::dyadic(index, angles.places);
        (across, up, angle) = (across + t * up, up - t * across, angle + angles.at(index));
    }
    let z = up.over(across);
    let angle = angle + z * even_series(z * z, |k| RECIPROCALS.at(2 * k));
    Some(signed(angle.enclosed(0, 0, bits)?, x.is_sign_negative()))
}
