//! The smallest edits that make a refuted claim hold.

mod allowance;
mod condition;
mod description;
mod edit;
mod figures;
mod inference;
mod manuscript;
mod memo;
mod outline;
mod reading;
mod search;
mod sense;
mod shape;
mod shortlist;
mod slips;
mod statement;
mod tidy;

use allowance::Allowance;
use figures::FiguresTest;
use manuscript::Manuscript;
use ruincheck_crosscheck::{Coverage, Effort, MethodResult, Session};
use search::{Search, Test};
use statement::StatementTest;

use super::finding::{CounterexampleKind, Judgement, Repair};
use super::subject::{Body, Claim};
use super::threads;
use super::verdict::Cost;

/// A search is brief where the file has a correction that holds, since it would add little.
///
/// It has a thread and a cache to itself, so that the count of its work, and with it what it finds,
/// depends on nothing but the claim.
pub(super) fn repairs(claim: &Claim, refutation: &Judgement, is_brief: bool, effort: &Effort) -> Option<Vec<Repair>> {
    let step = refutation.broken_step.map_or(0, |step| step - 1);
    let found = refutation.counterexample.as_ref();
    let lacks_value = match found.map(|found| &found.kind) {
        // Every edit would pass the quick test, as the sides differ at each point that is tried.
        Some(CounterexampleKind::Crossing { .. }) => return None,
        kind => matches!(kind, Some(CounterexampleKind::NoValue)),
    };
    threads::alone(|| {
        let session = Session::with_seed(effort.session.seed);
        let effort = &Effort { session: &session, ..*effort };
        let allowance =
            if is_brief { Allowance::least(effort.deadline) } else { Allowance::of(claim, step, refutation, effort) };
        let condition = found
            .filter(|_| lacks_value)
            .and_then(|found| allowance.confirming(|| condition::missing(claim, step, found, effort)));
        let edits = edits(claim, step, refutation, is_brief || condition.is_some(), allowance, effort);
        condition.into_iter().chain(edits.into_iter().flatten()).collect()
    })
}

fn edits(
    claim: &Claim,
    step: usize,
    refutation: &Judgement,
    is_brief: bool,
    allowance: Allowance,
    effort: &Effort,
) -> Option<Vec<Repair>> {
    if is_brief && Cost::of(&claim.terms()) == Cost::Heavy {
        return None;
    }
    // An edit can also turn a closed form into a case that takes a grid.
    let is_cheap = |method_result: &MethodResult| method_result.is_cheap && method_result.result.is_ok();
    let needs_grid = !refutation.quantities.iter().all(|quantity| quantity.method_results.iter().any(is_cheap));
    let one_method = effort.with_coverage(if needs_grid { Coverage::OneMethod } else { Coverage::OneCheapMethod });
    let manuscript = &Manuscript::new(claim, step);
    let search = |test: &dyn Test, readings| Search { manuscript, test, is_brief, allowance }.run(readings);
    Some(if let Body::Figures(figures) = &claim.body {
        let test = allowance.confirming(|| FiguresTest::new(claim, figures, refutation, one_method, *effort))?;
        search(&test, test.readings(manuscript, figures, &allowance).unwrap_or_default())
    } else {
        let test =
            allowance.confirming(|| StatementTest::new(claim, step, refutation, is_brief, one_method, *effort))?;
        search(&test, Vec::new())
    })
}
