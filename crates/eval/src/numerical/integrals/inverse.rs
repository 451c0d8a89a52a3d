//! The binder `inverse_laplace`.
//!
//! Delays are taken out, and each term is inverted on Talbot's contour and on the Bromwich line,
//! which must agree. Where Talbot's contour is not valid, two Bromwich lines must.

use std::cell::RefCell;
use std::cmp::Ordering;

use ruincheck_numeric::inversion::{Inversion, TAIL_DIGITS};
use ruincheck_numeric::{Ball, ComplexBall, Magnitude};
use ruincheck_syntax::Term;
use ruincheck_syntax::builtin::Function;

use super::compile::{Compiler, Domain};
use super::complex::Analytic;
use super::delays::expand;
use super::singularities::Search;
use super::tape::{Node, Op, Tape};
use crate::numerical::{Body, Evaluated, Number, Operand, Stop};

/// Each value of a transform with an integral in it is costly, so far tails are not pursued.
const SPARE_DIGITS_WITH_INTEGRALS: u32 = 30;

pub(super) fn inverse_laplace(body: &Body, time: &Term) -> Evaluated<Operand> {
    let digits = body.digits();
    // The rules cancel up to twice the digits that they keep.
    let fine = body.with_digits(3 * digits + 40);
    let time = fine.evaluator.number(time)?;
    if time.sign() != Some(Ordering::Greater) || !is_moderate(&time) {
        return Err(body.unreached("a transform can only be inverted at a positive time of moderate size"));
    }
    let mut tape = Tape::new(&fine);
    let shape = Compiler { tape: &mut tape, domain: Domain::Complex }.body()?;
    tape.rest_on(time.basis());
    refuse_integrals_in_divisors(&tape)?;
    let numbers: Vec<Number> =
        shape.nodes().into_iter().map(|node| original(&mut tape, node, &time, digits)).collect::<Evaluated<_>>()?;
    let mut numbers = numbers.into_iter();
    Ok(shape.fill(&mut |_| numbers.next().unwrap_or_else(|| Number::exact(0))))
}

/// The search for singularities looks at integrands, and does not know where an integral is zero.
fn refuse_integrals_in_divisors(tape: &Tape) -> Evaluated<()> {
    let is_critical = tape.goes_into(|op| match *op {
        Op::Divide(_, a) | Op::WholePower(a, ..0) | Op::Power(a, _) | Op::Law(_, _, a) => vec![a],
        Op::Function(function, _) if function != Function::Exp => op.operands(),
        _ => Vec::new(),
    });
    if tape.ops.iter().zip(is_critical).any(|(op, is_critical)| is_critical && matches!(op, Op::Path { .. })) {
        return Err(tape
            .body
            .unreached("the singularities of a transform that divides by an integral cannot be found"));
    }
    Ok(())
}

fn original(tape: &mut Tape, node: Node, time: &Number, digits: u32) -> Evaluated<Number> {
    let Some(series) = expand(tape, node, time) else {
        return Err(tape.body.unreached("the delays in this transform are too many, or cannot be taken out"));
    };
    let (function, precision) = (Analytic::new(tape), tape.precision());
    let mut sum = Number::exact(0);
    for (delay, factor) in series.into_iter().filter(|term| !tape.is_zero(term.1)) {
        let since = time.minus(&delay, precision);
        if delay.sign() == Some(Ordering::Less) {
            return Err(tape.body.unreached("this grows like an exponential of s, which no transform does"));
        }
        if has_delay(&function, factor, time)? {
            return Err(tape.body.unreached("this transform has a delay that cannot be taken out"));
        }
        match since.sign() {
            Some(Ordering::Less) => {}
            Some(Ordering::Greater) if is_moderate(&since) => {
                let value = invert(&function, factor, &since.ball(precision.bits), digits)?;
                sum = sum.plus(&Number::enclosed(value, tape.basis.get()), precision);
            }
            Some(Ordering::Equal) if starts_at_zero(&function, factor, time)? => {}
            _ => {
                return Err(tape
                    .body
                    .unreached("the function may jump at this time, which is a delay in its transform"));
            }
        }
    }
    Ok(sum)
}

fn is_moderate(time: &Number) -> bool {
    time.size().log10().abs() <= 200.0
}

/// Two real points far beyond 1/t, of which the second is 2²⁰⁰ times the first.
fn far_points(time: &Number) -> [ComplexBall; 2] {
    [200, 400].map(|exponent| ComplexBall::from(time.ball(1024).recip().times_power_of_two(exponent)))
}

/// Whether an exponent in F grows as fast as s. Both inversions would blur the jump or kink that
/// this makes, and could agree on a wrong value beside it.
fn has_delay(function: &Analytic, node: Node, time: &Number) -> Evaluated<bool> {
    let [near, far] = far_points(time).map(|s| {
        let mut plane = function.probe(s.clone());
        plane.get(node).map(|_| plane.largest_exponent / s.magnitude())
    });
    Ok(far? > near? * Magnitude::of(0.75))
}

/// Whether s·F(s), which tends to f(0), falls to zero.
fn starts_at_zero(function: &Analytic, node: Node, time: &Number) -> Evaluated<bool> {
    let [near, far] = far_points(time).map(|s| function.at(s.clone()).get(node).map(|value| (value * &s).magnitude()));
    let (near, far) = (near?, far?);
    Ok(far.is_finite() && far <= near.times_power_of_two(-10))
}

fn invert(function: &Analytic, node: Node, time: &Ball, digits: u32) -> Evaluated<Ball> {
    let (tape, unit) = (function.tape, time.to_f64().recip());
    let singularities = Search { function, node, unit, digits }.run()?;
    let last_stop: RefCell<Option<Stop>> = RefCell::default();
    let transform = |s: &ComplexBall| {
        function.at(s.clone()).get(node).map_err(|stop| last_stop.borrow_mut().insert(stop).failure.clone())
    };
    let has_integrals = tape.ops.iter().any(|op| matches!(op, Op::Path { .. }));
    let line = Inversion {
        transform: &transform,
        abscissa: Ball::new(singularities.abscissa, 64),
        frequency: singularities.frequency,
        digits,
        spare_digits: if has_integrals { SPARE_DIGITS_WITH_INTEGRALS } else { TAIL_DIGITS },
        deadline: tape.body.evaluator.effort.deadline,
    };
    let other_line = Inversion { abscissa: Ball::new(singularities.abscissa + 1.5 * unit, 64), ..line.clone() };
    let other = if singularities.is_open_to_left { line.talbot(time) } else { other_line.bromwich(time) };
    match other.and_then(|other| Ok((other, line.bromwich(time)?))) {
        Ok((first, second)) if first.overlaps(&second) => Ok(first.hull(&second)),
        Ok((first, second)) => {
            Err(tape.body.unreached(format!("two inversions of the transform disagree: {first} and {second}")))
        }
        Err(failure) => Err(last_stop.take().unwrap_or_else(|| Stop::new(failure, tape.body.span))),
    }
}
