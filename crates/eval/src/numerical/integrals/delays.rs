//! A transform as a sum of terms e^(−sτ)·F(s), in which no F has a delay of its own.
//!
//! The original is then Σ f(t − τ) over the τ below t, and each f is smooth. A part of the
//! transform may have a negative τ, as eˢ + 1 has. Quotients, powers, logarithms and exponentials are
//! expanded in series about their term of least delay, and each series knows where it was cut off.

use std::collections::BTreeMap;

use ruincheck_syntax::builtin::Function;

use super::compile::LONGEST_TAPE;
use super::growth::Growth;
use super::tape::{Node, Op, Tape, VARIABLE};
use crate::numerical::Number;

const MOST_TERMS: usize = 400;
/// How often the series are made longer, when terms that cancel have left them too short.
const MOST_EXTENSIONS: u32 = 12;
/// Covers the rounding of delays to `f64`.
const MARGIN: f64 = 1.0 + 1e-9;

/// A delay and its factor.
pub(super) type Delayed = (Number, Node);

/// The terms of `node`, with all whose delays reach `time`. `None` if there are too many, or if a
/// delay stands in a function that has no series here.
pub(super) fn expand(tape: &mut Tape, node: Node, time: &Number) -> Option<Vec<Delayed>> {
    use Function::{Cosh, Exp, Sinh, Tanh};
    let mut growth = Growth::default();
    let mut is_delay =
        |op: &Op| matches!(op, Op::Function(Exp | Sinh | Cosh | Tanh, x) if !growth.slope(tape, x[0]).is_zero());
    let is_delay: Vec<bool> = tape.ops.iter().map(&mut is_delay).collect();
    let (delayed, needed) = (tape.depends_on(|node, _| is_delay[node]), time.estimate.to_f64() * MARGIN);
    let mut expansion = Expansion { tape, length: needed * MARGIN, delayed, growth, known: BTreeMap::new() };
    for extension in 0..MOST_EXTENSIONS {
        let series = expansion.series(node)?;
        if series.cut > needed {
            return Some(series.terms);
        }
        expansion.length += (needed * MARGIN - series.cut).max(needed / 8.0) * f64::from(1 << extension);
        expansion.known.clear();
    }
    None
}

#[derive(Clone)]
struct Series {
    /// By increasing delay.
    terms: Vec<Delayed>,
    /// No term that was left out has a lesser delay.
    cut: f64,
}

impl Series {
    fn single(delay: Number, factor: Node) -> Self {
        Self { terms: vec![(delay, factor)], cut: f64::INFINITY }
    }

    fn undelayed(factor: Node) -> Self {
        Self::single(Number::exact(0), factor)
    }

    fn start(&self) -> f64 {
        self.terms.first().map_or(self.cut, |term| term.0.estimate.to_f64())
    }
}

struct Expansion<'e, 'a> {
    tape: &'e mut Tape<'a>,
    /// How far beyond its least delay a series is carried.
    length: f64,
    delayed: Vec<bool>,
    growth: Growth,
    known: BTreeMap<Node, Series>,
}

impl Expansion<'_, '_> {
    fn series(&mut self, node: Node) -> Option<Series> {
        if !self.delayed[node] {
            return Some(Series::undelayed(node));
        }
        if let Some(series) = self.known.get(&node) {
            return Some(series.clone());
        }
        let series = match self.tape.ops[node] {
            Op::Negate(a) => self.series(a).map(|a| self.scaled(&a, Number::exact(-1)))?,
            Op::Add(a, b) => self.series(a).zip(self.series(b)).and_then(|(a, b)| self.sum(a, b))?,
            Op::Multiply(a, b) => self.series(a).zip(self.series(b)).and_then(|(a, b)| self.product(&a, &b))?,
            Op::Divide(a, b) => self.series(a).zip(self.series(b)).and_then(|(a, b)| self.quotient(&a, &b))?,
            Op::WholePower(a, exponent @ 0..) => self.series(a).and_then(|a| self.whole_power(&a, exponent))?,
            Op::WholePower(a, exponent) => self.series(a).and_then(|a| self.power(&a, Number::exact(exponent)))?,
            Op::Power(a, b) => {
                let exponent = self.tape.as_constant(b)?.clone();
                self.series(a).and_then(|a| self.power(&a, exponent))?
            }
            Op::Function(function, ref arguments) => {
                let argument = arguments[0];
                self.series(argument).and_then(|argument| self.function(function, &argument))?
            }
            _ => return None,
        };
        self.known.insert(node, series.clone());
        Some(series)
    }

