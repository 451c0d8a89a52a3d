//! The golden file's format: JSON, with a line for each claim, each cell and each value.

use std::collections::BTreeMap;

use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_syntax::{Problem, Span};
use serde::{Deserialize, Serialize};

use crate::subject::Within;

const FORMAT: u64 = 1;
/// Stands for a value that provably does not exist.
pub(super) const UNDEFINED: &str = "undefined";
/// Far past any printed digit, and still quick to raise ten to.
const MOST_PLACES: u32 = 1_000_000;
const VERDICTS: [&str; 4] = ["proved", "confirmed", "refuted", "inconclusive"];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ClaimRecord {
    /// Relative to the golden file, so that the working folder does not matter.
    pub(super) file: String,
    pub(super) id: String,
    pub(super) verdict: String,
    /// Of a refuted derivation, counted from 1.
    pub(super) broken_step: Option<usize>,
    /// The verdict of the claim's correction.
    pub(super) correction: Option<String>,
    /// Of a number or table.
    pub(super) failing_cells: Option<Vec<CellRecord>>,
    /// The digits that its values are computed to.
    pub(super) digits: u32,
    pub(super) values: Vec<ValueRecord>,
    /// Files of the first release lack these.
    pub(super) checked: Option<Checked>,
    pub(super) correction_checked: Option<Checked>,
}

/// What a claim was held to.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Checked {
    pub(super) within: Option<String>,
    pub(super) digits: Option<u32>,
    pub(super) simulated: Option<u32>,
    pub(super) missing_fails: bool,
    /// The parameters that tell the cells apart.
    pub(super) at: Vec<String>,
    pub(super) cells: Vec<NumberedCell>,
}

/// A cell that has a number: the values of its parameters, and the power of ten of its last digit where that counts.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct NumberedCell(pub(super) Vec<String>, pub(super) Option<i32>);

impl Checked {
    pub(super) fn within(&self) -> Option<Within> {
        Within::read(self.within.as_ref()?)
    }

    fn text(&self) -> String {
        let fields = fields([
            ("within", self.within.as_ref().map(quoted)),
            ("digits", self.digits.as_ref().map(quoted)),
            ("simulated", self.simulated.as_ref().map(quoted)),
            ("missing_fails", self.missing_fails.then(|| quoted(&true))),
            ("at", (!self.at.is_empty()).then(|| quoted(&self.at))),
            ("cells", (!self.cells.is_empty()).then(|| lines(&self.cells))),
        ]);
        format!("{{{fields}}}")
    }
}

