//! Joins the rows of a display into one line, without their numbers and closing punctuation.

use super::{Bracket, Gap, Kind, Node};
use crate::Problem;

const DISPLAYS: &[&str] = &[
    "equation",
    "displaymath",
    "math",
    "subequations",
    "align",
    "aligned",
    "alignat",
    "alignedat",
    "flalign",
    "eqnarray",
    "split",
    "multline",
    "multlined",
    "dmath",
];

/// Displays whose rows are formulas of their own, unless they start with a relation.
const GATHERS: &[&str] = &["gather", "gathered"];

pub(super) fn join(nodes: Vec<Node>) -> Result<Vec<Node>, Problem> {
    let gathered = nodes.iter().any(|node| matches!(&node.kind, Kind::Begin(name) if GATHERS.contains(&&**name)));
    let mut line = Vec::new();
    for row in split(nodes)? {
        let aligned_at = row.iter().position(|node| node.is('\t'));
        let mut row = without_tabs(row);
        strip_closing(&mut row);
        let number = leading_number(&row);
        let stands_alone = gathered || aligned_at.is_some_and(|at| at > number);
        append(&mut line, row.split_off(number), stands_alone)?;
    }
    Ok(line)
}

/// The rows of the display, with `\t` for its `&`. Those of matrices and cases stay as they are.
fn split(nodes: Vec<Node>) -> Result<Vec<Vec<Node>>, Problem> {
    let (mut rows, mut row) = (Vec::new(), Vec::<Node>::new());
    // Each open environment, and whether it is part of a table.
    let mut open: Vec<(Node, bool)> = Vec::new();
    let mut gap = Gap::None;
    for mut node in nodes {
        let in_table = open.last().is_some_and(|environment| environment.1);
        node.gap = node.gap.max(std::mem::take(&mut gap));
        match &node.kind {
            Kind::Begin(name) => {
                let is_display = DISPLAYS.contains(&&**name) || GATHERS.contains(&&**name);
                let after_brace = row.last().is_some_and(|last| last.kind == Kind::Open(Bracket::Curly));
                let is_table = in_table || after_brace || !is_display;
                open.push((node.clone(), is_table));
                gap = if is_table { Gap::None } else { node.gap };
                row.extend(is_table.then_some(node));
            }
            Kind::End(name) => {
                open.pop_if(|begin| begin.0.kind == Kind::Begin(name.clone()))
                    .ok_or_else(|| Problem::new("this `\\end` matches no `\\begin`", node.span))?;
                row.extend(in_table.then_some(node));
            }
            Kind::Sign('\n') if !in_table => rows.push(std::mem::take(&mut row)),
            Kind::Sign('&') if !in_table => {
                node.kind = Kind::Sign('\t');
                row.push(node);
            }
            _ => row.push(node),
        }
    }
    rows.push(row);
    open.pop().map_or(Ok(rows), |(begin, _)| Err(Problem::new("this environment never ends", begin.span)))
}

/// Two tabs in a row start another column, which is as far apart as a quad.
fn without_tabs(row: Vec<Node>) -> Vec<Node> {
    let (mut kept, mut gap, mut after_tab) = (Vec::new(), Gap::None, false);
    for mut node in row {
        gap = gap.max(node.gap);
        if node.is('\t') {
            gap = gap.max(if after_tab { Gap::Wide } else { Gap::Typed });
            after_tab = true;
        } else {
            (node.gap, after_tab) = (std::mem::take(&mut gap), false);
            kept.push(node);
        }
    }
    kept
}

/// Whether `nodes` spell `(3)`, `(4.2b)` or `(A.1)`.
fn is_equation_number(nodes: &[Node]) -> bool {
    let [open, inside @ .., close] = nodes else { return false };
    let dotted = inside.iter().any(|node| node.is('.'));
    let allowed = |(at, node): (usize, &Node)| {
        let at_edge = inside.get(at + 1).map_or(inside.len() > 3, |next| at == 0 && next.is('.'));
        node.is_digit() || node.is('.') || (dotted && at_edge && node.letter().is_some())
    };
    (&open.kind, &close.kind) == (&Kind::Open(Bracket::Round), &Kind::Close(Bracket::Round))
        && inside.iter().any(Node::is_digit)
        && inside.iter().enumerate().all(allowed)
}

fn strip_closing(row: &mut Vec<Node>) {
    loop {
        if row.pop_if(|last| last.is_any(",.;")).is_some() {
            continue;
        }
        let Some(open) = row.iter().rposition(|node| matches!(node.kind, Kind::Open(_))) else { return };
        let before = row[..open].last();
        let set_apart = before.is_some_and(|it| it.is_any(",.;") || (row[open].gap == Gap::Wide && !it.is_operator()));
        if !set_apart || !is_equation_number(&row[open..]) {
            return;
        }
        row.truncate(open);
    }
}

/// The length of the equation number that the row starts with.
fn leading_number(row: &[Node]) -> usize {
    let length = row.iter().position(|node| matches!(node.kind, Kind::Close(_))).map_or(0, |close| close + 1);
    let set_apart = row.get(length).is_some_and(|next| next.gap == Gap::Wide && !next.is_any("+-*/"));
    if set_apart && is_equation_number(&row[..length]) { length } else { 0 }
}

fn append(line: &mut Vec<Node>, row: Vec<Node>, stands_alone: bool) -> Result<(), Problem> {
    let mut row = row.into_iter().peekable();
    // A bracket that is broken over two rows is closed and opened again invisibly.
    while line.last().is_some_and(|last| last.kind == Kind::Close(Bracket::Blank)) {
        let sign = row.next_if(Node::is_operator);
        let reopened = row.next_if(|next| next.kind == Kind::Open(Bracket::Blank)).is_some();
        if reopened {
            line.pop();
        }
        if let Some(sign) = sign {
            line.push(sign);
        }
        if !reopened {
            break;
        }
    }
    let Some(mut first) = row.next() else { return Ok(()) };
    match line.last() {
        Some(last) if last.is('-') && first.is('-') => {
            return Err(Problem::new("this minus may repeat the one that ends the row before", first.span));
        }
        Some(last) if last.is_operator() && *last == first => drop(line.pop()),
        Some(last) if stands_alone && !last.is_operator() && !first.is_relation() => {
            let problem = Problem::new("this row starts a second formula", first.span);
            return Err(problem.with_help("give each formula a claim of its own"));
        }
        _ => {}
    }
    first.gap = Gap::Wide;
    line.push(first);
    line.extend(row);
    Ok(())
}
