//! How much work the search for a repair may do: about a second's, or a few times that of confirming the claim.

use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_numeric::Deadline;
use ruincheck_numeric::work::{self, MILLISECOND};

use crate::finding::Judgement;
use crate::sample::Recipe;
use crate::subject::{Body, Claim};
use crate::verdict::{Examiner, Proposition, Sampler};

const LEAST: u64 = 1200 * MILLISECOND;
/// The search has one thread, where confirming has all, and its repairs are confirmed on top of this.
const CONFIRMATIONS: u64 = 3;
/// The first look at an edit may take so many times the work of the claim as written, and this much more.
const LOOK_FACTOR: u64 = 4;
const LEAST_LOOK: u64 = 8 * MILLISECOND;
/// The draws in which a second point of the domain is sought.
const DRAWS: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    total: u64,
    /// The count of this thread at which no further edit is looked at.
    end: u64,
    deadline: Deadline,
}

/// The result, and the work that it took.
pub(super) fn measured<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = work::done();
    (work(), work::done() - before)
}

/// The limit on the first look at an edit, if that at the claim as written takes this much.
pub(super) fn first_look(written: u64) -> u64 {
    LEAST_LOOK + LOOK_FACTOR * written
}

/// From the work of two points, since later ones may share a model's solution with the first.
fn work_of_confirming(claim: &Claim, step: usize, refutation: &Judgement, effort: &Effort) -> Option<u64> {
    let (first, further, count) = if let Body::Figures(figures) = &claim.body {
        let (domain, cells) = (claim.domain().ok()?, &figures.table.cells);
        let examiner = Examiner::new(claim, figures, &domain);
        let effort = effort.with_coverage(Coverage::TwoWitnesses);
        let [first, further] =
            [0, cells.len() / 2].map(|index| measured(|| examiner.examine(&cells[index], &effort)).1);
        (first, further, cells.len())
    } else {
        let assertion = claim.assertion(step)?;
        let (proposition, domain) = (Proposition::of(&assertion), claim.domain_of(&[&assertion]).ok()?);
        let sampler = Sampler::new(&proposition, &domain, &claim.tolerance, effort);
        let found = refutation.counterexample.as_ref()?.recipe.as_ref()?;
        let first = measured(|| sampler.attempt(found)).1;
        let further = measured(|| (0..DRAWS).find_map(|index| sampler.attempt(&Recipe::fill(index)))).1;
        let cost = sampler.checker.cost.seeing(&refutation.quantities);
        (first, further, if found.choices.is_empty() { 1 } else { cost.fewest_points() })
    };
    Some(first + further * (count as u64 - 1))
}

impl Allowance {
    pub(super) fn least(deadline: Deadline) -> Self {
        Self { total: LEAST, end: work::done() + LEAST, deadline }
    }

    pub(super) fn of(claim: &Claim, step: usize, refutation: &Judgement, effort: &Effort) -> Self {
        let confirming = work_of_confirming(claim, step, refutation, effort);
        let total = LEAST.max(CONFIRMATIONS * confirming.unwrap_or(0));
        Self { total, end: work::done() + total, deadline: effort.deadline }
    }

    pub(super) fn share(&self, share: f64) -> u64 {
        (self.total as f64 * share) as u64
    }

    pub(super) fn is_spent(&self) -> bool {
        work::done() >= self.end || self.deadline.check().is_err()
    }

    /// The result of `work`, unless it takes more than a share of the whole, or than is left.
    pub(super) fn within<T>(&self, share: f64, work: impl FnOnce() -> Option<T>) -> Option<T> {
        work::within(self.share(share).min(self.end.saturating_sub(work::done())), work).flatten()
    }

    /// The same for the full test of a repair, which may go half as far again.
    pub(super) fn confirming<T>(&self, work: impl FnOnce() -> Option<T>) -> Option<T> {
        work::within((self.end + self.share(0.5)).saturating_sub(work::done()), work).flatten()
    }
}
