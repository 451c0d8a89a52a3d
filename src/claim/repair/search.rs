//! Tries edits one at a time and then in pairs, the smallest first, within a budget of work.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::description::describe;
use super::edit::{Edit, Size};
use super::manuscript::{Draft, Manuscript};
use crate::claim::finding::Repair;
use crate::claim::verdict::Cost;
use crate::expr::builtin::Builtin;
use crate::expr::{Term, TermKind};
use crate::numeric::Deadline;

/// The work of a search, in operations on numbers.
const SINGLES_BUDGET: usize = 2_000_000;
const PAIRS_BUDGET: usize = 1_500_000;
/// Edits that need an integral or a quantity anew get so many times as much.
const COSTLY_FACTOR: usize = 3;
const BRIEF_BUDGET: usize = 100_000;
/// What a quantity from a grid is taken to cost.
const GRID_WORK: usize = 80_000;
const MOST_OFFERED: usize = 3;
/// Edits that pass the quick test and then fail in full are dear.
const MOST_CONFIRMATIONS: usize = 8;
/// Pairs are made of so many of the smallest edits.
const PAIRED_EDITS: usize = 220;
const BATCH: usize = 8;

/// The two tests of a mended claim.
pub(super) trait Test: Sync {
    /// The term that the quick test evaluates.
    fn shortened(&self, draft: &Draft) -> Option<Term>;

    /// The quick test, at the points where the claim was found wrong. A lower result is a better fit.
    fn fit(&self, draft: &Draft, shortened: &Term) -> Option<f64>;

    /// The full test, on fresh points. `rivals` edits of no greater size might have passed by chance.
    fn confirm(&self, draft: Draft, edits: &[&Edit], rivals: usize) -> Option<Draft>;

    /// Whether a fit would still mean something among so many rivals.
    fn can_tell_from_chance(&self, _rivals: usize) -> bool {
        true
    }

    /// What a quantity or an integral costs in this claim.
    fn cost(&self) -> Cost;
}

pub(super) struct Search<'a> {
    pub(super) manuscript: &'a Manuscript<'a>,
    pub(super) test: &'a dyn Test,
    /// The work that the test has done since it was last read.
    pub(super) meter: &'a AtomicU64,
    pub(super) is_brief: bool,
    /// Whether a quantity of the claim has no cheap method.
    pub(super) needs_grid: bool,
    pub(super) deadline: Deadline,
}

struct Candidate<'a> {
    size: Size,
    edits: Vec<&'a Edit>,
}

fn parts(term: &Term) -> usize {
    1 + term.children().into_iter().map(parts).sum::<usize>()
}

/// The work of making an edited formula.
fn drafting(term: &Term) -> usize {
    50 + 2 * parts(term)
}

/// The same slip twice is nearly as likely as once.
fn pairs(edits: &[Edit]) -> Vec<Candidate<'_>> {
    let edits = &edits[..edits.len().min(PAIRED_EDITS)];
    let pair = |(one, other): (usize, usize)| {
        let (one, other) = (&edits[one], &edits[other]);
        let size = if one.is_repeated_by(other) { one.size.max(other.size) } else { one.size + other.size };
        (!one.excludes(other)).then(|| Candidate { size, edits: vec![one, other] })
    };
    let mut pairs: Vec<_> =
        (0..edits.len()).flat_map(|other| (0..other).map(move |one| (one, other))).filter_map(pair).collect();
    pairs.sort_by_key(|pair| pair.size);
    pairs
}

impl Search<'_> {
    pub(super) fn run(&self, mut edits: Vec<Edit>) -> Vec<Repair> {
        edits.sort_by_key(|edit| edit.size);
        self.meter.store(0, Ordering::Relaxed);
        let singles: Vec<_> = edits.iter().map(|edit| Candidate { size: edit.size, edits: vec![edit] }).collect();
        let repairs = self.among(&singles, if self.is_brief { BRIEF_BUDGET } else { SINGLES_BUDGET }, 0);
        if repairs.is_empty() && !self.is_brief && self.test.can_tell_from_chance(singles.len()) {
            self.among(&pairs(&edits), PAIRS_BUDGET, singles.len())
        } else {
            repairs
        }
    }

    /// `candidates` are sorted by size, and so many `earlier` ones have failed.
    fn among(&self, candidates: &[Candidate], budget: usize, earlier: usize) -> Vec<Repair> {
        let mut budgets = [budget, COSTLY_FACTOR * budget];
        let (mut repairs, mut rivals, mut confirmations) = (Vec::<Repair>::new(), earlier, 0);
        let mut largest = Size::MAX;
        let most = if self.test.cost() == Cost::Heavy || self.is_brief { 1 } else { MOST_OFFERED };
        for class in candidates.chunk_by(|a, b| a.size == b.size) {
            if class[0].size > largest || budgets[0] == 0 || !self.test.can_tell_from_chance(rivals + 1) {
                break;
            }
            let mut passed = self.passing(class, &mut budgets, &mut rivals);
            passed.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, candidate, draft) in passed {
                let becomes = describe(self.manuscript, &candidate.edits, &draft).becomes;
                if repairs.iter().any(|repair| repair.becomes == becomes) {
                    continue;
                }
                confirmations += 1;
                if let Some(draft) = self.test.confirm(draft, &candidate.edits, rivals) {
                    repairs.push(describe(self.manuscript, &candidate.edits, &draft));
                    largest =
                        largest.min(candidate.size + u32::from(self.test.cost() == Cost::Light && candidate.size < 3));
                }
                if repairs.len() == most || confirmations == MOST_CONFIRMATIONS.min(3 * most) {
                    return repairs;
                }
            }
        }
        repairs
    }

    /// The work that the meter does not see.
    fn price(&self, shortened: &Term) -> usize {
        let has_quantity = shortened.any(&|part| matches!(part.kind, TermKind::Call(Builtin::Quantity(_), _)));
        if has_quantity && self.needs_grid { GRID_WORK } else { 1 }
    }

    /// The candidates that pass the quick test, each with its fit. Those with an integral or a quantity
    /// to compute have the second budget, so that they cannot starve the others. Drafting takes from the first.
    fn passing<'c>(
        &self,
        class: &'c [Candidate],
        budgets: &mut [usize; 2],
        rivals: &mut usize,
    ) -> Vec<(f64, &'c Candidate<'c>, Draft)> {
        let mut passed = Vec::new();
        for batch in class.chunks(BATCH) {
            if budgets[0] == 0 || self.deadline.check().is_err() {
                break;
            }
            let prepare = |candidate: &'c Candidate| {
                let draft = self.manuscript.draft(&candidate.edits)?;
                Some((candidate, self.test.shortened(&draft)?, draft))
            };
            let drafts: Vec<_> = batch.par_iter().filter_map(prepare).collect();
            budgets[0] = budgets[0].saturating_sub(drafts.iter().map(|draft| drafting(&draft.1)).sum());
            let (light, costly) =
                drafts.into_iter().partition::<Vec<_>, _>(|draft| Cost::of(&[&draft.1]) == Cost::Light);
            for (mut drafts, budget) in [light, costly].into_iter().zip(&mut *budgets) {
                drafts.retain(|draft| budget.checked_sub(self.price(&draft.1)).map(|left| *budget = left).is_some());
                *rivals += drafts.len();
                let fit = |(candidate, shortened, draft)| Some((self.test.fit(&draft, &shortened)?, candidate, draft));
                passed.par_extend(drafts.into_par_iter().filter_map(fit));
                *budget = budget.saturating_sub(self.meter.swap(0, Ordering::Relaxed) as usize);
            }
        }
        passed
    }
}
