//! A number with its error and its scale, and the four operations on it.

use std::borrow::Cow;
use std::cmp::Ordering;

use rug::{Float, Integer, Rational};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Outcome, bits_for};

/// Rationals are kept exact up to this many bits, beyond a few times the working precision.
const EXACT_BITS: u32 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Precision {
    pub(super) bits: u32,
    /// A rational with more bits than this becomes an enclosure.
    pub(super) exact_bits: u32,
    /// Whether only a bound is sought, so that the part of a range outside a domain may be ignored.
    pub(super) is_bounding: bool,
    /// Beyond this, the phase of an angle and the fraction under a floor are left open.
    pub(super) largest_phase: Magnitude,
}

impl Precision {
    pub(super) fn for_digits(digits: u32) -> Self {
        let bits = bits_for(digits);
        Self { bits, exact_bits: EXACT_BITS + 4 * bits, is_bounding: false, largest_phase: Magnitude::INFINITE }
    }

    /// For work whose result will be an enclosure anyway.
    pub(super) fn approximate(self) -> Self {
        Self { exact_bits: 4 * self.bits, ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Number {
    pub(super) estimate: Estimate,
    /// The size that the number would have if nothing in it had cancelled.
    pub(super) scale: Magnitude,
}

pub(super) fn bits_in(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}

impl From<Estimate> for Number {
    fn from(estimate: Estimate) -> Self {
        let unscaled = Self { estimate, scale: Magnitude::ZERO };
        Self { scale: unscaled.size(), ..unscaled }
    }
}

impl Number {
    pub(super) fn exact(value: impl Into<Rational>) -> Self {
        Estimate::exact(value).into()
    }

    pub(super) fn enclosed(ball: Ball, basis: Basis) -> Self {
        if ball.is_zero() && basis <= Basis::Proven {
            return Self::exact(0);
        }
        Estimate::Enclosed(ball, basis.max(Basis::Proven)).into()
    }

    /// Exact, unless it has grown too long.
    pub(super) fn rational(value: Rational, precision: Precision) -> Self {
        ruincheck_numeric::work::count_fraction(&value);
        if bits_in(&value) > precision.exact_bits {
            Self::enclosed(Ball::new(&value, precision.bits), Basis::Proven)
        } else {
            Self::exact(value)
        }
    }

    pub(super) fn with_scale(self, scale: Magnitude) -> Self {
        Self { scale: self.scale.max(scale), ..self }
    }

    /// The same number, on a basis no stronger than `basis`.
    pub(super) fn resting_on(self, basis: Basis, precision: Precision) -> Self {
        if basis <= self.basis().max(Basis::Proven) {
            return self;
        }
        Self::enclosed(self.ball(precision.bits), basis).with_scale(self.scale)
    }

    pub(super) fn basis(&self) -> Basis {
        self.estimate.basis()
    }

    pub(super) fn as_exact(&self) -> Option<&Rational> {
        self.estimate.as_exact()
    }

    pub(super) fn ball(&self, bits: u32) -> Ball {
        self.estimate.ball(bits)
    }

    /// An enclosure whose rounding is small beside 1, as the argument of exp or sin needs.
    pub(super) fn absolute_ball(&self, bits: u32) -> Ball {
        self.ball(bits + self.size().log2().clamp(0.0, f64::from(EXACT_BITS)) as u32)
    }

    fn borrowed_ball(&self, bits: u32) -> Cow<'_, Ball> {
        match &self.estimate {
            Estimate::Enclosed(ball, _) => Cow::Borrowed(ball),
            Estimate::Exact(value) => Cow::Owned(Ball::new(value, bits)),
        }
    }

    /// About |x|, and zero only for zero.
    pub(super) fn size(&self) -> Magnitude {
        match &self.estimate {
            Estimate::Enclosed(ball, _) => ball.magnitude(),
            Estimate::Exact(value) if bits_in(value) < 1000 => {
                Magnitude::of(value.numer().to_f64() / value.denom().to_f64())
            }
            Estimate::Exact(value) => Magnitude::above(&Float::with_val(53, value)),
        }
    }

    pub(super) fn sign(&self) -> Option<Ordering> {
        match &self.estimate {
            Estimate::Exact(value) => Some(value.cmp0()),
            Estimate::Enclosed(ball, _) => ball.sign(),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    pub(super) fn may_be_zero(&self) -> bool {
        matches!(self.sign(), None | Some(Ordering::Equal))
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        self.estimate.compare(&other.estimate)
    }

    /// The value, if it surely is a whole number.
    pub(super) fn as_integer(&self) -> Option<Integer> {
        match &self.estimate {
            Estimate::Exact(value) => value.is_integer().then(|| value.numer().clone()),
            Estimate::Enclosed(ball, _) => {
                let is_whole = ball.is_point() && ball.mid().is_integer() && self.size().log2() < f64::from(EXACT_BITS);
                is_whole.then(|| ball.mid().to_integer()).flatten()
            }
        }
    }

    pub(super) fn may_be_integer(&self) -> bool {
        match &self.estimate {
            Estimate::Exact(value) => value.is_integer(),
            Estimate::Enclosed(ball, _) => ball.lower().ceil() <= ball.upper(),
        }
    }

    /// The value of `what`, which must be a whole number.
    pub(super) fn integer(&self, what: &str) -> Outcome<Integer> {
        self.as_integer().ok_or_else(|| match self.may_be_integer() {
            true => Failure::imprecise(format!("{what} cannot be shown to be a whole number")),
            false => Failure::invalid(format!("{what} must be a whole number, and is {self}")),
        })
    }

    /// Whether the two are the same in every bit.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (&self.estimate, &other.estimate) {
            (Estimate::Exact(a), Estimate::Exact(b)) => a == b,
            (Estimate::Enclosed(a, one), Estimate::Enclosed(b, another)) => {
                a.mid() == b.mid() && a.radius() == b.radius() && one == another
            }
            _ => false,
        }
    }

    pub(super) fn hull(&self, other: &Self) -> Self {
        Self::from(self.estimate.hull(&other.estimate)).with_scale(self.scale.max(other.scale))
    }

    /// The greater of the two, or the lesser, as `kept` says.
    pub(super) fn extreme(self, kept: Ordering, other: Self, precision: Precision) -> Self {
        match self.compare(&other) {
            Some(order) if order == kept => self.resting_on(other.basis(), precision),
            Some(_) => other.resting_on(self.basis(), precision),
            None => {
                let (x, y) = (self.ball(precision.bits), other.ball(precision.bits));
                let ball = if kept == Ordering::Greater { x.max(&y) } else { x.min(&y) };
                Self::enclosed(ball, self.basis().max(other.basis())).with_scale(self.scale.max(other.scale))
            }
        }
    }

    pub(super) fn negated(&self) -> Self {
        let estimate = match &self.estimate {
            Estimate::Exact(value) => Estimate::exact(-value),
            Estimate::Enclosed(ball, basis) => Estimate::Enclosed(-ball, *basis),
        };
        Self { estimate, scale: self.scale }
    }

    fn combine(
        &self,
        other: &Self,
        precision: Precision,
        exactly: impl FnOnce(&Rational, &Rational) -> Rational,
        enclosing: impl FnOnce(Ball, &Ball) -> Ball,
    ) -> Self {
        if let (Some(a), Some(b)) = (self.as_exact(), other.as_exact()) {
            return Self::rational(exactly(a, b), precision);
        }
        let ball = enclosing(self.ball(precision.bits), &other.borrowed_ball(precision.bits));
        Self::enclosed(ball, self.basis().max(other.basis()))
    }

    pub(super) fn plus(&self, other: &Self, precision: Precision) -> Self {
        self.combine(other, precision, |a, b| (a + b).into(), |a, b| a + b).with_scale(self.scale.max(other.scale))
    }

    pub(super) fn minus(&self, other: &Self, precision: Precision) -> Self {
        self.combine(other, precision, |a, b| (a - b).into(), |a, b| a - b).with_scale(self.scale.max(other.scale))
    }

    pub(super) fn times(&self, other: &Self, precision: Precision) -> Self {
        // Cancellation in the two factors does not compound, or a long product would inflate the scale.
        let scale = if self.may_be_zero() && other.may_be_zero() {
            self.scale * other.scale
        } else {
            (self.scale * other.size()).max(self.size() * other.scale)
        };
        self.combine(other, precision, |a, b| (a * b).into(), |a, b| a * b).with_scale(scale)
    }

    pub(super) fn over(&self, divisor: &Self, precision: Precision) -> Outcome<Self> {
        match divisor.sign() {
            Some(Ordering::Equal) => Err(Failure::pole("division by zero")),
            None => Err(Failure::imprecise("the divisor cannot be told from zero")),
            Some(_) => {
                let quotient = self.combine(divisor, precision, |a, b| (a / b).into(), |a, b| a / b);
                Ok(quotient.with_scale(self.scale / divisor.size()))
            }
        }
    }

    /// Refuses the enclosure that says nothing.
    pub(super) fn bounded(self) -> Outcome<Self> {
        if self.estimate.error().is_finite() {
            Ok(self)
        } else {
            Err(Failure::imprecise("the value is too large, or cannot be enclosed at this precision"))
        }
    }
}

/// A few digits, for messages.
impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rounded = format!("{:.6e}", self.ball(53).mid());
        match rounded.parse::<f64>() {
            Ok(short) if self.is_zero() || (1e-5..1e9).contains(&short.abs()) => write!(f, "{short}"),
            Ok(short) if short.is_normal() => write!(f, "{short:e}"),
            _ => f.write_str(&rounded),
        }
    }
}
