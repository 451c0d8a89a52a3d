//! `\mathbb{E}`, `\Pr` and `\operatorname{Var}` of a name that is declared as a law.

use super::cursor::Cursor;
use super::factor::is_positive_part;
use super::name::Written;
use super::random::Random;
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Font, Kind, Node};
use crate::{Expr, ExprKind, Operator, Relation, Span};

/// Over which law a mean is taken, and given which event.
struct Average {
    random: Random,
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
        let (mut body, given) = match cursor.bracket().map(split_given) {
            Some((inside, given)) if is_probability => (self.condition(inside, cursor.last)?, given),
            Some((inside, given)) => (self.averaged(inside, given.is_some(), cursor)?, given),
            None if is_probability => return Ok(None),
            None => (self.operand(&written.stem, cursor)?, None),
        };
        let span = cursor.since(written.span);
        let mut given = given.map(|event| self.condition(event, span)).transpose()?;
        let random = self.random_variable([&mut body].into_iter().chain(&mut given).collect(), span)?;
        let average = Average { random, given, span };
        let is_bare = average.given.is_none() && body.kind == ExprKind::Name(average.random.variable.clone());
        Ok(Some(match &*written.stem {
            _ if is_probability => self.probability(body, &average)?,
            "E" if is_bare => self.builtin("mean", [average.random.law], span)?,
            "E" => self.mean(body, &average)?,
            _ if is_bare => self.builtin("variance", [average.random.law], span)?,
            _ => {
                let square = |expr| Expr::binary(Operator::Power, expr, Expr::number(2, span));
                let copy = self.copy(&body)?;
                let second_moment = self.mean(square(copy), &average)?;
                Expr::binary(Operator::Subtract, second_moment, square(self.mean(body, &average)?))
            }
        }))
    }

    /// What is averaged in `E[X]`, `E[X; A]` and `E(X - d)_+`, whose bracket has been taken. In
    /// `E(X - a)^2` the bracket may as well be the power's.
    fn averaged(&mut self, inside: &[Node], is_conditional: bool, cursor: &mut Cursor<'_>) -> Read {
        let span = cursor.last;
        if let Some(at) = inside.iter().position(|node| node.is(';')) {
            let (value, event) = (self.value(&inside[..at], span)?, self.condition(&inside[at + 1..], span)?);
            return self.builtin("if", [event, value, Expr::number(0, span)], span);
        }
        let mut body = self.value(inside, span)?;
        if is_conditional {
            return Ok(body);
        }
        if cursor.next_if(is_positive_part).is_some() {
            body = self.builtin("max", [body, Expr::number(0, span)], cursor.since(span))?;
        }
        let is_one_symbol = cursor.last == span && inside.iter().skip(1).all(Node::is_script);
        match cursor.peek() {
            Some(power) if !is_one_symbol && (matches!(power.kind, Kind::Sup(_)) || power.is('!')) => {
                let help = "write `E[(…)^n]` or `(E[…])^n`";
                Err(ambiguous("it may apply before the mean is taken, or after", power.span, help))
            }
            _ => Ok(body),
        }
    }

    /// E[body | A] is E[body; A] / P(A).
    fn mean(&mut self, body: Expr, average: &Average) -> Read {
        let Average { random, given, span } = average;
        let plain =
            |reader: &Self, body| reader.bind("expectation", body, &random.variable, vec![random.law.clone()], *span);
        let Some(given) = given else { return plain(self, body) };
        let mut on_event = |value| {
            let test = self.copy(given)?;
            plain(self, self.builtin("if", [test, value, Expr::number(0, *span)], *span)?)
        };
        Ok(Expr::binary(Operator::Divide, on_event(body)?, on_event(Expr::number(1, *span))?))
    }

    fn probability(&mut self, event: Expr, average: &Average) -> Read {
        let (Random { variable, law }, span) = (&average.random, average.span);
        if let (ExprKind::Chain(left, links), None) = (&event.kind, &average.given)
            && let [(relation @ (Relation::Greater | Relation::AtMost), level)] = links.as_slice()
            && left.kind == ExprKind::Name(variable.clone())
            && !self.mentions(level, variable)?
        {
            let quantity = if *relation == Relation::Greater { "survival" } else { "cdf" };
            return self.builtin(quantity, [law.clone(), level.clone()], span);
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
