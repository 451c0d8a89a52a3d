//! The lines through one point of a domain, each along one coordinate, and cheap terms on them.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_eval::Value;
use ruincheck_syntax::Term;

use super::sampler::Sampler;
use crate::sample::{Choice, Pick, Recipe, Sample, design, rounded};

/// How often a change of sign is halved.
const HALVINGS: usize = 48;
const DIGITS: u32 = 20;
/// The draws in which one point of the domain is sought.
const DRAWS: usize = 40;

pub(super) struct Lines<'a> {
    pub(super) sampler: &'a Sampler<'a>,
    pub(super) recipe: Recipe,
    pub(super) base: Sample,
}

/// Whether each value of the coordinate is tried anyway.
pub(super) fn is_few(pick: &Pick) -> bool {
    pick.stretch.count().is_some_and(|count| count <= design::SMALL_RANGE)
}

impl<'a> Lines<'a> {
    /// `None` if no point of the domain turns up.
    pub(super) fn of(sampler: &'a Sampler<'a>) -> Option<Self> {
        (0..DRAWS)
            .map(Recipe::fill)
            .find_map(|recipe| Some(Self { sampler, base: sampler.admit(&recipe).ok()?, recipe }))
    }

    pub(super) fn through(sampler: &'a Sampler<'a>, base: &Sample) -> Self {
        Self { sampler, recipe: base.recipe(), base: base.clone() }
    }

    /// The coordinates that a term depends on, directly or through other parameters.
    pub(super) fn moving(&self, term: &Term) -> Vec<&Pick> {
        let (parameters, mut names) = (&self.sampler.domain.parameters, term.free_variables());
        for parameter in parameters.iter().rev().filter(|parameter| parameter.range.is_fixed()) {
            if names.contains(&parameter.name) {
                names.extend(parameter.range.terms().into_iter().flat_map(Term::free_variables));
            }
        }
        self.base.picks.iter().filter(|pick| names.contains(&parameters[pick.slot.parameter].name)).collect()
    }

    pub(super) fn on_line(&self, pick: &Pick, value: Rational) -> Recipe {
        self.recipe.with(pick.slot, Choice::Exactly(value))
    }

    /// The point of a recipe, whether or not it meets the assumptions.
    pub(super) fn draw(&self, recipe: &Recipe) -> Option<Sample> {
        Sample::draw(self.sampler.domain, recipe, &self.sampler.checker.effort).ok()
    }

    /// Points from one end of a line to the other, each with its place.
    pub(super) fn along(&self, pick: &Pick, steps: usize) -> Vec<(Rational, Sample)> {
        let places = pick.stretch.evenly(steps, pick.stretch.is_wide());
        places.into_iter().filter_map(|x| Some((x.clone(), self.draw(&self.on_line(pick, x))?))).collect()
    }

    pub(super) fn value(&self, term: &Term, sample: &Sample) -> Option<Value> {
        let effort = self.sampler.probing_effort().with_digits(DIGITS);
        Some(sample.evaluate(term, &effort).ok()?.value)
    }

    pub(super) fn height(&self, level: &Term, sample: &Sample) -> Option<Rational> {
        let value = self.value(level, sample)?;
        let number = value.as_number()?;
        let middle = || Some(number.ball(64).mid().clone()).filter(|x| x.get_exp().is_none_or(|e| e.abs() < 1 << 16));
        number.as_exact().cloned().or_else(|| middle()?.to_rational())
    }

    /// Narrow brackets of the places where a level changes sign between these `points` of a line.
    pub(super) fn zeros(
        &self,
        level: impl Fn(&Sample) -> Option<Rational>,
        pick: &Pick,
        points: &[(Rational, Sample)],
    ) -> Vec<[Rational; 2]> {
        let height = |x: &Rational| level(&self.draw(&self.on_line(pick, x.clone()))?);
        let known: Vec<_> = points.iter().filter_map(|(x, sample)| Some((level(sample)?, x.clone()))).collect();
        let changes = known.windows(2).filter(|pair| pair[0].0.cmp0() != pair[1].0.cmp0());
        changes.filter_map(|pair| narrowed(&pair[0], &pair[1], pick.stretch.is_whole(), height)).collect()
    }
}

/// Closes in on a change of sign between two pairs of a height and its place. The first try is the
/// chord's zero, which is exact for a straight line.
fn narrowed(
    (low_height, low): &(Rational, Rational),
    (high_height, high): &(Rational, Rational),
    is_whole: bool,
    height: impl Fn(&Rational) -> Option<Rational>,
) -> Option<[Rational; 2]> {
    let mut next = (low.clone() * high_height - high.clone() * low_height) / (high_height.clone() - low_height);
    let mut ends = [low.clone(), high.clone()];
    for _ in 0..HALVINGS {
        let place = if is_whole { next.floor() } else { next };
        match height(&place)?.cmp0() {
            Ordering::Equal => return Some([place.clone(), place]),
            sign => ends[usize::from(sign != low_height.cmp0())] = place,
        }
        next = rounded(&((ends[0].clone() + &ends[1]) / 2), DIGITS as i32);
    }
    Some(ends)
}
