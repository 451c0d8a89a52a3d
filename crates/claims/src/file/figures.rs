//! Claims that print numbers: one, or a table of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Problem, Scope, SourceText, Span, Symbol, Term};

use super::Fault;
use super::claim::reading;
use super::names::{Names, name_of};
use super::node::Node;
use crate::finding::Kind;
use crate::subject::{Body, Claim, Figures};
use crate::table::{Cell, Coordinate, Layout, Printed, Table};

pub(super) fn read(node: &Node, names: &Names, folder: Option<&Path>) -> Result<(Scope, Body), Fault> {
    let missing = || Problem::new("`of` must say what the printed numbers are values of", content(node).span);
    let of = node.get("of").ok_or_else(missing)?.text()?;
    let (kind, table) = match node.get("printed") {
        Some(printed) => (Kind::Number, number(node, printed)?),
        None => {
            let layout = layout(node)?;
            let kind = Kind::Table { is_grid: matches!(layout, Layout::Grid { .. }) };
            (kind, table(node, &layout, &known_names(of, names), folder)?)
        }
    };
    if table.cells.iter().all(|cell| cell.printed.is_none()) {
        return Err(Problem::new("this table has no number to check", content(node).span).into());
    }
    let scope = names.scope(&shapes(&table))?;
    let of = reading(of, &scope)?;
    let mut needed = of.term.free_variables();
    needed.extend(names.parameter_names().cloned());
    let coordinates = Arc::new(coordinates(&table, &needed, &scope, content(node).span)?);
    let simulated = node.read("simulated", |paths| paths.count(u32::MAX))?;
    Ok((scope, Body::Figures(Figures { of, kind, table: Arc::new(table), coordinates, simulated })))
}

/// The value that holds, or leads to, the printed numbers.
fn content(node: &Node) -> &Node {
    ["printed", "table", "table_file"].into_iter().find_map(|key| node.get(key)).unwrap_or(node)
}

fn number(node: &Node, printed: &Node) -> Result<Table, Problem> {
    if let Some(stray) = ["rows", "columns", "column", "sheet"].into_iter().find_map(|key| node.get(key)) {
        return Err(Problem::new("this describes a table, and the claim prints one number", stray.span));
    }
    let number = Printed::read(&printed.text_or_number()?.text).map_err(|cause| Problem::new(cause, printed.span))?;
    let cell = Cell { at: Vec::new(), printed: Some(number), line: 1, span: Some(printed.span) };
    Ok(Table { parameters: Vec::new(), cells: vec![cell] })
}

fn layout(node: &Node) -> Result<Layout, Problem> {
    match (node.get("rows"), node.get("columns"), node.get("column")) {
        (Some(rows), Some(columns), None) => match (name_of(rows.text()?)?, name_of(columns.text()?)?) {
            (rows, same) if rows == same => Err(Problem::new("`rows` and `columns` must differ", columns.span)),
            (rows, columns) => Ok(Layout::Grid { rows, columns }),
        },
        (None, None, _) => Ok(Layout::Columns { values: node.string("column")?.unwrap_or_else(|| "printed".into()) }),
        (Some(_), Some(_), Some(column)) => Err(Problem::new("a grid has no `column` of values", column.span)),
        (Some(alone), None, _) | (None, Some(alone), _) => {
            Err(Problem::new("a grid names both `rows` and `columns`", alone.span)
                .with_help("`column` names the column of values in a table that is not a grid"))
        }
    }
}

/// The names that a header may mean. Errors in `of` show when it is read with the table's names.
fn known_names(of: &SourceText, names: &Names) -> Vec<Symbol> {
    let used = names.scope(&[]).and_then(|scope| scope.names_used(&scope.parse(of)?));
    let known: BTreeSet<_> = names.parameter_names().cloned().chain(used.into_iter().flatten()).collect();
    known.into_iter().collect()
}

pub(super) fn path(file: &Node, folder: Option<&Path>) -> Result<PathBuf, Problem> {
    let folder = folder.ok_or_else(|| Problem::new("only a claim file on disk can name a `table_file`", file.span))?;
    Ok(folder.join(file.text()?.text.replace('\\', "/")))
}

fn table(node: &Node, layout: &Layout, known: &[Symbol], folder: Option<&Path>) -> Result<Table, Fault> {
    let Some(file) = node.get("table_file") else {
        if let Some(sheet) = node.get("sheet") {
            return Err(Problem::new("`sheet` belongs to a workbook in `table_file`", sheet.span).into());
        }
        return Ok(Table::inline(content(node).text()?, layout, known)?);
    };
    let path = path(file, folder)?;
    if !path.exists() {
        return Err(Problem::new(format!("there is no file {}", path.display()), file.span)
            .with_help("the path is relative to the claim file")
            .into());
    }
    Table::from_file(&path, node.string("sheet")?.as_deref(), layout, known).map_err(Fault::Elsewhere)
}

