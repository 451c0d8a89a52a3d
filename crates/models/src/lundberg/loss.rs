//! The mean, variance and mgf of a step, put together from a route's integrals.
//!
//! A deal that pays at the rate c loses Y = floor + c·V, where the floor is its loss when it runs to
//! maturity M, and V = M − D is the lead of a default over maturity, or 0 when there is none.

use rug::Rational;
use ruincheck_crosscheck::{Check, Effort, Ingredient};
use ruincheck_law::{Law, weighted_sum};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::finite::FiniteStep;
use super::route::{CLOSED_FORM, Route, Variable, square};
use super::step::Step;
use crate::{Deal, check};

struct Kind {
    weight: Rational,
    floor: Rational,
    rate: Rational,
    lead: Box<dyn Variable>,
}

enum Terms {
    Deals(Vec<Kind>),
    Insurer { claims: Box<dyn Variable>, waits: Box<dyn Variable>, premium: Rational },
}

/// All that does not depend on s is computed once.
pub(super) struct Loss {
    terms: Terms,
    bits: u32,
}

impl Loss {
    pub(super) fn new(route: &Route, step: &Step, effort: &Effort) -> Outcome<Self> {
        let kind = |(weight, deal): &(Rational, Deal)| {
            let lead = route.lead(&deal.default, &deal.maturity, effort)?;
            Ok(Kind {
                weight: weight.clone(),
                floor: deal.loss_at(&deal.maturity),
                rate: spoiled(Routine::StepLoss, deal.payment_rate()),
                lead,
            })
        };
        let terms = match step {
            Step::Deals(deals) => Terms::Deals(deals.iter().map(kind).collect::<Outcome<_>>()?),
            Step::Insurer(insurer) => Terms::Insurer {
                claims: route.whole(&insurer.claims, effort)?,
                waits: route.whole(&insurer.waits, effort)?,
                premium: spoiled(Routine::StepLoss, insurer.premium.clone()),
            },
        };
        Ok(Self { terms, bits: effort.bits() })
    }

    /// a + factor·b.
    fn combined(&self, a: Estimate, factor: Rational, b: Estimate) -> Estimate {
        weighted_sum([(1.into(), a), (factor, b)], self.bits)
    }

    fn average(&self, kinds: &[Kind], value: impl Fn(&Kind) -> Outcome<Estimate>) -> Outcome<Estimate> {
        let terms = kinds.iter().map(|kind| Ok((kind.weight.clone(), value(kind)?)));
        Ok(weighted_sum(terms.collect::<Outcome<Vec<_>>>()?, self.bits))
    }

    fn mean_of(&self, kind: &Kind) -> Outcome<Estimate> {
        Ok(self.combined(Estimate::exact(&kind.floor), kind.rate.clone(), kind.lead.moment(1)?))
    }

    fn variance_of(&self, variable: &dyn Variable) -> Outcome<Estimate> {
        Ok(self.combined(variable.moment(2)?, (-1).into(), square(variable.moment(1)?)))
    }

    pub(super) fn mean(&self) -> Outcome<Estimate> {
        match &self.terms {
            Terms::Deals(kinds) => self.average(kinds, |kind| self.mean_of(kind)),
            Terms::Insurer { claims, waits, premium } => {
                Ok(self.combined(claims.moment(1)?, -premium.clone(), waits.moment(1)?))
            }
        }
    }

    pub(super) fn variance(&self) -> Outcome<Estimate> {
        match &self.terms {
            Terms::Deals(kinds) => {
                let mean = if kinds.len() > 1 { Some(self.mean()?) } else { None };
                self.average(kinds, |kind| {
                    let between = match &mean {
                        Some(mean) => square(self.combined(self.mean_of(kind)?, (-1).into(), mean.clone())),
                        None => Estimate::exact(0),
                    };
                    Ok(self.combined(between, kind.rate.clone().square(), self.variance_of(&*kind.lead)?))
                })
            }
            Terms::Insurer { claims, waits, premium } => {
                Ok(self.combined(self.variance_of(&**claims)?, premium.clone().square(), self.variance_of(&**waits)?))
            }
        }
    }

    /// For an s at which it is finite.
    pub(super) fn mgf(&self, s: &Ball) -> Outcome<Ball> {
        let s = s.with_bits(s.bits().max(self.bits));
        match &self.terms {
            Terms::Deals(kinds) => kinds.iter().try_fold(Ball::zero(self.bits), |sum, kind| {
                let above_floor = kind.lead.mgf(&(&s * &kind.rate))? + kind.lead.missing()?;
                Ok(sum + above_floor * (&s * &kind.floor).exp() * &kind.weight)
            }),
            Terms::Insurer { claims, waits, premium } => Ok(claims.mgf(&s)? * waits.mgf(&-(&s * premium))?),
        }
    }
}

/// The fewest digits to which the formulas of a step are checked.
pub(super) const CHECKED_DIGITS: u32 = 15;

/// Every route goes through [`Loss`]. `check` calls [`confirm`] for the steps of a question.
pub(super) const fn shared<Q>(check: Check<Q>) -> Ingredient<Q> {
    Ingredient { name: "the formulas for the loss of a step", users: check::ALL_BUT_SIMULATION, check }
}

pub(crate) fn confirm(step: &Step, effort: &Effort) -> Outcome<()> {
    if let Step::Deals(deals) = step {
        deals.iter().try_for_each(|(_, deal)| confirm_special_functions(deal))?;
    }
    confirm_formulas(step, effort)
}

/// Two routes may take a deal's integrals from the same incomplete Gamma function or error function. The law in
/// `f64` has series of its own.
fn confirm_special_functions(deal: &Deal) -> Outcome<()> {
    let is_special = |part: &Law| match part {
        Law::Gamma(law) => !law.shape.is_integer(),
        _ => matches!(part, Law::Lognormal(_)),
    };
    let time = deal.maturity.to_f64();
    for (_, part) in deal.default.parts().into_iter().filter(|(_, part)| is_special(part)) {
        let (fast, around) = (part.fast(), check::rounded(time, 1e-13));
        let tails = [(part.cdf(&around), fast.cdf(time)), (part.survival(&around), fast.survival(time))];
        // One of the two is at least a half.
        for (used, other) in tails.into_iter().filter(|(_, other)| other.is_nan() || *other > 1e-100) {
            check::agree("a probability of default", &used, &check::rounded(other, 1e-10))?;
        }
    }
    Ok(())
}

/// Holds [`Loss`] against a list of outcomes.
fn confirm_formulas(step: &Step, effort: &Effort) -> Outcome<()> {
    let effort = effort.with_digits(effort.digits.max(CHECKED_DIGITS));
    check::once("loss", (FiniteStep::terms(step), effort.digits), &effort, || {
        let (finite, bits) = (FiniteStep::like(step)?, effort.bits());
        let (loss, s) = (Loss::new(&CLOSED_FORM, &finite.step, &effort)?, finite.tilt(bits));
        // The shift keeps the mean away from 0.
        let (mean, shift) = (finite.mean(|_| true, |y| y, bits), s.recip() * 2);
        check::agree("the mean of a step", &(loss.mean()?.ball(bits) + &shift), &(&mean + shift))?;
        let variance = finite.mean(|_| true, |y| (y - &mean).square(), bits);
        check::agree("the variance of a step", &loss.variance()?.ball(bits), &variance)?;
        check::agree("the mgf of a step", &loss.mgf(&s)?, &finite.mean(|_| true, |y| (y * &s).exp(), bits))
    })
}
