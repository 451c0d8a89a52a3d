//! The binders that integrate.
//!
//! The body is compiled to a [`tape`]. For `integral`, `laplace` and `expectation`, a [`partition`] of
//! its intermediate values finds every kink, pole and peak before quadrature starts. For
//! `inverse_laplace` the tape is evaluated in the complex plane. All errors are estimates.

mod blocks;
mod compile;
mod complex;
mod definite;
mod delays;
mod divergence;
mod features;
mod flow;
mod growth;
mod inverse;
mod laws;
mod matrices;
mod nested;
mod opaque;
mod oscillation;
mod partition;
mod peaks;
mod periodic;
mod piece;
mod real;
mod sections;
mod signals;
mod singularities;
mod summands;
mod tape;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::cmp::Ordering;

pub(super) use blocks::Blocks;
use compile::{Compiler, Domain};
pub(super) use features::features;
pub(super) use partition::Places;
use piece::Piece;
use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Divergence, Failure};
use ruincheck_syntax::builtin::{Binder, Function, LawQuantity};
use ruincheck_syntax::{Operator, Term};
use signals::Watchlist;
use tape::{Node, Shape, Tape, VARIABLE};

use super::asymptotics::Summed;
use super::{At, Body, End, Evaluated, Number, Operand, Stop, arithmetic};

pub(super) fn evaluate(binder: Binder, body: &Body, arguments: &[Term]) -> Evaluated<Operand> {
    let evaluator = &body.evaluator;
    match binder {
        Binder::Integral => integral(body, &evaluator.end(&arguments[0])?, &evaluator.end(&arguments[1])?),
        Binder::Laplace => laplace(body, &evaluator.number(&arguments[0])?),
        Binder::InverseLaplace => inverse::inverse_laplace(body, &arguments[0]),
        _ => expectation(body, &arguments[0]),
    }
}

/// An end or a break, with the bits that closing in on a singularity there can use.
fn fine_ball(x: &Number, bits: u32) -> Ball {
    let rounded = x.ball(bits);
    if rounded.is_point() { rounded } else { x.ball(24 * bits) }
}

/// The factor that the body is multiplied by, if any.
fn weight(compiler: &mut Compiler, summed: Summed) -> Option<Node> {
    match summed {
        Summed::Damped(s) => {
            let exponent = compiler.tape.scale(VARIABLE, s.negated());
            Some(compiler.tape.call(Function::Exp, exponent))
        }
        Summed::Weighted(law) => Some(compiler.distribution(LawQuantity::Density, law, VARIABLE)),
        Summed::Plain | Summed::Logarithm => None,
    }
}

fn weighted_integral(body: &Body, ends: &[End; 2], summed: Summed) -> Evaluated<Operand> {
    let order = ends[0].compare(&ends[1]);
    let range = match order {
        Some(Ordering::Equal) => Piece { from: Some(Ball::zero(53)), to: Some(Ball::zero(53)) },
        _ => Piece::spanning(&ends[0], &ends[1], body.bits()),
    };
    let mut tape = Tape::new(body);
    let mut compiler = Compiler { tape: &mut tape, domain: Domain::Real(Ball::point(range.probe())) };
    let shape = compiler.body()?;
    let weight = weight(&mut compiler, summed);
    compiler.mark_moving_shapes();
    let outputs: Vec<Node> =
        shape.nodes().into_iter().map(|node| weight.map_or(node, |w| tape.multiply(w, node))).collect();
    let watchlist = Watchlist::of(&tape, &outputs);
    if order == Some(Ordering::Less) {
        let signs = divergence::infinite_masses(&tape, (&outputs, &watchlist), ends, summed)?;
        if !signs.is_empty() {
            // One entry of a list may diverge while another, which is all that is used, does not.
            let output = matches!(shape, Shape::Number(_)).then(|| outputs[0]);
            return Err(divergence::failure(&mut tape, output, &range, &signs));
        }
    }
    let is_empty = matches!(&range, Piece { from: Some(from), to: Some(to) } if (to - from).is_zero());
    let numbers = if is_empty { Vec::new() } else { definite::integrate(&tape, &outputs, &watchlist, &range)? };
    let mut numbers = numbers.into_iter();
    Ok(shape.fill(&mut |_| numbers.next().unwrap_or_else(|| Number::exact(0))))
}

fn integral(body: &Body, from: &End, to: &End) -> Evaluated<Operand> {
    if from.compare(to) == Some(Ordering::Greater) {
        let reversed = |stop: Stop| {
            let divergence = stop.failure.divergence().map(|it| Divergence { negative: !it.negative });
            Stop { failure: stop.failure.with_divergence(divergence), ..stop }
        };
        return arithmetic::negate(&integral(body, to, from).map_err(reversed)?).at(body.span);
    }
    let basis =
        [from, to].into_iter().filter_map(|end| if let End::Finite(x) = end { Some(x.basis()) } else { None }).max();
    let value = weighted_integral(body, &[from.clone(), to.clone()], Summed::Plain)?;
    Ok(basis.into_iter().fold(value, |value, basis| value.resting_on(basis, body.evaluator.precision)))
}

fn laplace(body: &Body, s: &Number) -> Evaluated<Operand> {
    weighted_integral(body, &[End::Finite(Number::exact(0)), End::Infinite { negative: false }], Summed::Damped(s))
}

fn expectation(body: &Body, law: &Term) -> Evaluated<Operand> {
    let operand = body.evaluator.eval(law)?;
    // A law with inexact parameters is tried at several of their values, for one entry at a time.
    let means: RefCell<Vec<(Law, Operand)>> = RefCell::default();
    let entry = |place: usize| {
        body.evaluator.spread(std::slice::from_ref(&operand), body.span, |values| {
            let law = values[0].law().at(law.span)?;
            let known = means.borrow().iter().find(|mean| mean.0 == *law).map(|mean| mean.1.clone());
            let mean = known.map_or_else(|| mean_under(body, law), Ok)?;
            let number = opaque::flatten(&mean).at(body.span)?.into_iter().nth(place);
            means.borrow_mut().push((law.clone(), mean));
            number.ok_or_else(|| Failure::invalid("the body of an expectation is an empty list")).at(body.span)
        })
    };
    let first = entry(0)?;
    let template = means.borrow()[0].1.clone();
    let rest: Vec<Number> = (1..template.count()).map(entry).collect::<Evaluated<_>>()?;
    let mut numbers = std::iter::once(first).chain(rest);
    template.zip(&template, &mut |own, _| Ok(numbers.next().map_or_else(|| own.clone(), Operand::from))).at(body.span)
}

/// Each part of a mixture is integrated over its own support, where the body need not exist between them.
fn mean_under(body: &Body, law: &Law) -> Evaluated<Operand> {
    let weighted_mean = |(weight, part): (Rational, &Law)| {
        let (least, greatest) = part.support();
        let mean = if let Law::Deterministic(_) = part {
            body.operand_at(Number::exact(least))?
        } else {
            let end = |x| End::Finite(Number::exact(x));
            let ends = [end(least), greatest.map_or(End::Infinite { negative: false }, end)];
            weighted_integral(body, &ends, Summed::Weighted(part))?
        };
        body.evaluator.operate(Operator::Multiply, &Number::exact(weight).into(), &mean).at(body.span)
    };
    let means = law.parts().into_iter().map(weighted_mean);
    body.combine(Operator::Add, means)
}
