//! Raising the working precision until a result has its digits.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::{Asks, CLOSED_FORM, MATRIX, Route, UNIFORMISATION};

/// Where two cheap routes give the digits, a costly one is only a check.
const DIGITS_OF_A_CHECK: u32 = 15;

impl Route {
    /// The effort that this route is worth on a question.
    pub(in crate::lundberg) fn share<'s>(&self, question: &impl Asks, effort: &Effort<'s>) -> Effort<'s> {
        let is_check = self.is_costly
            && question.is_covered_by(&MATRIX)
            && (question.is_covered_by(&CLOSED_FORM) || question.is_covered_by(&UNIFORMISATION));
        effort.with_digits(if is_check { effort.digits.min(DIGITS_OF_A_CHECK) } else { effort.digits })
    }

    pub(in crate::lundberg) fn attain(
        &self,
        question: &impl Asks,
        effort: &Effort,
        compute: impl Fn(&Effort) -> Outcome<Estimate>,
    ) -> Outcome<Estimate> {
        self.refine(&self.share(question, effort), compute)
    }

    /// The first result that has the digits, or the last that more precision improved, on the route's basis.
    pub(in crate::lundberg) fn refine(
        &self,
        effort: &Effort,
        compute: impl Fn(&Effort) -> Outcome<Estimate>,
    ) -> Outcome<Estimate> {
        let (wanted, mut digits) = (f64::from(effort.digits), effort.digits + 3);
        let most = digits + self.spare_digits;
        let mut best: Option<Estimate> = None;
        loop {
            effort.deadline.check()?;
            let value = match compute(&effort.with_digits(digits)) {
                Ok(value) => value,
                Err(Failure::Imprecise(_)) if digits < most => {
                    digits = most.min(2 * digits + 10);
                    continue;
                }
                Err(failure @ (Failure::TimedOut | Failure::Disputed(_))) => return Err(failure),
                Err(failure) => return best.map(|best| self.vouched(best)).ok_or(failure),
            };
            let reached = value.digits();
            let stalled = best
                .as_ref()
                .is_some_and(|best| best.error().is_finite() && value.error().times_power_of_two(4) > best.error());
            if reached >= wanted || stalled || digits >= most {
                return Ok(self.vouched(value));
            }
            best = Some(value);
            digits = most.min(if reached > 2.0 { digits + (wanted - reached) as u32 + 4 } else { 2 * digits + 10 });
        }
    }

    fn vouched(&self, value: Estimate) -> Estimate {
        match value {
            Estimate::Enclosed(ball, basis) => Estimate::Enclosed(ball, basis.max(self.basis)),
            exact => exact,
        }
    }
}
