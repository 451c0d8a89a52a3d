//! Why there is no value. "Does not exist" and "could not compute" lead to different verdicts.

/// A value, or the reason why there is none.
pub type Outcome<T> = Result<T, Failure>;

/// Each message is a clause in lower case that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// The input is wrong: a negative rate, a generator that is not one, a size past a limit.
    #[error("{0}")]
    Invalid(String),
    /// The value provably does not exist. This can refute a claim, so it is never a guess.
    #[error("{}", .0.cause)]
    Undefined(Absence),
    /// Undecided at this precision; more digits may settle it.
    #[error("{0}")]
    Imprecise(String),
    /// The value may exist, but nothing here can vouch for it.
    #[error("{0}")]
    Unreached(String),
    /// Methods that should agree do not, so one of them has a bug.
    #[error("{0}")]
    Disputed(String),
    #[error("the time limit was reached")]
    TimedOut,
}

/// Why a value does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Absence {
    cause: String,
    divergence: Option<Divergence>,
    is_pole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Divergence {
    pub negative: bool,
}

impl Failure {
    pub fn invalid(cause: impl Into<String>) -> Self {
        Self::Invalid(cause.into())
    }

    pub fn undefined(cause: impl Into<String>) -> Self {
        Self::Undefined(Absence { cause: cause.into(), divergence: None, is_pole: false })
    }

    /// There is no finite value, as it provably diverges to +∞, or to −∞ if `negative`.
    pub fn infinite(negative: bool, cause: impl Into<String>) -> Self {
        Self::Undefined(Absence { cause: cause.into(), divergence: Some(Divergence { negative }), is_pole: false })
    }

    /// There is no value at this very point, as in a division by 0. In a larger formula it may cancel.
    pub fn pole(cause: impl Into<String>) -> Self {
        Self::Undefined(Absence { cause: cause.into(), divergence: None, is_pole: true })
    }

    pub fn is_pole(&self) -> bool {
        matches!(self, Self::Undefined(Absence { is_pole: true, .. }))
    }

    pub fn divergence(&self) -> Option<Divergence> {
        match self {
            Self::Undefined(absence) => absence.divergence,
            _ => None,
        }
    }

    /// Says which way a value that does not exist diverges, if any. Other failures stay as they are.
    pub fn with_divergence(self, divergence: Option<Divergence>) -> Self {
        match self {
            Self::Undefined(absence) => Self::Undefined(Absence { divergence, ..absence }),
            other => other,
        }
    }

    pub fn imprecise(cause: impl Into<String>) -> Self {
        Self::Imprecise(cause.into())
    }

    pub fn unreached(cause: impl Into<String>) -> Self {
        Self::Unreached(cause.into())
    }
}
