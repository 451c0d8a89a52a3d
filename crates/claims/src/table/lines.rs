//! What each line below a header is. When in doubt it is a row, which is then read or refused.

use ruincheck_syntax::Symbol;

use super::body::Column;
use super::sheet::{Field, Row};
use super::{asides, names};

pub(super) enum Line {
    Cells,
    Heading(Vec<(Symbol, Field)>),
    /// Stands for rows that were left out.
    Gap,
    /// Marked as a note, a caption or a total.
    Note,
    /// Any other words: a heading if rows follow, and else a note.
    Prose,
    /// The header or a title again, or the types or plain units of the columns.
    Header,
}

pub(super) struct Sorter<'a> {
    pub(super) known: &'a [Symbol],
    /// Those that the columns and the header give values to.
    pub(super) parameters: Vec<Symbol>,
    /// The titles and the header, which a new page may repeat.
    pub(super) head: &'a [&'a Row],
    pub(super) splits_words: bool,
}

/// A number, or what stands for one that is missing or went wrong.
pub(super) fn is_cell(field: &Field) -> bool {
    field.is_number() || !field.is_blank() && field.is_missing() || field.is_failed_result()
}

/// The row's fields in the columns of one kind, if it has as many as the header.
fn under<'r>(row: &'r Row, columns: &[Column], is_kind: fn(&Column) -> bool) -> impl Iterator<Item = &'r Field> {
    let fields = row.fitted(columns.len()).unwrap_or_default();
    fields.iter().zip(columns).filter(move |pair| is_kind(pair.1)).map(|pair| pair.0)
}

impl Sorter<'_> {
    pub(super) fn heading(&self, row: &Row) -> Option<Vec<(Symbol, Field)>> {
        asides::assignments(row, self.known).filter(|values| values.iter().all(|it| !self.parameters.contains(&it.0)))
    }

    pub(super) fn kind(&self, row: &Row, columns: &[Column]) -> Line {
        let Some(first) = row.filled().next() else { return Line::Header };
        if row.width() == columns.len() && row.fields[0].is_number() {
            return Line::Cells;
        }
        if asides::stands_for_more_rows(row) {
            return Line::Gap;
        }
        let opening = if self.splits_words { row.text() } else { first.text.clone() };
        let is_marked = asides::opens_note(&opening) && !first.is_failed_result();
        if let Some(values) = self.heading(row).filter(|_| !is_marked || asides::is_caption(&opening)) {
            return Line::Heading(values);
        }
        if self.head.iter().any(|above| row.repeats(above)) || asides::describes_columns(row) {
            return Line::Header;
        }
        let has_value = under(row, columns, Column::holds_values).any(is_cell);
        if is_marked || asides::is_summary(&first.text) {
            return if self.is_full(row, first, has_value, columns) { Line::Cells } else { Line::Note };
        }
        if has_value || !self.is_prose(row, first, columns) { Line::Cells } else { Line::Prose }
    }

    /// Whether a line that starts as a note does has all that a row needs, so that its start is a label.
    fn is_full(&self, row: &Row, first: &Field, has_value: bool, columns: &[Column]) -> bool {
        let inputs: Vec<_> = under(row, columns, Column::is_parameter).collect();
        let may_be_defined =
            |field: &Field| has_value && !self.splits_words && !field.is_blank() && !std::ptr::eq(field, first);
        (has_value || !inputs.is_empty())
            && inputs.iter().all(|field| may_be_defined(field) || field.is_value(self.known))
    }

    fn is_prose(&self, row: &Row, first: &Field, columns: &[Column]) -> bool {
        let (text, filled) = (row.text(), row.filled().count());
        let is_long = |word: &&str| word.len() > 2 && word.starts_with(char::is_alphabetic);
        let is_footnote = text.split(' ').filter(is_long).count() > 1
            && !row.filled().skip(1).any(is_cell)
            && (self.splits_words || filled == 1);
        let name = names::labelled(&first.text).0.unwrap_or(&first.text);
        let starts_as_row = is_cell(first)
            || first.text.starts_with(|digit: char| digit.is_ascii_digit())
            || names::matching(name, &self.parameters).is_some()
            || !first.text.contains('=') && first.is_value(self.known);
        let cells = row.filled().filter(|field| is_cell(field)).count();
        let has_cells =
            if self.splits_words { 2 * cells >= filled } else { cells > 0 || filled >= columns.len().max(2) };
        let is_in_header =
            |field: &Field| self.head.iter().flat_map(|row| row.filled()).any(|it| it.text == field.text);
        // A program that has crashed may have written its last words in place of further rows.
        let is_crash = text.starts_with("Error") || text.starts_with("Traceback");
        (is_footnote || !starts_as_row)
            && !has_cells
            && !is_crash
            && !looks_like_row(row, columns)
            && !row.filled().all(is_in_header)
    }
}

/// Whether the line is mostly numbers, has as many in a run as a row needs, or has one where a value belongs.
pub(super) fn looks_like_row(row: &Row, columns: &[Column]) -> bool {
    let numbers: Vec<_> = row.filled().map(Field::is_number).collect();
    let count = numbers.iter().filter(|is_number| **is_number).count();
    let needed = columns.iter().filter(|column| column.holds_values() || column.is_parameter()).count();
    count > 1 && 2 * count > numbers.len()
        || numbers.split(|is_number| !is_number).any(|run| run.len() >= needed.max(2))
        || (count > 1 || !asides::is_caption(&row.text()))
            && under(row, columns, Column::holds_values).any(Field::is_number)
}
