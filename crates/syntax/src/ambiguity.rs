//! Notation that is read in one way, and that the field also uses in others.

use std::collections::BTreeMap;

use crate::{Problem, Span};

/// One place at which such notation stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    pub span: Span,
    /// Such as "`N` under `\max`". An author means one thing by one notation, wherever it stands.
    pub notation: String,
    /// What it is read as.
    pub meaning: &'static str,
    pub others: Vec<Alternative>,
    pub notice: Notice,
}

impl Ambiguity {
    /// What a warning says of it.
    pub fn remark(&self) -> Problem {
        let (Self { notation, meaning, .. }, others) = (self, self.others.iter().map(|other| other.meaning.as_str()));
        let others = others.collect::<Vec<_>>().join(", or as ");
        Problem::new(format!("{notation} is read as {meaning}; it can also be read as {others}"), self.span)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub meaning: String,
    /// Whether it often makes no sense, as a convolution of any function. Then it counts only where it has values.
    pub is_remote: bool,
}

/// When a report speaks of an ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    Always,
    /// Where it changes the verdict, since it stands in many ordinary formulas.
    IfDecisive,
    /// Likewise, and the readings differ only where ours has no value.
    IfValueIsMissing,
}

/// For some notations, the meaning to take in place of the usual one.
pub type Choices = BTreeMap<String, String>;
