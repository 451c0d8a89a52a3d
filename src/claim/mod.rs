//! Claim files, and the verdicts on their claims.

mod check;
mod discovery;
pub(crate) mod domain;
pub(crate) mod encoding;
mod file;
pub(crate) mod finding;
pub(crate) mod golden;
pub(crate) mod input;
mod plot;
pub(crate) mod proof;
mod repair;
mod sample;
mod subject;
pub(crate) mod suite;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod threads;
pub(crate) mod units;
mod verdict;
pub(crate) mod wording;
