//! Elementary functions of a ball. Each is enclosed at the midpoint, and a bound on the
//! derivative, or the values at the ends, cover the rest of the ball.

use rug::Float;
use rug::float::Round;
use rug::ops::Pow;

use super::{Ball, fixed};
use crate::Magnitude;
use crate::work::count_functions;

/// Reducing a larger argument of a sine would need as many bits of π.
const LARGEST_ANGLE: Magnitude = Magnitude::power_of_two(100_000);

impl Ball {
    /// Encloses a function that is monotone on the ball, given its enclosure at a point.
    pub fn monotone(&self, at: impl Fn(&Float, u32) -> Self) -> Self {
        let bits = self.bits();
        count_functions(if self.is_point() { 2 } else { 4 }, bits);
        if self.is_point() {
            at(&self.mid, bits)
        } else if self.is_bounded() {
            let (first, last) = (at(&self.lower(), bits), at(&self.upper(), bits));
            Self::between(&first.mid, &last.mid, bits).widened(first.radius.max(last.radius))
        } else {
            Self::unbounded(bits)
        }
    }

    pub fn abs(&self) -> Self {
        if self.sign().is_some() || !self.is_bounded() {
            Self::around(self.mid.clone().abs(), self.radius)
        } else {
            Self::up_to(self.magnitude(), self.bits())
        }
    }

    /// The range from exactly 0 to `top`.
    pub fn up_to(top: Magnitude, bits: u32) -> Self {
        let half = top.times_power_of_two(-1).to_float();
        Self::around(Float::with_val(bits.max(53), &half), Magnitude::below(&half))
    }

    pub fn min(&self, other: &Self) -> Self {
        -(-self).max(&-other)
    }

    pub fn max(&self, other: &Self) -> Self {
        match self.compare(other) {
            Some(std::cmp::Ordering::Less) => other.clone(),
            Some(_) => self.clone(),
            None => {
                let bits = self.bits().max(other.bits());
                Self::between(&self.lower().max(&other.lower()), &self.upper().max(&other.upper()), bits)
            }
        }
    }

    pub fn square(&self) -> Self {
        if self.is_wide() {
            return self.powi(2);
        }
        let error = (Magnitude::above(&self.mid) + self.magnitude()) * self.radius;
        Self::new(self.mid.square_ref(), self.bits()).widened(error)
    }

    /// 0⁰ is 1.
    pub fn powi(&self, n: i64) -> Self {
        let bits = self.bits();
        let at = |x: &Float, bits| Self::new(x.pow(n), bits);
        if !self.is_bounded() || (n < 0 && self.contains_zero()) {
            return Self::unbounded(bits);
        }
        if n == 0 {
            return Self::one(bits);
        }
        let drift = self.radius / Magnitude::below(&self.mid) * Magnitude::of(n as f64);
        if drift < Magnitude::power_of_two(-12) {
            // |(1 + d)ⁿ − 1| ≤ 1.01·|n·d| while |n·d| < 2⁻¹².
            let value = at(&self.mid, bits);
            let error = value.magnitude() * drift * Magnitude::of(1.01);
            value.widened(error)
        } else if n % 2 == 0 && self.contains_zero() {
            Self::up_to(at(&self.magnitude().to_float(), bits).magnitude(), bits)
        } else {
            self.monotone(at)
        }
    }

    /// For a base that is positive, or not negative under a positive exponent.
    pub fn pow(&self, exponent: &Self) -> Self {
        if !self.contains_zero() {
            return (self.with_bits(self.bits().max(exponent.bits())).ln() * exponent).exp();
        }
        if self.lower() < 0 || !exponent.is_positive() {
            return Self::unbounded(self.bits());
        }
        if self.is_zero() {
            return self.clone();
        }
        Self::up_to(Self::point(self.upper()).pow(exponent).magnitude(), self.bits())
    }

    pub fn sqrt(&self) -> Self {
        let at = |x: &Float, bits| Self::new(x.sqrt_ref(), bits);
        if self.is_wide() {
            return self.monotone(at);
        }
        let value = at(&self.mid, self.bits());
        if self.is_point() {
            return value;
        }
        let error = value.magnitude() * self.radius / Magnitude::below(&self.mid) * Magnitude::of(0.51);
        value.widened(error)
    }

