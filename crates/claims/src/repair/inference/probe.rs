//! Points at which an equation fails, chosen so that few formulas coincide there.

use std::collections::BTreeSet;

use ruincheck_crosscheck::Effort;
use ruincheck_syntax::Term;

use super::lexicon::POINTS;
use super::solve::Balance;
use crate::repair::memo::Memo;
use crate::sample::{Grain, Sample};
use crate::verdict::Proposition;

pub(super) struct Probe {
    pub(super) memo: Memo,
    /// The index of the relation that fails, and of the entry if its sides are lists.
    link: usize,
    entry: usize,
}

/// How many coordinates are 0, 1, or the same as another.
fn coincidences(sample: &Sample) -> usize {
    let values = || sample.picks.iter().filter(|pick| pick.stretch.grain != Grain::Index).map(|pick| &pick.value);
    values().count() - values().filter(|&value| *value != 0 && *value != 1).collect::<BTreeSet<_>>().len()
}

/// Of each entry. The memo's names must stand in `assertion` already.
fn balances(assertion: &Term, link: usize, memo: &Memo, effort: &Effort) -> Option<Vec<Balance>> {
    let proposition = Proposition::of(assertion);
    let link = *proposition.conjuncts()?.get(link).filter(|link| link.is_equality())?;
    let value = |side| memo.sample.evaluate(side, effort).ok().map(|evaluation| evaluation.value);
    let (left, right) = (value(&link.left)?, value(&link.right)?);
    let (left, right) = (left.numbers(), right.numbers());
    let pairs = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
    Some(pairs.map(|(left, right)| Balance::new(left, right)).collect())
}

impl Probe {
    /// Up to [`POINTS`] of the samples, of which so many are `tried`.
    pub(super) fn among(mut samples: Vec<Sample>, tried: usize, assertion: &Term, effort: &Effort) -> Vec<Self> {
        let mut seen = BTreeSet::new();
        samples.retain(|sample| seen.insert(sample.at.clone()));
        samples.sort_by_cached_key(coincidences);
        samples.into_iter().take(tried).filter_map(|sample| Self::at(sample, assertion, effort)).take(POINTS).collect()
    }

    fn at(sample: Sample, assertion: &Term, effort: &Effort) -> Option<Self> {
        let memo = Memo::new(assertion, sample, effort);
        let shortened = memo.shortened(assertion.clone());
        let clearest = |link| {
            let digits = balances(&shortened, link, &memo, effort)?.into_iter().map(|it| it.difference.digits());
            let failing = digits.enumerate().filter(|entry| entry.1 > 1.0);
            Some((link, failing.max_by(|a, b| a.1.total_cmp(&b.1))?.0))
        };
        let (link, entry) = (0..Proposition::of(assertion).conjuncts()?.len()).find_map(clearest)?;
        Some(Self { memo, link, entry })
    }

    pub(super) fn balance(&self, shortened: &Term, effort: &Effort) -> Option<Balance> {
        balances(shortened, self.link, &self.memo, effort)?.get(self.entry).copied()
    }
}
