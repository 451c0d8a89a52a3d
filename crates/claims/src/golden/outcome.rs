//! What a golden file records of a judgement besides its values, so that a claim that is already
//! refuted cannot go wrong in a new way unseen. What a file does not record is not compared.

use std::collections::BTreeSet;

use super::record::{CellRecord, ClaimRecord};
use crate::finding::{CellFinding, CellStatus, Finding, Verdict};
use crate::wording::with_place;

/// The cells that do not pass, if the claim has cells.
pub(super) fn failing_cells(finding: &Finding) -> Option<Vec<CellRecord>> {
    let record = |cell: &CellFinding| {
        matches!(cell.status, CellStatus::Disagrees | CellStatus::Inconclusive).then(|| CellRecord {
            at: cell.at.iter().cloned().collect(),
            printed: cell.printed.clone(),
            status: cell.status.word().into(),
        })
    };
    let cells = &finding.judgement.cells;
    (!cells.is_empty()).then(|| cells.iter().filter_map(record).collect())
}

pub(super) fn correction(finding: &Finding) -> Option<String> {
    finding.correction.as_ref().map(|correction| correction.judgement.verdict.word().into())
}

/// A proof of what was only confirmed is no change for the worse.
fn upholds(now: &str, before: &str) -> bool {
    now == before || (now, before) == (Verdict::Proved.word(), Verdict::Confirmed.word())
}

/// One clause for each difference. A changed verdict says it all.
pub(super) fn differences(recorded: &ClaimRecord, finding: &Finding) -> Vec<String> {
    let verdict = finding.judgement.verdict.word();
    if !upholds(verdict, &recorded.verdict) {
        return vec![format!("the verdict was {}, and is {verdict}", recorded.verdict)];
    }
    let mut differences = Vec::new();
    if let Some((before, now)) = recorded.broken_step.zip(finding.judgement.broken_step).filter(|it| it.0 != it.1) {
        differences.push(format!("the first broken step was {before}, and is {now}"));
    }
    let now = correction(finding);
    if let Some(before) =
        recorded.correction.as_ref().filter(|before| !now.as_ref().is_some_and(|now| upholds(now, before)))
    {
        differences.push(format!("the correction was {before}, and is {}", now.as_deref().unwrap_or("gone")));
    }
    if let Some(before) = &recorded.failing_cells {
        let now = failing_cells(finding).unwrap_or_default();
        let (before, now) = (BTreeSet::from_iter(before), BTreeSet::from_iter(&now));
        differences.extend(now.difference(&before).map(|cell| clause(cell, "fails now")));
        differences.extend(before.difference(&now).map(|cell| clause(cell, "failed, and is mended or gone")));
    }
    differences
}

fn clause(cell: &CellRecord, change: &str) -> String {
    let named = with_place(&format!("the cell {}", cell.printed), &Vec::from_iter(cell.at.clone()));
    format!("{named} {change} ({})", cell.status)
}
