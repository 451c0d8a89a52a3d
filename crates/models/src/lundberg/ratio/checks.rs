//! Checks of what every method of the ratio shares: the way from a step's tails to the ratio, and its limit far out.

use rug::Rational;
use ruincheck_crosscheck::{Check, Effort, Ingredient, Users};
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Estimate, Failure, Magnitude, Outcome};

use super::extremum::Extremum;
use super::profile::{Place, Profile, Tails, limit_at_top};
use super::tilted::TiltedTail;
use crate::lundberg::Surplus;
use crate::lundberg::finite::FiniteStep;
use crate::lundberg::loss::CHECKED_DIGITS;
use crate::lundberg::route::CLOSED_FORM;
use crate::lundberg::step::Step;
use crate::{Insurer, check};

/// The ratio of the claims alone is taken where their tail has fallen by e to this power.
const FAR: u32 = 1 << 26;
/// What a rate so close to the abscissa that it still shows there can do to that ratio.
const CLOSE_RATES: f64 = 1e-5;

/// `check` calls [`confirm_formula`] for the step of a question.
pub(super) const fn formula<Q>(check: Check<Q>) -> Ingredient<Q> {
    Ingredient { name: "the formula for the ratio", users: Users::AllBut(&[]), check }
}

pub(super) const LIMIT: Ingredient<Extremum> = Ingredient {
    name: "the limit of the ratio",
    users: Users::AllBut(&[]),
    check: |question, _, effort| match &question.step {
        Step::Insurer(insurer) => {
            let effort = effort.with_digits(effort.digits.max(CHECKED_DIGITS));
            check::once("limit", (insurer.claims.clone(), effort.digits), &effort, || confirm_limit(insurer, &effort))
        }
        Step::Deals(_) => {
            check::agree("the limit of the ratio", &limit_of(&question.step, &Ball::one(64)), &Ball::one(64))
        }
    },
};

fn limit_of(step: &Step, tilt: &Ball) -> Ball {
    limit_at_top(&Surplus::Walk(step.clone()), tilt, tilt.bits())
}

/// P(Y > x) and E[e^(s(Y − x)); Y > x], or the same with Y ≥ x.
fn listed_tails(finite: &FiniteStep, s: &Ball, x: &Rational, with_atom: bool) -> [Ball; 2] {
    let (counts, bits) = (|loss: &Rational| loss > x || (with_atom && loss == x), s.bits());
    [finite.mean(counts, |_| Ball::one(bits), bits), finite.mean(counts, |y| ((y - x) * s).exp(), bits)]
}

/// Holds [`Profile::at`] against a list of outcomes: below them all, on either side of the least, and further up.
pub(super) fn confirm_formula(step: &Step, effort: &Effort) -> Outcome<()> {
    let effort = effort.with_digits(effort.digits.max(CHECKED_DIGITS));
    check::once("ratio", (FiniteStep::terms(step), effort.digits), &effort, || {
        let (finite, own) = (FiniteStep::like(step)?, FiniteStep::like(step)?);
        let s = finite.tilt(effort.bits());
        let (coefficient, tilt) = (s.clone(), s.clone());
        let tails: Tails = Box::new(move |x| Ok(listed_tails(&own, &tilt, x, false)));
        let limit = Ball::one(64);
        let profile =
            Profile { route: &CLOSED_FORM, step: &finite.step, effort, coefficient, limit, tails: Some(tails) };
        let [least, greatest] =
            [finite.losses().next(), finite.losses().next_back()].map(|end| end.cloned().unwrap_or_default());
        for (thirds, with_atom) in [(-1, false), (0, true), (0, false), (1, false)] {
            let x = (greatest.clone() - &least) * thirds / 3u32 + &least;
            let [plain, tilted] = listed_tails(&finite, &s, &x, with_atom);
            let ratio = profile.at(&if with_atom { Place::Before(x) } else { Place::At(x) })?;
            check::agree("the ratio of a step", &ratio, &(plain / tilted))?;
        }
        Ok(())
    })
}

/// P(X > y)/E[e^(s(X − y)); X > y].
fn ratio_of(law: &Law, s: &Ball, y: &Rational, effort: &Effort) -> Outcome<Ball> {
    let bits = effort.bits() + 2 * FAR.ilog2();
    let tilted = TiltedTail::above(law, &s.with_bits(bits), effort)?.at(y)?;
    Ok(law.survival_at(y, bits).ball(bits) * (s.with_bits(bits) * y).exp() / tilted)
}

/// The limit holds for any tilt below the abscissa η. The claims' own ratio far out gives its first digits.
/// The rest follow from an exponential law of the rate η, whose ratio is constant, and from the mgf, which must
/// be finite just below η and infinite just above.
fn confirm_limit(insurer: &Insurer, effort: &Effort) -> Outcome<()> {
    const WHAT: &str = "the limit of the ratio";
    let (step, bits) = (Step::Insurer(insurer.clone()), effort.bits());
    let Some(abscissa) = Surplus::from(insurer).abscissa(bits) else {
        return check::agree(WHAT, &limit_of(&step, &Ball::one(bits)), &Ball::one(64));
    };
    let exactly = |x: &rug::Float| x.to_rational().ok_or_else(|| Failure::unreached("the abscissa is out of range"));
    let (rate, s) = (exactly(abscissa.mid())?, (abscissa.clone() * 2 / 7).centre());
    let (limit, far) = (limit_of(&step, &s), exactly(abscissa.with_bits(24).recip().mid())? * FAR);
    let [halfway, ratio] =
        [far.clone() / 2u32, far].map(|y| ratio_of(&insurer.claims, &s, &y, &effort.with_digits(CHECKED_DIGITS)));
    let doubt = (ratio.clone()? - halfway?).magnitude().times_power_of_two(2) + Magnitude::of(CLOSE_RATES);
    check::agree(WHAT, &limit, &ratio?.widened(doubt))?;
    let constant = ratio_of(&Law::exponential(rate.clone())?, &s, &rate.recip(), effort)?;
    // An irrational η was rounded for that law.
    check::agree(WHAT, &limit, &constant.widened(abscissa.radius() / abscissa.least_magnitude()))?;

    let near = abscissa.clone().widened(abscissa.magnitude().times_power_of_two(-i64::from(bits)));
    let is_finite = |s: Rational| {
        let parts = insurer
            .claims
            .parts()
            .into_iter()
            .filter(|(_, part)| part.as_phase_type().is_some() || part.gamma_terms().is_some());
        parts.map(|(_, part)| part.mgf(&Estimate::exact(&s), 64)).all(|mgf| mgf.is_ok())
    };
    if is_finite(exactly(&near.lower())?) && !is_finite(exactly(&near.upper())?) {
        return Ok(());
    }
    Err(check::fault(&format!("the mgf of the claims does not end at {near}")))
}
