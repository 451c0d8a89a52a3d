//! Infinite limits of bodies that overflow before a ladder gets past their constants.
//!
//! As x → ±∞, sums, products and quotients of x and of exponentials of a + b·x behave like their
//! leading term c·|x|ᵖ·exp(k·|x|). The result is as sure as the signs of these numbers. Where
//! leading terms cancel or cannot be ranked, there is none.

use std::cmp::Ordering;

use crate::expr::builtin::{Builtin, Function};
use crate::expr::eval::derivative::by_rule;
use crate::expr::eval::{Body, End, Number};
use crate::expr::{Operator, Symbol, Term, TermKind};

/// Nested definitions can double a term at each level.
const LARGEST_TERM: usize = 3000;

/// Only the sign of c is kept, so terms of one order may be added only if their signs agree.
#[derive(Clone)]
struct Leading {
    sign: Ordering,
    power: Number,
    rate: Number,
}

/// The limit as the variable goes to ±∞, if it is seen to be infinite.
pub(super) fn infinite_limit(body: &Body, towards_negative: bool) -> Option<End> {
    let approach = Approach { body, direction: if towards_negative { Ordering::Less } else { Ordering::Greater } };
    let leading = approach.leading(&written_out(body.term)?)?;
    let grows = leading.order_against(&Leading::constant(Ordering::Greater))?.is_gt();
    grows.then_some(End::Infinite { negative: leading.sign.is_lt() })
}

/// With the arguments of defined functions in their places. `None` if a binder could capture one.
fn written_out(term: &Term) -> Option<Term> {
    fn put(term: &mut Term, bindings: &[(Symbol, Term)]) {
        match bindings.iter().find(|binding| matches!(&term.kind, TermKind::Variable(name) if *name == binding.0)) {
            Some((_, value)) => *term = value.clone(),
            None => term.children_mut().into_iter().for_each(|child| put(child, bindings)),
        }
    }
    let mut term = term.clone();
    for child in term.children_mut() {
        *child = written_out(child)?;
    }
    let TermKind::Let(bindings, mut inner) = term.kind else { return Some(term) };
    let is_plain = !inner.any(&|part| matches!(part.kind, TermKind::Bind { .. }));
    put(&mut inner, &bindings);
    (is_plain && inner.size() <= LARGEST_TERM).then_some(*inner)
}

impl Leading {
    fn constant(sign: Ordering) -> Self {
        Self { sign, power: Number::exact(0), rate: Number::exact(0) }
    }

    fn negated(self) -> Self {
        Self { sign: self.sign.reverse(), ..self }
    }

    fn reciprocal(self) -> Self {
        Self { power: self.power.negated(), rate: self.rate.negated(), ..self }
    }

    fn order_against(&self, other: &Self) -> Option<Ordering> {
        match self.rate.compare(&other.rate)? {
            Ordering::Equal => self.power.compare(&other.power),
            order => Some(order),
        }
    }

    fn plus(self, other: Self) -> Option<Self> {
        match self.order_against(&other)? {
            Ordering::Less => Some(other),
            Ordering::Equal if self.sign != other.sign => None,
            _ => Some(self),
        }
    }
}

struct Approach<'a> {
    body: &'a Body<'a>,
    /// The sign of the variable.
    direction: Ordering,
}

impl Approach<'_> {
    fn constant(&self, term: &Term) -> Option<Number> {
        let is_constant = !term.free_variables().contains(self.body.variable);
        is_constant.then(|| self.body.evaluator.number(term).ok()).flatten()
    }

    fn times(&self, a: Leading, b: &Leading) -> Leading {
        let precision = self.body.evaluator.precision;
        let product = Leading { power: a.power.plus(&b.power, precision), rate: a.rate.plus(&b.rate, precision), ..a };
        if b.sign.is_lt() { product.negated() } else { product }
    }

    fn leading(&self, term: &Term) -> Option<Leading> {
        if let Some(constant) = self.constant(term) {
            return constant.sign().filter(|sign| sign.is_ne()).map(Leading::constant);
        }
        let precision = self.body.evaluator.precision;
        match &term.kind {
            TermKind::Variable(name) if name == self.body.variable => {
                Some(Leading { power: Number::exact(1), ..Leading::constant(self.direction) })
            }
            TermKind::Negate(inner) => Some(self.leading(inner)?.negated()),
            TermKind::Binary(Operator::Power, base, exponent) => {
                let (base, exponent) = (self.leading(base).filter(|base| base.sign.is_gt())?, self.constant(exponent)?);
                let [power, rate] = [&base.power, &base.rate].map(|order| order.times(&exponent, precision));
                Some(Leading { power, rate, ..base })
            }
            TermKind::Binary(operator, left, right) => {
                let (left, right) = (self.leading(left)?, self.leading(right)?);
                match operator {
                    Operator::Add => left.plus(right),
                    Operator::Subtract => left.plus(right.negated()),
                    Operator::Multiply => Some(self.times(left, &right)),
                    Operator::Divide => Some(self.times(left, &right.reciprocal())),
                    _ => None,
                }
            }
            TermKind::Call(Builtin::Function(Function::Exp), arguments) => {
                // A test in the exponent could hide a jump from its derivative.
                self.leading(&arguments[0])?;
                let slope = self.constant(&by_rule(&arguments[0], self.body.variable)?)?;
                let rate = if self.direction.is_lt() { slope.negated() } else { slope };
                Some(Leading { rate, ..Leading::constant(Ordering::Greater) })
            }
            _ => None,
        }
    }
}
