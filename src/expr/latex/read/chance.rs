//! `\mathbb{E}`, `\Pr` and `\operatorname{Var}` of a name that is declared as a law.

use super::cursor::Cursor;
use super::name::Written;
use super::{Read, Reader};
use crate::expr::latex::typeset::{Font, Node};
use crate::expr::{Expr, ExprKind, Operator, Problem, Relation, Span, Symbol};

/// Over which law a mean is taken, and given which event.
struct Average {
    random: Symbol,
    given: Option<Expr>,
    span: Span,
}

impl Reader<'_> {
    /// `None` for a plain `E` or `P` without a bracket, which is a name like any other.
    pub(super) fn chance(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let is_plain = written.font == Font::Italic && cursor.peek_bracket().is_none();
        if is_plain || written.scripts.sub.is_some() || written.scripts.sup.is_some() {
            return Ok(None);
        }
        let is_probability = written.stem.starts_with('P');
        let (body, given) = match cursor.bracket().map(split_given) {
            Some((inside, given)) if is_probability => (self.condition(inside, cursor.last)?, given),
            Some((inside, given)) => (self.value(inside, cursor.last)?, given),
            None if is_probability => return Ok(None),
            None => (self.operand(&written.stem, cursor)?, None),
        };
        let span = cursor.since(written.span);
        let given = given.map(|event| self.condition(event, span)).transpose()?;
        let random = self.random_variable(&body, given.as_ref(), span)?;
        let average = Average { random, given, span };
        let is_bare = average.given.is_none() && body.kind == ExprKind::Name(average.random.clone());
        Ok(Some(match &*written.stem {
            _ if is_probability => self.probability(body, &average)?,
            "E" if is_bare => self.builtin("mean", [body], span)?,
            "E" => self.mean(body, &average)?,
            _ if is_bare => self.builtin("variance", [body], span)?,
            _ => {
                let square = |expr| Expr::binary(Operator::Power, expr, Expr::number(2, span));
                let copy = self.copy(&body)?;
                let second_moment = self.mean(square(copy), &average)?;
                Expr::binary(Operator::Subtract, second_moment, square(self.mean(body, &average)?))
            }
        }))
    }

    /// Of two laws nothing says that they are independent, so there must be just one.
    fn random_variable(&mut self, body: &Expr, given: Option<&Expr>, span: Span) -> Read<Symbol> {
        let laws: Vec<_> = self.context.scope.laws().filter(|law| !self.bound.contains(law)).cloned().collect();
        let mut names = self.depends_on(body, &laws)?;
        names.extend(given.map(|event| self.depends_on(event, &laws)).transpose()?.unwrap_or_default());
        let used: Vec<_> = names.into_iter().filter(|name| laws.contains(name)).collect();
        match used.as_slice() {
            [only] => Ok(only.clone()),
            [] => Err(Problem::new("nothing in this is declared as a law", span)
                .with_help("define the random variable by its law, as in `X = \"Exponential(1)\"`")),
            _ => Err(Problem::new(format!("the joint law of `{}` is not known", used.join("` and `")), span)
                .with_help("if they are independent, nest `expectation(e, x, law)`")),
        }
    }

    /// E[body | A] is E[body; A] / P(A).
    fn mean(&mut self, body: Expr, average: &Average) -> Read {
        let Average { random, given, span } = average;
        let plain = |reader: &Self, body| {
            reader.bind("expectation", body, random, vec![Expr::name(random.clone(), *span)], *span)
        };
        let Some(given) = given else { return plain(self, body) };
        let mut on_event = |value| {
            let test = self.copy(given)?;
            plain(self, self.builtin("if", [test, value, Expr::number(0, *span)], *span)?)
        };
        Ok(Expr::binary(Operator::Divide, on_event(body)?, on_event(Expr::number(1, *span))?))
    }

    fn probability(&mut self, event: Expr, average: &Average) -> Read {
        let span = average.span;
        if let (ExprKind::Chain(left, links), None) = (&event.kind, &average.given)
            && let [(relation @ (Relation::Greater | Relation::AtMost), level)] = links.as_slice()
            && left.kind == ExprKind::Name(average.random.clone())
            && !self.mentions(level, &average.random)?
        {
            let quantity = if *relation == Relation::Greater { "survival" } else { "cdf" };
            return self.builtin(quantity, [(**left).clone(), level.clone()], span);
        }
        self.mean(self.builtin("if", [event, Expr::number(1, span), Expr::number(0, span)], span)?, average)
    }
}

/// What stands before and after a `\mid`, or a lone `|`.
fn split_given(nodes: &[Node]) -> (&[Node], Option<&[Node]>) {
    let is_lone = nodes.iter().filter(|node| node.is('|')).count() == 1;
    match nodes.iter().position(|node| node.is('∣') || (is_lone && node.is('|'))) {
        Some(bar) => (&nodes[..bar], Some(&nodes[bar + 1..])),
        None => (nodes, None),
    }
}
