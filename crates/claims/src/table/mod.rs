//! Tables and printed numbers, read as people have them.
//!
//! Text or a workbook is first cut into the rows of a [`Sheet`], which is then read as a grid or as
//! named columns. Whatever is not understood is a [`Fault`]: no cell is passed over.

mod columns;
mod delimited;
mod grid;
mod latex;
mod names;
mod printed;
mod sheet;
#[cfg(test)]
mod tests;
mod workbook;

use std::path::Path;
use std::sync::Arc;

use delimited::Delimiter;
pub use printed::Printed;
use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_syntax::{Problem, SourceText, Span, Symbol};
use sheet::{Fault, Sheet};

use super::encoding::{decode, read_bytes, shown_path, unreadable};
use super::input::{Document, InputError};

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
    /// For a grid, that of the rows and then that of the columns.
    pub parameters: Vec<Symbol>,
    /// Row by row.
    pub cells: Vec<Cell>,
}

impl Table {
    /// `known` are the names that the claim declares or uses. A header takes the spelling of the
    /// one that it matches, exactly or else in another letter case or as a Greek letter.
    pub fn inline(source: &SourceText, layout: &Layout, known: &[Symbol]) -> Result<Self, Problem> {
        let place = |span: Span| source.span(span.start..span.end);
        let mut table = Self::from_text(&source.text, layout, known)
            .map_err(|fault| fault.problem(|span| span.map_or_else(|| source.whole(), place)))?;
        table.cells.iter_mut().for_each(|cell| cell.span = cell.span.map(place));
        Ok(table)
    }

    /// `sheet` picks one of a workbook's several. The error names the file, the place and the cause.
    pub fn from_file(path: &Path, sheet: Option<&str>, layout: &Layout, known: &[Symbol]) -> Result<Self, InputError> {
        let bytes = read_bytes(path)?;
        if workbook::is_workbook(&bytes) {
            let (name, sheet) = workbook::read(&bytes, sheet).map_err(|cause| unreadable(path, &cause))?;
            return Self::from_sheet(sheet, layout, known)
                .map_err(|fault| InputError::General(format!("{}, sheet `{name}`{fault}", shown_path(path))));
        }
        if sheet.is_some() {
            return Err(unreadable(path, &"the claim names a `sheet`, but this is not an xlsx workbook"));
        }
        let text = decode(&bytes).map_err(|cause| unreadable(path, &cause))?;
        let mut table = Self::from_text(&text, layout, known).map_err(|fault| {
            InputError::At(
                Arc::new(Document { name: shown_path(path), text }),
                fault.problem(Option::unwrap_or_default),
            )
        })?;
        table.cells.iter_mut().for_each(|cell| cell.span = None);
        Ok(table)
    }

    fn from_text(text: &str, layout: &Layout, known: &[Symbol]) -> Result<Self, Fault> {
        if latex::is_tabular(text) {
            return Self::from_sheet(latex::read(text)?, layout, known);
        }
        let read = |delimiter| Self::from_sheet(delimited::read(text, delimiter)?, layout, known);
        let delimiter = Delimiter::of(text);
        read(delimiter).or_else(|fault| delimiter.second_guess().and_then(|other| read(other).ok()).ok_or(fault))
    }

    fn from_sheet(sheet: Sheet, layout: &Layout, known: &[Symbol]) -> Result<Self, Fault> {
        let sheet = sheet.tidied()?;
        let table = match layout {
            Layout::Grid { rows, columns } => grid::read(&sheet, [rows.clone(), columns.clone()], known),
            Layout::Columns { values } => columns::read(&sheet, values, known),
        }?;
        if table.cells.iter().all(|cell| cell.printed.is_none()) {
            return Err(Fault::anywhere("the table has no number to check"));
        }
        Ok(table)
    }
}

/// The start of a cell's text, short enough for a message.
fn excerpt(text: &str) -> String {
    text.char_indices().nth(40).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
