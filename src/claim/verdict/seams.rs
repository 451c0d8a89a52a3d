//! The places where a formula changes its ways, which no fill of the domain would hit: the edge of a
//! case, the kink of `abs`, `min` or `max`, and the zero of a square, where a narrow peak has its summit.

use std::cmp::Ordering;

use rug::Rational;

use super::cost::Cost;
use super::inquiry::{Inquiry, Trial};
use super::proposition::{Arguments, closed};
use super::ruling::Ruling;
use crate::claim::sample::{Binding, Choice, Pick, Recipe, Sample, design, rounded};
use crate::expr::builtin::{Builtin, Function};
use crate::expr::{Operator, Relation, Term, TermKind, Value};
use crate::numeric::{Ball, Estimate};

/// The most levels, and the most tests, that are followed up.
const MOST_SEAMS: usize = 16;
/// A level's sign is first taken at so many steps along a range, and then a change is halved so often.
const STEPS: usize = 4;
const HALVINGS: usize = 48;
const DIGITS: u32 = 20;
/// The draws in which one point of the domain is sought.
const DRAWS: usize = 40;

/// Only what is cheap and depends on nothing but the parameters.
pub(super) struct Seams<'a> {
    inquiry: &'a Inquiry<'a>,
    /// Terms whose zeros are seams.
    levels: Vec<Term>,
    /// Those of `if`.
    tests: Vec<Term>,
    /// A point of the domain. Seams are sought on the lines through it.
    base: (Recipe, Sample),
}

/// A zero of a level lies between these values of one coordinate.
pub(super) struct Crossing {
    pick: Pick,
    ends: [Rational; 2],
}

fn difference(a: &Term, b: &Term) -> Term {
    Term { kind: TermKind::Binary(Operator::Subtract, Box::new(a.clone()), Box::new(b.clone())), span: a.span }
}

