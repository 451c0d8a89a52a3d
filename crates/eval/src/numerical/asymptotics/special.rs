//! The leading terms of the special functions.

use ruincheck_numeric::{Ball, Basis};
use ruincheck_syntax::builtin::Function;

use super::expansion::{Expansion, Parts, Truncated};
use crate::numerical::Number;

/// The poles of Γ that are stepped away from.
const MOST_POLES: i32 = 32;

impl Truncated {
    pub(super) fn special(self, function: Function, arguments: &[Expansion]) -> Option<Expansion> {
        let factorial = |n: &Expansion| self.gamma(&self.shifted(n, 1)?);
        match (function, arguments) {
            (Function::Gamma, [x]) => self.gamma(x),
            (Function::Factorial, [n]) => factorial(n),
            (Function::Binomial, [n, k]) => {
                self.quotient(&factorial(n)?, &self.product(&factorial(k)?, &factorial(&self.difference(n, k)?)?)?)
            }
            (Function::Beta, [a, b]) => {
                self.quotient(&self.product(&self.gamma(a)?, &self.gamma(b)?)?, &self.gamma(&self.sum(a, b)?)?)
            }
            (Function::Erf, [x]) => self.complement(&self.special(Function::Erfc, std::slice::from_ref(x))?),
            (Function::Erfc | Function::NormalCdf, [x]) if self.finite_parts(x).is_some() => {
                self.smooth(function, arguments)
            }
            (Function::Erfc, [x]) => self.scaled(&self.normal_tail(x, 2)?, 2),
            (Function::NormalCdf, [x]) => self.normal_tail(&x.negated(), 1),
            (Function::GammaP | Function::GammaQ, [a, x]) if x.is_large() || x.is_small() => {
                let tail = self.gamma_tail(&self.fixed(a).filter(is_positive)?, x)?;
                if x.is_large() == (function == Function::GammaQ) { Some(tail) } else { self.complement(&tail) }
            }
            (Function::GammaUpper, [a, x]) if x.is_large() => {
                let power = self.raised(x, &self.fixed(a)?.minus(&Number::exact(1), self.precision))?;
                self.within(&self.product(&power, &self.exp(&x.negated())?)?, &self.raised(x, &Number::exact(-1))?)
            }
            (Function::GammaLower | Function::GammaUpper, [a, _]) => {
                let part = if function == Function::GammaLower { Function::GammaP } else { Function::GammaQ };
                self.product(&self.gamma(a)?, &self.special(part, arguments)?)
            }
            (Function::BesselI, [order, x]) if x.is_large() || x.is_small() => self.bessel_i(&self.fixed(order)?, x),
            (Function::GammaP | Function::GammaQ | Function::BesselI, [_, x]) if x.sign()?.is_gt() => {
                self.smooth(function, arguments)
            }
            _ => None,
        }
    }

    /// The value of an expansion that is a constant.
    fn fixed(self, f: &Expansion) -> Option<Number> {
        self.finite_parts(f).filter(|parts| parts.small.is_zero()).map(|parts| parts.constant)
    }

    /// √(factor·π).
    pub(super) fn root_of_pi_times(self, factor: i32) -> Option<Expansion> {
        let square = Number::enclosed(Ball::pi(self.precision.bits) * i64::from(factor), Basis::Proven);
        self.value(Function::Sqrt, &[square]).map(Expansion::constant)
    }

    /// f·(1 + O(error)).
    fn within(self, f: &Expansion, error: &Expansion) -> Option<Expansion> {
        self.product(f, &self.shifted(&error.order(), 1)?)
    }

    /// Where the arguments tend to a place at which the function is smooth, it moves as much as they do.
    fn smooth(self, function: Function, arguments: &[Expansion]) -> Option<Expansion> {
        let parts: Vec<Parts> = arguments.iter().map(|f| self.finite_parts(f)).collect::<Option<_>>()?;
        let place: Vec<Number> = parts.iter().map(|parts| parts.constant.clone()).collect();
        let value = Expansion::constant(self.value(function, &place)?);
        parts.iter().try_fold(value, |total, parts| self.sum(&total, &parts.small.order()))
    }

