//! Quadrature of the definition: E g(X) is the integral of g against the density, and a sum over atoms.
//!
//! It covers every law. Its error is estimated from refinement.

use rug::Rational;
use ruincheck_crosscheck::{MethodAbout, Pace};
use ruincheck_numeric::{Ball, Basis, Estimate, Outcome};

use super::integrator::at_least;
use super::{Integrator, Route, Variable};

pub(in crate::lundberg) const DENSITY: Route = Route {
    about: MethodAbout {
        name: "quadrature of the density",
        derivation: "density",
        covers: "every law",
        reach: 100,
        pace: Pace::Slow,
    },
    basis: Basis::Estimated,
    spare_digits: 60,
    is_costly: true,
    covers: |_, _| true,
    lead: |law, time, effort| {
        let missing = at_least(law, time, effort.bits());
        Ok(Box::new(Density { integrator: Integrator::new(law, effort), end: Some(time.clone()), missing }))
    },
    whole: |law, effort| {
        Ok(Box::new(Density { integrator: Integrator::new(law, effort), end: None, missing: Ball::zero(64) }))
    },
};

/// The lead over `end`, or the whole law if there is none.
struct Density {
    integrator: Integrator,
    end: Option<Rational>,
    missing: Ball,
}

impl Density {
    fn mean(&self, g: impl Fn(Ball) -> Ball) -> Outcome<Ball> {
        let (end, bits) = (self.end.as_ref(), self.integrator.bits());
        let at = |x: &Ball| g(end.map_or_else(|| x.clone(), |end| -x + end));
        let smooth = self.integrator.smooth_mean(&|x| Ok(vec![at(x)]), &Rational::new(), end, &[])?;
        let atoms = self.integrator.law.atoms().into_iter().filter(|(place, _)| end.is_none_or(|end| place < end));
        let terms = atoms.map(|(place, probability)| at(&Ball::new(&place, bits)) * &probability).chain(smooth);
        Ok(terms.fold(Ball::zero(bits), |sum, term| sum + term))
    }
}

impl Variable for Density {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        self.mean(|x| x.powi(k.into())).map(Estimate::estimated)
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        self.mean(|x| (x * z).exp())
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}