fn levels_of(term: &Term) -> Vec<Term> {
    match &term.kind {
        TermKind::Chain(..) | TermKind::Call(Builtin::Function(Function::Min | Function::Max), _) => {
            term.children().windows(2).map(|pair| difference(pair[0], pair[1])).collect()
        }
        TermKind::Call(Builtin::Function(Function::Abs), arguments) => arguments.clone(),
        TermKind::Binary(Operator::Power, base, exponent) => match &exponent.kind {
            TermKind::Number(power) if *power >= 2 && !base.children().is_empty() => vec![(**base).clone()],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

impl<'a> Seams<'a> {
    /// `None` if no point of the domain turns up.
    pub(super) fn of(inquiry: &'a Inquiry<'a>) -> Option<Self> {
        let base =
            (0..DRAWS).map(Recipe::fill).find_map(|recipe| Some((recipe.clone(), inquiry.admit(&recipe).ok()?)))?;
        let mut seams = Self { inquiry, levels: Vec::new(), tests: Vec::new(), base };
        for link in inquiry.proposition.conjuncts().unwrap_or_default() {
            if link.test.relation() == Relation::NotEqual {
                keep(&mut seams.levels, difference(&link.left, &link.right), &seams.base.1);
            }
        }
        inquiry.proposition.terms().into_iter().for_each(|term| seams.collect(term, &[]));
        Some(seams)
    }

    fn collect(&mut self, term: &Term, arguments: Arguments) {
        for level in levels_of(term) {
            keep(&mut self.levels, closed(&level, arguments), &self.base.1);
        }
        match &term.kind {
            TermKind::If(parts) => keep(&mut self.tests, closed(&parts[0], arguments), &self.base.1),
            TermKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.collect(&binding.1, arguments));
                return self.collect(body, &[arguments, &[bindings]].concat());
            }
            _ => {}
        }
        term.children().into_iter().for_each(|child| self.collect(child, arguments));
    }

    fn value(&self, term: &Term, recipe: &Recipe) -> Option<Value> {
        let effort = self.inquiry.referee.effort.with_digits(DIGITS);
        Some(Sample::draw(self.inquiry.domain, recipe, &effort).ok()?.evaluate(term, &effort).ok()?.value)
    }

    fn on_line(&self, pick: &Pick, value: Rational) -> Recipe {
        self.base.0.with(pick.slot, Choice::Exactly(value))
    }

    /// For each test, a corner at which it comes out otherwise than at the base.
    pub(super) fn other_cases(&self) -> Vec<Recipe> {
        let seed = self.inquiry.referee.effort.session.seed;
        let corners = design::corners(self.base.1.picks.len(), Cost::Light.budget().corners, seed);
        let truth = |test: &Term, recipe: &Recipe| match self.value(test, recipe)? {
            Value::Truth(truth) => Some(truth),
            _ => None,
        };
        let other_case = |test: &Term| {
            let other = Some(!truth(test, &self.base.0)?);
            corners.iter().find(|corner| truth(test, corner) == other && self.inquiry.admit(corner).is_ok()).cloned()
        };
        self.tests.iter().filter_map(other_case).collect()
    }

    /// Those of each level along the first coordinate that has any, in the order of their places.
    pub(super) fn crossings(&self) -> Vec<Crossing> {
        let first_crossings = |level: &Term| {
            let names = level.free_variables();
            let moves_level = |pick: &&Pick| {
                names.contains(&self.inquiry.domain.parameters[pick.slot.parameter].name)
                    && pick.stretch.count().is_none_or(|count| count > design::SMALL_RANGE)
                    && pick.slot.entry == 0
            };
            let picks = self.base.1.picks.iter().filter(moves_level);
            picks.map(|pick| self.crossings_along(level, pick)).find(|found| !found.is_empty())
        };
        let mut crossings: Vec<_> = self.levels.iter().filter_map(first_crossings).flatten().collect();
        crossings.sort_by(|a, b| (a.pick.slot, &a.ends).cmp(&(b.pick.slot, &b.ends)));
        crossings
    }

    fn crossings_along(&self, level: &Term, pick: &Pick) -> Vec<Crossing> {
        let height = |x: &Rational| {
            let value = self.value(level, &self.on_line(pick, x.clone()))?;
            let number = value.as_number()?;
            number.as_exact().cloned().or_else(|| number.ball(64).mid().to_rational())
        };
        let places = pick.stretch.evenly(STEPS, pick.stretch.is_wide());
        let known: Vec<_> = places.into_iter().filter_map(|x| Some((height(&x)?, x))).collect();
        let changes = known.windows(2).filter(|pair| pair[0].0.cmp0() != pair[1].0.cmp0());
        let brackets = changes.filter_map(|pair| narrowed(&pair[0], &pair[1], pick.stretch.is_whole(), height));
        brackets.map(|ends| Crossing { pick: pick.clone(), ends }).collect()
    }

    /// The crossings, and the middle of each window between two of them.
    pub(super) fn recipes(&self, crossings: &[Crossing]) -> Vec<Recipe> {
        let at = |crossing: &Crossing| {
            let [low, high] = &crossing.ends;
            let places = match crossing.pick.stretch.is_whole() || low == high {
                true => vec![low.clone(), high.clone()],
                false => vec![rounded(low, 14)],
            };
            places.into_iter().map(|place| self.on_line(&crossing.pick, place)).collect::<Vec<_>>()
        };
        let windows = crossings.windows(2).filter(|pair| pair[0].pick.slot == pair[1].pick.slot);
        let middles = windows.map(|pair| self.on_line(&pair[0].pick, (pair[0].ends[0].clone() + &pair[1].ends[1]) / 2));
        crossings.iter().flat_map(at).chain(middles).collect()
    }

    /// A strict relation may fail just at a crossing that no fraction hits, as (x² − 2)² > 0 does.
    /// This is the trial of the whole bracket, if the sides cannot be told apart there.
    pub(super) fn touch(&self, crossing: &Crossing) -> Option<Trial> {
        let (inquiry, [low, high]) = (self.inquiry, &crossing.ends);
        let is_strict = inquiry.proposition.conjuncts()?.iter().all(|link| link.test.is_strict());
        if !is_strict || low == high || crossing.pick.stretch.is_whole() {
            return None;
        }
        let mut sample = inquiry.admit(&self.on_line(&crossing.pick, rounded(low, 14))).ok()?;
        let bracket = Estimate::proven(Ball::new(low, 128).hull(&Ball::new(high, 128)));
        let name = inquiry.domain.parameters[crossing.pick.slot.parameter].name.clone();
        sample.bind(name, None, Binding::Known(Value::Number(bracket)));
        inquiry.meets_assumptions(&sample, &inquiry.referee.effort).ok()?;
        Some(inquiry.rule(sample)).filter(|trial| matches!(trial.ruled.ruling, Ruling::Undecided(_)))
    }
}

fn keep(kept: &mut Vec<Term>, term: Term, base: &Sample) {
    let is_wanted = kept.len() < MOST_SEAMS && !kept.contains(&term) && Cost::of(&[&term]) == Cost::Light;
    if is_wanted && !term.free_variables().is_empty() && base.gives_values_to(&term) {
        kept.push(term);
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
