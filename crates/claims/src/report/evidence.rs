//! The evidence for a verdict, put into words once for all the formats that people read.

use ruincheck_numeric::decimal::Decimal;

use super::answer::infinity;
use super::methods;
use crate::finding::{
    CellFinding, CellStatus, Correction, CounterexampleKind, Extended, FailedRelation, Finding, Formula, Judgement,
    Repair,
};
use crate::wording::{assigned, counted};

/// The digits of a value that is shown as evidence, unless a difference needs more.
const EVIDENCE_DIGITS: u32 = 12;

/// The most cells of one kind that are listed. JSON has them all.
const LISTED_CELLS: usize = 40;
const LISTED_DIFFERENCES: usize = 8;

/// One labelled piece of evidence: words, then formulas, then a table.
#[derive(Default)]
pub(super) struct Detail {
    pub(super) label: &'static str,
    pub(super) words: String,
    pub(super) formulas: Vec<String>,
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
}

impl Detail {
    fn words(label: &'static str, words: impl Into<String>) -> Self {
        Self { label, words: words.into(), ..Self::default() }
    }
}

/// All that is told of a claim beyond its one line. For most claims that hold it is nothing.
pub(super) fn details(finding: &Finding) -> Vec<Detail> {
    readings(finding).into_iter().chain(grounds(&finding.judgement)).chain(remarks(finding)).collect()
}

/// A step with the relation that leads to it.
pub(super) fn formula_text(formula: &Formula) -> String {
    match formula.relation {
        Some(relation) => format!("{} {}", relation.symbol(), formula.expr),
        None => formula.expr.to_string(),
    }
}

/// How each formula that was written in LaTeX was read.
pub(super) fn read_as(finding: &Finding) -> Vec<String> {
    let has_latex = finding.formulas.iter().any(|formula| formula.is_latex);
    let own = finding.formulas.iter().filter(|_| has_latex).map(formula_text);
    let defined = finding.latex_definitions.iter().map(|(key, formula)| format!("where {key} = {}", formula.expr));
    let assumed = finding.latex_conditions.iter().map(|condition| format!("assuming {}", condition.expr));
    own.chain(assumed).chain(defined).collect()
}

fn readings(finding: &Finding) -> Option<Detail> {
    let formulas = read_as(finding);
    (!formulas.is_empty()).then(|| Detail { label: "read as", formulas, ..Detail::default() })
}

/// What the verdict rests on.
pub(super) fn grounds(judgement: &Judgement) -> Vec<Detail> {
    let mut details = Vec::new();
    // The counterexample of a table is its first wrong cell, which is listed with the others.
    if let Some(counterexample) = judgement.counterexample.as_ref().filter(|_| judgement.cells.is_empty()) {
        if !counterexample.at.is_empty() {
            details.push(Detail::words("at", assigned(&counterexample.at)));
        }
        match &counterexample.kind {
            CounterexampleKind::Crossing { parameter, between } => {
                let end = |(place, failure): (&String, &FailedRelation)| {
                    let [left, right] = values(failure);
                    Detail::words("sides", format!("at {parameter} = {place}, left is {left} and right is {right}"))
                };
                details.extend(between.iter().zip(&counterexample.failures).map(end));
            }
            _ => details.extend(counterexample.failures.iter().flat_map(sides)),
        }
    }
    details.extend(CELL_KINDS.iter().filter_map(|kind| cells(&judgement.cells, kind)));
    if !judgement.holds() {
        details.extend(witnesses(judgement));
    }
    details
}

/// Each method with its error.
pub(super) fn witnesses(judgement: &Judgement) -> impl Iterator<Item = Detail> {
    let mut shown = std::collections::BTreeSet::new();
    let details = judgement.quantities.iter().map(|checked| Detail {
        rows: methods::rows(checked, EVIDENCE_DIGITS),
        ..Detail::words("methods", methods::caption(checked))
    });
    details.filter(move |detail| shown.insert(detail.rows.clone()))
}

/// Enough digits to see where the two sides part.
pub(super) fn telling_digits(failure: &FailedRelation) -> u32 {
    let (Some(Extended::Finite(left)), Some(Extended::Finite(right))) = (&failure.left.value, &failure.right.value)
    else {
        return EVIDENCE_DIGITS;
    };
    let (left, right) = left.balls_with(right);
    let gap = (&left - &right).magnitude();
    let shared = if gap.is_zero() { 0.0 } else { left.magnitude().log10() - gap.log10() };
    EVIDENCE_DIGITS.max((shared as u32).saturating_add(5))
}

fn values(failure: &FailedRelation) -> [String; 2] {
    [&failure.left, &failure.right].map(|side| match &side.value {
        Some(Extended::Finite(value)) => format!("{} ({})", Decimal::of(value, telling_digits(failure)), value.basis()),
        Some(Extended::Infinite { negative }) => infinity(*negative).into(),
        None => "does not exist".into(),
    })
}

fn sides(failure: &FailedRelation) -> Vec<Detail> {
    let [left, right] = values(failure);
    let entry = if failure.entry.is_empty() { String::new() } else { format!(", in the entry {:?}", failure.entry) };
    vec![
        Detail::words("claimed", format!("left {} right{entry}", failure.relation.symbol())),
        Detail::words("left", left),
        Detail::words("right", right),
    ]
}

