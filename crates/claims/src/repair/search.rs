//! Tries the likely edits, then those that are inferred from the values, then unlikely ones, and then pairs,
//! each within a budget of work.

use ruincheck_numeric::work;
use ruincheck_syntax::Term;

use super::allowance::{Allowance, measured};
use super::description::describe;
use super::edit::{Edit, Size};
use super::inference::Inference;
use super::manuscript::{Draft, Manuscript};
use super::outline::Outline;
use super::shortlist::{Candidate, Shortlist};
use crate::finding::Repair;
use crate::verdict::Cost;

/// The shares of the whole allowance that each stage may take: for light edits, and for those with an
/// integral or a quantity to compute, which thus cannot starve the others.
const SINGLES: [f64; 2] = [0.4, 0.55];
const INFERRED: [f64; 2] = [0.05, 0.15];
const PAIRS: [f64; 2] = [0.4, 0.3];
const BRIEF: [f64; 2] = [0.03, 0.08];
/// For costly edits, once there is a repair.
const FURTHER: f64 = 0.1;
/// For the quick test of one edit.
const ONE_EDIT: f64 = 0.3;
/// For working out lost parts, each of the two times.
const INFERENCE: f64 = 0.3;
const MOST_OFFERED: usize = 3;
/// Edits that pass the quick test and then fail in full are costly.
const MOST_FAILURES: usize = 8;
/// Edits up to this size go before any that are inferred.
const LIKELY: Size = 4;
/// Two small slips are likelier than one of more than this size.
const FAR_FETCHED: Size = 6;
/// Pairs are made of so many of the smallest edits.
const PAIRED_EDITS: usize = 220;

/// The two tests of a mended claim.
pub(super) trait Test {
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
    pub(super) is_brief: bool,
    pub(super) allowance: Allowance,
}

/// The work that is left for light edits, and for costly ones.
type Budgets = [u64; 2];

struct Progress {
    shortlist: Shortlist,
    /// How many candidates have had the quick test.
    rivals: usize,
}

/// Counts the work of making an edited formula, and gives it back.
pub(super) fn drafted(term: Term) -> Term {
    work::count(8_000 + 400 * term.size() as u64);
    term
}

impl Search<'_> {
    /// `readings` are edits that leave the formulas alone.
    pub(super) fn run(&self, readings: Vec<Edit>) -> Vec<Repair> {
        let outline = Outline::new(self.manuscript);
        let mut edits = [readings, outline.edits()].concat();
        edits.sort_by_key(|edit| edit.size);
        let places = if self.test.cost() == Cost::Heavy || self.is_brief { 1 } else { MOST_OFFERED };
        let mut progress = Progress { shortlist: Shortlist::new(places, self.test.cost() == Cost::Light), rivals: 0 };
        if self.is_brief {
            self.among(&self.singles(&edits), &mut self.budgets(BRIEF), &mut progress);
        } else {
            self.thoroughly(&edits, &outline, &mut progress);
        }
        progress.shortlist.into_repairs()
    }

    fn budgets(&self, shares: [f64; 2]) -> Budgets {
        shares.map(|share| self.allowance.share(share))
    }

    fn thoroughly(&self, edits: &[Edit], outline: &Outline, progress: &mut Progress) {
        let (singles, mut left) = (self.singles(edits), self.budgets(SINGLES));
        let (likely, unlikely) = singles.split_at(singles.partition_point(|single| single.size <= LIKELY));
        self.among(likely, &mut left, progress);
        let inference = progress
            .shortlist
            .awaits_answer()
            .then(|| self.allowance.within(INFERENCE, || self.test.inference(self.manuscript)))
            .flatten();
        let infer = |in_topic, progress: &mut Progress| {
            let edits = inference
                .as_ref()
                .map(|inference| inference.edits(outline, in_topic, &self.allowance, INFERENCE))
                .unwrap_or_default();
            self.among(&self.singles(&edits), &mut self.budgets(INFERRED), progress);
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
            self.among(&self.pairs(edits, largest_pair), &mut self.budgets(PAIRS), progress);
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
                budgets[1] = budgets[1].min(self.allowance.share(FURTHER));
            }
            let wanted: Vec<_> = class.iter().filter(|candidate| shortlist.wants(candidate)).collect();
            let mut passed = self.passing(&wanted, budgets, rivals);
            passed.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, candidate, draft) in passed {
                if !shortlist.wants(candidate) || shortlist.has(&describe(self.manuscript, &candidate.edits, &draft)) {
                    continue;
                }
                match self.allowance.confirming(|| self.test.confirm(draft, &candidate.edits, *rivals)) {
                    Some(draft) => shortlist.push(candidate, describe(self.manuscript, &candidate.edits, &draft)),
                    None if failures_left == 1 => return,
                    None => failures_left -= 1,
                }
            }
        }
    }

    /// The candidates that pass the quick test, each with its fit. Drafting takes from the first budget.
    fn passing<'c>(
        &self,
        class: &[&'c Candidate<'c>],
        budgets: &mut Budgets,
        rivals: &mut usize,
    ) -> Vec<(f64, &'c Candidate<'c>, Draft)> {
        let mut passed = Vec::new();
        for &candidate in class {
            if budgets[0] == 0 || self.allowance.is_spent() {
                break;
            }
            let (prepared, drafting) = measured(|| {
                let draft = self.manuscript.draft(&candidate.edits)?;
                Some((drafted(self.test.shortened(&draft)?), draft))
            });
            budgets[0] = budgets[0].saturating_sub(drafting);
            let Some((shortened, draft)) = prepared else { continue };
            let budget = &mut budgets[usize::from(Cost::of(&[&shortened]) > Cost::Light)];
            if *budget > 0 {
                let size: Size = candidate.edits.iter().map(|edit| edit.size).sum();
                let (fit, spent) =
                    measured(|| self.allowance.within(ONE_EDIT, || self.test.fit(&draft, &shortened, size)));
                passed.extend(fit.map(|fit| (fit + f64::from(size), candidate, draft)));
                (*rivals, *budget) = (*rivals + 1, budget.saturating_sub(spent));
            }
        }
        passed
    }
}
