//! One `[[plot]]`: curves that a claim file asks the HTML report to draw.

use ruincheck_syntax::{Problem, Term, TermKind};

use super::claim::reading;
use super::names::{Names, name_of};
use super::node::Node;
use crate::domain::Range;
use crate::plot::Request;

const KEYS: &[&str] = &["title", "x", "curves", "log_x", "log_y", "params", "define", "macros"];

pub(super) fn request(node: &Node, file_names: &Names) -> Result<Request, Problem> {
    node.with_keys(KEYS, "a plot")?;
    let required =
        |key: &str| node.get(key).ok_or_else(|| Problem::new(format!("this plot has no `{key}`"), node.span));
    let names = file_names.under(node)?;
    let scope = names.scope(&[])?;
    let (axis, mut curves) = (required("x")?, Vec::new());
    for (label, formula) in required("curves")?.entries()? {
        curves.push((label.text.clone(), reading(formula.text()?, &scope)?.term));
    }
    let x = name_of(axis.text()?)?;
    let variable = Term { kind: TermKind::Variable(x.clone()), span: axis.span };
    let terms: Vec<_> = curves.iter().map(|curve| &curve.1).chain([&variable]).collect();
    let domain = names.declarations(&scope)?.domain(&terms, &[], &[])?;
    let mut ranged = domain.parameters.iter().filter(|parameter| !parameter.range.is_fixed());
    if !matches!((ranged.next(), ranged.next()), (Some(only), None) if only.name == x && matches!(only.range, Range::Number(_)))
    {
        return Err(Problem::new(
            format!("a plot needs a range for `{x}`, and one value for every other parameter"),
            axis.span,
        ));
    }
    Ok(Request {
        title: required("title")?.text()?.text.clone(),
        domain,
        curves,
        log_x: node.read("log_x", Node::flag)?.unwrap_or(false),
        log_y: node.read("log_y", Node::flag)?.unwrap_or(false),
    })
}
