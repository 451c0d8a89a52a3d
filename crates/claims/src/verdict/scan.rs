//! The whole numbers of ranges that are too wide, or too many, to be tried in full. Plain
//! arithmetic goes through them for as long as a budget of work lasts.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rug::Rational;
use ruincheck_crosscheck::Effort;

use super::cost::Cost;
use super::sampler::{Sampler, Trial};
use crate::sample::{Background, Choice, Pick, Recipe, design};

const MOST_POINTS: usize = 10_000;
pub(super) const MOST_WORK: u64 = 400_000;
/// The work is looked at after so many points, whatever the number of threads.
const BATCH: usize = 32;
const COSTLY_BATCH: usize = 4;

/// Every combination if they are few enough, and then each wider range from its smallest numbers on.
pub(super) fn recipes(sampler: &Sampler, slots: &[Pick]) -> Vec<Recipe> {
    let cases = design::cases(sampler.domain, MOST_POINTS, &sampler.checker.effort).map(|cases| cases.recipes);
    let covered = if cases.is_some() { MOST_POINTS } else { design::SMALL_RANGE };
    let is_wider = |pick: &&Pick| pick.stretch.is_whole() && pick.stretch.count().is_none_or(|count| count > covered);
    let wider: Vec<_> = slots.iter().filter(is_wider).collect();
    let step_along = |step: usize, pick: &Pick| {
        let smallest = Rational::new().clamp(&pick.stretch.low, &pick.stretch.high);
        let values = [smallest.clone() + step as u64, smallest - (step as u64 + 1)];
        let inside = values.into_iter().filter(|value| pick.stretch.contains(value));
        inside.map(|value| Recipe::fill(0).with(pick.slot, Choice::Exactly(value))).collect::<Vec<_>>()
    };
    let runs = (0..=MOST_POINTS).flat_map(|step| wider.iter().flat_map(move |pick| step_along(step, pick)));
    let all = cases.into_iter().flatten().chain(runs.take(MOST_POINTS));
    all.enumerate().map(|(index, recipe)| Recipe { background: Background::Fill(index), ..recipe }).collect()
}

/// The trials, up to the first batch that holds a counterexample or ends the budget of `work`.
pub(super) fn trials(sampler: &Sampler, recipes: &[Recipe], work: u64) -> Vec<Trial> {
    let (meter, mut trials) = (AtomicU64::new(0), Vec::new());
    let mut metered: Sampler = sampler.probing();
    metered.checker.effort = Effort { meter: Some(&meter), ..metered.checker.effort };
    for batch in recipes.chunks(if sampler.checker.cost == Cost::Light { BATCH } else { COSTLY_BATCH }) {
        let tried: Vec<_> = batch.par_iter().filter_map(|recipe| metered.attempt(recipe)).collect();
        let is_decided = tried.iter().any(|trial| trial.checked.verdict.is_decisive());
        trials.extend(tried);
        if is_decided || meter.load(Ordering::Relaxed) > work {
            break;
        }
    }
    trials
}
