//! The forms of a parameter: a value, a list of values, or a range.

use ruincheck_syntax::scope::Shape;
use ruincheck_syntax::{Expr, ExprKind, Problem, Scope, SourceText, Symbol, Term, TermKind};

use super::errors::{Errors, all};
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
    errors: &'a mut Errors,
    unresolved: Vec<Problem>,
}

impl<'a> Reader<'a> {
    /// The parameter, or the errors that using it gives. Those are none if its errors are noted already.
    pub(super) fn read(
        name: Symbol,
        node: &Node,
        scope: &'a Scope,
        errors: &'a mut Errors,
    ) -> Result<Parameter, Vec<Problem>> {
        let mut reader = Self { scope, errors, unresolved: Vec::new() };
        match if node.is_table() {
            reader.table(node)
        } else {
            reader.term(node).map(|term| (Range::Fixed(term), None))
        } {
            Some((range, unit)) if reader.unresolved.is_empty() => Ok(Parameter { name, range, unit, span: node.span }),
            _ => Err(reader.unresolved),
        }
    }

    fn table(&mut self, node: &Node) -> Option<(Range, Option<SourceText>)> {
        let (node, strays) = node.with_keys(KEYS, "a parameter", self.errors)?;
        let unit = self.errors.note(node.read("unit", Node::text_or_number));
        // An unknown key may stand for one that is lacking.
        strays.is_empty().then_some(())?;
        Some((self.range(&node)?, unit.flatten()))
    }

    fn term(&mut self, node: &Node) -> Option<Term> {
        let expr = self.errors.note(expression(node, self.scope))?;
        Some(self.scope.resolve(&expr).unwrap_or_else(|_| {
            self.unresolved.extend(self.scope.problems(&expr));
            Term { kind: TermKind::List(Vec::new()), span: node.span }
        }))
    }

    fn range(&mut self, node: &Node) -> Option<Range> {
        if let Some(value) = node.get("value") {
            self.errors.note_all(node.unknown_keys(&["value", "unit"], "a parameter with a `value`"))?;
            return Some(Range::Fixed(self.term(value)?));
        }
        if let Some(values) = node.get("values") {
            self.errors.note_all(node.unknown_keys(&["values", "unit"], "a parameter with `values`"))?;
            return self.one_of(values);
        }
        if let Some(length) = node.get("weights") {
            self.errors.note_all(node.unknown_keys(&["weights", "unit"], "a probability vector"))?;
            return Some(Range::Weights { length: self.term(length)? });
        }
        let interval = self.interval(node);
        Some(match (node.get("length"), node.get("generator")) {
            (None, None) => Range::Number(interval?),
            (Some(length), None) => Range::List { length: self.term(length)?, entries: interval? },
            (None, Some(order)) => Range::Generator { order: self.term(order)?, rates: interval? },
            (Some(length), Some(_)) => return self.refuse("a generator has no `length`", length),
        })
    }

    fn refuse<T>(&mut self, message: &str, node: &Node) -> Option<T> {
        self.errors.note(Err(Problem::new(message, node.span)))
    }

    fn one_of(&mut self, values: &Node) -> Option<Range> {
        let nodes = self.errors.note(values.list("values"))?;
        let choice =
            |value| self.term(value).and_then(|term| Some((expression(value, self.scope).ok()?.to_string(), term)));
        let mut choices = all(nodes.iter().map(choice))?;
        match choices.len() {
            0 => self.refuse("the list of values is empty", values),
            1 => Some(Range::Fixed(choices.remove(0).1)),
            _ => Some(Range::OneOf(choices)),
        }
    }

    fn interval(&mut self, node: &Node) -> Option<Interval> {
        let integer = self.errors.note(node.read("integer", Node::flag));
        let (low, high) = (self.bound(node, "from", "above"), self.bound(node, "to", "below"));
        let (low, high) = low.zip(high)?;
        let literal = |keys: [&str; 2]| match &node.get(keys[0]).or(node.get(keys[1]))?.content {
            Content::Number(_, value) => Some(value),
            _ => None,
        };
        if let (Some(least), Some(most)) = (literal(["from", "above"]), literal(["to", "below"]))
            && (least > most || least == most && (low.open || high.open))
        {
            return self.refuse("this range is empty: its lower end is not below its upper end", node);
        }
        Some(Interval { low, high, integer: integer?.unwrap_or(false) })
    }

    fn bound(&mut self, node: &Node, closed: &str, open: &str) -> Option<Bound> {
        match (node.get(closed), node.get(open)) {
            (Some(end), None) => Some(Bound { term: self.term(end)?, open: false }),
            (None, Some(end)) => Some(Bound { term: self.term(end)?, open: true }),
            (Some(_), Some(end)) => self.refuse(&format!("a range has `{closed}` or `{open}`, not both"), end),
            (None, None) => {
                self.errors
                    .note(Err(Problem::new(format!("this range lacks `{closed}` or `{open}`"), node.span).with_help(
                        "a parameter is a number, a list, or a table with `from` and `to`, `values` or `value`",
                    )))
            }
        }
    }
}
