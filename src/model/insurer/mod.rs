//! The Sparre Andersen insurer.

use rug::Rational;

use super::Quantities;
use crate::law::Law;
use crate::numeric::Outcome;

pub(super) static QUANTITIES: Quantities = &[];

/// Y = claim − premium·wait.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Insurer {
    pub(crate) premium: Rational,
    pub(crate) waits: Law,
    pub(crate) claims: Law,
}

impl Insurer {
    pub(crate) fn new(premium: Rational, waits: Law, claims: Law) -> Outcome<Self> {
        if premium <= 0 {
            return Err(crate::numeric::Failure::invalid("the premium of an Insurer must be positive"));
        }
        Ok(Self { premium, waits, claims })
    }
}
