//! Columns that the header does not name: row names, and words beside the rows.

use std::collections::BTreeSet;

use ruincheck_syntax::Symbol;

use super::body::Column;
use super::sheet::{Field, Form, Row, Sheet};
use super::{asides, names};

/// The rows that have `width` fields and a number, and are not notes.
fn full_rows<'r>(rows: &'r [&Row], width: usize) -> impl Iterator<Item = &'r Row> + Clone {
    let is_full = move |row: &&Row| {
        row.fields.len() >= width
            && row.fields[1.min(width - 1)..].iter().any(Field::is_number)
            && !asides::opens_note(&row.fields[0].text)
    };
    rows.iter().copied().filter(is_full)
}

/// `4`, `"a"`, or R's `4:` and `[4,]`.
fn is_row_number(field: &Field) -> bool {
    field.is_quoted || field.text.trim_start_matches('[').trim_end_matches([':', ',', ']']).parse::<u64>().is_ok()
}

fn is_word(field: &Field, known: &[Symbol]) -> bool {
    field.text.trim_start_matches(['$', '\\', '{']).starts_with(char::is_alphabetic)
        && (names::matching(&field.text, known).is_some() || !field.is_value(known))
}

/// What a column without a name may be, to judge by its cells.
pub(super) fn column(rows: &[&Row], index: usize, width: usize, known: &[Symbol]) -> Option<Column> {
    let cells = full_rows(rows, width).map(|row| &row.fields[index]).filter(|field| !field.is_blank());
    let named = |field: &Field| names::matching(names::labelled(&field.text).0?, known);
    match cells.clone().next().and_then(named) {
        Some(name) => Some(Column::Parameter(name.clone())),
        None if cells.clone().all(|field| index == 0 && is_row_number(field)) => Some(Column::Index),
        None => cells.clone().all(|field| is_word(field, known)).then_some(Column::Words),
    }
}

/// R and pandas print a name before each row, and nothing above them. The flag says that this is
/// certain; otherwise the last column may be the one without a name.
pub(super) fn row_names(sheet: &Sheet, header: &Row, below: &[&Row], known: &[Symbol]) -> Option<(Column, bool)> {
    let width = header.fields.len();
    let mostly_numbers = |row: &&Row| {
        !sheet.splits_words()
            || 2 * row.filled().filter(|it| is_word(it, known)).count() <= row.fields.len()
            || row.fields.len() == width + 1
    };
    let rows: Vec<_> = full_rows(below, width).filter(|row| !row.repeats(header)).filter(mostly_numbers).collect();
    if !rows.iter().all(|row| row.fields.len() == width + 1) || !rows.iter().any(|row| row.width() > width) {
        return None;
    }
    let firsts = || rows.iter().map(|row| &row.fields[0]);
    if firsts().all(|field| field.is_quoted) {
        return Some((Column::Index, true));
    }
    let is_counted = [0, 1]
        .iter()
        .any(|&first| (first..).zip(firsts()).all(|(number, it): (usize, _)| it.text.parse() == Ok(number)));
    let is_indented = sheet.form == Form::Spaces
        && rows.iter().all(|row| row.indent + row.fields[0].text.chars().count() <= header.indent);
    // `1 000` is one number.
    let may_be_thousands =
        |row: &&Row| sheet.form == Form::Spaces && row.fields[1].text.split('.').next().is_some_and(|it| it.len() == 3);
    let has_thousands = rows.iter().all(may_be_thousands)
        && (!is_counted && !is_indented || rows.iter().any(|row| row.fields[1].text.starts_with('0')));
    let is_distinct = || firsts().map(|field| &field.text).collect::<BTreeSet<_>>().len() == rows.len();
    if sheet.form == Form::Commas || has_thousands || !(is_indented || is_distinct()) {
        return None;
    }
    let is_marked = firsts().all(|field| field.text.ends_with([':', ']']));
    // Numbers that do not count the rows may be the values of a parameter.
    let column = column(&rows, 0, width + 1, known).map(|column| match column {
        Column::Index if !is_counted => Column::Words,
        other => other,
    });
    Some((column?, is_counted || is_indented || is_marked))
}
