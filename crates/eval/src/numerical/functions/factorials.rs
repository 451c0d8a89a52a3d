//! The Gamma function and its quotients.

use std::cmp::Ordering;

use rug::Integer;
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome, special};

use super::proven;
use crate::numerical::poles::POLE_OF_GAMMA;
use crate::numerical::{Number, Precision};

/// A binomial coefficient with a whole lower index up to this is a plain product.
const LONGEST_PRODUCT: u32 = 200;

pub(super) fn is_pole(x: &Number) -> bool {
    x.as_integer().is_some_and(|whole| whole <= 0)
}

pub(super) fn gamma(x: &Number, precision: Precision) -> Outcome<Number> {
    if is_pole(x) {
        return Err(Failure::pole(format!("{POLE_OF_GAMMA} at {x}")));
    }
    let is_short = |n: &u32| u64::from(*n) * u64::from(n.ilog2()) <= u64::from(precision.exact_bits);
    Ok(match x.as_integer().and_then(|whole| whole.to_u32()).filter(is_short) {
        Some(n) => Number::exact(Integer::from(Integer::factorial(n - 1))),
        None => proven(special::gamma(&x.absolute_ball(precision.bits + 4)).with_bits(precision.bits)),
    })
}

/// Γ(a)·Γ(b)/Γ(a + b) for any signs, which for a whole b is 1/(b·binomial(a + b − 1, b)).
pub(super) fn beta(a: &Number, b: &Number, precision: Precision) -> Outcome<Number> {
    let sum = a.plus(b, precision);
    let is_short = |x: &&Number| x.as_integer().is_some_and(|whole| (1..=LONGEST_PRODUCT).contains(&whole));
    // Poles above and below the line cancel.
    let cancels = |x: &&Number| is_pole(&sum) && x.as_integer().is_some_and(|whole| whole > 0);
    match [a, b].into_iter().find(|x| is_short(x) || cancels(x)) {
        Some(whole) => {
            let ways = binomial(&sum.minus(&Number::exact(1), precision), whole, precision)?;
            if ways.is_zero() {
                return gamma_quotient(&[a, b], &[&sum], precision);
            }
            Number::exact(1).over(&whole.times(&ways, precision), precision)
        }
        None => gamma_quotient(&[a, b], &[&sum], precision),
    }
}

pub(super) fn binomial(n: &Number, k: &Number, precision: Precision) -> Outcome<Number> {
    let one = Number::exact(1);
    let rest = n.minus(k, precision);
    let Some(lower) = k.as_integer() else { return binomial_by_gamma(n, k, &rest, precision) };
    match (n.as_integer(), lower.to_u32()) {
        _ if lower < 0 => Ok(Number::exact(0)),
        (Some(upper), _) if upper >= 0 && upper < lower => Ok(Number::exact(0)),
        (Some(upper), _) if upper >= 0 && upper < lower.clone() * 2 => binomial(n, &rest, precision),
        (Some(upper), Some(count)) if whole_binomial_bits(&upper, count) <= f64::from(precision.exact_bits) => {
            Ok(Number::exact(upper.binomial(count)))
        }
        (_, Some(count)) if count <= LONGEST_PRODUCT.min(precision.exact_bits / 16) => {
            (0..count).try_fold(one, |product, j| {
                product.times(&n.minus(&Number::exact(j), precision), precision).over(&Number::exact(j + 1), precision)
            })
        }
        _ if n.sign() == Some(Ordering::Less) => {
            let mirrored = binomial(&rest.plus(&one, precision).negated(), k, precision)?;
            Ok(if lower.is_odd() { mirrored.negated() } else { mirrored })
        }
        _ => binomial_by_gamma(n, k, &rest, precision),
    }
}

/// From binomial(n, k) ≤ (e·n/k)^k.
fn whole_binomial_bits(upper: &Integer, lower: u32) -> f64 {
    let lower = f64::from(lower.max(1));
    lower * ((upper.to_f64().abs() + lower) / lower * std::f64::consts::E).log2()
}

fn binomial_by_gamma(n: &Number, k: &Number, rest: &Number, precision: Precision) -> Outcome<Number> {
    let [n, k, rest] = [n, k, rest].map(|x| x.plus(&Number::exact(1), precision));
    gamma_quotient(&[&n], &[&k, &rest], precision)
}

/// ΠΓ(above)/ΠΓ(below), through logarithms where the factors alone might overflow.
fn gamma_quotient(above: &[&Number], below: &[&Number], precision: Precision) -> Outcome<Number> {
    if let Some(pole) = above.iter().find(|x| is_pole(x)) {
        let may_cancel = |x: &&Number| !is_pole(x) && x.may_be_integer() && x.sign() != Some(Ordering::Greater);
        if below.iter().any(may_cancel) {
            return Err(Failure::imprecise("a pole of the Gamma function may cancel against another"));
        }
        return gamma(pole, precision);
    }
    let largest = above.iter().chain(below).map(|x| x.size()).fold(Magnitude::ONE, Magnitude::max);
    let bits = precision.bits + 8 + largest.log2().min(f64::from(precision.exact_bits)) as u32;
    let (mut logarithm, mut factor) = (Ball::zero(bits), Ball::one(bits));
    for (x, exponent) in above.iter().map(|x| (x, 1)).chain(below.iter().map(|x| (x, -1))) {
        let ball = x.ball(bits);
        if is_pole(x) {
            factor *= 0;
        } else if ball.is_positive() {
            logarithm += special::ln_gamma(&ball) * exponent;
        } else {
            // Γ(x)·Γ(1 − x) = π/sin(πx).
            logarithm -= special::ln_gamma(&(1 - &ball)) * exponent;
            factor *= ((Ball::pi(bits) * &ball).sin_cos().0 / Ball::pi(bits)).powi(-exponent);
        }
    }
    Ok(proven((logarithm.exp() * factor).with_bits(precision.bits)))
}