    fn function(&mut self, function: Function, x: &Series) -> Option<Series> {
        match function {
            Function::Exp => self.exponential(x),
            Function::Log => self.logarithm(x),
            Function::Sqrt => self.power(x, Number::exact((1, 2))),
            Function::Sinh => self.hyperbolic(x, -1),
            Function::Cosh => self.hyperbolic(x, 1),
            Function::Tanh => {
                self.hyperbolic(x, -1).zip(self.hyperbolic(x, 1)).and_then(|(a, b)| self.quotient(&a, &b))
            }
            _ => None,
        }
    }

    /// Adds up the terms of equal delay below `cut`.
    fn collect(&mut self, mut terms: Vec<Delayed>, cut: f64) -> Option<Series> {
        let bits = self.tape.body.bits();
        terms.retain(|term| term.0.estimate.to_f64() < cut);
        terms.sort_by(|a, b| a.0.ball(bits).mid().total_cmp(b.0.ball(bits).mid()));
        let mut merged: Vec<Delayed> = Vec::new();
        for (delay, factor) in terms {
            match merged.last_mut().filter(|known| known.0.estimate.overlaps(&delay.estimate)) {
                Some(known) => known.1 = self.tape.add(known.1, factor),
                None => merged.push((if delay.may_be_zero() { Number::exact(0) } else { delay }, factor)),
            }
        }
        merged.retain(|term| !self.tape.is_zero(term.1));
        (merged.len() <= MOST_TERMS && self.tape.ops.len() < LONGEST_TAPE).then_some(Series { terms: merged, cut })
    }

    fn sum(&mut self, a: Series, b: Series) -> Option<Series> {
        self.collect([a.terms, b.terms].concat(), a.cut.min(b.cut))
    }

    fn scaled(&mut self, series: &Series, factor: Number) -> Series {
        let scale = |(delay, node): &Delayed| (delay.clone(), self.tape.scale(*node, factor.clone()));
        Series { terms: series.terms.iter().map(scale).collect(), cut: series.cut }
    }

    fn product(&mut self, a: &Series, b: &Series) -> Option<Series> {
        self.product_up_to(a, b, (a.start() + b.start() + self.length).next_up())
    }

    fn product_up_to(&mut self, a: &Series, b: &Series, last: f64) -> Option<Series> {
        let (mut terms, mut cut) = (Vec::new(), (a.cut + b.start()).min(b.cut + a.start()));
        for (left, right) in a.terms.iter().flat_map(|left| b.terms.iter().map(move |right| (left, right))) {
            let delay = left.0.plus(&right.0, self.tape.precision());
            match delay.estimate.to_f64() {
                late if late > last && !terms.is_empty() => cut = cut.min(late),
                _ => terms.push((delay, self.tape.multiply(left.1, right.1))),
            }
        }
        self.collect(terms, cut)
    }

    fn quotient(&mut self, a: &Series, b: &Series) -> Option<Series> {
        let reciprocal = self.power(b, Number::exact(-1))?;
        self.product(a, &reciprocal)
    }

    fn whole_power(&mut self, base: &Series, exponent: i64) -> Option<Series> {
        if exponent <= 1 {
            return Some(if exponent == 1 { base.clone() } else { Series::undelayed(self.tape.exact(1)) });
        }
        let root = self.whole_power(base, exponent / 2)?;
        let square = self.product(&root, &root)?;
        if exponent % 2 == 0 { Some(square) } else { self.product(&square, base) }
    }

