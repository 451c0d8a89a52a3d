//! The hyperexponential law: a mixture of exponentials.

use rug::Rational;

use super::{Exponential, Law, Mixture, validate};
use crate::numeric::Outcome;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hyperexponential {
    pub(crate) weights: Vec<Rational>,
    pub(crate) rates: Vec<Rational>,
}

impl Law {
    pub(crate) fn hyperexponential(weights: Vec<Rational>, rates: Vec<Rational>) -> Outcome<Self> {
        validate::weights("the weights of a Hyperexponential law", &weights, rates.len(), "rates")?;
        rates.iter().try_for_each(|rate| validate::positive("the rates of a Hyperexponential law", rate))?;
        let (weights, rates) = weights.into_iter().zip(rates).filter(|(weight, _)| *weight > 0).unzip();
        Ok(Self::Hyperexponential(Hyperexponential { weights, rates }))
    }
}

impl Hyperexponential {
    pub(crate) fn as_mixture(&self) -> Mixture {
        let laws = self.rates.iter().map(|rate| Law::Exponential(Exponential { rate: rate.clone() })).collect();
        Mixture { weights: self.weights.clone(), laws }
    }
}
