//! Breakpoints of a formula, which sampled points would miss: the edge of a case or of `assume`, the
//! kink of `abs`, `min` or `max`, and the zero of a square, where a narrow peak has its summit.

use rug::Rational;
use ruincheck_eval::Value;
use ruincheck_syntax::builtin::{Builtin, Function};
use ruincheck_syntax::{Operator, Term, TermKind};

use super::cost::Cost;
use super::lines::{Lines, is_few};
use super::proposition::{closed, each_part};
use super::sampler::Trial;
use crate::sample::{Binding, Choice, Pick, Recipe, Sample, design, rounded};

/// The most levels, and the most tests, that are followed up.
const MOST_LEVELS: usize = 16;
/// A level's sign is first taken at so many steps along a range.
const STEPS: usize = 4;

/// Only what is cheap and depends on nothing but the parameters.
pub(super) struct Breakpoints<'a> {
    lines: &'a Lines<'a>,
    /// Terms whose zeros are breakpoints.
    levels: Vec<Term>,
    /// Those of `if`.
    tests: Vec<Term>,
}

/// A zero of a level lies between these values of one coordinate.
pub(super) struct Zero {
    pick: Pick,
    ends: [Rational; 2],
    /// Whether the level moves with no other coordinate, so that the zero is there on every line.
    is_alone: bool,
}

