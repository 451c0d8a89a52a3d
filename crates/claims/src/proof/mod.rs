//! Proof of an equality over a claim's whole domain, case by case.

mod case;
#[cfg(test)]
mod tests;

use case::{Case, Choices, Integers};
use ruincheck_eval::algebra::{Algebra, Budget};
use ruincheck_numeric::Deadline;
use ruincheck_syntax::Term;

use super::domain::{Domain, Range};

/// The work of one proof, over all its cases.
const PROOF_WORK: usize = 600_000;
/// The work of setting up a case.
const CASE_WORK: usize = 20;

/// Whether exact algebra shows the two sides equal wherever both are defined in the domain.
pub(crate) fn proves(left: &Term, right: &Term, domain: &Domain, deadline: Deadline) -> bool {
    let is_integer = |range: &Range| matches!(range, Range::Number(interval) if interval.integer);
    let attempt = |integers, work| in_every_case([left, right], domain, integers, &Budget::new(work, deadline));
    // What holds for all real values of an integer needs no cases, however wide its range is.
    let has_integers = domain.parameters.iter().any(|parameter| is_integer(&parameter.range));
    (has_integers && attempt(Integers::AsReals, PROOF_WORK / 10).is_some())
        || attempt(Integers::OneByOne, PROOF_WORK).is_some()
}

fn in_every_case([left, right]: [&Term; 2], domain: &Domain, integers: Integers, budget: &Budget) -> Option<()> {
    let (mut choices, mut any_proved) = (Choices::default(), false);
    loop {
        budget.spend(CASE_WORK)?;
        let algebra = Algebra::new(budget);
        if let Case::Open(bindings) = Case::of(domain, &algebra, &mut choices, integers)? {
            algebra.equal(&algebra.expand(left, &bindings)?, &algebra.expand(right, &bindings)?).then_some(())?;
            any_proved = true;
        }
        if !choices.advance() {
            return any_proved.then_some(());
        }
    }
}
