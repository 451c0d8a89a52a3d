//! Parts of a binder's body that do not change with its variable, and are computed only once.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::{Evaluated, Evaluator, Operand, Precision};

/// A search alternates between a few precisions, and a result is kept for each.
const KEPT_PRECISIONS: usize = 4;

/// Bit n is set when a term changes with the variable of the binder at depth n.
type Depths = u64;

struct Kept {
    precision: Precision,
    inputs: Vec<Operand>,
    value: Operand,
}

pub(super) struct Invariant {
    free_variables: Vec<Symbol>,
    kept: RefCell<Vec<Kept>>,
}

/// By the address of the term, which must stay in place for as long as this lives.
#[derive(Default)]
pub(super) struct Invariants(RefCell<HashMap<*const Term, Rc<Invariant>>>);

impl Invariants {
    pub(super) fn of(term: &Term) -> Self {
        let invariants = Self::default();
        invariants.partition(term, &mut Vec::new(), 0);
        invariants
    }

    /// Does `work` while a term that was built on the way, as a body in `variable`, has its invariants too.
    pub(super) fn including<T>(&self, term: &Term, variable: &Symbol, work: impl FnOnce() -> T) -> T {
        let own = Self::default();
        own.partition(term, &mut vec![(variable, 1)], 1);
        let own = own.0.into_inner();
        self.0.borrow_mut().extend(own.clone());
        let result = work();
        self.0.borrow_mut().retain(|address, _| !own.contains_key(address));
        result
    }

    pub(super) fn get(&self, term: &Term) -> Option<Rc<Invariant>> {
        self.0.borrow().get(&std::ptr::from_ref(term)).cloned()
    }

    /// Marks each part that changes less often than the term around it.
    fn partition<'t>(&self, term: &'t Term, names: &mut Vec<(&'t Symbol, Depths)>, depth: u32) -> Depths {
        let lookup = |names: &[(&Symbol, Depths)], name: &Symbol| {
            names.iter().rev().find(|bound| bound.0 == name).map_or(0, |bound| bound.1)
        };
        let outer_names = names.len();
        let mut parts = Vec::new();
        let mut depths = 0;
        match &term.kind {
            TermKind::Variable(name) => return lookup(names, name),
            TermKind::Let(bindings, body) => {
                parts.extend(bindings.iter().map(|(_, value)| (value, self.partition(value, names, depth))));
                names.extend(bindings.iter().zip(&parts).map(|(binding, part)| (&binding.0, part.1)));
                parts.push((body, self.partition(body, names, depth)));
            }
            TermKind::Bind { binder, body, variables, arguments } => {
                parts.extend(arguments.iter().map(|argument| (argument, self.partition(argument, names, depth))));
                if *binder == Binder::Diff {
                    depths = lookup(names, &variables[0]);
                }
                let own = 1 << depth.min(Depths::BITS - 1);
                names.extend(variables.iter().map(|variable| (variable, own)));
                let inside = self.partition(body, names, depth + 1);
                if inside & own == 0 {
                    self.mark(body);
                }
                depths |= inside & !own;
            }
            _ => parts.extend(term.children().into_iter().map(|child| (child, self.partition(child, names, depth)))),
        }
        names.truncate(outer_names);
        depths = parts.iter().fold(depths, |all, part| all | part.1);
        for (part, _) in parts.iter().filter(|part| part.1.leading_zeros() > depths.leading_zeros()) {
            self.mark(part);
        }
        depths
    }

    fn mark(&self, term: &Term) {
        if !matches!(term.kind, TermKind::Number(_) | TermKind::Variable(_) | TermKind::Infinity) {
            let free_variables = term.free_variables().into_iter().collect();
            self.0.borrow_mut().insert(term, Rc::new(Invariant { free_variables, kept: RefCell::default() }));
        }
    }
}

impl Invariant {
    /// The value from last time, if the variables are as they were then.
    pub(super) fn recall(
        &self,
        evaluator: &Evaluator,
        compute: impl FnOnce() -> Evaluated<Operand>,
    ) -> Evaluated<Operand> {
        let inputs = || self.free_variables.iter().filter_map(|name| evaluator.lookup(name));
        let precision = evaluator.precision;
        let fits = |kept: &&Kept| kept.precision == precision && inputs().zip(&kept.inputs).all(|(a, b)| a.is_same(b));
        if let Some(kept) = self.kept.borrow().iter().find(fits) {
            return Ok(kept.value.clone());
        }
        let value = evaluator.ledger.tracer.apart(compute).0?;
        let mut kept = self.kept.borrow_mut();
        kept.retain(|old| old.precision != precision);
        kept.truncate(KEPT_PRECISIONS - 1);
        kept.insert(0, Kept { precision, inputs: inputs().cloned().collect(), value: value.clone() });
        Ok(value)
    }
}
