//! Checks of an ingredient that the witnesses of a quantity share, and so cannot dispute themselves.

use ruincheck_crosscheck::{Effort, Scope};
use ruincheck_numeric::{Failure, Outcome};

/// Runs a check where all slow methods run, which is at a few points of a claim. Quantities that it
/// asks for are not checked in turn. A check that cannot be made has no objection.
pub(super) fn shared(effort: &Effort, check: impl FnOnce(&Effort) -> Outcome<()>) -> Outcome<()> {
    if effort.scope < Scope::Corroborated {
        return Ok(());
    }
    match check(&effort.with_scope(Scope::TwoWitnesses)) {
        Err(objection @ (Failure::Disputed(_) | Failure::TimedOut)) => Err(objection),
        _ => Ok(()),
    }
}

pub(super) fn fault(finding: &str) -> Failure {
    Failure::Disputed(format!("{finding}, which is a bug in ruincheck"))
}
