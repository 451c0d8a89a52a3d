//! A cohort of mortgages that disasters thin out.

use rug::Rational;

use super::Quantities;
use crate::law::Law;
use crate::numeric::Outcome;

pub(super) static QUANTITIES: Quantities = &[];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Waits {
    Renewal(Law),
    /// A Poisson process whose intensity is drawn once from the law.
    MixedPoisson(Law),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cohort {
    pub(crate) rate: Rational,
    pub(crate) waits: Waits,
    pub(crate) losses: Law,
}

impl Cohort {
    pub(crate) fn new(_rate: Rational, _waits: Waits, _losses: Law) -> Outcome<Self> {
        todo!()
    }
}
