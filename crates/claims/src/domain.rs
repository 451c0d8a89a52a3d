//! The parameters of a claim, and the values that they range over.

use std::collections::{BTreeMap, BTreeSet};

use ruincheck_syntax::{Problem, SourceText, Span, Symbol, Term};

/// The most parameters of which each waits for the next, which bounds a recursion.
const MAX_PARAMETER_CHAIN: usize = 20_000;

/// The parameters that a claim uses, each after those that its range depends on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    pub parameters: Vec<Parameter>,
    pub assumptions: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: Symbol,
    pub range: Range,
    pub unit: Option<SourceText>,
    pub span: Span,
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
    pub low: Bound,
    pub high: Bound,
    pub integer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub term: Term,
    pub open: bool,
}

impl Range {
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self, Self::Fixed(_))
    }

    /// The expressions that the range is made of.
    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Fixed(term) | Self::Weights { length: term } => vec![term],
            Self::OneOf(choices) => choices.iter().map(|choice| &choice.1).collect(),
            Self::Number(interval) => vec![&interval.low.term, &interval.high.term],
            Self::List { entries: interval, length: size } | Self::Generator { rates: interval, order: size } => {
                vec![&interval.low.term, &interval.high.term, size]
            }
        }
    }
}

/// Every parameter that a claim may use, or the error that using it gives.
#[derive(Clone, Debug)]
pub(crate) struct Declarations(Vec<(Symbol, Result<Parameter, Problem>)>);

impl Declarations {
    pub(crate) fn new(parameters: Vec<(Symbol, Result<Parameter, Problem>)>) -> Self {
        Self(parameters)
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.0.iter().filter_map(|entry| entry.1.as_ref().ok())
    }

    /// These declarations, with the parameter of the same name replaced.
    pub(crate) fn with(&self, parameter: Parameter) -> Self {
        let mut changed = self.clone();
        if let Some(entry) = changed.0.iter_mut().find(|entry| entry.0 == parameter.name) {
            entry.1 = Ok(parameter);
        }
        changed
    }

    /// The domain of the parameters that `terms` and `assumptions` use, less those that are `bound`.
    pub(crate) fn domain(&self, terms: &[&Term], assumptions: &[Term], bound: &[Symbol]) -> Result<Domain, Problem> {
        let used: BTreeSet<_> = terms.iter().copied().chain(assumptions).flat_map(Term::free_variables).collect();
        let declared = self.0.iter().filter(|entry| !bound.contains(&entry.0)).map(|entry| (&entry.0, &entry.1));
        let mut order = Ordering { waiting: declared.collect(), path: Vec::new(), included: Vec::new() };
        for (name, _) in self.0.iter().filter(|entry| used.contains(&entry.0)) {
            order.include(name)?;
        }
        Ok(Domain { parameters: order.included, assumptions: assumptions.to_vec() })
    }
}

/// Puts each parameter after those that its range depends on.
struct Ordering<'a> {
    /// Those that are not included yet.
    waiting: BTreeMap<&'a Symbol, &'a Result<Parameter, Problem>>,
    /// Those whose ranges led here.
    path: Vec<&'a Symbol>,
    included: Vec<Parameter>,
}

impl Ordering<'_> {
    fn include(&mut self, name: &Symbol) -> Result<(), Problem> {
        let Some(&declared) = self.waiting.get(name) else { return Ok(()) };
        let parameter = declared.as_ref().map_err(Problem::clone)?;
        if let Some(start) = self.path.iter().position(|earlier| std::ptr::eq(*earlier, &parameter.name)) {
            let cycle = self.path[start..].iter().map(|name| &***name).collect::<Vec<_>>().join(" → ");
            return Err(Problem::new(format!("these parameters are circular: {cycle} → {name}"), parameter.span));
        }
        if self.path.len() >= MAX_PARAMETER_CHAIN {
            let message = format!("more than {MAX_PARAMETER_CHAIN} parameters depend each on the next");
            return Err(Problem::new(message, parameter.span));
        }
        self.path.push(&parameter.name);
        for needed in parameter.range.terms().into_iter().flat_map(Term::free_variables) {
            self.include(&needed)?;
        }
        self.path.pop();
        self.waiting.remove(name);
        self.included.push(parameter.clone());
        Ok(())
    }
}
