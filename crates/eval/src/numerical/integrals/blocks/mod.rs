//! Bounds on a body over whole blocks of a whole variable, so that no term of a series can hide in one.
//!
//! The tape is evaluated in `f64` intervals, on a log scale and in centred form. That covers the
//! elementary functions, tests and the quotients of Gamma functions. A probability only counts as
//! lying between 0 and 1, and other parts have no bound.

mod bound;
mod form;
mod interval;
#[cfg(test)]
mod tests;

use bound::Bound;
use form::Form;
use ruincheck_numeric::Magnitude;
use ruincheck_syntax::builtin::{Function, LawQuantity};

use super::compile::{Compiler, Domain};
use super::partition::tolerate;
use super::piece::Piece;
use super::tape::{Node, Op, Shape, Tape};
use crate::numerical::curve::Curve;
use crate::numerical::{At, End, Evaluated, logic};

/// The binary exponent beyond which a bound is not told from zero or from infinity.
const LARGEST_EXPONENT: f64 = 1e15;

pub(in crate::numerical) struct Blocks<'a> {
    tape: Tape<'a>,
    output: Node,
    constants: Vec<Option<Bound>>,
}

impl<'a> Blocks<'a> {
    /// `None` for a body that is laborious, or is not made of numbers.
    pub(in crate::numerical) fn new(curve: &Curve<'a>, ends: &[End; 2]) -> Evaluated<Option<Self>> {
        if curve.body_constants.is_laborious {
            return Ok(None);
        }
        let mut tape = Tape::new(curve.body);
        let domain = Domain::Real(Piece::spanning(&ends[0], &ends[1], curve.body.bits()).whole_probe());
        let shape = tolerate(Compiler { tape: &mut tape, domain }.body())?;
        let entry =
            |shape: Shape, &i: &usize| if let Shape::List(list) = shape { list.into_iter().nth(i) } else { None };
        let output = shape.and_then(|shape| curve.path().iter().try_fold(shape, entry)?.number());
        let constant = |op: &Op| if let Op::Constant(x, ball) = op { Some(Bound::constant(x, ball)) } else { None };
        let constants = tape.ops.iter().map(constant).collect();
        Ok(output.map(|output| Self { tape, output, constants }))
    }

    /// A bound on the body, or on its logarithm, at the whole numbers from `from` to `to`.
    pub(in crate::numerical) fn largest(&self, from: f64, to: f64, is_logarithm: bool) -> Evaluated<Magnitude> {
        self.tape.body.evaluator.spend(1 + self.output as u64 / 2).at(self.tape.body.span)?;
        let mut bounds = vec![Bound::of(Form::variable(from.min(to), from.max(to))).whole_if(true)];
        for node in 1..=self.output {
            bounds.push(self.constants[node].unwrap_or_else(|| operate(&self.tape.ops[node], &bounds)));
        }
        let bound = if is_logarithm { bounds[self.output].ln() } else { bounds[self.output] };
        Ok(match bound.log.range.high * std::f64::consts::LOG2_E {
            exponent if exponent < -LARGEST_EXPONENT => Magnitude::ZERO,
            exponent if exponent < LARGEST_EXPONENT => Magnitude::power_of_two((exponent + 0.01).ceil() as i64),
            _ => Magnitude::INFINITE,
        })
    }
}

fn operate(op: &Op, bounds: &[Bound]) -> Bound {
    match *op {
        Op::Negate(a) => bounds[a].negated(),
        Op::Add(a, b) => bounds[a].plus(bounds[b]),
        Op::Multiply(a, b) => bounds[a].times(bounds[b]),
        Op::Divide(a, b) => bounds[a].over(bounds[b]),
        Op::WholePower(a, exponent) => bounds[a].whole_power(exponent),
        Op::Power(a, b) => bounds[a].power(bounds[b]),
        Op::Function(function, ref arguments) => {
            call(function, bounds[arguments[0]], bounds[arguments[arguments.len() - 1]])
        }
        Op::Test(relation, a) => {
            let may_be = |truth: bool| bounds[a].signs().any(|sign| logic::holds(relation, sign) != Some(!truth));
            Bound::within(u8::from(!may_be(false)).into(), u8::from(may_be(true)).into())
        }
        Op::Select([test, _, no]) if bounds[test].is_zero() => bounds[no],
        Op::Select([test, yes, _]) if bounds[test].value.range.low > 0.0 => bounds[yes],
        Op::Select([_, yes, no]) => bounds[yes].hull(bounds[no]),
        Op::Law(LawQuantity::Cdf | LawQuantity::Survival, ..) => Bound::within(0.0, 1.0),
        _ => Bound::unknown(),
    }
}

fn call(function: Function, first: Bound, last: Bound) -> Bound {
    use Function::*;
    let half = Bound::within(0.5, 0.5);
    match function {
        Exp => first.exp(),
        Log => first.ln(),
        Sqrt => first.power(half),
        Abs => first.abs(),
        Floor => first.floor(),
        Sin | Tanh => first.contracted(1.0),
        Arctan => first.contracted(1.6),
        Cos | Erf => Bound::within(-1.0, 1.0),
        Sinh => first.exp().minus(first.negated().exp()).times(half),
        Cosh => first.exp().plus(first.negated().exp()).times(half),
        Gamma => first.gamma(),
        Factorial => first.factorial(),
        Binomial => first.binomial(last),
        Beta => first.gamma().times(last.gamma()).over(first.plus(last).gamma()),
        Erfc => Bound::within(0.0, 2.0),
        NormalCdf | GammaP | GammaQ | BetaI => Bound::within(0.0, 1.0),
        _ => Bound::unknown(),
    }
}
