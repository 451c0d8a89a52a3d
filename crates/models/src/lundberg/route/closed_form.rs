//! Closed forms, in enclosures.
//!
//! For Erlang(n, λ), Dunford's splitting of the generator into −λI and a nilpotent part gives, with
//! y = (λ + z)t,
//!
//! ```text
//! E[e^(zV); D < t] = (λt/y)ⁿ·(e^(zt) − e^(−λt)·Σ yᵏ/k! over k < n).
//! ```
//!
//! For any Gamma shape a this is (λt/y)ᵃ·e^(zt)·P(a, y), or Kummer's series where y is not positive.
//! A hyperexponential law is a sum of such terms, and the Coxian law has a file of its own.

use rug::Rational;
use rug::ops::Pow;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, MethodAbout, Pace};
use ruincheck_law::{Gamma, Law, Uniform};
use ruincheck_numeric::special::{gamma_p, gamma_q, ln_gamma};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Magnitude, Outcome};

use super::{Built, Need, Route, Variable, blend, coxian, uncovered};

pub(in crate::lundberg) const CLOSED_FORM: Route = Route {
    about: MethodAbout {
        name: "closed form",
        derivation: "closed form",
        covers: "exponential, Erlang, hyperexponential, Coxian, Gamma, fixed and uniform laws, and their mixtures",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    basis: Basis::Proven,
    spare_digits: 1500,
    is_costly: false,
    covers,
    lead,
    whole: |law, effort| match law {
        Law::Coxian(law) => Ok(Box::new(coxian::Whole(law.clone()))),
        _ => Ok(Box::new(Whole { law: law.clone(), bits: effort.bits() })),
    },
};

const LONGEST_FINITE_SUM: u32 = 200;
const LARGEST_KUMMER_ARGUMENT: f64 = 3000.0;

fn covers(law: &Law, need: Need) -> bool {
    match law {
        Law::PhaseType(_) => false,
        Law::Coxian(_) | Law::Uniform(_) | Law::Deterministic(_) => true,
        _ => matches!(need, Need::Moments) || law.gamma_terms().is_some(),
    }
}

fn lead(law: &Law, time: &Rational, effort: &Effort) -> Built {
    let bits = effort.bits();
    match law {
        Law::Coxian(law) => Ok(Box::new(coxian::Lead::new(law, time, bits))),
        Law::Uniform(law) => Ok(Box::new(UniformLead::new(law, time, bits))),
        Law::Deterministic(law) => Ok(Box::new(FixedLead(time.clone() - &law.value))),
        _ => {
            blend(law.gamma_terms().ok_or_else(uncovered)?, effort, |law| Ok(Box::new(GammaLead::new(law, time, bits))))
        }
    }
}

struct Whole {
    law: Law,
    bits: u32,
}

impl Variable for Whole {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        self.law.moment(k, self.bits)
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok(self.law.laplace(&(-z).into()).ok_or_else(uncovered)?.re)
    }
}

/// A lead of this length, which is missing unless it is positive.
struct FixedLead(Rational);

impl Variable for FixedLead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(if self.0 > 0 { Estimate::Exact(self.0.clone().pow(k)) } else { Estimate::exact(0) })
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok(if self.0 > 0 { (z * &self.0).exp() } else { Ball::zero(z.bits()) })
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(Ball::new(u8::from(self.0 <= 0), 64))
    }
}

/// A lead with a constant density between two lengths.
struct UniformLead {
    shortest: Rational,
    longest: Rational,
    density: Rational,
    bits: u32,
}

impl UniformLead {
    fn new(law: &Uniform, time: &Rational, bits: u32) -> Self {
        let before = |end: &Rational| time.clone() - end.min(time);
        Self { shortest: before(&law.high), longest: before(&law.low), density: law.width().recip(), bits }
    }

    fn span(&self) -> Rational {
        self.longest.clone() - &self.shortest
    }
}

impl Variable for UniformLead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(Estimate::Exact(
            (self.longest.clone().pow(k + 1) - self.shortest.clone().pow(k + 1)) * &self.density / (k + 1),
        ))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok((z * &self.shortest).exp() * (z * &self.span()).exp_m1() / z * &self.density)
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(Ball::new(&(Rational::from(1) - self.span() * &self.density), self.bits))
    }
}

struct GammaLead {
    law: Gamma,
    /// The shape, if it is whole and small.
    phases: Option<u32>,
    shape: Ball,
    time: Ball,
    /// λt.
    events: Ball,
    /// (λt)ᵃ·e^(−λt)/Γ(a + 1).
    edge: Ball,
    missing: Ball,
}

/// Σ yᵏ/k! over k < n.
fn exponential_head(y: &Ball, n: u32) -> Ball {
    (1..i64::from(n)).rev().fold(Ball::one(y.bits()), |sum, k| sum * y / k + 1)
}

impl GammaLead {
    fn new(law: Gamma, time: &Rational, bits: u32) -> Self {
        let phases = law.shape.numer().to_u32().filter(|&n| law.shape.is_integer() && n <= LONGEST_FINITE_SUM);
        let (shape, time) = (Ball::new(&law.shape, bits), Ball::new(time, bits));
        let events = &time * &law.rate;
        let (edge, missing) = match phases {
            Some(n) => {
                let none = (-&events).exp();
                (
                    (1..=i64::from(n)).fold(none.clone(), |term, k| term * &events / k),
                    exponential_head(&events, n) * none,
                )
            }
            None => ((events.ln() * &shape - &events - ln_gamma(&(&shape + 1))).exp(), gamma_q(&shape, &events)),
        };
        Self { law, phases, shape, time, events, edge, missing }
    }

    /// Σ yᵏ/((a + 1)···(a + k)).
    fn kummer(&self, y: &Ball) -> Outcome<Ball> {
        let size = y.magnitude().to_f64();
        let rising = (2.0 * size - self.shape.to_f64()).max(0.0);
        if rising > 2.0 * LARGEST_KUMMER_ARGUMENT {
            return Err(Failure::unreached("Kummer's series is too long here"));
        }
        let (mut term, mut sum, mut k) = (Ball::one(y.bits()), Ball::one(y.bits()), 0);
        // After the rising terms, each is at most half of the one before.
        while k as f64 <= rising || term.magnitude() > Magnitude::power_of_two(-i64::from(y.bits())) {
            k += 1;
            term = term * y / (&self.shape + k);
            sum += &term;
        }
        Ok(sum.widened(term.magnitude()))
    }
}

impl Variable for GammaLead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let (mass, mean) = (self.mgf(&Ball::zero(self.time.bits()))?, &self.shape / &self.law.rate);
        let (gap, scale) = (&self.time - &mean, self.law.rate.clone().recip());
        Ok(Estimate::proven(match k {
            0 => mass,
            1 => gap * mass + mean * &self.edge,
            _ => (gap.square() + &mean * &scale) * mass + (gap - &scale) * mean * &self.edge,
        }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        let growth = z * &self.time;
        let y = &self.events + &growth;
        let is_small = 2.0 * y.to_f64().abs() < self.shape.to_f64().max(1.0);
        Ok(match self.phases {
            Some(n) if !is_small => {
                (&self.events / &y).powi(n.into()) * (growth.exp() - (-&self.events).exp() * exponential_head(&y, n))
            }
            None if y.is_positive() && !is_small => {
                ((&self.events / &y).ln() * &self.shape + growth).exp() * gamma_p(&self.shape, &y)
            }
            _ => self.kummer(&y)? * &self.edge,
        })
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}
