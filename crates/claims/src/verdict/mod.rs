//! From a claim to its verdict.

mod breakpoints;
mod cell;
mod comparison;
mod cost;
mod counterexample;
mod crossing;
mod dip;
mod divergence;
mod domain_search;
mod edges;
mod entries;
mod existence;
mod figures;
mod frequencies;
mod jumps;
mod lines;
mod memory;
mod peaks;
mod point_verdict;
mod proposition;
mod rounding;
mod sampler;
mod scan;
mod search;
mod statement;
mod tally;
mod wrong_input;

pub(crate) use cell::Examiner;
pub(crate) use comparison::distance;
pub(crate) use cost::Cost;
pub(crate) use entries::flattened;
pub(crate) use existence::Existence;
pub(crate) use point_verdict::{PointChecker, PointVerdict};
pub(crate) use proposition::Proposition;
pub(crate) use rounding::Rounding;
use ruincheck_crosscheck::Effort;
use ruincheck_syntax::Problem;
pub(crate) use sampler::Sampler;
pub(crate) use statement::holds_afresh;
pub(crate) use wrong_input::input_errors;

use super::finding::Judgement;
use super::subject::{Body, Claim};

/// The error is one in the input that shows only when the claim is evaluated.
pub(crate) fn judge(claim: &Claim, effort: &Effort) -> Result<Judgement, Problem> {
    match &claim.body {
        Body::Statement(reading) => statement::statement(claim, &reading.term, effort),
        Body::Derivation(_) => statement::derivation(claim, effort),
        Body::Figures(figures) => figures::judge(claim, figures, effort),
    }
}
