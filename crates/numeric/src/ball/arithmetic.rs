//! The four operations on balls, for values, references, integers and rationals.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use rug::float::Round;
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound, NegAssign, SubAssignRound};
use rug::{Float, Rational};

use super::{Ball, NARROW, rounding_error};
use crate::{Magnitude, work};

impl Ball {
    #[inline]
    fn match_precision(&mut self, other: &Self) {
        if other.bits() > self.bits() {
            self.mid.set_prec(other.bits());
        }
    }

    /// Sets the radius after the midpoint was changed in place.
    #[inline]
    fn settle(&mut self, radius: Magnitude, direction: std::cmp::Ordering) {
        work::count_operations(1, self.bits());
        self.radius = radius + rounding_error(&self.mid, direction);
        if !(self.mid.is_finite() && self.radius.is_finite()) {
            *self = Self::unbounded(self.bits());
        }
    }

    /// |ab − a₀b₀| ≤ |a₀|·rb + |b₀|·ra + ra·rb, and whether both balls are so wide that this overestimates much.
    #[inline]
    fn product_radius(&self, other: &Self) -> (Magnitude, bool) {
        let (a, b) = (Magnitude::above(&self.mid), Magnitude::above(&other.mid));
        let radius = a * other.radius + (b + other.radius) * self.radius;
        (radius, self.radius > a * NARROW && other.radius > b * NARROW && radius.is_finite())
    }

    /// The true range of a product, which keeps the sign of two wide balls. The least of the three
    /// terms of [`Self::product_radius`] moves the midpoint outwards, and the other two are the radius.
    #[cold]
    fn wide_product(&self, other: &Self) -> Self {
        let [a, b] = [self, other].map(|ball| Magnitude::above(&ball.mid));
        let (left, right, both) = (a * other.radius, b * self.radius, self.radius * other.radius);
        let (least, radius) = (left.min(right).min(both), left.max(right) + left.min(right).max(both));
        let mut shift = least.to_float();
        // Each term was rounded up by a few last bits, and by more if it is too small for a float.
        let is_exact = Magnitude::below(&shift) == least;
        let slack = if is_exact { least.times_power_of_two(-49) } else { Magnitude::above(&shift) };
        if self.mid.is_sign_negative() != other.mid.is_sign_negative() {
            shift.neg_assign();
        }
        Self::new(&self.mid * &other.mid + &shift, self.bits().max(other.bits())).widened(radius + slack)
    }

    /// Adds `a · b` in place, without a temporary: the inner step of sums and matrix products.
    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.match_precision(a);
        self.match_precision(b);
        let direction = self.mid.add_assign_round(&a.mid * &b.mid, Round::Nearest);
        self.settle(self.radius + a.product_radius(b).0, direction);
    }

    pub fn recip(&self) -> Self {
        if self.contains_zero() {
            Self::unbounded(self.bits())
        } else if self.is_wide() {
            self.monotone(|x, bits| Self::new(x.recip_ref(), bits))
        } else {
            // |1/b − 1/b₀| ≤ rb/(|b₀|·min |b|), and min |b| ≥ |b₀|·(1 − 2⁻¹²).
            let size = Magnitude::below(&self.mid);
            let error = self.radius / size / size * Magnitude::of(1.0 + 1.0 / 2048.0);
            Self::new(self.mid.recip_ref(), self.bits()).widened(error)
        }
    }

    pub fn times_power_of_two(&self, exponent: i32) -> Self {
        Self::new(&self.mid << exponent, self.bits()).widened(self.radius.times_power_of_two(exponent.into()))
    }
}

impl AddAssign<&Ball> for Ball {
    #[inline]
    fn add_assign(&mut self, other: &Ball) {
        self.match_precision(other);
        let direction = self.mid.add_assign_round(&other.mid, Round::Nearest);
        self.settle(self.radius + other.radius, direction);
    }
}

impl SubAssign<&Ball> for Ball {
    #[inline]
    fn sub_assign(&mut self, other: &Ball) {
        self.match_precision(other);
        let direction = self.mid.sub_assign_round(&other.mid, Round::Nearest);
        self.settle(std::ops::Add::add(self.radius, other.radius), direction);
    }
}

