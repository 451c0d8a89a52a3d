//! Sums, products, limits and extrema. The body of each is the rest of its term.

use super::condition::Range;
use super::cursor::Cursor;
use super::factor::is_mark;
use super::name::Written;
use super::spelling::only_variable;
use super::{Read, Reader, ambiguous, negate};
use crate::latex::typeset::{Bracket, Kind, Node, span_of};
use crate::{Expr, ExprKind, Operator, Problem, Relation, Span, Symbol};

impl Reader<'_> {
    pub(super) fn series(&mut self, sign: &Node, cursor: &mut Cursor<'_>) -> Read {
        let limits = cursor.limits()?;
        let head = cursor.since(sign.span);
        let sub = limits.sub.unwrap_or_default();
        let (first, filter) = match sub.iter().position(|node| node.is_any(",;")) {
            Some(comma) => (&sub[..comma], Some(&sub[comma + 1..])),
            None => (sub, None),
        };
        let (index, from, to) = self.index_range(first, limits.sup, head)?;
        let filter = filter.map(|nodes| self.binding(&index, |reader| reader.condition(nodes, head))).transpose()?;
        let mut factors = self.binding(&index, |reader| reader.factors(cursor))?;
        let beside = if sign.is('∏') { self.end_of_product(&mut factors, &index)? } else { None };
        let mut body = self.binding(&index, |reader| reader.product(factors))?;
        let span = head.through(body.span);
        if let Some(filter) = filter {
            body = self.builtin("if", [filter, body, Expr::number(u8::from(sign.is('∏')), head)], span)?;
        }
        let series = self.bind(if sign.is('∑') { "sum" } else { "prod" }, body, &index, vec![from, to], span)?;
        cursor.reaching.push(index);
        Ok(match beside {
            Some((operator, other)) => Expr::binary(operator, series, other),
            None => series,
        })
    }

    /// A last factor that is free of the index may count once or every time. Only another sum or
    /// product over the same index surely stands outside, and is given back.
    fn end_of_product(
        &mut self,
        factors: &mut Vec<(Operator, Expr)>,
        index: &Symbol,
    ) -> Read<Option<(Operator, Expr)>> {
        let mut beside = None;
        while let [_, .., (_, last)] = factors.as_slice()
            && !self.mentions(last, index)?
        {
            if beside.is_some() || !starts_series_over(last, index) {
                let what = format!("the factor is free of `{index}`, and may stand inside the product or after it");
                return Err(ambiguous(&what, last.span, "put the product, or its body, in brackets"));
            }
            beside = factors.pop();
        }
        Ok(beside)
    }

    /// `_{k=a}^b`, `_{k \ge a}` or `_{a \le k < b}`.
    fn index_range(&mut self, sub: &[Node], sup: Option<&[Node]>, head: Span) -> Read<(Symbol, Expr, Expr)> {
        let unreadable = || {
            Problem::new("the range of the index cannot be read", head)
                .with_help("write `_{k=1}^{n}`, `_{k \\ge 1}` or `_{1 \\le k \\le n}`")
        };
        if let Some(equals) = sub.iter().position(|node| node.kind == Kind::Relation(Relation::Equal)) {
            let index = only_variable(&sub[..equals]).ok_or_else(unreadable)?;
            let to = sup.ok_or_else(unreadable)?;
            return Ok((index, self.bound_of_index(&sub[equals + 1..], head)?, self.bound_of_index(to, head)?));
        }
        let Some(Range { variable, from: Some(from), to, is_interval: false }) = self.range(sub, head)? else {
            return Err(unreadable());
        };
        let inward = |operator, (end, strict): (Expr, bool)| {
            if strict && !is_infinite(&end) { Expr::binary(operator, end, Expr::number(1, head)) } else { end }
        };
        let to = match (to, sup) {
            (Some(to), None) => inward(Operator::Subtract, to),
            (None, Some(to)) => self.value(to, head)?,
            (None, None) => self.infinity(head)?,
            (Some(_), Some(_)) => return Err(unreadable()),
        };
        Ok((variable, inward(Operator::Add, from), to))
    }

    /// A bound is a whole number, so `[n/2]` is its whole part wherever it has a value.
    fn bound_of_index(&mut self, nodes: &[Node], head: Span) -> Read {
        match nodes {
            [Node { kind: Kind::Group(Bracket::Square, inside, Bracket::Square), span, .. }] => {
                let inside = self.value(inside, *span)?;
                self.builtin("floor", [inside], *span)
            }
            _ => self.value(nodes, head),
        }
    }

    /// The rest of the term, with `variable` bound in it.
    fn body(&mut self, variable: &Symbol, cursor: &mut Cursor<'_>) -> Read {
        let body = self.binding(variable, |reader| reader.term(cursor))?;
        cursor.reaching.push(variable.clone());
        Ok(body)
    }

    pub(super) fn limit(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let unreadable = || Problem::new("a limit needs a subscript such as `_{x \\to 0}`", written.span);
        let sub = written.scripts.sub.filter(|_| written.scripts.sup.is_none()).ok_or_else(unreadable)?;
        let arrow = sub.iter().position(|node| node.is_any("→↓↑")).ok_or_else(unreadable)?;
        let variable = only_variable(&sub[..arrow]).ok_or_else(unreadable)?;
        let (target, side) = approach(&sub[arrow], &sub[arrow + 1..]);
        let target = self.value(target, written.span)?;
        let body = self.body(&variable, cursor)?;
        let span = cursor.since(written.span);
        match side.filter(|_| !is_infinite(&target)) {
            Some(side) => self.one_sided(body, &variable, target, side, span),
            None => match self.whole_limit(&variable, &body, &target, span)? {
                Some(other) => Ok(other),
                None => self.bind("limit", body, &variable, vec![target], span),
            },
        }
    }

    /// The limit along x = a ± 1/h, as h grows.
    pub(super) fn one_sided(
        &mut self,
        body: Expr,
        variable: &Symbol,
        target: Expr,
        side: Operator,
        span: Span,
    ) -> Read {
        let growing = self.fresh("h", &[&body, &target])?;
        let step = Expr::binary(Operator::Divide, Expr::number(1, span), Expr::name(growing.clone(), span));
        let near = self.bind("at", body, variable, vec![Expr::binary(side, target, step)], span)?;
        self.bind("limit", near, &growing, vec![self.infinity(span)?], span)
    }

    /// `\sup_{x \in [a, b]}` and its kin, over real numbers.
    pub(super) fn extremum(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let sub = written.scripts.sub.filter(|_| written.scripts.sup.is_none()).unwrap_or_default();
        let head = span_of(sub, written.span);
        let Range { variable, from, to, is_interval } = self.range(sub, head)?.ok_or_else(|| {
            Problem::new("the range of the variable cannot be read", head).with_help("write `_{x \\in [a, b]}`")
        })?;
        if !is_interval && matches!(&*variable, "i" | "j" | "k" | "l" | "m" | "n") {
            let help = "write `\\in [a, b]` for real numbers, and `max(vector(e, k, n))` for integers";
            return Err(ambiguous(&format!("`{variable}` may run over the integers or the reals"), head, help));
        }
        let from = from.map_or_else(|| Ok((negate(self.infinity(head)?, head), true)), Ok::<_, Problem>)?;
        let to = to.map_or_else(|| Ok((self.infinity(head)?, true)), Ok::<_, Problem>)?;
        let body = self.body(&variable, cursor)?;
        let span = cursor.since(written.span);
        if !is_interval && let Some(other) = self.whole_extremum(&written.stem, &variable, &body, [&from, &to], span)? {
            return Ok(other);
        }
        let binder = if matches!(&*written.stem, "sup" | "max") { "maximum" } else { "minimum" };
        self.bind(binder, body, &variable, vec![from.0, to.0], span)
    }
}

