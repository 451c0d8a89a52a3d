//! Closes in on the points where an inequality has the least to spare, by a compass search.

use rayon::prelude::*;
use ruincheck_crosscheck::Coverage;

use super::cost::{Budget, Cost};
use super::point_verdict::{Margin, PointVerdict};
use super::sampler::Sampler;
use crate::sample::{Choice, Pick, Recipe, Sample, rounded};

/// Relative margins find where terms nearly cancel, and absolute ones where a side nears zero.
const MEASURES: [fn(&Margin) -> f64; 2] = [|margin| margin.relative, |margin| margin.absolute];
/// Starts are at least so far apart in some coordinate, on a scale from 0 to 1.
const SPACING: f64 = 0.15;
const FINEST_STEP: f64 = 1e-10;

/// Points to be tried in earnest. The search itself takes model quantities from one method.
pub(super) fn closest(sampler: &Sampler, margins: &[(Margin, Sample)], budget: &Budget) -> Vec<Sample> {
    let one_method = sampler.with_coverage(Coverage::OneMethod);
    let starts: Vec<_> = (0..MEASURES.len())
        .flat_map(|which| {
            let count = (budget.searches + MEASURES.len() - 1 - which) / MEASURES.len();
            starts(margins, MEASURES[which], count).into_iter().map(move |start| (MEASURES[which], start))
        })
        .collect();
    starts.into_par_iter().map(|(measure, start)| descend(&one_method, measure, start, budget.search_steps)).collect()
}

/// The end of a search, after its roundings: an inequality that only touches equality tends to do so at round numbers.
pub(super) fn recipes(end: &Sample, cost: Cost) -> Vec<Recipe> {
    let roundings: &[i32] = if cost == Cost::Light { &[1, 2, 3, 4, 6] } else { &[] };
    let round = |&digits: &i32| {
        let with = |recipe: Recipe, pick: &Pick| recipe.with(pick.slot, Choice::Exactly(rounded(&pick.value, digits)));
        end.picks.iter().filter(|pick| !pick.stretch.is_whole()).fold(end.recipe(), with)
    };
    roundings.iter().map(round).chain([end.recipe()]).collect()
}

fn shares(sample: &Sample) -> Vec<f64> {
    sample.picks.iter().map(|pick| pick.stretch.share_of(&pick.value)).collect()
}

fn starts(margins: &[(Margin, Sample)], measure: fn(&Margin) -> f64, count: usize) -> Vec<&(Margin, Sample)> {
    let mut ranked: Vec<_> = margins.iter().collect();
    ranked.sort_by(|a, b| measure(&a.0).total_cmp(&measure(&b.0)));
    let mut chosen: Vec<(Vec<f64>, _)> = Vec::new();
    for candidate in ranked.into_iter().take(100) {
        if chosen.len() == count {
            break;
        }
        let place = shares(&candidate.1);
        if chosen.iter().all(|(other, _)| other.iter().zip(&place).any(|(a, b)| (a - b).abs() > SPACING)) {
            chosen.push((place, candidate));
        }
    }
    chosen.into_iter().map(|start| start.1).collect()
}

fn descend(sampler: &Sampler, measure: fn(&Margin) -> f64, start: &(Margin, Sample), mut steps: usize) -> Sample {
    let (mut least, mut best) = (measure(&start.0), start.1.clone());
    let mut place = shares(&best);
    let movable: Vec<_> =
        start.1.picks.iter().enumerate().filter(|(_, pick)| pick.stretch.count().is_none_or(|n| n > 16)).collect();
    // Shares and not values, so that a range which depends on another moves along with it.
    let recipe = |place: &[f64]| {
        movable
            .iter()
            .fold(start.1.recipe(), |recipe, (index, pick)| recipe.with(pick.slot, Choice::Share(place[*index])))
    };
    let mut strides = vec![0.125_f64; place.len()];
    while movable.iter().any(|(index, _)| strides[*index].abs() > FINEST_STEP) {
        for &(index, _) in &movable {
            let mut moved = place.clone();
            moved[index] = (place[index] + strides[index]).clamp(0.0, 1.0);
            if steps == 0 {
                return best;
            }
            let trial = (moved[index] != place[index]).then(|| sampler.attempt(&recipe(&moved)));
            steps -= usize::from(trial.is_some());
            match trial.flatten().map(|trial| (trial.checked.verdict, trial.sample)) {
                Some((PointVerdict::Fails(..), sample)) => return sample,
                Some((verdict, _)) if verdict.is_fatal() => return best,
                Some((PointVerdict::Holds { margin: Some(margin), .. }, sample)) if measure(&margin) < least => {
                    (least, best, place) = (measure(&margin), sample, moved);
                    strides[index] *= 1.5;
                }
                _ => strides[index] *= -0.5,
            }
        }
    }
    best
}