struct CellKind {
    status: CellStatus,
    label: &'static str,
    /// What is said of one such cell, and of several.
    words: [&'static str; 2],
}

const CELL_KINDS: [CellKind; 4] = [
    CellKind { status: CellStatus::Disagrees, label: "wrong", words: ["number disagrees", "numbers disagree"] },
    CellKind {
        status: CellStatus::Inconclusive,
        label: "undecided",
        words: ["number could not be decided", "numbers could not be decided"],
    },
    CellKind {
        status: CellStatus::LastDigit,
        label: "last digit",
        words: ["number is off in its last digit, and passes", "numbers are off in their last digit, and pass"],
    },
    CellKind {
        status: CellStatus::Missing,
        label: "missing",
        words: ["cell has no number to check", "cells have no number to check"],
    },
];

/// A few more digits than were printed.
pub(super) fn cell_digits(cell: &CellFinding) -> u32 {
    let digits = cell.printed.chars().take_while(|c| !c.is_alphabetic()).filter(char::is_ascii_digit);
    (digits.skip_while(|&digit| digit == '0').count() as u32 + 3).max(6)
}

/// The right value of a cell, and the reason if there is none or it decides nothing.
pub(super) fn cell_truth(cell: &CellFinding) -> String {
    let value = cell.value.iter().map(|value| Decimal::of(value, cell_digits(cell)).to_string());
    value.chain(cell.reason.clone()).collect::<Vec<_>>().join(": ")
}

fn cells(all: &[CellFinding], kind: &CellKind) -> Option<Detail> {
    let chosen: Vec<_> = all.iter().filter(|cell| cell.status == kind.status).collect();
    let mut header: Vec<_> = chosen.first()?.at.iter().map(|(name, _)| name.clone()).collect();
    let has_numbers = kind.status != CellStatus::Missing;
    header.extend(["printed".into(), "computed".into()].into_iter().filter(|_| has_numbers));
    let row = |cell: &&CellFinding| {
        let numbers = [cell.printed.clone(), cell_truth(cell)].into_iter().filter(|_| has_numbers);
        cell.at.iter().map(|(_, value)| value.clone()).chain(numbers).collect()
    };
    let mut words = counted(chosen.len(), kind.words[0], kind.words[1]);
    if chosen.len() > LISTED_CELLS {
        words += &format!("; the first {LISTED_CELLS} follow, and --format json has them all");
    }
    let rows = chosen.iter().take(LISTED_CELLS).map(row).collect();
    Some(Detail { header, rows, ..Detail::words(kind.label, words) })
}

/// What helps to mend a claim: leads from its units, repairs, and the file's note and correction.
pub(super) fn remarks(finding: &Finding) -> Vec<Detail> {
    let leads = finding.unit_mismatches.iter().map(|lead| Detail::words("units", &lead.message));
    let mut details: Vec<_> = golden(finding).chain(leads).chain(finding.repairs.iter().map(repair)).collect();
    if !(finding.is_ok() && finding.judgement.holds()) {
        details.extend(finding.note.iter().map(|note| Detail::words("note", note)));
        details.extend(finding.correction.iter().flat_map(|mended| correction(finding, mended)));
    }
    details
}

fn golden(finding: &Finding) -> impl Iterator<Item = Detail> {
    let differences = &finding.golden_differences;
    let rest = differences.len().checked_sub(LISTED_DIFFERENCES).filter(|&rest| rest > 0);
    let listed = differences.iter().take(LISTED_DIFFERENCES).cloned();
    let advice = (!differences.is_empty()).then(|| "if this is meant, record it with --bless".to_owned());
    listed.chain(rest.map(|rest| format!("and {rest} more"))).chain(advice).map(|words| Detail::words("golden", words))
}

fn repair(repair: &Repair) -> Detail {
    let formulas = repair.becomes.iter().map(|(key, value)| format!("{key} = {}", toml_text(value))).collect();
    Detail { formulas, ..Detail::words("repair", &repair.change) }
}

/// The value as it would stand in a claim file, ready to be pasted there.
fn toml_text(value: &serde_json::Value) -> String {
    match value {
        serde_json::Value::Array(entries) => {
            format!("[{}]", entries.iter().map(toml_text).collect::<Vec<_>>().join(", "))
        }
        serde_json::Value::Object(entries) => {
            let entry = |(key, value): (&String, _)| format!("{} = {}", toml_edit::Key::new(key), toml_text(value));
            format!("{{ {} }}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        // JSON's strings, numbers and booleans are TOML's too.
        scalar => scalar.to_string(),
    }
}

fn correction(finding: &Finding, correction: &Correction) -> Vec<Detail> {
    let Correction { judgement, formulas } = correction;
    let original: Vec<_> = finding.formulas.iter().map(formula_text).collect();
    let formulas = formulas.iter().map(formula_text).filter(|formula| !original.contains(formula)).collect();
    let words = format!("{}: {}", judgement.verdict.word(), judgement.reason);
    let mut details = vec![Detail { formulas, ..Detail::words("correction", words) }];
    if !judgement.holds() {
        details.extend(grounds(judgement));
    }
    details
}
