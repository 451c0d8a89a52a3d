//! The smallest edits that make a refuted claim hold.

mod analogies;
mod brackets;
mod description;
mod edit;
mod figures;
mod manuscript;
mod memo;
mod reading;
mod search;
mod slips;
mod statement;
mod tidy;

use figures::FiguresTest;
use manuscript::Manuscript;
use search::Search;
use statement::StatementTest;

use super::finding::{Judgement, Repair};
use super::subject::{Body, Claim};
use crate::crosscheck::{Effort, Scope};

/// The operations that one look at an edited formula may take. An edit can make a sum endless.
const WORK_PER_LOOK: u64 = 300_000;

/// Pairs of edits are tried only `in_pairs`, and when no single one helps.
pub(super) fn repairs(claim: &Claim, refutation: &Judgement, in_pairs: bool, effort: &Effort) -> Option<Vec<Repair>> {
    let glance = Effort { work: WORK_PER_LOOK, ..effort.with_scope(Scope::Glance) };
    let deadline = effort.deadline;
    if let Body::Figures(figures) = &claim.body {
        let test = FiguresTest::new(claim, figures, refutation, glance, *effort)?;
        let manuscript = Manuscript::new(claim, &[0]);
        let edits = [test.readings(&manuscript, figures).unwrap_or_default(), manuscript.edits()].concat();
        return Some(Search { manuscript: &manuscript, test: &test, deadline }.run(edits, in_pairs));
    }
    let step = refutation.broken_step.map_or(0, |step| step - 1);
    // Any later step has the one before it to vouch for it, and the first has none.
    let manuscript = Manuscript::new(claim, &[step, 0][..if step == 1 { 2 } else { 1 }]);
    let test = StatementTest::new(claim, step, refutation.counterexample.as_ref()?, glance, *effort)?;
    Some(Search { manuscript: &manuscript, test: &test, deadline }.run(manuscript.edits(), in_pairs))
}
