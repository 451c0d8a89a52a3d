//! Derivatives: `\frac{d}{dx}`, `\partial_x`, and primes on a defined function.

use super::cursor::Cursor;
use super::spelling::{joined_differential, only_variable, variable};
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Kind, Node};
use crate::{Expr, ExprKind, Problem, Span, Symbol};

/// The order of a derivative, which must be a digit.
pub(super) fn small_order(script: &[Node], span: Span) -> Read<usize> {
    match script {
        [Node { kind: Kind::Digit(digit), .. }] => Ok(usize::from(*digit as u8 - b'0')),
        _ => Err(Problem::new("the order of this derivative must be a number from 0 to 9", span)
            .with_help("write a derivative of any order as `\\frac{d^n}{dx^n}`")),
    }
}

fn is_d(node: &Node) -> bool {
    node.is('∂') || node.letter() == Some("d")
}

/// Takes the `^2` of `d^2` or `dx^2`.
fn order(cursor: &mut Cursor<'_>) -> Read<usize> {
    match cursor.next_if(|node| matches!(node.kind, Kind::Sup(_))) {
        Some(Node { kind: Kind::Sup(script), span, .. }) => small_order(script, *span),
        _ => Ok(1),
    }
}

/// Takes the order from the `numerator` of `\frac{d^n}{dx^n}`, if it is no digit and stands alike below the line.
fn general_order<'n>(numerator: &mut Cursor<'n>, lower: &[Node]) -> Option<&'n [Node]> {
    let Node { kind: Kind::Sup(order), .. } = numerator.peek()? else { return None };
    let is_alone = numerator.rest.get(1).is_none_or(|next| !next.is_script());
    let is_general = is_alone && !matches!(order.as_slice(), [only] if only.is_digit());
    numerator.next_if(|node| is_general && lower.last() == Some(node)).map(|_| order.as_slice())
}

/// Each variable of a denominator such as `\partial x \partial y^2`, as often as its order.
fn denominator(nodes: &[Node], span: Span) -> Read<Option<Vec<Symbol>>> {
    let (mut cursor, mut variables) = (Cursor::new(nodes, span), Vec::new());
    while let Some(node) = cursor.next_if(|_| true) {
        let name = if is_d(node) { variable(&mut cursor) } else { joined_differential(node) };
        let Some(name) = name else { return Ok(None) };
        variables.extend(std::iter::repeat_n(name, order(&mut cursor)?));
    }
    Ok(Some(variables).filter(|variables| !variables.is_empty()))
}

impl Reader<'_> {
    /// The fraction at `span` as a derivative, if it is one.
    pub(super) fn derivative(
        &mut self,
        upper: &[Node],
        lower: &[Node],
        span: Span,
        cursor: &mut Cursor<'_>,
    ) -> Read<Option<Expr>> {
        let mut numerator = Cursor::new(upper, span);
        if numerator.next_if(is_d).is_none() {
            return Ok(None);
        }
        let general = general_order(&mut numerator, lower);
        let Some(variables) = denominator(&lower[..lower.len() - usize::from(general.is_some())], span)? else {
            return Ok(None);
        };
        if order(&mut numerator)? != variables.len() {
            return Err(Problem::new("the orders above and below the line differ", span));
        }
        let body = match numerator.rest {
            [] => self.differentiand(&variables, cursor)?,
            nodes => self.all(nodes, span, Self::term)?,
        };
        let span = cursor.since(span);
        let Some(order) = general else { return self.differentiate(body, &variables, span).map(Some) };
        let order = self.value(order, span)?;
        self.bind("diff", body, &variables[0], vec![order], span).map(Some)
    }

    /// `\partial_x` and `\partial_x^2`.
    pub(super) fn partial(&mut self, sign: Span, cursor: &mut Cursor<'_>) -> Read {
        let scripts = cursor.limits()?;
        let variable = scripts.sub.and_then(only_variable);
        let variable = variable.ok_or_else(|| Problem::new("this derivative lacks its variable", sign))?;
        let variables = vec![variable; scripts.sup.map_or(Ok(1), |script| small_order(script, sign))?];
        let body = self.differentiand(&variables, cursor)?;
        self.differentiate(body, &variables, cursor.since(sign))
    }

    /// The rest of the term. After a bracket or a call the derivative may as well end, so no later factor may vary.
    fn differentiand(&mut self, variables: &[Symbol], cursor: &mut Cursor<'_>) -> Read {
        let nodes = cursor.rest;
        let factors = self.factors(cursor)?;
        let first = nodes.iter().take_while(|node| node.span.end <= factors[0].1.span.end);
        let explicit = nodes[..nodes.len() - cursor.rest.len()].iter().any(|node| node.is('*'));
        if explicit || first.last().is_some_and(|node| node.bracketed().is_some()) {
            for (_, factor) in &factors[1..] {
                let names = self.depends_on(factor, variables)?;
                if variables.iter().any(|variable| names.contains(variable)) {
                    let help = "put all that is differentiated, or the derivative, in brackets";
                    return Err(ambiguous("the derivative may or may not take in this factor", factor.span, help));
                }
            }
        }
        self.product(factors)
    }

    fn differentiate(&self, body: Expr, variables: &[Symbol], span: Span) -> Read {
        crate::plain::depth::check_nesting(variables.len(), span)?;
        variables.iter().rev().try_fold(body, |body, variable| self.bind("diff", body, variable, Vec::new(), span))
    }

    /// The derivative of a defined function in its last argument, which there must be.
    pub(super) fn derivative_of_function(
        &mut self,
        name: &str,
        mut arguments: Vec<Expr>,
        order: usize,
        span: Span,
    ) -> Read {
        let last = arguments.len() - 1;
        let point = std::mem::replace(&mut arguments[last], Expr::number(1, span));
        let elsewhere = Expr::call(name, arguments.iter().map(|it| self.copy(it)).collect::<Read<Vec<_>>>()?, span);
        let (variable, point) = match &point.kind {
            ExprKind::Name(own) if self.is_declared(own) && !self.mentions(&elsewhere, own)? => (own.clone(), None),
            _ => (self.fresh("x", &[&elsewhere])?, Some(point)),
        };
        arguments[last] = Expr::name(variable.clone(), span);
        let derivative = self.differentiate(Expr::call(name, arguments, span), &vec![variable.clone(); order], span)?;
        match point {
            Some(point) => self.bind("at", derivative, &variable, vec![point], span),
            None => Ok(derivative),
        }
    }
}