fn fields<const N: usize>(fields: [(&str, Option<String>); N]) -> String {
    let given = fields.into_iter().filter_map(|(key, value)| Some(format!("\"{key}\": {}", value?)));
    given.collect::<Vec<_>>().join(", ")
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ValueRecord {
    /// A side, a step, or a table's `of`, with the entry if it is a list.
    pub(super) of: String,
    pub(super) at: BTreeMap<String, String>,
    /// A decimal, `inf`, `-inf`, or [`UNDEFINED`].
    pub(super) value: String,
    pub(super) error: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CellRecord {
    pub(super) at: BTreeMap<String, String>,
    pub(super) printed: String,
    /// `disagrees` or `inconclusive`.
    pub(super) status: String,
}

#[derive(Deserialize)]
struct Version {
    format: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Whole {
    #[serde(rename = "format")]
    _format: u64,
    golden: Vec<ClaimRecord>,
}

/// The place of `needle` as a JSON string, if it is there.
fn place_of(text: &str, needle: &str) -> Span {
    let quoted = quoted(needle);
    text.find(&quoted).map(|start| Span::from(start..start + quoted.len())).unwrap_or_default()
}

/// The place of a claim's id. Other files may have a claim of that id too.
pub(super) fn place_of_claim(text: &str, file: &str, id: &str) -> Span {
    let opening = opening(file, id);
    let end = text.find(&opening).map(|start| start + opening.len());
    end.map_or_else(|| place_of(text, id), |end| Span::from(end - quoted(id).len()..end))
}

fn opening(file: &str, id: &str) -> String {
    format!("{{\"file\": {}, \"id\": {}", quoted(file), quoted(id))
}

fn quoted(value: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string(value).expect("records have only strings as keys")
}

pub(super) fn read(text: &str) -> Result<Vec<ClaimRecord>, Problem> {
    let damaged = |error: serde_json::Error| {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let column = line_start + error.column().saturating_sub(1);
        let start = (0..=column.min(text.len())).rev().find(|&offset| text.is_char_boundary(offset)).unwrap_or(0);
        Problem::new(format!("this is not a golden file, or a damaged one: {error}"), (start..start).into())
            .with_help("to start afresh, remove it and run with --bless")
    };
    let Version { format } = serde_json::from_str(text).map_err(damaged)?;
    if format != FORMAT {
        let message = format!("this golden file has format {format}, and this ruincheck reads format {FORMAT}");
        return Err(Problem::new(message, place_of(text, "format")).with_help("install a newer ruincheck"));
    }
    let Whole { golden, .. } = serde_json::from_str(text).map_err(damaged)?;
    golden.iter().try_for_each(|claim| validate(claim, text))?;
    Ok(golden)
}

fn validate(claim: &ClaimRecord, text: &str) -> Result<(), Problem> {
    let refuse =
        |written: &str, what: &str| Err(Problem::new(format!("`{written}` is not {what}"), place_of(text, written)));
    if let Some(word) = claim.correction.iter().chain([&claim.verdict]).find(|it| !VERDICTS.contains(&it.as_str())) {
        return refuse(word, "a verdict");
    }
    if !(1..=ruincheck_numeric::limits::MAX_DIGITS).contains(&claim.digits) {
        return Err(Problem::new(
            format!("{} digits cannot be asked for", claim.digits),
            place_of_claim(text, &claim.file, &claim.id),
        ));
    }
    for checked in claim.checked.iter().chain(&claim.correction_checked) {
        if let Some(within) = checked.within.as_ref().filter(|_| checked.within().is_none()) {
            return refuse(within, "a tolerance");
        }
        let is_past = |place: &i32| place.unsigned_abs() > MOST_PLACES;
        if let Some(place) = checked.cells.iter().filter_map(|cell| cell.1).find(is_past) {
            return refuse(&place.to_string(), "the place of a digit");
        }
    }
    for ValueRecord { value, error, .. } in &claim.values {
        if parse_decimal(value).is_none() && !["inf", "-inf", UNDEFINED].contains(&value.as_str()) {
            return refuse(value, "a number");
        }
        if parse_decimal(error).is_none_or(|error| error < 0) {
            return refuse(error, "an error bound");
        }
    }
    Ok(())
}

/// A list with a line for each record.
fn lines(records: &[impl Serialize]) -> String {
    let lines: Vec<_> = records.iter().map(|record| format!("\n    {}", quoted(record))).collect();
    if lines.is_empty() { "[]".into() } else { format!("[{}\n  ]", lines.join(",")) }
}

pub(super) fn write<'a>(claims: impl Iterator<Item = &'a ClaimRecord>) -> String {
    let claim = |claim: &ClaimRecord| {
        let fields = fields([
            ("verdict", Some(quoted(&claim.verdict))),
            ("broken_step", claim.broken_step.as_ref().map(quoted)),
            ("correction", claim.correction.as_ref().map(quoted)),
            ("digits", Some(quoted(&claim.digits))),
            ("failing_cells", claim.failing_cells.as_deref().map(lines)),
            ("checked", claim.checked.as_ref().map(Checked::text)),
            ("correction_checked", claim.correction_checked.as_ref().map(Checked::text)),
            ("values", Some(lines(&claim.values))),
        ]);
        format!("\n  {}, {fields}}}", opening(&claim.file, &claim.id))
    };
    format!("{{\"format\": {FORMAT}, \"golden\": [{}\n]}}\n", claims.map(claim).collect::<Vec<_>>().join(","))
}