    /// The first term, and the B with which the series is that times 1 + B.
    fn factored(&mut self, series: &Series) -> Option<(Delayed, Series)> {
        let (first, later) = series.terms.split_first()?;
        let precision = self.tape.precision();
        let relative =
            |term: &Delayed| (term.0.minus(&first.0, precision), self.tape.push(Op::Divide(term.1, first.1)));
        Some((first.clone(), Series { terms: later.iter().map(relative).collect(), cut: series.cut - series.start() }))
    }

    /// Σ cₖ·stepᵏ for a step whose delays are positive, where c₀ = 1 and `ratio` gives cₖ/cₖ₋₁.
    fn power_series(&mut self, step: &Series, ratio: impl Fn(i64) -> Number) -> Option<Series> {
        let mut term = Series::undelayed(self.tape.exact(1));
        let mut sum = term.clone();
        for k in 1..=MOST_TERMS as i64 {
            let factor = self.scaled(step, ratio(k));
            term = self.product_up_to(&term, &factor, self.length)?;
            if term.terms.is_empty() || term.start() > self.length {
                return self.collect(sum.terms, sum.cut.min(term.start()));
            }
            sum = self.sum(sum, term.clone())?;
        }
        None
    }

    /// By the binomial series.
    fn power(&mut self, base: &Series, exponent: Number) -> Option<Series> {
        let (((delay, first), step), precision) = (self.factored(base)?, self.tape.precision());
        let ratio = |k: i64| exponent.minus(&Number::exact(k - 1), precision).times(&Number::exact((1, k)), precision);
        let series = self.power_series(&step, ratio)?;
        let (one, raised) = (self.tape.exact(1), self.tape.constant(exponent.clone()));
        let is_reciprocal = exponent.as_integer().is_some_and(|whole| whole == -1);
        let first = if is_reciprocal { self.tape.push(Op::Divide(one, first)) } else { self.tape.power(first, raised) };
        self.product(&series, &Series::single(delay.times(&exponent, precision), first))
    }

    /// ln a − sτ + ln(1 + B).
    fn logarithm(&mut self, x: &Series) -> Option<Series> {
        let ((delay, first), step) = self.factored(x)?;
        let mut series = self.power_series(&step, |k| Number::exact(if k == 1 { (1, 1) } else { (1 - k, k) }))?;
        let (log, ramp) = (self.tape.call(Function::Log, first), self.tape.scale(VARIABLE, delay.negated()));
        series.terms.first_mut()?.1 = self.tape.add(log, ramp);
        Some(series)
    }

    fn exponential(&mut self, exponent: &Series) -> Option<Series> {
        (exponent.start() >= 0.0 && exponent.cut > 0.0).then_some(())?;
        let (first, rest): (Vec<_>, Vec<_>) = exponent.terms.iter().cloned().partition(|term| term.0.is_zero());
        let first = first.first().map_or_else(|| self.tape.exact(0), |term| term.1);
        let delay = self.growth.slope(self.tape, first).negated();
        let first = match self.tape.lines[first].clone() {
            Some(line) => self.tape.constant(line.intercept),
            None => {
                let advance = self.tape.scale(VARIABLE, delay.clone());
                self.tape.add(first, advance)
            }
        };
        // A factor of exactly 1 lets the terms of eˢ·e⁻ˢ − 1 cancel.
        let first = if self.tape.is_zero(first) { self.tape.exact(1) } else { self.tape.call(Function::Exp, first) };
        let series = self.power_series(&Series { terms: rest, cut: exponent.cut }, |k| Number::exact((1, k)))?;
        self.product(&series, &Series::single(delay, first))
    }

    /// (eˣ + sign·e⁻ˣ)/2.
    fn hyperbolic(&mut self, x: &Series, sign: i32) -> Option<Series> {
        let [rising, falling] = [(1, 1), (-1, sign)].map(|(direction, weight)| {
            let exponent = self.scaled(x, Number::exact(direction));
            self.exponential(&exponent).map(|series| self.scaled(&series, Number::exact((weight, 2))))
        });
        self.sum(rising?, falling?)
    }
}
