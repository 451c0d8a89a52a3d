//! What an expression evaluates to.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Symbol;
use crate::law::Law;
use crate::model::Model;
use crate::numeric::Estimate;

/// The values of the parameters.
pub(crate) type Point = BTreeMap<Symbol, Value>;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Estimate),
    Infinite {
        negative: bool,
    },
    Truth(bool),
    /// A matrix is a list of its rows.
    List(Arc<[Value]>),
    Law(Arc<Law>),
    MixedPoisson(Arc<Law>),
    Model(Arc<Model>),
}

impl Value {
    pub(crate) fn exact(value: impl Into<rug::Rational>) -> Self {
        Self::Number(Estimate::exact(value))
    }
}
