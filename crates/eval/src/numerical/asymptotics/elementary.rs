//! Powers and the elementary functions of expansions.

use std::cmp::Ordering;

use ruincheck_syntax::builtin::Function;

use super::expansion::{Expansion, Parts, Truncated};
use super::monomial::Monomial;
use crate::numerical::{End, Number, functions};

impl Truncated {
    /// A function of constants.
    pub(super) fn value(self, function: Function, arguments: &[Number]) -> Option<Number> {
        functions::finite(function, arguments, self.precision).ok()
    }

    fn over_factorial(self, number: &Number, j: usize) -> Option<Number> {
        number.over(&self.value(Function::Factorial, &[Number::exact(j)])?, self.precision).ok()
    }

    pub(super) fn quotient(self, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        self.product(a, &self.raised(b, &Number::exact(-1))?)
    }

    pub(super) fn raised(self, f: &Expansion, exponent: &Number) -> Option<Expansion> {
        let scale = f.scale.raised(exponent, self.precision);
        let Some(coefficient) = f.leading_coefficient() else {
            let is_defined = f.is_zero() || exponent.as_integer().is_some();
            return (is_defined && exponent.sign()?.is_gt()).then(|| Expansion { scale, ..f.clone() });
        };
        let leading = coefficient.power(exponent, self.precision).ok()?;
        let binomial = |j| self.value(Function::Binomial, &[exponent.clone(), Number::exact(j)]);
        let series = self.series(&self.excess(f)?, |j| Some(binomial(j)?.times(&leading, self.precision)))?;
        self.product(&series, &scale.into())
    }

    pub(super) fn power(self, base: &Expansion, exponent: &Expansion) -> Option<Expansion> {
        self.exp(&self.product(exponent, &self.log(base)?)?)
    }

    pub(super) fn log(self, f: &Expansion) -> Option<Expansion> {
        let constant = self.value(Function::Log, &[f.leading_coefficient()?.clone()])?;
        let coefficient = |j: usize| match j {
            0 => Some(constant.clone()),
            _ => Some(Number::exact((if j % 2 == 1 { 1 } else { -1 }, j))),
        };
        let of_scale = self.collect(&Monomial::default(), f.scale.logarithm(), None)?;
        self.sum(&of_scale, &self.series(&self.excess(f)?, coefficient)?)
    }

    pub(super) fn exp(self, f: &Expansion) -> Option<Expansion> {
        let Some(Parts { large, constant, small }) = self.parts(f) else {
            return if f.scale.trend()?.is_le() { Some(Expansion::bounded()) } else { self.roughly_exp(f) };
        };
        let scale = large.into_iter().try_fold(Monomial::default(), |product, (weight, monomial)| {
            product.times(&monomial.exponential(weight)?, self.precision)
        })?;
        let leading = self.value(Function::Exp, &[constant])?;
        self.product(&self.series(&small, |j| self.over_factorial(&leading, j))?, &scale.into())
    }

    /// A number that only tends to `limit`. From some t on, any range around that holds it.
    pub(super) fn eventually(self, limit: &Number) -> Number {
        let bits = self.precision.bits;
        Number::enclosed(limit.ball(bits).widened(limit.size().times_power_of_two(-i64::from(bits))), limit.basis())
    }

    /// exp(f·(1 + o(1))) for an f that tends to ±∞.
    pub(super) fn roughly_exp(self, f: &Expansion) -> Option<Expansion> {
        f.scale.trend().filter(|trend| trend.is_gt())?;
        Some(f.scale.clone().exponential(self.eventually(f.leading_coefficient()?))?.into())
    }

    /// The sine after so many quarter turns, of which one gives the cosine.
    fn sine(self, f: &Expansion, quarters: usize) -> Option<Expansion> {
        let Some(Parts { constant, small, .. }) = self.finite_parts(f) else { return Some(Expansion::bounded()) };
        let [sin, cos] = [Function::Sin, Function::Cos].map(|it| self.value(it, std::slice::from_ref(&constant)));
        let (sin, cos) = (sin?, cos?);
        let derivatives = [sin.clone(), cos.clone(), sin.negated(), cos.negated()];
        self.series(&small, |j| self.over_factorial(&derivatives[(j + quarters) % 4], j))
    }

