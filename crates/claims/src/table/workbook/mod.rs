//! One sheet of an xlsx workbook. calamine reads its values; a cell's number format, which
//! calamine does not give, decides its printed digits.

mod format;
mod package;

use std::collections::BTreeSet;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};
use package::{Package, Styles};

use super::printed::is_number;
use super::sheet::{Fault, Field, Place, Row, Sheet, within_limit};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The row and the column, counted from 0.
type Position = (u32, u32);

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const OLD_EXCEL_MAGIC: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(OLD_EXCEL_MAGIC)
}

/// The sheet that is `wanted`, or the only one that holds a number, with its name.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(String, Sheet), String> {
    if bytes.starts_with(OLD_EXCEL_MAGIC) {
        return Err("it is an old .xls workbook, or has a password; save it as plain .xlsx or CSV".into());
    }
    let mut package = Package::open(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = chosen_sheet(&mut workbook, wanted)?;
    let styles = package.styles(&name)?;
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut fields = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        fields.extend(field(cell.get_value(), cell.get_position(), &styles).map(|field| (cell.get_position(), field)));
        within_limit(fields.len()).map_err(|fault| format!("sheet `{name}`{fault}"))?;
    }
    let sheet = arranged(fields).map_err(|fault| format!("sheet `{name}`{fault}"))?;
    Ok((name, sheet))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is not a sound xlsx workbook ({cause})")
}

fn chosen_sheet(workbook: &mut Workbook, wanted: Option<&str>) -> Result<String, String> {
    let mut names = workbook.sheet_names();
    if let Some(wanted) = wanted {
        let found = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        return found.cloned().ok_or_else(|| format!("it has no sheet `{wanted}`, only `{}`", names.join("`, `")));
    }
    if names.len() > 1 {
        names.retain(|name| has_number(workbook, name));
    }
    match names.as_slice() {
        [] => Err("none of its sheets holds a number".into()),
        [only] => Ok(only.clone()),
        _ => Err(format!("it has the sheets `{}`; pick one with `sheet = \"…\"`", names.join("`, `"))),
    }
}

fn has_number(workbook: &mut Workbook, name: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return false };
    std::iter::from_fn(|| cells.next_cell().ok()?).any(|cell| match cell.get_value() {
        DataRef::String(text) => is_number(text),
        DataRef::SharedString(text) => is_number(text),
        other => matches!(other, DataRef::Int(_) | DataRef::Float(_)),
    })
}

/// What is no number gets a text that says what it is, which a message then quotes.
fn field(value: &DataRef, position @ (row, column): Position, styles: &Styles) -> Option<Field> {
    let text = |text: &str| Field::new(text, Place::Sheet { row, column });
    let number = |number: f64| match format::displayed(number, styles.format(position)) {
        Some((shown, stored)) => Field { stored: Some(Box::new(stored)), ..text(&shown) },
        None => text(&number.to_string()),
    };
    Some(match value {
        _ if styles.lacks_result(position) => text("a formula saved without its result"),
        DataRef::Empty => return None,
        DataRef::Int(integer) => number(*integer as f64),
        DataRef::Float(float) => number(*float),
        DataRef::String(string) => text(string),
        DataRef::SharedString(string) => text(string),
        DataRef::Bool(truth) => text(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => text("a date or a time"),
        DataRef::Error(error) => text(&error.to_string()),
    })
}

/// Rows of equal length, over the columns in which anything stands.
fn arranged(mut fields: Vec<(Position, Field)>) -> Result<Sheet, Fault> {
    fields.sort_by_key(|(position, _)| *position);
    let columns: BTreeSet<_> = fields.iter().map(|((_, column), _)| *column).collect();
    let row_numbers: BTreeSet<_> = fields.iter().map(|((row, _), _)| *row).collect();
    within_limit(row_numbers.len().saturating_mul(columns.len()))?;
    let mut fields = fields.into_iter().peekable();
    let mut take = |row, column| {
        let here = std::iter::from_fn(|| fields.next_if(|(position, _)| *position == (row, column))).last();
        here.map_or_else(|| Field::new("", Place::Sheet { row, column }), |(_, field)| field)
    };
    let row = |row| Row { line: row as usize + 1, fields: columns.iter().map(|&column| take(row, column)).collect() };
    Ok(Sheet::of(row_numbers.into_iter().map(row).collect()))
}
