//! The report for scripts. Measured numbers are decimal strings, and counts are integers.

use serde::{Serialize, Serializer};

use super::answer::infinity;
use super::evidence;
use super::methods::{NumberRecord, QuantityRecord};
use super::record::{Entry, Report};
use super::tally::Tally;
use super::terminal::is_unprintable;
use super::warnings::{self, Placed};
use crate::finding::{Assignment, CellFinding, CounterexampleKind, Extended, FailedRelation, Judgement, Kind};
use crate::wording::upper_bound;

pub(super) const FORMAT_VERSION: u32 = 1;

/// The least digits of a value, if it has them: those of an `f64`.
const DIGITS: u32 = 17;

pub(super) fn render(report: &Report) -> String {
    let claims = report.entries().map(ClaimRecord::of).collect();
    pretty(&RunRecord {
        format: FORMAT_VERSION,
        ok: report.is_ok(),
        tally: report.tally(),
        warnings: warnings::of_run(report).collect(),
        claims,
    })
}

/// Indented JSON, in which even the unprintable characters that JSON allows are escaped.
pub(super) fn pretty(record: &impl Serialize) -> String {
    let text = serde_json::to_string_pretty(record).expect("records have only strings as keys");
    let mut escaped = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        if character != '\n' && is_unprintable(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped + "\n"
}

#[derive(Serialize)]
struct RunRecord<'a> {
    format: u32,
    ok: bool,
    tally: Tally,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Placed<'a>>,
    claims: Vec<ClaimRecord<'a>>,
}

#[derive(Serialize)]
struct ClaimRecord<'a> {
    file: &'a str,
    line: usize,
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cite: Option<&'a str>,
    kind: &'static str,
    expect: &'static str,
    ok: bool,
    #[serde(flatten)]
    judgement: JudgementRecord<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    read_as: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unit_mismatches: Vec<LeadRecord<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Placed<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    repairs: Vec<RepairRecord<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    golden: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    correction: Option<JudgementRecord<'a>>,
}

#[derive(Serialize)]
struct LeadRecord<'a> {
    line: usize,
    term: &'a str,
    message: &'a str,
}

#[derive(Serialize)]
struct RepairRecord<'a> {
    change: &'a str,
    becomes: &'a serde_json::Map<String, serde_json::Value>,
}

impl<'a> ClaimRecord<'a> {
    fn of(entry: Entry<'a>) -> Self {
        let Entry { document, finding } = entry;
        let leads = finding.unit_mismatches.iter().map(|lead| LeadRecord {
            line: document.line(lead.span),
            term: document.text.get(lead.span.start..lead.span.end).unwrap_or_default(),
            message: &lead.message,
        });
        let repairs = finding.repairs.iter().map(|one| RepairRecord { change: &one.change, becomes: &one.becomes });
        Self {
            file: &document.name,
            line: entry.line(),
            id: &finding.id,
            cite: finding.cite.as_deref(),
            kind: match finding.kind {
                Kind::Statement => "statement",
                Kind::Derivation => "derivation",
                Kind::Number => "number",
                Kind::Table { .. } => "table",
            },
            expect: finding.expect.word(),
            ok: finding.is_ok(),
            judgement: JudgementRecord::of(&finding.judgement),
            read_as: evidence::read_as(finding),
            unit_mismatches: leads.collect(),
            warnings: warnings::of_claim(entry).collect(),
            repairs: repairs.collect(),
            golden: &finding.golden_differences,
            note: finding.note.as_deref(),
            correction: finding.correction.as_ref().map(|correction| JudgementRecord::of(&correction.judgement)),
        }
    }
}

#[derive(Serialize)]
struct JudgementRecord<'a> {
    verdict: &'static str,
    reason: &'a str,
    points: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_at_zero: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined_points: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<PointRecord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crossing: Option<CrossingRecord<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sides: Vec<SidesRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    broken_step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    smallest_adjusted_p: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cells: Vec<CellRecord<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    quantities: Vec<QuantityRecord>,
}

impl<'a> JudgementRecord<'a> {
    fn of(judgement: &'a Judgement) -> Self {
        let counterexample = judgement.counterexample.as_ref();
        Self {
            verdict: judgement.verdict.word(),
            reason: &judgement.reason,
            points: judgement.points,
            digits: judgement.digits,
            bound_at_zero: judgement.bound_at_zero.map(upper_bound),
            undefined_points: Some(judgement.undefined_points).filter(|&count| count > 0),
            counterexample: counterexample.map(|found| PointRecord(&found.at)),
            crossing: counterexample.and_then(|found| match &found.kind {
                CounterexampleKind::Crossing { parameter, between } => Some(CrossingRecord { parameter, between }),
                _ => None,
            }),
            sides: counterexample.iter().flat_map(|found| &found.failures).map(SidesRecord::of).collect(),
            broken_step: judgement.broken_step,
            smallest_adjusted_p: judgement.smallest_adjusted_p.map(|p| format!("{p:.3e}")),
            cells: judgement.cells.iter().map(CellRecord::of).collect(),
            quantities: judgement.quantities.iter().map(|checked| QuantityRecord::of(checked, DIGITS)).collect(),
        }
    }
}

#[derive(Serialize)]
struct CrossingRecord<'a> {
    parameter: &'a str,
    between: &'a [String; 2],
}

struct PointRecord<'a>(&'a Assignment);

impl Serialize for PointRecord<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct SidesRecord {
    left: SideRecord,
    relation: &'static str,
    right: SideRecord,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    entry: Vec<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum SideRecord {
    Finite(NumberRecord),
    NotFinite { value: &'static str },
}

impl SidesRecord {
    fn of(failure: &FailedRelation) -> Self {
        let digits = evidence::telling_digits(failure).max(DIGITS);
        let side = |value: &Option<Extended>| match value {
            Some(Extended::Finite(estimate)) => SideRecord::Finite(NumberRecord::of(estimate, digits)),
            Some(Extended::Infinite { negative }) => SideRecord::NotFinite { value: infinity(*negative) },
            None => SideRecord::NotFinite { value: "undefined" },
        };
        let FailedRelation { left, relation, right, entry } = failure;
        Self { left: side(&left.value), relation: relation.symbol(), right: side(&right.value), entry: entry.clone() }
    }
}

#[derive(Serialize)]
struct CellRecord<'a> {
    at: PointRecord<'a>,
    #[serde(skip_serializing_if = "str::is_empty")]
    printed: &'a str,
    #[serde(flatten)]
    value: Option<NumberRecord>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

impl<'a> CellRecord<'a> {
    fn of(cell: &'a CellFinding) -> Self {
        Self {
            at: PointRecord(&cell.at),
            printed: &cell.printed,
            value: cell.value.as_ref().map(|value| NumberRecord::of(value, evidence::cell_digits(cell).max(DIGITS))),
            status: cell.status.word(),
            reason: cell.reason.as_deref(),
        }
    }
}
