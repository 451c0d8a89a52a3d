//! GitHub-flavoured Markdown, for a job summary or a comment. It opens with what is wrong.

use super::evidence::{self, Detail};
use super::record::{Entry, Report, Standing};
use super::terminal::{joined, printable};

pub(super) fn render(report: &Report) -> String {
    let outcome = if report.is_ok() { "passed" } else { "failed" };
    let mut lines = vec![format!("# ruincheck {outcome}"), String::new(), report.tally().to_string()];
    let warnings = report.warnings();
    if !warnings.is_empty() {
        lines.extend([String::new(), "## Warnings".into(), String::new()]);
        lines.extend(warnings.iter().map(|warning| format!("- {}", escaped(warning))));
    }
    for standing in [Standing::Unexpected, Standing::Erratum, Standing::Holds] {
        let entries = report.standing(standing);
        if entries.is_empty() {
            continue;
        }
        lines.extend([String::new(), format!("## {}", standing.heading())]);
        if standing == Standing::Holds {
            lines.extend(overview(&entries));
        }
        let has_more = |entry: &Entry| standing != Standing::Holds || !evidence::details(entry.finding).is_empty();
        lines.extend(entries.into_iter().filter(has_more).flat_map(claim_lines));
    }
    joined(lines)
}

fn overview(entries: &[Entry]) -> Vec<String> {
    let row = |entry: &Entry| vec![entry.name(), entry.verdict().word().into(), entry.account(), entry.place()];
    let header = ["Claim", "Verdict", "Evidence", "Place"].map(String::from);
    table(&header, &entries.iter().map(row).collect::<Vec<_>>())
}

fn claim_lines(entry: Entry) -> Vec<String> {
    let mut lines = vec![
        String::new(),
        format!("### {}", escaped(&entry.name())),
        String::new(),
        format!("**{}** at {}: {}", entry.verdict().word(), code(&entry.place()), escaped(&entry.account())),
        String::new(),
    ];
    lines.extend(evidence::details(entry.finding).iter().flat_map(detail_lines));
    lines
}

fn detail_lines(detail: &Detail) -> Vec<String> {
    let mut lines = vec![format!("- **{}:** {}", detail.label, escaped(&detail.words)).trim_end().to_owned()];
    lines.extend(detail.formulas.iter().map(|formula| format!("  - {}", code(formula))));
    if !detail.rows.is_empty() {
        let rows = table(&detail.header, &detail.rows);
        lines.extend(rows.iter().map(|row| format!("  {row}").trim_end().to_owned()).chain([String::new()]));
    }
    lines
}

/// Starts with the empty line that a table needs. The header may be empty.
fn table(header: &[String], rows: &[Vec<String>]) -> Vec<String> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let line = |cells: &[String]| {
        let cells: Vec<_> = (0..width).map(|column| escaped(cells.get(column).map_or("", String::as_str))).collect();
        format!("| {} |", cells.join(" | "))
    };
    let head = [String::new(), line(header), format!("|{}", "---|".repeat(width))];
    head.into_iter().chain(rows.iter().map(|row| line(row))).collect()
}

/// Text that shows as it is: no emphasis, link, mathematics, HTML or end of a cell.
fn escaped(text: &str) -> String {
    let characters: Vec<_> = printable(text).chars().collect();
    let is_in_word = |index: usize| {
        [index.wrapping_sub(1), index + 1].iter().all(|&at| characters.get(at).is_some_and(|c| c.is_alphanumeric()))
    };
    let mut shown = String::new();
    for (index, &character) in characters.iter().enumerate() {
        match character {
            '<' => shown += "&lt;",
            '>' => shown += "&gt;",
            '&' => shown += "&amp;",
            '_' if is_in_word(index) => shown.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => shown.extend(['\\', character]),
            _ => shown.push(character),
        }
    }
    shown
}

/// A code span, fenced by more backticks than any run inside it has.
fn code(text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{gap}{}{gap}{fence}", printable(text))
}