/// Terms whose zeros are the breakpoints of this one part.
pub(super) fn levels_of(term: &Term) -> Vec<Term> {
    match &term.kind {
        TermKind::Chain(..) | TermKind::Call(Builtin::Function(Function::Min | Function::Max), _) => {
            term.children().windows(2).map(|pair| pair[0].clone() - pair[1].clone()).collect()
        }
        TermKind::Call(Builtin::Function(Function::Abs), arguments) => arguments.clone(),
        TermKind::Binary(Operator::Power, base, exponent) => match &exponent.kind {
            TermKind::Number(power) if *power >= 2 && !base.children().is_empty() => vec![(**base).clone()],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

impl<'a> Breakpoints<'a> {
    pub(super) fn of(lines: &'a Lines<'a>) -> Self {
        let (proposition, mut found) =
            (lines.sampler.proposition, Self { lines, levels: Vec::new(), tests: Vec::new() });
        // A relation that is one of several cases turns where the others must take over.
        if proposition.conjuncts().is_none() {
            for link in proposition.links() {
                keep(&mut found.levels, link.left.clone() - link.right.clone(), &lines.base);
            }
        }
        for side in proposition.terms() {
            each_part(side, &[], &mut |part, arguments| {
                for level in levels_of(part) {
                    keep(&mut found.levels, closed(&level, arguments), &lines.base);
                }
                if let TermKind::If(parts) = &part.kind {
                    keep(&mut found.tests, closed(&parts[0], arguments), &lines.base);
                }
            });
        }
        found
    }

    /// For each test, a corner at which it comes out otherwise than at the base.
    pub(super) fn other_cases(&self) -> Vec<Recipe> {
        let seed = self.lines.sampler.checker.effort.session.seed;
        let corners = design::corners(self.lines.base.picks.len(), Cost::Light.budget().corners, seed);
        let truth = |test: &Term, recipe: &Recipe| match self.lines.value(test, &self.lines.draw(recipe)?)? {
            Value::Truth(truth) => Some(truth),
            _ => None,
        };
        let other_case = |test: &Term| {
            let other = Some(!truth(test, &self.lines.recipe)?);
            corners
                .iter()
                .find(|corner| truth(test, corner) == other && self.lines.sampler.admit(corner).is_ok())
                .cloned()
        };
        self.tests.iter().filter_map(other_case).collect()
    }

    /// Those of each level, in the order of their places.
    pub(super) fn zeros(&self) -> Vec<Zero> {
        let mut zeros: Vec<_> = self.levels.iter().flat_map(|level| self.zeros_of(level)).collect();
        zeros.sort_by(|a, b| (a.pick.slot, &a.ends).cmp(&(b.pick.slot, &b.ends)));
        zeros
    }

    /// Points on the very edge of what `assume` allows.
    pub(super) fn borders(&self) -> Vec<Recipe> {
        let mut levels = Vec::new();
        for link in self.lines.sampler.assumptions.links().into_iter().filter(|link| !link.test.is_strict()) {
            keep(&mut levels, link.left.clone() - link.right.clone(), &self.lines.base);
        }
        let zeros = levels.iter().flat_map(|level| self.zeros_of(level));
        let exact = zeros.filter(|zero| zero.ends[0] == zero.ends[1]);
        exact.map(|Zero { pick, ends: [place, _], .. }| self.lines.on_line(&pick, place)).collect()
    }

    /// Along the first coordinate that has any.
    fn zeros_of(&self, level: &Term) -> Vec<Zero> {
        let picks: Vec<_> = self.lines.moving(level).into_iter().filter(|pick| pick.slot.entry == 0).collect();
        let is_alone = picks.len() == 1;
        let along = picks.into_iter().filter(|pick| is_alone || !is_few(pick));
        along.map(|pick| self.zeros_along(level, pick, is_alone)).find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn zeros_along(&self, level: &Term, pick: &Pick, is_alone: bool) -> Vec<Zero> {
        let brackets =
            self.lines.zeros(|sample| self.lines.height(level, sample), pick, &self.lines.along(pick, STEPS));
        brackets.into_iter().map(|ends| Zero { pick: pick.clone(), ends, is_alone }).collect()
    }

    /// The places of the zeros, each on its line through the base.
    pub(super) fn recipes(&self, zeros: &[Zero]) -> Vec<Recipe> {
        let lines = places(zeros.iter().filter(|zero| !is_few(&zero.pick)));
        lines
            .into_iter()
            .flat_map(|(pick, places)| places.into_iter().map(|place| self.lines.on_line(pick, place)))
            .collect()
    }

    /// Points at which several coordinates are at such places at once, as in the middle of a small box.
    pub(super) fn junctions(&self, zeros: &[Zero]) -> Vec<Recipe> {
        let lines = places(zeros.iter().filter(|zero| zero.is_alone));
        let combined = |recipes: Vec<Recipe>, (pick, places): &(&Pick, Vec<Rational>)| {
            let with = |recipe: &Recipe, place: &Rational| recipe.with(pick.slot, Choice::Exactly(place.clone()));
            let all = recipes.iter().flat_map(|recipe| places.iter().map(move |place| with(recipe, place)));
            design::thinned(all.collect(), Cost::Light.budget().special)
        };
        if lines.len() < 2 { Vec::new() } else { lines.iter().fold(vec![self.lines.recipe.clone()], combined) }
    }

    /// The whole bracket of a zero that no fraction hits, if a strict relation may fail in it.
    pub(super) fn touch(&self, Zero { pick, ends, .. }: &Zero) -> Option<Trial> {
        if ends[0] == ends[1] || pick.stretch.is_whole() {
            return None;
        }
        self.lines
            .sampler
            .touch(&self.lines.on_line(pick, rounded(&ends[0], 14)), vec![(pick.slot, Binding::between(ends))])
    }
}

/// For each coordinate, its zeros and the middle of each window between two of them.
fn places<'a>(zeros: impl Iterator<Item = &'a Zero>) -> Vec<(&'a Pick, Vec<Rational>)> {
    let at = |zero: &&Zero| match &zero.ends {
        [low, high] if low == high => vec![low.clone()],
        ends if zero.pick.stretch.is_whole() => ends.to_vec(),
        [low, _] => vec![rounded(low, 14)],
    };
    let along = |line: &[&'a Zero]| {
        let middles = line.windows(2).map(|pair| (pair[0].ends[0].clone() + &pair[1].ends[1]) / 2);
        let mut places: Vec<_> = line.iter().flat_map(at).chain(middles).collect();
        places.sort();
        places.dedup();
        (&line[0].pick, places)
    };
    zeros.collect::<Vec<_>>().chunk_by(|a, b| a.pick.slot == b.pick.slot).map(along).collect()
}

fn keep(kept: &mut Vec<Term>, term: Term, base: &Sample) {
    let is_wanted = kept.len() < MOST_LEVELS && !kept.contains(&term) && Cost::of(&[&term]) == Cost::Light;
    if is_wanted && !term.free_variables().is_empty() && base.gives_values_to(&term) {
        kept.push(term);
    }
}
