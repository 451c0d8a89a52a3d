//! Routes: independent derivations of the integrals of a law that the quantities are made of.
//!
//! An insurer needs the moments and the mgf of whole laws. A deal needs those of the lead
//! V = t − D of a default D over a time t, on the event D < t. A route deals with one part of a
//! mixture at a time.

mod by_parts;
mod closed_form;
mod coxian;
mod density;
mod integrator;
mod matrix;
mod moment_series;
mod nalgebra;
mod precision;
mod tanh_sinh;
mod uniformisation;

pub(super) use by_parts::BY_PARTS;
pub(super) use closed_form::CLOSED_FORM;
pub(super) use density::DENSITY;
pub(super) use integrator::{Integrator, below};
pub(super) use matrix::{MATRIX, Resolvent};
pub(super) use moment_series::MOMENT_SERIES;
pub(super) use nalgebra::NALGEBRA;
use rug::Rational;
use ruincheck_crosscheck::{Effort, MethodAbout, Pace};
use ruincheck_law::{Law, PhaseType, weighted_sum};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Outcome};
pub(super) use tanh_sinh::TANH_SINH;
pub(super) use uniformisation::{UNIFORMISATION, Uniformised};

/// A variable X that may be missing, in which case it adds nothing to a mean.
pub(super) trait Variable {
    /// E Xᵏ for k ≤ 2. Only a lead is asked for k = 0.
    fn moment(&self, k: u32) -> Outcome<Estimate>;

    /// E e^(zX), for a z at which it is finite.
    fn mgf(&self, z: &Ball) -> Outcome<Ball>;

    /// The probability that X is missing.
    fn missing(&self) -> Outcome<Ball> {
        Ok(Ball::zero(64))
    }
}

type Built = Outcome<Box<dyn Variable>>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Need<'a> {
    /// The lead over times up to this.
    Lead(&'a Rational),
    Moments,
    Mgf,
}

/// A question that some routes can answer.
pub(super) trait Asks {
    fn is_covered_by(&self, route: &Route) -> bool;
}

pub(super) struct Route {
    pub(super) about: MethodAbout,
    pub(super) basis: Basis,
    /// How many digits more than those wanted it may work with, against cancellation.
    spare_digits: u32,
    /// Whether it is held to few digits where cheaper routes give the rest.
    is_costly: bool,
    covers: fn(&Law, Need) -> bool,
    lead: fn(&Law, &Rational, &Effort) -> Built,
    whole: fn(&Law, &Effort) -> Built,
}

/// The quickest route for each part of a law. It is no witness: it decides signs and guides searches.
/// Its leads and moments are rigorous.
pub(super) const QUICKEST: Route = Route {
    about: MethodAbout { name: "quickest", derivation: "quickest", pace: Pace::Slow, ..MATRIX.about },
    covers: |_, _| true,
    lead: |law, time, effort| (first_covering(law, Need::Lead(time), &MOMENT_SERIES).lead)(law, time, effort),
    whole: |law, effort| (first_covering(law, Need::Mgf, &DENSITY).whole)(law, effort),
    ..MATRIX
};

fn first_covering(law: &Law, need: Need, otherwise: &'static Route) -> &'static Route {
    [&CLOSED_FORM, &MATRIX].into_iter().find(|route| (route.covers)(law, need)).unwrap_or(otherwise)
}

impl Route {
    /// The same route as a slow method of few digits.
    pub(super) const fn as_check(&self, reach: u32) -> Self {
        Self { about: MethodAbout { reach, pace: Pace::Slow, ..self.about }, ..*self }
    }

    pub(super) fn covers(&self, needs: &[(&Law, Need)]) -> bool {
        needs.iter().all(|(law, need)| law.parts().iter().all(|(_, part)| (self.covers)(part, *need)))
    }

    /// For a positive time.
    pub(super) fn lead(&self, law: &Law, time: &Rational, effort: &Effort) -> Built {
        blend(law.parts(), effort, |part| (self.lead)(part, time, effort))
    }

    pub(super) fn whole(&self, law: &Law, effort: &Effort) -> Built {
        blend(law.parts(), effort, |part| (self.whole)(part, effort))
    }
}

/// One of several variables, at random.
struct Blend {
    parts: Vec<(Rational, Box<dyn Variable>)>,
    bits: u32,
}

fn blend<T>(parts: Vec<(Rational, T)>, effort: &Effort, build: impl Fn(T) -> Built) -> Built {
    effort.deadline.check()?;
    let mut parts = parts.into_iter().map(|(weight, part)| Ok((weight, build(part)?))).collect::<Outcome<Vec<_>>>()?;
    Ok(if parts.len() == 1 { parts.remove(0).1 } else { Box::new(Blend { parts, bits: effort.bits() }) })
}

impl Blend {
    fn average(&self, value: impl Fn(&dyn Variable) -> Outcome<Ball>) -> Outcome<Ball> {
        let term = |(weight, part): &(Rational, Box<dyn Variable>)| Ok(value(&**part)? * Ball::new(weight, self.bits));
        self.parts.iter().try_fold(Ball::zero(self.bits), |sum, part| Ok(sum + term(part)?))
    }
}

impl Variable for Blend {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let terms = self.parts.iter().map(|(weight, part)| Ok((weight.clone(), part.moment(k)?)));
        Ok(weighted_sum(terms.collect::<Outcome<Vec<_>>>()?, self.bits))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        self.average(|part| part.mgf(z))
    }

    fn missing(&self) -> Outcome<Ball> {
        self.average(|part| part.missing())
    }
}

pub(super) fn square(value: Estimate) -> Estimate {
    match value {
        Estimate::Exact(value) => Estimate::Exact(value.square()),
        Estimate::Enclosed(ball, basis) => Estimate::Enclosed(ball.square(), basis),
    }
}

/// A rising function over a ball, from its values at an `f64`. A ball of few bits is wider than their rounding.
fn rising_in_f64(z: &Ball, at: impl Fn(f64) -> Outcome<Ball>) -> Outcome<Ball> {
    if z.digits() > 16.0 {
        return at(z.to_f64());
    }
    Ok(at(z.lower().to_f64())?.hull(&at(z.upper().to_f64())?))
}

fn uncovered() -> Failure {
    Failure::unreached("the method does not cover this law")
}

pub(super) fn phases(law: &Law) -> Outcome<PhaseType> {
    law.as_phase_type().ok_or_else(uncovered)
}

pub(super) fn enclosed(values: &[Rational], bits: u32) -> Vec<Ball> {
    values.iter().map(|value| Ball::new(value, bits)).collect()
}

/// For a list that is not empty.
pub(super) fn total(values: &[Ball]) -> Ball {
    values[1..].iter().fold(values[0].clone(), |sum, value| sum + value)
}
