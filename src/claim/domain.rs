//! The parameters of a claim, and the values that they range over.

use crate::expr::{SourceText, Span, Symbol, Term};

/// The parameters that a claim uses, each after those that its range depends on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) assumptions: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: Symbol,
    pub(crate) range: Range,
    pub(crate) unit: Option<SourceText>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Range {
    Fixed(Term),
    /// Each with the text that it was written as.
    OneOf(Vec<(String, Term)>),
    Number(Interval),
    /// A list whose entries all lie in the interval.
    List {
        entries: Interval,
        length: Term,
    },
    /// A probability vector.
    Weights {
        length: Term,
    },
    /// A phase-type generator, whose rates between phases and of exit lie in the interval or are 0.
    Generator {
        rates: Interval,
        order: Term,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub(crate) low: Bound,
    pub(crate) high: Bound,
    pub(crate) integer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) term: Term,
    pub(crate) open: bool,
}