    fn gamma(self, x: &Expansion) -> Option<Expansion> {
        if x.is_large() {
            // ln Γ(x) = (x − ½)·ln x − x + ½·ln 2π + 1/(12x) + O(x⁻³).
            let growth = self.difference(&self.product(&self.shifted(x, (-1, 2))?, &self.log(x)?)?, x)?;
            let inverse = self.raised(x, &Number::exact(-1))?;
            let rest = self.within(&self.scaled(&inverse, (1, 12))?, &self.product(&inverse, &inverse)?)?;
            return self.product(&self.exp(&self.sum(&growth, &rest)?)?, &self.root_of_pi_times(2)?);
        }
        match self.finite_parts(x)?.constant.as_integer() {
            Some(pole) if (-MOST_POLES..=0).contains(&pole) => self.quotient(&self.gamma(&self.shifted(x, 1)?)?, x),
            _ => self.smooth(Function::Gamma, std::slice::from_ref(x)),
        }
    }

    /// P(Z > x·√k) for a standard normal Z and x → ±∞. Above 0 it is exp(−kx²/2)/(x·√(2πk))·(1 + O(x⁻²)).
    fn normal_tail(self, x: &Expansion, k: i32) -> Option<Expansion> {
        if !x.is_large() {
            return self.complement(&self.normal_tail(&Some(x.negated()).filter(Expansion::is_large)?, k)?);
        }
        let square = self.product(x, x)?;
        let divisor = self.product(x, &self.root_of_pi_times(2 * k)?)?;
        let leading = self.quotient(&self.exp(&self.scaled(&square, (-k, 2))?)?, &divisor)?;
        self.within(&leading, &self.raised(&square, &Number::exact(-1))?)
    }

    /// xᵃ⁻¹·e⁻ˣ/Γ(a).
    pub(super) fn gamma_density(self, a: &Number, x: &Expansion) -> Option<Expansion> {
        let power = self.raised(x, &a.minus(&Number::exact(1), self.precision))?;
        let gamma = Expansion::constant(self.value(Function::Gamma, std::slice::from_ref(a))?);
        self.quotient(&self.product(&power, &self.exp(&x.negated())?)?, &gamma)
    }

    /// Q(a, x) for x → ∞, and P(a, x) for x → 0.
    fn gamma_tail(self, a: &Number, x: &Expansion) -> Option<Expansion> {
        let density = self.gamma_density(a, x)?;
        if x.is_large() {
            return self.within(&density, &self.raised(x, &Number::exact(-1))?);
        }
        self.within(&self.quotient(&self.product(&density, x)?, &Expansion::constant(a.clone()))?, x)
    }

    /// eˣ/√(2πx)·(1 + O(1/x)) for x → ∞, and (x/2)^ν/Γ(ν + 1)·(1 + O(x²)) for x → 0.
    fn bessel_i(self, order: &Number, x: &Expansion) -> Option<Expansion> {
        if x.is_large() {
            let root = self.quotient(&self.raised(x, &Number::exact((-1, 2)))?, &self.root_of_pi_times(2)?)?;
            return self.within(&self.product(&self.exp(x)?, &root)?, &self.raised(x, &Number::exact(-1))?);
        }
        let factorial = Expansion::constant(self.value(Function::Factorial, std::slice::from_ref(order))?);
        let leading = self.quotient(&self.raised(&self.scaled(x, (1, 2))?, order)?, &factorial)?;
        self.within(&leading, &self.product(x, x)?)
    }
}

fn is_positive(number: &Number) -> bool {
    number.sign().is_some_and(std::cmp::Ordering::is_gt)
}
