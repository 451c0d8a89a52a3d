//! The elementary functions.

use rug::Rational;
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome};
use ruincheck_syntax::builtin::Function;

use super::{Domain, is_exactly, proven};
use crate::numerical::{Number, Precision};

pub(super) fn apply(function: Function, x: &Number, precision: Precision) -> Outcome<Number> {
    let bits = precision.bits;
    let is_blurred = x.size() > precision.largest_phase;
    let angle = || x.absolute_ball(bits);
    let sin_cos = || if is_blurred { angle().widened(Magnitude::of(4.0)) } else { angle() }.sin_cos();
    // Beside a zero of the function, what cancels is of the size of its argument, up to a radian.
    let beside_zero = x.scale.min(Magnitude::ONE);
    let (ball, scale) = match function {
        Function::Sqrt => return x.power(&Number::exact((1, 2)), precision),
        Function::Log => return logarithm(x, bits),
        Function::Floor if is_blurred => return Ok(proven(angle().widened(Magnitude::ONE))),
        Function::Floor => return Ok(floor(x, bits)),
        Function::Abs => match x.sign() {
            Some(sign) => return Ok(if sign.is_lt() { x.negated() } else { x.clone() }),
            None => (x.ball(bits).abs(), x.scale),
        },
        Function::Exp | Function::Cos | Function::Cosh if x.is_zero() => return Ok(Number::exact(1)),
        Function::Exp => (angle().exp(), Magnitude::ZERO),
        Function::Cosh => (angle().cosh(), Magnitude::ZERO),
        Function::Cos => (sin_cos().1, Magnitude::ONE),
        Function::Sin => (sin_cos().0, beside_zero),
        Function::Arctan => (x.ball(bits).atan(), beside_zero),
        Function::Arcsin | Function::Arccos => return inverse_sine(function, x, precision),
        Function::Sinh => (angle().sinh(), beside_zero),
        Function::Tan => match sin_cos() {
            (_, cos) if cos.contains_zero() => return Err(Failure::imprecise("tan may have a pole here")),
            (sin, cos) => (sin / cos, beside_zero),
        },
        _ => (x.ball(bits).tanh(), beside_zero),
    };
    Ok(proven(ball.with_bits(bits)).with_scale(scale))
}

fn logarithm(x: &Number, bits: u32) -> Outcome<Number> {
    Domain::Positive.admit(x, Function::Log, 0)?;
    let value = match x.as_exact() {
        _ if is_exactly(x, 1) => Number::exact(0),
        Some(exact) if x.size().log2().abs() < 1.0 => proven(Ball::new(&Rational::from(exact - 1u32), bits).ln_1p()),
        _ => proven(x.ball(bits).ln()),
    };
    // Near 1, the 1 itself is what cancels.
    Ok(value.with_scale(Magnitude::ONE))
}

/// With c = √(1 − x²), arcsin x = 2·arctan(x/(1 + c)), and arccos x = 2·arctan(c/(1 + x)) keeps its digits near 1.
fn inverse_sine(function: Function, x: &Number, precision: Precision) -> Outcome<Number> {
    Domain::Sine.admit(x, function, 0)?;
    let (one, bits) = (Number::exact(1), precision.bits);
    let square = one.minus(x, precision).times(&one.plus(x, precision), precision);
    let (other, ball) = (square.power(&Number::exact((1, 2)), precision)?.ball(bits), x.ball(bits));
    let angle = |sine: &Ball, cosine: &Ball| (sine / (cosine + 1)).atan() * 2;
    Ok(match function {
        Function::Arcsin => proven(angle(&ball, &other)).with_scale(x.scale.min(Magnitude::ONE)),
        _ if ball.is_positive() => proven(angle(&other, &ball)).with_scale(Magnitude::ONE),
        _ => proven(Ball::pi(bits) / 2 - angle(&ball, &other)),
    })
}

/// Across a step, this is the hull of both sides.
fn floor(x: &Number, bits: u32) -> Number {
    if let Some(exact) = x.as_exact() {
        return Number::exact(exact.floor_ref());
    }
    let ball = x.ball(bits);
    let (low, high) = (ball.lower().floor(), ball.upper().floor());
    let enclosure = proven(if low == high { Ball::point(low) } else { Ball::between(&low, &high, ball.bits()) });
    enclosure.as_integer().map_or(enclosure, Number::exact)
}
