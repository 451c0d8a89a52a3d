//! One case of a domain: a value for each integer and each listed choice, and symbols for the rest.

use rug::{Integer, Rational};
use ruincheck_eval::algebra::{Algebra, Bindings, Formula, Limit, Symbolic};
use ruincheck_syntax::Term;

use crate::domain::{Bound, Domain, Interval, Range};

/// An integer with more values than this is treated as a real number.
const MOST_VALUES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Integers {
    AsReals,
    OneByOne,
}

/// An odometer over all cases. How many options a choice has may depend on those before it.
#[derive(Default)]
pub(super) struct Choices {
    /// The option taken and the number of options, for each choice so far.
    made: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    fn pick(&mut self, options: usize) -> usize {
        if self.next == self.made.len() {
            self.made.push((0, options));
        }
        self.next += 1;
        self.made[self.next - 1].0
    }

    /// Moves to the next case, if there is one.
    pub(super) fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((taken, options)) = self.made.pop() {
            if taken + 1 < options {
                self.made.push((taken + 1, options));
                return true;
            }
        }
        false
    }
}

pub(super) enum Case {
    Open(Bindings),
    /// A range is empty, or an assumption is false throughout.
    Excluded,
}

impl Case {
    pub(super) fn of(domain: &Domain, algebra: &Algebra, choices: &mut Choices, integers: Integers) -> Option<Self> {
        let mut symbols = Symbols { algebra, bindings: Bindings::default() };
        for parameter in &domain.parameters {
            let value = match &parameter.range {
                Range::Fixed(term) => algebra.expand(term, &symbols.bindings)?,
                Range::OneOf(options) => {
                    algebra.expand(&options.get(choices.pick(options.len()))?.1, &symbols.bindings)?
                }
                Range::Number(interval) => {
                    match symbols.whole_range(interval).filter(|_| integers == Integers::OneByOne) {
                        Some((_, 0)) => return Some(Self::Excluded),
                        Some((first, count)) => Formula::constant(first + choices.pick(count)).into(),
                        None => symbols.number(interval)?,
                    }
                }
                Range::List { entries, length } => {
                    Symbolic::list((0..symbols.count(length)?).map(|_| symbols.number(entries)))?
                }
                Range::Weights { length } => symbols.weights(symbols.count(length)?)?,
                Range::Generator { order, .. } => symbols.generator(symbols.count(order)?)?,
            };
            symbols.bindings = symbols.bindings.with(&parameter.name, value);
        }
        let is_open = domain.assumptions.iter().all(|condition| algebra.assume(condition, &symbols.bindings));
        Some(if is_open { Self::Open(symbols.bindings) } else { Self::Excluded })
    }
}

struct Symbols<'a> {
    algebra: &'a Algebra<'a>,
    bindings: Bindings,
}

fn closed(at: Formula) -> Option<Limit> {
    Some(Limit { at, open: false })
}

impl Symbols<'_> {
    fn count(&self, term: &Term) -> Option<usize> {
        self.algebra.expand(term, &self.bindings)?.count()
    }

    /// A bound that cannot be expanded is dropped, which only leaves more to prove.
    fn limit(&self, bound: &Bound) -> Option<Limit> {
        Some(Limit { at: self.algebra.expand(&bound.term, &self.bindings)?.number()?.clone(), open: bound.open })
    }

    /// The first integer of an interval of integers, and how many it has.
    fn whole_range(&self, interval: &Interval) -> Option<(Integer, usize)> {
        let innermost = |bound: &Bound, inward: i32| {
            let end: Rational = self.limit(bound).filter(|_| interval.integer)?.at.as_constant()? * inward;
            let whole = if bound.open { end.floor() + 1 } else { end.ceil() };
            Some(whole.into_numer_denom().0 * inward)
        };
        let (first, last) = (innermost(&interval.low, 1)?, innermost(&interval.high, -1)?);
        let count: Integer = last - &first + 1;
        Some((first, count.max(Integer::new()).to_usize().filter(|count| *count <= MOST_VALUES)?))
    }

    fn number(&self, interval: &Interval) -> Option<Symbolic> {
        self.algebra.variable(self.limit(&interval.low), self.limit(&interval.high)).map(Symbolic::Number)
    }

    /// Each weight takes part of what is left of 1, and the last takes all of it.
    fn weights(&self, length: usize) -> Option<Symbolic> {
        let mut left = Formula::constant(1);
        Symbolic::list((1..=length).map(|place| {
            let weight = match place == length {
                true => left.clone(),
                false => self.algebra.variable(closed(Formula::default()), closed(left.clone()))?,
            };
            left = self.algebra.subtract(&left, &weight)?;
            Some(weight.into())
        }))
    }

    /// Any rates that are not negative. A row's own symbol is its rate of exit.
    fn generator(&self, order: usize) -> Option<Symbolic> {
        Symbolic::list((0..order).map(|phase| {
            let rates = (0..order).map(|_| self.algebra.variable(closed(Formula::default()), None));
            let mut rates: Vec<Formula> = rates.collect::<Option<_>>()?;
            rates[phase] =
                rates.iter().try_fold(Formula::default(), |total, rate| self.algebra.subtract(&total, rate))?;
            Symbolic::list(rates.into_iter().map(|rate| Some(rate.into())))
        }))
    }
}
