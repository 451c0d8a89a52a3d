//! A transform as a sum of terms e^(−sτ)·F(s), in which no F has a delay of its own.
//!
//! The original is then Σ f(t − τ) over the τ below t, and each f is smooth. Quotients and
//! exponentials are expanded in series, which end there too.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use ruincheck_syntax::builtin::Function;

use super::compile::LONGEST_TAPE;
use super::tape::{Node, Op, Tape, VARIABLE};
use crate::numerical::Number;

const MOST_TERMS: usize = 120;

/// Delays, each with its factor.
pub(super) type Series = Vec<(Number, Node)>;

/// The terms of `node` with delays up to `horizon`, or `None` if it has no such form.
pub(super) fn expand(tape: &mut Tape, node: Node, horizon: &Number) -> Option<Series> {
    let is_exponential = |op: &Op| matches!(op, Op::Function(Function::Exp, x) if !slope(tape, x[0], 32).is_zero());
    let delayed = tape.depends_on(|_, op| is_exponential(op));
    Expansion { tape, horizon, delayed, known: BTreeMap::new() }.series(node)
}

/// The coefficient of s among the terms of a sum.
fn slope(tape: &Tape, node: Node, depth: u32) -> Number {
    let precision = tape.precision();
    let part = |node: Node| slope(tape, node, depth - 1);
    match (&tape.lines[node], &tape.ops[node]) {
        (Some(line), _) => Some(line.slope.clone()),
        _ if depth == 0 => None,
        (_, &Op::Negate(a)) => Some(part(a).negated()),
        (_, &Op::Add(a, b)) => Some(part(a).plus(&part(b), precision)),
        (_, &Op::Multiply(a, b)) => {
            [(a, b), (b, a)].into_iter().find_map(|(a, b)| Some(tape.as_constant(a)?.times(&part(b), precision)))
        }
        (_, &Op::Divide(a, b)) => tape.as_constant(b).and_then(|b| part(a).over(b, precision).ok()),
        _ => None,
    }
    .unwrap_or_else(|| Number::exact(0))
}

struct Expansion<'e, 'a> {
    tape: &'e mut Tape<'a>,
    horizon: &'e Number,
    delayed: Vec<bool>,
    known: BTreeMap<Node, Series>,
}

fn undelayed(node: Node) -> Series {
    vec![(Number::exact(0), node)]
}

impl Expansion<'_, '_> {
    fn series(&mut self, node: Node) -> Option<Series> {
        if !self.delayed[node] {
            return Some(undelayed(node));
        }
        if let Some(series) = self.known.get(&node) {
            return Some(series.clone());
        }
        let series = match self.tape.ops[node] {
            Op::Negate(a) => {
                self.series(a)?.into_iter().map(|(delay, a)| (delay, self.tape.push(Op::Negate(a)))).collect()
            }
            Op::Add(a, b) => {
                let terms = [self.series(a)?, self.series(b)?].concat();
                self.collect(terms)?
            }
            Op::Multiply(a, b) | Op::Divide(a, b) => {
                let (left, right) = (self.series(a)?, self.series(b)?);
                let right = if let Op::Divide(..) = self.tape.ops[node] { self.reciprocal(right)? } else { right };
                self.product(&left, &right)?
            }
            Op::WholePower(a, exponent @ -64..=64) => {
                let (base, one) = (self.series(a)?, undelayed(self.tape.exact(1)));
                let base = if exponent < 0 { self.reciprocal(base)? } else { base };
                (0..exponent.abs()).try_fold(one, |power, _| self.product(&power, &base))?
            }
            Op::Function(Function::Exp, ref exponent) => self.exponential(exponent[0])?,
            _ => return None,
        };
        self.known.insert(node, series.clone());
        Some(series)
    }

    /// Adds up the terms of equal delay, and drops those beyond the horizon.
    fn collect(&mut self, terms: Series) -> Option<Series> {
        let mut series = Series::new();
        for (delay, factor) in terms.into_iter().filter(|term| term.0.compare(self.horizon) != Some(Ordering::Greater))
        {
            match series.iter_mut().find(|known| known.0.estimate.overlaps(&delay.estimate)) {
                Some(known) => known.1 = self.tape.add(known.1, factor),
                None => series.push((delay, factor)),
            }
        }
        (series.len() <= MOST_TERMS && self.tape.ops.len() < LONGEST_TAPE).then_some(series)
    }

    fn product(&mut self, left: &Series, right: &Series) -> Option<Series> {
        let precision = self.tape.precision();
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let terms = pairs.map(|(a, b)| (a.0.plus(&b.0, precision), self.tape.multiply(a.1, b.1))).collect();
        self.collect(terms)
    }

    /// The undelayed factor, and the other terms.
    fn split(&mut self, series: Series) -> (Node, Series) {
        let (first, rest): (Series, Series) = series.into_iter().partition(|term| term.0.is_zero());
        (self.tape.sum(&first.iter().map(|term| term.1).collect::<Vec<_>>()), rest)
    }

    /// first·Σ cₖ·stepᵏ, where `ratio` gives cₖ/cₖ₋₁.
    fn power_series(&mut self, first: Node, step: &Series, ratio: fn(i64) -> Number) -> Option<Series> {
        let (mut term, mut sum) = (undelayed(first), Series::new());
        for k in 1..=MOST_TERMS as i64 {
            if term.is_empty() {
                return self.collect(sum);
            }
            sum.extend(term.clone());
            let scaled: Series =
                step.iter().map(|(delay, node)| (delay.clone(), self.tape.scale(*node, ratio(k)))).collect();
            term = self.product(&term, &scaled)?;
        }
        None
    }

    /// 1/(a + B) = Σ (−B/a)ᵏ/a.
    fn reciprocal(&mut self, series: Series) -> Option<Series> {
        let (first, rest) = self.split(series);
        if self.tape.is_zero(first) {
            return None;
        }
        let one = self.tape.exact(1);
        let inverse = self.tape.push(Op::Divide(one, first));
        let step = self.product(&rest, &undelayed(inverse))?;
        self.power_series(inverse, &step, |_| Number::exact(-1))
    }

    fn exponential(&mut self, exponent: Node) -> Option<Series> {
        let delay = slope(self.tape, exponent, 32).negated();
        delay.sign().filter(|sign| sign.is_ge())?;
        let series = self.series(exponent)?;
        let (first, rest) = self.split(series);
        let advance = self.tape.scale(VARIABLE, delay.clone());
        let first = match self.tape.lines[first].clone() {
            Some(line) => self.tape.constant(line.intercept),
            None => self.tape.add(first, advance),
        };
        let (first, one) = (self.tape.call(Function::Exp, first), self.tape.exact(1));
        let series = self.power_series(first, &rest, |k| Number::exact((1, k)))?;
        self.product(&series, &vec![(delay, one)])
    }
}
