//! An enclosure of f and of ln |f| on a block. The second neither overflows nor underflows.

use std::cmp::Ordering::{self, Greater, Less};

use ruincheck_numeric::Ball;

use super::form::{Form, Near};
use super::interval::{Interval, log_sum};
use crate::numerical::Number;

/// A function whose logarithm stays below this counts as close to 0.
const SMALL: f64 = -7.0;
/// ln Γ has its minimum here, and stays above the second number.
const LEAST_GAMMA: (f64, f64) = (1.461_632_144_968_362, -0.121_486_3);
const LOG_GAMMA_ERROR: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) value: Form,
    pub(super) log: Form,
    /// That of all values but zero.
    sign: Option<Ordering>,
    is_whole: bool,
}

impl Bound {
    /// Each of the two forms narrows the other.
    fn new(value: Form, log: Form, sign: Option<Ordering>) -> Self {
        let log = log.narrowed(value.range.abs().ln().meet(Interval::new(f64::NEG_INFINITY, value.near.log_size())));
        let sign = sign.or((value.range.low >= 0.0).then_some(Greater)).or((value.range.high <= 0.0).then_some(Less));
        let mut value = value.narrowed(signed(Form::within(log.range.exp()), sign).range);
        if log.range.high < SMALL {
            value.near = Near { level: Interval::ZERO, log_distance: log.range.high };
        }
        Self { value, log, sign, is_whole: false }
    }

    pub(super) fn of(value: Form) -> Self {
        Self::new(value, value.log_size(), None)
    }

    pub(super) fn within(low: f64, high: f64) -> Self {
        Self::of(Form::within(Interval::new(low, high)))
    }

    pub(super) fn unknown() -> Self {
        Self::of(Form::within(Interval::ALL))
    }

    fn of_log(log: Form, sign: Option<Ordering>) -> Self {
        Self::new(signed(log.exp(), sign), log, sign)
    }

    pub(super) fn whole_if(self, is_whole: bool) -> Self {
        Self { is_whole, ..self }
    }

    pub(super) fn constant(number: &Number, ball: &Ball) -> Self {
        let log = |size: f64| Interval::point(size * std::f64::consts::LN_2) + Interval::new(-1e-9, 1e-9);
        let log = log(ball.least_magnitude().log2()).hull(log(ball.magnitude().log2())).loosened(1e-14);
        let value = Form::within(Interval::around(ball));
        let log = Form::within(log.meet(value.range.abs().ln()));
        Self::new(value, log, ball.sign().filter(|sign| sign.is_ne())).whole_if(number.as_integer().is_some())
    }

    fn integer(n: f64) -> Self {
        Self::within(n, n).whole_if(true)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.value.range == Interval::ZERO
    }

    /// The signs that it may have.
    pub(super) fn signs(&self) -> impl Iterator<Item = Ordering> {
        let Interval { low, high } = self.value.range;
        let may_be_zero = low <= 0.0 && high >= 0.0 && self.log.range.low == f64::NEG_INFINITY;
        [(Less, low < 0.0), (Ordering::Equal, may_be_zero), (Greater, high > 0.0)]
            .into_iter()
            .filter_map(|(sign, is_possible)| is_possible.then_some(sign))
    }

    pub(super) fn negated(self) -> Self {
        Self { value: self.value.negated(), sign: self.sign.map(Ordering::reverse), ..self }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let (major, minor) = if self.log.range.high >= other.log.range.high { (self, other) } else { (other, self) };
        if minor.is_zero() {
            return major;
        }
        let common_sign = major.sign.filter(|_| major.sign == minor.sign);
        let share = (minor.log.range - major.log.range).exp().high;
        let (log, sign) = if share < 0.5 {
            (major.log.plus(Form::within(Interval::new(-2.0 * share, share))), major.sign)
        } else {
            let sum = |a: Interval, b: Interval| {
                let low = if common_sign.is_some() { log_sum(a.low, b.low) } else { f64::NEG_INFINITY };
                Interval::new(low, log_sum(a.high, b.high)).loosened(1e-14) + Interval::new(-1e-14, 1e-14)
            };
            let (range, centre) = (sum(major.log.range, minor.log.range), sum(major.log.centre, minor.log.centre));
            (Form { range, centre, ..major.log.hull(minor.log) }, common_sign)
        };
        let value = self.value.plus(other.value);
        Self::new(value, Form { near: value.log_size().near, ..log }, sign).whole_if(self.is_whole && other.is_whole)
    }

    pub(super) fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    pub(super) fn times(self, other: Self) -> Self {
        let sign = self.sign.zip(other.sign).map(|(a, b)| if a == b { Greater } else { Less });
        Self::new(self.value.times(other.value), self.log.plus(other.log), sign)
            .whole_if(self.is_whole && other.is_whole)
    }