fn shapes(table: &Table) -> Vec<(Symbol, Shape)> {
    let shape = |column: usize| match table.cells.first().map(|cell| &cell.at[column]) {
        Some(Coordinate::Expression(text)) if text.replace(' ', "").starts_with("[[") => Shape::Matrix,
        Some(Coordinate::Expression(text)) if text.starts_with('[') => Shape::List,
        _ => Shape::Scalar,
    };
    table.parameters.iter().enumerate().map(|(column, name)| (name.clone(), shape(column))).collect()
}

/// A column that nothing needs may hold labels, so its cells need not be expressions.
fn coordinates(
    table: &Table,
    needed: &BTreeSet<Symbol>,
    scope: &Scope,
    whole: Span,
) -> Result<BTreeMap<String, Term>, Problem> {
    let mut terms = BTreeMap::new();
    for cell in &table.cells {
        for (name, coordinate) in table.parameters.iter().zip(&cell.at) {
            let Coordinate::Expression(text) = coordinate else { continue };
            if terms.contains_key(text) {
                continue;
            }
            let span = cell.span.unwrap_or(whole);
            let source =
                SourceText { text: text.clone(), anchors: (0..=text.len()).map(|at| (at, span.start)).collect() };
            let term = reading(&source, scope).and_then(|reading| match reading.term.free_variables().first() {
                Some(used) => Err(Problem::new(format!("a cell may not depend on the parameter `{used}`"), span)),
                None => Ok(reading.term),
            });
            match term {
                Ok(term) => drop(terms.insert(text.clone(), term)),
                Err(_) if !needed.contains(name) => {}
                Err(cause) => {
                    let message =
                        format!("line {} of the table gives `{name}` as `{text}`: {}", cell.line, cause.message);
                    return Err(Problem { message, span, ..cause });
                }
            }
        }
    }
    Ok(terms)
}

pub(super) fn validate(claim: &Claim, node: &Node) -> Result<(), Problem> {
    let Body::Figures(figures) = &claim.body else { return Ok(()) };
    let domain = claim.domain()?;
    if let Some(loose) = domain.parameters.iter().find(|parameter| !parameter.range.is_fixed()) {
        let message = format!("`{}` has a range, and a printed number needs one value of it", loose.name);
        let help = format!("fix it with `params = {{ {} = … }}`, or name it in the table", loose.name);
        return Err(Problem::new(message, figures.of.expr.span).with_help(help));
    }
    if figures.simulated.is_some() {
        return validate_frequencies(figures, node);
    }
    let ranges = domain.parameters.iter().flat_map(|parameter| parameter.range.terms());
    let used: BTreeSet<_> = ranges.chain([&figures.of.term]).flat_map(Term::free_variables).collect();
    let is_stray = |name: &&Symbol| !used.contains(*name) && claim.declarations.parameters().all(|p| p.name != **name);
    match figures.table.parameters.iter().find(is_stray) {
        // A misspelt header would leave a fixed parameter at its declared value, and refute a right table.
        Some(stray) if !domain.parameters.is_empty() && repeats_a_point(&figures.table, &used) => {
            let message = format!("the table's values change with `{stray}`, which `of` does not use");
            let fixed = domain.parameters.iter().map(|parameter| &*parameter.name);
            Err(Problem::new(message, content(node).span).suggesting(stray, fixed))
        }
        _ => Ok(()),
    }
}

/// Whether two cells print different numbers for the same values of the `used` parameters.
fn repeats_a_point(table: &Table, used: &BTreeSet<Symbol>) -> bool {
    let mut seen = BTreeMap::new();
    table.cells.iter().filter_map(|cell| Some((cell, &cell.printed.as_ref()?.value))).any(|(cell, value)| {
        let columns = table.parameters.iter().zip(&cell.at).filter(|column| used.contains(column.0));
        *seen.entry(columns.map(|column| column.1.to_string()).collect::<Vec<_>>()).or_insert(value) != value
    })
}

fn validate_frequencies(figures: &Figures, node: &Node) -> Result<(), Problem> {
    if let Some(within) = node.get("within") {
        return Err(Problem::new("simulated frequencies get a statistical test, and no `within`", within.span));
    }
    for cell in &figures.table.cells {
        if let Some(printed) = cell.printed.as_ref().filter(|printed| printed.value < 0 || printed.value > 1) {
            let message = format!("`{}` on line {} of the table is not a frequency", printed.text, cell.line);
            return Err(Problem::new(message, cell.span.unwrap_or(content(node).span))
                .with_help("a frequency lies between 0 and 1; write a percentage with its % sign"));
        }
    }
    Ok(())
}
