//! What the adaptive rule needs of a number, so that balls and `f64` share it.

use std::sync::Arc;

use rug::Float;

use super::rules::{self, Chebyshev};
use crate::numeric::{Ball, Magnitude};

pub(super) trait Real: Clone + Sized {
    /// The largest |log| of a distance from an end at which a function is sampled.
    const LOG_REACH: f64;
    /// Whether an evaluation can be repeated with more bits.
    const REFINABLE: bool;

    fn of(x: f64, bits: u32) -> Self;
    fn of_size(size: Magnitude, bits: u32) -> Self;
    fn rule(order: usize, bits: u32) -> Arc<Chebyshev<Self>>;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn add_product(&mut self, a: &Self, b: &Self);
    fn exponential(&self) -> Self;
    /// The point `self + offset`, with `bits` bits of the offset kept if the type can.
    fn shifted(&self, offset: &Self, bits: u32) -> Self;
    /// How far such a point may be from where it should.
    fn grain(&self) -> Magnitude;
    /// |x|, and infinite when there is no value.
    fn size(&self) -> Magnitude;
    /// The error that a value is known to carry.
    fn noise(&self) -> Magnitude;
}

impl Real for f64 {
    const LOG_REACH: f64 = 690.0;
    const REFINABLE: bool = false;

    fn of(x: f64, _: u32) -> Self {
        x
    }

    fn of_size(size: Magnitude, _: u32) -> Self {
        size.to_f64()
    }

    fn rule(order: usize, _: u32) -> Arc<Chebyshev<Self>> {
        rules::chebyshev_f64(order)
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn exponential(&self) -> Self {
        self.exp()
    }

    fn shifted(&self, offset: &Self, _: u32) -> Self {
        self + offset
    }

    fn grain(&self) -> Magnitude {
        Magnitude::of(self * f64::EPSILON)
    }

    fn size(&self) -> Magnitude {
        Magnitude::of(*self)
    }

    fn noise(&self) -> Magnitude {
        Magnitude::of(self * (4.0 * f64::EPSILON))
    }
}

impl Real for Ball {
    const LOG_REACH: f64 = 2e5;
    const REFINABLE: bool = true;

    fn of(x: f64, bits: u32) -> Self {
        Self::new(x, bits)
    }

    fn of_size(size: Magnitude, bits: u32) -> Self {
        Self::new(&size.to_float(), bits)
    }

    fn rule(order: usize, bits: u32) -> Arc<Chebyshev<Self>> {
        rules::chebyshev(order, bits)
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        Self::add_product(self, a, b);
    }

    fn exponential(&self) -> Self {
        self.exp()
    }

    fn shifted(&self, offset: &Self, bits: u32) -> Self {
        let lead =
            self.mid().get_exp().zip(offset.mid().get_exp()).map_or(0, |(own, offset)| own.saturating_sub(offset));
        // The guard bits take up a short lead, and steps of a word let callers cache by precision.
        let extra = ((lead - 12).max(0) as u32).next_multiple_of(64);
        Self::point(Float::with_val(bits + extra, self.mid() + offset.mid()))
    }

    fn grain(&self) -> Magnitude {
        Magnitude::above(self.mid()).times_power_of_two(-i64::from(self.bits()))
    }

    fn size(&self) -> Magnitude {
        if self.is_bounded() { Magnitude::above(self.mid()) } else { Magnitude::INFINITE }
    }

    fn noise(&self) -> Magnitude {
        self.radius()
    }
}
