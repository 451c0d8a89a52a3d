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
mod site;
mod slips;
mod statement;
mod tidy;

use std::sync::atomic::AtomicU64;

use figures::FiguresTest;
use manuscript::Manuscript;
use search::{Search, Test};
use statement::StatementTest;

use super::finding::{Judgement, Repair};
use super::subject::{Body, Claim};
use super::verdict::Cost;
use crate::crosscheck::{Effort, Scope, Testimony};

/// The operations that one look at an edited formula may take. An edit can make a sum endless.
const WORK_PER_LOOK: u64 = 300_000;

/// A search is brief where the file has a correction that holds, since it would add little.
pub(super) fn repairs(claim: &Claim, refutation: &Judgement, is_brief: bool, effort: &Effort) -> Option<Vec<Repair>> {
    if is_brief && Cost::of(&claim.terms()) == Cost::Heavy {
        return None;
    }
    // An edit can also turn a closed form into a case that takes a grid.
    let is_cheap = |testimony: &Testimony| testimony.is_cheap && testimony.result.is_ok();
    let needs_grid = !refutation.quantities.iter().all(|quantity| quantity.testimonies.iter().any(is_cheap));
    let (scope, meter) = (if needs_grid { Scope::Glance } else { Scope::Skim }, AtomicU64::new(0));
    let glance = Effort { work: WORK_PER_LOOK, meter: Some(&meter), ..effort.with_scope(scope) };
    let search = |manuscript: &Manuscript, test: &dyn Test, edits| {
        Search { manuscript, test, meter: &meter, is_brief, needs_grid, deadline: effort.deadline }.run(edits)
    };
    if let Body::Figures(figures) = &claim.body {
        let test = FiguresTest::new(claim, figures, refutation, glance, *effort)?;
        let manuscript = Manuscript::new(claim, &[0]);
        let edits = [test.readings(&manuscript, figures).unwrap_or_default(), manuscript.edits()].concat();
        return Some(search(&manuscript, &test, edits));
    }
    let step = refutation.broken_step.map_or(0, |step| step - 1);
    // Any later step has the one before it to vouch for it, and the first has none.
    let manuscript = Manuscript::new(claim, &[step, 0][..if step == 1 { 2 } else { 1 }]);
    let test = StatementTest::new(claim, step, refutation, glance, *effort)?;
    Some(search(&manuscript, &test, manuscript.edits()))
}
