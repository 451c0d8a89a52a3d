//! The uniform law between two ends.

use rug::Rational;
use rug::ops::Pow;
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Failure, Magnitude, Outcome};

use super::family::{Family, Tail};
use super::{FastLaw, Law, validate};
use crate::facts::{Facts, Onset};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Uniform {
    pub low: Rational,
    pub high: Rational,
}

impl Law {
    pub fn uniform(low: Rational, high: Rational) -> Outcome<Self> {
        validate::not_negative("the low end of a Uniform law", &low)?;
        if high <= low {
            return Err(Failure::invalid("the high end of a Uniform law must be above its low end"));
        }
        Ok(Self::Uniform(Uniform { low, high }))
    }
}

impl Uniform {
    pub fn width(&self) -> Rational {
        self.high.clone() - &self.low
    }
}

/// (eᶻ − 1)/z, by its series where the quotient would cancel.
fn relative_growth(z: &ComplexBall) -> ComplexBall {
    if z.magnitude() > Magnitude::power_of_two(-4) {
        return (z.exp() - 1) / z;
    }
    let mut term = ComplexBall::from(Ball::one(z.bits()));
    let (mut sum, mut k) = (term.clone(), 1);
    while term.magnitude() > Magnitude::power_of_two(-i64::from(z.bits())) {
        k += 1;
        term = term * z / k;
        sum += &term;
    }
    // Each term is less than half of the one before.
    sum.widened(term.magnitude())
}

impl Family for Uniform {
    fn facts(&self) -> Facts {
        Facts {
            has_log_concave_cdf: true,
            is_unimodal: true,
            has_all_moments: true,
            has_increasing_hazard: true,
            onset: Some(if self.low == 0 { Onset::Power(1.into()) } else { Onset::Flat }),
            ..Facts::default()
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        x.monotone(|end, bits| {
            let inside = || match tail {
                Tail::Lower => Ball::new(end - &self.low, bits) / &self.width(),
                Tail::Upper => -Ball::new(end - &self.high, bits) / &self.width(),
            };
            let outside = || Ball::new(&tail.given_cdf(u8::from(*end >= self.high).into()), bits);
            if *end > self.low && *end < self.high { inside() } else { outside() }
        })
    }

    fn tail_at(&self, tail: Tail, x: &Rational, _: u32) -> Estimate {
        Estimate::Exact(tail.given_cdf((x.clamp(&self.low, &self.high).clone() - &self.low) / self.width()))
    }

    fn density(&self, x: &Ball) -> Ball {
        let (height, zero) = (Ball::new(&self.width().recip(), x.bits()), Ball::zero(x.bits()));
        if x.lower() >= self.low && x.upper() <= self.high {
            height
        } else if x.upper() < self.low || x.lower() > self.high {
            zero
        } else {
            height.hull(&zero)
        }
    }

    fn support(&self) -> (Rational, Option<Rational>) {
        (self.low.clone(), Some(self.high.clone()))
    }

    fn moment(&self, k: u32, _: u32) -> Outcome<Estimate> {
        Ok(Estimate::Exact((self.high.clone().pow(k + 1) - self.low.clone().pow(k + 1)) / self.width() / (k + 1)))
    }

    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate> {
        let s = Ball::new(s, bits + 32);
        let spread = &s * &self.width();
        Ok(Estimate::proven((s * &self.low).exp() * spread.exp_m1() / spread))
    }

    fn mgf_abscissa(&self, _: u32) -> Option<Estimate> {
        None
    }

    fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        let exponent = |length: &Rational| s * &-Ball::new(length, s.bits());
        Some(exponent(&self.low).exp() * relative_growth(&exponent(&self.width())))
    }

    fn fast(&self) -> FastLaw {
        FastLaw::uniform(self.low.to_f64(), self.high.to_f64())
    }
}
