//! A table with the values of one parameter down its side, and of another along its top.

use ruincheck_syntax::Symbol;

use super::body::{Body, Column, Outcome};
use super::sheet::{Fault, Field, Form, Row, Sheet};
use super::{Coordinate, asides, excerpt, names, unnamed};

/// The lines at the top that are searched for a header of several parts.
const MOST_TITLES: usize = 50;

/// The parameter of the rows, and that of the columns.
type Axes = [Symbol; 2];

struct Grid<'a> {
    sheet: &'a Sheet,
    axes: Axes,
    known: &'a [Symbol],
}

struct Header {
    /// Among the rows.
    index: usize,
    /// The fields of the header before its labels.
    corner: usize,
    /// The columns before the values: that of the side, perhaps after an index or other parameters.
    margin: Vec<Column>,
    /// The rows below it that still belong to it.
    depth: usize,
}

pub(super) fn read(sheet: &Sheet, axes: Axes, known: &[Symbol]) -> Result<Outcome, Vec<Fault>> {
    let grid = Grid { sheet, axes, known };
    grid.refuse_exchanged_names()?;
    let rows: Vec<_> = sheet.rows.iter().filter(|row| grid.lone_axis(row).is_none()).collect();
    let header = grid.wide_header(&rows).map_or_else(|| grid.header(&rows), Ok)?;
    let row = rows[header.index];
    // A `longtable` states its header twice.
    let above: Vec<_> = rows[..header.index].iter().copied().filter(|title| !title.repeats(row)).collect();
    let (titles, levels) = grid.upper_levels(&above, row, &header)?;
    let width = header.margin.len() + row.width() - header.corner;
    if let Some(title) = titles.iter().find(|title| title.width() == width && grid.has_labels(title)) {
        let message = format!(
            "this row stands below one with numbers, on line {}, but does not start with a value of `{}`",
            title.line, grid.axes[0]
        );
        return Err(row.fault(message).into());
    }
    let top: Vec<_> = [grid.axes[1].clone()].into_iter().chain(levels.iter().map(|level| level.0.clone())).collect();
    let mut columns = grid.columns(row, &header, &levels)?;
    let (head, mut rest) = rows.split_at(header.index + 1 + header.depth);
    let mut body = Body::new(sheet, known, head, &columns, &top);
    body.is_sparse = header.depth > 0;
    body.pass_over(titles, &columns);
    // A wide grid goes on in further blocks, each under a header with the same corner.
    let first =
        rest.iter().find(|row| row.fields.len() >= columns.len()).map(|row| &row.fields[header.margin.len() - 1].text);
    loop {
        let opens_block = |index: &usize| levels.is_empty() && grid.opens_block(&rest[*index..], row, &header, first);
        let end = (1..rest.len()).find(opens_block).unwrap_or(rest.len());
        body.read(&rest[..end], &columns, end == rest.len());
        let Some(next) = rest.get(end) else { return body.finish() };
        (columns, rest) = (grid.columns(next, &header, &[])?, &rest[end + 1..]);
    }
}

/// A parameter whose values stand over groups of columns, with one for each column.
type Level = (Symbol, Vec<Coordinate>);

