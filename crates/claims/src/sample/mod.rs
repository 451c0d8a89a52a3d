//! Points of a claim's domain.

pub(crate) mod design;
mod draw;
mod stretch;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

pub(crate) use draw::Miss;
use rand::RngExt;
use rug::{Integer, Rational};
use ruincheck_crosscheck::Effort;
use ruincheck_eval::{Evaluation, Point, Stop, Value, evaluate, evaluate_to, is_continuous};
use ruincheck_numeric::random::stream;
use ruincheck_numeric::{Ball, Estimate, Failure};
use ruincheck_syntax::{Symbol, Term, TermKind};
pub(crate) use stretch::{Edge, Grain, Stretch, last_place, round_middle, rounded, simplest_between};

use super::domain::{Domain, Range};
use super::finding::Assignment;

/// One coordinate of a point: a parameter of the domain, and an entry if it has several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub parameter: usize,
    pub entry: usize,
}

#[derive(Clone, Debug)]
pub enum Choice {
    /// So far along the range, from 0 to 1.
    Share(f64),
    Exactly(Rational),
    /// The value of an earlier slot.
    SameAs(Slot),
}

/// Where the slots without a [`Choice`] go.
#[derive(Clone, Copy, Debug)]
pub enum Background {
    /// This point of a low-discrepancy sequence.
    Fill(usize),
    /// Each bit picks an end.
    Corner(u64),
}

/// How to make a point.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub background: Background,
    pub choices: BTreeMap<Slot, Choice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub slot: Slot,
    pub stretch: Stretch,
    pub value: Rational,
}

#[derive(Clone, Debug)]
pub(crate) enum Binding {
    Known(Value),
    /// Evaluated anew at each precision.
    Derived(Term),
}

/// A value for each parameter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    bindings: Vec<(Symbol, Binding)>,
    /// Where each name stands in `bindings`.
    positions: BTreeMap<Symbol, usize>,
    pub picks: Vec<Pick>,
    pub at: Assignment,
}

/// What tells points apart for a term that uses only some of the parameters.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Projection {
    numbers: Vec<Vec<Rational>>,
    /// The values that are not single numbers, as they are shown.
    texts: Vec<String>,
}

/// The square roots of the first primes.
static STEPS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let primes = std::iter::successors(Some(Integer::from(2)), |prime| Some(prime.clone().next_prime()));
    primes.take(64).map(|prime| prime.to_f64().sqrt()).collect()
});

/// What stands for a parameter of `term` whose own expression has no finite value.
fn without_value(stop: Stop, term: &Term) -> Result<Value, Stop> {
    let has_cases = || term.any(&|part| matches!(part.kind, TermKind::If(_)));
    match (stop.failure.divergence(), &stop.failure) {
        (Some(divergence), _) => Ok(Value::Infinite { negative: divergence.negative }),
        // The case that applies may not need it, so the term may exist.
        (None, Failure::Undefined(_)) if has_cases() => {
            Err(Stop { failure: Failure::invalid(stop.failure.to_string()), ..stop })
        }
        _ => Err(stop),
    }
}

impl Background {
    /// A Kronecker sequence, shifted by the seed.
    fn share(self, dimension: usize, seed: u64) -> f64 {
        match self {
            Self::Corner(ends) => (ends >> (dimension % 64) & 1) as f64,
            Self::Fill(index) => {
                let shift: f64 = stream(seed, dimension as u64).random();
                (shift + index as f64 * STEPS[dimension % STEPS.len()]).fract()
            }
        }
    }
}

impl Pick {
    /// Whether it ranges over an interval, and not over whole numbers or a single value.
    pub(crate) fn is_real(&self) -> bool {
        !self.stretch.is_whole() && self.stretch.low < self.stretch.high
    }

    /// The length against which a step from its value is small or large.
    pub(crate) fn scale(&self) -> Rational {
        let width = Rational::from(&self.stretch.high - &self.stretch.low);
        if self.value.is_zero() { width } else { width.min(self.value.clone().abs()) }
    }
}

impl Binding {
    /// Any number from one end to the other.
    pub(crate) fn between([low, high]: &[Rational; 2]) -> Self {
        Self::Known(Value::Number(Estimate::proven(Ball::new(low, 128).hull(&Ball::new(high, 128)))))
    }
}

impl Recipe {
    pub fn fill(index: usize) -> Self {
        Self { background: Background::Fill(index), choices: BTreeMap::new() }
    }

    pub fn corner(ends: u64) -> Self {
        Self { background: Background::Corner(ends), choices: BTreeMap::new() }
    }

    pub fn with(&self, slot: Slot, choice: Choice) -> Self {
        let mut recipe = self.clone();
        recipe.choices.insert(slot, choice);
        recipe
    }
}

impl Sample {
    pub(crate) fn draw(domain: &Domain, recipe: &Recipe, effort: &Effort) -> Result<Self, Miss> {
        let mut sample = Self::default();
        sample.fill(domain, recipe, effort)?;
        Ok(sample)
    }

    /// `text` is how the value is shown. One without follows from the others and the claim file.
    pub(crate) fn bind(&mut self, name: Symbol, text: Option<String>, binding: Binding) {
        self.at.extend(text.map(|text| (name.to_string(), text)));
        self.positions.insert(name.clone(), self.bindings.len());
        self.bindings.push((name, binding));
    }

