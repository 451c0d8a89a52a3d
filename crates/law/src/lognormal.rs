//! The lognormal law: ln X is normal with mean mu and standard deviation sigma.

use rug::Rational;
use ruincheck_numeric::special::normal_cdf;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::family::{Family, Tail, heavy_tail};
use super::{FastLaw, Law, tilted, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lognormal {
    pub mu: Rational,
    pub sigma: Rational,
}

impl Law {
    pub fn lognormal(mu: Rational, sigma: Rational) -> Outcome<Self> {
        validate::positive("the sigma of a Lognormal law", &sigma)?;
        Ok(Self::Lognormal(Lognormal { mu, sigma }))
    }
}

fn ln_normal_density(z: &Ball) -> Ball {
    -(z.square() + (Ball::pi(z.bits()) * 2).ln()) / 2
}

impl Lognormal {
    fn score(&self, x: &Ball) -> Ball {
        (x.ln() - &self.mu) / &self.sigma
    }
}

impl Family for Lognormal {
    fn facts(&self) -> Facts {
        Facts {
            has_log_concave_cdf: true,
            is_unimodal: true,
            has_all_moments: true,
            onset: Some(Onset::Flat),
            ..Facts::default()
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        normal_cdf(&if tail == Tail::Lower { self.score(x) } else { -self.score(x) })
    }

    fn density(&self, x: &Ball) -> Ball {
        if x.is_zero() {
            return x.clone();
        }
        if x.is_positive() {
            return ln_normal_density(&self.score(x)).exp() / x / &self.sigma;
        }
        // The density rises up to its mode.
        let mode = Ball::new(&(&self.mu - self.sigma.clone().square()), x.bits()).exp();
        let highest = Ball::point(x.upper()).min(&mode);
        if highest.is_positive() {
            Ball::up_to(self.density(&highest).magnitude(), x.bits())
        } else {
            Ball::unbounded(x.bits())
        }
    }

    fn moment(&self, k: u32, bits: u32) -> Outcome<Estimate> {
        let exponent = self.mu.clone() * k + (self.sigma.clone() * k).square() / 2;
        Ok(if exponent == 0 { Estimate::exact(1) } else { Estimate::proven(Ball::new(&exponent, bits + 32).exp()) })
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        if *s > 0 {
            return Err(heavy_tail("Lognormal"));
        }
        tilted::log_scale_integral(&|z| (z * &self.sigma + &self.mu).exp() * s + ln_normal_density(z), bits)
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        Some(Estimate::exact(0))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::lognormal(self.mu.to_f64(), self.sigma.to_f64())
    }
}
