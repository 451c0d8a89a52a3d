//! A term at a point or between two: `f(s) \Big|_{s=0}` and `[F(x)]_a^b`.

use super::cursor::Cursor;
use super::factor::is_positive_part;
use super::matrix::OPEN_ORDER;
use super::operator::is_infinite;
use super::spelling::only_variable;
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Kind, Node};
use crate::{Expr, Operator, Problem, Relation, Span, Symbol};

/// Whether `nodes` start with the scripts of an evaluation: two, or a subscript that sets a variable.
pub(super) fn has_limits(nodes: &[Node]) -> bool {
    match nodes {
        _ if nodes.iter().take(2).take_while(|node| node.is_script()).any(is_positive_part) => false,
        [Node { kind: Kind::Sub(sub), .. }, ..] if sub.iter().any(Node::is_relation) => true,
        [first, second, ..] => first.is_script() && second.is_script(),
        _ => false,
    }
}

/// `x = a`, or just `a`.
fn setting(script: &[Node]) -> (Option<Symbol>, &[Node]) {
    let equals = script.iter().position(|node| node.kind == Kind::Relation(Relation::Equal));
    equals.and_then(|at| Some((Some(only_variable(&script[..at])?), &script[at + 1..]))).unwrap_or((None, script))
}

impl Reader<'_> {
    /// A term, with the bar that may follow it. `earlier` is the sum so far.
    pub(super) fn barred_term(&mut self, cursor: &mut Cursor<'_>, earlier: Option<&Expr>) -> Read {
        let term = self.term(cursor)?;
        match cursor.rest {
            [bar, scripts @ ..] if bar.is('|') && has_limits(scripts) => {
                cursor.take(1);
                self.evaluated(term, earlier, cursor)
            }
            _ => Ok(term),
        }
    }

    pub(super) fn evaluated(&mut self, body: Expr, earlier: Option<&Expr>, cursor: &mut Cursor<'_>) -> Read {
        let limits = cursor.limits()?;
        let span = cursor.since(body.span);
        let (named, from) = setting(limits.sub.unwrap_or_default());
        let variable = named.map_or_else(|| self.sole_unknown(&body), Ok)?;
        if let Some(earlier) = earlier
            && self.mentions(earlier, &variable)?
        {
            return Err(ambiguous("the bar may apply to the terms before too", span, "use `\\left.` and `\\right|`"));
        }
        let Some((named, to)) = limits.sup.map(setting) else { return self.at(body, &variable, from, span) };
        if named.is_some_and(|other| other != variable) {
            return Err(Problem::new("the two limits name different variables", span));
        }
        let copy = self.copy(&body)?;
        Ok(Expr::binary(Operator::Subtract, self.at(copy, &variable, to, span)?, self.at(body, &variable, from, span)?))
    }

    /// The one name in `body` that has no value.
    fn sole_unknown(&mut self, body: &Expr) -> Read<Symbol> {
        let names = self.depends_on(body, &[])?.into_iter();
        let unknown: Vec<_> = names.filter(|name| !self.is_declared(name) && &**name != OPEN_ORDER).collect();
        <[Symbol; 1]>::try_from(unknown).map(|[name]| name).map_err(|_| {
            Problem::new("it is unclear which variable takes these limits", body.span).with_help("write `_{x=a}^{b}`")
        })
    }

    fn at(&mut self, body: Expr, variable: &Symbol, point: &[Node], span: Span) -> Read {
        let point = self.value(point, span)?;
        if let Some(other) = self.limit_at_bar(&body, variable, &point, span)? {
            return Ok(other);
        }
        self.bind(if is_infinite(&point) { "limit" } else { "at" }, body, variable, vec![point], span)
    }
}
