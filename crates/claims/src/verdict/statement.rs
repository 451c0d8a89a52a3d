//! The verdict on a statement or a derivation: by numbers, and by exact algebra where that reaches.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Magnitude;
use ruincheck_syntax::{Problem, Term};

use super::domain_search;
use super::memory::Memory;
use super::proposition::{Link, Proposition};
use super::sampler::Sampler;
use crate::domain::Domain;
use crate::finding::{CounterexampleKind, Judgement, Verdict};
use crate::proof::proves;
use crate::subject::Claim;
use crate::wording::{counted, upper_bound};

/// So far along the sequence of points, none has been used.
const FRESH_POINTS: usize = 1_000_000;

fn is_identity(proposition: &Proposition, domain: &Domain, effort: &Effort) -> bool {
    let is_proved = |link: &&Link| link.is_equality() && proves(&link.left, &link.right, domain, effort.deadline);
    proposition.conjuncts().is_some_and(|links| links.iter().all(is_proved))
}

/// Whether the numbers bear out `assertion` at points that no verdict has used.
pub(crate) fn holds_afresh(claim: &Claim, assertion: &Term, effort: &Effort) -> bool {
    let proposition = Proposition::of(assertion);
    let judge = |domain| {
        domain_search::judge(Sampler::new(&proposition, &domain, &claim.tolerance, effort).sparing(), FRESH_POINTS)
    };
    claim.domain_of(&[assertion]).and_then(judge).is_ok_and(|judgement| judgement.holds())
}

pub(super) fn statement(claim: &Claim, assertion: &Term, effort: &Effort) -> Result<Judgement, Problem> {
    judge(claim, assertion, &Memory::of(Proposition::of(assertion).terms()), effort).map(with_bound_at_zero)
}

/// Digits say nothing of sides that cannot be told from 0, so the reason gives their absolute bound.
fn with_bound_at_zero(mut judgement: Judgement) -> Judgement {
    let bound = judgement.bound_at_zero.map(upper_bound);
    judgement.reason.extend(bound.map(|bound| format!("; where both sides are 0, they differ by less than {bound}")));
    judgement
}

fn judge(claim: &Claim, assertion: &Term, memory: &Memory, effort: &Effort) -> Result<Judgement, Problem> {
    let (proposition, domain) = (&Proposition::of(assertion), claim.domain_of(&[assertion])?);
    let is_proved = is_identity(proposition, &domain, effort);
    let sampler = Sampler::new(proposition, &domain, &claim.tolerance, effort).remembering(memory);
    // The numbers then only guard against a bug in the algebra, for which few costly points will do.
    let numeric = domain_search::judge(if is_proved { sampler.sparing() } else { sampler }, 0)?;
    // The algebra speaks only of points at which both sides exist.
    let lacks_value = numeric.counterexample.as_ref().is_some_and(|it| matches!(it.kind, CounterexampleKind::NoValue));
    if numeric.verdict == Verdict::Inconclusive || lacks_value || !is_proved {
        return Ok(numeric);
    }
    Ok(if numeric.holds() {
        Judgement {
            verdict: Verdict::Proved,
            reason: format!("an identity by exact algebra; {}", numeric.reason),
            bound_at_zero: None,
            ..numeric
        }
    } else {
        let reason = format!("exact algebra proves it and yet it {}, which is a bug in ruincheck", numeric.reason);
        Judgement { verdict: Verdict::Inconclusive, reason, ..numeric }
    })
}

pub(super) fn derivation(claim: &Claim, effort: &Effort) -> Result<Judgement, Problem> {
    let memory = Memory::of(claim.terms());
    let mut judged: Vec<Judgement> = Vec::new();
    let first_open = |judged: &[Judgement]| judged.iter().position(|judgement| !judgement.holds());
    for (index, step) in (1..).map_while(|index| Some((index, claim.assertion(index)?))) {
        let judgement = judge(claim, &step, &memory, effort)?;
        if judgement.verdict == Verdict::Refuted {
            let mut reason = format!("step {} does not follow from step {index}", index + 1);
            reason.extend(["fails", "does not hold"].iter().find_map(|verb| judgement.reason.strip_prefix(verb)));
            reason.extend(first_open(&judged).map(|open| format!("; step {} before it is inconclusive", open + 2)));
            return Ok(Judgement { reason, broken_step: Some(index + 1), ..judgement });
        }
        judged.push(judgement);
    }
    if let Some(open) = first_open(&judged) {
        let judgement = judged.swap_remove(open);
        return Ok(Judgement { reason: format!("step {}: {}", open + 2, judgement.reason), ..judgement });
    }
    Ok(with_bound_at_zero(all_steps_hold(judged)))
}

fn all_steps_hold(judged: Vec<Judgement>) -> Judgement {
    let proved = judged.iter().filter(|judgement| judgement.verdict == Verdict::Proved).count();
    let points = judged.iter().map(|judgement| judgement.points).sum();
    let undefined_points = judged.iter().map(|judgement| judgement.undefined_points).sum();
    let digits = judged.iter().filter_map(|judgement| judgement.digits).min();
    let bound_at_zero = judged.iter().filter_map(|judgement| judgement.bound_at_zero).reduce(Magnitude::max);
    let (verdict, algebra) = match proved {
        0 => (Verdict::Confirmed, String::new()),
        _ if proved == judged.len() => (Verdict::Proved, " by exact algebra".into()),
        _ => (Verdict::Confirmed, format!(", {proved} of {} by exact algebra", judged.len())),
    };
    let mut reason = format!("every step follows{algebra}; holds at {}", counted(points, "point", "points"));
    reason.extend(digits.map(|digits| format!(" to {digits} digits")));
    if undefined_points > 0 {
        reason += &format!("; a side is undefined at {undefined_points} more");
    }
    let quantities = judged.into_iter().map(|judgement| judgement.quantities).find(|seen| !seen.is_empty());
    Judgement {
        points,
        undefined_points,
        digits,
        bound_at_zero,
        quantities: quantities.unwrap_or_default(),
        ..Judgement::new(verdict, reason)
    }
}
