//! The Erlang law: a Gamma law of whole shape.

use rug::Rational;
use ruincheck_numeric::Outcome;

use super::{Gamma, Law, validate};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Erlang {
    pub shape: u32,
    pub rate: Rational,
}

impl Law {
    pub fn erlang(shape: u32, rate: Rational) -> Outcome<Self> {
        validate::positive("the shape of an Erlang law", &shape.into())?;
        validate::positive("the rate of an Erlang law", &rate)?;
        Ok(Self::Erlang(Erlang { shape, rate }))
    }
}

impl Erlang {
    pub fn as_gamma(&self) -> Gamma {
        Gamma { shape: self.shape.into(), rate: self.rate.clone() }
    }
}
