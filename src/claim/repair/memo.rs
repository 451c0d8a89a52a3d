//! The values of a claim's costly parts at one point, so that an edit elsewhere need not pay for them again.

use crate::claim::sample::{Binding, Sample};
use crate::claim::verdict::Cost;
use crate::crosscheck::Effort;
use crate::expr::{Symbol, Term, TermKind};

pub(super) struct Memo {
    parts: Vec<(Term, Symbol)>,
    /// The point, with a name for the value of each part.
    pub(super) sample: Sample,
}

/// Whether the parts of this term can be evaluated, each by itself, where the term is.
fn is_transparent(term: &Term) -> bool {
    use crate::expr::builtin::Builtin;
    !matches!(term.kind, TermKind::Bind { .. } | TermKind::Let(..) | TermKind::Call(Builtin::Quantity(_), _))
}

impl Memo {
    pub(super) fn new(terms: &[&Term], mut sample: Sample, effort: &Effort) -> Self {
        let (mut parts, mut pending) = (Vec::new(), terms.to_vec());
        while let Some(term) = pending.pop() {
            if is_transparent(term) {
                pending.extend(term.children());
            } else if Cost::of(&[term]) > Cost::Light
                && let Ok(evaluation) = sample.evaluate(term, effort)
            {
                // No user can write this name.
                let name: Symbol = format!("#{}", parts.len()).into();
                sample.bind(name.clone(), None, Binding::Known(evaluation.value));
                parts.push((term.clone(), name));
            }
        }
        Self { parts, sample }
    }

    /// Puts names for the parts of `term` whose values are known.
    pub(super) fn shorten(&self, term: &mut Term) {
        if is_transparent(term) {
            term.children_mut().into_iter().for_each(|child| self.shorten(child));
        } else if let Some((_, name)) = self.parts.iter().find(|part| part.0 == *term) {
            term.kind = TermKind::Variable(name.clone());
        }
    }
}
