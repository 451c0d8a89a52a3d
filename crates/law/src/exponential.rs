//! The exponential law: P(X > x) = e^(−rate·x).

use rug::ops::Pow;
use rug::{Integer, Rational};
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::family::{Family, Tail, infinite_mgf};
use super::{FastLaw, Law, PhaseType, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Exponential {
    pub rate: Rational,
}

impl Law {
    pub fn exponential(rate: Rational) -> Outcome<Self> {
        validate::positive("the rate of an Exponential law", &rate)?;
        Ok(Self::Exponential(Exponential { rate }))
    }
}

impl Family for Exponential {
    fn facts(&self) -> Facts {
        Facts {
            has_log_concave_cdf: true,
            is_unimodal: true,
            has_all_moments: true,
            mgf_diverges_at_abscissa: true,
            has_increasing_hazard: true,
            onset: Some(Onset::Power(1.into())),
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        tail.given_hazard(x * &self.rate)
    }

    fn density(&self, x: &Ball) -> Ball {
        self.tail(Tail::Upper, x) * &self.rate
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        Ok(Estimate::Exact(Integer::from(Integer::factorial(k)) / self.rate.clone().pow(k)))
    }

    fn mgf(&self, s: &Rational, _: u32) -> Outcome<Estimate> {
        if *s < self.rate { Ok(Estimate::Exact(&self.rate / (self.rate.clone() - s))) } else { Err(infinite_mgf(s)) }
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        Some(Estimate::exact(&self.rate))
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        let rate = Ball::new(&self.rate, s.bits());
        Some((s + &rate).recip() * &rate)
    }

    fn phase_type(&self) -> Option<PhaseType> {
        Some(PhaseType::in_series(1, &self.rate))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::exponential(self.rate.to_f64())
    }
}
