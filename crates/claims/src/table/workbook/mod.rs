//! One sheet of an xlsx workbook. calamine reads its values; a cell's number format, which
//! calamine does not give, decides its printed digits.

mod display;
mod format;
mod package;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};
use display::{Area, Display};
use package::Package;

use super::printed::is_number;
use super::sheet::{Fault, Field, Form, Place, Row, Sheet, within_limit};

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
    // Before any cell is read, since this finds the damage that calamine does not.
    let mut displays = BTreeMap::new();
    for name in workbook.sheet_names().into_iter().filter(|name| wanted.is_none_or(|wanted| is_named(name, wanted))) {
        let display = Display::read(&mut package, &name)?;
        displays.insert(name, display);
    }
    let name = chosen_sheet(&mut workbook, wanted)?;
    let display = displays.remove(&name).unwrap_or_default();
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut fields = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        fields.extend(field(cell.get_value(), cell.get_position(), &display).map(|field| (cell.get_position(), field)));
        within_limit(fields.len()).map_err(|fault| format!("sheet `{name}`{fault}"))?;
    }
    let sheet = arranged(fields, &display.merged).map_err(|fault| format!("sheet `{name}`{fault}"))?;
    Ok((name, sheet))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is not a sound xlsx workbook ({cause})")
}

fn is_named(name: &str, wanted: &str) -> bool {
    name.trim().to_lowercase() == wanted.trim().to_lowercase()
}

fn chosen_sheet(workbook: &mut Workbook, wanted: Option<&str>) -> Result<String, String> {
    let mut names = workbook.sheet_names();
    if let Some(wanted) = wanted {
        let found = names.iter().find(|name| is_named(name, wanted));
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
fn field(value: &DataRef, position @ (row, column): Position, display: &Display) -> Option<Field> {
    const UNCALCULATED: &str =
        "this is a formula saved without its result; open the workbook in a spreadsheet program, and save it";
    const UNKNOWN_FORMAT: &str =
        "a conditional format with a formula decides how many digits this cell shows; give it a plain number format";
    let text = |text: &str| Field::new(display.raised(position).unwrap_or(text), Place::Sheet { row, column });
    let number = |number: f64| {
        let code = display.format(position, number);
        match format::displayed(number, code.unwrap_or(format::GENERAL)) {
            Some((shown, stored)) => Field {
                stored: Some(Box::new(stored)),
                defect: code.is_none().then_some(UNKNOWN_FORMAT),
                ..text(&shown)
            },
            None => text(&number.to_string()),
        }
    };
    Some(match value {
        _ if display.lacks_result(position) => Field { defect: Some(UNCALCULATED), ..text("a formula") },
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

/// Rows of equal length, over the columns in which anything stands. A merged cell stands in each of its rows.
fn arranged(fields: Vec<(Position, Field)>, merged: &[Area]) -> Result<Sheet, Fault> {
    let mut fields = BTreeMap::from_iter(fields);
    let columns: BTreeSet<_> = fields.keys().map(|position| position.1).collect();
    let row_numbers: BTreeSet<_> = fields.keys().map(|position| position.0).collect();
    within_limit(row_numbers.len().saturating_mul(columns.len()))?;
    let mut filled = 0;
    for &(first @ (top, column), (bottom, _)) in merged.iter().filter(|(first, last)| first.0 < last.0) {
        let Some(field) = fields.get(&first).cloned() else { continue };
        for &row in row_numbers.range(top + 1..=bottom) {
            fields.insert((row, column), field.clone());
            filled += 1;
        }
        within_limit(filled)?;
    }
    let mut take =
        |row, column| fields.remove(&(row, column)).unwrap_or_else(|| Field::new("", Place::Sheet { row, column }));
    let row = |row| Row {
        line: row as usize + 1,
        indent: 0,
        fields: columns.iter().map(|&column| take(row, column)).collect(),
    };
    Ok(Sheet::new(row_numbers.into_iter().map(row).collect(), Vec::new(), Form::Cells))
}
