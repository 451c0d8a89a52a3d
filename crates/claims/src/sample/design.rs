//! The points that are tried on purpose: whole numbers, corners, coincidences and the numbers in the formula.

use std::collections::BTreeSet;

use rand::RngExt;
use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::random::stream;
use ruincheck_syntax::{Term, TermKind};

use super::{Choice, Grain, Pick, Recipe, Sample};
use crate::domain::Domain;

/// A range of at most so many integers is tried value by value.
pub(crate) const SMALL_RANGE: usize = 100;
/// Coincidences, written numbers and edges are sought among so many slots.
const SLOTS_CONSIDERED: usize = 40;

/// Every combination of the values that can be counted.
pub(crate) struct Cases {
    pub recipes: Vec<Recipe>,
    /// Whether the domain has no other points.
    pub are_all: bool,
}

/// The slots of a point, as far as the recipe gets.
fn picks(domain: &Domain, recipe: &Recipe, effort: &Effort) -> Vec<Pick> {
    let mut sample = Sample::default();
    sample.fill(domain, recipe, effort).ok();
    sample.picks
}

fn each_value(pick: &Pick, count: usize) -> impl Iterator<Item = Choice> {
    (0..count).map(|step| Choice::Exactly(pick.stretch.low.clone() + step as u64))
}

/// `None` when there are more than `limit`.
pub(crate) fn cases(domain: &Domain, limit: usize, effort: &Effort) -> Option<Cases> {
    let mut cases = Cases { recipes: Vec::new(), are_all: true };
    let mut pending = vec![Recipe::fill(0)];
    while let Some(recipe) = pending.pop() {
        let picks = picks(domain, &recipe, effort);
        let open = || picks.iter().filter(|pick| !recipe.choices.contains_key(&pick.slot));
        match open().find_map(|pick| Some((pick, pick.stretch.count().filter(|&count| count <= limit)?))) {
            Some((pick, count)) => {
                let branches: Vec<_> = each_value(pick, count).map(|value| recipe.with(pick.slot, value)).collect();
                pending.extend(branches.into_iter().rev());
            }
            None => {
                cases.are_all &= open().next().is_none();
                cases.recipes.push(recipe);
            }
        }
        if cases.recipes.len() + pending.len() > limit {
            return None;
        }
    }
    Some(cases)
}

/// The combinations of the whole numbers in these slots, or `usize::MAX` if they are more.
pub(crate) fn count_of_cases(slots: &[Pick]) -> usize {
    let wholes = slots.iter().filter(|pick| pick.stretch.is_whole());
    wholes.map(|pick| pick.stretch.count().unwrap_or(usize::MAX)).fold(1, usize::saturating_mul)
}

/// The slots of the point that has the most, which is where lists are longest.
pub(crate) fn widest(domain: &Domain, effort: &Effort) -> Vec<Pick> {
    let recipes = [Recipe::fill(0), Recipe::corner(0), Recipe::corner(u64::MAX)];
    recipes.iter().map(|recipe| picks(domain, recipe, effort)).max_by_key(Vec::len).unwrap_or_default()
}

/// Each value of each small range of whole numbers, the first few of a large one, and two that are equal.
pub(crate) fn whole_values(slots: &[Pick]) -> Vec<Recipe> {
    let wholes = slots.iter().filter(|pick| pick.stretch.is_whole() && pick.slot.entry == 0);
    let recipes = wholes.flat_map(|pick| {
        let listed = |count: &usize| *count <= SMALL_RANGE || pick.stretch.grain == Grain::Index;
        let count = pick.stretch.count().filter(listed).unwrap_or(8);
        each_value(pick, count).map(|value| Recipe::fill(0).with(pick.slot, value))
    });
    recipes.chain(equal_pairs(slots, Grain::Integer)).collect()
}

