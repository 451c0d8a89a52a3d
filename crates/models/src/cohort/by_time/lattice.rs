//! Bounds from a lattice when waits and losses take finitely many values, by a time.

use ruincheck_crosscheck::{Method, MethodAbout};

use super::ByTime;
use crate::cohort::lattice;

pub(super) const METHOD: Method<ByTime> = Method {
    about: MethodAbout { covers: "waits and losses with finitely many values", ..lattice::ABOUT },
    applies: |asked| asked.loan.cohort.is_discrete(),
    compute: |asked, effort| lattice::probability(&asked.loan, Some(&asked.time), effort),
};
