//! How the nodes of a transform grow with s, which shows the delay in exp(−√(s² + 1)).
//!
//! A part that is not algebraic is taken to vanish. The inversion checks that no delay is left.

use std::cmp::Ordering;

use ruincheck_syntax::builtin::Function;

use super::tape::{Node, Op, Tape};
use crate::numerical::{Number, Precision};

/// coefficient·s^power + o(s^power). The coefficient may be 0.
#[derive(Clone)]
struct Leading {
    coefficient: Number,
    power: Number,
}

/// The leading terms of the first nodes.
#[derive(Default)]
pub(super) struct Growth(Vec<Leading>);

impl Leading {
    fn raised(&self, exponent: &Number, precision: Precision) -> Option<Self> {
        let coefficient = self.coefficient.power(exponent, precision).ok()?;
        Some(Self { coefficient, power: self.power.times(exponent, precision) })
    }

    fn times(&self, other: &Self, precision: Precision) -> Self {
        let coefficient = self.coefficient.times(&other.coefficient, precision);
        Self { coefficient, power: self.power.plus(&other.power, precision) }
    }
}

impl Growth {
    /// The limit of the node over s, if that is finite, and otherwise 0.
    pub(super) fn slope(&mut self, tape: &Tape, node: Node) -> Number {
        if let Some(line) = &tape.lines[node] {
            return line.slope.clone();
        }
        while self.0.len() <= node {
            let vanishing = || Leading { coefficient: Number::exact(0), power: Number::exact(0) };
            self.0.push(self.leading(tape, self.0.len()).unwrap_or_else(vanishing));
        }
        let Leading { coefficient, power } = &self.0[node];
        let is_linear = power.compare(&Number::exact(1)) == Some(Ordering::Equal) && !coefficient.may_be_zero();
        if is_linear { coefficient.clone() } else { Number::exact(0) }
    }

    fn leading(&self, tape: &Tape, node: Node) -> Option<Leading> {
        let (of, precision) = (|node: Node| &self.0[node], tape.precision());
        if let Some(line) = &tape.lines[node] {
            let (coefficient, power) = if line.slope.is_zero() { (&line.intercept, 0) } else { (&line.slope, 1) };
            return Some(Leading { coefficient: coefficient.clone(), power: Number::exact(power) });
        }
        match tape.ops[node] {
            Op::Negate(a) => Some(Leading { coefficient: of(a).coefficient.negated(), ..of(a).clone() }),
            Op::Add(a, b) => Some(match of(a).power.compare(&of(b).power)? {
                Ordering::Greater => of(a).clone(),
                Ordering::Less => of(b).clone(),
                Ordering::Equal => {
                    Leading { coefficient: of(a).coefficient.plus(&of(b).coefficient, precision), ..of(a).clone() }
                }
            }),
            Op::Multiply(a, b) => Some(of(a).times(of(b), precision)),
            Op::Divide(a, b) => Some(of(a).times(&of(b).raised(&Number::exact(-1), precision)?, precision)),
            Op::WholePower(a, exponent) => of(a).raised(&Number::exact(exponent), precision),
            Op::Power(a, b) => of(a).raised(tape.as_constant(b)?, precision),
            Op::Function(Function::Sqrt, ref a) => of(a[0]).raised(&Number::exact((1, 2)), precision),
            _ => None,
        }
    }
}