/// All corners, or else the lowest, the highest and a seeded choice of the others.
pub(crate) fn corners(dimensions: usize, limit: usize, seed: u64) -> Vec<Recipe> {
    if dimensions <= limit.ilog2() as usize {
        return (0..1 << dimensions).map(Recipe::corner).collect();
    }
    let mut ends = stream(seed, u64::MAX);
    [0, u64::MAX].into_iter().chain(std::iter::repeat_with(|| ends.random())).take(limit).map(Recipe::corner).collect()
}

pub(crate) fn of_grain(slots: &[Pick], grain: Grain) -> impl Iterator<Item = &Pick> {
    slots.iter().filter(move |pick| pick.stretch.grain == grain).take(SLOTS_CONSIDERED)
}

fn equal_pairs(slots: &[Pick], grain: Grain) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for (index, one) in of_grain(slots, grain).enumerate() {
        for other in of_grain(slots, grain).skip(index + 1) {
            let low = (&one.stretch.low).max(&other.stretch.low);
            let high = (&one.stretch.high).min(&other.stretch.high);
            if low <= high {
                let shared: Rational = (low.clone() * 5 + high.clone() * 3) / 8;
                let shared = Choice::Exactly(if grain == Grain::Integer { shared.round() } else { shared });
                recipes.push(Recipe::fill(0).with(one.slot, shared).with(other.slot, Choice::SameAs(one.slot)));
            }
        }
    }
    recipes
}

/// Points at which two numbers, or all the entries of a list, are equal.
pub(crate) fn coincidences(slots: &[Pick]) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for first in of_grain(slots, Grain::Real).filter(|pick| pick.slot.entry == 0) {
        let rest = slots.iter().filter(|pick| pick.slot.parameter == first.slot.parameter && pick.slot.entry > 0);
        let flat = rest.fold(Recipe::fill(0), |recipe, pick| recipe.with(pick.slot, Choice::SameAs(first.slot)));
        recipes.extend((!flat.choices.is_empty()).then_some(flat));
    }
    [recipes, equal_pairs(slots, Grain::Real)].concat()
}

/// Points with one number at an end of its range, where corners are too special to tell.
pub(crate) fn faces(slots: &[Pick]) -> Vec<Recipe> {
    let at_ends = |pick: &Pick| [0.0, 1.0].map(|end| Recipe::fill(0).with(pick.slot, Choice::Share(end)));
    of_grain(slots, Grain::Real).flat_map(at_ends).collect()
}

/// Points with one number at 0, ±1, a number that `terms` mention, or halfway between two of those:
/// where a formula's cases change and its peaks lie.
pub(crate) fn written_numbers(slots: &[Pick], terms: &[&Term]) -> Vec<Recipe> {
    let mut marks: BTreeSet<_> = [0, 1, -1].map(Rational::from).into();
    let mut pending = terms.to_vec();
    while let Some(term) = pending.pop() {
        if let TermKind::Number(number) = &term.kind {
            marks.extend([number.clone(), -number.clone()]);
        }
        pending.extend(term.children());
    }
    let between = marks.iter().zip(marks.iter().skip(1)).map(|(a, b)| Rational::from(a + b) / 2);
    let values: Vec<_> = marks.iter().cloned().chain(between).collect();
    let scalars =
        slots.iter().filter(|pick| pick.slot.entry == 0 && pick.stretch.count().is_none_or(|n| n > SMALL_RANGE));
    let recipes = scalars.take(SLOTS_CONSIDERED).flat_map(|pick| {
        let inside = values.iter().filter(|value| pick.stretch.contains(value));
        inside.map(|value| Recipe::fill(0).with(pick.slot, Choice::Exactly(value.clone())))
    });
    recipes.collect()
}

/// At most `limit` of the recipes, evenly spread.
pub(crate) fn thinned<T>(recipes: Vec<T>, limit: usize) -> Vec<T> {
    let stride = recipes.len().div_ceil(limit.max(1)).max(1);
    recipes.into_iter().step_by(stride).take(limit).collect()
}
