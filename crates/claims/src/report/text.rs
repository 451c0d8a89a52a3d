//! The report for a terminal. What holds takes one line.

use annotate_snippets::Level;

use super::evidence::{self, Detail};
use super::record::{Entry, Report, Standing};
use super::snippet::{self, Mark};
use super::terminal::{Palette, Tone, aligned, joined, printable, wrapped};
use super::warnings;
use crate::finding::{CellStatus, FileFindings, Finding};

const INDENT: &str = "      ";
const LABEL_WIDTH: usize = 13;
const PROSE_WIDTH: usize = 100;

/// The most cells that are pointed at in a table's text.
const MARKED_CELLS: usize = 12;

pub(super) fn render(report: &Report, palette: Palette) -> String {
    let mut lines: Vec<_> = report.files.iter().flat_map(|file| file_lines(file, palette)).collect();
    let unexpected = report.standing(Standing::Unexpected);
    if !unexpected.is_empty() {
        lines.push(palette.paint(Tone::Bad, &format!("{}:", Standing::Unexpected.heading())));
        let row = |entry: &Entry| vec![entry.place(), entry.finding.id.clone(), entry.verdict().word().into()];
        let rows: Vec<_> = unexpected.iter().map(row).collect();
        lines.extend(aligned(&rows).iter().map(|row| format!("  {row}")).chain([String::new()]));
    }
    lines.push(palette.paint(if report.is_ok() { Tone::Good } else { Tone::Bad }, &report.tally().to_string()));
    joined(lines)
}

/// One claim's line and evidence without colour, for the formats that carry plain text.
pub(super) fn plain_account(entry: Entry) -> String {
    let details = evidence::details(entry.finding);
    let lines = details.iter().flat_map(|detail| detail_lines(detail, Palette::Plain));
    [printable(&entry.headline())].into_iter().chain(lines).collect::<Vec<_>>().join("\n")
}

fn file_lines(file: &FileFindings, palette: Palette) -> Vec<String> {
    if file.findings.is_empty() {
        return Vec::new();
    }
    let name = &file.document.name;
    let heading = file.title.as_ref().map_or_else(|| name.clone(), |title| format!("{title} ({name})"));
    let mut lines = vec![palette.paint(Tone::Strong, &heading)];
    lines.extend(file.source.iter().map(|source| palette.paint(Tone::Faint, source)));
    lines.extend(warnings::of_file(file).map(|warning| warning_line(&warning, palette)));
    lines.push(String::new());
    for entry in Entry::all_of(file) {
        let stands_apart = entry.standing() != Standing::Holds;
        if stands_apart {
            leave_a_gap(&mut lines);
        }
        lines.extend(claim_lines(entry, palette));
        if stands_apart {
            leave_a_gap(&mut lines);
        }
    }
    leave_a_gap(&mut lines);
    lines
}

/// Not wrapped, so that an editor finds the place and a search the words.
fn warning_line(warning: &warnings::Placed, palette: Palette) -> String {
    palette.paint(Tone::Caution, &format!("{:<LABEL_WIDTH$}", "warning")) + &printable(&warning.to_string())
}

fn leave_a_gap(lines: &mut Vec<String>) {
    if lines.last().is_some_and(|line| !line.is_empty()) {
        lines.push(String::new());
    }
}

fn claim_lines(entry: Entry, palette: Palette) -> Vec<String> {
    let (outcome, tone, level) = match entry.standing() {
        Standing::Holds => ("ok", Tone::Good, Level::WARNING),
        Standing::Erratum => ("ok", Tone::Caution, Level::WARNING),
        Standing::Unexpected => ("FAIL", Tone::Bad, Level::ERROR),
    };
    let headline = format!(
        "{} {}: {}",
        palette.paint(tone, &format!("{outcome:<5} {:<12}", entry.verdict().word())),
        palette.paint(Tone::Strong, &entry.name()),
        printable(&entry.account())
    );
    let mut body = Vec::new();
    let marks = marks(entry);
    if !marks.is_empty() {
        body.extend(snippet::excerpt(entry.document, &marks, level, palette).lines().map(String::from));
    }
    body.extend(evidence::details(entry.finding).iter().flat_map(|detail| detail_lines(detail, palette)));
    body.extend(warnings::of_claim(entry).map(|warning| warning_line(&warning, palette)));
    [headline].into_iter().chain(body.iter().map(|line| format!("{INDENT}{line}"))).collect()
}

/// The places in the file that the evidence is about.
fn marks(entry: Entry) -> Vec<Mark> {
    let mut marks = Vec::new();
    if entry.standing() != Standing::Holds {
        marks = faults(entry.finding);
        if marks.is_empty() {
            marks.push(Mark { span: entry.finding.span, label: String::new() });
        }
    }
    let leads = entry.finding.unit_mismatches.iter();
    marks.extend(leads.map(|lead| Mark { span: lead.span, label: "the units do not fit".into() }));
    marks
}

fn faults(finding: &Finding) -> Vec<Mark> {
    let mut failures: Vec<_> = finding.judgement.counterexample.iter().flat_map(|found| &found.failures).collect();
    failures.dedup_by_key(|failure| [failure.left.span, failure.right.span]);
    let right = finding.judgement.broken_step.map_or_else(|| "right".into(), |step| format!("right: step {step}"));
    let sides = failures.into_iter().flat_map(|failure| {
        [
            Mark { span: failure.left.span, label: "left".into() },
            Mark { span: failure.right.span, label: right.clone() },
        ]
    });
    let wrong = finding.judgement.cells.iter().filter(|cell| cell.status == CellStatus::Disagrees);
    let cells = wrong.filter_map(|cell| Some(Mark { span: cell.span?, label: String::new() })).take(MARKED_CELLS);
    sides.chain(cells).collect()
}

fn detail_lines(detail: &Detail, palette: Palette) -> Vec<String> {
    let mut lines = wrapped(&detail.words, PROSE_WIDTH);
    lines.extend(detail.formulas.iter().map(|formula| printable(formula)));
    let table = [&detail.header].into_iter().filter(|header| !header.is_empty()).chain(&detail.rows);
    lines.extend(aligned(table).iter().map(|row| format!("  {row}")));
    let label = palette.paint(Tone::Faint, &format!("{:<LABEL_WIDTH$}", detail.label));
    let margins = [label].into_iter().chain(std::iter::repeat(" ".repeat(LABEL_WIDTH)));
    margins.zip(lines).map(|(margin, line)| margin + &line).collect()
}