    /// arctan f = arctan c + arctan ε, where ε = (f − c)/(1 + c·f), or −1/f for an infinite c.
    fn arctan(self, f: &Expansion) -> Option<Expansion> {
        let (angle, small) = match f.limit()? {
            End::Finite(c) => {
                let divisor = self.shifted(&self.product(f, &Expansion::constant(c.clone()))?, 1)?;
                (self.value(Function::Arctan, &[c])?, self.quotient(&self.parts(f)?.small, &divisor)?)
            }
            End::Infinite { negative } => {
                let right_angle = self.value(Function::Arcsin, &[Number::exact(if negative { -1 } else { 1 })])?;
                (right_angle, self.quotient(&Expansion::exact(-1), f)?)
            }
        };
        self.series(&small, |j| Some(if j == 0 { angle.clone() } else { Number::exact(([0, 1, 0, -1][j % 4], j)) }))
    }

    /// 2·arctan(sine/(1 + cosine)).
    fn angle(self, sine: &Expansion, cosine: &Expansion) -> Option<Expansion> {
        self.scaled(&self.arctan(&self.quotient(sine, &self.shifted(cosine, 1)?)?)?, 2)
    }

    /// √(1 − f²).
    fn other_leg(self, f: &Expansion) -> Option<Expansion> {
        self.raised(&self.complement(&self.product(f, f)?)?, &Number::exact((1, 2)))
    }

    /// (e^f + sign·e^(−f))/2.
    fn hyperbolic(self, f: &Expansion, sign: i32) -> Option<Expansion> {
        self.scaled(&self.sum(&self.exp(f)?, &self.scaled(&self.exp(&f.negated())?, sign)?)?, (1, 2))
    }

    fn floor(self, f: &Expansion) -> Option<Expansion> {
        let Some(Parts { constant, small, .. }) = self.finite_parts(f) else {
            return self.sum(f, &Expansion::bounded());
        };
        if !constant.may_be_integer() {
            return self.value(Function::Floor, &[constant]).map(Expansion::constant);
        }
        Some(Expansion::exact(constant.as_integer()? - i32::from(small.sign()?.is_lt())))
    }

    fn extreme(self, kept: Ordering, candidates: &[Expansion]) -> Option<Expansion> {
        let (first, others) = candidates.split_first()?;
        let better = |best, next| Some(if self.difference(next, best)?.sign()? == kept { next } else { best });
        others.iter().try_fold(first, better).cloned()
    }

    pub(super) fn function(self, function: Function, arguments: &[Expansion]) -> Option<Expansion> {
        match (function, arguments) {
            (Function::Min, _) => self.extreme(Ordering::Less, arguments),
            (Function::Max, _) => self.extreme(Ordering::Greater, arguments),
            (Function::Exp, [f]) => self.exp(f),
            (Function::Log, [f]) => self.log(f),
            (Function::Sqrt, [f]) => self.raised(f, &Number::exact((1, 2))),
            (Function::Abs, [f]) => Some(if f.sign() == Some(Ordering::Less) { f.negated() } else { f.clone() }),
            (Function::Floor, [f]) => self.floor(f),
            (Function::Sin, [f]) => self.sine(f, 0),
            (Function::Cos, [f]) => self.sine(f, 1),
            (Function::Tan, [f]) => self.quotient(&self.sine(f, 0)?, &self.sine(f, 1)?),
            (Function::Arcsin, [f]) => self.angle(f, &self.other_leg(f)?),
            (Function::Arccos, [f]) => self.angle(&self.other_leg(f)?, f),
            (Function::Arctan, [f]) => self.arctan(f),
            (Function::Sinh, [f]) => self.hyperbolic(f, -1),
            (Function::Cosh, [f]) => self.hyperbolic(f, 1),
            (Function::Tanh, [f]) => self.quotient(&self.hyperbolic(f, -1)?, &self.hyperbolic(f, 1)?),
            _ => self.special(function, arguments),
        }
    }
}
