//! The places where a formula changes its ways, which no fill of the domain would hit: the edge of a
//! case or of `assume`, the kink of `abs`, `min` or `max`, the jump of `floor`, and the zero of a square,
//! where a narrow peak has its summit.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_eval::Value;
use ruincheck_syntax::builtin::{Builtin, Function};
use ruincheck_syntax::{Operator, Relation, Term, TermKind};

use super::cost::Cost;
use super::inquiry::{Inquiry, Trial};
use super::proposition::{Arguments, closed};
use crate::sample::{Binding, Choice, Pick, Recipe, Sample, design, rounded};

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
    /// Whether the level moves with no other coordinate, so that the zero is there on every line.
    is_alone: bool,
}

fn difference(a: &Term, b: &Term) -> Term {
    Term { kind: TermKind::Binary(Operator::Subtract, Box::new(a.clone()), Box::new(b.clone())), span: a.span }
}

fn number(value: Rational, place: &Term) -> Term {
    Term { kind: TermKind::Number(value), span: place.span }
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
        // A relation that is one of several cases turns where the others must take over.
        let has_cases = inquiry.proposition.conjuncts().is_none();
        for link in inquiry.proposition.links() {
            if has_cases || link.test.relation() == Relation::NotEqual {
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
            TermKind::Call(Builtin::Function(Function::Floor), inner) => self.keep_jumps(&closed(&inner[0], arguments)),
            TermKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.collect(&binding.1, arguments));
                return self.collect(body, &[arguments, &[bindings]].concat());
            }
            _ => {}
        }
        term.children().into_iter().for_each(|child| self.collect(child, arguments));
    }

    /// Those of `floor(inner)` on either side of the base.
    fn keep_jumps(&mut self, inner: &Term) {
        let height = (Cost::of(&[inner]) == Cost::Light).then(|| self.height(inner, &self.base.0)).flatten();
        for jump in height.into_iter().flat_map(|height| [height.clone().floor(), height.floor() + 1]) {
            keep(&mut self.levels, difference(inner, &number(jump, inner)), &self.base.1);
        }
    }

    fn height(&self, level: &Term, recipe: &Recipe) -> Option<Rational> {
        let value = self.value(level, recipe)?;
        let number = value.as_number()?;
        number.as_exact().cloned().or_else(|| number.ball(64).mid().to_rational())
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

    /// Those of each level, in the order of their places.
    pub(super) fn crossings(&self) -> Vec<Crossing> {
        let mut crossings: Vec<_> = self.levels.iter().flat_map(|level| self.crossings_of(level)).collect();
        crossings.sort_by(|a, b| (a.pick.slot, &a.ends).cmp(&(b.pick.slot, &b.ends)));
        crossings
    }

    /// Points on the very edge of what `assume` allows.
    pub(super) fn borders(&self) -> Vec<Recipe> {
        let mut levels = Vec::new();
        for link in self.inquiry.assumptions.links().into_iter().filter(|link| !link.test.is_strict()) {
            keep(&mut levels, difference(&link.left, &link.right), &self.base.1);
        }
        let crossings = levels.iter().flat_map(|level| self.crossings_of(level));
        let exact = crossings.filter(|crossing| crossing.ends[0] == crossing.ends[1]);
        exact.map(|Crossing { pick, ends: [place, _], .. }| self.on_line(&pick, place)).collect()
    }

    /// Along the first coordinate that has any.
    fn crossings_of(&self, level: &Term) -> Vec<Crossing> {
        let names = level.free_variables();
        let moves_level = |pick: &&Pick| {
            names.contains(&self.inquiry.domain.parameters[pick.slot.parameter].name) && pick.slot.entry == 0
        };
        let picks: Vec<_> = self.base.1.picks.iter().filter(moves_level).collect();
        let is_alone = picks.len() == 1;
        let along = picks.into_iter().filter(|pick| is_alone || !is_few(pick));
        along
            .map(|pick| self.crossings_along(level, pick, is_alone))
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    fn crossings_along(&self, level: &Term, pick: &Pick, is_alone: bool) -> Vec<Crossing> {
        let height = |x: &Rational| self.height(level, &self.on_line(pick, x.clone()));
        let places = pick.stretch.evenly(STEPS, pick.stretch.is_wide());
        let known: Vec<_> = places.into_iter().filter_map(|x| Some((height(&x)?, x))).collect();
        let changes = known.windows(2).filter(|pair| pair[0].0.cmp0() != pair[1].0.cmp0());
        let brackets = changes.filter_map(|pair| narrowed(&pair[0], &pair[1], pick.stretch.is_whole(), height));
        brackets.map(|ends| Crossing { pick: pick.clone(), ends, is_alone }).collect()
    }

    /// The places of the crossings, each on its line through the base.
    pub(super) fn recipes(&self, crossings: &[Crossing]) -> Vec<Recipe> {
        let lines = places(crossings.iter().filter(|crossing| !is_few(&crossing.pick)));
        lines.into_iter().flat_map(|(pick, places)| places.into_iter().map(|place| self.on_line(pick, place))).collect()
    }

    /// Points at which several coordinates are at such places at once, as in the middle of a small box.
    pub(super) fn junctions(&self, crossings: &[Crossing]) -> Vec<Recipe> {
        let lines = places(crossings.iter().filter(|crossing| crossing.is_alone));
        let combined = |recipes: Vec<Recipe>, (pick, places): &(&Pick, Vec<Rational>)| {
            let with = |recipe: &Recipe, place: &Rational| recipe.with(pick.slot, Choice::Exactly(place.clone()));
            let all = recipes.iter().flat_map(|recipe| places.iter().map(move |place| with(recipe, place)));
            design::thinned(all.collect(), Cost::Light.budget().special)
        };
        if lines.len() < 2 { Vec::new() } else { lines.iter().fold(vec![self.base.0.clone()], combined) }
    }

    /// The whole bracket of a crossing that no fraction hits, if a strict relation may fail in it.
    pub(super) fn touch(&self, Crossing { pick, ends, .. }: &Crossing) -> Option<Trial> {
        if ends[0] == ends[1] || pick.stretch.is_whole() {
            return None;
        }
        self.inquiry.touch(&self.on_line(pick, rounded(&ends[0], 14)), vec![(pick.slot, Binding::between(ends))])
    }
}

/// Whether each value of the coordinate is tried anyway.
fn is_few(pick: &Pick) -> bool {
    pick.stretch.count().is_some_and(|count| count <= design::SMALL_RANGE)
}

/// For each coordinate, its crossings and the middle of each window between two of them.
fn places<'a>(crossings: impl Iterator<Item = &'a Crossing>) -> Vec<(&'a Pick, Vec<Rational>)> {
    let at = |crossing: &&Crossing| match &crossing.ends {
        [low, high] if low == high => vec![low.clone()],
        ends if crossing.pick.stretch.is_whole() => ends.to_vec(),
        [low, _] => vec![rounded(low, 14)],
    };
    let along = |line: &[&'a Crossing]| {
        let middles = line.windows(2).map(|pair| (pair[0].ends[0].clone() + &pair[1].ends[1]) / 2);
        let mut places: Vec<_> = line.iter().flat_map(at).chain(middles).collect();
        places.sort();
        places.dedup();
        (&line[0].pick, places)
    };
    crossings.collect::<Vec<_>>().chunk_by(|a, b| a.pick.slot == b.pick.slot).map(along).collect()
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
