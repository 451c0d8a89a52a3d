//! The values of a claim's costly parts at one point, so that an edit elsewhere need not pay for them again.

use ruincheck_crosscheck::Effort;
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::shape::is_quantity;
use crate::sample::{Binding, Sample};
use crate::verdict::Cost;

/// A function is computed to more digits than an integral, since they cost little and may cancel.
const FUNCTION_DIGITS: u32 = 60;

pub(super) struct Memo {
    parts: Vec<(Term, Symbol)>,
    /// The point, with a name for the value of each part.
    pub(super) sample: Sample,
}

/// Whether the parts of this term can be evaluated, each by itself, where the term is.
fn is_transparent(term: &Term) -> bool {
    !matches!(term.kind, TermKind::Bind { .. } | TermKind::Let(..)) && !is_quantity(term)
}

impl Memo {
    pub(super) fn new(assertion: &Term, mut sample: Sample, effort: &Effort) -> Self {
        let (mut parts, mut pending) = (Vec::new(), vec![assertion]);
        while let Some(term) = pending.pop() {
            let digits = if is_transparent(term) { FUNCTION_DIGITS } else { effort.digits };
            if is_transparent(term) && Cost::of(&term.children()) > Cost::Light {
                pending.extend(term.children());
            } else if Cost::of(&[term]) > Cost::Light
                && let Ok(evaluation) = sample.evaluate(term, &effort.with_digits(digits))
            {
                // No user can write this name.
                let name: Symbol = format!("#{}", parts.len()).into();
                sample.bind(name.clone(), None, Binding::Known(evaluation.value));
                parts.push((term.clone(), name));
            }
        }
        Self { parts, sample }
    }

    /// With names for the parts whose values are known.
    pub(super) fn shortened(&self, mut term: Term) -> Term {
        self.shorten(&mut term);
        term
    }

    fn shorten(&self, term: &mut Term) {
        if let Some((_, name)) = self.parts.iter().find(|part| part.0 == *term) {
            term.kind = TermKind::Variable(name.clone());
        } else if is_transparent(term) {
            term.children_mut().into_iter().for_each(|child| self.shorten(child));
        }
    }
}
