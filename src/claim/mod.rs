//! Claim files, and the verdicts on their claims.

mod check;
mod discovery;
pub(crate) mod domain;
pub(crate) mod encoding;
mod file;
pub(crate) mod finding;
pub(crate) mod input;
mod plot;
pub(crate) mod proof;
mod repair;
mod sample;
mod subject;
pub(crate) mod suite;
pub(crate) mod table;
pub(crate) mod units;
mod verdict;
