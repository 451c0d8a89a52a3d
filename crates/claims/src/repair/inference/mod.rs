//! Works out what an equation has lost, where guessing would take too long.
//!
//! A number is put into a gap, as a factor, a term, an exponent or a replacement, and is varied until
//! the sides meet. That is done at up to three points. The shortest formula with those values is then an edit like
//! any other, and must pass the same tests.

mod circularity;
mod gap;
mod lexicon;
mod probe;
mod solve;
mod words;

use std::cell::LazyCell;

use circularity::is_circular;
use gap::Gap;
use lexicon::{Length, Lexicon, Values};
use probe::Probe;
use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::work;
use ruincheck_syntax::{Expr, Term};
use solve::{Rough, solve};

use super::allowance::Allowance;
use super::edit::Edit;
use super::manuscript::Manuscript;
use super::outline::Outline;
use super::search::drafted;
use super::shape::is_quantity;
use crate::sample::Sample;
use crate::verdict::Cost;

const WORK_PER_LOOKUP: u64 = 400_000;
/// For closed forms, and for what takes an integral or the like.
const DIGITS: u32 = 18;
const COSTLY_DIGITS: u32 = 10;

pub(super) struct Inference<'a> {
    manuscript: &'a Manuscript<'a>,
    step: usize,
    probes: Vec<Probe>,
    lexicon: Lexicon,
    /// The limit on the work of one evaluation.
    look: u64,
    one_method: Effort<'a>,
}

/// There are about 10^1.2 times as many formulas for each unit of length, and a hundred gaps.
fn digits_to_tell_from_chance(length: Length) -> f64 {
    2.0 + 1.2 * f64::from(length)
}

impl<'a> Inference<'a> {
    /// `None` unless an equality fails at one of the samples.
    pub(super) fn new(
        manuscript: &'a Manuscript<'a>,
        step: usize,
        samples: Vec<Sample>,
        cost: Cost,
        look: u64,
        one_method: Effort<'a>,
    ) -> Option<Self> {
        let (tried, digits) = if cost == Cost::Heavy { (3, COSTLY_DIGITS) } else { (8, DIGITS) };
        let probes = Probe::among(samples, tried, &manuscript.claim.assertion(step)?, &one_method.with_digits(digits));
        let words = (!probes.is_empty()).then(|| words::words(manuscript, &probes, &one_method.with_digits(DIGITS)))?;
        Some(Self { manuscript, step, probes, lexicon: Lexicon::new(words), look, one_method })
    }

    /// The edits inside the claim's topic, or those outside it, within a `share` of the allowance.
    /// Gaps that cost an integral come last.
    pub(super) fn edits(&self, outline: &Outline, in_topic: bool, allowance: &Allowance, share: f64) -> Vec<Edit> {
        let gaps = Gap::all(outline).into_iter().filter(|gap| self.manuscript.is_in_topic(&gap.place) == in_topic);
        let end = work::done() + allowance.share(share);
        let has_budget = || work::done() < end && !allowance.is_spent();
        let fill = |gap: &Gap, digits| allowance.within(share, || self.fill(gap, digits));
        let (mut edits, mut costly) = (Vec::new(), Vec::new());
        for gap in gaps.take_while(|_| has_budget()) {
            match self.trial(&gap, gap.start() + 0.5, &self.probes[0]) {
                Some(term) if Cost::of(&[&term]) == Cost::Light => edits.extend(fill(&gap, DIGITS)),
                Some(term) if !term.any(&is_quantity) => costly.push(gap),
                _ => {}
            }
        }
        if edits.is_empty() {
            edits.extend(costly.iter().take_while(|_| has_budget()).filter_map(|gap| fill(gap, COSTLY_DIGITS)));
        }
        edits
    }

    /// What is left to evaluate at a probe, with a number in the gap.
    fn trial(&self, gap: &Gap, value: f64, probe: &Probe) -> Option<Term> {
        let number = Expr::number(Rational::from_f64(value)?, self.manuscript.trees[gap.place.tree].1.span);
        let assertion = self.manuscript.draft(&[&gap.filled(number, 0)])?.claim.assertion(self.step)?;
        Some(probe.memo.shortened(drafted(assertion)))
    }

    fn needed(&self, gap: &Gap, probe: &Probe, digits: u32) -> Option<Rough> {
        let effort = self.one_method.with_digits(digits);
        solve(gap.start(), |value| work::within(self.look, || probe.balance(&self.trial(gap, value, probe)?, &effort))?)
    }

    fn fill(&self, gap: &Gap, digits: u32) -> Option<Edit> {
        let (first, others) = self.probes.split_first()?;
        let wanted = self.needed(gap, first, digits)?;
        // Most gaps match nothing at the first point.
        let others = LazyCell::new(|| others.iter().map(|probe| self.needed(gap, probe, digits)).collect::<Vec<_>>());
        let fit = |values: &Values| {
            others.iter().zip(&values[1..]).all(|(needed, &value)| needed.is_none_or(|needed| needed.admits(value)))
        };
        work::count(WORK_PER_LOOKUP);
        let (length, filling) = self.lexicon.identify(wanted, fit)?;
        let evidence: f64 = others.iter().flatten().chain([&wanted]).map(|needed| needed.digits()).sum();
        let edit = gap.filled(filling.clone(), length);
        (evidence >= digits_to_tell_from_chance(length) && !is_circular(self.manuscript, &edit, &filling))
            .then_some(edit)
    }
}
