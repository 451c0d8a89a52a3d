//! Warnings about a table that is read without fault, but may not be checked as its author expects.

use std::ops::RangeInclusive;

use ruincheck_syntax::Span;

use crate::finding::Kind;
use crate::input::Warning;
use crate::subject::{Body, Claim};
use crate::wording::counted;

/// The digits with which R, spreadsheets, Python and NumPy write a double in full.
const DIGITS_OF_A_DOUBLE: RangeInclusive<u32> = 15..=19;

/// `span` is the place of the table, or of its file's name.
pub(super) fn warnings(claim: &Claim, span: Span) -> Vec<Warning> {
    let Body::Figures(figures) = &claim.body else { return Vec::new() };
    let (cells, mut warnings) = (&figures.table.cells, figures.table.warnings.clone());
    let missing = cells.iter().filter(|cell| cell.printed.is_none()).count();
    if claim.tolerance.within.is_some() && figures.missing.is_none() && missing > 0 {
        let message = format!(
            "{} under `within`, where NA often means that a program failed; \
             add `missing = \"fail\"` to fail on that, or `missing = \"pass\"` if it is meant",
            counted(missing, "missing cell passes", "missing cells pass")
        );
        warnings.push(Warning::new(message, span));
    }
    let digits = cells.iter().filter_map(|cell| Some(cell.printed.as_ref()?.significant_digits)).max().unwrap_or(0);
    let is_left_to_rounding =
        claim.tolerance.within.is_none() && claim.tolerance.digits.is_none() && figures.simulated.is_none();
    if is_left_to_rounding && figures.kind != Kind::Number && DIGITS_OF_A_DOUBLE.contains(&digits) {
        let message = format!(
            "cells of {digits} digits look like a program's doubles, and each is held to its last digit; \
             for a program's output, give a tolerance such as `within = \"0.0001%\"`"
        );
        warnings.push(Warning::new(message, span));
    }
    warnings
}
