//! The repairs that are found so far, and what is still worth trying beside them.

use super::edit::{Edit, Size};
use crate::finding::Repair;

/// One edit, or two.
pub(super) struct Candidate<'a> {
    pub(super) edits: Vec<&'a Edit>,
    pub(super) size: Size,
    /// Whether it changes what the claim is about.
    pub(super) is_in_topic: bool,
}

struct Entry {
    repair: Repair,
    size: Size,
    is_in_topic: bool,
}

pub(super) struct Shortlist {
    entries: Vec<Entry>,
    places: usize,
    /// Whether edits that are a little larger than a very small repair are tried too.
    is_generous: bool,
}

impl Shortlist {
    pub(super) fn new(places: usize, is_generous: bool) -> Self {
        Self { entries: Vec::new(), places, is_generous }
    }

    pub(super) fn smallest(&self) -> Option<Size> {
        self.entries.iter().map(|entry| entry.size).min()
    }

    /// The last place is kept for a repair that leaves the topic alone, however large it is.
    pub(super) fn awaits_answer(&self) -> bool {
        self.entries.len() < self.places && self.entries.iter().all(|entry| entry.is_in_topic)
    }

    pub(super) fn wants(&self, candidate: &Candidate) -> bool {
        let Some(smallest) = self.smallest() else { return true };
        let is_close = candidate.size <= smallest + Size::from(self.is_generous && smallest < 3);
        match (self.awaits_answer(), candidate.is_in_topic) {
            (true, false) => true,
            (true, true) => is_close && self.entries.len() + 1 < self.places,
            (false, true) if self.entries.iter().any(|entry| entry.is_in_topic) => false,
            (false, _) => is_close && self.entries.len() < self.places,
        }
    }

    pub(super) fn has(&self, repair: &Repair) -> bool {
        self.entries.iter().any(|entry| entry.repair.becomes == repair.becomes)
    }

    pub(super) fn push(&mut self, candidate: &Candidate, repair: Repair) {
        self.entries.push(Entry { repair, size: candidate.size, is_in_topic: candidate.is_in_topic });
    }

    pub(super) fn into_repairs(mut self) -> Vec<Repair> {
        self.entries.sort_by_key(|entry| entry.size);
        self.entries.into_iter().map(|entry| entry.repair).collect()
    }
}
