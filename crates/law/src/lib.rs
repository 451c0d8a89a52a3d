//! Probability laws on [0, ∞), with exact parameters.
//!
//! Constructors validate once, and name the parameter at fault. They drop the parts of a law that
//! have no weight and the phases that cannot be reached.

mod coxian;
mod deterministic;
mod erlang;
mod exponential;
mod facts;
mod family;
mod fast;
mod gamma;
mod hyperexponential;
mod lognormal;
mod lomax;
mod mixture;
mod phase_type;
#[cfg(test)]
mod tests;
mod tilted;
mod uniform;
mod validate;
mod weibull;

use std::cmp::Ordering;

pub use coxian::Coxian;
pub use deterministic::Deterministic;
pub use erlang::Erlang;
pub use exponential::Exponential;
pub use facts::{Facts, Onset};
use family::{Family, Tail};
pub use fast::FastLaw;
pub use gamma::Gamma;
pub use hyperexponential::Hyperexponential;
pub use lognormal::Lognormal;
pub use lomax::Lomax;
pub use mixture::{Mixture, weighted_sum};
pub use phase_type::PhaseType;
use rug::{Float, Rational};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Failure, Magnitude, Outcome};
pub use uniform::Uniform;
pub use weibull::Weibull;

/// The most phases of a phase-type law, and the most parts of a mixture.
const LARGEST_ORDER: usize = 256;
/// A number whose binary exponent is larger is too long to write as a fraction.
const LARGEST_EXPONENT: u32 = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    Exponential(Exponential),
    Erlang(Erlang),
    Hyperexponential(Hyperexponential),
    Coxian(Coxian),
    PhaseType(PhaseType),
    Gamma(Gamma),
    Deterministic(Deterministic),
    Uniform(Uniform),
    Weibull(Weibull),
    Lognormal(Lognormal),
    Lomax(Lomax),
    Mixture(Mixture),
}

impl Law {
    fn ask<T>(&self, question: impl FnOnce(&dyn Family) -> T) -> T {
        match self {
            Self::Exponential(law) => question(law),
            Self::Erlang(law) => question(&law.as_gamma()),
            Self::Hyperexponential(law) => question(&law.as_mixture()),
            Self::Coxian(law) => question(&law.as_phase_type()),
            Self::PhaseType(law) => question(law),
            Self::Gamma(law) => question(law),
            Self::Deterministic(law) => question(law),
            Self::Uniform(law) => question(law),
            Self::Weibull(law) => question(law),
            Self::Lognormal(law) => question(law),
            Self::Lomax(law) => question(law),
            Self::Mixture(law) => question(law),
        }
    }

    fn tail(&self, tail: Tail, x: &Ball) -> Ball {
        if x.is_positive() && x.digits() > 6.0 {
            return spoiled(Routine::LawTail, self.ask(|law| law.tail(tail, x)));
        }
        x.monotone(|end, bits| match end.cmp0() {
            Some(Ordering::Greater) => self.ask(|law| law.tail(tail, &Ball::point(end.clone()))),
            Some(Ordering::Equal) => self.tail_at(tail, &Rational::new(), bits).ball(bits),
            _ => Ball::new(&tail.given_cdf(Rational::new()), bits),
        })
    }

    fn tail_at(&self, tail: Tail, x: &Rational, bits: u32) -> Estimate {
        if *x < 0 {
            Estimate::Exact(tail.given_cdf(Rational::new()))
        } else {
            spoiled(Routine::LawTail, self.ask(|law| law.tail_at(tail, x, bits)))
        }
    }

    /// Rigorous, also on wide balls, and accurate relative to its own size.
    pub fn cdf(&self, x: &Ball) -> Ball {
        self.tail(Tail::Lower, x)
    }

    /// P(X > x), accurate relative to its own size.
    pub fn survival(&self, x: &Ball) -> Ball {
        self.tail(Tail::Upper, x)
    }

    /// At an exact point, which settles on which side of an atom it lies.
    pub fn cdf_at(&self, x: &Rational, bits: u32) -> Estimate {
        self.tail_at(Tail::Lower, x, bits)
    }

    pub fn survival_at(&self, x: &Rational, bits: u32) -> Estimate {
        self.tail_at(Tail::Upper, x, bits)
    }

    /// The density of the part without atoms. At 0 it is the limit from the right.
    pub fn density(&self, x: &Ball) -> Ball {
        match x.sign() {
            Some(Ordering::Less) => Ball::zero(x.bits()),
            Some(_) => spoiled(Routine::LawDensity, self.ask(|law| law.density(x))),
            None if x.is_bounded() => {
                let right = Ball::up_to(x.magnitude(), x.bits());
                self.ask(|law| law.density(&right)).hull(&Ball::zero(x.bits()))
            }
            None => x.clone(),
        }
    }

    /// Places and probabilities, in increasing order of place.
    pub fn atoms(&self) -> Vec<(Rational, Rational)> {
        self.ask(|law| law.atoms())
    }

    /// P(X = x).
    pub fn mass_at(&self, x: &Rational) -> Rational {
        self.atoms().into_iter().find(|(place, _)| place == x).map(|(_, mass)| mass).unwrap_or_default()
    }

    /// Whether it takes only finitely many values.
    pub fn is_discrete(&self) -> bool {
        self.atoms().iter().map(|(_, mass)| mass).sum::<Rational>() == 1
    }

    /// The positive places, atoms included, where the distribution function is not analytic.
    pub fn kinks(&self) -> Vec<Rational> {
        let mut places: Vec<_> = self.parts().iter().flat_map(|(_, part)| part.ends()).filter(|end| *end > 0).collect();
        places.sort();
        places.dedup();
        places
    }

