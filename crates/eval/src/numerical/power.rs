//! Powers and roots of numbers, exact where the result is rational.

use std::cmp::Ordering;

use rug::ops::Pow;
use rug::{Integer, Rational};
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome};

use super::number::bits_in;
use super::{Number, Precision};

impl Number {
    /// 0⁰ is 1. A negative base needs a whole exponent.
    pub(super) fn power(&self, exponent: &Self, precision: Precision) -> Outcome<Self> {
        let value = match exponent.as_integer() {
            Some(whole) => self.whole_power(&whole, precision)?,
            None => self.real_power(exponent, precision)?,
        };
        let scale = match self.may_be_zero() {
            _ if exponent.may_be_zero() || self.scale.is_zero() => Magnitude::ZERO,
            true => Ball::point(self.scale.to_float()).pow(&exponent.ball(53)).magnitude(),
            false if exponent.estimate.to_f64() < 1.0 => Magnitude::ZERO,
            false => value.size() * self.scale / self.size(),
        };
        value.with_scale(scale).resting_on(self.basis().max(exponent.basis()), precision).bounded()
    }

    fn whole_power(&self, exponent: &Integer, precision: Precision) -> Outcome<Self> {
        if *exponent == 0 {
            return Ok(Self::exact(1));
        }
        if *exponent < 0 && self.may_be_zero() {
            return Self::exact(1).over(self, precision);
        }
        if let Some(base) = self.as_exact() {
            if bits_in(base) <= 2 {
                // The base is 0, 1 or −1.
                return Ok(Self::exact(if exponent.is_odd() { base.clone() } else { base.clone().abs() }));
            }
            let fits =
                |n: &i32| u64::from(n.unsigned_abs()) * u64::from(bits_in(base) - 2) <= u64::from(precision.exact_bits);
            if let Some(small) = exponent.to_i32().filter(fits) {
                return Ok(Self::rational(base.pow(small).into(), precision));
            }
        }
        let base = self.ball(precision.bits + exponent.significant_bits());
        let ball = match exponent.to_i64() {
            Some(small) => base.powi(small),
            None if exponent.is_even() => base.abs().pow(&Ball::new(exponent, base.bits())),
            None => base.abs().pow(&Ball::new(Integer::from(exponent - 1), base.bits())) * &base,
        };
        Ok(Self::enclosed(ball.with_bits(precision.bits), self.basis()))
    }

    fn real_power(&self, exponent: &Self, precision: Precision) -> Outcome<Self> {
        match (self.sign(), exponent.sign()) {
            (Some(Ordering::Greater), _) => self.positive_power(exponent, precision),
            (Some(Ordering::Less), _) if exponent.may_be_integer() && precision.is_bounding => {
                let size = self.negated().positive_power(exponent, precision)?;
                Ok(size.hull(&size.negated()))
            }
            (Some(Ordering::Less), _) if exponent.may_be_integer() => {
                Err(Failure::imprecise("the exponent of a negative number cannot be shown to be whole"))
            }
            (Some(Ordering::Less), _) => {
                Err(Failure::undefined(format!("the negative number {self} has no real power {exponent}")))
            }
            (Some(Ordering::Equal), Some(Ordering::Greater)) => Ok(Self::exact(0)),
            (Some(Ordering::Equal), Some(Ordering::Less)) => Self::exact(1).over(self, precision),
            (None, Some(Ordering::Greater)) if precision.is_bounding || self.ball(precision.bits).lower() >= 0 => {
                let top = Ball::point(self.ball(precision.bits).upper()).pow(&exponent.ball(precision.bits));
                Ok(Self::enclosed(Ball::up_to(top.magnitude(), precision.bits), self.basis()))
            }
            _ => Err(Failure::imprecise("the base of this power cannot be told from zero")),
        }
    }

    fn positive_power(&self, exponent: &Self, precision: Precision) -> Outcome<Self> {
        match (self.as_exact(), exponent.as_exact()) {
            (Some(base), _) if *base == 1 => return Ok(Self::exact(1)),
            (Some(base), Some(exponent)) => {
                if let Some(root) = exact_root(base, exponent.denom()) {
                    return Self::exact(root).whole_power(exponent.numer(), precision);
                }
            }
            _ => {}
        }
        let ball = if exponent.as_exact().is_some_and(|half| *half.numer() == 1 && *half.denom() == 2) {
            self.ball(precision.bits).sqrt()
        } else {
            let exponent = exponent.absolute_ball(precision.bits + 8);
            self.ball(exponent.bits()).pow(&exponent).with_bits(precision.bits)
        };
        Ok(Self::enclosed(ball, self.basis()))
    }
}

/// The root of a positive rational other than 1, if that is rational.
fn exact_root(value: &Rational, degree: &Integer) -> Option<Rational> {
    let degree = degree.to_u32().filter(|&degree| degree <= bits_in(value))?;
    let root = |whole: &Integer| {
        let (root, rest) = whole.clone().root_rem(Integer::new(), degree);
        (rest == 0).then_some(root)
    };
    Some((root(value.numer())?, root(value.denom())?).into())
}
