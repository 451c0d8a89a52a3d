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

/// Something in the input that the user should look at, such as a guess in reading it. It changes
/// neither a verdict nor the exit status.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) message: String,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    ClaimFile(Span),
    /// A line of a file that is named by itself, such as a table's, or the row of a sheet.
    File {
        name: String,
        line: usize,
    },
}

impl Warning {
    /// About a place in the claim file.
    pub(crate) fn new(message: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), origin: Origin::ClaimFile(span) }
    }
}

impl From<Problem> for Warning {
    fn from(Problem { message, span, help }: Problem) -> Self {
        Self::new([message].into_iter().chain(help).collect::<Vec<_>>().join("; "), span)
    }
}
