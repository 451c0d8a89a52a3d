//! How a mended statement or derivation is tested.

use super::edit::Edit;
use super::manuscript::Draft;
use super::memo::Memo;
use super::search::Test;
use crate::claim::domain::Domain;
use crate::claim::finding::Judgement;
use crate::claim::sample::{Recipe, Sample};
use crate::claim::subject::{Body, Claim, Tolerance};
use crate::claim::verdict::{self, Cost, Inquiry, Proposition, Referee, Ruling};
use crate::crosscheck::Effort;
use crate::expr::builtin::{Builtin, Function};
use crate::expr::{Term, TermKind, Value};

/// The quick test compares to so many digits, unless the claim is right to that many.
const QUICK_DIGITS: u32 = 8;
/// In powers of ten of the larger side.
const LOOSEST_MARGIN: f64 = -0.001;

pub(super) struct StatementTest<'a> {
    /// The index of the broken step, in a derivation.
    step: usize,
    written: Term,
    cost: Cost,
    /// At a point where the claim fails.
    memo: Memo,
    quick: Tolerance,
    others: Vec<Sample>,
    /// Whether the claim as written has a constant side, and if so whether that is zero. An edit may
    /// not bring both sides down to less.
    constant_side: Option<bool>,
    /// For the first look at an edit, which has a budget; for those after it; and for the full test.
    look: Effort<'a>,
    glance: Effort<'a>,
    effort: Effort<'a>,
}

/// Whether `term` has the same value at all the samples.
fn is_constant<'s>(term: &Term, samples: impl Iterator<Item = &'s Sample>, effort: &Effort) -> bool {
    let mut first = None;
    samples.map(|sample| sample.evaluate(term, &effort.with_digits(20))).all(|evaluation| {
        match evaluation.map(|found| found.value) {
            Ok(Value::Number(value)) => first.get_or_insert_with(|| value.clone()).overlaps(&value),
            _ => false,
        }
    })
}

/// The exponentials, outside binders, each with the arguments of the functions that it stands in.
fn exponentials(term: &Term) -> Vec<Term> {
    match &term.kind {
        TermKind::Bind { .. } => Vec::new(),
        TermKind::Call(Builtin::Function(Function::Exp), _) => vec![term.clone()],
        TermKind::Let(arguments, body) => {
            let closed = |inner| Term { kind: TermKind::Let(arguments.clone(), Box::new(inner)), span: term.span };
            exponentials(body).into_iter().map(closed).collect()
        }
        _ => term.children().into_iter().flat_map(exponentials).collect(),
    }
}

/// How many exponentials are so small at every sample that a wrong term beside them would not show.
fn drowning(term: &Term, samples: &[&Sample], effort: &Effort) -> usize {
    let vanishes = |exponential: &Term, sample: &Sample| {
        let value = sample.evaluate(exponential, effort).map(|evaluation| evaluation.value);
        matches!(value, Ok(Value::Number(value)) if value.to_f64() < 1e-30)
    };
    exponentials(term).iter().filter(|exponential| samples.iter().all(|sample| vanishes(exponential, sample))).count()
}

fn is_zero(term: &Term, sample: &Sample, effort: &Effort) -> bool {
    let value = sample.evaluate(term, &effort.with_digits(20)).map(|evaluation| evaluation.value);
    matches!(value, Ok(Value::Number(value)) if value.ball(64).contains_zero())
}