/// The point of a limit, and the sign of the steps away from it if it is taken from one side.
fn approach<'n>(arrow: &Node, target: &'n [Node]) -> (&'n [Node], Option<Operator>) {
    let marks =
        |node: &Node, sign| node.is(sign) || matches!(&node.kind, Kind::Sup(it) | Kind::Sub(it) if is_mark(it, sign));
    match target {
        [point @ .., last] if marks(last, '+') => (point, Some(Operator::Add)),
        [point @ .., last] if marks(last, '-') => (point, Some(Operator::Subtract)),
        _ if arrow.is('↓') => (target, Some(Operator::Add)),
        _ if arrow.is('↑') => (target, Some(Operator::Subtract)),
        _ => (target, None),
    }
}

pub(super) fn is_infinite(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Negate(inner) => is_infinite(inner),
        kind => *kind == ExprKind::Name("inf".into()),
    }
}

fn starts_series_over(expr: &Expr, index: &Symbol) -> bool {
    match &expr.kind {
        ExprKind::Binary(Operator::Multiply | Operator::Divide, first, _) => starts_series_over(first, index),
        ExprKind::Call(name, arguments) if matches!(&**name, "sum" | "prod") => {
            arguments.get(1).is_some_and(|variable| variable.value.kind == ExprKind::Name(index.clone()))
        }
        _ => false,
    }
}
