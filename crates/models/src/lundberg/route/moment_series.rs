//! The power series of a deal's mgf, from the partial moments mₖ = E[Dᵏ; D < t] of its default time.
//!
//! ```text
//! E[e^(zV); D < t] = e^(zt)·Σ (−z)ᵏ·mₖ/k!
//! ```
//!
//! It converges for every law, since mₖ ≤ tᵏ·m₀, which also bounds its rest. The moments do not
//! depend on z, and are kept. All is in enclosures.

use std::cell::RefCell;

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, MethodAbout, Pace};
use ruincheck_law::{Gamma, Law, Lognormal, Lomax, Weibull};
use ruincheck_numeric::special::{gamma, gamma_p, normal_cdf};
use ruincheck_numeric::{Ball, Basis, Deadline, Estimate, Failure, Magnitude, Outcome};

use super::{Need, Route, Variable, uncovered};

pub(in crate::lundberg) const MOMENT_SERIES: Route = Route {
    about: MethodAbout {
        name: "moment series",
        derivation: "moment series",
        covers: "deals whose default law is Gamma, fixed, uniform, Weibull, lognormal or Lomax, or a mixture of these and exponentials",
        reach: ANY_DIGITS,
        pace: Pace::Slow,
    },
    basis: Basis::Proven,
    spare_digits: 300,
    is_costly: true,
    covers: |law, need| matches!(need, Need::Lead(_)) && !matches!(law, Law::Coxian(_) | Law::PhaseType(_)),
    lead: |law, time, effort| Ok(Box::new(Lead::new(law, time, effort))),
    whole: |_, _| Err(uncovered()),
};

/// The largest |z|·t. Terms cancel by up to twice its exponential.
const LARGEST_EXPONENT: f64 = 200.0;

struct Lead {
    law: Law,
    end: Rational,
    time: Ball,
    bits: u32,
    moments: RefCell<Vec<Ball>>,
    missing: Ball,
    deadline: Deadline,
}

fn gamma_moment(law: &Gamma, k: i64, time: &Ball) -> Ball {
    let shape = Ball::new(&law.shape, time.bits());
    (0..k).fold(gamma_p(&(&shape + k), &(time * &law.rate)), |moment, i| moment * (&shape + i) / &law.rate)
}

fn weibull_moment(law: &Weibull, k: i64, time: &Ball) -> Ball {
    let (shape, scale) = (Ball::new(&law.shape, time.bits()), Ball::new(&law.scale, time.bits()));
    let order = k / &shape + 1;
    scale.powi(k) * gamma(&order) * gamma_p(&order, &(time / scale).pow(&shape))
}

fn lognormal_moment(law: &Lognormal, k: i64, time: &Ball) -> Ball {
    let (mu, shift) = (Ball::new(&law.mu, time.bits()), Ball::new(&law.sigma, time.bits()) * k);
    (&mu * k + shift.square() / 2).exp() * normal_cdf(&((time.ln() - mu) / &law.sigma - shift))
}

/// By parts, (k − shape)·mₖ = shape·tᵏ·P(D > t) − k·scale·mₖ₋₁. Where k is the shape, mₖ is a logarithm.
fn lomax_moment(law: &Lomax, k: i64, time: &Ball, previous: Option<&Ball>) -> Ball {
    let logarithm = (time / &law.scale).ln_1p();
    let ln_survival = -(&logarithm * &law.shape);
    match previous {
        None => -ln_survival.exp_m1(),
        Some(_) if law.shape == k => {
            let share = time / (time + &law.scale);
            let head = (1..=k).rev().fold(Ball::zero(time.bits()), |sum, j| (sum + &Rational::from((1, j))) * &share);
            (logarithm - head) * Ball::new(&law.scale, time.bits()).powi(k) * k
        }
        Some(previous) => {
            (time.powi(k) * ln_survival.exp() * &law.shape - previous * &law.scale * k) / &(k - law.shape.clone())
        }
    }
}

impl Lead {
    fn new(law: &Law, time: &Rational, effort: &Effort) -> Self {
        // Each step of the Lomax recurrence cancels by scale/t.
        let unstable =
            if let Law::Lomax(law) = law { (law.scale.clone() / time).to_f64().log2().clamp(0.0, 64.0) } else { 0.0 };
        let bits = effort.bits() + 24;
        Self {
            law: law.clone(),
            end: time.clone(),
            time: Ball::new(time, bits + (f64::from(bits) * unstable / 2.0) as u32),
            bits,
            moments: RefCell::default(),
            missing: super::integrator::at_least(law, time, bits),
            deadline: effort.deadline,
        }
    }

    fn next_moment(&self, known: &[Ball]) -> Outcome<Ball> {
        let (k, time, bits) = (known.len() as i64, &self.time, self.time.bits());
        let power = |x: &Rational, k| Ball::new(x.min(&self.end), bits).powi(k);
        Ok(match &self.law {
            law if law.support().0 >= self.end => Ball::zero(bits),
            Law::Deterministic(law) => power(&law.value, k),
            Law::Uniform(law) => (power(&law.high, k + 1) - power(&law.low, k + 1)) / (k + 1) / &law.width(),
            Law::Weibull(law) => weibull_moment(law, k, time),
            Law::Lognormal(law) => lognormal_moment(law, k, time),
            Law::Lomax(law) => lomax_moment(law, k, time, known.last()),
            law => {
                let terms = law.gamma_terms().ok_or_else(uncovered)?;
                terms.iter().fold(Ball::zero(bits), |sum, (weight, law)| sum + gamma_moment(law, k, time) * weight)
            }
        })
    }

    /// mₖ.
    fn partial_moment(&self, k: usize) -> Outcome<Ball> {
        let mut known = self.moments.borrow_mut();
        while known.len() <= k {
            self.deadline.check()?;
            let next = self.next_moment(&known)?;
            if !next.is_bounded() {
                return Err(Failure::unreached("a partial moment of the default time is out of range"));
            }
            known.push(next);
        }
        Ok(known[k].clone())
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let (t, mass) = (&self.time, self.partial_moment(0)?);
        Ok(Estimate::proven(match k {
            0 => mass,
            1 => mass * t - self.partial_moment(1)?,
            _ => (mass * t - self.partial_moment(1)? * 2) * t + self.partial_moment(2)?,
        }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        // The terms would magnify the doubt about z. As 0 ≤ V ≤ t, it changes the value by at most this factor.
        let (doubt, z) = (((z - z.centre()) * &self.time).exp(), z.centre().with_bits(self.time.bits()));
        let exponent = &z * &self.time;
        if exponent.magnitude() > Magnitude::of(LARGEST_EXPONENT) {
            return Err(Failure::unreached("the moment series would take too many terms"));
        }
        let (mut factor, mut sum) = (Ball::one(z.bits()), self.partial_moment(0)?);
        let (mut bound, mut k) = (sum.magnitude(), 0);
        // Once k ≥ 2|z|t, the bound on each term is at most half of that on the one before.
        while k as f64 <= 2.0 * exponent.magnitude().to_f64()
            || bound > sum.magnitude().times_power_of_two(32 - i64::from(self.bits))
        {
            k += 1;
            factor = -(factor * &z) / k as i64;
            sum.add_product(&factor, &self.partial_moment(k)?);
            bound = bound * exponent.magnitude() / Magnitude::of(k as f64);
        }
        Ok(sum.widened(bound) * exponent.exp() * doubt)
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}
