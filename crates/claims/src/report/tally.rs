//! The closing count of a run.

use serde::Serialize;

use super::record::{Entry, Standing};
use crate::finding::Verdict;
use crate::wording::counted;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    claims: usize,
    proved: usize,
    confirmed: usize,
    refuted: usize,
    inconclusive: usize,
    /// The refuted claims that were expected to be.
    known_errata: usize,
    unexpected: usize,
}

impl Tally {
    pub(super) fn of<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Self {
        let mut tally = Self::default();
        for entry in entries {
            tally.claims += 1;
            *match entry.verdict() {
                Verdict::Proved => &mut tally.proved,
                Verdict::Confirmed => &mut tally.confirmed,
                Verdict::Refuted => &mut tally.refuted,
                Verdict::Inconclusive => &mut tally.inconclusive,
            } += 1;
            tally.known_errata += usize::from(entry.standing() == Standing::Erratum);
            tally.unexpected += usize::from(entry.standing() == Standing::Unexpected);
        }
        tally
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let errata = match self.known_errata {
            0 => String::new(),
            count => format!(" ({})", counted(count, "known erratum", "known errata")),
        };
        let verdicts = [
            (self.proved, Verdict::Proved, ""),
            (self.confirmed, Verdict::Confirmed, ""),
            (self.refuted, Verdict::Refuted, &errata),
            (self.inconclusive, Verdict::Inconclusive, ""),
        ];
        let parts: Vec<_> = verdicts
            .iter()
            .filter(|(count, ..)| *count > 0)
            .map(|(count, verdict, aside)| format!("{count} {}{aside}", verdict.word()))
            .collect();
        write!(f, "{}: {}. ", counted(self.claims, "claim", "claims"), parts.join(", "))?;
        match self.unexpected {
            0 => write!(f, "All came out as expected."),
            count => write!(f, "{count} did not come out as expected."),
        }
    }
}
