//! The least and the most cash that a cohort can bring, which settle a probability outside them.
//!
//! Longer waits and smaller losses never bring less. So the extremes belong to paths with one wait w
//! and one loss x throughout, whose cash after n waits is w·(1 − e^(−nx))/(1 − e^(−x)).

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_crosscheck::Theorem;
use ruincheck_numeric::{Ball, Estimate};

use super::{Cohort, Event};

/// Levels that agree with an extreme to more bits than this are left to the methods.
const BITS: [u32; 3] = [64, 512, 8192];

/// A path with one wait and one loss. `None` is infinity.
pub(super) struct SteadyPath {
    pub(super) wait: Option<Rational>,
    pub(super) loss: Option<Rational>,
}

impl SteadyPath {
    pub(super) fn poorest(cohort: &Cohort) -> Self {
        Self { wait: Some(cohort.unit_waits().support().0), loss: cohort.losses.support().1 }
    }

    pub(super) fn richest(cohort: &Cohort) -> Self {
        Self { wait: cohort.unit_waits().support().1, loss: Some(cohort.losses.support().0) }
    }

    /// The cash by `time`, or in all. `None` is infinity.
    pub(super) fn cash(&self, time: Option<&Rational>, bits: u32) -> Option<Estimate> {
        let undisturbed = time.map(Estimate::exact);
        let wait = self.wait.as_ref().filter(|wait| time.is_none_or(|time| *wait < time));
        let Some(wait) = wait.filter(|_| self.loss.as_ref().is_none_or(|loss| *loss > 0)) else { return undisturbed };
        let Some(loss) = self.loss.as_ref().filter(|_| *wait > 0) else { return Some(Estimate::exact(wait)) };
        let loss = Ball::new(loss, bits);
        let total = -(-&loss).exp_m1().recip() * wait;
        let Some(time) = time else { return Some(Estimate::proven(total)) };
        let count = Rational::from(time / wait).floor();
        let rest = time - count.clone() * wait;
        let exponent = -loss * &count;
        Some(Estimate::proven(exponent.exp() * &rest - total * exponent.exp_m1()))
    }

    fn compare(&self, level: &Rational, time: Option<&Rational>) -> Option<Ordering> {
        let level = Estimate::exact(level);
        BITS.into_iter()
            .find_map(|bits| self.cash(time, bits).map_or(Some(Ordering::Greater), |cash| cash.compare(&level)))
    }
}

/// The probability of `event`, if the range of the cash settles it.
pub(super) fn certainty(cohort: &Cohort, level: &Rational, time: Option<&Rational>, event: Event) -> Option<Theorem> {
    if SteadyPath::richest(cohort).compare(level, time).is_some_and(Ordering::is_le) {
        return Some(event.given(Event::Default, "the cash cannot exceed u"));
    }
    if cohort.unharmed() == 1 {
        return Some(event.given(Event::Repayment, "no payer is ever lost"));
    }
    // A least cash that is rational, and less than the most, is never attained.
    let exceeds = SteadyPath::poorest(cohort).compare(level, time).is_some_and(Ordering::is_ge);
    exceeds.then(|| event.given(Event::Repayment, "the cash always exceeds u"))
}
