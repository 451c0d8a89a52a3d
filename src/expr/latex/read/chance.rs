//! `\mathbb{E}`, `\Pr` and `\operatorname{Var}` of a name that is declared as a law.

use super::cursor::Cursor;
use super::name::Written;
use super::{Read, Reader};
use crate::expr::latex::typeset::Font;
use crate::expr::{Expr, ExprKind, Operator, Problem, Relation, Span, Symbol};

impl Reader<'_> {
    /// `None` for a plain `E` or `P` without a bracket, which is a name like any other.
    pub(super) fn chance(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let is_plain = written.font == Font::Italic && cursor.peek_bracket().is_none();
        if is_plain || written.scripts.sub.is_some() || written.scripts.sup.is_some() {
            return Ok(None);
        }
        let is_probability = written.stem.starts_with('P');
        let body = match cursor.bracket() {
            Some(inside) if is_probability => self.condition(inside, cursor.last)?,
            Some(inside) => self.value(inside, cursor.last)?,
            None if is_probability => return Ok(None),
            None => self.operand(&written.stem, cursor)?,
        };
        let span = cursor.since(written.span);
        let random = self.random_variable(&body, span)?;
        let is_bare = body.kind == ExprKind::Name(random.clone());
        Ok(Some(match &*written.stem {
            _ if is_probability => self.probability(body, &random, span)?,
            "E" if is_bare => self.builtin("mean", [body], span)?,
            "E" => self.mean(body, &random, span)?,
            _ if is_bare => self.builtin("variance", [body], span)?,
            _ => {
                let square = |expr| Expr::binary(Operator::Power, expr, Expr::number(2, span));
                let copy = self.copy(&body)?;
                let second_moment = self.mean(square(copy), &random, span)?;
                Expr::binary(Operator::Subtract, second_moment, square(self.mean(body, &random, span)?))
            }
        }))
    }

    /// Of two laws nothing says that they are independent, so there must be just one.
    fn random_variable(&mut self, body: &Expr, span: Span) -> Read<Symbol> {
        let laws: Vec<_> = self.context.scope.laws().filter(|law| !self.bound.contains(law)).cloned().collect();
        let used: Vec<_> = self.depends_on(body, &laws)?.into_iter().filter(|name| laws.contains(name)).collect();
        match used.as_slice() {
            [only] => Ok(only.clone()),
            [] => Err(Problem::new("nothing in this is declared as a law", span)
                .with_help("define the random variable by its law, as in `X = \"Exponential(1)\"`")),
            _ => Err(Problem::new(format!("the joint law of `{}` is not known", used.join("` and `")), span)
                .with_help("if they are independent, nest `expectation(e, x, law)`")),
        }
    }

    fn mean(&self, body: Expr, random: &Symbol, span: Span) -> Read {
        self.bind("expectation", body, random, vec![Expr::name(random.clone(), span)], span)
    }

    fn probability(&mut self, event: Expr, random: &Symbol, span: Span) -> Read {
        if let ExprKind::Chain(left, links) = &event.kind
            && let [(relation @ (Relation::Greater | Relation::AtMost), level)] = links.as_slice()
            && left.kind == ExprKind::Name(random.clone())
            && !self.mentions(level, random)?
        {
            let quantity = if *relation == Relation::Greater { "survival" } else { "cdf" };
            return self.builtin(quantity, [(**left).clone(), level.clone()], span);
        }
        self.mean(self.builtin("if", [event, Expr::number(1, span), Expr::number(0, span)], span)?, random, span)
    }
}
