//! Workflow commands, which GitHub Actions shows beside the lines of a change.

use super::record::{Entry, Report, Standing};
use super::terminal::{joined, printable};
use super::text::plain_account;
use super::warnings;

pub(super) fn render(report: &Report) -> String {
    let annotations =
        |standing, level| report.standing(standing).into_iter().map(move |entry| annotation(entry, level));
    let errors = annotations(Standing::Unexpected, "error");
    joined(
        errors
            .chain(warnings::of_run(report).map(warning))
            .chain(annotations(Standing::Erratum, "notice"))
            .chain([report.tally().to_string()]),
    )
}

fn annotation(entry: Entry, level: &str) -> String {
    let file = file(&entry.document.name);
    let title = property(&format!("{} is {}", entry.finding.id, entry.verdict().word()));
    format!("::{level} file={file},line={},title={title}::{}", entry.line(), data(&plain_account(entry)))
}

fn warning(warning: warnings::Placed) -> String {
    format!("::warning file={},line={}::{}", file(warning.file), warning.line, data(&printable(warning.message)))
}

/// GitHub matches the path against those of the repository, which start with no `./`.
fn file(path: &str) -> String {
    property(path.trim_start_matches("./"))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(&printable(text)).replace(':', "%3A").replace(',', "%2C")
}
