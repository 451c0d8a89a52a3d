//! One factor: a number, a bracket or a fraction, with its power and its factorial.

use super::cursor::{Cursor, is_prose, unexpected};
use super::number::number;
use super::spelling::only_variable;
use super::{Read, Reader, ambiguous, negate, placed};
use crate::latex::typeset::{Bracket, Gap, Kind, Node};
use crate::plain::depth::check_nesting;
use crate::scope::Rank;
use crate::{Expr, ExprKind, Operator, Problem, Relation, Span};

impl Reader<'_> {
    pub(super) fn factor(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let node = cursor.peek().ok_or_else(|| Problem::new("a value is missing here", cursor.last))?;
        self.nesting += 1;
        check_nesting(self.nesting, node.span)?;
        let base = self.base(node, cursor)?;
        let factor = self.suffixes(base, cursor)?;
        self.nesting -= 1;
        Ok(factor)
    }

    fn base(&mut self, node: &Node, cursor: &mut Cursor<'_>) -> Read {
        if let Some(indicator) = self.indicator(cursor)? {
            return Ok(indicator);
        }
        match &node.kind {
            Kind::Digit(_) => return number(cursor),
            Kind::Sign('.') if cursor.rest.get(1).is_some_and(Node::is_digit) => return number(cursor),
            Kind::Letter(name, font) if !is_prose(node) => return self.named(name, *font, cursor),
            _ => cursor.take(1),
        };
        let span = node.span;
        match &node.kind {
            Kind::Sign('∞') => self.infinity(span),
            Kind::Sign('∑' | '∏') => self.series(node, cursor),
            Kind::Sign('∫') => self.integral(span, cursor),
            Kind::Sign('∂') => self.partial(span, cursor),
            Kind::Sign('|') => self.between_bars(span, cursor),
            Kind::Fraction(upper, lower) => match self.derivative(upper, lower, span, cursor)? {
                Some(derivative) => Ok(derivative),
                None => {
                    Ok(placed(Expr::binary(Operator::Divide, self.value(upper, span)?, self.value(lower, span)?), span))
                }
            },
            Kind::Binomial(upper, lower) => {
                let arguments = [self.value(upper, span)?, self.value(lower, span)?];
                self.builtin("binomial", arguments, span)
            }
            Kind::Root(degree, inside) => self.root(degree.as_deref(), inside, span),
            Kind::Table(environment, inside) => self.table(environment, inside, span),
            Kind::Group(open, inside, close) => self.group((*open, *close), inside, span, cursor),
            _ => Err(unexpected(node)),
        }
    }

    fn root(&mut self, degree: Option<&[Node]>, inside: &[Node], span: Span) -> Read {
        let inside = self.value(inside, span)?;
        let Some(degree) = degree else { return self.builtin("sqrt", [inside], span) };
        let degree = self.value(degree, span)?;
        let is_odd = matches!(&degree.kind, ExprKind::Number(it) if it.is_integer() && it.numer().is_odd());
        let exponent = Expr::binary(Operator::Divide, Expr::number(1, span), degree);
        let root = |base| Expr::binary(Operator::Power, base, exponent.clone());
        if !is_odd || matches!(inside.kind, ExprKind::Number(_)) {
            return Ok(root(inside));
        }
        // An odd root of a negative number is real, and a power with a fraction above is not.
        let is_negative = Expr::chain(self.copy(&inside)?, vec![(Relation::Less, Expr::number(0, span))]);
        let mirrored = negate(root(negate(self.copy(&inside)?, span)), span);
        self.builtin("if", [is_negative, mirrored, root(inside)], span)
    }

    fn group(&mut self, brackets: (Bracket, Bracket), inside: &[Node], span: Span, cursor: &mut Cursor<'_>) -> Read {
        let evaluated = super::evaluation::has_limits(cursor.rest);
        match (brackets, inside) {
            ((Bracket::Curly, Bracket::Blank), [Node { kind: Kind::Table(_, rows), .. }]) => self.cases(rows, span),
            ((Bracket::Blank, Bracket::Bar) | (Bracket::Square, Bracket::Square), _) if evaluated => {
                let body = self.value(inside, span)?;
                self.evaluated(placed(body, span), None, cursor)
            }
            ((open, close), _) if open != close => Err(Problem::new("these brackets do not match", span)),
            ((Bracket::Bar, _), _) => self.absolute(inside, span),
            ((Bracket::Floor, _), _) => {
                let inside = self.value(inside, span)?;
                self.builtin("floor", [inside], span)
            }
            ((Bracket::Ceiling, _), _) => {
                let inside = negate(self.value(inside, span)?, span);
                Ok(negate(self.builtin("floor", [inside], span)?, span))
            }
            ((Bracket::Brace | Bracket::Blank, _), _) => self.unseen_group(inside, span, cursor),
            ((open, _), _) => self.bracketed(open, inside, span, cursor),
        }
    }

    /// Ordinary brackets, and the positive parts `(x)_+` and `(x)^2_+`.
    fn bracketed(&mut self, open: Bracket, inside: &[Node], span: Span, cursor: &mut Cursor<'_>) -> Read {
        let value = placed(self.value(inside, span)?, span);
        let (length, power) = match cursor.rest {
            [mark, ..] if is_positive_part(mark) => (1, None),
            [Node { kind: Kind::Sup(power), .. }, mark, ..] if is_positive_part(mark) => (2, Some(power.as_slice())),
            _ if open != Bracket::Round && only_variable(inside).is_some() && !self.rank(&value).is_array() => {
                let what = "these brackets may take the whole or the fractional part, or only group";
                return Err(ambiguous(what, span, "write `\\lfloor x \\rfloor`, or use round brackets"));
            }
            _ if cursor.peek().is_some_and(Node::is_script) => return Ok(value),
            _ => return Ok(self.needless_brackets(open, inside, &value)?.unwrap_or(value)),
        };
        cursor.take(length);
        let part = self.builtin("max", [value, Expr::number(0, cursor.last)], cursor.since(span))?;
        self.maybe_raised(part, power)
    }

    /// Braces group for TeX but not for the eye: `{a + b} c` shows as a + bc.
    fn unseen_group(&mut self, inside: &[Node], span: Span, cursor: &Cursor<'_>) -> Read {
        let is_edge = |node: Option<&Node>| node.is_none_or(|node| node.is_relation() || node.is('+'));
        let before = cursor.before_last();
        if is_edge(before) && (is_edge(cursor.peek()) || cursor.peek().is_some_and(|next| next.is('-'))) {
            return Ok(placed(self.statement(inside, span)?, span));
        }
        let factors = self.factors_alone(inside, span)?;
        let suffixed = cursor.peek().is_some_and(|next| next.is_script() || next.is('!'));
        let divides = factors.iter().any(|factor| factor.0 == Operator::Divide);
        if ((suffixed || before.is_some_and(|node| node.is('/'))) && factors.len() > 1)
            || divides
            || inside[0].is_any("+-")
        {
            return Err(invisible_braces(span));
        }
        Ok(placed(self.product(factors)?, span))
    }

    fn factors_alone(&mut self, inside: &[Node], span: Span) -> Read<super::arithmetic::Factors> {
        let mut cursor = Cursor::new(inside, span);
        if inside.first().is_some_and(|node| node.is(',')) {
            return Err(ambiguous("`{,}` may set off decimals or thousands", span, "use a point, or `\\,`"));
        }
        let factors = self.factors(&mut cursor)?;
        if cursor.peek().is_some() { Err(invisible_braces(span)) } else { Ok(factors) }
    }

    /// A bar after a value closes, and a bar where a value is due opens.
    fn between_bars(&mut self, open: Span, cursor: &mut Cursor<'_>) -> Read {
        let (mut depth, mut value_due) = (1, true);
        let close = cursor.rest.iter().position(|node| {
            if node.is('|') {
                depth += if value_due { 1 } else { -1 };
            } else {
                value_due = node.is_operator();
            }
            depth == 0
        });
        let close = close.ok_or_else(|| unexpected(&Node { kind: Kind::Sign('|'), span: open, gap: Gap::None }))?;
        let inside = &cursor.take(close + 1)[..close];
        let next_bar = cursor.rest.iter().take_while(|node| !node.is_operator()).position(|node| node.is('|'));
        if next_bar.is_some_and(|at| cursor.rest.get(at + 1).is_some_and(|node| node.is_any("+-"))) {
            return Err(ambiguous("the bars may pair up differently", open, "use `\\left|` and `\\right|`"));
        }
        self.absolute(inside, cursor.since(open))
    }

    fn absolute(&mut self, inside: &[Node], span: Span) -> Read {
        let value = self.value(inside, span)?;
        if self.rank(&value).is_array() {
            return Err(ambiguous("bars around a matrix may be a determinant or a norm", span, "write `\\det`"));
        }
        self.builtin("abs", [value], span)
    }

    /// A power and a factorial, each at most once.
    fn suffixes(&mut self, base: Expr, cursor: &mut Cursor<'_>) -> Read {
        let mut factor = self.factorial(base, cursor)?;
        if let Some(Node { kind: Kind::Sup(exponent), span, .. }) = cursor.next_if(|it| matches!(it.kind, Kind::Sup(_)))
        {
            let span = factor.span.through(*span);
            factor = self.raised(factor, exponent, span)?;
            factor = self.factorial(factor, cursor)?;
        }
        Ok(factor)
    }

    fn factorial(&self, base: Expr, cursor: &mut Cursor<'_>) -> Read {
        let Some(&Node { span: mark, gap, .. }) = cursor.next_if(|node| node.is('!')) else { return Ok(base) };
        if let Some(second) = cursor.eat('!') {
            return Err(Problem::new("there is no double factorial", mark.through(second)).with_help("use `\\prod`"));
        }
        if cursor.peek().is_some_and(|next| next.is_relation() && next.gap == Gap::None) && gap > Gap::None {
            return Err(ambiguous("`!=` may be a factorial or \"not equal\"", mark, "write `\\ne`, or `n! = …`"));
        }
        let span = base.span.through(mark);
        Ok(Expr::new(ExprKind::Factorial(Box::new(base)), span))
    }

    /// `base` with a superscript, the two standing at `span`.
    pub(super) fn raised(&mut self, base: Expr, script: &[Node], span: Span) -> Read {
        if self.transposes(&base, script) {
            let other = self.transpose_or_power(&base, script, span)?;
            return other.map_or_else(|| self.builtin("transpose", [base], span), Ok);
        }
        let exponent = self.value(script, span)?;
        if let Some(other) = self.superscript_of_value(&base, script, &exponent, span)? {
            return Ok(other);
        }
        match exponent.kind {
            ExprKind::Negate(size) if self.rank(&base) == Rank::Matrix => {
                let inverse = self.builtin("inv", [base], span)?;
                Ok(if is_one(&size) { inverse } else { Expr::binary(Operator::Power, inverse, *size) })
            }
            _ => Ok(placed(Expr::binary(Operator::Power, base, exponent), span)),
        }
    }
}

pub(super) fn is_mark(nodes: &[Node], sign: char) -> bool {
    matches!(nodes, [only] if only.is(sign))
}

pub(super) fn is_positive_part(node: &Node) -> bool {
    matches!(&node.kind, Kind::Sub(mark) | Kind::Sup(mark) if is_mark(mark, '+'))
}

pub(super) fn is_one(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Number(value) if *value == 1)
}

fn invisible_braces(span: Span) -> Problem {
    ambiguous("these braces group their contents, but do not show", span, "use brackets, or take the braces away")
}
