//! The hyperexponential law: a mixture of exponentials.

use rug::Rational;
use ruincheck_numeric::Outcome;

use super::{Exponential, Law, Mixture, validate};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hyperexponential {
    pub weights: Vec<Rational>,
    pub rates: Vec<Rational>,
}

impl Law {
    pub fn hyperexponential(weights: Vec<Rational>, rates: Vec<Rational>) -> Outcome<Self> {
        validate::weights("the weights of a Hyperexponential law", &weights, rates.len(), "rates")?;
        rates.iter().try_for_each(|rate| validate::positive("the rates of a Hyperexponential law", rate))?;
        let (weights, rates) = weights.into_iter().zip(rates).filter(|(weight, _)| *weight > 0).unzip();
        Ok(Self::Hyperexponential(Hyperexponential { weights, rates }))
    }
}

impl Hyperexponential {
    pub fn as_mixture(&self) -> Mixture {
        let laws = self.rates.iter().map(|rate| Law::Exponential(Exponential { rate: rate.clone() })).collect();
        Mixture { weights: self.weights.clone(), laws }
    }
}
