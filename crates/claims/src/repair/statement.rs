//! How a mended statement or derivation is tested.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::work;
use ruincheck_syntax::Term;

use super::allowance::{first_look, measured};
use super::edit::{Edit, Size};
use super::inference::Inference;
use super::manuscript::{Draft, Manuscript};
use super::memo::Memo;
use super::search::Test;
use super::sense;
use crate::domain::Domain;
use crate::finding::Judgement;
use crate::sample::{Recipe, Sample};
use crate::subject::{Body, Claim, Tolerance};
use crate::verdict::{self, Cost, PointChecker, PointVerdict, Proposition, Sampler};

/// The first look at an edit, and those after it, compare to so many digits, unless the claim is right to that many.
const QUICK_DIGITS: [u32; 2] = [4, 8];
/// So many points of the fill are drawn, of which `assume` may leave few.
const DRAWS: usize = 40;

/// Almost any larger edit makes an inequality hold, so such a one must also make it sharp.
const SMALL_EDIT: Size = 2;
const LARGEST_SHARP_EDIT: Size = 5;
/// Shares of the larger side: sides that come this close are sharp, and ones that never come this close say nothing.
const SHARP: f64 = 0.1;
const LOOSE: f64 = 0.998;
/// An inequality that is ten times as tight makes up for so much size, down to this slack.
const TIGHTNESS_WEIGHT: f64 = 4.0;
const TIGHTEST: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nature {
    /// It has an `==` or a `~=`.
    Equation,
    /// Inequalities that are cheap enough for all edits to be compared.
    Bound,
    Other,
}

pub(super) struct StatementTest<'a> {
    /// The index of the broken step, in a derivation.
    step: usize,
    written: Term,
    domain: Domain,
    nature: Nature,
    cost: Cost,
    /// At a point where the claim fails.
    memo: Memo,
    others: Vec<Sample>,
    quick: [Tolerance; 2],
    /// Whether the claim as written has a constant side, and if so whether that is zero. An edit may
    /// not bring both sides down to less.
    constant_side: Option<bool>,
    /// The limit on the work of the first look at an edit.
    look: u64,
    /// For the quick test, and for the full one.
    one_method: Effort<'a>,
    effort: Effort<'a>,
}

impl Nature {
    fn of(proposition: &Proposition, is_cheap: bool) -> Self {
        match proposition.conjuncts() {
            Some(links) if links.iter().any(|link| link.is_equality() || link.is_approximation()) => Self::Equation,
            Some(_) if is_cheap => Self::Bound,
            _ => Self::Other,
        }
    }
}

/// With values for the declared parameters that the assertion does not use, and an edit might.
fn widened(mut sample: Sample, claim: &Claim, used: &Domain, effort: &Effort) -> Sample {
    let unused = claim
        .declarations
        .parameters()
        .filter(|parameter| used.parameters.iter().all(|other| other.name != parameter.name));
    for parameter in unused {
        sample
            .fill(&Domain { parameters: vec![parameter.clone()], assumptions: Vec::new() }, &Recipe::fill(1), effort)
            .ok();
    }
    sample
}

/// The claim's own tolerance, or one of fewer `digits` if it fails at those too.
fn loosened(tolerance: &Tolerance, digits: u32, verdict: &PointVerdict) -> Tolerance {
    let is_plain = matches!(verdict, PointVerdict::Fails(_, Some(margin)) if margin.relative > 2.0 - f64::from(digits));
    Tolerance {
        digits: if is_plain { Some(digits.min(tolerance.aim())) } else { tolerance.digits },
        ..tolerance.clone()
    }
}

