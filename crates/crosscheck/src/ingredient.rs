//! What several methods of a quantity share, and so cannot dispute among themselves.
//!
//! Two methods that share an ingredient are two witnesses only if its own check passes. If the check
//! finds a fault, that is a dispute. If it cannot be made, they are one witness.

use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::comparison::narrowest_witnesses;
use super::{Coverage, Effort, MethodResult};

/// The methods that rest on an ingredient, by name.
#[derive(Clone, Copy, Debug)]
pub enum Users {
    AllBut(&'static [&'static str]),
    Only(&'static [&'static str]),
}

/// Gets the narrowest result that rests on the ingredient. `Disputed` reports a fault.
pub type Check<Q> = fn(&Q, &Estimate, &Effort) -> Outcome<()>;

pub struct Ingredient<Q> {
    /// As it stands in a sentence.
    pub name: &'static str,
    pub users: Users,
    pub check: Check<Q>,
}

/// An ingredient whose check could not be made.
#[derive(Clone, Debug)]
pub struct Unchecked {
    pub(super) ingredient: &'static str,
    pub(super) cause: Failure,
}

impl<Q> Ingredient<Q> {
    fn is_used_by(&self, method_result: &MethodResult) -> bool {
        match self.users {
            Users::AllBut(names) => !names.contains(&method_result.method),
            Users::Only(names) => names.contains(&method_result.method),
        }
    }
}

/// The checks of one question. Each is made at most once, and only if both witnesses need it.
pub(super) struct Checks<'a, Q> {
    question: &'a Q,
    waiting: Vec<&'a Ingredient<Q>>,
    failed: Vec<(&'a Ingredient<Q>, Failure)>,
}

impl<'a, Q> Checks<'a, Q> {
    pub(super) fn new(ingredients: &'a [Ingredient<Q>], question: &'a Q) -> Self {
        Self { question, waiting: ingredients.iter().collect(), failed: Vec::new() }
    }

    /// Checks what the two narrowest witnesses share. The error is a dispute, or the end of the time.
    pub(super) fn cover(&mut self, results: &mut [MethodResult], effort: &Effort) -> Outcome<()> {
        loop {
            results.iter_mut().for_each(|method_result| method_result.unchecked = self.unchecked_in(method_result));
            let (Some((first, value)), Some((second, _))) = narrowest_witnesses(results) else { return Ok(()) };
            let shared = self.waiting.iter().position(|one| one.is_used_by(first) && one.is_used_by(second));
            let Some(ingredient) = shared.map(|place| self.waiting.remove(place)) else { return Ok(()) };
            match (ingredient.check)(self.question, value, &effort.with_coverage(Coverage::TwoWitnesses)) {
                Ok(()) => {}
                Err(objection @ (Failure::Disputed(_) | Failure::TimedOut)) => return Err(objection),
                Err(cause) => self.failed.push((ingredient, cause)),
            }
        }
    }

    fn unchecked_in(&self, method_result: &MethodResult) -> Vec<Unchecked> {
        let used = self.failed.iter().filter(|(ingredient, _)| ingredient.is_used_by(method_result));
        used.map(|(ingredient, cause)| Unchecked { ingredient: ingredient.name, cause: cause.clone() }).collect()
    }
}
