//! The findings of a run, each with how it stands against what was expected.

use super::tally::Tally;
use crate::finding::{FileFindings, Finding, Verdict};
use crate::input::Document;

pub struct Report<'a> {
    pub(super) files: &'a [FileFindings],
}

impl<'a> Report<'a> {
    pub fn new(files: &'a [FileFindings]) -> Self {
        Self { files }
    }

    pub fn is_ok(&self) -> bool {
        self.entries().all(|entry| entry.finding.is_ok())
    }

    pub fn tally(&self) -> Tally {
        Tally::of(self.entries())
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'a>> + use<'a> {
        self.files.iter().flat_map(Entry::all_of)
    }

    pub(super) fn standing(&self, standing: Standing) -> Vec<Entry<'a>> {
        self.entries().filter(|entry| entry.standing() == standing).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    /// It fails the run.
    Unexpected,
    /// Refuted, as its file says that it will be.
    Erratum,
    Holds,
}

impl Standing {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Unexpected => "Not as expected",
            Self::Erratum => "Known errata",
            Self::Holds => "Claims that hold",
        }
    }
}

/// One claim's finding, with the file that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) document: &'a Document,
    pub(super) finding: &'a Finding,
}

impl<'a> Entry<'a> {
    pub(super) fn all_of(file: &'a FileFindings) -> impl Iterator<Item = Self> {
        file.findings.iter().map(|finding| Self { document: &file.document, finding })
    }

    pub(super) fn line(self) -> usize {
        self.document.line(self.finding.span)
    }

    /// `file:line`.
    pub(super) fn place(self) -> String {
        format!("{}:{}", self.document.name, self.line())
    }

    pub(super) fn verdict(self) -> Verdict {
        self.finding.judgement.verdict
    }

    pub(super) fn standing(self) -> Standing {
        match (self.finding.is_ok(), self.verdict()) {
            (false, _) => Standing::Unexpected,
            (true, Verdict::Refuted) => Standing::Erratum,
            (true, _) => Standing::Holds,
        }
    }

    /// The id, with the place in the paper.
    pub(super) fn name(self) -> String {
        match &self.finding.cite {
            Some(cite) => format!("{} ({cite})", self.finding.id),
            None => self.finding.id.clone(),
        }
    }

    /// The reason for the verdict, and how that compares with what the file expects.
    pub(super) fn account(self) -> String {
        match self.finding.golden_differences.first() {
            Some(first) if self.finding.is_as_expected() => {
                format!("{}; but against the golden file, {first}", self.finding.judgement.reason)
            }
            _ => self.against_expectation(),
        }
    }

    fn against_expectation(self) -> String {
        let Finding { judgement, expect, .. } = self.finding;
        let reason = &judgement.reason;
        match (self.standing(), *expect, judgement.verdict) {
            (Standing::Holds, ..) | (_, Verdict::Confirmed, Verdict::Refuted | Verdict::Inconclusive) => reason.clone(),
            (Standing::Erratum, ..) => format!("{reason}; a known erratum"),
            (_, expected, found) if expected == found || (expected, found) == (Verdict::Confirmed, Verdict::Proved) => {
                format!("{reason}; but its correction does not hold")
            }
            (_, expected, _) => format!("{reason}; but it is expected to be {}", expected.word()),
        }
    }

    /// The whole finding in one line.
    pub(super) fn headline(self) -> String {
        format!("{} is {}: {}", self.name(), self.verdict().word(), self.account())
    }
}
