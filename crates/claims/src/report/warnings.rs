//! Warnings, each with the file and the line that it is about.

use serde::Serialize;

use super::record::{Entry, Report};
use crate::finding::FileFindings;
use crate::input::{Document, Origin, Warning};

#[derive(Serialize)]
pub(super) struct Placed<'a> {
    pub(super) file: &'a str,
    pub(super) line: usize,
    /// Of the claim, unless the warning is about a whole file.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    pub(super) message: &'a str,
}

impl<'a> Placed<'a> {
    fn new(warning: &'a Warning, document: &'a Document, id: Option<&'a str>) -> Self {
        let (file, line) = match &warning.origin {
            Origin::ClaimFile(span) => (&document.name, document.line(*span)),
            Origin::File { name, line } => (name, *line),
        };
        Self { file, line, id, message: &warning.message }
    }
}

impl std::fmt::Display for Placed<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}

/// Those about the file as a whole.
pub(super) fn of_file(file: &FileFindings) -> impl Iterator<Item = Placed<'_>> {
    file.warnings.iter().map(|warning| Placed::new(warning, &file.document, None))
}

pub(super) fn of_claim(Entry { document, finding }: Entry<'_>) -> impl Iterator<Item = Placed<'_>> {
    finding.warnings.iter().map(|warning| Placed::new(warning, document, Some(&finding.id)))
}

pub(super) fn of_run<'a>(report: &Report<'a>) -> impl Iterator<Item = Placed<'a>> + use<'a> {
    report.files.iter().flat_map(|file| of_file(file).chain(Entry::all_of(file).flat_map(of_claim)))
}

impl Report<'_> {
    /// Each as `file:line: message`.
    pub fn warnings(&self) -> Vec<String> {
        of_run(self).map(|warning| warning.to_string()).collect()
    }
}
