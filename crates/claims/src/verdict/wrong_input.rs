//! The errors in a claim that show only when it is evaluated, found without the work of a verdict.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Failure;
use ruincheck_syntax::{Problem, Term};

use super::cell::Examiner;
use super::proposition::Proposition;
use super::sampler::Sampler;
use super::{figures, statement};
use crate::sample::Recipe;
use crate::subject::{Body, Claim, Tolerance};

/// The draws that are spent on finding one point that meets `assume`.
const DRAWS: usize = 40;

/// Input is wrong only if it is so at every point, so one point with a value clears a claim or step.
pub(crate) fn input_errors(claim: &Claim, effort: &Effort) -> Vec<Problem> {
    let steps = match &claim.body {
        Body::Statement(_) => 0..1,
        Body::Derivation(steps) => 1..steps.len(),
        Body::Figures(table) => {
            let first = table.table.cells.iter().find(|cell| cell.printed.is_some()).zip(claim.domain().ok());
            let failure =
                first.and_then(|(cell, domain)| Examiner::new(claim, table, &domain).examine(cell, effort).failure);
            let is_suspect = matches!(failure, Some((Failure::Invalid(_), _)));
            return Vec::from_iter(is_suspect.then(|| figures::judge(claim, table, effort).err()).flatten());
        }
    };
    let suspects =
        steps.filter_map(|step| claim.assertion(step)).filter(|assertion| is_suspect(claim, assertion, effort));
    suspects.filter_map(|assertion| statement::statement(claim, &assertion, effort).err()).collect()
}

fn is_suspect(claim: &Claim, assertion: &Term, effort: &Effort) -> bool {
    let Ok(domain) = claim.domain_of(&[assertion]) else { return true };
    let (proposition, tolerance) =
        (Proposition::of(assertion), Tolerance { digits: Some(1), ..claim.tolerance.clone() });
    let sampler = Sampler::new(&proposition, &domain, &tolerance, effort);
    let trial = (0..DRAWS).find_map(|draw| sampler.attempt(&Recipe::fill(draw)));
    trial.is_none_or(|trial| matches!(trial.checked.verdict.failure(), Some((Failure::Invalid(_), _))))
}
