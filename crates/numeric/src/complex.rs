//! Rigorous enclosures of complex numbers: a ball for each part.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_complex::Complex64;

use super::ball::by_assignment;
use super::{Ball, Magnitude};

#[derive(Clone, Debug)]
pub struct ComplexBall {
    pub re: Ball,
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        let im = Ball::zero(re.bits());
        Self { re, im }
    }
}

impl ComplexBall {
    pub fn new(re: Ball, im: Ball) -> Self {
        Self { re, im }
    }

    pub fn unbounded(bits: u32) -> Self {
        Self::new(Ball::unbounded(bits), Ball::unbounded(bits))
    }

    pub fn bits(&self) -> u32 {
        self.re.bits().max(self.im.bits())
    }

    pub fn to_f64(&self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    pub fn centre(&self) -> Self {
        Self::new(self.re.centre(), self.im.centre())
    }

    pub fn widened(self, error: Magnitude) -> Self {
        Self::new(self.re.widened(error), self.im.widened(error))
    }

    pub fn is_bounded(&self) -> bool {
        self.re.is_bounded() && self.im.is_bounded()
    }

    pub fn contains_zero(&self) -> bool {
        self.re.contains_zero() && self.im.contains_zero()
    }

    /// An upper bound on |z|, within a factor √2.
    pub fn magnitude(&self) -> Magnitude {
        self.re.magnitude() + self.im.magnitude()
    }

    /// A lower bound on |z|, within a factor √2.
    pub fn least_magnitude(&self) -> Magnitude {
        self.re.least_magnitude().max(self.im.least_magnitude())
    }

    pub fn conj(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    /// |z|².
    pub fn norm(&self) -> Ball {
        self.re.square() + self.im.square()
    }

    pub fn recip(&self) -> Self {
        self.conj() * &self.norm().recip()
    }

    pub fn exp(&self) -> Self {
        let (sin, cos) = self.im.sin_cos();
        Self::new(cos, sin) * &self.re.exp()
    }

    /// The principal argument. Unbounded when the ball meets the cut along the negative axis, so a
    /// bounded logarithm, root or power is analytic on the whole ball.
    pub fn arg(&self) -> Ball {
        let steep = self.im.least_magnitude() > self.re.least_magnitude();
        if self.re.is_positive() && !steep {
            return (&self.im / &self.re).atan();
        }
        if self.im.contains_zero() {
            return Ball::unbounded(self.bits());
        }
        let half_turn = if self.im.is_positive() { Ball::pi(self.bits()) } else { -Ball::pi(self.bits()) };
        // Either quotient is at most about 1, where its arc tangent is cheap.
        if steep || !self.re.is_negative() {
            half_turn.times_power_of_two(-1) - (&self.re / &self.im).atan()
        } else {
            half_turn + (&self.im / &self.re).atan()
        }
    }

    pub fn ln(&self) -> Self {
        Self::new(self.norm().ln().times_power_of_two(-1), self.arg())
    }

    pub fn powi(&self, n: i64) -> Self {
        let base = if n < 0 { self.recip() } else { self.clone() };
        let count = n.unsigned_abs();
        let Some(highest) = count.checked_ilog2() else { return Ball::one(self.bits()).into() };
        let mut power = base.clone();
        for bit in (0..highest).rev() {
            power = &power * &power;
            if count >> bit & 1 == 1 {
                power *= &base;
            }
        }
        power
    }
}

impl AddAssign<&ComplexBall> for ComplexBall {
    fn add_assign(&mut self, other: &Self) {
        self.re += &other.re;
        self.im += &other.im;
    }
}

impl SubAssign<&ComplexBall> for ComplexBall {
    fn sub_assign(&mut self, other: &Self) {
        self.re -= &other.re;
        self.im -= &other.im;
    }
}

impl MulAssign<&ComplexBall> for ComplexBall {
    fn mul_assign(&mut self, other: &Self) {
        let cross = &self.im * &other.im;
        self.im *= &other.re;
        self.im += &self.re * &other.im;
        self.re *= &other.re;
        self.re -= cross;
    }
}

impl DivAssign<&ComplexBall> for ComplexBall {
    fn div_assign(&mut self, other: &Self) {
        self.mul_assign(&other.recip());
    }
}

impl Neg for ComplexBall {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

/// The other operand types. A real operand acts on the listed parts.
macro_rules! operators {
    ($($op:ident $method:ident $assign_op:ident $assign:ident [$($part:ident)+]),+) => {$(
        impl $assign_op<ComplexBall> for ComplexBall {
            fn $assign(&mut self, other: Self) {
                self.$assign(&other);
            }
        }

        impl $assign_op<&Ball> for ComplexBall {
            fn $assign(&mut self, other: &Ball) {
                $(self.$part.$assign(other);)+
            }
        }

        impl $assign_op<i64> for ComplexBall {
            fn $assign(&mut self, other: i64) {
                $(self.$part.$assign(other);)+
            }
        }

        by_assignment!(ComplexBall, $op $method $assign: ComplexBall, &ComplexBall, &Ball, i64);
    )+};
}

operators!(
    Add add AddAssign add_assign [re],
    Sub sub SubAssign sub_assign [re],
    Mul mul MulAssign mul_assign [re im],
    Div div DivAssign div_assign [re im]
);

/// ln(1 + z) in `f64`, good relative to a small z.
pub fn ln_1p(z: Complex64) -> Complex64 {
    if z.l1_norm() > 0.5 {
        return (1.0 + z).ln();
    }
    Complex64::new((z.re * (2.0 + z.re) + z.im * z.im).ln_1p() / 2.0, z.im.atan2(1.0 + z.re))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_match_f64_in_every_quadrant() {
        for (re, im) in [(2.0, 0.5), (0.1, 3.0), (-1.5, 0.2), (-1.5, -0.2), (-0.3, -2.0), (0.0, -1.0)] {
            let (z, w) = (ComplexBall::new(Ball::new(re, 128), Ball::new(im, 128)), Complex64::new(re, im));
            for (ours, theirs) in [(z.exp(), w.exp()), (z.ln(), w.ln()), (z.powi(-5), w.powi(-5))] {
                assert!((ours.to_f64() - theirs).norm() < 1e-14 * theirs.norm());
                assert!(ours.re.radius() < Magnitude::power_of_two(-110));
            }
        }
    }

    #[test]
    fn a_logarithm_on_the_cut_is_unbounded() {
        assert!(!ComplexBall::from(Ball::new(-1, 64)).ln().is_bounded());
    }
}
