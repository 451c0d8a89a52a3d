//! One `[[plot]]`: curves that a claim file asks the HTML report to draw.

use ruincheck_syntax::{Problem, Term, TermKind};

use super::errors::{Errors, all};
use super::names::{Names, name_of};
use super::node::Node;
use crate::domain::Range;
use crate::plot::Request;

const KEYS: &[&str] = &["title", "x", "curves", "log_x", "log_y", "params", "define", "macros"];

pub(super) fn request(node: &Node, file_names: &Names, errors: &mut Errors) -> Option<Request> {
    let (node, strays) = node.with_keys(KEYS, "a plot", errors)?;
    let required =
        |key: &str| node.get(key).ok_or_else(|| Problem::new(format!("this plot has no `{key}`"), node.span));
    let title = errors.note(required("title").and_then(Node::text));
    let [log_x, log_y] =
        ["log_x", "log_y"].map(|key| errors.note(node.read(key, Node::flag)).flatten().unwrap_or(false));
    let axis = errors.note(required("x").and_then(|axis| Ok((name_of(axis.text()?)?, axis.span))));
    let setting = file_names.under(&node, &strays, errors).setting(&[], errors)?;
    let formulas = errors.note(required("curves").and_then(Node::entries))?;
    let curves = all(formulas.iter().map(|(label, formula)| {
        Some((label.text.clone(), setting.reading(errors.note(formula.text())?, errors)?.term))
    }))?;
    let (x, span) = axis?;
    let variable = Term { kind: TermKind::Variable(x.clone()), span };
    let terms: Vec<_> = curves.iter().map(|curve| &curve.1).chain([&variable]).collect();
    let declarations = setting.declarations(terms.iter().copied(), &[], errors).filter(|_| !setting.is_incomplete)?;
    let domain = errors.note(declarations.domain(&terms, &[], &[]))?;
    let mut ranged = domain.parameters.iter().filter(|parameter| !parameter.range.is_fixed());
    if !matches!((ranged.next(), ranged.next()), (Some(only), None) if only.name == x && matches!(only.range, Range::Number(_)))
    {
        errors.push(Problem::new(
            format!("a plot needs a range for `{x}`, and one value for every other parameter"),
            span,
        ));
    }
    Some(Request { title: title?.text.clone(), domain, curves, log_x, log_y })
}
