//! The Lomax law: P(X > x) = (1 + x/scale)^(−shape).

use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Ball, Estimate, Failure, Outcome};

use super::family::{Family, Tail, heavy_tail};
use super::{FastLaw, Law, tilted, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lomax {
    pub shape: Rational,
    pub scale: Rational,
}

impl Law {
    pub fn lomax(shape: Rational, scale: Rational) -> Outcome<Self> {
        validate::positive("the shape of a Lomax law", &shape)?;
        validate::positive("the scale of a Lomax law", &scale)?;
        Ok(Self::Lomax(Lomax { shape, scale }))
    }
}

impl Family for Lomax {
    fn facts(&self) -> Facts {
        Facts { has_log_concave_cdf: true, is_unimodal: true, onset: Some(Onset::Power(1.into())), ..Facts::default() }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        tail.given_hazard((x / &self.scale).ln_1p() * &self.shape)
    }

    fn density(&self, x: &Ball) -> Ball {
        self.tail(Tail::Upper, x) * &self.shape / (x + &self.scale)
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        if self.shape <= k {
            let shape = exact_text(&self.shape);
            return Err(Failure::undefined(format!(
                "a Lomax law of shape {shape} has an infinite moment of order {k}"
            )));
        }
        Ok(Estimate::Exact((1..=k).map(|i| self.scale.clone() * i / (self.shape.clone() - i)).product()))
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        if *s > 0 {
            return Err(heavy_tail("Lomax"));
        }
        // V = ln(X/scale) has the density shape·eᵛ·(1 + eᵛ)^(−shape − 1).
        let (tilt, decay) = (s.clone() * &self.scale, self.shape.clone() + 1);
        let ln_shape = Ball::new(&self.shape, bits + 32).ln();
        let ln_integrand = |v: &Ball| {
            let ratio = v.exp();
            &ratio * &tilt + v - ratio.ln_1p() * &decay + &ln_shape
        };
        tilted::log_scale_integral(&ln_integrand, bits)
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        Some(Estimate::exact(0))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::lomax(self.shape.to_f64(), self.scale.to_f64())
    }
}
