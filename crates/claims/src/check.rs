//! Everything that is found out about one claim.

use ruincheck_crosscheck::Effort;
use ruincheck_syntax::Problem;

use super::file::Entry;
use super::finding::{Correction, Finding, Formula, Verdict};
use super::subject::Claim;
use super::{plot, repair, verdict};

pub(super) fn check(entry: &Entry, with_plot: bool, effort: &Effort) -> Result<Finding, Problem> {
    let claim = &entry.claim;
    let judgement = verdict::judge(claim, effort)?;
    let correction = match &entry.correction {
        Some(mended) => Some(Correction { formulas: mended.formulas(), judgement: verdict::judge(mended, effort)? }),
        None => None,
    };
    let counterexample =
        judgement.counterexample.as_ref().filter(|_| with_plot && judgement.verdict == Verdict::Refuted);
    let broken = claim.assertion(judgement.broken_step.map_or(0, |step| step - 1));
    let is_mended = correction.as_ref().is_some_and(|correction| correction.judgement.holds());
    let repairs =
        (judgement.verdict == Verdict::Refuted).then(|| repair::repairs(claim, &judgement, is_mended, effort));
    let conditions = claim.assumptions.iter().filter(|condition| condition.is_latex);
    Ok(Finding {
        cite: entry.cite.clone(),
        note: entry.note.clone(),
        formulas: claim.formulas(),
        latex_definitions: latex_definitions(claim),
        latex_conditions: conditions
            .map(|it| Formula { expr: it.expr.clone(), is_latex: true, relation: None })
            .collect(),
        expect: entry.expect,
        correction,
        repairs: repairs.flatten().unwrap_or_default(),
        unit_mismatches: entry.unit_mismatches.clone(),
        warnings: entry.warnings.clone(),
        plot: counterexample.zip(broken).and_then(|(point, broken)| plot::around(claim, &broken, point, effort)),
        ..Finding::bare(entry.id.clone(), entry.span, claim.kind(), judgement)
    })
}

fn latex_definitions(claim: &Claim) -> Vec<(String, Formula)> {
    let mut shown: Vec<(String, Formula)> = Vec::new();
    let used = claim.readings().into_iter().flat_map(|reading| claim.scope.definitions_used(&reading.expr));
    for definition in used.filter(|definition| claim.scope.is_latex(definition)) {
        let key = definition.written_key();
        if shown.iter().all(|earlier| earlier.0 != key) {
            shown.push((key, Formula { expr: definition.body.clone(), is_latex: true, relation: None }));
        }
    }
    shown
}
