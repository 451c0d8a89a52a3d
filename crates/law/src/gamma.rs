//! The Gamma law: the density is rate·(rate·x)^(shape − 1)·e^(−rate·x)/Γ(shape).

use rug::ops::Pow;
use rug::{Float, Rational};
use ruincheck_numeric::special::{gamma, gamma_p, gamma_q, ln_gamma};
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Outcome};

use super::family::{Family, Tail, infinite_mgf, power, short_exponent};
use super::{FastLaw, LARGEST_ORDER, Law, PhaseType, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gamma {
    pub shape: Rational,
    pub rate: Rational,
}

impl Law {
    pub fn gamma(shape: Rational, rate: Rational) -> Outcome<Self> {
        validate::positive("the shape of a Gamma law", &shape)?;
        validate::positive("the rate of a Gamma law", &rate)?;
        Ok(Self::Gamma(Gamma { shape, rate }))
    }
}

impl Gamma {
    /// The shape as a number of phases.
    fn order(&self) -> Option<usize> {
        self.shape.numer().to_usize().filter(|&order| self.shape.is_integer() && order <= LARGEST_ORDER)
    }

    /// Exponents as large as the shape cost this many bits.
    fn guard_bits(&self) -> u32 {
        self.shape.clone().ceil().numer().significant_bits() + 4
    }
}

impl Family for Gamma {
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
        let (shape, scaled) = (Ball::new(&self.shape, x.bits()), x * &self.rate);
        match tail {
            Tail::Lower => gamma_p(&shape, &scaled),
            Tail::Upper => gamma_q(&shape, &scaled),
        }
    }

    fn density(&self, x: &Ball) -> Ball {
        let bits = x.bits() + self.guard_bits();
        let (shape, scaled) = (Ball::new(&self.shape, bits), x.with_bits(bits) * &self.rate);
        let exponent = self.shape.clone() - 1;
        let standard = match self.order() {
            Some(order) => {
                power(&scaled, &exponent) * (-scaled).exp() / Ball::new(Float::factorial(order as u32 - 1), bits)
            }
            None if x.is_positive() => (scaled.ln() * &exponent - scaled - ln_gamma(&shape)).exp(),
            None if x.is_zero() && exponent > 0 => x.clone(),
            None => power(&Ball::up_to(scaled.magnitude(), bits), &exponent) * (-scaled).exp() / gamma(&shape),
        };
        (standard * &self.rate).with_bits(x.bits())
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        Ok(Estimate::Exact((0..k).map(|i| (self.shape.clone() + i) / &self.rate).product()))
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        if *s >= self.rate {
            return Err(infinite_mgf(s));
        }
        let base = &self.rate / (self.rate.clone() - s);
        Ok(match short_exponent(&base, &self.shape) {
            Some(shape) => Estimate::Exact(base.pow(shape)),
            None => Estimate::proven(power(&Ball::new(&base, bits + self.guard_bits()), &self.shape)),
        })
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        Some(Estimate::exact(&self.rate))
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        let base = s / &Ball::new(&self.rate, s.bits()) + 1;
        Some(match self.shape.numer().to_i64() {
            Some(whole) if self.shape.is_integer() => base.powi(-whole),
            _ => (base.ln() * &-Ball::new(&self.shape, s.bits())).exp(),
        })
    }

    fn phase_type(&self) -> Option<PhaseType> {
        Some(PhaseType::in_series(self.order()?, &self.rate))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::gamma(self.shape.to_f64(), self.rate.to_f64())
    }
}
