//! Bounds from a lattice when waits and losses take finitely many values, without a horizon.

use super::Ever;
use crate::crosscheck::Method;
use crate::model::cohort::lattice;

pub(in crate::model::cohort) const METHOD: Method<Ever> = Method {
    about: lattice::ABOUT,
    applies: |asked| asked.cohort.is_discrete(),
    compute: |asked, effort| lattice::probability(asked, None, effort),
};
