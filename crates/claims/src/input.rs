//! A user's file, and an error in it.

use std::collections::HashSet;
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
    /// Two or more, none of which is itself several.
    Several(Vec<InputError>),
}

impl InputError {
    pub(crate) fn into_each(self) -> Vec<Self> {
        match self {
            Self::Several(errors) => errors,
            one => vec![one],
        }
    }

    /// What makes two errors the same: the file, the place and the message.
    fn identity(&self) -> (String, usize, String) {
        match self {
            Self::At(document, problem) => (document.name.clone(), problem.span.start, problem.message.clone()),
            other => (String::new(), 0, format!("{other:?}")),
        }
    }
}

/// Each error once, in the order given. There must be at least one.
impl FromIterator<Self> for InputError {
    fn from_iter<I: IntoIterator<Item = Self>>(errors: I) -> Self {
        let mut seen = HashSet::new();
        let distinct = errors.into_iter().flat_map(Self::into_each).filter(|error| seen.insert(error.identity()));
        <[Self; 1]>::try_from(distinct.collect::<Vec<_>>()).map_or_else(Self::Several, |[only]| only)
    }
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
