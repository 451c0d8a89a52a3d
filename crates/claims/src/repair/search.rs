//! Tries the likely edits, then those that are inferred from the values, then unlikely ones, and then pairs,
//! each within a budget of work.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use ruincheck_numeric::Deadline;
use ruincheck_syntax::Term;

use super::description::describe;
use super::edit::{Edit, Size};
use super::inference::Inference;
use super::manuscript::{Draft, Manuscript};
use super::outline::Outline;
use super::shape::is_quantity;
use super::shortlist::{Candidate, Shortlist};
use crate::finding::Repair;
use crate::verdict::Cost;

/// The work of a search, in operations on numbers.
const SINGLES_BUDGET: usize = 2_000_000;
const INFERRED_BUDGET: usize = 200_000;
const PAIRS_BUDGET: usize = 1_500_000;
/// Edits that need an integral or a quantity anew get so many times as much.
const COSTLY_FACTOR: usize = 3;
const BRIEF_BUDGET: usize = 100_000;
/// For such edits, once there is a repair.
const FURTHER_BUDGET: usize = 500_000;
/// What a quantity from a grid is taken to cost.
const GRID_WORK: usize = 80_000;
const MOST_OFFERED: usize = 3;
/// Edits that pass the quick test and then fail in full are dear.
const MOST_FAILURES: usize = 8;
/// Edits up to this size go before any that are inferred.
const LIKELY: Size = 4;
/// Two small slips are likelier than one of more than this size.
const FAR_FETCHED: Size = 6;
/// Pairs are made of so many of the smallest edits.
const PAIRED_EDITS: usize = 220;
const BATCH: usize = 8;

/// The two tests of a mended claim.
pub(super) trait Test: Sync {
    /// Whether these edits could mean something, if they made the claim hold.
    fn admits(&self, _edits: &[&Edit]) -> bool {
        true
    }

    /// Whether a better fit can make up for a larger size.
    fn weighs_fit_against_size(&self) -> bool {
        false
    }

    /// The means to work out lost parts, where the claim gives enough digits for that.
    fn inference<'m>(&'m self, _manuscript: &'m Manuscript<'m>) -> Option<Inference<'m>> {
        None
    }

    /// The term that the quick test evaluates.
    fn shortened(&self, draft: &Draft) -> Option<Term>;

    /// The quick test, at the points where the claim was found wrong. A lower result is a better fit.
    fn fit(&self, draft: &Draft, shortened: &Term, size: Size) -> Option<f64>;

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

/// The work that is left: for light edits, and for those with an integral or a quantity to compute,
/// which thus cannot starve the others.
type Budgets = [usize; 2];

fn budgets(light: usize) -> Budgets {
    [light, COSTLY_FACTOR * light]
}

struct Progress {
    shortlist: Shortlist,
    /// How many candidates have had the quick test.
    rivals: usize,
}

fn parts(term: &Term) -> usize {
    1 + term.children().into_iter().map(parts).sum::<usize>()
}

/// The work of making an edited formula.
pub(super) fn drafting(term: &Term) -> usize {
    50 + 2 * parts(term)
}

