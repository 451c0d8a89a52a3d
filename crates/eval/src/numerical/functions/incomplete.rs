//! The incomplete Gamma and Beta functions on their whole real domains.
//!
//! Where an integral diverges at 0, the function is its analytic continuation, as in DLMF 8.2 and
//! 8.17. Below x = 0, and for the Beta function above x = 1, it is real only for a whole shape.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use ruincheck_numeric::{Failure, Outcome, special};
use ruincheck_syntax::builtin::Function;

use super::factorials::{beta, gamma, is_pole};
use super::{finite, proven};
use crate::numerical::{Number, Precision};

/// The most steps of a recurrence in a shape.
const MOST_STEPS: u32 = 2000;

/// `None` for a regularised function in the range where it is a probability.
pub(super) fn apply(function: Function, arguments: &[Number], precision: Precision) -> Outcome<Option<Number>> {
    use Function::*;
    let (Some((x, shapes)), at) = (arguments.split_last(), Incomplete(precision)) else { return Ok(None) };
    let is_beyond = x.sign() == Some(Less) || (shapes.len() == 2 && x.compare(&one()) == Some(Greater));
    let is_ordinary = !is_beyond && shapes.iter().all(is_positive);
    Ok(Some(match (function, shapes) {
        (GammaUpper, [a]) if is_ordinary => at.times(&gamma(a, precision)?, &finite(GammaQ, arguments, precision)?),
        (GammaLower, [a]) if is_ordinary => at.times(&gamma(a, precision)?, &finite(GammaP, arguments, precision)?),
        (BetaLower, [a, b]) if is_ordinary => at.times(&beta(a, b, precision)?, &finite(BetaI, arguments, precision)?),
        _ if is_ordinary => return Ok(None),
        (GammaUpper, [a]) => at.gamma_upper(a, x)?,
        (GammaLower, [a]) => gamma(a, precision)?.minus(&at.gamma_upper(a, x)?, precision),
        (GammaQ, [a]) => at.gamma_q(a, x)?,
        (GammaP, [a]) => one().minus(&at.gamma_q(a, x)?, precision),
        (BetaLower, [a, b]) => at.beta_lower(a, b, x)?,
        (BetaI, [a, b]) => at.beta_i(a, b, x)?,
        _ => return Ok(None),
    }))
}

fn one() -> Number {
    Number::exact(1)
}

fn is_positive(x: &Number) -> bool {
    x.sign() == Some(Greater)
}

fn side(x: &Number, level: i32) -> Outcome<Ordering> {
    x.compare(&Number::exact(level)).ok_or_else(|| Failure::imprecise(format!("x cannot be told from {level}")))
}

/// Requires the `shape` that keeps a function real at `x` to be a positive whole number.
fn real_for(shape: &Number, name: &str, x: &Number) -> Outcome<rug::Integer> {
    match shape.as_integer() {
        Some(whole) if whole > 0 => Ok(whole),
        None if shape.may_be_integer() => Err(Failure::imprecise(format!("{name} cannot be shown to be whole"))),
        _ => Err(Failure::undefined(format!("at x = {x} the value is real only for a whole {name} above 0"))),
    }
}

fn steps(count: &rug::Integer) -> Outcome<u32> {
    let few = count.to_u32().filter(|count| *count <= MOST_STEPS);
    few.ok_or_else(|| Failure::unreached(format!("a shape beyond {MOST_STEPS} in size is not computed at this x")))
}

#[derive(Clone, Copy)]
struct Incomplete(Precision);

impl Incomplete {
    fn times(self, a: &Number, b: &Number) -> Number {
        a.times(b, self.0)
    }

    fn gamma_upper(self, a: &Number, x: &Number) -> Outcome<Number> {
        match side(x, 0)? {
            Less => Ok(self.times(&self.gamma_q_below_zero(a, x)?, &gamma(a, self.0)?)),
            Equal if a.sign().is_none() => Err(Failure::imprecise("a cannot be told from 0")),
            Equal => Err(Failure::undefined(format!("the incomplete Gamma function of a = {a} is infinite at 0"))),
            Greater => Ok(proven(special::gamma_upper(&a.ball(self.0.bits), &x.absolute_ball(self.0.bits)))),
        }
    }

    fn gamma_q(self, a: &Number, x: &Number) -> Outcome<Number> {
        if is_pole(a) {
            return Ok(Number::exact(0));
        }
        if x.sign() == Some(Less) {
            return self.gamma_q_below_zero(a, x);
        }
        self.gamma_upper(a, x)?.over(&gamma(a, self.0)?.bounded()?, self.0)
    }

