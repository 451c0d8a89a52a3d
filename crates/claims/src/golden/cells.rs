//! The cells of a table that have a number, so that none can go, lose it or grow coarser unseen.
//!
//! A cell is known by the parameters that its value depends on. Labels, such as the time of a run, may change.

use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;
use ruincheck_numeric::decimal::power_of_ten;
use ruincheck_syntax::Term;

use super::record::{Checked, ClaimRecord, NumberedCell};
use crate::subject::{Body, Claim, Figures, Within};
use crate::table::{Cell, Printed};
use crate::verdict::Rounding;
use crate::wording::with_place;

/// The names and the columns of the parameters that are used, sorted by name.
fn used_columns(claim: &Claim, figures: &Figures) -> (Vec<String>, Vec<usize>) {
    let domain = claim.domain().unwrap_or_default();
    let ranges = domain.parameters.iter().flat_map(|parameter| parameter.range.terms());
    let used: BTreeSet<_> =
        ranges.chain([&figures.of.term]).chain(&domain.assumptions).flat_map(Term::free_variables).collect();
    let column = |name| figures.table.parameters.iter().position(|bound| *bound == name);
    used.into_iter().filter_map(|name| Some((name.to_string(), column(name)?))).unzip()
}

fn point(cell: &Cell, columns: &[usize]) -> Vec<String> {
    columns.iter().map(|&column| cell.at[column].to_string()).collect()
}

/// The table's cells by their points.
fn by_point<'a>(figures: &'a Figures, columns: &[usize]) -> BTreeMap<Vec<String>, Vec<&'a Cell>> {
    let mut cells = BTreeMap::<_, Vec<_>>::new();
    figures.table.cells.iter().for_each(|cell| cells.entry(point(cell, columns)).or_default().push(cell));
    cells
}

/// Under `within` the last place does not count, and a program's would change from run to run.
pub(super) fn recorded(claim: &Claim, figures: &Figures) -> (Vec<String>, Vec<NumberedCell>) {
    let ((names, columns), rounding) = (used_columns(claim, figures), Rounding::new(&figures.table, None));
    let place = |printed| claim.tolerance.within.is_none().then(|| rounding.last_place(printed));
    let cells = figures
        .table
        .cells
        .iter()
        .filter_map(|cell| Some(NumberedCell(point(cell, &columns), place(cell.printed.as_ref()?))));
    (names, cells.collect())
}

fn named(names: &[String], point: &[String]) -> String {
    with_place("the cell", &names.iter().cloned().zip(point.iter().cloned()).collect::<Vec<_>>())
}

/// How far from `printed` the true value may be.
fn allowance(within: Option<&Within>, last_place: Option<i32>, printed: &Printed) -> Rational {
    match within {
        Some(Within::Absolute(size)) => size.clone(),
        Some(Within::Relative(share)) => printed.value.clone().abs() * share,
        None => power_of_ten(last_place.unwrap_or(printed.last_place)) / 2,
    }
}

pub(super) fn losses(before: &Checked, claim: &Claim, figures: &Figures) -> Vec<String> {
    let ((names, columns), rounding) = (used_columns(claim, figures), Rounding::new(&figures.table, None));
    if names != before.at {
        return vec![format!("the cells stood at ({}), and stand at ({})", before.at.join(", "), names.join(", "))];
    }
    let (old_within, within, now) = (before.within(), claim.tolerance.within.as_ref(), by_point(figures, &columns));
    // Tolerances of one kind are compared as a whole.
    let is_comparable = old_within
        .as_ref()
        .zip(within)
        .is_some_and(|(old, now)| std::mem::discriminant(old) == std::mem::discriminant(now));
    let mut recorded = BTreeMap::<_, Vec<_>>::new();
    before.cells.iter().for_each(|NumberedCell(point, place)| recorded.entry(point).or_default().push(*place));
    let mut losses = Vec::new();
    for (point, mut places) in recorded {
        let cells = now.get(point).map_or(&[][..], Vec::as_slice);
        let mut numbers: Vec<_> = cells.iter().filter_map(|cell| cell.printed.as_ref()).collect();
        places.sort_unstable();
        numbers.sort_by_key(|printed| rounding.last_place(printed));
        let is_wider = |(place, printed): &(&Option<i32>, &&Printed)| {
            allowance(within, Some(rounding.last_place(printed)), printed)
                > allowance(old_within.as_ref(), **place, printed)
        };
        let change = match places.iter().zip(&numbers).filter(|_| !is_comparable).find(is_wider) {
            _ if cells.len() < places.len() => "has gone".into(),
            _ if numbers.len() < places.len() => "had a number, and is missing now".into(),
            Some((Some(place), printed)) if within.is_none() => {
                format!("was printed to 1e{place}, and is {}, which widens its tolerance", printed.text)
            }
            Some(_) => {
                format!("has a wider tolerance: `within` was {}", before.within.as_deref().unwrap_or("not given"))
            }
            None => continue,
        };
        losses.push(format!("{} {change}", named(&names, point)));
    }
    losses
}

/// What the points of the recorded values show, which is all that the first release kept of passing cells.
#[derive(Default)]
pub(super) struct AtValues {
    pub(super) gone: Vec<String>,
    /// Those that are missing now. A value was recorded for a cell whether it had a number or not.
    pub(super) missing: usize,
}

pub(super) fn at_values(recorded: &ClaimRecord, claim: &Claim) -> AtValues {
    let Body::Figures(figures) = &claim.body else { return AtValues::default() };
    let (names, columns) = used_columns(claim, figures);
    let mut counts = BTreeMap::<Vec<String>, usize>::new();
    for place in BTreeSet::from_iter(recorded.values.iter().map(|value| &value.at)) {
        // A place that lacks a parameter has no value now, which is told with the values.
        if let Some(point) = names.iter().map(|name| place.get(name).cloned()).collect() {
            *counts.entry(point).or_default() += 1;
        }
    }
    let (now, mut found) = (by_point(figures, &columns), AtValues::default());
    for (point, count) in counts {
        let cells = now.get(&point).map_or(&[][..], Vec::as_slice);
        found.gone.extend((cells.len() < count).then(|| format!("{} has gone", named(&names, &point))));
        found.missing += cells.iter().filter(|cell| cell.printed.is_none()).count();
    }
    found
}
