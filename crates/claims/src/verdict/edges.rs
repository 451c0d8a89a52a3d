//! The ends of ranges, where a fill stops short: an inequality may fail only within 1e-9 of an end
//! or of 0, or only at an end such as `pi` that no decimal hits.

use rug::Rational;

use super::cost::Cost;
use super::sampler::{Sampler, Trial};
use crate::domain::Range;
use crate::sample::{Binding, Choice, Edge, Grain, Pick, Recipe, Sample, design};

/// The powers of ten by which plain arithmetic closes in on an edge. Costlier claims take the first.
const DEPTHS: [i32; 4] = [7, 14, 40, 300];
/// A coordinate is at an edge if it is within this share of its range from it.
const NEAR: f64 = 0.01;

fn is_near(pick: &Pick, edge: &Edge) -> bool {
    let beyond = Rational::from(&pick.value - &edge.place).cmp0() as i32;
    beyond * edge.inwards >= 0 && (pick.stretch.share_of(&pick.value) - pick.stretch.share_of(&edge.place)).abs() < NEAR
}

/// Points ever closer to the edges that the searches `ended` at and, for plain arithmetic, to all
/// others too. Methods for a model are not asked near an open end, where its quantity ceases to exist.
pub(super) fn approaches(ended: &[Sample], cost: Cost, has_quantities: bool) -> Vec<Recipe> {
    let depths = if cost == Cost::Light { &DEPTHS[..] } else { &DEPTHS[..1] };
    let mut recipes = Vec::new();
    for (index, sample) in ended.iter().enumerate() {
        for pick in design::of_grain(&sample.picks, Grain::Real) {
            let is_wanted = |edge: &&Edge| {
                (cost == Cost::Light && index == 0 || is_near(pick, edge)) && !(has_quantities && edge.is_open)
            };
            for edge in pick.stretch.edges().iter().filter(is_wanted) {
                let at = |&depth: &i32| Choice::Exactly(pick.stretch.beside(edge, depth));
                recipes.extend(depths.iter().map(|depth| sample.recipe().with(pick.slot, at(depth))));
            }
        }
    }
    design::thinned(recipes, cost.budget().special)
}

/// A closed end that is not exact, at which the sides of a strict relation cannot be told apart.
pub(super) fn touch(sampler: &Sampler, base: &Sample) -> Option<Trial> {
    design::of_grain(&base.picks, Grain::Real).find_map(|pick| {
        let Range::Number(interval) = &sampler.domain.parameters[pick.slot.parameter].range else { return None };
        [(&interval.low, 0.0), (&interval.high, 1.0)].into_iter().find_map(|(end, share)| {
            let value = base.evaluate(&end.term, &sampler.checker.effort).ok()?.value;
            if end.open || value.as_number()?.as_exact().is_some() {
                return None;
            }
            let recipe = base.recipe().with(pick.slot, Choice::Share(share));
            sampler.touch(&recipe, vec![(pick.slot, Binding::Derived(end.term.clone()))])
        })
    })
}
