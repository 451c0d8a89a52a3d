//! Quadrature after integration by parts, which needs the distribution function F and no density.
//!
//! ```text
//! E[g(V); D < t] = g(0)·P(D < t) + ∫ g′(t − x)·F(x) dx       E g(X) = g(0) + ∫ g′(x)·(1 − F(x)) dx
//! ```
//!
//! For z < 0 the mgf is −z·∫ e^(zx)·F(x) dx, in which nothing cancels. It covers every law, and its
//! error is estimated from refinement.

use rug::Rational;
use ruincheck_crosscheck::MethodAbout;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::integrator::{Curve, at_least, below};
use super::{DENSITY, Integrator, Route, Variable};

pub(in crate::lundberg) const BY_PARTS: Route = Route {
    about: MethodAbout { name: "quadrature by parts", derivation: "distribution function", ..DENSITY.about },
    lead: |law, time, effort| {
        let (mass, missing) = (below(law, time, effort.bits()), at_least(law, time, effort.bits()));
        Ok(Box::new(Lead { integrator: Integrator::new(law, effort), end: time.clone(), mass, missing }))
    },
    whole: |law, effort| Ok(Box::new(Whole(Integrator::new(law, effort)))),
    ..DENSITY
};

struct Lead {
    integrator: Integrator,
    end: Rational,
    mass: Ball,
    missing: Ball,
}

impl Lead {
    /// ∫ slope(t − x)·F(x) dx.
    fn integral(&self, slope: impl Fn(Ball) -> Ball) -> Outcome<Ball> {
        let integrand = |x: &Ball| slope(-x + &self.end) * self.integrator.at(Curve::Cdf, x);
        self.integrator.scalar_integral(integrand, &self.integrator.law.support().0, Some(&self.end))
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let k = i64::from(k);
        Ok(Estimate::estimated(if k == 0 { self.mass.clone() } else { self.integral(|lead| lead.powi(k - 1))? * k }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok(self.integral(|lead| (lead * z).exp())? * z + &self.mass)
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}

struct Whole(Integrator);

impl Whole {
    /// ∫ slope(x)·(1 − F(x)) dx.
    fn integral(&self, slope: impl Fn(&Ball) -> Ball) -> Outcome<Ball> {
        let integrand = |x: &Ball| slope(x) * self.0.at(Curve::Survival, x);
        self.0.scalar_integral(integrand, &Rational::new(), self.0.law.support().1.as_ref())
    }
}

impl Variable for Whole {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let k = i64::from(k);
        Ok(Estimate::estimated(self.integral(|x| x.powi(k - 1))? * k))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        if z.is_positive() {
            return Ok(self.integral(|x| (x * z).exp())? * z + 1);
        }
        let (least, greatest) = self.0.law.support();
        let within = self.0.scalar_integral(|x| (x * z).exp() * self.0.at(Curve::Cdf, x), &least, greatest.as_ref())?;
        Ok(greatest.map_or_else(|| Ball::zero(z.bits()), |greatest| (z * &greatest).exp()) - within * z)
    }
}
