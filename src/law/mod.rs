//! Probability laws on [0, ∞), with exact parameters.

use rug::Rational;

use crate::numeric::random::Stream;
use crate::numeric::{Ball, ComplexBall, Estimate, Matrix, Outcome};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Law {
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exponential {
    pub(crate) rate: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Erlang {
    pub(crate) shape: u32,
    pub(crate) rate: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hyperexponential {
    pub(crate) weights: Vec<Rational>,
    pub(crate) rates: Vec<Rational>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coxian {
    pub(crate) advance: Vec<Rational>,
    pub(crate) exit: Vec<Rational>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PhaseType {
    pub(crate) initial: Vec<Rational>,
    pub(crate) generator: Matrix<Rational>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gamma {
    pub(crate) shape: Rational,
    pub(crate) rate: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Deterministic {
    pub(crate) value: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Uniform {
    pub(crate) low: Rational,
    pub(crate) high: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Weibull {
    pub(crate) shape: Rational,
    pub(crate) scale: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lognormal {
    pub(crate) mu: Rational,
    pub(crate) sigma: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lomax {
    pub(crate) shape: Rational,
    pub(crate) scale: Rational,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mixture {
    pub(crate) weights: Vec<Rational>,
    pub(crate) laws: Vec<Law>,
}

/// Constructors validate once, and name the parameter at fault.
impl Law {
    pub(crate) fn exponential(rate: Rational) -> Outcome<Self> {
        Ok(Self::Exponential(Exponential { rate }))
    }

    pub(crate) fn erlang(shape: u32, rate: Rational) -> Outcome<Self> {
        Ok(Self::Erlang(Erlang { shape, rate }))
    }

    pub(crate) fn hyperexponential(weights: Vec<Rational>, rates: Vec<Rational>) -> Outcome<Self> {
        Ok(Self::Hyperexponential(Hyperexponential { weights, rates }))
    }

    pub(crate) fn coxian(advance: Vec<Rational>, exit: Vec<Rational>) -> Outcome<Self> {
        Ok(Self::Coxian(Coxian { advance, exit }))
    }

    pub(crate) fn phase_type(initial: Vec<Rational>, generator: Matrix<Rational>) -> Outcome<Self> {
        Ok(Self::PhaseType(PhaseType { initial, generator }))
    }

    pub(crate) fn gamma(shape: Rational, rate: Rational) -> Outcome<Self> {
        Ok(Self::Gamma(Gamma { shape, rate }))
    }

    pub(crate) fn deterministic(value: Rational) -> Outcome<Self> {
        Ok(Self::Deterministic(Deterministic { value }))
    }

    pub(crate) fn uniform(low: Rational, high: Rational) -> Outcome<Self> {
        Ok(Self::Uniform(Uniform { low, high }))
    }

    pub(crate) fn weibull(shape: Rational, scale: Rational) -> Outcome<Self> {
        Ok(Self::Weibull(Weibull { shape, scale }))
    }

    pub(crate) fn lognormal(mu: Rational, sigma: Rational) -> Outcome<Self> {
        Ok(Self::Lognormal(Lognormal { mu, sigma }))
    }

    pub(crate) fn lomax(shape: Rational, scale: Rational) -> Outcome<Self> {
        Ok(Self::Lomax(Lomax { shape, scale }))
    }

    pub(crate) fn mixture(weights: Vec<Rational>, laws: Vec<Law>) -> Outcome<Self> {
        Ok(Self::Mixture(Mixture { weights, laws }))
    }
}

impl Law {
    /// Rigorous, also on wide balls, and accurate relative to its own size.
    pub(crate) fn cdf(&self, _x: &Ball) -> Ball {
        todo!()
    }

    /// P(X > x), accurate relative to its own size.
    pub(crate) fn survival(&self, _x: &Ball) -> Ball {
        todo!()
    }

    /// At an exact point, which settles on which side of an atom it lies.
    pub(crate) fn cdf_at(&self, _x: &Rational, _bits: u32) -> Estimate {
        todo!()
    }

    pub(crate) fn survival_at(&self, _x: &Rational, _bits: u32) -> Estimate {
        todo!()
    }

    /// The density of the part without atoms.
    pub(crate) fn density(&self, _x: &Ball) -> Ball {
        todo!()
    }

    /// Places and probabilities, in increasing order of place.
    pub(crate) fn atoms(&self) -> Vec<(Rational, Rational)> {
        todo!()
    }

    /// The positive places, atoms included, where the distribution function is not analytic.
    pub(crate) fn kinks(&self) -> Vec<Rational> {
        todo!()
    }

    /// The least and the greatest value; `None` where there is no greatest.
    pub(crate) fn support(&self) -> (Rational, Option<Rational>) {
        todo!()
    }

    /// E X^k; `Undefined` when it is infinite.
    pub(crate) fn moment(&self, _k: u32, _bits: u32) -> Outcome<Estimate> {
        todo!()
    }

    pub(crate) fn mean(&self, _bits: u32) -> Outcome<Estimate> {
        todo!()
    }

    pub(crate) fn variance(&self, _bits: u32) -> Outcome<Estimate> {
        todo!()
    }

    /// E e^(sX); `Undefined` when it is provably infinite.
    pub(crate) fn mgf(&self, _s: &Estimate, _bits: u32) -> Outcome<Estimate> {
        todo!()
    }

    /// The supremum of the s with a finite mgf: 0 for a heavy tail, `None` for infinity.
    pub(crate) fn mgf_abscissa(&self, _bits: u32) -> Option<Estimate> {
        todo!()
    }

    /// E e^(−sX), analytically continued, for the laws where it has a closed or matrix form.
    pub(crate) fn laplace(&self, _s: &ComplexBall) -> Option<ComplexBall> {
        todo!()
    }

    /// A representation without unreachable phases, if the law has one (mixtures and whole Gamma shapes too).
    pub(crate) fn as_phase_type(&self) -> Option<PhaseType> {
        todo!()
    }

    pub(crate) fn fast(&self) -> FastLaw {
        todo!()
    }
}

/// A law in `f64`, for grids and simulation. Values are good to about 1e-13 of their own size.
#[derive(Clone, Debug)]
pub(crate) struct FastLaw;

impl FastLaw {
    pub(crate) fn cdf(&self, _x: f64) -> f64 {
        todo!()
    }

    pub(crate) fn survival(&self, _x: f64) -> f64 {
        todo!()
    }

    /// The density of the part without atoms.
    pub(crate) fn density(&self, _x: f64) -> f64 {
        todo!()
    }

    /// Places around which the density has its mass, as breaks for quadrature.
    pub(crate) fn landmarks(&self) -> Vec<f64> {
        todo!()
    }

    pub(crate) fn sample(&self, _stream: &mut Stream) -> f64 {
        todo!()
    }
}
