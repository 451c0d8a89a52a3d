//! Everything that is found out about one claim.

use std::collections::BTreeSet;

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Failure;
use ruincheck_syntax::Problem;

use super::file::Entry;
use super::finding::{Correction, Finding, Formula, Judgement, Verdict};
use super::subject::Claim;
use super::{ambiguity, plot, repair};

/// `keep` hears what is known after each stage, in case the time runs out in the next.
pub(super) fn check(
    entry: &Entry,
    with_plot: bool,
    effort: &Effort,
    keep: &dyn Fn(&Finding),
) -> Result<Finding, Problem> {
    let claim = &entry.claim;
    let (judgement, warnings) = ambiguity::judge(claim, effort)?;
    let mut finding = Finding { judgement, ..unfinished(entry) };
    finding.warnings.extend(warnings);
    keep(&finding);
    if let Some((correction, mended)) = finding.correction.as_mut().zip(entry.correction.as_ref()) {
        correction.judgement = ambiguity::judge(mended, effort)?.0;
        keep(&finding);
    }
    if finding.judgement.verdict != Verdict::Refuted {
        return Ok(finding);
    }
    let is_mended = finding.correction.as_ref().is_some_and(|correction| correction.judgement.holds());
    finding.repairs = repair::repairs(claim, &finding.judgement, is_mended, effort).unwrap_or_default();
    if with_plot {
        keep(&finding);
        let broken = claim.assertion(finding.judgement.broken_step.map_or(0, |step| step - 1));
        let failure = finding.judgement.counterexample.as_ref().zip(broken);
        finding.plot = failure.and_then(|(point, broken)| plot::around(claim, &broken, point, effort));
    }
    Ok(finding)
}

/// What is known of a claim if the time runs out before its verdict.
pub(super) fn unfinished(entry: &Entry) -> Finding {
    let claim = &entry.claim;
    let timed_out = || Judgement::new(Verdict::Inconclusive, Failure::TimedOut.to_string());
    let conditions = claim.assumptions.iter().filter(|condition| condition.is_latex);
    Finding {
        cite: entry.cite.clone(),
        note: entry.note.clone(),
        formulas: claim.formulas(),
        latex_definitions: latex_definitions(claim),
        latex_conditions: conditions
            .map(|it| Formula { expr: it.expr.clone(), is_latex: true, relation: None })
            .collect(),
        expect: entry.expect,
        correction: entry.correction.as_ref().map(|it| Correction { formulas: it.formulas(), judgement: timed_out() }),
        unit_mismatches: entry.unit_mismatches.clone(),
        warnings: [entry.warnings.clone(), ambiguity::warnings([claim].into_iter().chain(&entry.correction))].concat(),
        ..Finding::bare(entry.id.clone(), entry.span, claim.kind(), timed_out())
    }
}

fn latex_definitions(claim: &Claim) -> Vec<(String, Formula)> {
    let (mut shown, mut seen) = (Vec::new(), BTreeSet::new());
    let used = claim.readings().into_iter().flat_map(|reading| claim.scope.definitions_used(&reading.expr));
    for definition in used.filter(|definition| claim.scope.is_latex(definition)) {
        let key = definition.written_key();
        if seen.insert(key.clone()) {
            shown.push((key, Formula { expr: definition.body.clone(), is_latex: true, relation: None }));
        }
    }
    shown
}
