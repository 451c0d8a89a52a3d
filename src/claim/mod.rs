//! Claim files, and the verdicts on their claims.

pub(crate) mod domain;
pub(crate) mod encoding;
pub(crate) mod finding;
pub(crate) mod input;
pub(crate) mod proof;
pub(crate) mod suite;
pub(crate) mod table;
pub(crate) mod units;
