//! Probability laws.

use super::formula::{Argument, Object, object, quantities, rows};
use super::{Error, Value};

object! {
    /// A probability law on [0, ∞). A constructor's error names the parameter at fault.
    Law
}

macro_rules! laws {
    ($($(#[$doc:meta])* $constructor:ident($($parameter:ident: $kind:ty),*) = $name:literal;)*) => {$(
        $(#[$doc])*
        pub fn $constructor($($parameter: $kind),*) -> Result<Self, Error> {
            Object::new($name, &[$(&$parameter),*]).map(Self)
        }
    )*};
}

impl Law {
    laws! {
        /// The exponential law with mean 1/`rate`.
        exponential(rate: f64) = "Exponential";
        /// A mixture of exponential laws.
        hyperexponential(weights: &[f64], rates: &[f64]) = "Hyperexponential";
        /// Phases in a row, with n − 1 rates to the next phase and n rates out.
        coxian(advance: &[f64], exit: &[f64]) = "Coxian";
        /// The Gamma law with mean `shape`/`rate`.
        gamma(shape: f64, rate: f64) = "Gamma";
        /// Always the same value.
        deterministic(value: f64) = "Deterministic";
        /// The uniform law.
        uniform(low: f64, high: f64) = "Uniform";
        /// The law with survival function exp(−(x/`scale`)^`shape`).
        weibull(shape: f64, scale: f64) = "Weibull";
        /// The exponential of a normal variable with mean `mu` and standard deviation `sigma`.
        lognormal(mu: f64, sigma: f64) = "Lognormal";
        /// The law with survival function (1 + x/`scale`)^(−`shape`).
        lomax(shape: f64, scale: f64) = "Lomax";
        /// One of several laws, at random.
        mixture(weights: &[f64], laws: &[Law]) = "Mixture";
    }

    /// The sum of `shape` independent exponential variables.
    pub fn erlang(shape: u32, rate: f64) -> Result<Self, Error> {
        Object::new("Erlang", &[&f64::from(shape), &rate]).map(Self)
    }

    /// The time until a Markov chain is absorbed. The `generator` is given by its rows.
    pub fn phase_type(initial: &[f64], generator: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Object::new("PhaseType", &[&initial, &&rows(generator)[..]]).map(Self)
    }

    quantities! {
        /// P(X ≤ x).
        cdf(x) = "cdf";
        /// P(X > x).
        survival(x) = "survival";
        /// The density at x.
        density(x) = "density";
        /// E X.
        mean() = "mean";
        /// Var X.
        variance() = "variance";
        /// E e^(sX).
        mgf(s) = "mgf";
    }
}
