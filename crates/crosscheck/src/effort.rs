//! What a computation is asked for, and what it may use.

use std::sync::atomic::AtomicU64;

use ruincheck_numeric::limits::MAX_WORK;
use ruincheck_numeric::{Deadline, bits_for};

use super::cache::Cache;

/// What all computations of one run share.
#[derive(Default)]
pub struct Session {
    pub seed: u64,
    pub cache: Cache,
    /// The name of a method and a factor that spoils its results, to test that this is noticed.
    #[cfg(feature = "testing")]
    pub fault: Option<(&'static str, rug::Rational)>,
}

impl Session {
    pub fn with_seed(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// Every method, to `digits` digits, with no time limit.
    pub fn effort(&self, digits: u32) -> Effort<'_> {
        Effort {
            digits,
            coverage: Coverage::EveryMethod,
            deadline: Deadline::NEVER,
            work: MAX_WORK,
            meter: None,
            takes_best: false,
            session: self,
        }
    }
}

/// How many of the methods that apply are run, from the fewest to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Coverage {
    /// None. Only a theorem can answer, or show that there is no value.
    Existence,
    /// The first cheap one that answers.
    OneCheapMethod,
    /// The first that answers. It guides a search or draws a curve, and never supports a verdict.
    OneMethod,
    /// The fast ones, and slow ones as far as two witnesses need them.
    TwoWitnesses,
    /// All, but a slow one that is not needed as a witness only to a few digits.
    Corroborated,
    EveryMethod,
}

#[derive(Clone, Copy)]
pub struct Effort<'s> {
    /// The significant digits that are wanted. A method gives what it can, with a true error.
    pub digits: u32,
    pub coverage: Coverage,
    pub deadline: Deadline,
    /// The most operations on numbers that one expression may take.
    pub work: u64,
    /// Adds up those operations, for a search with a budget of its own.
    pub meter: Option<&'s AtomicU64>,
    /// Whether an expression goes on with the best result of a quantity that lacks a witness. Its value may
    /// then be shown, and supports no verdict. The methods themselves take no notice of this.
    pub takes_best: bool,
    pub session: &'s Session,
}

impl Effort<'_> {
    pub fn bits(&self) -> u32 {
        bits_for(self.digits)
    }

    pub fn with_digits(&self, digits: u32) -> Self {
        Self { digits, ..*self }
    }

    pub fn with_coverage(&self, coverage: Coverage) -> Self {
        Self { coverage, ..*self }
    }
}
