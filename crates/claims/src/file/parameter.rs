//! The forms of a parameter: a value, a list of values, or a range.

use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Expr, ExprKind, Problem, Scope, SourceText, Symbol, Term, TermKind};

use super::node::{Content, Node};
use crate::domain::{Bound, Interval, Parameter, Range};

const KEYS: &[&str] =
    &["from", "to", "above", "below", "integer", "values", "value", "length", "weights", "generator", "unit"];

/// What is known of a parameter before any expression is read.
pub(super) fn shape(node: &Node) -> Shape {
    match &node.content {
        Content::Text(source) => Shape::Like(source.clone()),
        Content::List(rows) if rows.iter().any(|row| matches!(row.content, Content::List(_))) => Shape::Matrix,
        Content::List(_) => Shape::List,
        Content::Table(_) if node.get("generator").is_some() => Shape::Matrix,
        Content::Table(_) if node.get("length").or(node.get("weights")).is_some() => Shape::List,
        _ => {
            let first_value = node.get("values").and_then(|values| values.list("values").ok()?.first());
            node.get("value").or(first_value).map_or(Shape::Scalar, shape)
        }
    }
}

/// A number, an expression in a string, or a list of those.
fn expression(node: &Node, scope: &Scope) -> Result<Expr, Problem> {
    let at = |kind| Expr { kind, span: node.span };
    match &node.content {
        Content::Text(source) => scope.parse(source),
        Content::Number(_, value) if *value < 0 => {
            Ok(at(ExprKind::Negate(Box::new(at(ExprKind::Number(value.clone().abs()))))))
        }
        Content::Number(_, value) => Ok(at(ExprKind::Number(value.clone()))),
        Content::List(nodes) => {
            Ok(at(ExprKind::List(nodes.iter().map(|entry| expression(entry, scope)).collect::<Result<_, _>>()?)))
        }
        Content::Flag(_) | Content::Table(_) => Err(node.expected("a number, a list, or an expression in a string")),
    }
}

/// The same as text, for a definition.
pub(super) fn source(node: &Node) -> Result<SourceText, Problem> {
    let Content::List(entries) = &node.content else { return node.text_or_number() };
    let mut whole = SourceText::at("[", node.span.start);
    for (index, entry) in entries.iter().enumerate() {
        whole.text += if index == 0 { "" } else { ", " };
        let part = source(entry)?;
        whole.anchors.extend(part.anchors.iter().map(|&(offset, place)| (whole.text.len() + offset, place)));
        whole.text += &part.text;
    }
    whole.anchors.push((whole.text.len(), node.span.end - 1));
    whole.text.push(']');
    Ok(whole)
}

/// Reads the parameters of one claim. A name that is unknown here is an error only if the claim
/// uses the parameter, since a file's range may lean on names that just some claims declare.
pub(super) struct Reader<'a> {
    scope: &'a Scope,
    unresolved: Option<Problem>,
}

impl<'a> Reader<'a> {
    pub(super) fn read(name: Symbol, node: &Node, scope: &'a Scope) -> Result<Result<Parameter, Problem>, Problem> {
        let mut reader = Self { scope, unresolved: None };
        let (range, unit) = match node.content {
            Content::Table(_) => (reader.range(node.with_keys(KEYS, "a parameter")?)?, unit(node)?),
            _ => (Range::Fixed(reader.term(node)?), None),
        };
        Ok(reader.unresolved.map_or(Ok(Parameter { name, range, unit, span: node.span }), Err))
    }

    fn term(&mut self, node: &Node) -> Result<Term, Problem> {
        Ok(self.scope.resolve(&expression(node, self.scope)?).unwrap_or_else(|problem| {
            self.unresolved.get_or_insert(problem);
            Term { kind: TermKind::List(Vec::new()), span: node.span }
        }))
    }

    fn range(&mut self, node: &Node) -> Result<Range, Problem> {
        if let Some(value) = node.get("value") {
            node.with_keys(&["value", "unit"], "a parameter with a `value`")?;
            return Ok(Range::Fixed(self.term(value)?));
        }
        if let Some(values) = node.get("values") {
            node.with_keys(&["values", "unit"], "a parameter with `values`")?;
            return self.one_of(values);
        }
        if let Some(length) = node.get("weights") {
            node.with_keys(&["weights", "unit"], "a probability vector")?;
            return Ok(Range::Weights { length: self.term(length)? });
        }
        let interval = self.interval(node)?;
        Ok(match (node.get("length"), node.get("generator")) {
            (None, None) => Range::Number(interval),
            (Some(length), None) => Range::List { entries: interval, length: self.term(length)? },
            (None, Some(order)) => Range::Generator { rates: interval, order: self.term(order)? },
            (Some(length), Some(_)) => return Err(Problem::new("a generator has no `length`", length.span)),
        })
    }

    fn one_of(&mut self, values: &Node) -> Result<Range, Problem> {
        let mut choices = Vec::new();
        for value in values.list("values")? {
            choices.push((expression(value, self.scope)?.to_string(), self.term(value)?));
        }
        match choices.len() {
            0 => Err(Problem::new("the list of values is empty", values.span)),
            1 => Ok(Range::Fixed(choices.remove(0).1)),
            _ => Ok(Range::OneOf(choices)),
        }
    }

    fn interval(&mut self, node: &Node) -> Result<Interval, Problem> {
        let (low, high) = (self.bound(node, "from", "above")?, self.bound(node, "to", "below")?);
        let literal = |keys: [&str; 2]| match &node.get(keys[0]).or(node.get(keys[1]))?.content {
            Content::Number(_, value) => Some(value),
            _ => None,
        };
        if let (Some(least), Some(most)) = (literal(["from", "above"]), literal(["to", "below"]))
            && (least > most || least == most && (low.open || high.open))
        {
            return Err(Problem::new("this range is empty: its lower end is not below its upper end", node.span));
        }
        Ok(Interval { low, high, integer: node.read("integer", Node::flag)?.unwrap_or(false) })
    }

    fn bound(&mut self, node: &Node, closed: &str, open: &str) -> Result<Bound, Problem> {
        match (node.get(closed), node.get(open)) {
            (Some(end), None) => Ok(Bound { term: self.term(end)?, open: false }),
            (None, Some(end)) => Ok(Bound { term: self.term(end)?, open: true }),
            (Some(_), Some(end)) => {
                Err(Problem::new(format!("a range has `{closed}` or `{open}`, not both"), end.span))
            }
            (None, None) => Err(Problem::new(format!("this range lacks `{closed}` or `{open}`"), node.span)
                .with_help("a parameter is a number, a list, or a table with `from` and `to`, `values` or `value`")),
        }
    }
}

fn unit(node: &Node) -> Result<Option<SourceText>, Problem> {
    node.read("unit", Node::text_or_number)
}
