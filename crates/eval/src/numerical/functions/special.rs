//! The error function, the incomplete Gamma and Beta functions, their inverses, and Bessel's I.

use std::cmp::Ordering;

use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome, special};
use ruincheck_syntax::builtin::Function;

use super::{Domain, is_exactly, proven};
use crate::numerical::number::bits_in;
use crate::numerical::{End, Number, Precision};

pub(super) fn apply(function: Function, arguments: &[Number], precision: Precision) -> Outcome<Number> {
    for (place, (domain, argument)) in domains(function).iter().zip(arguments).enumerate() {
        domain.admit(argument, function, place)?;
    }
    let x = &arguments[arguments.len() - 1];
    if let Some(value) = exact_value(function, x)? {
        return Ok(value);
    }
    // An exact argument keeps its distance from 1, which may be all that matters of it.
    let bits = precision.bits + x.as_exact().map_or(0, |exact| closeness_to_one(x).min(bits_in(exact)));
    let balls: Vec<Ball> = arguments.iter().map(|argument| argument.ball(bits)).collect();
    let ball = match (function, balls.as_slice()) {
        (Function::Erf, [ball]) => return Ok(proven(special::erf(ball)).with_scale(x.scale.min(Magnitude::ONE))),
        (Function::NormalQuantile, [p]) => return Ok(proven(special::normal_quantile(p)).with_scale(Magnitude::ONE)),
        (Function::BesselI, _) => return bessel_i(&arguments[0], x, precision),
        (Function::Erfc, [x]) => special::erfc(x),
        (Function::NormalCdf, [x]) => special::normal_cdf(x),
        (Function::GammaP, [a, x]) => special::gamma_p(a, x),
        (Function::GammaQ, [a, x]) => special::gamma_q(a, x),
        (Function::GammaPInv, [a, p]) => special::gamma_p_inv(a, p),
        (Function::GammaQInv, [a, q]) => special::gamma_q_inv(a, q),
        (Function::BetaI, [a, b, x]) => special::beta_i(a, b, x),
        (Function::BetaIInv, [a, b, p]) => special::beta_i_inv(a, b, p),
        _ => return Err(Failure::invalid(format!("{} has the wrong number of arguments", function.signature().name))),
    };
    Ok(proven(ball.with_bits(precision.bits)))
}

/// The quantile at an end of [0, 1] where the law has no end.
pub(super) fn infinite_quantile(function: Function, arguments: &[Number]) -> Outcome<Option<End>> {
    let negative = match (function, arguments) {
        (Function::NormalQuantile, [p]) if p.is_zero() || is_exactly(p, 1) => p.is_zero(),
        (Function::GammaPInv | Function::GammaQInv, [a, p])
            if is_exactly(p, (function == Function::GammaPInv).into()) =>
        {
            Domain::Positive.admit(a, function, 0).map(|()| false)?
        }
        _ => return Ok(None),
    };
    Ok(Some(End::Infinite { negative }))
}

/// The bits that an exact number shares with 1.
fn closeness_to_one(x: &Number) -> u32 {
    x.as_exact().map_or(0, |exact| (-Number::exact(exact - rug::Rational::ONE).size().log2()) as u32)
}

fn domains(function: Function) -> &'static [Domain] {
    use Domain::{NotNegative, Positive, Probability};
    match function {
        Function::NormalQuantile => &[Probability],
        Function::GammaP | Function::GammaQ => &[Positive, NotNegative],
        Function::GammaPInv | Function::GammaQInv => &[Positive, Probability],
        Function::BetaI | Function::BetaIInv => &[Positive, Positive, Probability],
        _ => &[],
    }
}

/// The values that the last argument settles alone.
fn exact_value(function: Function, x: &Number) -> Outcome<Option<Number>> {
    use Function::*;
    let (is_zero, is_one) = (x.is_zero(), is_exactly(x, 1));
    let infinite = || Err(Failure::undefined(format!("{} is infinite at {x}", function.signature().name)));
    Ok(Some(match function {
        Erf | GammaP | GammaPInv | BetaI | BetaIInv if is_zero => x.clone(),
        Erfc | GammaQ if is_zero => Number::exact(1),
        NormalCdf if is_zero => Number::exact((1, 2)),
        BetaI | BetaIInv if is_one => Number::exact(1),
        GammaQInv if is_one => Number::exact(0),
        NormalQuantile | GammaQInv if is_zero => return infinite(),
        NormalQuantile | GammaPInv if is_one => return infinite(),
        NormalQuantile if x.as_exact().is_some_and(|p| *p == 0.5) => Number::exact(0).with_scale(Magnitude::ONE),
        _ => return Ok(None),
    }))
}

/// For a whole order, I₋ₙ = Iₙ and Iₙ(−x) = (−1)ⁿ·Iₙ(x).
fn bessel_i(order: &Number, x: &Number, precision: Precision) -> Outcome<Number> {
    let whole = order.as_integer().map(rug::Integer::abs);
    let order = whole.clone().map_or_else(|| order.clone(), Number::exact);
    match (x.sign(), whole) {
        (Some(Ordering::Equal), _) => Number::exact(0).power(&order, precision),
        (Some(Ordering::Less), Some(whole)) => {
            let mirrored = bessel_i(&order, &x.negated(), precision)?;
            Ok(if whole.is_odd() { mirrored.negated() } else { mirrored })
        }
        (Some(Ordering::Less), None) if !order.may_be_integer() => {
            Err(Failure::undefined("bessel_i of a negative number is real only for a whole order"))
        }
        _ => Ok(proven(special::bessel_i(&order.ball(precision.bits), &x.absolute_ball(precision.bits)))),
    }
}
