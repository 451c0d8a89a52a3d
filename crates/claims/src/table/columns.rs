//! A table whose header names parameters, and one column of values.

use std::collections::BTreeSet;

use ruincheck_syntax::Symbol;
use ruincheck_syntax::source::suggestion;

use super::body::{Body, Column, Outcome};
use super::sheet::{Fault, Field, Row, Sheet};
use super::{asides, excerpt, names, unnamed};

pub(super) fn read(sheet: &Sheet, values: &str, known: &[Symbol]) -> Result<Outcome, Vec<Fault>> {
    let values = [Symbol::from(names::spelt(values))];
    let rows: Vec<_> = sheet.rows.iter().collect();
    let index = header_index(&rows, &values, known).map_err(Fault::for_want_of_header)?;
    // A header may take two lines, each with the names that the other lacks.
    let joined = |other: usize| rows[index].with_names_from(rows.get(other)?, Field::is_blank);
    let names_any = |other: usize| rows[other].filled().any(|field| names::matching(&field.text, known).is_some());
    let (header, start) =
        match joined(index + 1).filter(|_| names_any(index + 1) || rows[index + 1].filled().count() > 1) {
            Some(header) => (header, index + 2),
            None => (with_names_from_above(rows[index], &rows[..index], known), index + 1),
        };
    refuse_one_cell_a_line(&header, &rows, known)?;
    let (head, below) = rows.split_at(start);
    let row_names = unnamed::row_names(sheet, &header, below, known);
    let columns: Vec<_> =
        row_names.iter().map(|found| found.0.clone()).chain(columns(&header, below, &values, known)?).collect();
    let mut body = Body::new(sheet, known, head, &columns, &[]);
    body.is_sparse = start == index + 2;
    if row_names.is_some_and(|found| !found.1) {
        body.doubt(
            &header,
            "each row has one cell more than this header, and its first is read as a row name, as in R",
        );
    }
    body.pass_over(&rows[..index], &columns);
    body.read(below, &columns, true);
    body.finish()
}

/// Without `-layout`, pdftotext writes each cell on a line of its own, in an order that cannot be relied on.
fn refuse_one_cell_a_line(header: &Row, rows: &[&Row], known: &[Symbol]) -> Result<(), Fault> {
    let is_lone_name =
        |row: &Row| row.filled().count() == 1 && names::matching(&row.text(), known).is_some() && !row.repeats(header);
    let is_listed = |pair: &&[&Row]| is_lone_name(pair[0]) && pair[1].filled().count() == 1;
    match rows.windows(2).find(is_listed).filter(|_| header.filled().count() == 1) {
        Some(pair) => Err(pair[0]
            .fault("each cell of this table stands on a line of its own")
            .with_help("take it from the PDF with `pdftotext -layout`")),
        None => Ok(()),
    }
}

fn with_names_from_above(header: &Row, titles: &[&Row], known: &[Symbol]) -> Row {
    let mut header = header.clone();
    for (field, above) in header.fields.iter_mut().zip(titles.last().iter().flat_map(|row| &row.fields)) {
        if field.is_blank() && names::matching(&above.text, known).is_some() {
            *field = above.clone();
        }
    }
    header
}

/// What stands above the header is a title, and holds no row of numbers.
fn header_index(rows: &[&Row], values: &[Symbol; 1], known: &[Symbol]) -> Result<usize, Fault> {
    let is_numeric = |row: &&Row| row.filled().count() > 1 && row.filled().all(Field::is_number);
    let head = &rows[..rows.iter().position(is_numeric).unwrap_or(rows.len())];
    let count = |row: &Row, names| row.filled().filter(|field| names::matching(&field.text, names).is_some()).count();
    let rank = |row: &Row| {
        (
            count(row, values) > 0,
            !asides::opens_note(&row.text()) || row.text().starts_with('#'),
            count(row, known),
            row.width(),
        )
    };
    // Of rows that rank alike, `max_by_key` takes the last, and the header is the first.
    match head.iter().enumerate().rev().max_by_key(|(_, row)| rank(row)) {
        Some((index, header)) if count(header, values) > 0 => Ok(index),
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

fn columns(header: &Row, below: &[&Row], values: &[Symbol; 1], known: &[Symbol]) -> Result<Vec<Column>, Vec<Fault>> {
    let fields = &header.fields[..header.width()];
    // A parameter `P` may stand beside values in `p`, so all names compete for a header.
    let names: Vec<_> = known.iter().filter(|name| **name != values[0]).chain(values).cloned().collect();
    let matches: Vec<_> = fields.iter().map(|field| names::matching(&field.text, &names)).collect();
    let absent: Vec<_> = known.iter().filter(|name| !matches.contains(&Some(name))).cloned().collect();
    let (mut columns, mut faults, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
    for (index, (field, name)) in fields.iter().zip(matches).enumerate() {
        let spelling = name.cloned().unwrap_or_else(|| names::spelt(&field.text).into());
        let column = match name {
            _ if names::is_placeholder(&field.text) => unnamed::column(below, index, fields.len(), &absent)
                .ok_or_else(|| field.fault("this column has no name")),
            _ if !seen.insert(spelling.clone()) => Err(field.fault(format!("the header names `{spelling}` twice"))),
            Some(name) if *name == values[0] => Ok(Column::Values(Vec::new())),
            Some(_) => Ok(Column::Parameter(spelling)),
            None => near_miss(field, &spelling, &absent).map_or(Ok(Column::Label(spelling)), Err),
        };
        match column {
            Ok(column) => columns.push(column),
            Err(fault) => faults.push(fault),
        }
    }
    if faults.is_empty() { Ok(columns) } else { Err(faults) }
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
