//! Rows of text, whatever form they came in, and the reading of single cells.

use rug::Rational;
use ruincheck_numeric::limits::MAX_CELLS;
use ruincheck_syntax::plain::characters::{is_space, plain};
use ruincheck_syntax::{Problem, Scope, SourceText, Span, Symbol};

use super::printed::{Convention, doubtful_coordinate, is_number};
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

/// Why a table cannot be read, or what is doubtful in it.
#[derive(Debug)]
pub(super) struct Fault {
    message: String,
    place: Option<Place>,
    help: Option<String>,
    /// No header was found, so the text may have been cut at the wrong delimiter.
    pub(super) lacks_header: bool,
}

impl From<Fault> for Vec<Fault> {
    fn from(fault: Fault) -> Self {
        vec![fault]
    }
}

impl Fault {
    pub(super) fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place: Some(place), ..Self::anywhere(message) }
    }

    pub(super) fn anywhere(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, help: None, lacks_header: false }
    }

    pub(super) fn for_want_of_header(self) -> Self {
        Self { lacks_header: true, ..self }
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
    /// Why the number in a workbook cannot be taken as printed.
    pub(super) defect: Option<&'static str>,
}

impl Field {
    pub(super) fn new(text: &str, place: Place) -> Self {
        Self { text: text.trim_matches(is_space).into(), place, is_quoted: false, stored: None, defect: None }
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
            || ["na", "<na>", "n/a", "n.a.", r"\dots", r"\ldots", r"\cdots"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word))
    }

    /// Whether a program wrote this where its result went wrong.
    pub(super) fn is_failed_result(&self) -> bool {
        let text = self.text.trim_start_matches(['-', '+']).to_lowercase();
        let is_error_value =
            text.starts_with('#') && (text == "#n/a" || text.ends_with(['!', '?']) && !text.contains(' '));
        is_error_value || self.defect.is_some() || ["nan", "inf", "infinity"].contains(&text.as_str())
    }

    /// Whether the field gives a value to a parameter: a number, or an expression in the `known` names.
    pub(super) fn is_value(&self, known: &[Symbol]) -> bool {
        let value = names::labelled(&self.text).1;
        if is_number(value) || self.is_missing() {
            return !self.is_missing();
        }
        let scope = Scope::default();
        let names = scope.parse(&SourceText::at(names::expression(value), 0)).and_then(|expr| scope.names_used(&expr));
        names.is_ok_and(|names| names.iter().all(|name| known.contains(name) || ["inf", "pi"].contains(&&**name)))
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::at(self.place, message)
    }

    pub(super) fn cell(&self, at: Vec<Coordinate>, line: usize, convention: Convention) -> Result<Cell, Fault> {
        if let Some(defect) = self.defect {
            return Err(self.fault(defect));
        }
        let convention = if self.stored.is_some() { Convention::default() } else { convention };
        let printed = (!self.is_missing()).then(|| Printed::read_with(&self.text, convention));
        Ok(Cell { at, printed: printed.transpose().map_err(|cause| self.fault(cause))?, line, span: self.place.span() })
    }

    /// The value that this gives to the parameter `name`, written bare or as `name = value`.
    pub(super) fn coordinate(&self, name: &Symbol, convention: Convention) -> Result<Coordinate, Fault> {
        if let Some(stored) = &self.stored {
            return Ok(Coordinate::Number(Rational::clone(stored)));
        }
        if let Some(defect) = self.defect {
            return Err(self.fault(defect));
        }
        if self.is_missing() {
            let fault = self.fault(format!("this cell gives no value to `{name}`"));
            return Err(fault.with_help("write the value in every row, also where it repeats the one above"));
        }
        let (label, value) = names::labelled(&self.text);
        if label.is_some_and(|label| names::matching(label, std::slice::from_ref(name)).is_none()) {
            return Err(self.fault(format!("`{}` stands where a value of `{name}` belongs", excerpt(&self.text))));
        }
        if !is_number(value) {
            return match doubtful_coordinate(value) {
                Some(cause) => Err(self.fault(cause)),
                None => Ok(Coordinate::Expression(names::expression(value))),
            };
        }
        let number = Printed::read_with(value, convention).map_err(|cause| self.fault(cause))?;
        Ok(Coordinate::Number(number.value))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: usize,
    /// The characters before the first field, in plain text.
    pub(super) indent: usize,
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
        let [own, other] = [self, header].map(|row| row.fields[..row.width()].iter().map(|field| &field.text));
        own.eq(other)
    }

    pub(super) fn text(&self) -> String {
        self.filled().map(|field| field.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// This header with the names that pandas puts on the next line, if that line only fills its gaps.
    pub(super) fn with_names_from(&self, next: &Self, is_gap: impl Fn(&Field) -> bool) -> Option<Self> {
        let mut header = self.clone();
        for (index, name) in next.fields.iter().enumerate().filter(|(_, field)| !field.is_blank()) {
            let gap =
                header.fields.get_mut(index).filter(|gap| is_gap(gap) && !name.is_number() && !name.is_missing())?;
            *gap = name.clone();
        }
        Some(header)
    }

    /// The first `width` fields. A row that has fewer, or more that are not blank, is ragged.
    pub(super) fn fitted(&self, width: usize) -> Result<&[Field], Fault> {
        self.fields.get(..width).filter(|_| self.width() <= width).ok_or_else(|| {
            let (count, help) = match self.width() {
                count if count > width => (count, "if a cell holds the delimiter, such as a decimal comma, quote it; if it is a row name, give it a header"),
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

/// How the cells were set apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// A row with one cell too many may hold a decimal comma.
    Commas,
    Semicolons,
    /// Tabs, bars, or the cells of a workbook.
    Cells,
    /// Each word of a sentence is a field too, and no field is blank.
    Spaces,
    /// By the place of each word on its line.
    Aligned,
    Latex,
}

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) rows: Vec<Row>,
    /// Text that is never read as a row, cut into fields to see if it looks like one.
    pub(super) comments: Vec<Row>,
    pub(super) form: Form,
    /// What the numbers outside quotes show of the decimal mark, and what all do.
    bare: Convention,
    all: Convention,
}

fn learnt<'a>(form: Form, fields: impl Iterator<Item = &'a Field>) -> Convention {
    let start = if form == Form::Semicolons { Convention::default().doubting_points() } else { Convention::default() };
    start.learning(fields.filter(|field| field.stored.is_none()).map(|field| names::labelled(&field.text).1))
}

impl Sheet {
    pub(super) fn new(rows: Vec<Row>, comments: Vec<Row>, form: Form) -> Self {
        Self { rows, comments, form, bare: Convention::default(), all: Convention::default() }
    }

    pub(super) fn splits_words(&self) -> bool {
        matches!(self.form, Form::Spaces | Form::Aligned)
    }

    /// Drops the rows and columns that hold nothing, and learns the decimal mark.
    pub(super) fn tidied(mut self) -> Result<Self, Fault> {
        self.rows.retain(|row| row.width() > 0);
        if self.rows.is_empty() {
            return Err(Fault::anywhere("the table is empty"));
        }
        // A title or a note may stand in a column that the table itself leaves empty.
        let least = if self.rows.iter().any(|row| row.filled().count() > 1) { 2 } else { 1 };
        let mut is_used = vec![false; self.rows.iter().map(|row| row.fields.len()).max().unwrap_or(0)];
        for row in self.rows.iter().filter(|row| row.filled().count() >= least) {
            is_used.iter_mut().zip(&row.fields).for_each(|(is_used, field)| *is_used |= !field.is_blank());
        }
        for row in &mut self.rows {
            let (is_outside, mut columns) = (!is_used[row.width() - 1], is_used.iter());
            row.fields.retain(|field| if is_outside { !field.is_blank() } else { columns.next() == Some(&true) });
        }
        let fields = || self.rows.iter().flat_map(Row::filled);
        self.bare = learnt(self.form, fields().filter(|field| !field.is_quoted || self.form == Form::Commas));
        self.all = self.bare.with(learnt(self.form, fields().filter(|field| field.is_quoted)));
        Ok(self)
    }

    /// The decimal mark of one column, or of the labels along the top of a grid. Their own numbers
    /// count first, since R and pandas write names with a point even beside decimal commas.
    pub(super) fn convention<'a>(
        &self,
        fields: impl Iterator<Item = &'a Field> + Clone,
        is_header: bool,
    ) -> Convention {
        let own = learnt(self.form, fields.clone());
        if own.has_evidence() {
            return own;
        }
        let table = if self.bare.has_evidence() { self.bare } else { self.all.doubting_points() };
        let mut dotted = fields.filter(|field| field.text.contains('.'));
        let is_quoted = self.form != Form::Commas && dotted.clone().all(|field| field.is_quoted);
        if !self.bare.shows_commas() || !(is_quoted || is_header) {
            return table;
        }
        // No program names a row or a column `2.000`, and few people write thousands as `1.125`.
        match (is_quoted, dotted.any(|field| field.text.ends_with('0'))) {
            (true, false) => own,
            (false, true) => table,
            _ => Convention::contradictory(),
        }
    }
}
