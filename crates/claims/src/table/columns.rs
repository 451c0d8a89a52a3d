//! A table whose header names parameters, and one column of values.

use std::collections::BTreeSet;

use ruincheck_syntax::Symbol;
use ruincheck_syntax::source::suggestion;

use super::sheet::{Fault, Field, Row, Sheet};
use super::{Coordinate, Table, excerpt, names};

enum Column {
    Values,
    Parameter(Symbol),
    /// A name that the claim does not use, so that its cells may hold anything.
    Label(Symbol),
    /// The row numbers that R and pandas write.
    Index,
}

pub(super) fn read(sheet: &Sheet, values: &str, known: &[Symbol]) -> Result<Table, Fault> {
    let values = [Symbol::from(names::spelt(values))];
    let (header, below) = split_header(sheet, &values, known)?;
    let body: Vec<_> = below.iter().filter(|row| !row.repeats(header)).collect();
    let columns = columns(header, &body, sheet, &values, known)?;
    let mut cells = Vec::with_capacity(body.len());
    for row in body {
        let (mut at, mut value) = (Vec::new(), None);
        for (column, field) in columns.iter().zip(row.fitted(columns.len())?) {
            match column {
                Column::Values => value = Some(field),
                Column::Parameter(name) => at.push(sheet.coordinate(field, name)?),
                Column::Label(name) => {
                    at.push(
                        sheet.coordinate(field, name).unwrap_or_else(|_| Coordinate::Expression(field.text.clone())),
                    );
                }
                Column::Index => {}
            }
        }
        cells.extend(value.map(|field| sheet.cell(at, field, row.line)).transpose()?);
    }
    let parameters = columns.into_iter().filter_map(|column| match column {
        Column::Parameter(name) | Column::Label(name) => Some(name),
        Column::Values | Column::Index => None,
    });
    Ok(Table { parameters: parameters.collect(), cells })
}

/// The header and the rows below it. What stands above is a title, and holds no row of numbers.
fn split_header<'a>(sheet: &'a Sheet, values: &[Symbol; 1], known: &[Symbol]) -> Result<(&'a Row, &'a [Row]), Fault> {
    let rows = &sheet.rows;
    let is_numeric = |row: &Row| row.filled().count() > 1 && row.filled().all(Field::is_number);
    let head = &rows[..rows.iter().position(is_numeric).unwrap_or(rows.len())];
    let count = |row: &Row, names| row.filled().filter(|field| names::matching(&field.text, names).is_some()).count();
    // Of rows that rank alike, `max_by_key` takes the last, and the header is the first.
    let ranked =
        head.iter().enumerate().rev().max_by_key(|(_, row)| (count(row, values) > 0, count(row, known), row.width()));
    match ranked {
        Some((index, header)) if count(header, values) > 0 => Ok((header, &rows[index + 1..])),
        Some((_, header)) => {
            let found = header.filled().map(|field| field.text.as_str()).collect::<Vec<_>>().join("`, `");
            Err(header
                .fault(format!("the header has no column `{}`, only `{}`", values[0], excerpt(&found)))
                .with_help(
                    "name the column of values with `column = \"…\"`, or give `rows` and `columns` if this is a grid",
                ))
        }
        None => Err(rows[0].fault(format!("the table has no header that names its parameters and `{}`", values[0]))),
    }
}

fn columns(
    header: &Row,
    body: &[&Row],
    sheet: &Sheet,
    values: &[Symbol; 1],
    known: &[Symbol],
) -> Result<Vec<Column>, Fault> {
    let fields = &header.fields[..header.width()];
    // A parameter `P` may stand beside values in `p`, so all names compete for a header.
    let names: Vec<_> = known.iter().filter(|name| **name != values[0]).chain(values).cloned().collect();
    let matches: Vec<_> = fields.iter().map(|field| names::matching(&field.text, &names)).collect();
    let absent: Vec<_> = known.iter().filter(|name| !matches.contains(&Some(name))).cloned().collect();
    let mut columns = Vec::from_iter(has_row_names(header, body, sheet).then_some(Column::Index));
    let mut seen = BTreeSet::new();
    for (index, (field, name)) in fields.iter().zip(matches).enumerate() {
        if field.is_blank() || field.text == "Unnamed: 0" {
            if index > 0 || !body.iter().all(|row| is_row_name(&row.fields[0])) {
                return Err(field.fault("this column has no name"));
            }
            columns.push(Column::Index);
            continue;
        }
        let spelling = name.cloned().unwrap_or_else(|| names::spelt(&field.text).into());
        if !seen.insert(spelling.clone()) {
            return Err(field.fault(format!("the header names `{spelling}` twice")));
        }
        columns.push(match name {
            Some(name) if *name == values[0] => Column::Values,
            Some(_) => Column::Parameter(spelling),
            None => near_miss(field, &spelling, &absent).map_or(Ok(Column::Label(spelling)), Err)?,
        });
    }
    Ok(columns)
}

fn is_row_name(field: &Field) -> bool {
    field.is_quoted || field.text.parse::<u64>().is_ok()
}

/// R prints a name before each row, and nothing above them.
fn has_row_names(header: &Row, body: &[&Row], sheet: &Sheet) -> bool {
    let is_counted = |(number, row): (usize, &&Row)| !sheet.has_commas && row.fields[0].text.parse() == Ok(number);
    body.iter().all(|row| row.fields.len() == header.fields.len() + 1)
        && body.iter().any(|row| row.width() > header.fields.len())
        && (body.iter().all(|row| row.fields[0].is_quoted)
            || [0, 1].iter().any(|&first| (first..).zip(body).all(is_counted)))
}

/// The parameter in a header such as `r (p.a.)`, `r in %`, `100r` or `u/1000`.
fn scaled<'a>(header: &str, parameters: &'a [Symbol]) -> Option<&'a Symbol> {
    const SCALES: [&str; 10] = ["in", "per", "cent", "percent", "pct", "bp", "bps", "thousands", "millions", "years"];
    let before_brackets = header.split(['(', '[']).next()?;
    let words = before_brackets.split(|character: char| !character.is_alphanumeric() && character != '_');
    let mut rest = words.map(|word| word.trim_start_matches(|character: char| character.is_ascii_digit()));
    let is_name = |word: &&str| !word.is_empty() && !SCALES.contains(&word.to_lowercase().as_str());
    let only = rest.find(is_name).filter(|_| rest.find(is_name).is_none());
    names::matching(before_brackets, parameters)
        .or_else(|| names::matching(only?, parameters))
        .filter(|name| !name.eq_ignore_ascii_case(header))
}

/// A column that seems meant for a parameter must not pass as a label, or the parameter would
/// keep its declared value and the table be held against the wrong numbers.
fn near_miss(field: &Field, spelling: &str, absent: &[Symbol]) -> Option<Fault> {
    if let Some(name) = scaled(spelling, absent) {
        let fault = field.fault(format!("the header `{}` may scale its column", excerpt(&field.text)));
        return Some(fault.with_help(format!("call it `{name}`, and write each value in full, such as 5% or 2000")));
    }
    if absent.iter().any(|name| name.eq_ignore_ascii_case(spelling)) {
        return Some(field.fault(format!("`{spelling}` matches several parameters that differ only in letter case")));
    }
    // Short names are all close to one another.
    let long_names = absent.iter().map(|name| &**name).filter(|name| name.len() > 3);
    let help = suggestion(spelling, long_names)?;
    Some(field.fault(format!("the claim has no parameter `{spelling}`")).with_help(help))
}