    fn ends(&self) -> impl Iterator<Item = Rational> + use<> {
        let (least, greatest) = self.support();
        std::iter::once(least).chain(greatest)
    }

    /// The law as a mixture of laws that are not `Mixture`s, each with its weight.
    pub fn parts(&self) -> Vec<(Rational, &Self)> {
        let Self::Mixture(mixture) = self else { return vec![(Rational::from(1), self)] };
        let within = |(weight, law)| Self::parts(law).into_iter().map(move |(share, part)| (share * weight, part));
        mixture.weighted().flat_map(within).collect()
    }

    /// The law as a mixture of Gamma laws, for the families that are one.
    pub fn gamma_terms(&self) -> Option<Vec<(Rational, Gamma)>> {
        let exponential = |rate: &Rational| Gamma { shape: 1.into(), rate: rate.clone() };
        let alone = match self {
            Self::Hyperexponential(law) => {
                return Some(law.weights.iter().cloned().zip(law.rates.iter().map(exponential)).collect());
            }
            Self::Exponential(law) => exponential(&law.rate),
            Self::Erlang(law) => law.as_gamma(),
            Self::Gamma(law) => law.clone(),
            Self::Weibull(law) => exponential(&law.as_exponential()?.rate),
            _ => return None,
        };
        Some(vec![(1.into(), alone)])
    }

    /// The least and the greatest value; `None` where there is no greatest.
    pub fn support(&self) -> (Rational, Option<Rational>) {
        self.ask(|law| law.support())
    }

    /// E X^k; `Undefined` when it is infinite.
    pub fn moment(&self, k: u32, bits: u32) -> Outcome<Estimate> {
        if k == 0 {
            Ok(Estimate::exact(1))
        } else {
            Ok(spoiled(Routine::LawMoment, self.ask(|law| law.moment(k, bits))?))
        }
    }

    pub fn mean(&self, bits: u32) -> Outcome<Estimate> {
        self.moment(1, bits)
    }

    pub fn variance(&self, bits: u32) -> Outcome<Estimate> {
        let mut working = bits + 16;
        loop {
            let (first, second) = (self.mean(working)?, self.moment(2, working)?);
            if let (Some(first), Some(second)) = (first.as_exact(), second.as_exact()) {
                return Ok(Estimate::Exact(second - first.clone().square()));
            }
            // The two terms cancel for a narrow law.
            let variance = second.ball(working) - first.ball(working).square();
            if variance.digits() >= f64::from(bits) * std::f64::consts::LOG10_2 - 3.0 || working > 16 * bits {
                return Ok(Estimate::proven(variance));
            }
            working *= 2;
        }
    }

    /// E e^(sX); `Undefined` when it is provably infinite.
    pub fn mgf(&self, s: &Estimate, bits: u32) -> Outcome<Estimate> {
        let (ball, basis) = match s {
            Estimate::Exact(s) if *s == 0 => return Ok(Estimate::exact(1)),
            Estimate::Exact(s) => return Ok(spoiled(Routine::LawMgf, self.ask(|law| law.mgf(s, bits))?)),
            Estimate::Enclosed(ball, basis) => (ball, *basis),
        };
        let at = |end: Float| {
            let moderate = end.get_exp().is_none_or(|exponent| exponent.unsigned_abs() < LARGEST_EXPONENT);
            let end = moderate.then(|| end.to_rational()).flatten();
            self.mgf(
                &Estimate::Exact(end.ok_or_else(|| Failure::imprecise("the argument of the mgf is out of range"))?),
                bits,
            )
        };
        // An mgf increases, so the ends enclose it.
        let low = at(ball.lower())?;
        let high = if ball.is_point() { Ok(low.clone()) } else { at(ball.upper()) };
        match high {
            Ok(high) => {
                Ok(Estimate::Enclosed(low.ball(bits).hull(&high.ball(bits)), basis.max(low.basis()).max(high.basis())))
            }
            Err(Failure::Undefined(_)) => Err(Failure::imprecise("s is too close to where the mgf becomes infinite")),
            Err(failure) => Err(failure),
        }
    }

    /// The supremum of the s with a finite mgf: 0 for a heavy tail, `None` for infinity.
    pub fn mgf_abscissa(&self, bits: u32) -> Option<Estimate> {
        self.ask(|law| law.mgf_abscissa(bits))
    }

    /// E e^(−sX), analytically continued, for the laws where it has a closed or matrix form.
    pub fn laplace(&self, s: &ComplexBall) -> Option<ComplexBall> {
        Some(spoiled(Routine::LawTransform, self.ask(|law| law.laplace(s))?))
    }

    /// A representation without unreachable phases, if the law has one (mixtures and whole Gamma
    /// shapes too) of at most [`LARGEST_ORDER`] phases.
    pub fn as_phase_type(&self) -> Option<PhaseType> {
        self.ask(|law| law.phase_type())
    }

    pub fn fast(&self) -> FastLaw {
        self.ask(|law| law.fast())
    }

    /// Holds the mass that a table in `f64` has between two places against its enclosure. Both
    /// witnesses of a value may rest on one table, and would not notice a fault in it.
    pub fn check_table(&self, from: f64, to: f64, mass: f64) -> Outcome<()> {
        let above = |x: f64| self.survival(&Ball::new(x, 64).widened(Magnitude::of(1e-13 * x)));
        let tabulated = Ball::new(mass, 64).widened(Magnitude::of(1e-9 * mass.abs() + 1e-12));
        let agrees = (above(from) - above(to)).overlaps(&tabulated);
        if agrees { Ok(()) } else { Err(Failure::unreached("the table of a law in f64 does not match the law")) }
    }
}