    pub fn exp(&self) -> Self {
        count_functions(1, self.bits());
        let at = |x: &Float, bits| fixed::exp(x, bits).unwrap_or_else(|| Self::new(x.exp_ref(), bits));
        if self.radius > Magnitude::power_of_two(-12) {
            return self.monotone(at);
        }
        let value = at(&self.mid, self.bits());
        let error = value.magnitude() * self.radius * Magnitude::of(1.01);
        value.widened(error)
    }

    /// eˣ − 1, accurate near 0.
    pub fn exp_m1(&self) -> Self {
        self.near_zero(|x| x.exp() - 1).unwrap_or_else(|| self.monotone(|x, bits| Self::new(x.exp_m1_ref(), bits)))
    }

    pub fn ln(&self) -> Self {
        count_functions(1, self.bits());
        let at = |x: &Float, bits| fixed::ln(x, bits).unwrap_or_else(|| Self::new(x.ln_ref(), bits));
        if self.is_wide() {
            return self.monotone(at);
        }
        let error = self.radius / Magnitude::below(&self.mid) * Magnitude::of(1.01);
        let is_near_one =
            !self.is_point() && matches!(self.mid.get_exp(), Some(0 | 1)) && (self.to_f64() - 1.0).abs() < 1e-3;
        if !is_near_one {
            return at(&self.mid, self.bits()).widened(error);
        }
        // The radius drowns the later digits, which are costly here.
        let meaningful = ((self - 1).digits() * std::f64::consts::LOG2_10) as u32 + 16;
        at(&self.mid, meaningful.min(self.bits())).with_bits(self.bits()).widened(error)
    }

    /// ln(1 + x), accurate near 0.
    pub fn ln_1p(&self) -> Self {
        self.near_zero(|x| (x + 1).ln()).unwrap_or_else(|| self.monotone(|x, bits| Self::new(x.ln_1p_ref(), bits)))
    }

    /// A formula that cancels as many bits as the number has leading zeros, if those are few.
    fn near_zero(&self, formula: fn(Self) -> Self) -> Option<Self> {
        let zeros = -self.mid.get_exp()?.min(0) as u32;
        (zeros < 64).then(|| formula(self.with_bits(self.bits() + zeros + 4)).with_bits(self.bits()))
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        count_functions(1, self.bits());
        let bits = self.bits();
        if !self.is_bounded() {
            return (Self::unbounded(bits), Self::unbounded(bits));
        }
        if self.radius > Magnitude::ONE || self.magnitude() > LARGEST_ANGLE {
            let any = Self::around(Float::new(bits), Magnitude::ONE);
            return (any.clone(), any);
        }
        let (sin, cos) = fixed::sin_cos(&self.mid, bits).unwrap_or_else(|| {
            let (mut sin, mut cos) = (self.mid.clone(), Float::new(bits));
            let directions = sin.sin_cos_round(&mut cos, Round::Nearest);
            let enclose = |value: Float, direction| {
                let error = super::rounding_error(&value, direction);
                Self::around(value, error)
            };
            (enclose(sin, directions.0), enclose(cos, directions.1))
        });
        // The slope of each is the other, which moves by at most the radius.
        let error = |slope: &Self| self.radius * (slope.magnitude() + self.radius).min(Magnitude::ONE);
        let (sin_error, cos_error) = (error(&cos), error(&sin));
        (sin.widened(sin_error), cos.widened(cos_error))
    }

    pub fn atan(&self) -> Self {
        count_functions(1, self.bits());
        let at = |x: &Float, bits| fixed::atan(x, bits).unwrap_or_else(|| Self::new(x.atan_ref(), bits));
        if self.is_wide() {
            return self.monotone(at);
        }
        // The slope 1/(1 + x²) is at most 1 and at most 1/x².
        let size = Magnitude::below(&self.mid).max(Magnitude::ONE);
        at(&self.mid, self.bits()).widened(self.radius / size / size * Magnitude::of(1.01))
    }

    pub fn sinh(&self) -> Self {
        self.monotone(|x, bits| Self::new(x.sinh_ref(), bits))
    }

    pub fn cosh(&self) -> Self {
        self.abs().monotone(|x, bits| Self::new(x.cosh_ref(), bits))
    }

    pub fn tanh(&self) -> Self {
        self.monotone(|x, bits| Self::new(x.tanh_ref(), bits))
    }
}
