//! When there is an adjustment coefficient.
//!
//! ln E e^(sY) is convex and 0 at 0, so it has a positive root just when it starts downwards and
//! later rises past 0. It does rise when a step can lose, and the mgf either has no end or grows without
//! bound towards it.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::weighted_sum;
use ruincheck_numeric::decimal::Decimal;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Estimate, Failure, Matrix, Outcome};

use super::Surplus;
use crate::lundberg::loss::Loss;
use crate::lundberg::route::QUICKEST;
use crate::lundberg::step::Step;
use crate::{Insurer, RegimeLoans};

const DIGITS_OF_THE_MEAN: u32 = 6;

/// The share of deals that arrive in each state, in the long run.
fn shares_of_deals(regime: &RegimeLoans) -> Outcome<Vec<Rational>> {
    let order = regime.books.len();
    // The first balance equation follows from the others, and gives way to the sum of the shares.
    let balance = Matrix::from_fn(order, order, |i, j| match i {
        0 => Rational::from(1),
        _ => regime.generator[(j, i)].clone() / &regime.books[j].arrival_rate,
    });
    let first: Vec<_> = (0..order).map(|i| u8::from(i == 0).into()).collect();
    balance.solve_column(&first).ok_or_else(|| Failure::invalid("the generator of the regimes is not irreducible"))
}

/// The sign of E Y, if one of the two means is infinite.
fn infinite_drift(insurer: &Insurer) -> Outcome<Option<Ordering>> {
    match [&insurer.claims, &insurer.waits].map(|law| matches!(law.mean(64), Err(Failure::Undefined(_)))) {
        [true, true] => {
            Err(Failure::unreached("the claims and the waits both have infinite means, so a step has no mean"))
        }
        [claims, waits] => Ok((claims || waits).then(|| claims.cmp(&waits))),
    }
}

impl Surplus {
    /// Whether a step is positive with some probability.
    pub(crate) fn can_lose(&self) -> bool {
        self.steps().iter().any(Step::can_lose)
    }

    fn mean_at(&self, effort: &Effort) -> Outcome<Estimate> {
        let bits = effort.bits();
        let terms = match self {
            Self::Walk(Step::Insurer(Insurer { premium, waits, claims })) => {
                vec![(1.into(), claims.mean(bits)?), (-premium.clone(), waits.mean(bits)?)]
            }
            Self::Walk(step) => return Loss::new(&QUICKEST, step, effort)?.mean(),
            Self::Regime(regime) => {
                let means = self
                    .steps()
                    .iter()
                    .map(|step| Loss::new(&QUICKEST, step, effort)?.mean())
                    .collect::<Outcome<Vec<_>>>()?;
                shares_of_deals(regime)?.into_iter().zip(means).collect()
            }
        };
        Ok(weighted_sum(terms, bits))
    }

    /// A rigorous enclosure of E Y, to a few digits unless it is all but 0.
    fn mean(&self, effort: &Effort) -> Outcome<Estimate> {
        let compute = || QUICKEST.refine(&effort.with_digits(DIGITS_OF_THE_MEAN), |effort| self.mean_at(effort));
        Ok(Estimate::clone(&*effort.session.cache.shared(("mean of a step", self.clone()), |_| 0, compute)?))
    }

    /// The sign of E Y, which may be infinite, decided rigorously. For regimes, that of the long-run mean.
    pub(crate) fn drift(&self, effort: &Effort) -> Outcome<Ordering> {
        if let Self::Walk(Step::Insurer(insurer)) = self
            && let Some(sign) = infinite_drift(insurer)?
        {
            return Ok(sign);
        }
        let sign = self.mean(effort)?.compare(&Estimate::exact(0));
        sign.ok_or_else(|| Failure::unreached("the mean loss of a step is too close to 0 to tell its sign"))
    }

    pub(in crate::lundberg) fn require_coefficient(&self, effort: &Effort) -> Outcome<()> {
        let none =
            |cause: &str| Err(Failure::undefined(format!("there is no adjustment coefficient, because {cause}")));
        if !self.can_lose() {
            return none("a step can never lose");
        }
        if self.abscissa(64).is_some_and(|abscissa| abscissa.is_zero()) {
            return none("the claims have a heavy tail: E exp(sY) is infinite for every s > 0");
        }
        if self.drift(effort)?.is_ge() {
            let mean = Decimal::of(&self.mean(effort)?, DIGITS_OF_THE_MEAN).value;
            return none(&format!("there is no net profit: the mean loss of a step is {mean}"));
        }
        if let Self::Walk(Step::Insurer(Insurer { claims, .. })) = self
            && claims.mgf_abscissa(64).is_some()
            && !claims.facts().mgf_diverges_at_abscissa
        {
            return Err(Failure::unreached(
                "the mgf of the claims may stay finite up to its end, and so never reach 1",
            ));
        }
        Ok(())
    }

    /// The supremum of the s with a finite mgf, if that is finite.
    pub(in crate::lundberg) fn abscissa(&self, bits: u32) -> Option<Ball> {
        let Self::Walk(Step::Insurer(insurer)) = self else { return None };
        insurer.claims.mgf_abscissa(bits).map(|abscissa| spoiled(Routine::Abscissa, abscissa.ball(bits)))
    }
}
