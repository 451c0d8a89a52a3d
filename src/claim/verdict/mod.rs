//! From a claim to its verdict.

mod cell;
mod comparison;
mod cost;
mod counterexample;
mod entries;
mod figures;
mod frequencies;
mod inquiry;
mod proposition;
mod rounding;
mod ruling;
mod search;
mod statement;
mod survey;
mod tally;

pub(crate) use proposition::Proposition;

use super::finding::Judgement;
use super::subject::{Body, Claim};
use crate::crosscheck::Effort;
use crate::expr::Problem;

/// The error is one in the input that shows only when the claim is evaluated.
pub(crate) fn judge(claim: &Claim, effort: &Effort) -> Result<Judgement, Problem> {
    match &claim.body {
        Body::Statement(reading) => statement::statement(claim, &Proposition::of(&reading.term), effort),
        Body::Derivation(steps) => statement::derivation(claim, steps, effort),
        Body::Figures(figures) => figures::judge(claim, figures, effort),
    }
}

/// The statement, or the broken step of a derivation.
pub(crate) fn broken_part(claim: &Claim, judgement: &Judgement) -> Option<Proposition> {
    match &claim.body {
        Body::Statement(reading) => Some(Proposition::of(&reading.term)),
        Body::Derivation(steps) => Some(statement::step(steps, judgement.broken_step? - 1)),
        Body::Figures(_) => None,
    }
}
