//! Tables and printed numbers, read as people have them.

mod printed;

use std::path::Path;

use rug::Rational;

use crate::expr::{Problem, SourceText, Span, Symbol};
pub(crate) use printed::Printed;

#[derive(Clone, Debug)]
pub(crate) enum Layout {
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
pub(crate) enum Coordinate {
    Number(Rational),
    /// Such as `1/3`, `[1, 2]` or `Erlang(2, 1)`.
    Expression(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// One for each of the table's parameters.
    pub(crate) at: Vec<Coordinate>,
    /// `None` for a dash or an empty cell, which is reported as missing.
    pub(crate) printed: Option<Printed>,
    /// The line of the table's text, or the row of its sheet, counted from 1.
    pub(crate) line: usize,
    /// The place in the claim file, for an inline table.
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// For a grid, that of the rows and then that of the columns.
    pub(crate) parameters: Vec<Symbol>,
    /// Row by row.
    pub(crate) cells: Vec<Cell>,
}

impl Table {
    /// `known` are the names that the claim declares or uses. A header takes the spelling of the
    /// one that it matches, exactly or else in another letter case or as a Greek letter.
    pub(crate) fn inline(_source: &SourceText, _layout: &Layout, _known: &[Symbol]) -> Result<Self, Problem> {
        todo!()
    }

    /// `sheet` picks one of a workbook's several. The error names the file, the place and the cause.
    pub(crate) fn from_file(
        _path: &Path,
        _sheet: Option<&str>,
        _layout: &Layout,
        _known: &[Symbol],
    ) -> Result<Self, super::input::InputError> {
        todo!()
    }
}

/// The start of a cell's text, short enough for a message.
fn excerpt(text: &str) -> String {
    text.char_indices().nth(40).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
