//! Tables and printed numbers, read as people have them.

use std::path::Path;

use rug::Rational;

use crate::expr::{Problem, SourceText, Span, Symbol};

/// A number as it was printed, so that its trailing zeros count.
#[derive(Clone, Debug)]
pub(crate) struct Printed {
    pub(crate) text: String,
    pub(crate) value: Rational,
    /// The power of ten of the last printed digit: −3 for both `0.120` and `12.0%`.
    pub(crate) last_place: i32,
    pub(crate) significant_digits: u32,
    /// `0` or `0%` with no decimals, whose last place is unknown.
    pub(crate) is_bare_zero: bool,
}

impl Printed {
    /// The error names the cause.
    pub(crate) fn read(_text: &str) -> Result<Self, String> {
        todo!()
    }
}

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
