//! Numbers in [0, 4) with a fixed point. A unit is the value of the last bit.

use std::ops::{Add, Mul, Shr, Sub};

use rug::integer::Order;
use rug::{Float, Integer};

use crate::{Ball, Magnitude};

pub(super) const MOST_LIMBS: usize = 6;
/// The bits of the first limb that follow the point.
const POINT: u32 = 62;
/// No result is off by more than 2 to this power, in units.
const ERROR_BITS: u32 = 10;
/// The whole part and the error, and two bits that keep the error below that of rounding the result.
pub(super) const GUARD_BITS: u32 = 64 - POINT + ERROR_BITS + 2;

/// The most significant limb comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fixed<const N: usize>([u64; N]);

impl<const N: usize> Fixed<N> {
    pub(super) const ZERO: Self = Self([0; N]);
    pub(super) const ONE: Self = Self::dyadic(1, 0);
    /// The bits after the point.
    pub(super) const PLACES: u32 = 64 * (N as u32 - 1) + POINT;

    /// numerator/2^places, for at most 62 places.
    pub(super) const fn dyadic(numerator: u64, places: u32) -> Self {
        let mut limbs = [0; N];
        limbs[0] = numerator << (POINT - places);
        Self(limbs)
    }

    /// m in [½, 1), less than a unit too small, and e, where |x| = m·2ᵉ.
    pub(super) fn significand(x: &Float) -> Option<(Self, i32)> {
        let significand = x.get_significand().filter(|_| gmp_mpfr_sys::gmp::LIMB_BITS == 64)?;
        let mut limbs = [0; N];
        for (ours, &theirs) in limbs.iter_mut().zip(significand.as_limbs().iter().rev()) {
            *ours = theirs as _;
        }
        Some((Self(limbs) >> (64 - POINT), x.get_exp()?))
    }

    /// Less than a unit too small, for an x in [0, 4).
    pub(super) fn of(x: Float) -> Self {
        let mut limbs = [0; N];
        let units = (x << Self::PLACES).floor().to_integer().unwrap_or_default();
        units.write_digits(&mut limbs, Order::Msf);
        Self(limbs)
    }

    pub(super) fn shortened<const M: usize>(&self) -> Fixed<M> {
        Fixed(std::array::from_fn(|i| self.0[i]))
    }

    /// ⌊x·2^places⌋, for at most 62 places.
    pub(super) fn leading(self, places: u32) -> u64 {
        self.0[0] >> (POINT - places)
    }

    /// What follows so many places, at most 62.
    pub(super) fn trailing(mut self, places: u32) -> Self {
        self.0[0] &= (1 << (POINT - places)) - 1;
        self
    }

    /// The whole part and the fraction of x·2^exponent, for an exponent of at most 62.
    pub(super) fn split(self, exponent: i32) -> (u64, Self) {
        let places = exponent.unsigned_abs();
        if exponent <= 0 {
            let scaled = self >> places;
            return (scaled.leading(0), scaled.trailing(0));
        }
        let Self(rest) = self.trailing(places);
        let limb = |i: usize| rest[i] << places | rest.get(i + 1).map_or(0, |next| next >> (64 - places));
        (self.leading(places), Self(std::array::from_fn(limb)))
    }

    /// A unit less than 1 − x, and so a fraction again.
    pub(super) fn complement(self) -> Self {
        Self(self.0.map(|limb| !limb)).trailing(0)
    }

    /// x/divisor, within 26 units, for an x below 2⁻¹⁵ and a divisor in [1, 3).
    pub(super) fn over(self, divisor: Self) -> Self {
        let mut inverse = Self::dyadic(((1 << (2 * POINT)) / u128::from(divisor.0[0])) as u64, POINT);
        // Each of Newton's steps doubles the bits that are right.
        let mut right = 60;
        while right + 15 < Self::PLACES {
            inverse = inverse * (Self::dyadic(2, 0) - inverse * divisor);
            right *= 2;
        }
        self * inverse
    }

    /// Encloses x·2^exponent, whose error may have grown by `lost` bits. `None` if it lacks the `bits`.
    pub(super) fn enclosed(self, exponent: i32, lost: u32, bits: u32) -> Option<Ball> {
        let mut limbs = self.0;
        limbs.reverse();
        let units = Integer::from_digits(&limbs, Order::Lsf);
        (units.significant_bits() >= bits + ERROR_BITS + lost + 2).then(|| {
            let (Ball { mid, radius }, unit) = (Ball::new(&units, bits), exponent - Self::PLACES as i32);
            let error = radius + Magnitude::power_of_two((ERROR_BITS + lost).into());
            Ball { mid: mid << unit, radius: error.times_power_of_two(unit.into()) }
        })
    }
}

impl<const N: usize> Add for Fixed<N> {
    type Output = Self;

    /// Exact, for a sum below 4.
    #[inline]
    fn add(mut self, other: Self) -> Self {
        let mut sum = 0;
        for (limb, other) in self.0.iter_mut().zip(other.0).rev() {
            sum = (sum >> 64) + u128::from(*limb) + u128::from(other);
            *limb = sum as u64;
        }
        self
    }
}

impl<const N: usize> Sub for Fixed<N> {
    type Output = Self;

    /// Exact, or zero where rounding would make it negative, which is nearer to the truth.
    #[inline]
    fn sub(mut self, other: Self) -> Self {
        let mut difference = 0;
        for (limb, other) in self.0.iter_mut().zip(other.0).rev() {
            difference = (difference >> 64) + i128::from(*limb) - i128::from(other);
            *limb = difference as u64;
        }
        if difference < 0 { Self::ZERO } else { self }
    }
}

impl<const N: usize> Mul for Fixed<N> {
    type Output = Self;

    /// At most 4N + 1 ≤ 25 units too small, for a product below 4: the products of limbs that are
    /// left out come to less than N in the last limb, and the point then moves by two bits.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let mut sum = [0; MOST_LIMBS + 1];
        for i in (0..N).rev() {
            let mut column = 0;
            for j in (0..N - i).rev() {
                column = (column >> 64) + u128::from(self.0[i]) * u128::from(other.0[j]) + u128::from(sum[i + j + 1]);
                sum[i + j + 1] = column as u64;
            }
            sum[i] = (column >> 64) as u64;
        }
        Self(std::array::from_fn(|i| sum[i] << (64 - POINT) | sum[i + 1] >> POINT))
    }
}

impl<const N: usize> Shr<u32> for Fixed<N> {
    type Output = Self;

    /// Less than a unit too small.
    #[inline]
    fn shr(self, places: u32) -> Self {
        let limb = |i: usize, back: u32| i.checked_sub(back as usize).map_or(0, |i| u128::from(self.0[i]));
        let (limbs, bits) = (places / 64, places % 64);
        Self(std::array::from_fn(|i| ((limb(i, limbs + 1) << 64 | limb(i, limbs)) >> bits) as u64))
    }
}
