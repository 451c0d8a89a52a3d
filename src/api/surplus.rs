//! Models in which capital starts at u, and ruin is falling below 0.

use super::formula::{Argument, Object, object, quantities, rows};
use super::{Error, Law, Value};

object! {
    /// Loans that arrive as a Poisson process. A deal is booked on arrival, and loses
    /// Y = size − (size/maturity + size·premium)·min(maturity, D), where D is the time of default.
    Loans
}

object! {
    /// A book in which each deal takes the terms of one of several [`Loans`], at random.
    MixedLoans
}

object! {
    /// A book whose terms follow the economy: a Markov chain that starts in its first state.
    RegimeLoans
}

object! {
    /// The Sparre Andersen model, in which one step loses Y = claim − premium·wait.
    Insurer
}

macro_rules! ruin_quantities {
    () => {
        quantities! {
            /// The rate γ at which the probability of ruin falls with the capital.
            adjustment_coefficient() = "adjustment_coefficient";
            /// The probability of ever being ruined.
            ruin_probability(capital) = "ruin_probability";
            /// The probability of being ruined by `time`.
            ruin_probability_by(capital, time) = "ruin_probability";
            /// The probability of being below 0 at `time`.
            shortfall_probability(capital, time) = "shortfall_probability";
            /// The mean of the surplus at `time`.
            surplus_mean(capital, time) = "surplus_mean";
            /// The variance of the surplus at `time`.
            surplus_variance(time) = "surplus_variance";
            /// The least capital with which ruin has at most this `probability`.
            required_capital(probability) = "required_capital";
            /// The least capital with which ruin by `time` has at most this `probability`.
            required_capital_by(probability, time) = "required_capital";
        }
    };
}

macro_rules! step_quantities {
    () => {
        quantities! {
            /// E Y, where Y is the loss of one step.
            step_mean() = "step_mean";
            /// Var Y.
            step_variance() = "step_variance";
            /// E e^(sY).
            step_mgf(s) = "step_mgf";
            /// e^(γx) P(Y > x) / E(e^(γY); Y > x).
            bound_ratio(x) = "bound_ratio";
            /// The infimum b₋ of the bound ratio: the probability of ruin is at least b₋ e^(−γu).
            lower_constant() = "lower_constant";
            /// The supremum b₊ of the bound ratio: the probability of ruin is at most b₊ e^(−γu).
            upper_constant() = "upper_constant";
        }
    };
}

impl Loans {
    /// A book with one deal for each unit of time, on average. `default` is the law of D.
    pub fn new(size: f64, maturity: f64, premium: f64, default: &Law) -> Result<Self, Error> {
        Object::new("Loans", &[&size, &maturity, &premium, default]).map(Self)
    }

    /// The same book with deals at another rate.
    pub fn with_arrival_rate(&self, rate: f64) -> Result<Self, Error> {
        self.0.with_argument(4, rate).map(Self)
    }

    ruin_quantities!();
    step_quantities!();
}

impl MixedLoans {
    /// A book with one deal for each unit of time. None of the `books` may state an arrival rate.
    pub fn new(weights: &[f64], books: &[Loans]) -> Result<Self, Error> {
        Object::new("MixedLoans", &[&weights, &books]).map(Self)
    }

    /// The same book with deals at another rate.
    pub fn with_arrival_rate(&self, rate: f64) -> Result<Self, Error> {
        self.0.with_argument(2, rate).map(Self)
    }

    ruin_quantities!();
    step_quantities!();
}

impl RegimeLoans {
    /// The `generator` of an irreducible chain, by its rows, and a book for each of its states.
    pub fn new(generator: &[impl AsRef<[f64]>], books: &[Loans]) -> Result<Self, Error> {
        Object::new("RegimeLoans", &[&&rows(generator)[..], &books]).map(Self)
    }

    ruin_quantities!();
}

impl Insurer {
    /// `premium` is the income for each unit of time, and `waits` the law of the time between claims.
    pub fn new(premium: f64, waits: &Law, claims: &Law) -> Result<Self, Error> {
        Object::new("Insurer", &[&premium, waits, claims]).map(Self)
    }

    ruin_quantities!();
    step_quantities!();
}
