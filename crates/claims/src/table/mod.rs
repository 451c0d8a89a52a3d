//! Tables and printed numbers, read as people have them.
//!
//! Text or a workbook is first cut into the rows of a [`Sheet`], which is then read as a grid or as
//! named columns. Whatever is not understood is a [`Fault`], and a line that is passed over although
//! it looks like a row gets a warning.

mod asides;
mod body;
mod columns;
mod delimited;
mod grid;
mod latex;
mod lines;
mod names;
mod printed;
mod printout;
mod sheet;
#[cfg(test)]
mod tests;
mod unnamed;
mod workbook;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use body::Outcome;
use delimited::Delimiter;
pub use printed::Printed;
use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_syntax::{Problem, SourceText, Span, Symbol};
use sheet::{Fault, Place, Sheet};

use super::encoding::{decode, read_bytes, shown_path, unreadable};
use super::input::{Document, InputError, Origin, Warning};

#[derive(Clone, Debug)]
pub enum Layout {
    Grid {
        rows: Symbol,
        columns: Symbol,
    },
    /// The header names parameters, and the column of values.
    Columns {
        values: String,
    },
}

/// The value that a cell gives to a parameter.
#[derive(Clone, Debug)]
pub enum Coordinate {
    Number(Rational),
    /// Such as `1/3`, `[1, 2]` or `Erlang(2, 1)`.
    Expression(String),
}

impl std::fmt::Display for Coordinate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&exact_text(number)),
            Self::Expression(text) => f.write_str(text),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Cell {
    /// One for each of the table's parameters.
    pub at: Vec<Coordinate>,
    /// `None` for a dash or an empty cell, which is reported as missing.
    pub printed: Option<Printed>,
    /// The line of the table's text, or the row of its sheet, counted from 1.
    pub line: usize,
    /// The place in the claim file, for an inline table.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// For a plain grid, that of the rows and then that of the columns.
    pub parameters: Vec<Symbol>,
    /// Row by row.
    pub cells: Vec<Cell>,
    pub(crate) warnings: Vec<Warning>,
}

impl Table {
    /// Whether two cells print different numbers for the same values of the parameters that are used.
    pub(crate) fn has_two_values_at_a_point(&self, is_used: impl Fn(&Symbol) -> bool) -> bool {
        let mut seen = BTreeMap::new();
        self.cells.iter().filter_map(|cell| Some((cell, &cell.printed.as_ref()?.value))).any(|(cell, value)| {
            let columns = self.parameters.iter().zip(&cell.at).filter(|column| is_used(column.0));
            *seen.entry(columns.map(|column| column.1.to_string()).collect::<Vec<_>>()).or_insert(value) != value
        })
    }

    /// `known` are the names that the claim declares or uses. A header takes the spelling of the
    /// one that it matches, exactly or else in another letter case or as a Greek letter.
    pub fn inline(source: &SourceText, layout: &Layout, known: &[Symbol]) -> Result<Self, Vec<Problem>> {
        let place = |span: Span| source.span(span.start..span.end);
        let problem = |fault: Fault| fault.problem(|span| span.map_or_else(|| source.whole(), place));
        let outcome = from_text(&source.text, layout, known);
        let Outcome { mut table, doubts } =
            outcome.map_err(|faults| Vec::from_iter(faults.into_iter().map(problem)))?;
        table.cells.iter_mut().for_each(|cell| cell.span = cell.span.map(place));
        table.warnings = doubts.into_iter().map(|doubt| problem(doubt.1).into()).collect();
        Ok(table)
    }

    /// `sheet` picks one of a workbook's several. The error names the file, the place and the cause.
    pub fn from_file(path: &Path, sheet: Option<&str>, layout: &Layout, known: &[Symbol]) -> Result<Self, InputError> {
        let (bytes, name) = (read_bytes(path)?, shown_path(path));
        let Outcome { mut table, doubts } = if workbook::is_workbook(&bytes) {
            let (title, sheet) = workbook::read(&bytes, sheet).map_err(|cause| unreadable(path, &cause))?;
            let error = |fault| InputError::General(format!("{name}, sheet `{title}`{fault}"));
            from_sheet(sheet, layout, known).map_err(|faults| InputError::from_iter(faults.into_iter().map(error)))?
        } else if sheet.is_some() {
            return Err(unreadable(path, &"the claim names a `sheet`, but this is not an xlsx workbook"));
        } else {
            let text = decode(&bytes).map_err(|cause| unreadable(path, &cause))?;
            let document = Arc::new(Document { name: name.clone(), text });
            let error = |fault: Fault| InputError::At(document.clone(), fault.problem(Option::unwrap_or_default));
            from_text(&document.text, layout, known)
                .map_err(|faults| InputError::from_iter(faults.into_iter().map(error)))?
        };
        table.cells.iter_mut().for_each(|cell| cell.span = None);
        let warning = |(line, doubt): (usize, Fault)| Warning {
            origin: Origin::File { name: name.clone(), line },
            ..doubt.problem(Option::unwrap_or_default).into()
        };
        table.warnings = doubts.into_iter().map(warning).collect();
        Ok(table)
    }
}

/// The table under the likeliest delimiter that sets a header apart.
fn from_text(text: &str, layout: &Layout, known: &[Symbol]) -> Result<Outcome, Vec<Fault>> {
    if let Some(at) = text.find("<table").filter(|_| text.contains("</table>")) {
        return Err(Fault::at(
            Place::Text((at..at + 6).into()),
            "this is an HTML table; save it as CSV, Markdown or LaTeX",
        )
        .into());
    }
    if latex::is_tabular(text) {
        return from_sheet(latex::read(text)?, layout, known);
    }
    let text = printout::without_prompts(text);
    let read = |delimiter| from_sheet(delimited::read(&text, delimiter)?, layout, known);
    let lacks_header = |outcome: &Result<_, Vec<Fault>>| outcome.as_ref().is_err_and(|faults| faults[0].lacks_header);
    let outcomes = Delimiter::candidates(&text).into_iter().map(|delimiter| {
        delimiter.further_guesses().iter().fold(read(delimiter), |best, &guess| match best {
            Ok(outcome) if outcome.doubts.is_empty() => Ok(outcome),
            // What was passed over as a note may be a row, whose label has spaces in it.
            Ok(outcome) => Ok(read(guess).ok().filter(|other| other.size() > outcome.size()).unwrap_or(outcome)),
            Err(faults) => read(guess).or(Err(faults)),
        })
    });
    let mut first = None;
    for outcome in outcomes {
        if !lacks_header(&outcome) {
            return outcome;
        }
        first.get_or_insert(outcome);
    }
    first.unwrap_or_else(|| read(Delimiter::Comma))
}

fn from_sheet(sheet: Sheet, layout: &Layout, known: &[Symbol]) -> Result<Outcome, Vec<Fault>> {
    let sheet = sheet.tidied()?;
    let outcome = match layout {
        Layout::Grid { rows, columns } => grid::read(&sheet, [rows.clone(), columns.clone()], known),
        Layout::Columns { values } => columns::read(&sheet, values, known),
    }?;
    if outcome.table.cells.iter().all(|cell| cell.printed.is_none()) {
        return Err(Fault::anywhere("the table has no number to check").into());
    }
    Ok(outcome)
}

/// The start of a cell's text, short enough for a message.
fn excerpt(text: &str) -> String {
    text.char_indices().nth(40).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