impl Grid<'_> {
    /// R and pandas print the name of an axis on a line of its own.
    fn lone_axis(&self, row: &Row) -> Option<&Symbol> {
        let mut filled = row.filled();
        names::matching(&filled.next().filter(|_| filled.next().is_none())?.text, &self.axes)
    }

    fn exchanged(&self, field: &Field) -> Fault {
        let [side, top] = &self.axes;
        let fault = field.fault(format!("the corner puts `{top}` down the side and `{side}` along the top"));
        fault.with_help("the claim's `rows` and `columns` say the opposite")
    }

    /// Where the two names stand one above the other, the upper one is that of the columns.
    fn refuse_exchanged_names(&self) -> Result<(), Fault> {
        let name = |row: &Row| names::matching(&row.filled().next()?.text, &self.axes).cloned();
        for [upper, lower] in self.sheet.rows.windows(2).take(MOST_TITLES).map(|pair| [&pair[0], &pair[1]]) {
            let is_lone = self.lone_axis(lower).is_some() && self.has_labels(upper)
                || self.lone_axis(upper).is_some()
                    && self.has_labels(lower)
                    && (upper.indent > lower.indent || upper.fields[0].is_blank());
            if is_lone && [name(upper), name(lower)] == self.axes.clone().map(Some) {
                return Err(self.exchanged(&lower.fields[0]));
            }
        }
        Ok(())
    }

    /// The next row that has a number and is no heading.
    fn next_numeric(&self, rows: &[&Row], from: usize) -> Option<usize> {
        (from..rows.len()).find(|&index| self.is_numeric(rows[index]))
    }

    fn is_numeric(&self, row: &Row) -> bool {
        let is_heading = asides::assignments(row, self.known)
            .is_some_and(|values| values.iter().all(|it| !self.axes.contains(&it.0)));
        !is_heading && row.filled().any(|field| self.is_label(field))
    }

    /// A header with several columns before its labels: an index, a title beside the rows, or other parameters.
    fn wide_header(&self, rows: &[&Row]) -> Option<Header> {
        let opens_body = |row: &Row| self.is_numeric(row) && self.is_label(&row.fields[0]);
        let mut above = (0..rows.len().min(MOST_TITLES)).take_while(|&index| !opens_body(rows[index]));
        above.find_map(|index| self.as_wide_header(rows, index))
    }

    fn as_wide_header(&self, rows: &[&Row], index: usize) -> Option<Header> {
        let [side, top] = &self.axes;
        let is_gap =
            |field: &Field| names::is_placeholder(&field.text) || names::matching(&field.text, &self.axes) == Some(top);
        let names_below = rows.get(index + 1).filter(|next| next.filled().any(|field| self.is_side(field)));
        let joined = names_below.and_then(|next| rows[index].with_names_from(next, is_gap));
        let (row, depth) = joined.as_ref().map_or((rows[index], 0), |joined| (joined, 1));
        let is_name = |field: &Field| !self.is_label(field);
        let corner = row.fields[..row.width()].iter().rposition(is_name)? + 1;
        let names =
            row.fields.get(..corner).filter(|names| corner > 1 && corner < row.width() && names.iter().all(is_name))?;
        let below = &rows[index + 1 + depth..];
        let first = below[self.next_numeric(below, 0)?];
        let at = names
            .iter()
            .rposition(|field| self.is_side(field))
            .filter(|&at| first.fields.get(at).is_some_and(|it| self.is_label(it)));
        let others: Vec<_> = self.known.iter().filter(|name| !self.axes.contains(name)).cloned().collect();
        let column = |(place, field): (usize, &Field)| match names::matching(&field.text, &others) {
            _ if place == at.unwrap_or(corner - 1) => {
                (at.is_some() || is_gap(field)).then(|| Column::Parameter(side.clone()))
            }
            Some(name) => Some(Column::Parameter(name.clone())),
            None if at.is_some_and(|at| place > at) => None,
            None if is_gap(field) || self.is_side(field) => unnamed::column(below, place, row.width(), &others)
                .filter(|column| at.is_some() || !matches!(column, Column::Index))
                .or_else(|| self.is_side(first.fields.get(place)?).then_some(Column::Words)),
            None => at
                .filter(|_| self.sheet.form != Form::Spaces || first.width() == row.width())
                .map(|_| Column::Label(names::spelt(&field.text).into())),
        };
        let margin = names.iter().enumerate().map(column).collect::<Option<_>>()?;
        (first.fields.len() >= row.width()).then_some(Header { index, corner, margin, depth })
    }

    fn is_side(&self, field: &Field) -> bool {
        names::mentioned(&field.text, &self.axes).first() == Some(&&self.axes[0]) && !field.text.contains('=')
    }

    /// The body starts at the first row that opens with a value, unless that is a header with no corner.
    fn header(&self, rows: &[&Row]) -> Result<Header, Fault> {
        let [side, top] = &self.axes;
        if let Some(header) = self.header_over_row_names(rows) {
            return Ok(header);
        }
        let first =
            rows.iter().position(|row| row.fields.len() > 1 && self.is_label(&row.fields[0]) && self.is_numeric(row));
        let first = first
            .ok_or_else(|| Fault::anywhere(format!("no row starts with a value of `{side}`")).for_want_of_header())?;
        let above = (0..first).rfind(|&index| self.is_numeric(rows[index])).or(first.checked_sub(1));
        let next = self.next_numeric(rows, first + 1).map(|next| rows[next].fields.len());
        let longer = next.filter(|&width| width == rows[first].fields.len() + 1);
        let (index, corner) = match above {
            _ if longer.is_some_and(|width| !above.is_some_and(|index| self.is_header(rows[index], width))) => {
                (first, 0)
            }
            Some(index) if rows[index].width() > 1 => (index, 1),
            Some(index) if self.is_label(&rows[index].fields[0]) => (index, 0),
            _ => {
                let fault = rows[first].fault(format!("the grid has no header with the values of `{top}`"));
                return Err(fault.with_help(format!("start the header with a corner cell such as `{side}\\{top}`")));
            }
        };
        Ok(Header { index, corner, margin: vec![Column::Parameter(side.clone())], depth: 0 })
    }

    /// A data frame whose first column is the side.
    fn header_over_row_names(&self, rows: &[&Row]) -> Option<Header> {
        let index = self
            .next_numeric(rows, 0)
            .filter(|&index| self.is_side(&rows[index].fields[0]) && self.has_labels(rows[index]))?;
        let (names, _) =
            unnamed::row_names(self.sheet, rows[index], &rows[index + 1..], self.known).filter(|found| found.1)?;
        // With a header that is flush left, the row numbers may be the side's values, and a label be lost.
        let is_plain = rows[index].indent > 0 || rows[index].fields[0].is_quoted;
        is_plain.then(|| Header {
            index,
            corner: 1,
            margin: vec![names, Column::Parameter(self.axes[0].clone())],
            depth: 0,
        })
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

    /// Under a blank corner, or none, only a return to the `first` value of the side shows a new block.
    fn opens_block(&self, rows: &[&Row], top: &Row, header: &Header, first: Option<&String>) -> bool {
        let (row, corner) = (rows[0], &top.fields[..header.corner]);
        let restarts = || {
            let next = self
                .next_numeric(rows, 1)
                .map(|next| rows[next])
                .filter(|next| next.fields.len() + header.corner == row.fields.len() + header.margin.len());
            next.is_some_and(|next| {
                next.fields.get(header.margin.len() - 1).map(|side| &side.text) == first
                    && (header.corner > 0 || row.indent > next.indent)
            })
        };
        row.width() > header.corner
            && row.fields.iter().zip(corner).all(|(own, other)| own.text == other.text)
            && (header.corner > 0 || rows.get(1).is_some_and(|next| next.fields.len() > row.fields.len()))
            && row.fields[header.corner..row.width()].iter().all(|field| self.is_label(field))
            && (corner.iter().any(|field| !field.is_blank()) || restarts())
    }

    /// The titles, less the last ones that give other parameters' values over groups of columns.
    fn upper_levels<'r>(
        &self,
        mut titles: &'r [&'r Row],
        row: &Row,
        header: &Header,
    ) -> Result<(&'r [&'r Row], Vec<Level>), Fault> {
        let others: Vec<_> = self.known.iter().filter(|name| !self.axes.contains(name)).cloned().collect();
        let mut levels = Vec::new();
        while let Some((title, rest)) = titles.split_last() {
            let spans = title.fields.get(header.corner..).unwrap_or_default();
            let mut filled = spans.iter().filter(|field| !field.is_blank());
            let label = filled.clone().next().and_then(|field| names::labelled(&field.text).0);
            let corner =
                header.corner.checked_sub(1).and_then(|last| title.fields.get(last)).map(|field| field.text.as_str());
            let name = label.or(corner).and_then(|name| names::matching(name, &others));
            let is_level = filled.clone().count() > 1 && filled.all(|field| self.is_label(field));
            let is_placed =
                is_level && !spans[0].is_blank() && (self.sheet.form != Form::Spaces || title.width() == row.width());
            let Some(name) = name.filter(|_| is_placed) else { break };
            let convention = self.sheet.convention(spans.iter(), true);
            let over =
                |column: usize| spans.iter().take(column + 1).rfind(|field| !field.is_blank()).unwrap_or(&spans[0]);
            let values = (0..row.width() - header.corner).map(|column| over(column).coordinate(name, convention));
            levels.push((name.clone(), values.collect::<Result<_, _>>()?));
            titles = rest;
        }
        let labels = &row.fields[header.corner..row.width()];
        let is_repeated = labels[1..].iter().any(|label| label.text == labels[0].text);
        let mentions = |title: &&&Row| title.filled().any(|field| !names::mentioned(&field.text, &others).is_empty());
        match titles.iter().rfind(mentions).filter(|_| is_repeated && levels.is_empty()) {
            Some(title) => Err(title
                .fault(
                    "this line seems to tell groups of columns apart, and it is not clear which value belongs to which",
                )
                .with_help("write `name = value` over the first column of each group, or make a claim of each")),
            None => Ok((titles, levels)),
        }
    }

    fn columns(&self, row: &Row, header: &Header, levels: &[Level]) -> Result<Vec<Column>, Vec<Fault>> {
        let [side, top] = &self.axes;
        let (corner, labels) = row.fields[..row.width()].split_at(header.corner);
        if let Some(corner) = corner.last()
            && corner.text.contains('\\')
            && !corner.text.contains('(')
            && names::mentioned(&corner.text, &self.axes) == [top, side]
        {
            return Err(self.exchanged(corner).into());
        }
        let labels: Vec<_> = labels.iter().map(|label| self.without_prefix(label)).collect();
        let convention = self.sheet.convention(labels.iter(), true);
        let (mut columns, mut faults) = (header.margin.clone(), Vec::new());
        for (index, label) in labels.iter().enumerate() {
            let upper = levels.iter().map(|level| level.1[index].clone());
            match label.coordinate(top, convention) {
                Ok(Coordinate::Expression(_)) if !self.is_label(label) => {
                    faults.push(label.fault(format!("`{}` is not a value of `{top}`", excerpt(&label.text))));
                }
                Ok(value) => columns.push(Column::Values([value].into_iter().chain(upper).collect())),
                Err(fault) => faults.push(fault),
            }
        }
        if faults.is_empty() { Ok(columns) } else { Err(faults) }
    }

    /// R puts an `X` before a column's name that starts with a digit.
    fn without_prefix(&self, label: &Field) -> Field {
        let rest = label.text.strip_prefix('X').filter(|rest| rest.starts_with(|digit: char| digit.is_ascii_digit()));
        let number = rest.map(|rest| Field { text: rest.into(), is_quoted: true, ..label.clone() });
        number.filter(Field::is_number).unwrap_or_else(|| label.clone())
    }

    /// Whether the field gives a value to a parameter, as against being a title or the corner.
    fn is_label(&self, field: &Field) -> bool {
        field.is_number()
            || self.without_prefix(field).is_number()
            || names::mentioned(names::labelled(&field.text).1, &self.axes).is_empty()
                && names::matching(&field.text, self.known).is_none()
                && field.is_value(self.known)
    }
}
