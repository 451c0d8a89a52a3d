//! Rigorous enclosures of real numbers: a midpoint of any precision and a short radius.
//!
//! The result of an operation contains the true result for every choice of points in its
//! operands, and has the larger of their precisions. An operation that is not defined on the
//! whole of a ball gives the unbounded ball, never a panic.

mod arithmetic;
mod elementary;
mod fixed;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

pub(super) use arithmetic::by_assignment;
use rug::Float;
use rug::float::{Constant, Round};
use rug::ops::AssignRound;

use super::Magnitude;

#[derive(Clone, Debug)]
pub struct Ball {
    mid: Float,
    radius: Magnitude,
}

/// Up to this ratio of the radius to the midpoint, first-order bounds on an error are tight.
const NARROW: Magnitude = Magnitude::power_of_two(-12);

/// A bound on the error of a result that was rounded to nearest, underflow included.
#[inline]
fn rounding_error(result: &Float, direction: Ordering) -> Magnitude {
    if direction == Ordering::Equal {
        return Magnitude::ZERO;
    }
    let floor = i64::from(rug::float::exp_min());
    let half_ulp = result.get_exp().map_or(floor, |exp| i64::from(exp) - i64::from(result.prec()) - 1);
    Magnitude::power_of_two(half_ulp.max(floor))
}

impl Ball {
    /// Encloses an integer, `f64`, `&Rational`, `&Integer`, `&Float` or one pending rug operation.
    #[inline]
    pub fn new<T>(value: T, bits: u32) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        crate::work::count_operations(1, bits);
        let (mid, direction) = Float::with_val_round(bits, value, Round::Nearest);
        let radius = rounding_error(&mid, direction);
        Self::around(mid, radius)
    }

    #[inline]
    pub fn around(mid: Float, radius: Magnitude) -> Self {
        if mid.is_finite() && radius.is_finite() { Self { mid, radius } } else { Self::unbounded(mid.prec()) }
    }

    pub fn point(mid: Float) -> Self {
        Self::around(mid, Magnitude::ZERO)
    }

    pub fn zero(bits: u32) -> Self {
        Self::point(Float::new(bits))
    }

    pub fn one(bits: u32) -> Self {
        Self::new(1, bits)
    }

    pub fn pi(bits: u32) -> Self {
        Self::new(Constant::Pi, bits)
    }

    /// The ball that says nothing.
    pub fn unbounded(bits: u32) -> Self {
        Self { mid: Float::new(bits), radius: Magnitude::INFINITE }
    }

    /// Encloses both ends, in either order, and all between.
    pub fn between(a: &Float, b: &Float, bits: u32) -> Self {
        let mid = Float::with_val(bits, a + b) >> 1u32;
        let reach = |end: &Float| Magnitude::above(&Float::with_val_round(53, end - &mid, Round::AwayZero).0);
        let radius = reach(a).max(reach(b));
        Self::around(mid, radius)
    }

    /// Sets the ball to zero, and keeps its precision and its memory.
    pub fn clear(&mut self) {
        rug::Assign::assign(&mut self.mid, 0u32);
        self.radius = Magnitude::ZERO;
    }

    pub fn mid(&self) -> &Float {
        &self.mid
    }

    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    pub fn bits(&self) -> u32 {
        self.mid.prec()
    }

    /// The midpoint alone, as an exact ball.
    pub fn centre(&self) -> Self {
        Self::point(self.mid.clone())
    }

    pub fn with_bits(&self, bits: u32) -> Self {
        Self::new(&self.mid, bits).widened(self.radius)
    }

    #[inline]
    pub fn widened(self, error: Magnitude) -> Self {
        Self::around(self.mid, self.radius + error)
    }

    pub fn to_f64(&self) -> f64 {
        self.mid.to_f64()
    }

    pub fn lower(&self) -> Float {
        self.end(self.bits(), Round::Down)
    }

    pub fn upper(&self) -> Float {
        self.end(self.bits(), Round::Up)
    }

    fn end(&self, bits: u32, side: Round) -> Float {
        if self.is_point() {
            return Float::with_val_round(bits, &self.mid, side).0;
        }
        let reach = if side == Round::Up { self.radius.to_float() } else { -self.radius.to_float() };
        Float::with_val_round(bits, &self.mid + &reach, side).0
    }

    /// An upper bound on |x| over the ball.
    pub fn magnitude(&self) -> Magnitude {
        Magnitude::above(&self.mid) + self.radius
    }

    /// A lower bound on |x| over the ball.
    pub fn least_magnitude(&self) -> Magnitude {
        if self.radius.is_zero() {
            return Magnitude::below(&self.mid);
        }
        if let Some(gap) = Magnitude::below(&self.mid).less(self.radius) {
            return gap;
        }
        let gap = Float::with_val_round(53, &*self.mid.as_abs() - &self.radius.to_float(), Round::Down).0;
        if gap > 0 { Magnitude::below(&gap) } else { Magnitude::ZERO }
    }

    pub fn is_bounded(&self) -> bool {
        self.radius.is_finite()
    }

    pub fn is_point(&self) -> bool {
        self.radius.is_zero()
    }

    /// Whether the ball is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.is_point() && self.mid.is_zero()
    }

    /// The sign of every point of the ball, if they share one.
    pub fn sign(&self) -> Option<Ordering> {
        let clear = self.is_point()
            || Magnitude::below(&self.mid) > self.radius
            || (Magnitude::above(&self.mid) > self.radius
                && self.mid.cmp_abs(&self.radius.to_float()) == Some(Ordering::Greater));
        if clear { self.mid.cmp0() } else { None }
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    pub fn contains_zero(&self) -> bool {
        matches!(self.sign(), None | Some(Ordering::Equal))
    }

    /// The order of the two numbers, if the balls settle it.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        (self - other).sign()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (self - other).contains_zero()
    }

    #[cfg(any(test, feature = "testing"))]
    pub fn contains(&self, x: &rug::Rational) -> bool {
        self.lower() <= *x && self.upper() >= *x
    }

    pub fn hull(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits());
        let lower = self.end(bits, Round::Down).min(&other.end(bits, Round::Down));
        Self::between(&lower, &self.end(bits, Round::Up).max(&other.end(bits, Round::Up)), bits)
    }

    /// log₁₀(|mid| / radius), and at least 0. Infinite for a point.
    pub fn digits(&self) -> f64 {
        if self.is_point() {
            return f64::INFINITY;
        }
        (Magnitude::below(&self.mid).log10() - self.radius.log10()).max(0.0)
    }

    /// Whether first-order error bounds would overestimate much, so that the ends are worth using.
    #[inline]
    fn is_wide(&self) -> bool {
        !self.is_point() && self.radius / NARROW > Magnitude::below(&self.mid)
    }
}

impl std::fmt::Display for Ball {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shown = self.digits().clamp(1.0, f64::from(self.bits()) / 3.0) as usize + 1;
        write!(f, "{:.shown$e} ± {:.2e}", self.mid, self.radius.to_float())
    }
}