impl<'a> StatementTest<'a> {
    pub(super) fn new(
        claim: &Claim,
        step: usize,
        refutation: &Judgement,
        is_brief: bool,
        one_method: Effort<'a>,
        effort: Effort<'a>,
    ) -> Option<Self> {
        let written = claim.assertion(step)?;
        let (proposition, domain) = (Proposition::of(&written), claim.domain_of(&[&written]).ok()?);
        let sampler =
            Sampler::new(&proposition, &domain, &claim.tolerance, &one_method).with_coverage(one_method.coverage);
        let found = sampler.attempt(refutation.counterexample.as_ref()?.recipe.as_ref()?)?;
        let cost = sampler.checker.cost.seeing(&refutation.quantities);
        let nature = Nature::of(&proposition, cost == Cost::Light && !is_brief);
        let count = match (cost, nature) {
            (Cost::Heavy, _) => 1,
            (_, Nature::Bound) => 24,
            _ if is_brief => 2,
            _ => 4,
        };
        // At round numbers too many formulas coincide, so an ordinary point goes first if it fails too.
        let ordinary = (0..DRAWS).filter_map(|index| sampler.attempt(&Recipe::fill(index))).take(count);
        let lacks_value = found.checked.verdict.singularity().is_some();
        let fails = |verdict: &PointVerdict| verdict.fails() || lacks_value && verdict.singularity().is_some();
        let (ordinary, trying) = measured(|| ordinary.collect::<Vec<_>>());
        let tried = ordinary.len().max(1) as u64;
        let mut trials: Vec<_> = ordinary
            .into_iter()
            .chain([found])
            .filter(|trial| fails(&trial.checked.verdict) || trial.checked.verdict.holds())
            .collect();
        trials.sort_by_key(|trial| !fails(&trial.checked.verdict));
        let verdict = &trials.first()?.checked.verdict;
        let quick = QUICK_DIGITS.map(|digits| loosened(&claim.tolerance, digits, verdict));
        let mut others: Vec<_> =
            trials.into_iter().map(|trial| widened(trial.sample, claim, &domain, &one_method)).collect();
        let first = others.remove(0);
        let constant = proposition.terms().into_iter().filter(|side| side.free_variables().is_empty());
        let constant_side = constant.map(|side| sense::is_zero(side, &first, &one_method)).max();
        let (memo, memorising) = measured(|| Memo::new(&written, first, &one_method.with_digits(quick[1].aim() + 2)));
        let look = first_look(memorising.max(trying / tried));
        Some(Self { step, written, domain, nature, cost, memo, others, quick, constant_side, look, one_method, effort })
    }

    /// Whether both sides have become constants, or zeros.
    fn is_void(&self, mended: &Proposition, samples: &[&Sample]) -> bool {
        let is_zero = |side| sense::is_zero(side, &self.memo.sample, &self.one_method);
        let mut sides = mended.terms();
        sides.sort_by_key(|side| Cost::of(&[side]));
        sides.into_iter().all(|side| match self.constant_side {
            Some(is_zero_already) => !is_zero_already && is_zero(side),
            None => sense::is_constant(side, samples, &self.one_method) && (samples.len() > 2 || is_zero(side)),
        })
    }

    /// How tight a mended inequality is, in units of size. `None` if it is not worth an edit of this size.
    /// `margin` is that of the first look, in powers of ten.
    fn tightness(&self, mended: &Proposition, samples: &[&Sample], margin: Option<f64>, size: Size) -> Option<f64> {
        let is_relation_alone = mended.terms() == Proposition::of(&self.written).terms();
        let Some(slacks) = sense::slacks(mended, samples, &self.one_method.with_digits(QUICK_DIGITS[0])) else {
            let is_loose = margin.is_some_and(|margin| margin > LOOSE.log10()) && self.constant_side.is_none();
            return (size <= SMALL_EDIT && (is_relation_alone || !is_loose)).then(|| margin.unwrap_or(0.0));
        };
        let (least, most) = slacks.iter().fold((1.0, 0.0), |(least, most), slack| (slack.min(least), slack.max(most)));
        let mean = slacks.iter().map(|slack| slack.max(TIGHTEST).log10()).sum::<f64>() / slacks.len() as f64;
        // Sides that have become equal are not a sharp bound.
        let is_equation = most < 1e-9;
        let is_worth = is_relation_alone || least < if size <= SMALL_EDIT { LOOSE } else { SHARP };
        (is_worth && (size <= SMALL_EDIT || !is_equation)).then_some(if is_equation {
            0.0
        } else {
            TIGHTNESS_WEIGHT * mean
        })
    }
}