impl<'a> StatementTest<'a> {
    pub(super) fn new(
        claim: &Claim,
        step: usize,
        refutation: &Judgement,
        glance: Effort<'a>,
        effort: Effort<'a>,
    ) -> Option<Self> {
        let (look, glance) = (glance, Effort { work: effort.work, meter: None, ..glance });
        let term = claim.assertion(step)?;
        let (proposition, domain) = (Proposition::of(&term), claim.domain_of(&[&term]).ok()?);
        let inquiry = Inquiry::new(&proposition, &domain, &claim.tolerance, &glance).with_scope(glance.scope);
        let found = inquiry.attempt(refutation.counterexample.as_ref()?.recipe.as_ref()?)?;
        let cost = inquiry.referee.cost.seeing(&refutation.quantities);
        // At round numbers too many formulas coincide, so an ordinary point goes first if it fails too.
        let ordinary = (0..40).filter_map(|index| inquiry.attempt(&Recipe::fill(index))).take(if cost == Cost::Heavy {
            1
        } else {
            4
        });
        let mut trials: Vec<_> =
            ordinary.chain([found]).filter(|trial| trial.ruled.ruling.fails() || trial.ruled.ruling.holds()).collect();
        trials.sort_by_key(|trial| !trial.ruled.ruling.fails());
        let is_plain = matches!(trials.first()?.ruled.ruling, Ruling::Fails(_, Some(margin)) if margin.relative > 2.0 - f64::from(QUICK_DIGITS));
        let quick = if is_plain {
            Tolerance { digits: Some(QUICK_DIGITS.min(claim.tolerance.aim())), ..claim.tolerance.clone() }
        } else {
            claim.tolerance.clone()
        };
        let mut samples: Vec<_> =
            trials.into_iter().map(|trial| widened(trial.sample, claim, &domain, &glance)).collect();
        let first = samples.remove(0);
        let constant = proposition.terms().into_iter().filter(|side| side.free_variables().is_empty());
        let constant_side = constant.map(|side| is_zero(side, &first, &glance)).max();
        let memo = Memo::new(&[&term], first, &glance.with_digits(quick.aim() + 2));
        Some(Self { step, written: term, cost, memo, quick, others: samples, constant_side, look, glance, effort })
    }
}

/// With values for the declared parameters that the claim does not use, and an edit might.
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

impl Test for StatementTest<'_> {
    fn shortened(&self, draft: &Draft) -> Option<Term> {
        let mut term = draft.claim.assertion(self.step)?;
        if Proposition::of(&term).conjuncts().is_some_and(|links| links.iter().any(|link| link.left == link.right)) {
            return None;
        }
        self.memo.shorten(&mut term);
        Some(term)
    }

    fn fit(&self, draft: &Draft, shortened: &Term) -> Option<f64> {
        let referee = Referee { tolerance: &self.quick, cost: Cost::Heavy, effort: self.glance, memory: None };
        let Ruling::Holds { margin, .. } =
            (Referee { effort: self.look, ..referee }).rule(&Proposition::of(shortened), &self.memo.sample).ruling
        else {
            return None;
        };
        let assertion = draft.claim.assertion(self.step)?;
        let whole = Proposition::of(&assertion);
        let samples = || self.others.iter().chain([&self.memo.sample]);
        // Whatever puts the sides far apart makes an inequality hold, and repairs nothing.
        let is_loose = margin.is_some_and(|margin| margin.relative > LOOSEST_MARGIN)
            && whole.terms() != Proposition::of(&self.written).terms();
        let is_approximation = whole.conjuncts().is_some_and(|links| links.iter().any(|link| link.is_approximation()));
        let drowned = |term| drowning(term, &samples().collect::<Vec<_>>(), &self.glance);
        if is_loose && !is_approximation && self.constant_side != Some(true)
            || drowned(&assertion) > drowned(&self.written)
        {
            return None;
        }
        let is_void = |side: &&Term| match self.constant_side {
            Some(is_zero_already) => !is_zero_already && is_zero(side, &self.memo.sample, &self.glance),
            None => {
                is_constant(side, samples(), &self.glance)
                    && (self.others.len() > 1 || is_zero(side, &self.memo.sample, &self.glance))
            }
        };
        let holds = || self.others.iter().all(|sample| referee.rule(&whole, sample).ruling.holds());
        // Of the edits that make an inequality hold, the one that leaves it tightest was most likely meant.
        (holds() && !whole.terms().iter().all(is_void))
            .then(|| margin.map_or(f64::NEG_INFINITY, |margin| margin.relative))
    }

    fn confirm(&self, mut draft: Draft, edits: &[&Edit], _: usize) -> Option<Draft> {
        let is_equality = |term: Term| {
            Proposition::of(&term)
                .conjuncts()
                .is_some_and(|links| links.iter().any(|link| link.is_equality() || link.is_approximation()))
        };
        // Almost any large change makes an inequality hold.
        if edits.iter().map(|edit| edit.size).sum::<u32>() > 2 && !is_equality(draft.claim.assertion(self.step)?) {
            return None;
        }
        let holds = |claim: &Claim, step: usize| {
            claim.assertion(step).is_some_and(|term| verdict::holds_afresh(claim, &term, &self.effort))
        };
        let Body::Derivation(steps) = &draft.claim.body else { return holds(&draft.claim, 0).then_some(draft) };
        let sound = (1..steps.len()).take_while(|&step| holds(&draft.claim, step)).count() + 1;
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
