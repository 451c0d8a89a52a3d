//! What a matrix needs of its entries.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use num_complex::Complex64;
use rug::{Assign, Complex, Float, Rational};

use crate::{Ball, ComplexBall, Magnitude};

pub trait Entry:
    Clone
    + Neg<Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// The integer `n` at the precision of `self`.
    fn integer(&self, n: i64) -> Self;

    /// Whether this is exactly zero.
    fn is_zero(&self) -> bool;

    /// A lower bound on the size, which is zero when the entry may be.
    fn least_magnitude(&self) -> Magnitude;

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += &(a.clone() * b);
    }
}

impl Entry for Rational {
    fn integer(&self, n: i64) -> Self {
        n.into()
    }

    fn is_zero(&self) -> bool {
        *self == 0
    }

    fn least_magnitude(&self) -> Magnitude {
        Magnitude::below(&Float::with_val_round(53, self, rug::float::Round::Zero).0)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a.clone() * b;
        crate::work::count_fraction(self);
    }
}

impl Entry for Float {
    fn integer(&self, n: i64) -> Self {
        Self::with_val(self.prec(), n)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn least_magnitude(&self) -> Magnitude {
        Magnitude::below(self)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        crate::work::count_operations(1, self.prec());
        *self += a * b;
    }
}

impl Entry for Complex {
    fn integer(&self, n: i64) -> Self {
        Self::with_val(self.prec(), n)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn least_magnitude(&self) -> Magnitude {
        Magnitude::below(self.real()).max(Magnitude::below(self.imag()))
    }

    /// Part by part, since a correctly rounded complex product costs twice as much.
    fn add_product(&mut self, a: &Self, b: &Self) {
        let (re, im) = self.as_mut_real_imag();
        let mut term = Float::with_val(re.prec(), a.real() * b.real());
        *re += &term;
        term.assign(a.imag() * b.imag());
        *re -= &term;
        for (left, right) in [(a.real(), b.imag()), (a.imag(), b.real())] {
            term.assign(left * right);
            *im += &term;
        }
    }
}

impl Entry for f64 {
    fn integer(&self, n: i64) -> Self {
        n as Self
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn least_magnitude(&self) -> Magnitude {
        Magnitude::of(*self)
    }
}

impl Entry for Complex64 {
    fn integer(&self, n: i64) -> Self {
        (n as f64).into()
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn least_magnitude(&self) -> Magnitude {
        Magnitude::of(self.re).max(Magnitude::of(self.im))
    }
}

impl Entry for Ball {
    fn integer(&self, n: i64) -> Self {
        Self::new(n, self.bits())
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn least_magnitude(&self) -> Magnitude {
        self.least_magnitude()
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.add_product(a, b);
    }
}

impl Entry for ComplexBall {
    fn integer(&self, n: i64) -> Self {
        Ball::new(n, self.bits()).into()
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn least_magnitude(&self) -> Magnitude {
        self.least_magnitude()
    }
}
