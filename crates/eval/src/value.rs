//! What an expression evaluates to.

use std::collections::BTreeMap;
use std::sync::Arc;

use ruincheck_law::Law;
use ruincheck_models::Model;
use ruincheck_numeric::{Estimate, Failure, Outcome};
use ruincheck_syntax::Symbol;

/// The values of the parameters.
pub type Point = BTreeMap<Symbol, Value>;

#[derive(Clone, Debug)]
pub enum Value {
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
    pub fn exact(value: impl Into<rug::Rational>) -> Self {
        Self::Number(Estimate::exact(value))
    }

    /// The number, also where it is the only entry of a list or matrix.
    pub fn as_number(&self) -> Option<&Estimate> {
        match self {
            Self::Number(number) => Some(number),
            Self::List(entries) if entries.len() == 1 => entries[0].as_number(),
            _ => None,
        }
    }

    /// All the finite numbers in it, row after row.
    pub fn numbers(&self) -> Vec<&Estimate> {
        match self {
            Self::Number(number) => vec![number],
            Self::List(entries) => entries.iter().flat_map(Self::numbers).collect(),
            _ => Vec::new(),
        }
    }

    pub fn law(&self) -> Outcome<&Law> {
        if let Self::Law(law) = self { Ok(law) } else { Err(self.mismatch("a law")) }
    }

    pub fn model(&self) -> Outcome<&Model> {
        if let Self::Model(model) = self { Ok(model) } else { Err(self.mismatch("a model")) }
    }

    /// "a number", "a list of 3" and so on, for messages.
    pub fn described(&self) -> String {
        match self {
            Self::Number(_) => "a number".into(),
            Self::Infinite { .. } => "an infinity".into(),
            Self::Truth(_) => "a condition".into(),
            Self::List(entries) => match entries.first() {
                Some(Self::List(row)) => format!("a {}×{} matrix", entries.len(), row.len()),
                _ => format!("a list of {}", entries.len()),
            },
            Self::Law(_) => "a law".into(),
            Self::MixedPoisson(_) => "a MixedPoisson process, which only a Cohort takes as its waits".into(),
            Self::Model(model) => format!("the model {}", model.name()),
        }
    }

    pub fn mismatch(&self, wanted: &str) -> Failure {
        Failure::invalid(format!("{wanted} is needed here, and this is {}", self.described()))
    }
}
