//! A time limit that long loops look at.

use std::time::{Duration, Instant};

use super::interrupt::checkpoint;
use super::{Failure, Outcome};

/// Only a user's `--timeout` may depend on the clock. Every other budget counts work, so that the
/// same input gives the same output.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Self = Self(None);

    pub fn after(limit: Option<Duration>) -> Self {
        Self(limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub fn check(self) -> Outcome<()> {
        checkpoint();
        match self.0 {
            Some(end) if Instant::now() >= end => Err(Failure::TimedOut),
            _ => Ok(()),
        }
    }
}
