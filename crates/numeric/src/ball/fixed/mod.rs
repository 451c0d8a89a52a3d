//! exp, ln, sin, cos and atan of a point, to about 100 digits at most, many times as fast as in MPFR.
//!
//! Two tables take the argument below 2⁻¹⁶, and a Taylor series in fixed point does the rest. Each
//! function counts its rounding errors in units of the last place, and [`Fixed::enclosed`] allows for
//! several times that count. `None` leaves the job to MPFR: an exact case, or too many digits.

mod functions;
mod number;
mod table;
#[cfg(test)]
mod tests;

use number::{Fixed, GUARD_BITS, MOST_LIMBS};
use rug::Float;

use super::Ball;

/// The result with the fewest limbs that give all the bits. `$lost` bits are known to go to the argument's size.
macro_rules! with_enough_limbs {
    ($function:ident($x:expr, $bits:expr), $lost:expr) => {{
        let fewest = ($bits + GUARD_BITS + $lost).div_ceil(64).max(2);
        (fewest as usize..=MOST_LIMBS).find_map(|limbs| match limbs {
            2 => functions::$function::<2>($x, $bits),
            3 => functions::$function::<3>($x, $bits),
            4 => functions::$function::<4>($x, $bits),
            5 => functions::$function::<5>($x, $bits),
            _ => functions::$function::<MOST_LIMBS>($x, $bits),
        })
    }};
}

/// The whole part of a larger argument would not fit the first limb.
const LARGEST_EXPONENT: i32 = 24;

/// The binary exponent of a number that is neither zero nor too large.
fn moderate(x: &Float) -> Option<i32> {
    x.get_exp().filter(|&exponent| exponent <= LARGEST_EXPONENT)
}

pub(super) fn exp(x: &Float, bits: u32) -> Option<Ball> {
    with_enough_limbs!(exp(x, bits), moderate(x)?.max(0).unsigned_abs())
}

pub(super) fn ln(x: &Float, bits: u32) -> Option<Ball> {
    with_enough_limbs!(ln(x, bits), 2)
}

pub(super) fn sin_cos(x: &Float, bits: u32) -> Option<(Ball, Ball)> {
    with_enough_limbs!(sin_cos(x, bits), moderate(x)?.unsigned_abs() + 2)
}

pub(super) fn atan(x: &Float, bits: u32) -> Option<Ball> {
    with_enough_limbs!(atan(x, bits), x.get_exp().filter(|&exponent| exponent <= 0)?.unsigned_abs() + 2)
}