    /// With an inexact place for one number, which the parameters that are defined by it follow.
    /// `None` for a number that is tied to others, as in a probability vector.
    pub(crate) fn moved(mut self, domain: &Domain, slot: Slot, place: Binding) -> Option<Self> {
        let parameter = &domain.parameters[slot.parameter];
        let position = |sample: &Self, name: &Symbol| sample.bindings.iter().position(|binding| binding.0 == *name);
        let own = position(&self, &parameter.name)?;
        match (&parameter.range, &mut self.bindings[own].1, place) {
            (Range::Number(_), binding, place) => *binding = place,
            (Range::List { .. }, Binding::Known(Value::List(entries)), Binding::Known(entry)) => {
                Arc::make_mut(entries)[slot.entry] = entry;
            }
            _ => return None,
        }
        let mut moving = BTreeSet::from([parameter.name.clone()]);
        for (index, later) in domain.parameters.iter().enumerate().skip(slot.parameter + 1) {
            let chosen = self.picks.iter().find(|pick| pick.slot.parameter == index);
            let source = match &later.range {
                Range::Fixed(source) => source,
                Range::OneOf(choices) => &choices[chosen?.value.numer().to_usize()?].1,
                _ => continue,
            };
            if source.depends_on(&|name| moving.contains(name)) {
                moving.insert(later.name.clone());
                let own = position(&self, &later.name)?;
                self.bindings[own].1 = Binding::Derived(source.clone());
            }
        }
        Some(self)
    }

    /// Whether `term` is shown to be continuous over the range that [`Self::moved`] gave to `moving`.
    pub(crate) fn is_continuous(&self, term: &Term, moving: &Symbol, effort: &Effort) -> bool {
        let whole = self.bindings.iter().rev().fold(term.clone(), |body, (name, binding)| match binding {
            Binding::Derived(source) if body.depends_on(&|used| used == name) => {
                term.beside(TermKind::Let(vec![(name.clone(), source.clone())], Box::new(body)))
            }
            _ => body,
        });
        self.point_for(&whole, effort).is_ok_and(|point| is_continuous(&whole, &point, moving, effort))
    }

    /// The recipe that gives this point again.
    pub(crate) fn recipe(&self) -> Recipe {
        let choices = self.picks.iter().map(|pick| (pick.slot, Choice::Exactly(pick.value.clone())));
        Recipe { choices: choices.collect(), ..Recipe::fill(0) }
    }

    /// The bindings of these names, and of those that their values are derived from, in order.
    fn with_sources(&self, names: &BTreeSet<Symbol>) -> impl Iterator<Item = &(Symbol, Binding)> {
        let position = |name: &Symbol| self.positions.get(name).copied();
        let (mut pending, mut found) = (Vec::from_iter(names.iter().filter_map(position)), BTreeSet::new());
        while let Some(next) = pending.pop() {
            if let (true, Binding::Derived(source)) = (found.insert(next), &self.bindings[next].1) {
                pending.extend(source.free_variables().iter().filter_map(position));
            }
        }
        found.into_iter().map(|position| &self.bindings[position])
    }

    /// `None` if one of the values is not exact.
    pub(crate) fn projection(&self, names: &BTreeSet<Symbol>) -> Option<Projection> {
        let mut projection = Projection::default();
        for (name, binding) in self.with_sources(names) {
            let (numbers, written) = match binding {
                Binding::Known(value) => (value.numbers(), !matches!(value, Value::Number(_))),
                Binding::Derived(_) => (Vec::new(), true),
            };
            projection.numbers.push(numbers.iter().map(|number| number.as_exact().cloned()).collect::<Option<_>>()?);
            let text = written.then(|| self.at.iter().find(|entry| entry.0 == **name)).flatten();
            projection.texts.extend(text.map(|entry| entry.1.clone()));
        }
        Some(projection)
    }

    /// The values that `term` needs. A derived one that it does not need may have none.
    fn point_for(&self, term: &Term, effort: &Effort) -> Result<Point, Stop> {
        let mut point = Point::new();
        for (name, binding) in self.with_sources(&term.free_variables()) {
            let value = match binding {
                Binding::Known(value) => value.clone(),
                Binding::Derived(source) => match evaluate_to(source, &point, effort) {
                    Ok(evaluation) => evaluation.value,
                    Err(stop) => without_value(stop, term)?,
                },
            };
            point.insert(name.clone(), value);
        }
        Ok(point)
    }

    pub(crate) fn gives_values_to(&self, term: &Term) -> bool {
        term.free_variables().iter().all(|name| self.positions.contains_key(name))
    }

    /// One pass at `effort.digits`.
    pub(crate) fn evaluate(&self, term: &Term, effort: &Effort) -> Result<Evaluation, Stop> {
        evaluate(term, &self.point_for(term, effort)?, effort)
    }

    /// With the precision raised until the result has `effort.digits`, or gains no more.
    pub(crate) fn evaluate_to(&self, term: &Term, effort: &Effort) -> Result<Evaluation, Stop> {
        evaluate_to(term, &self.point_for(term, effort)?, effort)
    }
}
