//! Why a call gave no result.

use ruincheck_claims::input::InputError;
use ruincheck_claims::report::{Palette, input_error};
use ruincheck_numeric::Failure;

/// Why there is no value or no report. `Display` names the cause, and the place if there is one.
#[derive(Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong: a negative rate, a syntax error, a file that cannot be read.
    Invalid,
    /// The value provably does not exist, such as an adjustment coefficient without net profit.
    Undefined,
    /// The value may exist, but two independent methods do not vouch for six digits of it.
    Inconclusive,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(super) fn of_failure(failure: &Failure) -> Self {
        let kind = match failure {
            Failure::Invalid(_) => ErrorKind::Invalid,
            Failure::Undefined(_) => ErrorKind::Undefined,
            _ => ErrorKind::Inconclusive,
        };
        Self::new(kind, failure.to_string())
    }

    pub(super) fn of_input(error: &InputError) -> Self {
        Self::new(ErrorKind::Invalid, input_error(error, Palette::Plain))
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Keeps the message's lines, since `unwrap` and `?` in a test show errors this way.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.message)
    }
}