    /// Q(n, x) = e⁻ˣ·Σ xᵏ/k! over k < n.
    fn gamma_q_below_zero(self, a: &Number, x: &Number) -> Outcome<Number> {
        let mut sum = one();
        for k in (1..steps(&real_for(a, "a", x)?)?).rev() {
            sum = one().plus(&self.times(&sum, x).over(&Number::exact(k), self.0)?, self.0);
        }
        Ok(self.times(&sum, &finite(Function::Exp, &[x.negated()], self.0)?))
    }

    /// Where B(a, b) has a pole, the quotient is taken as its limit in the shape at fault.
    fn beta_i(self, a: &Number, b: &Number, x: &Number) -> Outcome<Number> {
        let sum = a.plus(b, self.0);
        match (is_pole(a), is_pole(b)) {
            (true, true) => Err(Failure::undefined("beta_i has no value where both shapes are poles of Gamma")),
            (true, false) if !is_pole(&sum) => Ok(one()),
            (false, true) if !is_pole(&sum) => Ok(Number::exact(0)),
            (true, false) => Ok(one().minus(&self.beta_i(b, a, &one().minus(x, self.0))?, self.0)),
            _ => finite(Function::BetaLower, &[a.clone(), b.clone(), x.clone()], self.0)?
                .over(&beta(a, b, self.0)?, self.0),
        }
    }

    fn beta_lower(self, a: &Number, b: &Number, x: &Number) -> Outcome<Number> {
        let precision = self.0;
        let at = |a: &Number, b: &Number, x| finite(Function::BetaLower, &[a.clone(), b.clone(), x], precision);
        let (rest, sum) = (one().minus(x, precision), a.plus(b, precision));
        if is_pole(a) && is_pole(&sum) && is_positive(b) && !x.is_zero() {
            // The series in x ends before it meets the pole.
            return Ok(beta(a, b, precision)?.minus(&at(b, a, rest)?, precision));
        }
        match (side(x, 0)?, side(x, 1)?) {
            (Equal, _) if is_positive(a) => Ok(Number::exact(0)),
            (_, Equal) if is_positive(b) => beta(a, b, precision),
            (Equal, _) | (_, Equal) if a.sign().and(b.sign()).is_none() => {
                Err(Failure::imprecise("a shape cannot be told from 0"))
            }
            (Equal, _) | (_, Equal) => {
                Err(Failure::undefined(format!("this incomplete Beta function is infinite at {x}")))
            }
            (Less, _) => {
                // With z = w/(w − 1).
                let is_odd = real_for(a, "a", x)?.is_odd();
                let mirrored = at(a, &one().minus(&sum, precision), x.over(&rest, precision)?.negated())?;
                Ok(if is_odd { mirrored.negated() } else { mirrored })
            }
            (_, Greater) => {
                real_for(b, "b", x)?;
                Ok(beta(a, b, precision)?.minus(&at(b, a, rest)?, precision))
            }
            _ if is_positive(a) => {
                let [a, b, x] = [a, b, x].map(|number| number.ball(precision.bits));
                Ok(proven(special::beta_lower(&a, &b, &x)))
            }
            _ => self.beta_continued(a, b, x),
        }
    }

    /// a·Bₓ(a, b) = xᵃ(1 − x)ᵇ + (a + b)·Bₓ(a + 1, b), from the first positive shape down to `a`.
    fn beta_continued(self, a: &Number, b: &Number, x: &Number) -> Outcome<Number> {
        let precision = self.0;
        if is_pole(a) {
            return Err(Failure::undefined(format!("the incomplete Beta function has a pole at a = {a}")));
        }
        let count = steps(&(1 - a.ball(precision.bits).lower().floor().to_integer().unwrap_or_default()))?;
        let shape = |k: u32| a.plus(&Number::exact(k), precision);
        let power_of_rest = one().minus(x, precision).power(b, precision)?;
        let first = finite(Function::BetaLower, &[shape(count), b.clone(), x.clone()], precision)?;
        (0..count).rev().map(shape).try_fold(first, |above, a| {
            let edge = self.times(&x.power(&a, precision)?, &power_of_rest);
            edge.plus(&self.times(&a.plus(b, precision), &above), precision).over(&a, precision)
        })
    }
}
