//! LaTeX, read into the same tree as the plain syntax.
//!
//! `typeset` does what TeX would: it expands macros and finds letters, scripts and brackets, with no
//! regard to meaning. `read` then gives them their meaning, from the names that are declared.
//! Whatever has no reading, or has two and no usual one, is an error at its place.

mod read;
#[cfg(test)]
mod tests;
mod typeset;

use std::cell::RefCell;
use std::ops::Range;

pub(super) use read::Context;
pub(super) use typeset::Macros;

use super::ambiguity::Ambiguity;
use super::plain::{self, Line};
use super::{Expr, Problem, SourceText};

impl Context<'_> {
    /// Reads plain syntax with LaTeX between its dollar signs.
    pub(super) fn parse(self, source: &SourceText) -> Result<Expr, Problem> {
        self.parse_line(source)?.alone()
    }

    pub(super) fn parse_line(self, source: &SourceText) -> Result<Line, Problem> {
        self.read(source).map(|read| read.0)
    }

    /// The line, and the places in it that the field also reads in other ways.
    pub(super) fn read(self, source: &SourceText) -> Result<(Line, Vec<Ambiguity>), Problem> {
        let found = RefCell::new(Vec::new());
        let mut line = plain::parse_line(source, &|range: Range<usize>| {
            let span = source.span(range.clone());
            let (line, ambiguities) = read::line(typeset::formula(source, range, self.scope.macros())?, span, self)?;
            found.borrow_mut().extend(ambiguities);
            Ok(line)
        })?;
        let mut ambiguities = found.into_inner();
        ambiguities.extend(read::conventions(&mut line, self)?);
        Ok((line, ambiguities))
    }
}
