//! The names in force at a place in a body, for a walk that gives its own meaning to what varies.

use ruincheck_syntax::{Symbol, Term};

use super::{Evaluator, Operand};

#[derive(Clone)]
pub(super) struct Context<'a, T> {
    /// Holds those that are constant.
    pub(super) evaluator: Evaluator<'a>,
    /// The innermost first.
    pub(super) varying: Vec<(Symbol, T)>,
}

impl<T> Context<'_, T> {
    pub(super) fn find(&self, name: &Symbol) -> Option<&T> {
        self.varying.iter().find(|binding| binding.0 == *name).map(|binding| &binding.1)
    }

    pub(super) fn varies(&self, term: &Term) -> bool {
        term.depends_on(&|name| self.find(name).is_some())
    }

    /// The value of a term that has one, and is free of the variable.
    pub(super) fn constant(&self, term: &Term) -> Option<Operand> {
        if self.varies(term) { None } else { self.evaluator.eval(term).ok() }
    }

    pub(super) fn whole_number(&self, term: &Term) -> Option<i64> {
        self.constant(term)?.number().ok()?.as_integer()?.to_i32().map(i64::from)
    }

    pub(super) fn with_constant(mut self, name: &Symbol, value: Operand) -> Self {
        self.varying.retain(|binding| binding.0 != *name);
        Self { evaluator: self.evaluator.with(name, value), ..self }
    }

    pub(super) fn with_varying(mut self, name: &Symbol, meaning: T) -> Self {
        self.varying.insert(0, (name.clone(), meaning));
        self
    }
}
