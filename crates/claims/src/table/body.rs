//! The rows below a header. Each is read as cells, refused, or passed over as a note; a note that
//! looks like a row gets a warning.

use std::sync::Arc;

use ruincheck_syntax::Symbol;

use super::lines::{Line, Sorter, is_cell, looks_like_row};
use super::printed::{Convention, Printed};
use super::sheet::{Fault, Field, Form, Row, Sheet};
use super::{Cell, Coordinate, Table, asides, excerpt};

/// The faults, and the doubts, that are told of one table.
const MOST_FAULTS: usize = 20;

#[derive(Clone)]
pub(super) enum Column {
    /// With what the header of a grid gives to its parameters.
    Values(Vec<Coordinate>),
    Parameter(Symbol),
    /// A name that the claim does not use, so that its cells may hold anything.
    Label(Symbol),
    /// The row numbers that R and pandas write.
    Index,
    /// Words or numbers with no name above them, which must not be all that tells two rows apart.
    Words,
}

impl Column {
    pub(super) fn holds_values(&self) -> bool {
        matches!(self, Self::Values(_))
    }

    pub(super) fn is_parameter(&self) -> bool {
        matches!(self, Self::Parameter(_))
    }
}

pub(super) struct Outcome {
    pub(super) table: Table,
    /// Each with its line.
    pub(super) doubts: Vec<(usize, Fault)>,
}

impl Outcome {
    pub(super) fn size(&self) -> usize {
        self.table.cells.len()
    }
}

/// The values that headings have given so far.
type Group = Arc<Vec<(Symbol, Coordinate)>>;

pub(super) struct Body<'a> {
    sheet: &'a Sheet,
    sorter: Sorter<'a>,
    /// Whether a blank at the start of a row is known to repeat the value above it.
    pub(super) is_sparse: bool,
    cells: Vec<Cell>,
    /// The rows that were read, each with its group and its number of cells.
    rows: Vec<(&'a Row, Group, usize)>,
    group: Group,
    /// The parameters that headings below the header give values to.
    grouped: Vec<Symbol>,
    /// Text between or beside rows that gives no value to a parameter.
    unread: Option<Fault>,
    faults: Vec<Fault>,
    doubts: Vec<(usize, Fault)>,
}

