//! Inference of units through a term.
//!
//! A unit is a product of rational powers of named units and of unknowns, so each place where two
//! units must agree is a linear equation. One that has no solution is a mismatch. A mismatch is
//! only a lead, so whatever is in doubt is left alone.

mod binders;
mod calls;
mod infer;
mod measure;
mod parse;
mod unit;

use std::collections::BTreeMap;

pub use measure::Measure;
use ruincheck_syntax::{Problem, Span, Symbol};
pub use unit::Unit;
use unit::Unknowns;

#[derive(Default)]
pub struct Inference {
    unknowns: Unknowns,
    /// The innermost binding comes last.
    bindings: Vec<(Symbol, Measure)>,
    /// By place, since a definition is met once for each use.
    mismatches: BTreeMap<(usize, usize), Problem>,
    /// The arguments of logarithms, whose units may cancel against each other.
    logarithms: Vec<(Unit, Span)>,
}

impl Inference {
    pub fn declare(&mut self, name: &Symbol, unit: Unit) {
        self.bindings.push((name.clone(), Measure::Has(unit)));
    }

    /// A unit that is yet to be inferred.
    pub fn unknown(&mut self) -> Unit {
        self.unknowns.fresh()
    }

    /// In the order of the text.
    pub fn into_mismatches(mut self) -> Vec<Problem> {
        let mut logarithms = std::mem::take(&mut self.logarithms);
        logarithms.retain(|(unit, _)| !self.unknowns.resolve(unit).is_one());
        if let [(unit, span)] = logarithms.as_slice() {
            self.require(&Measure::Has(unit.clone()), &Unit::ONE, *span, "a logarithm needs");
        }
        self.mismatches.into_values().collect()
    }

    /// Makes two units equal. If they cannot be, tells that `found` is not what `demand` says.
    fn equate(&mut self, found: &Unit, wanted: &Unit, span: Span, demand: &str) -> bool {
        let fits = self.unknowns.solve(&found.over(wanted));
        if !fits {
            let (found, wanted) = (self.unknowns.resolve(found), self.unknowns.resolve(wanted));
            // Unknowns that both share have cancelled, and would only confuse.
            let [found, wanted] = [found, wanted].map(|unit| unit.named_part().described());
            let problem = Problem::new(format!("this has {found}, but {demand} {wanted}"), span);
            self.mismatches.entry((span.start, span.end)).or_insert(problem);
        }
        fits
    }
}
