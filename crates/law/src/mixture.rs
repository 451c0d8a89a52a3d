//! A mixture: one of several laws, at random.

use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_numeric::{Ball, Basis, ComplexBall, Estimate, Outcome};

use super::family::{Family, Tail};
use super::{FastLaw, LARGEST_ORDER, Law, PhaseType, validate};
use crate::facts::Facts;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mixture {
    pub weights: Vec<Rational>,
    pub laws: Vec<Law>,
}

impl Law {
    /// Mixtures among the laws are dissolved into their parts.
    pub fn mixture(weights: Vec<Rational>, laws: Vec<Law>) -> Outcome<Self> {
        validate::weights("the weights of a Mixture", &weights, laws.len(), "laws")?;
        let nested = Self::Mixture(Mixture { weights, laws });
        let parts = nested.parts();
        validate::order("the parts of a Mixture", parts.len())?;
        let (weights, laws) = parts.into_iter().map(|(weight, law)| (weight, law.clone())).unzip();
        Ok(Self::Mixture(Mixture { weights, laws }))
    }
}

/// Σ weight·value, which is exact if every value is.
pub fn weighted_sum(terms: impl IntoIterator<Item = (Rational, Estimate)>, bits: u32) -> Estimate {
    let (mut exact, mut enclosed, mut weakest) = (Rational::new(), Ball::zero(bits), Basis::Exact);
    for (weight, value) in terms {
        weakest = weakest.max(value.basis());
        match value {
            Estimate::Exact(value) => exact += weight * value,
            Estimate::Enclosed(value, _) => enclosed += value * &weight,
        }
    }
    if weakest == Basis::Exact { Estimate::Exact(exact) } else { Estimate::Enclosed(enclosed + &exact, weakest) }
}

impl Mixture {
    pub(super) fn weighted(&self) -> impl Iterator<Item = (&Rational, &Law)> {
        self.weights.iter().zip(&self.laws).filter(|(weight, _)| **weight > 0)
    }

    fn average(&self, x: &Ball, value: impl Fn(&Law) -> Ball) -> Ball {
        self.weighted().fold(Ball::zero(x.bits()), |sum, (weight, law)| sum + value(law) * weight)
    }

    fn average_estimate(&self, bits: u32, value: impl Fn(&Law) -> Outcome<Estimate>) -> Outcome<Estimate> {
        let terms = self.weighted().map(|(weight, law)| Ok((weight.clone(), value(law)?)));
        Ok(weighted_sum(terms.collect::<Outcome<Vec<_>>>()?, bits))
    }
}

impl Family for Mixture {
    fn facts(&self) -> Facts {
        Facts {
            mgf_diverges_at_abscissa: self
                .laws
                .iter()
                .all(|law| law.mgf_abscissa(64).is_none() || law.facts().mgf_diverges_at_abscissa),
            has_all_moments: self.laws.iter().all(|law| law.facts().has_all_moments),
            ..Facts::default()
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        self.average(x, |law| law.tail(tail, x))
    }

    fn tail_at(&self, tail: Tail, x: &Rational, bits: u32) -> Estimate {
        weighted_sum(self.weighted().map(|(weight, law)| (weight.clone(), law.tail_at(tail, x, bits))), bits)
    }

    fn density(&self, x: &Ball) -> Ball {
        self.average(x, |law| law.ask(|law| law.density(x)))
    }

    fn atoms(&self) -> Vec<(Rational, Rational)> {
        let mut atoms = BTreeMap::<Rational, Rational>::new();
        for (weight, law) in self.weighted() {
            for (place, probability) in law.atoms() {
                *atoms.entry(place).or_default() += probability * weight;
            }
        }
        atoms.into_iter().collect()
    }

    fn support(&self) -> (Rational, Option<Rational>) {
        let supports = self.weighted().map(|(_, law)| law.support());
        supports.reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)))).unwrap_or_default()
    }

    fn moment(&self, k: u32, bits: u32) -> Outcome<Estimate> {
        self.average_estimate(bits, |law| law.moment(k, bits))
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        self.average_estimate(bits, |law| law.ask(|law| law.mgf(s, bits)))
    }

    fn mgf_abscissa(&self, bits: u32) -> Option<Estimate> {
        self.weighted().filter_map(|(_, law)| law.mgf_abscissa(bits)).reduce(least)
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        let zero = ComplexBall::from(Ball::zero(s.bits()));
        self.weighted().try_fold(zero, |sum, (weight, law)| Some(sum + law.laplace(s)? * &Ball::new(weight, s.bits())))
    }

    fn phase_type(&self) -> Option<PhaseType> {
        let (mut blocks, mut order) = (Vec::new(), 0);
        for (weight, law) in self.weighted() {
            let block = law.as_phase_type()?;
            order = Some(order + block.order()).filter(|&order| order <= LARGEST_ORDER)?;
            blocks.push((weight, block));
        }
        Some(PhaseType::in_parallel(&blocks))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::mixture(self.weighted().map(|(weight, law)| (weight.to_f64(), law.fast())).collect())
    }
}

pub(super) fn least(a: Estimate, b: Estimate) -> Estimate {
    match a.compare(&b) {
        Some(order) if order.is_le() => a,
        Some(_) => b,
        None => {
            let (a, b) = a.balls_with(&b);
            Estimate::proven(a.min(&b))
        }
    }
}