impl Search<'_> {
    /// `readings` are edits that leave the formulas alone.
    pub(super) fn run(&self, readings: Vec<Edit>) -> Vec<Repair> {
        let outline = Outline::new(self.manuscript);
        let mut edits = [readings, outline.edits()].concat();
        edits.sort_by_key(|edit| edit.size);
        self.meter.store(0, Ordering::Relaxed);
        let places = if self.test.cost() == Cost::Heavy || self.is_brief { 1 } else { MOST_OFFERED };
        let mut progress = Progress { shortlist: Shortlist::new(places, self.test.cost() == Cost::Light), rivals: 0 };
        if self.is_brief {
            self.among(&self.singles(&edits), &mut budgets(BRIEF_BUDGET), &mut progress);
        } else {
            self.thoroughly(&edits, &outline, &mut progress);
        }
        progress.shortlist.into_repairs()
    }

    fn thoroughly(&self, edits: &[Edit], outline: &Outline, progress: &mut Progress) {
        let (singles, mut left) = (self.singles(edits), budgets(SINGLES_BUDGET));
        let (likely, unlikely) = singles.split_at(singles.partition_point(|single| single.size <= LIKELY));
        self.among(likely, &mut left, progress);
        let inference = progress.shortlist.awaits_answer().then(|| self.test.inference(self.manuscript)).flatten();
        let infer = |in_topic, progress: &mut Progress| {
            let edits = inference.as_ref().map(|inference| inference.edits(outline, in_topic)).unwrap_or_default();
            self.among(&self.singles(&edits), &mut budgets(INFERRED_BUDGET), progress);
        };
        infer(false, progress);
        self.among(unlikely, &mut left, progress);
        if progress.shortlist.smallest().is_none() {
            infer(true, progress);
        }
        let largest_pair = match progress.shortlist.smallest() {
            None => Size::MAX,
            Some(size) if size > FAR_FETCHED => LIKELY,
            Some(_) => return,
        };
        if self.test.can_tell_from_chance(singles.len()) {
            progress.rivals = progress.rivals.max(singles.len());
            self.among(&self.pairs(edits, largest_pair), &mut budgets(PAIRS_BUDGET), progress);
        }
    }

    fn is_in_topic(&self, edit: &Edit) -> bool {
        edit.places().iter().any(|place| self.manuscript.is_in_topic(place))
    }

    fn candidate<'e>(&self, edits: Vec<&'e Edit>, size: Size) -> Option<Candidate<'e>> {
        let is_in_topic = edits.iter().any(|edit| self.is_in_topic(edit));
        // All then stand in one class, which is put in order when their fits are known.
        let size = if self.test.weighs_fit_against_size() { 0 } else { size };
        self.test.admits(&edits).then_some(Candidate { edits, size, is_in_topic })
    }

    fn singles<'e>(&self, edits: &'e [Edit]) -> Vec<Candidate<'e>> {
        let mut singles: Vec<_> = edits.iter().filter_map(|edit| self.candidate(vec![edit], edit.size)).collect();
        singles.sort_by_key(|single| single.size);
        singles
    }

    /// The same slip twice is nearly as likely as once. Two others on opposite sides mostly meet in some third formula.
    fn pairs<'e>(&self, edits: &'e [Edit], largest: Size) -> Vec<Candidate<'e>> {
        let edits = &edits[..edits.len().min(PAIRED_EDITS)];
        let pair = |(one, other): (&'e Edit, &'e Edit)| {
            let size = if one.is_repeated_by(other) {
                one.size.max(other.size)
            } else {
                (self.is_in_topic(one) == self.is_in_topic(other)).then_some(one.size + other.size)?
            };
            (size <= largest && !one.excludes(other)).then(|| self.candidate(vec![one, other], size)).flatten()
        };
        let all =
            edits.iter().enumerate().flat_map(|(index, other)| edits[..index].iter().map(move |one| (one, other)));
        let mut pairs: Vec<_> = all.filter_map(pair).collect();
        pairs.sort_by_key(|pair| pair.size);
        pairs
    }

    /// `candidates` are sorted by size.
    fn among(&self, candidates: &[Candidate], budgets: &mut Budgets, progress: &mut Progress) {
        let Progress { shortlist, rivals } = progress;
        let mut failures_left = if self.test.cost() == Cost::Heavy || self.is_brief { 3 } else { MOST_FAILURES };
        for class in candidates.chunk_by(|a, b| a.size == b.size) {
            if !self.test.can_tell_from_chance(*rivals + 1) {
                return;
            }
            if shortlist.smallest().is_some() {
                budgets[1] = budgets[1].min(FURTHER_BUDGET);
            }
            let wanted: Vec<_> = class.iter().filter(|candidate| shortlist.wants(candidate)).collect();
            let mut passed = self.passing(&wanted, budgets, rivals);
            passed.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, candidate, draft) in passed {
                if !shortlist.wants(candidate) || shortlist.has(&describe(self.manuscript, &candidate.edits, &draft)) {
                    continue;
                }
                match self.test.confirm(draft, &candidate.edits, *rivals) {
                    Some(draft) => shortlist.push(candidate, describe(self.manuscript, &candidate.edits, &draft)),
                    None if failures_left == 1 => return,
                    None => failures_left -= 1,
                }
            }
        }
    }

    /// The work that the meter does not see.
    fn price(&self, shortened: &Term) -> usize {
        if self.needs_grid && shortened.any(&is_quantity) { GRID_WORK } else { 1 }
    }

    /// The candidates that pass the quick test, each with its fit. Drafting takes from the first budget.
    fn passing<'c>(
        &self,
        class: &[&'c Candidate<'c>],
        budgets: &mut Budgets,
        rivals: &mut usize,
    ) -> Vec<(f64, &'c Candidate<'c>, Draft)> {
        let mut passed = Vec::new();
        for batch in class.chunks(BATCH) {
            if budgets[0] == 0 || self.deadline.check().is_err() {
                break;
            }
            let prepare = |&candidate: &&'c Candidate<'c>| {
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
                let fit = |(candidate, shortened, draft): (&'c Candidate<'c>, Term, Draft)| {
                    let size: Size = candidate.edits.iter().map(|edit| edit.size).sum();
                    Some((self.test.fit(&draft, &shortened, size)? + f64::from(size), candidate, draft))
                };
                passed.par_extend(drafts.into_par_iter().filter_map(fit));
                *budget = budget.saturating_sub(self.meter.swap(0, Ordering::Relaxed) as usize);
            }
        }
        passed
    }
}
