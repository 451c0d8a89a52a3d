//! The law of a constant.

use rug::Rational;
use rug::ops::Pow;
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::family::{Family, Tail};
use super::{FastLaw, Law, validate};
use crate::facts::Facts;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Deterministic {
    pub value: Rational,
}

impl Law {
    pub fn deterministic(value: Rational) -> Outcome<Self> {
        validate::not_negative("the value of a Deterministic law", &value)?;
        Ok(Self::Deterministic(Deterministic { value }))
    }
}

impl Family for Deterministic {
    fn facts(&self) -> Facts {
        Facts {
            has_log_concave_cdf: true,
            is_unimodal: true,
            has_all_moments: true,
            has_increasing_hazard: true,
            ..Facts::default()
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        x.monotone(|end, bits| Ball::new(&tail.given_cdf(u8::from(*end >= self.value).into()), bits))
    }

    fn tail_at(&self, tail: Tail, x: &Rational, _: u32) -> Estimate {
        Estimate::Exact(tail.given_cdf(u8::from(*x >= self.value).into()))
    }

    fn density(&self, x: &Ball) -> Ball {
        Ball::zero(x.bits())
    }

    fn atoms(&self) -> Vec<(Rational, Rational)> {
        vec![(self.value.clone(), 1.into())]
    }

    fn support(&self) -> (Rational, Option<Rational>) {
        (self.value.clone(), Some(self.value.clone()))
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        Ok(Estimate::Exact(self.value.clone().pow(k)))
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        Ok(Estimate::proven((Ball::new(s, bits + 32) * &self.value).exp()))
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        None
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        Some((s * &-Ball::new(&self.value, s.bits())).exp())
    }

    fn fast(&self) -> FastLaw {
        FastLaw::deterministic(self.value.to_f64())
    }
}