impl Test for StatementTest<'_> {
    fn admits(&self, edits: &[&Edit]) -> bool {
        let size: Size = edits.iter().map(|edit| edit.size).sum();
        match self.nature {
            Nature::Equation => true,
            Nature::Bound if edits.len() == 1 => size <= LARGEST_SHARP_EDIT,
            Nature::Bound | Nature::Other => size <= SMALL_EDIT,
        }
    }

    fn weighs_fit_against_size(&self) -> bool {
        self.nature == Nature::Bound
    }

    fn inference<'m>(&'m self, manuscript: &'m Manuscript<'m>) -> Option<Inference<'m>> {
        let (claim, proposition) = (manuscript.claim, Proposition::of(&self.written));
        let sampler = Sampler::new(&proposition, &self.domain, &claim.tolerance, &self.one_method);
        let count = match (self.nature, self.cost) {
            (Nature::Equation, Cost::Heavy) => 4,
            (Nature::Equation, _) => 16,
            _ => return None,
        };
        let samples = (0..DRAWS).filter_map(|index| sampler.admit(&Recipe::fill(index)).ok()).take(count).collect();
        Inference::new(manuscript, self.step, samples, self.cost, self.look, self.one_method)
    }

    fn shortened(&self, draft: &Draft) -> Option<Term> {
        let term = draft.claim.assertion(self.step)?;
        (!sense::is_tautology(&Proposition::of(&term))).then(|| self.memo.shortened(term))
    }

    fn fit(&self, draft: &Draft, shortened: &Term, size: Size) -> Option<f64> {
        let first =
            PointChecker { tolerance: &self.quick[0], cost: Cost::Heavy, effort: self.one_method, memory: None };
        let checked = work::within(self.look, || first.check(&Proposition::of(shortened), &self.memo.sample))?;
        let PointVerdict::Holds { margin, .. } = checked.verdict else { return None };
        let assertion = draft.claim.assertion(self.step)?;
        let mended = Proposition::of(&assertion);
        let samples: Vec<_> = self.others.iter().chain([&self.memo.sample]).collect();
        let drowned = |term| sense::drowning(term, &samples, &self.one_method);
        let checker = PointChecker { tolerance: &self.quick[1], ..first };
        let holds = self.others.iter().all(|sample| checker.check(&mended, sample).verdict.holds());
        if !holds || drowned(&assertion) > drowned(&self.written) || self.is_void(&mended, &samples) {
            return None;
        }
        let margin = margin.map(|margin| margin.relative);
        match self.nature {
            Nature::Equation => Some(margin.unwrap_or(0.0)),
            Nature::Bound | Nature::Other => self.tightness(&mended, &samples, margin, size),
        }
    }

    fn confirm(&self, mut draft: Draft, _: &[&Edit], _: usize) -> Option<Draft> {
        let holds = |claim: &Claim, step: usize| {
            claim.assertion(step).is_some_and(|term| verdict::holds_afresh(claim, &term, &self.effort))
        };
        if !holds(&draft.claim, self.step) {
            return None;
        }
        let Body::Derivation(steps) = &draft.claim.body else { return Some(draft) };
        // The steps before it are as they were, unless a definition has changed.
        let is_known =
            |step: usize| step == self.step || step < self.step && draft.trees.iter().all(|tree| tree.0 == 0);
        let sound = (1..steps.len()).take_while(|&step| is_known(step) || holds(&draft.claim, step)).count() + 1;
        if let Body::Derivation(steps) = &mut draft.claim.body {
            // Later steps often carry the slip on, and so do not follow from the mended one.
            steps.truncate(sound);
        }
        (sound > self.step).then_some(draft)
    }

    fn cost(&self) -> Cost {
        self.cost
    }
}
