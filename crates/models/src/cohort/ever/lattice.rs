//! Bounds from a lattice when waits and losses take finitely many values, without a horizon.

use ruincheck_crosscheck::Method;

use super::Ever;
use crate::cohort::lattice;

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: lattice::ABOUT,
    applies: |asked| asked.cohort.is_discrete(),
    compute: |asked, effort| lattice::probability(asked, None, effort),
};