    pub(super) fn over(self, divisor: Self) -> Self {
        let quotient = self.times(Self::of_log(divisor.log.negated(), divisor.sign));
        Self { value: quotient.value.narrowed(self.value.range.over(divisor.value.range)), ..quotient }
    }

    pub(super) fn power(self, exponent: Self) -> Self {
        let log = self.log.times(exponent.value);
        match self.sign {
            Some(Greater) => Self::of_log(log, Some(Greater)),
            _ if exponent.is_whole => Self::of_log(log, None),
            _ => Self::unknown(),
        }
    }

    pub(super) fn whole_power(self, exponent: i64) -> Self {
        let log = self.log.times(Self::integer(exponent as f64).value);
        Self::of_log(log, if exponent % 2 == 0 { Some(Greater) } else { self.sign })
            .whole_if(self.is_whole && exponent >= 0)
    }

    pub(super) fn exp(self) -> Self {
        Self::of_log(self.value, Some(Greater))
    }

    pub(super) fn ln(self) -> Self {
        if self.sign == Some(Greater) { Self::of(self.log) } else { Self::unknown() }
    }

    pub(super) fn abs(self) -> Self {
        let value = self.sign.map_or(Form::within(self.value.range.abs()), |_| signed(self.value, self.sign));
        Self::new(value, self.log, Some(Greater)).whole_if(self.is_whole)
    }

    pub(super) fn floor(self) -> Self {
        let range = Interval::new(self.value.range.low.floor(), self.value.range.high.floor());
        let stairs = self.value.plus(Form::within(Interval::new(-1.0, 0.0))).narrowed(range);
        Self::of(if range.low == range.high { Form::within(range) } else { stairs }).whole_if(true)
    }

    /// For a function with |g(x)| ≤ min(|x|, `top`), as the sine is.
    pub(super) fn contracted(self, top: f64) -> Self {
        let log = Form::within(Interval::new(f64::NEG_INFINITY, self.log.range.high));
        Self::new(Form::within(Interval::new(-top, top)), log, None)
    }

    pub(super) fn hull(self, other: Self) -> Self {
        let sign = self.sign.filter(|_| self.sign == other.sign);
        let log = match (self.is_zero(), other.is_zero()) {
            (true, _) => or_zero(other.log),
            (_, true) => or_zero(self.log),
            _ => self.log.hull(other.log),
        };
        Self::new(self.value.hull(other.value), log, sign).whole_if(self.is_whole && other.is_whole)
    }

    /// Of a positive argument, with ln x − 1/x < ψ(x) < ln x − 1/(2x).
    pub(super) fn gamma(self) -> Self {
        if self.value.range.low <= 0.0 {
            return Self::unknown();
        }
        let log_gamma = |x: Interval| {
            if x.low <= 0.0 {
                return Interval::ALL;
            }
            let [left, right] = [x.low, x.high].map(statrs::function::gamma::ln_gamma);
            let least = if (x.low..=x.high).contains(&LEAST_GAMMA.0) { LEAST_GAMMA.1 } else { left.min(right) };
            let top = if x.high < 1e300 { left.max(right) } else { f64::INFINITY };
            Interval::new(least, top).loosened(LOG_GAMMA_ERROR) + Interval::new(-LOG_GAMMA_ERROR, LOG_GAMMA_ERROR)
        };
        Self::of_log(self.value.map(log_gamma, |x| x.ln() - Interval::new(0.5, 1.0) * x.recip()), Some(Greater))
    }

    pub(super) fn factorial(self) -> Self {
        self.plus(Self::integer(1.0)).gamma()
    }

    pub(super) fn binomial(self, k: Self) -> Self {
        let rest = self.minus(k);
        let [n_range, k_range, rest_range] = [self, k, rest].map(|bound| bound.value.range);
        let any_sign = |size: Self| size.hull(size.negated());
        match k.is_whole {
            true if k_range.high < 0.0 => Self::integer(0.0),
            true if self.is_whole && n_range.low >= 0.0 && rest_range.high < 0.0 => Self::integer(0.0),
            true if n_range.high < 0.0 => {
                any_sign(rest.negated().gamma().over(k.factorial().times(self.negated().gamma())))
            }
            // 1/Γ(1 + z) = −Γ(−z)·sin(πz)/π.
            _ if rest_range.high < 0.0 => {
                Self::within(-0.32, 0.32).times(rest.negated().gamma()).times(self.factorial().over(k.factorial()))
            }
            _ => self.factorial().over(k.factorial().times(rest.factorial())),
        }
    }
}

/// The function with this size and this sign.
fn signed(size: Form, sign: Option<Ordering>) -> Form {
    match sign {
        Some(Less) => size.negated(),
        Some(_) => size,
        None => Form::within(size.range.hull(-size.range)),
    }
}

/// The logarithm of a function that may also be 0 anywhere.
fn or_zero(log: Form) -> Form {
    log.plus(Form::within(Interval::new(f64::NEG_INFINITY, 0.0)))
}
