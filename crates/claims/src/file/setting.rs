//! The reading of formulas against the names of one claim or plot.

use std::collections::{BTreeMap, BTreeSet};

use ruincheck_syntax::{Expr, Problem, Scope, SourceText, Symbol, Term};

use super::errors::Errors;
use crate::domain::{Declarations, Parameter};
use crate::subject::Reading;

pub(super) struct Setting {
    pub(super) scope: Scope,
    /// Each, or the errors that using it gives.
    pub(super) parameters: Vec<(Symbol, Result<Parameter, Vec<Problem>>)>,
    /// Some names or macros could not be read, so only errors that do not depend on them are told.
    pub(super) is_incomplete: bool,
}

impl Setting {
    pub(super) fn parsed<T>(&self, outcome: Result<T, Problem>, source: &SourceText, errors: &mut Errors) -> Option<T> {
        if self.is_incomplete && source.has_latex() { outcome.ok() } else { errors.note(outcome) }
    }

    pub(super) fn resolved(&self, expr: Expr, is_latex: bool, errors: &mut Errors) -> Option<Reading> {
        let reading = Reading::new(expr.clone(), is_latex, &self.scope).ok();
        if reading.is_none() && !self.is_incomplete {
            errors.note_all(self.scope.problems(&expr));
        }
        reading
    }

    pub(super) fn reading(&self, source: &SourceText, errors: &mut Errors) -> Option<Reading> {
        self.resolved(self.parsed(self.scope.parse(source), source, errors)?, source.has_latex(), errors)
    }

    /// `None` if the `terms` use a parameter, other than the `bound` ones, that has an error.
    pub(super) fn declarations<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        bound: &[Symbol],
        errors: &mut Errors,
    ) -> Option<Declarations> {
        let mut pending: Vec<_> = terms.into_iter().flat_map(Term::free_variables).collect();
        let (mut seen, mut is_sound) = (BTreeSet::from_iter(bound.iter().cloned()), true);
        let by_name: BTreeMap<_, _> = self.parameters.iter().map(|(name, read)| (name, read)).collect();
        while let Some(name) = pending.pop() {
            match seen.insert(name.clone()).then(|| by_name.get(&name)).flatten() {
                Some(Ok(parameter)) => {
                    pending.extend(parameter.range.terms().into_iter().flat_map(Term::free_variables))
                }
                Some(Err(problems)) => {
                    errors.note_all(problems.iter().filter(|_| !self.is_incomplete).cloned());
                    is_sound = false;
                }
                None => {}
            }
        }
        let declared = |(name, read): &(Symbol, Result<Parameter, Vec<Problem>>)| match read {
            Ok(parameter) => Some((name.clone(), Ok(parameter.clone()))),
            Err(problems) => Some((name.clone(), Err(problems.first()?.clone()))),
        };
        is_sound.then(|| Declarations::new(self.parameters.iter().filter_map(declared).collect()))
    }
}
