//! Rounds a counterexample to numbers that a person can try, and puts it to every method.

use ruincheck_crosscheck::{Coverage, Crosschecked};

use super::cost::Cost;
use super::point_verdict::PointVerdict;
use super::sampler::{Sampler, Trial};
use super::tally::Tally;
use crate::finding::{Counterexample, CounterexampleKind, FailedRelation, Judgement, Verdict};
use crate::sample::{Choice, Sample};
use crate::wording::with_place;

/// Rounding may cost so many powers of ten of the gap between the sides, which should stay plain to see.
const GAP_LOSS: f64 = 2.0;

/// What a search between the sampled points ends in.
pub(super) enum Objection {
    Refuted(Box<Judgement>),
    /// A counterexample of the usual kind, a dispute or a timeout.
    Decisive(Box<Trial>),
    /// Why the claim is likely to be false, although that is not shown.
    Doubt(String),
}

fn gap(trial: &Trial) -> Option<f64> {
    match &trial.checked.verdict {
        PointVerdict::Fails(_, margin) => Some(margin.map_or(f64::NEG_INFINITY, |margin| margin.relative)),
        _ => None,
    }
}

/// A dispute or timeout, or else the failure with the widest gap.
pub(super) fn most_decisive(trials: &[Trial]) -> Option<&Trial> {
    let failures = trials.iter().rev().filter_map(|trial| Some((gap(trial)?, trial)));
    let widest = || failures.max_by(|a, b| a.0.total_cmp(&b.0)).map(|failure| failure.1);
    trials.iter().find(|trial| trial.checked.verdict.is_fatal()).or_else(widest)
}

fn simplified(sampler: &Sampler, found: &Trial) -> Trial {
    let one_method = sampler.with_coverage(Coverage::OneMethod);
    let (rounds, tries) = match sampler.checker.cost.seeing(&found.checked.quantities) {
        Cost::Light => (2, usize::MAX),
        Cost::Moderate => (1, 6),
        Cost::Heavy => (1, 4),
    };
    let least_gap = gap(found).map(|gap| gap.min(0.0) - GAP_LOSS);
    let mut best = found.clone();
    for _ in 0..rounds {
        let mut index = 0;
        while let Some(pick) = best.sample.picks.get(index) {
            let recipe = best.sample.recipe();
            let candidates = pick.stretch.rounder_than(&pick.value).into_iter().take(tries);
            let mut trials =
                candidates.filter_map(|value| one_method.attempt(&recipe.with(pick.slot, Choice::Exactly(value))));
            if let Some(rounder) = trials.find(|trial| gap(trial) >= least_gap) {
                best = rounder;
            }
            index += 1;
        }
    }
    best
}

/// The point again, with every method and at another precision than the one that found it.
fn confirmed(sampler: &Sampler, trial: &Trial) -> Trial {
    let is_equality = sampler.proposition.conjuncts().is_some_and(|links| links.iter().any(|link| link.is_equality()));
    let digits = match sampler.checker.cost.seeing(&trial.checked.quantities) {
        Cost::Heavy => 6,
        _ if is_equality => sampler.checker.tolerance.aim() + 8,
        _ => 12,
    };
    sampler.scrutinise(trial.sample.clone(), digits)
}

pub(super) fn judge(sampler: &Sampler, found: Trial, tally: &Tally) -> Judgement {
    let rounder = Some(simplified(sampler, &found)).filter(|trial| sampler.admit(&trial.sample.recipe()).is_ok());
    let trial = rounder
        .map(|trial| confirmed(sampler, &trial))
        .filter(|trial| trial.checked.verdict.is_decisive())
        .unwrap_or_else(|| confirmed(sampler, &found));
    let PointVerdict::Fails(failures, _) = trial.checked.verdict else { return tally.cut_short(&trial) };
    refuted(trial.sample, failures, CounterexampleKind::Values, trial.checked.quantities, tally)
}

pub(super) fn refuted(
    sample: Sample,
    failures: Vec<FailedRelation>,
    kind: CounterexampleKind,
    quantities: Vec<Crosschecked>,
    tally: &Tally,
) -> Judgement {
    let reason = with_place(if sample.at.is_empty() { "does not hold" } else { "fails" }, &sample.at);
    Judgement {
        points: tally.decided() + 1,
        counterexample: Some(Counterexample { recipe: Some(sample.recipe()), at: sample.at, failures, kind }),
        quantities,
        ..tally.judgement(Verdict::Refuted, reason)
    }
}
