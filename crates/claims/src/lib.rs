//! Claim files, and the verdicts on their claims.

mod ambiguity;
mod check;
mod discovery;
mod domain;
pub mod encoding;
mod file;
pub mod finding;
pub mod golden;
pub mod input;
mod plot;
mod proof;
mod repair;
pub mod report;
mod sample;
mod subject;
pub mod suite;
pub mod table;
#[cfg(test)]
mod tests;
pub mod threads;
pub mod time_limit;
mod units;
mod verdict;
mod wording;
