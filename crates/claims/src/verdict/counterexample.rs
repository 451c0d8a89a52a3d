//! Rounds a counterexample to numbers that a person can try, and puts it to every method.

use ruincheck_crosscheck::{Crosschecked, Scope};

use super::cost::Cost;
use super::inquiry::{Inquiry, Trial};
use super::ruling::Ruling;
use super::tally::Tally;
use crate::finding::{Counterexample, CounterexampleKind, FailedRelation, Judgement, Verdict};
use crate::sample::{Choice, Sample};
use crate::wording::with_place;

/// Rounding may cost so many powers of ten of the gap between the sides, which should stay plain to see.
const GAP_LOSS: f64 = 2.0;

/// What a search between the points of a survey ends in.
pub(super) enum Objection {
    Refuted(Box<Judgement>),
    /// A counterexample of the usual kind, a dispute or a timeout.
    Decisive(Box<Trial>),
    /// Why the claim is likely to be false, although that is not shown.
    Doubt(String),
}

fn gap(trial: &Trial) -> Option<f64> {
    match &trial.ruled.ruling {
        Ruling::Fails(_, margin) => Some(margin.map_or(f64::NEG_INFINITY, |margin| margin.relative)),
        _ => None,
    }
}

/// A dispute or timeout, or else the failure with the widest gap.
pub(super) fn most_decisive(trials: &[Trial]) -> Option<&Trial> {
    let failures = trials.iter().rev().filter_map(|trial| Some((gap(trial)?, trial)));
    let widest = || failures.max_by(|a, b| a.0.total_cmp(&b.0)).map(|failure| failure.1);
    trials.iter().find(|trial| trial.ruled.ruling.is_fatal()).or_else(widest)
}

fn simplified(inquiry: &Inquiry, found: &Trial) -> Trial {
    let glance = inquiry.with_scope(Scope::Glance);
    let (rounds, tries) = match inquiry.referee.cost.seeing(&found.ruled.quantities) {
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
                candidates.filter_map(|value| glance.attempt(&recipe.with(pick.slot, Choice::Exactly(value))));
            if let Some(rounder) = trials.find(|trial| gap(trial) >= least_gap) {
                best = rounder;
            }
            index += 1;
        }
    }
    best
}

/// The point again, with every method and at another precision than the one that found it.
fn confirmed(inquiry: &Inquiry, trial: &Trial) -> Trial {
    let is_equality = inquiry.proposition.conjuncts().is_some_and(|links| links.iter().any(|link| link.is_equality()));
    let digits = match inquiry.referee.cost.seeing(&trial.ruled.quantities) {
        Cost::Heavy => 6,
        _ if is_equality => inquiry.referee.tolerance.aim() + 8,
        _ => 12,
    };
    inquiry.scrutinise(trial.sample.clone(), digits)
}

pub(super) fn judge(inquiry: &Inquiry, found: Trial, tally: &Tally) -> Judgement {
    let rounder = Some(simplified(inquiry, &found)).filter(|trial| inquiry.admit(&trial.sample.recipe()).is_ok());
    let trial = rounder
        .map(|trial| confirmed(inquiry, &trial))
        .filter(|trial| trial.ruled.ruling.is_decisive())
        .unwrap_or_else(|| confirmed(inquiry, &found));
    let Ruling::Fails(failures, _) = trial.ruled.ruling else { return tally.cut_short(&trial) };
    refuted(trial.sample, failures, CounterexampleKind::Values, trial.ruled.quantities, tally)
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
