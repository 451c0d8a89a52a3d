//! A table with the values of one parameter down its side, and of another along its top.

use ruincheck_syntax::{Scope, SourceText, Symbol};

use super::printed::is_number;
use super::sheet::{Fault, Field, Row, Sheet};
use super::{Coordinate, Table, excerpt, names};

/// The parameter of the rows, and that of the columns.
type Axes = [Symbol; 2];

struct Grid<'a> {
    sheet: &'a Sheet,
    axes: Axes,
    known: &'a [Symbol],
}

struct Header<'a> {
    row: &'a Row,
    labels: &'a [Field],
    /// The fields of a row before its values: its label, perhaps after the index of R or pandas.
    margin: usize,
}

pub(super) fn read(sheet: &Sheet, axes: Axes, known: &[Symbol]) -> Result<Table, Fault> {
    let grid = Grid { sheet, axes, known };
    // pandas prints the name of the rows on a line of its own.
    let is_axis_name = |row: &Row| row.width() == 1 && names::matching(&row.fields[0].text, &grid.axes).is_some();
    let rows: Vec<_> = sheet.rows.iter().filter(|row| !is_axis_name(row)).collect();
    let (header, body) = grid.split_header(&rows)?;
    let columns = header.labels.iter().map(|label| grid.column(label)).collect::<Result<Vec<_>, _>>()?;
    let mut cells = Vec::new();
    for row in body.iter().filter(|row| !row.repeats(header.row)) {
        let (margin, values) = row.fitted(header.margin + columns.len())?.split_at(header.margin);
        let side = sheet.coordinate(&margin[header.margin - 1], &grid.axes[0])?;
        for (top, value) in columns.iter().zip(values) {
            cells.push(sheet.cell(vec![side.clone(), top.clone()], value, row.line)?);
        }
    }
    Ok(Table { parameters: grid.axes.into(), cells })
}

impl Grid<'_> {
    /// The body starts at the first row that opens with a value, unless that is a header with no corner.
    fn split_header<'r>(&self, rows: &'r [&'r Row]) -> Result<(Header<'r>, &'r [&'r Row]), Fault> {
        let first = rows.iter().position(|row| row.fields.len() > 1 && self.is_label(&row.fields[0]));
        let first =
            first.ok_or_else(|| Fault::anywhere(format!("no row starts with a value of `{}`", self.axes[0])))?;
        let above = first.checked_sub(1).map(|index| rows[index]);
        let longer = rows.get(first + 1).map(|next| next.fields.len()).filter(|&n| n == rows[first].fields.len() + 1);
        let (header, titles, body) = match above {
            _ if longer.is_some_and(|width| !above.is_some_and(|row| self.is_header(row, width))) => {
                let row = rows[first];
                (Header { row, labels: &row.fields[..row.width()], margin: 1 }, &rows[..first], &rows[first + 1..])
            }
            Some(row) if row.width() > 1 || self.is_label(&row.fields[0]) => {
                (self.header(row)?, &rows[..first - 1], &rows[first..])
            }
            _ => {
                let [side, top] = &self.axes;
                let fault = rows[first].fault(format!("the grid has no header with the values of `{top}`"));
                return Err(fault.with_help(format!("start the header with a corner cell such as `{side}\\{top}`")));
            }
        };
        let width = header.margin + header.labels.len();
        if let Some(row) = titles.iter().find(|row| row.width() == width && self.has_labels(row)) {
            return Err(header.row.fault(format!(
                "this row stands below one with numbers, on line {}, but does not start with a value of `{}`",
                row.line, self.axes[0]
            )));
        }
        Ok((header, body))
    }

    /// Whether all but the first of the row's fields are values.
    fn has_labels(&self, row: &Row) -> bool {
        row.width() > 1 && row.fields[1..row.width()].iter().all(|field| self.is_label(field))
    }

    /// Tells a header over rows of that `width` from a title such as `Table 2`.
    fn is_header(&self, row: &Row, width: usize) -> bool {
        let corner = &row.fields[0];
        self.has_labels(row)
            && (row.width() == width || corner.is_blank() || !names::mentioned(&corner.text, &self.axes).is_empty())
    }

    fn header<'r>(&self, row: &'r Row) -> Result<Header<'r>, Fault> {
        let margin = match &row.fields[..row.width()] {
            labels @ [_] => return Ok(Header { row, labels, margin: 1 }),
            [index, corner, _, ..] if index.is_blank() && names::matching(&corner.text, &self.axes).is_some() => 2,
            _ => 1,
        };
        let (corner, [side, top]) = (&row.fields[margin - 1], &self.axes);
        if corner.text.contains('\\')
            && !corner.text.contains('(')
            && names::mentioned(&corner.text, &self.axes) == [top, side]
        {
            let fault = corner.fault(format!("the corner puts `{top}` down the side and `{side}` along the top"));
            return Err(fault.with_help("the claim's `rows` and `columns` say the opposite"));
        }
        Ok(Header { row, labels: &row.fields[margin..row.width()], margin })
    }

    fn column(&self, label: &Field) -> Result<Coordinate, Fault> {
        if !label.is_blank() && !self.is_label(label) {
            return Err(label.fault(format!("`{}` is not a value of `{}`", excerpt(&label.text), self.axes[1])));
        }
        self.sheet.coordinate(label, &self.axes[1])
    }

    /// Whether the field gives a value to a parameter, as against being a title or the corner.
    fn is_label(&self, field: &Field) -> bool {
        let value = names::labelled(&field.text).1;
        if is_number(value) {
            return true;
        }
        if field.is_missing() || !names::mentioned(value, &self.axes).is_empty() {
            return false;
        }
        let source = SourceText::at(names::expression(value), 0);
        let scope = Scope::default();
        let names = scope.parse(&source).and_then(|expr| scope.names_used(&expr));
        names.is_ok_and(|names| names.iter().all(|name| self.known.contains(name) || ["inf", "pi"].contains(&&**name)))
    }
}
