//! Claims that print numbers: one, or a table of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Problem, SourceText, Span, Symbol, Term};

use super::errors::Errors;
use super::names::{Names, name_of};
use super::node::Node;
use super::setting::Setting;
use crate::domain::Domain;
use crate::finding::Kind;
use crate::subject::{Body, Claim, Figures, Missing};
use crate::table::{Cell, Coordinate, Layout, Printed, Table};

/// The errors that are told of one table's cells.
const MOST_ERRORS: usize = 20;

/// The setting comes even without a body, unless the table is unreadable and so its names are unknown.
pub(super) fn read(
    node: &Node,
    names: &Names,
    folder: Option<&Path>,
    errors: &mut Errors,
) -> Option<(Setting, Option<Body>)> {
    let lacking = || Problem::new("`of` must say what the printed numbers are values of", content(node).span);
    let of = errors.note(node.get("of").ok_or_else(lacking).and_then(Node::text));
    let simulated = errors.note(node.read("simulated", |paths| paths.count(u32::MAX)));
    let missing = errors.note(node.read("missing", missing)).flatten();
    let found = match node.get("printed") {
        Some(printed) => number(node, printed, errors).map(|table| (Kind::Number, table)),
        None => errors.note(layout(node)).and_then(|layout| {
            let table = table(node, &layout, &known_names(of, names), folder, errors)?;
            Some((Kind::Table { is_grid: matches!(layout, Layout::Grid { .. }) && table.parameters.len() == 2 }, table))
        }),
    };
    let Some((kind, table)) = found else {
        let mut setting = names.setting(&[], errors)?;
        if node.get("printed").is_none() {
            // Any unknown name may be one of the table's.
            let unknown = of.and_then(|of| setting.scope.names_used(&setting.scope.parse(of).ok()?).err());
            errors.note_all(unknown.filter(|_| !setting.is_incomplete));
            setting.is_incomplete = true;
        }
        of.and_then(|of| setting.reading(of, errors));
        return Some((setting, None));
    };
    let setting = names.setting(&shapes(&table), errors)?;
    let of = of.and_then(|of| setting.reading(of, errors));
    let mut needed = of.as_ref().map(|of| of.term.free_variables()).unwrap_or_default();
    needed.extend(names.parameter_names().cloned());
    let coordinates = coordinates(&table, &needed, &setting, content(node).span, errors).map(Arc::new);
    let body = of.zip(coordinates).zip(simulated).map(|((of, coordinates), simulated)| {
        Body::Figures(Figures { of, kind, table: Arc::new(table), coordinates, simulated, missing })
    });
    Some((setting, body))
}

fn missing(node: &Node) -> Result<Missing, Problem> {
    match node.text()?.text.as_str() {
        "pass" => Ok(Missing::Pass),
        "fail" => Ok(Missing::Fail),
        word => Err(Problem::new(format!("`missing` is \"pass\" or \"fail\", not \"{word}\""), node.span)
            .suggesting(word, ["pass", "fail"])),
    }
}

/// The value that holds, or leads to, the printed numbers.
pub(super) fn content(node: &Node) -> &Node {
    ["printed", "table", "table_file"].into_iter().find_map(|key| node.get(key)).unwrap_or(node)
}

