//! A user's file, and an error in it.

use std::sync::Arc;

use ruincheck_syntax::{Problem, Span};

/// A decoded text file, or the argument of `eval`.
#[derive(Debug, Default)]
pub struct Document {
    /// The path as it is shown, with forward slashes.
    pub name: String,
    pub text: String,
}

impl Document {
    /// The line, counted from 1, on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1
    }
}

/// Wrong input, which ends a run with exit status 2.
#[derive(Clone, Debug)]
pub enum InputError {
    At(Arc<Document>, Problem),
    /// About a file or a call as a whole. The message names it.
    General(String),
}
