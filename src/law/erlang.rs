//! The Erlang law: a Gamma law of whole shape.

use rug::Rational;

use super::{Gamma, Law, validate};
use crate::numeric::Outcome;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Erlang {
    pub(crate) shape: u32,
    pub(crate) rate: Rational,
}

impl Law {
    pub(crate) fn erlang(shape: u32, rate: Rational) -> Outcome<Self> {
        validate::positive("the shape of an Erlang law", &shape.into())?;
        validate::positive("the rate of an Erlang law", &rate)?;
        Ok(Self::Erlang(Erlang { shape, rate }))
    }
}

impl Erlang {
    pub(crate) fn as_gamma(&self) -> Gamma {
        Gamma { shape: self.shape.into(), rate: self.rate.clone() }
    }
}
