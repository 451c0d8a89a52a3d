//! The mortgage cohort.

use super::formula::{Argument, Object, object, quantities};
use super::{Error, Law, Value};

object! {
    /// Borrowers who repay at some rate. Each disaster leaves a share e^(−X) of those who still pay.
    Cohort
}

impl Cohort {
    /// `waits` is the law of the time between disasters, and `losses` that of X.
    pub fn new(rate: f64, waits: &Law, losses: &Law) -> Result<Self, Error> {
        Object::new("Cohort", &[&rate, waits, losses]).map(Self)
    }

    /// Disasters come as a Poisson process whose intensity is drawn once from the law `intensity`.
    pub fn mixed_poisson(rate: f64, intensity: &Law, losses: &Law) -> Result<Self, Error> {
        Object::new("Cohort", &[&rate, &Object::new("MixedPoisson", &[intensity])?, losses]).map(Self)
    }

    quantities! {
        /// The probability that the cash never reaches the `debt`.
        default_probability(debt) = "default_probability";
        /// The probability that the cash at `time` is at most the `debt`.
        default_probability_by(debt, time) = "default_probability";
        /// The probability that the cash reaches the `debt`.
        repayment_probability(debt) = "repayment_probability";
        /// The probability that the cash at `time` exceeds the `debt`.
        repayment_probability_by(debt, time) = "repayment_probability";
        /// The Laplace transform of the repayment probability in the debt.
        repayment_transform(s) = "repayment_transform";
        /// The mean of all the cash.
        cash_mean() = "cash_mean";
        /// The mean of the cash at `time`.
        cash_mean_by(time) = "cash_mean";
        /// The least repayment rate, in place of the cohort's own, with at most this `probability` of default.
        required_rate(debt, probability) = "required_rate";
    }
}
