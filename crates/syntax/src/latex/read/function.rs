//! Calls of defined functions, with their subscripts, primes and powers.

use super::cursor::Cursor;
use super::derivative::small_order;
use super::name::Written;
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Bracket, Kind, Node};
use crate::{Expr, ExprKind, Operator, Problem, Span, Symbol};

fn count(arguments: &[Node]) -> usize {
    if arguments.is_empty() { 0 } else { 1 + arguments.iter().filter(|node| node.is_any(",;")).count() }
}

/// The point and the side in `f(x-)`, `f(0+)` or `f(0^+)`. On a letter, a raised sign is part of the name.
fn sided(argument: &[Node]) -> Option<(&[Node], Operator)> {
    let (last, point) = argument.split_last().filter(|split| count(split.1) == 1)?;
    let sign = match &last.kind {
        Kind::Sup(mark) if mark.len() == 1 && point.iter().all(Node::is_digit) => &mark[0],
        _ => last,
    };
    sign.is_any("+-").then_some((point, if sign.is('+') { Operator::Add } else { Operator::Subtract }))
}

impl Reader<'_> {
    /// `f_n(x)` is a call of `f_n` if that is defined, and otherwise `f(n, x)`. `a_k` may be `a(k)`.
    pub(super) fn defined_call(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let bracket = cursor.peek_bracket();
        let whole = written.whole_name();
        let (name, mut arguments, bracket) = match (&whole, written.scripts.sub) {
            (Some(name), _) if bracket.is_some() && (self.is_function(name) || self.context.is_key) => {
                (name.clone(), Vec::new(), bracket)
            }
            (_, Some(sub)) if !whole.as_ref().is_some_and(|name| self.is_known(name)) => {
                let takes = |total| self.parameters(&written.stem, total).is_some();
                let bracket = bracket.filter(|inside| takes(count(sub) + count(inside)));
                let is_list = self.rank(&Expr::name(written.stem.clone(), written.span)).is_array();
                if is_list || (bracket.is_none() && !takes(count(sub))) {
                    return Ok(None);
                }
                (written.stem.clone(), self.values(sub, written.span)?, bracket)
            }
            _ => return Ok(None),
        };
        let lowered = arguments.len();
        if let Some(inside) = bracket.filter(|_| lowered == 0 && !self.context.is_key)
            && !self.context.scope.defines(&name, count(inside))
        {
            return self.beside_definition(&name, count(inside), written, cursor);
        }
        let mut approach = None;
        if let Some(inside) = bracket {
            let span = cursor.take(1)[0].span;
            if let Some((point, side)) = sided(inside) {
                let elsewhere = Expr::call(&name, [&arguments[..], &[Expr::number(1, span)]].concat(), span);
                let variable = self.fresh("y", &[&elsewhere])?;
                arguments.push(Expr::name(variable.clone(), span));
                approach = Some((variable, self.value(point, span)?, side));
            } else if !inside.is_empty() {
                arguments.extend(self.values(inside, span)?);
            }
        }
        let span = cursor.since(written.span);
        self.check_lowered(&name, &arguments, lowered)?;
        self.note_font(&name, written.font, span)?;
        let call = self.scripted_call(&name, arguments, lowered, written, span)?;
        let Some((variable, point, side)) = approach else { return Ok(Some(call)) };
        self.one_sided(call, &variable, point, side, span).map(Some)
    }

    /// A call with so many `arguments` that no definition of `name` takes, such as `\Gamma(a)` beside a `Gamma(a, x)`.
    fn beside_definition(
        &mut self,
        name: &Symbol,
        arguments: usize,
        written: &Written<'_>,
        cursor: &mut Cursor<'_>,
    ) -> Read<Option<Expr>> {
        let standard = if written.scripts.primes == 0 { self.standard(written, cursor)? } else { None };
        if standard.is_some() || (arguments == 1 && self.is_declared(name)) {
            return Ok(standard);
        }
        let defined: Vec<_> = self.context.scope.functions(name).map(|it| it.written_key()).collect();
        let span = cursor.peek().map_or(written.span, |bracket| written.span.through(bracket.span));
        let message =
            format!("no definition of `{name}` takes {arguments} argument{}", if arguments == 1 { "" } else { "s" });
        Err(Problem::new(message, span).with_help(format!("it is called as `{}`", defined.join("` or `"))))
    }

    pub(super) fn parameters(&self, function: &Symbol, count: usize) -> Option<&[Symbol]> {
        self.context.scope.functions(function).filter_map(|it| it.arguments.as_deref()).find(|it| it.len() == count)
    }

    /// Subscripts are the first arguments. Refuses `f_n(x)` where the definition is `f(x, n)`.
    fn check_lowered(&self, function: &Symbol, arguments: &[Expr], lowered: usize) -> Read<()> {
        let later = self.parameters(function, arguments.len()).map_or(&[][..], |names| &names[lowered..]);
        let is_later = |expr: &&Expr| matches!(&expr.kind, ExprKind::Name(name) if later.contains(name));
        match arguments[..lowered].iter().find(is_later) {
            Some(misplaced) => {
                let help = format!("define `{function}` with the subscript as its first argument");
                Err(ambiguous("the subscript may be the first argument or a later one", misplaced.span, help))
            }
            None => Ok(()),
        }
    }

    /// Primes and `^{(2)}` differentiate in the one argument in brackets; other superscripts are powers.
    fn scripted_call(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        lowered: usize,
        written: &Written<'_>,
        span: Span,
    ) -> Read {
        let (order, power) = match written.scripts.sup {
            Some([Node { kind: Kind::Group(Bracket::Round, order, _), span, .. }]) => {
                (small_order(order, *span)?, None)
            }
            power => (0, power),
        };
        let (order, in_brackets) = (order + written.scripts.primes, arguments.len() - lowered);
        if order > 0 && in_brackets != 1 {
            return Err(ambiguous(
                "the derivative may be in any argument",
                span,
                "write it with `\\frac{\\partial}{…}`",
            ));
        }
        if let Some(script) = written.scripts.sup.filter(|_| written.scripts.primes == 0 && in_brackets > 0)
            && let Some(other) = self.superscript_of_defined(&Expr::call(name, arguments.clone(), span), script)?
        {
            return Ok(other);
        }
        if let ([argument], 0, None) = (&arguments[..], lowered + order, power)
            && let Some(other) = self.call_of_value(name, argument, span)?
        {
            return Ok(other);
        }
        let call = match order {
            0 => Expr::call(name, arguments, span),
            _ => self.derivative_of_function(name, arguments, order, span)?,
        };
        if in_brackets > 0 { self.power_of_call(call, power) } else { self.maybe_raised(call, power) }
    }

    /// `\sin^2 x` is a square, but `F^{-1}(p)` is not a reciprocal.
    pub(super) fn power_of_call(&mut self, call: Expr, power: Option<&[Node]>) -> Read {
        if power.is_some_and(is_minus_one) {
            let help = "write a reciprocal with `\\frac`, and an inverse with `root(…)`";
            return Err(ambiguous("it may be the inverse function or the reciprocal", call.span, help));
        }
        self.maybe_raised(call, power)
    }

    pub(super) fn maybe_raised(&mut self, base: Expr, power: Option<&[Node]>) -> Read {
        let span = base.span;
        match power {
            Some(script) => self.raised(base, script, span),
            None => Ok(base),
        }
    }
}

pub(super) fn is_minus_one(script: &[Node]) -> bool {
    matches!(script, [minus, Node { kind: Kind::Digit('1'), .. }] if minus.is('-'))
}