impl<'a> Body<'a> {
    /// `top` are the parameters of a grid's header.
    pub(super) fn new(
        sheet: &'a Sheet,
        known: &'a [Symbol],
        head: &'a [&'a Row],
        columns: &[Column],
        top: &[Symbol],
    ) -> Self {
        let named = columns.iter().filter_map(|column| match column {
            Column::Parameter(name) | Column::Label(name) => Some(name),
            _ => None,
        });
        Self {
            sheet,
            sorter: Sorter {
                known,
                head,
                parameters: named.chain(top).cloned().collect(),
                splits_words: sheet.splits_words(),
            },
            is_sparse: false,
            cells: Vec::new(),
            rows: Vec::new(),
            group: Group::default(),
            grouped: Vec::new(),
            unread: None,
            faults: Vec::new(),
            doubts: Vec::new(),
        }
    }

    pub(super) fn doubt(&mut self, row: &Row, message: impl Into<String>) {
        self.doubts.push((row.line, row.fault(message)));
    }

    /// Looks through what stands above the header, and through the comments.
    pub(super) fn pass_over(&mut self, titles: &[&Row], columns: &[Column]) {
        for title in titles {
            match self.sorter.heading(title) {
                // These count only if a heading further down goes on to other values.
                Some(values) => drop(self.regroup(values)),
                None if looks_like_row(title, columns) => {
                    self.doubt(title, "this line looks like a row, but stands above the header and is not checked");
                }
                None => {}
            }
        }
        for comment in self.sheet.comments.iter().filter(|comment| comment.width() > 0) {
            if asides::stands_for_more_rows(comment) {
                self.note_gap(comment);
            } else if looks_like_row(comment, columns) {
                self.doubt(comment, "this looks like a row, but stands in a comment, in quotes or outside the table, and is not checked");
            }
        }
    }

    fn note_gap(&mut self, row: &Row) {
        self.doubt(row, "rows were left out here when the table was printed, and are not checked");
    }

    /// `is_last` unless a further block of the table follows.
    pub(super) fn read(&mut self, rows: &[&'a Row], columns: &[Column], is_last: bool) {
        let lines: Vec<_> = rows.iter().map(|row| (*row, self.sorter.kind(row, columns))).collect();
        let full = lines.iter().filter(|line| matches!(line.1, Line::Cells));
        let convention = |index| self.sheet.convention(full.clone().filter_map(|line| line.0.fields.get(index)), false);
        let conventions: Vec<_> = (0..columns.len()).map(convention).collect();
        let end = if is_last {
            lines.iter().rposition(|line| matches!(line.1, Line::Cells)).unwrap_or(0)
        } else {
            lines.len()
        };
        let mut above = Vec::new();
        for (index, (row, kind)) in lines.into_iter().enumerate() {
            match kind {
                Line::Cells | Line::Note | Line::Prose if index == 0 && is_line_of_units(row, &kind, columns) => {
                    let help = "if it gives units that scale the columns, remove it and write each number in full";
                    self.faults.push(row.fault("the row under the header has no number").with_help(help));
                }
                Line::Cells if index == end && self.is_total(row, columns, &conventions) => {
                    self.doubt(row, "this row is the sum of the others, and is not checked")
                }
                Line::Cells => match self.filled_in(row, columns, &above) {
                    Ok(fields) => {
                        self.read_row(row, &fields, columns, &conventions);
                        above = fields;
                    }
                    Err(fault) => self.faults.push(fault),
                },
                other => self.pass(row, other, columns, index < end),
            }
        }
    }

    /// A line without cells. It `leads` if rows follow it.
    fn pass(&mut self, row: &Row, kind: Line, columns: &[Column], leads: bool) {
        let text = excerpt(&row.text());
        let is_heading = matches!(kind, Line::Prose) || matches!(kind, Line::Note) && asides::is_caption(&text);
        if is_heading && leads && !self.rows.is_empty() {
            self.unread.get_or_insert(unread(row.fault(format!("the heading `{text}` gives no value to a parameter"))));
        }
        match kind {
            Line::Heading(values) if leads => {
                let new: Vec<_> =
                    values.iter().map(|it| it.0.clone()).filter(|it| !self.grouped.contains(it)).collect();
                self.grouped.extend(new);
                let fault = self.regroup(values).err();
                self.faults.extend(fault);
            }
            Line::Gap => self.note_gap(row),
            Line::Note if looks_like_row(row, columns) => {
                self.doubt(row, "this line looks like a row, but is taken for a note and is not checked");
            }
            Line::Prose if leads => {
                self.doubt(row, format!("`{text}` is taken for a heading that gives no value to a parameter"))
            }
            Line::Prose if row.filled().any(Field::is_number) || columns.len() == row.filled().count() => {
                self.doubt(row, format!("`{text}` is taken for a note, and is not checked"));
            }
            _ => {}
        }
    }

    /// A last row that alone is called a total, and whose value is the sum of those above, to the digits printed.
    fn is_total(&self, row: &Row, columns: &[Column], conventions: &[Convention]) -> bool {
        let printed = || {
            let index = columns.iter().position(Column::holds_values)?;
            Printed::read_with(&row.fields.get(index)?.text, conventions[index]).ok()
        };
        let is_total = |row: &Row| row.filled().next().is_some_and(|first| asides::is_summary(&first.text));
        let is_called_so = self.rows.len() > 1 && is_total(row) && !self.rows.iter().any(|above| is_total(above.0));
        is_called_so.then(printed).flatten().is_some_and(|total| {
            let above = self.cells.iter().filter_map(|cell| cell.printed.as_ref());
            let slack: f64 = above.clone().chain([&total]).map(|it| 10_f64.powi(it.last_place) / 2.0).sum();
            let sum: f64 = above.map(|it| it.value.to_f64()).sum();
            (sum - total.value.to_f64()).abs() <= slack + sum.abs() * 1e-12
        })
    }

    fn regroup(&mut self, values: Vec<(Symbol, Field)>) -> Result<(), Fault> {
        for (name, field) in values {
            let value = field.coordinate(&name, self.sheet.convention([&field].into_iter(), false))?;
            let group = Arc::make_mut(&mut self.group);
            group.retain(|earlier| earlier.0 != name);
            group.push((name, value));
        }
        Ok(())
    }

    /// In a typeset table, blanks at the start of a row stand for the values `above` them.
    fn filled_in(&mut self, row: &'a Row, columns: &[Column], above: &[&'a Field]) -> Result<Vec<&'a Field>, Fault> {
        let mut fields: Vec<_> = row.fitted(columns.len())?.iter().collect();
        let blanks = fields.iter().take_while(|field| field.is_blank()).count();
        let is_typeset = matches!(self.sheet.form, Form::Latex | Form::Aligned);
        let (left, right) = columns.split_at(blanks);
        if is_typeset && !above.is_empty() && left.iter().any(Column::is_parameter) && right[0].is_parameter() {
            fields[..blanks].copy_from_slice(&above[..blanks]);
            if !std::mem::replace(&mut self.is_sparse, true) {
                self.doubt(row, "a blank at the start of a row is read as the value above it, here and further down");
            }
        }
        Ok(fields)
    }

    fn read_row(&mut self, row: &'a Row, fields: &[&Field], columns: &[Column], conventions: &[Convention]) {
        let (mut at, count) = (Vec::new(), self.cells.len());
        let all = || columns.iter().zip(fields).zip(conventions.iter().copied());
        for ((column, field), convention) in all() {
            match column {
                Column::Parameter(name) => match field.coordinate(name, convention) {
                    Ok(coordinate) => at.push(coordinate),
                    Err(fault) => self.faults.push(fault),
                },
                Column::Label(name) => {
                    at.push(
                        field
                            .coordinate(name, convention)
                            .unwrap_or_else(|_| Coordinate::Expression(field.text.clone())),
                    );
                }
                // In lined-up text, what passes for an index may be a parameter without a name.
                Column::Words | Column::Index
                    if self.unread.is_none()
                        && (matches!(column, Column::Words) || self.sheet.form == Form::Aligned) =>
                {
                    self.unread = Some(unread(field.fault("this column has no name")))
                }
                _ => {}
            }
        }
        for ((column, field), convention) in all() {
            if let Column::Values(top) = column {
                match field.cell([at.as_slice(), top].concat(), row.line, convention) {
                    Ok(cell) => self.cells.push(cell),
                    Err(fault) => self.faults.push(fault),
                }
            }
        }
        self.rows.push((row, self.group.clone(), self.cells.len() - count));
    }

    fn apply_groups(&mut self) -> Result<(), Fault> {
        let mut cells = self.cells.iter_mut();
        for (row, group, count) in &self.rows {
            let value = |name: &Symbol| {
                let found = group.iter().find(|given| given.0 == *name).map(|given| given.1.clone());
                found.ok_or_else(|| {
                    row.fault(format!("no heading above this row gives `{name}`, as one further down does"))
                })
            };
            let values = self.grouped.iter().map(value).collect::<Result<Vec<_>, _>>()?;
            cells.by_ref().take(*count).for_each(|cell| cell.at.extend_from_slice(&values));
        }
        self.sorter.parameters.append(&mut self.grouped);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Outcome, Vec<Fault>> {
        let fault = self.apply_groups().err();
        self.faults.extend(fault);
        if let Some(rest) = self.faults.len().checked_sub(MOST_FAULTS).filter(|&rest| rest > 1) {
            self.faults.truncate(MOST_FAULTS + 1);
            let next = self.faults.pop().map(|next| next.with_help(format!("the table has {} more errors", rest - 1)));
            self.faults.extend(next);
        }
        if !self.faults.is_empty() {
            return Err(self.faults);
        }
        let table = Table { parameters: self.sorter.parameters, cells: self.cells, warnings: Vec::new() };
        if let Some(fault) = self.unread.filter(|_| table.has_two_values_at_a_point(|_| true)) {
            return Err(fault.into());
        }
        self.doubts.sort_by_key(|doubt| doubt.0);
        if let Some(rest) = self.doubts.len().checked_sub(MOST_FAULTS).filter(|&rest| rest > 0) {
            self.doubts.truncate(MOST_FAULTS);
            let last =
                self.doubts.pop().map(|(line, last)| (line, last.with_help(format!("{rest} more warnings follow it"))));
            self.doubts.extend(last);
        }
        Ok(Outcome { table, doubts: self.doubts })
    }
}

fn unread(fault: Fault) -> Fault {
    fault.with_help(
        "nothing else tells some rows apart; give the parameter a column, or write headings as `name = value`",
    )
}

fn is_line_of_units(row: &Row, kind: &Line, columns: &[Column]) -> bool {
    let is_filled = matches!(kind, Line::Cells) && row.width() == columns.len() && row.filled().count() > 1;
    let has_digits = || row.filled().any(|field| field.text.starts_with(|it: char| it.is_ascii_digit()));
    !row.filled().any(is_cell) && (asides::gives_units(row) || is_filled && !has_digits())
}
