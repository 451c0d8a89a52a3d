//! The errors of one claim file. Reading goes on after each, so that all are told at once.

use std::sync::Arc;

use ruincheck_syntax::{Problem, Span};

use crate::input::{Document, InputError};

pub(super) struct Errors {
    document: Arc<Document>,
    /// Each with the offset in the claim file by which it is sorted.
    found: Vec<(usize, InputError)>,
    /// Values that could not be read. What follows from that is not told again.
    muted: Vec<Span>,
}

impl Errors {
    pub(super) fn new(document: Arc<Document>) -> Self {
        Self { document, found: Vec::new(), muted: Vec::new() }
    }

    pub(super) fn push(&mut self, problem: Problem) {
        self.push_elsewhere(problem.span, InputError::At(self.document.clone(), problem));
    }

    /// An error in the file that is named at `span`.
    pub(super) fn push_elsewhere(&mut self, span: Span, error: InputError) {
        if !self.muted.iter().any(|muted| (muted.start..muted.end).contains(&span.start)) {
            self.found.push((span.start, error));
        }
    }

    pub(super) fn mute(&mut self, span: Span) {
        self.muted.push(span);
    }

    pub(super) fn note<T>(&mut self, outcome: Result<T, Problem>) -> Option<T> {
        outcome.map_err(|problem| self.push(problem)).ok()
    }

    /// `None` if there are any `problems`.
    pub(super) fn note_all(&mut self, problems: impl IntoIterator<Item = Problem>) -> Option<()> {
        let count = problems.into_iter().map(|problem| self.push(problem)).count();
        (count == 0).then_some(())
    }

    /// An empty list for another thread, to be joined to this one.
    pub(super) fn branch(&self) -> Self {
        Self { muted: self.muted.clone(), ..Self::new(self.document.clone()) }
    }

    pub(super) fn join(&mut self, branch: Self) {
        self.found.extend(branch.found);
        self.muted = branch.muted;
    }

    pub(super) fn into_list(self) -> Vec<(usize, InputError)> {
        self.found
    }
}

/// All the values, if none is lacking. Unlike `collect`, this reads on after one that is.
pub(super) fn all<T>(values: impl IntoIterator<Item = Option<T>>) -> Option<Vec<T>> {
    values.into_iter().collect::<Vec<_>>().into_iter().collect()
}
