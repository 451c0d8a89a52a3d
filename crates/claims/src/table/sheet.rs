//! Rows of text, whatever form they came in, and the reading of single cells.

use rug::Rational;
use ruincheck_numeric::limits::MAX_CELLS;
use ruincheck_syntax::plain::characters::{is_space, plain};
use ruincheck_syntax::{Problem, Span, Symbol};

use super::printed::{Convention, is_bracketed_number, is_number, not_a_number};
use super::{Cell, Coordinate, Printed, excerpt, names};

#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// Offsets into the table's own text.
    Text(Span),
    /// A cell of a workbook, counted from 0.
    Sheet { row: u32, column: u32 },
}

impl Place {
    fn span(self) -> Option<Span> {
        match self {
            Self::Text(span) => Some(span),
            Self::Sheet { .. } => None,
        }
    }
}

/// Why a table cannot be read.
#[derive(Debug)]
pub(super) struct Fault {
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

impl Fault {
    pub(super) fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place: Some(place), ..Self::anywhere(message) }
    }

    pub(super) fn anywhere(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, help: None }
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// `locate` turns a place in the table's text into one in its document.
    pub(super) fn problem(self, locate: impl FnOnce(Option<Span>) -> Span) -> Problem {
        Problem { message: self.message, span: locate(self.place.and_then(Place::span)), help: self.help }
    }
}

/// What follows the name of a workbook's sheet in a message.
impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(Place::Sheet { row, column }) = self.place {
            write!(f, ", cell {}{}", column_letters(column), u64::from(row) + 1)?;
        }
        write!(f, ": {}", self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

fn column_letters(column: u32) -> String {
    let mut letters = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}

/// Refuses a table as soon as it has too many fields, before they fill the memory.
pub(super) fn within_limit(fields: usize) -> Result<(), Fault> {
    if fields > MAX_CELLS {
        return Err(Fault::anywhere(format!("the table has more cells than the limit of {MAX_CELLS}")));
    }
    Ok(())
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) text: String,
    pub(super) place: Place,
    pub(super) is_quoted: bool,
    /// The number that a workbook holds, of which `text` is the rounded display.
    pub(super) stored: Option<Box<Rational>>,
}

impl Field {
    pub(super) fn new(text: &str, place: Place) -> Self {
        Self { text: text.trim_matches(is_space).into(), place, is_quoted: false, stored: None }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub(super) fn is_number(&self) -> bool {
        is_number(&self.text)
    }

    /// Nothing, a dash, dots, or R's `NA`. `NaN` is a result that went wrong, and is not among them.
    pub(super) fn is_missing(&self) -> bool {
        let text = self.text.trim_matches(['$', ' ']);
        text.chars().all(|character| matches!(plain(character), '-' | '—' | '―' | '‒' | '…' | '.'))
            || ["na", "n/a", "n.a.", r"\dots", r"\ldots", r"\cdots"].iter().any(|word| text.eq_ignore_ascii_case(word))
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::at(self.place, message)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) fields: Vec<Field>,
}

impl Row {
    pub(super) fn filled(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| !field.is_blank())
    }

    /// The number of fields, without blank ones at the end.
    pub(super) fn width(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_blank()).map_or(0, |last| last + 1)
    }

    pub(super) fn repeats(&self, header: &Self) -> bool {
        self.filled().map(|field| &field.text).eq(header.filled().map(|field| &field.text))
    }

    /// The first `width` fields. A row that has fewer, or more that are not blank, is ragged.
    pub(super) fn fitted(&self, width: usize) -> Result<&[Field], Fault> {
        self.fields.get(..width).filter(|_| self.width() <= width).ok_or_else(|| {
            let (count, help) = match self.width() {
                count if count > width => (count, "if a cell holds the delimiter, such as a decimal comma, quote it"),
                _ => (self.fields.len(), "write a dash for a cell that has no number"),
            };
            let cells = if count == 1 { "cell" } else { "cells" };
            self.fault(format!("this row has {count} {cells}, but the header calls for {width}")).with_help(help)
        })
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        let whole = self.filled().map(|field| field.place).reduce(|first, last| match (first, last) {
            (Place::Text(first), Place::Text(last)) => Place::Text(first.through(last)),
            _ => first,
        });
        Fault { place: whole, ..Fault::anywhere(message) }
    }
}

#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub(super) rows: Vec<Row>,
    pub(super) convention: Convention,
    /// Whether commas set the cells apart, so that a row with one cell too many may hold a decimal comma.
    pub(super) has_commas: bool,
}

impl Sheet {
    pub(super) fn of(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    /// Drops the rows and columns that hold nothing, and learns the decimal mark.
    pub(super) fn tidied(mut self) -> Result<Self, Fault> {
        self.rows.retain(|row| row.width() > 0);
        if self.rows.is_empty() {
            return Err(Fault::anywhere("the table is empty"));
        }
        // A title may stand in a column that the table itself leaves empty.
        let titles = self.rows.iter().position(|row| row.filled().count() > 1).unwrap_or(0);
        let rows = &mut self.rows[titles..];
        let mut is_used = vec![false; rows.iter().map(|row| row.fields.len()).max().unwrap_or(0)];
        for row in rows.iter() {
            is_used.iter_mut().zip(&row.fields).for_each(|(is_used, field)| *is_used |= !field.is_blank());
        }
        for row in rows {
            let mut columns = is_used.iter();
            row.fields.retain(|_| columns.next() == Some(&true));
        }
        let typed = self.rows.iter().flat_map(Row::filled).filter(|field| field.stored.is_none());
        self.convention = self.convention.learning(typed.map(|field| names::labelled(&field.text).1));
        Ok(self)
    }

    pub(super) fn cell(&self, at: Vec<Coordinate>, field: &Field, line: usize) -> Result<Cell, Fault> {
        let convention = if field.stored.is_some() { Convention::default() } else { self.convention };
        let printed = (!field.is_missing()).then(|| Printed::read_with(&field.text, convention));
        Ok(Cell {
            at,
            printed: printed.transpose().map_err(|cause| field.fault(cause))?,
            line,
            span: field.place.span(),
        })
    }

    /// The value that `field` gives to the parameter `name`, written bare or as `name = value`.
    pub(super) fn coordinate(&self, field: &Field, name: &Symbol) -> Result<Coordinate, Fault> {
        if let Some(stored) = &field.stored {
            return Ok(Coordinate::Number(Rational::clone(stored)));
        }
        if field.is_missing() {
            let fault = field.fault(format!("this cell gives no value to `{name}`"));
            return Err(fault.with_help("write the value in every row, also where it repeats the one above"));
        }
        let (label, value) = names::labelled(&field.text);
        if label.is_some_and(|label| names::matching(label, std::slice::from_ref(name)).is_none()) {
            return Err(field.fault(format!("`{}` stands where a value of `{name}` belongs", excerpt(&field.text))));
        }
        if is_bracketed_number(value) {
            return Err(field.fault(not_a_number(value)));
        }
        if !is_number(value) {
            return Ok(Coordinate::Expression(names::expression(value)));
        }
        let number = Printed::read_with(value, self.convention).map_err(|cause| field.fault(cause))?;
        Ok(Coordinate::Number(number.value))
    }
}