fn number(node: &Node, printed: &Node, errors: &mut Errors) -> Option<Table> {
    let strays = ["rows", "columns", "column", "sheet", "missing"].into_iter().filter_map(|key| node.get(key));
    errors.note_all(
        strays.map(|stray| Problem::new("this describes a table, and the claim prints one number", stray.span)),
    );
    let text = errors.note(printed.text_or_number())?.text;
    let number = errors.note(Printed::read(&text).map_err(|cause| Problem::new(cause, printed.span)))?;
    let cell = Cell { at: Vec::new(), printed: Some(number), line: 1, span: Some(printed.span) };
    Some(Table { parameters: Vec::new(), cells: vec![cell], warnings: Vec::new() })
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
fn known_names(of: Option<&SourceText>, names: &Names) -> Vec<Symbol> {
    let used = of.and_then(|of| names.scope(&[]).and_then(|scope| scope.names_used(&scope.parse(of)?)).ok());
    let known: BTreeSet<_> = names.parameter_names().cloned().chain(used.into_iter().flatten()).collect();
    known.into_iter().collect()
}

pub(super) fn path(file: &Node, folder: Option<&Path>) -> Result<PathBuf, Problem> {
    let folder = folder.ok_or_else(|| Problem::new("only a claim file on disk can name a `table_file`", file.span))?;
    Ok(folder.join(file.text()?.text.replace('\\', "/")))
}

fn table(node: &Node, layout: &Layout, known: &[Symbol], folder: Option<&Path>, errors: &mut Errors) -> Option<Table> {
    let Some(file) = node.get("table_file") else {
        errors.note_all(
            node.get("sheet").map(|sheet| Problem::new("`sheet` belongs to a workbook in `table_file`", sheet.span)),
        );
        let table = Table::inline(errors.note(content(node).text())?, layout, known);
        return table.map_err(|problems| errors.note_all(problems)).ok();
    };
    let (path, sheet) = errors.note(path(file, folder)).zip(errors.note(node.string("sheet")))?;
    if !path.exists() {
        let problem = Problem::new(format!("there is no file {}", path.display()), file.span);
        return errors.note(Err(problem.with_help("the path is relative to the claim file")));
    }
    Table::from_file(&path, sheet.as_deref(), layout, known)
        .map_err(|error| errors.push_elsewhere(file.span, error))
        .ok()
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
    setting: &Setting,
    whole: Span,
    errors: &mut Errors,
) -> Option<BTreeMap<String, Term>> {
    let (scope, mut terms, mut problems) = (&setting.scope, BTreeMap::new(), BTreeMap::new());
    for cell in &table.cells {
        for (name, coordinate) in table.parameters.iter().zip(&cell.at) {
            let Coordinate::Expression(text) = coordinate else { continue };
            if terms.contains_key(text) || problems.contains_key(text) || problems.len() == MOST_ERRORS {
                continue;
            }
            let span = cell.span.unwrap_or(whole);
            let source =
                SourceText { text: text.clone(), anchors: (0..=text.len()).map(|at| (at, span.start)).collect() };
            let term = scope.parse(&source).and_then(|expr| scope.resolve(&expr));
            let term = term.and_then(|term| match term.free_variables().first() {
                Some(used) => Err(Problem::new(format!("a cell may not depend on the parameter `{used}`"), span)),
                None => Ok(term),
            });
            match term {
                Ok(term) => drop(terms.insert(text.clone(), term)),
                Err(_) if !needed.contains(name) => {}
                // A definition that the cell uses has an error, which is told at its own place.
                Err(cause) if scope.syntax_errors().any(|error| *error == cause) => {
                    drop(problems.insert(text, (cell.line, cause)))
                }
                Err(cause) => {
                    let message =
                        format!("line {} of the table gives `{name}` as `{text}`: {}", cell.line, cause.message);
                    problems.insert(text, (cell.line, Problem { message, span, ..cause }));
                }
            }
        }
    }
    let mut problems: Vec<_> = problems.into_values().collect();
    problems.sort_by_key(|problem| problem.0);
    let terms = problems.is_empty().then_some(terms);
    errors.note_all(problems.into_iter().map(|problem| problem.1).filter(|_| !setting.is_incomplete));
    terms
}

pub(super) fn validate(claim: &Claim, figures: &Figures, domain: &Domain, node: &Node) -> Vec<Problem> {
    let loose = domain.parameters.iter().filter(|parameter| !parameter.range.is_fixed()).map(|loose| {
        let message = format!("`{}` has a range, and a printed number needs one value of it", loose.name);
        let help = format!("fix it with `params = {{ {} = … }}`, or name it in the table", loose.name);
        Problem::new(message, figures.of.expr.span).with_help(help)
    });
    let mut problems: Vec<_> = loose.collect();
    if figures.simulated.is_some() {
        problems.extend(no_frequencies(figures, node));
    } else if problems.is_empty() {
        problems.extend(misspelt_header(claim, figures, domain, node));
    }
    problems
}

fn misspelt_header(claim: &Claim, figures: &Figures, domain: &Domain, node: &Node) -> Option<Problem> {
    let ranges = domain.parameters.iter().flat_map(|parameter| parameter.range.terms());
    let used: BTreeSet<_> = ranges.chain([&figures.of.term]).flat_map(Term::free_variables).collect();
    let is_stray = |name: &&Symbol| !used.contains(*name) && claim.declarations.parameters().all(|p| p.name != **name);
    match figures.table.parameters.iter().find(is_stray) {
        // A misspelt header would leave a fixed parameter at its declared value, and refute a right table.
        Some(stray)
            if !domain.parameters.is_empty() && figures.table.has_two_values_at_a_point(|name| used.contains(name)) =>
        {
            let message = format!("the table's values change with `{stray}`, which `of` does not use");
            let fixed = domain.parameters.iter().map(|parameter| &*parameter.name);
            Some(Problem::new(message, content(node).span).suggesting(stray, fixed))
        }
        _ => None,
    }
}

fn no_frequencies(figures: &Figures, node: &Node) -> impl Iterator<Item = Problem> {
    let within = node.get("within");
    let within =
        within.map(|within| Problem::new("simulated frequencies get a statistical test, and no `within`", within.span));
    let cells = figures.table.cells.iter().filter_map(|cell| {
        let printed = cell.printed.as_ref().filter(|printed| printed.value < 0 || printed.value > 1)?;
        let message = format!("`{}` on line {} of the table is not a frequency", printed.text, cell.line);
        let problem = Problem::new(message, cell.span.unwrap_or(content(node).span));
        Some(problem.with_help("a frequency lies between 0 and 1; write a percentage with its % sign"))
    });
    within.into_iter().chain(cells.take(MOST_ERRORS))
}