impl MulAssign<&Ball> for Ball {
    #[inline]
    fn mul_assign(&mut self, other: &Ball) {
        let (radius, is_loose) = self.product_radius(other);
        if is_loose {
            *self = self.wide_product(other);
            return;
        }
        self.match_precision(other);
        let direction = self.mid.mul_assign_round(&other.mid, Round::Nearest);
        self.settle(radius, direction);
    }
}

impl DivAssign<&Ball> for Ball {
    /// |a/b − a₀/b₀| ≤ (ra + |a₀/b₀|·rb) / min |b|.
    fn div_assign(&mut self, other: &Ball) {
        if other.is_wide() {
            *self *= &other.recip();
            return;
        }
        self.match_precision(other);
        // A narrow ball has min |b| ≥ |b₀|·(1 − 2⁻¹²), which spares a subtraction.
        let divisor = Magnitude::below(&other.mid);
        let spread = self.radius + Magnitude::above(&self.mid) / divisor * other.radius;
        let radius = spread / divisor * Magnitude::of(1.0 + 1.0 / 2048.0);
        let direction = self.mid.div_assign_round(&other.mid, Round::Nearest);
        self.settle(radius, direction);
    }
}

impl AddAssign<i64> for Ball {
    fn add_assign(&mut self, other: i64) {
        let direction = self.mid.add_assign_round(other, Round::Nearest);
        self.settle(self.radius, direction);
    }
}

impl SubAssign<i64> for Ball {
    fn sub_assign(&mut self, other: i64) {
        let direction = self.mid.sub_assign_round(other, Round::Nearest);
        self.settle(self.radius, direction);
    }
}

impl MulAssign<i64> for Ball {
    fn mul_assign(&mut self, other: i64) {
        let direction = self.mid.mul_assign_round(other, Round::Nearest);
        self.settle(self.radius * Magnitude::of((other as f64).abs().next_up()), direction);
    }
}

impl DivAssign<i64> for Ball {
    fn div_assign(&mut self, other: i64) {
        let direction = self.mid.div_assign_round(other, Round::Nearest);
        self.settle(self.radius / Magnitude::of((other as f64).abs().next_down()), direction);
    }
}

impl Neg for Ball {
    type Output = Ball;

    fn neg(mut self) -> Ball {
        Float::neg_assign(&mut self.mid);
        self
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        -self.clone()
    }
}

/// Derives `left ∘ right`, for a value and for a reference on the left, from `left ∘= right`.
macro_rules! by_assignment {
    ($left:ty, $op:ident $method:ident $assign:ident: $($right:ty),+) => {$(
        impl std::ops::$op<$right> for $left {
            type Output = $left;

            #[inline]
            fn $method(mut self, other: $right) -> $left {
                self.$assign(other);
                self
            }
        }

        impl std::ops::$op<$right> for &$left {
            type Output = $left;

            #[inline]
            fn $method(self, other: $right) -> $left {
                std::ops::$op::$method(self.clone(), other)
            }
        }
    )+};
}
pub(crate) use by_assignment;

macro_rules! operators {
    ($($op:ident $method:ident $assign_op:ident $assign:ident),+) => {$(
        impl $assign_op<Ball> for Ball {
            #[inline]
            fn $assign(&mut self, other: Ball) {
                self.$assign(&other);
            }
        }

        impl $assign_op<&Rational> for Ball {
            fn $assign(&mut self, other: &Rational) {
                self.$assign(&Ball::new(other, self.bits()));
            }
        }

        by_assignment!(Ball, $op $method $assign: Ball, &Ball, i64, &Rational);

        impl $op<&Ball> for i64 {
            type Output = Ball;

            fn $method(self, other: &Ball) -> Ball {
                Ball::new(self, other.bits()).$method(other)
            }
        }

        impl $op<Ball> for i64 {
            type Output = Ball;

            fn $method(self, other: Ball) -> Ball {
                self.$method(&other)
            }
        }
    )+};
}

operators!(
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign
);
