//! The Weibull law: P(X > x) = exp(−(x/scale)^shape).

use rug::ops::Pow;
use rug::{Integer, Rational};
use ruincheck_numeric::special::gamma;
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::family::{Family, Tail, heavy_tail, power};
use super::{Exponential, FastLaw, Law, PhaseType, tilted, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weibull {
    pub shape: Rational,
    pub scale: Rational,
}

impl Law {
    pub fn weibull(shape: Rational, scale: Rational) -> Outcome<Self> {
        validate::positive("the shape of a Weibull law", &shape)?;
        validate::positive("the scale of a Weibull law", &scale)?;
        Ok(Self::Weibull(Weibull { shape, scale }))
    }
}

impl Weibull {
    pub(super) fn as_exponential(&self) -> Option<Exponential> {
        (self.shape == 1).then(|| Exponential { rate: self.scale.clone().recip() })
    }

    /// x/scale, for a ball with no negative point.
    fn standardised(&self, x: &Ball) -> Ball {
        let ratio = x / &self.scale;
        if ratio.sign().is_some() { ratio } else { Ball::up_to(ratio.magnitude(), x.bits()) }
    }
}

impl Family for Weibull {
    fn facts(&self) -> Facts {
        Facts {
            has_log_concave_cdf: true,
            is_unimodal: true,
            has_all_moments: true,
            mgf_diverges_at_abscissa: true,
            has_increasing_hazard: self.shape >= 1,
            onset: Some(Onset::Power(self.shape.clone())),
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        tail.given_hazard(power(&self.standardised(x), &self.shape))
    }

    fn density(&self, x: &Ball) -> Ball {
        let ratio = self.standardised(x);
        let growth = power(&ratio, &(self.shape.clone() - 1));
        let hazard = if x.is_positive() { &growth * ratio } else { power(&ratio, &self.shape) };
        growth * (-hazard).exp() * &self.shape / &self.scale
    }

    fn moment(&self, k: u32, bits: u32) -> Outcome<Estimate> {
        let (ratio, size) = (k / self.shape.clone(), self.scale.clone().pow(k));
        Ok(match ratio.numer().to_u16() {
            Some(whole) if ratio.is_integer() => {
                Estimate::Exact(size * Integer::from(Integer::factorial(whole.into())))
            }
            _ => Estimate::proven(gamma(&(Ball::new(&ratio, bits + 16) + 1)) * &size),
        })
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        if let Some(exponential) = self.as_exponential() {
            return exponential.mgf(s, bits);
        }
        if self.shape < 1 && *s > 0 {
            return Err(heavy_tail("Weibull"));
        }
        // V = shape·ln(X/scale) has the density exp(v − eᵛ).
        let tilt = s.clone() * &self.scale;
        tilted::log_scale_integral(&|v| (v / &self.shape).exp() * &tilt + v - v.exp(), bits)
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        (self.shape <= 1).then(|| Estimate::Exact(self.as_exponential().map(|law| law.rate).unwrap_or_default()))
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        self.as_exponential()?.laplace(s)
    }

    fn phase_type(&self) -> Option<PhaseType> {
        self.as_exponential()?.phase_type()
    }

    fn fast(&self) -> FastLaw {
        FastLaw::weibull(self.shape.to_f64(), self.scale.to_f64())
    }
}
