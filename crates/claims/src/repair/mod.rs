//! The smallest edits that make a refuted claim hold.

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

use std::sync::atomic::AtomicU64;

use figures::FiguresTest;
use manuscript::Manuscript;
use ruincheck_crosscheck::{Effort, Scope, Testimony};
use search::{Search, Test};
use statement::StatementTest;

use super::finding::{Judgement, Repair};
use super::subject::{Body, Claim};
use super::verdict::Cost;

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
    let step = refutation.broken_step.map_or(0, |step| step - 1);
    let manuscript = &Manuscript::new(claim, step);
    let search = |test: &dyn Test, readings| {
        Search { manuscript, test, meter: &meter, is_brief, needs_grid, deadline: effort.deadline }.run(readings)
    };
    Some(if let Body::Figures(figures) = &claim.body {
        let test = FiguresTest::new(claim, figures, refutation, glance, *effort)?;
        search(&test, test.readings(manuscript, figures).unwrap_or_default())
    } else {
        search(&StatementTest::new(claim, step, refutation, is_brief, glance, *effort)?, Vec::new())
    })
}
