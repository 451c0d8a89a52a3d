//! The Neumann series when waits and losses take finitely many values, without a horizon.

use ruincheck_crosscheck::{Method, MethodAbout, Pace};

use super::Ever;
use crate::cohort::{FREDHOLM, tree};

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "Neumann series by paths",
        derivation: FREDHOLM,
        covers: "waits and losses with finitely many values",
        reach: 12,
        pace: Pace::Fast,
    },
    applies: |asked| asked.cohort.is_discrete(),
    compute: |asked, effort| tree::probability(asked, None, effort),
};
