//! Matrices, transposes, diagonals, the identity and the list of ones.

use super::cursor::Cursor;
use super::name::Written;
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Font, Kind, Node, span_of};
use crate::scope::Rank;
use crate::{Expr, ExprKind, Problem, Relation, Span};

/// Stands for the order of `I` and `\mathbf{1}` until the whole formula is read. No user can write it.
pub(super) const OPEN_ORDER: &str = "the order";

pub(super) fn is_transposed(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(name, _) if &**name == "transpose")
}

impl Reader<'_> {
    pub(super) fn table(&mut self, environment: &str, inside: &[Node], span: Span) -> Read {
        match environment {
            "cases" | "dcases" => self.cases(inside, span),
            "matrix" | "pmatrix" | "bmatrix" | "Bmatrix" | "smallmatrix" | "array" => {
                let mut rows = self.rows(inside, span)?;
                let list = |entries| Expr::new(ExprKind::List(entries), span);
                Ok(match (rows.len(), rows[0].len()) {
                    (1, _) => list(rows.remove(0)),
                    (2, 1) if environment != "bmatrix" && self.may_be_binomial(&rows[1][0]) => {
                        let help = "write `\\binom{n}{k}`, or `bmatrix` for a column";
                        return Err(ambiguous("it may be a column or a binomial coefficient", span, help));
                    }
                    (_, 1) => {
                        self.columns.push(span);
                        list(rows.into_iter().flatten().collect())
                    }
                    _ => list(rows.into_iter().map(list).collect()),
                })
            }
            "vmatrix" => {
                let list = |entries| Expr::new(ExprKind::List(entries), span);
                let matrix = list(self.rows(inside, span)?.into_iter().map(list).collect());
                self.builtin("det", [matrix], span)
            }
            _ => Err(Problem::new(format!("the environment `{environment}` cannot be read here"), span)),
        }
    }

    /// Word processors set a binomial coefficient as a column, with the index of a sum below.
    fn may_be_binomial(&self, lower: &Expr) -> bool {
        matches!(&lower.kind, ExprKind::Name(name) if self.bound.contains(name) && !self.is_argument(name))
    }

    /// At least one row, and all of one length.
    fn rows(&mut self, inside: &[Node], span: Span) -> Read<Vec<Vec<Expr>>> {
        let inside = &inside[..inside.len() - usize::from(inside.last().is_some_and(|last| last.is('\n')))];
        let mut rows: Vec<Vec<Expr>> = Vec::new();
        for row in inside.split(|node| node.is('\n')) {
            let place = span_of(row, span);
            let entries: Vec<_> =
                row.split(|node| node.is('&')).map(|it| self.value(it, place)).collect::<Read<_>>()?;
            if rows.first().is_some_and(|first| first.len() != entries.len()) {
                return Err(Problem::new("this row is not as long as the first", place));
            }
            rows.push(entries);
        }
        Ok(rows)
    }

    /// `^\top` always transposes; `^T` does unless it is the power of a number.
    pub(super) fn transposes(&self, base: &Expr, script: &[Node]) -> bool {
        match script {
            [Node { kind: Kind::Letter(letter, font), .. }] if &**letter == "T" => {
                let is_argument = matches!(&base.kind, ExprKind::Name(name) if self.is_argument(name));
                self.rank(base).is_array() || *font == Font::Upright || (is_argument && !self.is_declared("T"))
            }
            [only] => only.is('⊤'),
            _ => false,
        }
    }

    /// `I`, and `\mathbf{1}` or `\mathbf{e}`, with their order as a subscript or left open.
    pub(super) fn unit(&mut self, written: &Written<'_>) -> Read {
        let span = written.span;
        let order = written.scripts.sub.map_or(Ok(Expr::name(OPEN_ORDER, span)), |sub| self.value(sub, span))?;
        let unit = self.builtin(if &*written.stem == "I" { "eye" } else { "ones" }, [order], span)?;
        self.maybe_raised(unit, written.scripts.sup)
    }

    /// `\operatorname{tr} A`, and `\operatorname{diag}` of a list or of its entries.
    pub(super) fn diagonal(&mut self, written: &Written<'_>, cursor: &mut Cursor<'_>) -> Read {
        let array = match cursor.peek_bracket().filter(|inside| inside.iter().any(|node| node.is(','))) {
            Some(_) => Expr::new(ExprKind::List(self.bracketed_values(cursor)?), cursor.last),
            None => self.operand(&written.stem, cursor)?,
        };
        let (span, is_trace) = (cursor.since(written.span), &*written.stem != "diag");
        if self.rank(&array) != if is_trace { Rank::Matrix } else { Rank::List } {
            let wanted = if is_trace { "a matrix" } else { "a list" };
            return Err(Problem::new(format!("`{}` is read only of {wanted}", written.stem), span));
        }
        let (row, column) = (self.fresh("i", &[&array])?, self.fresh("j", &[&array])?);
        let [i, j] = [&row, &column].map(|index| Expr::name(index.clone(), span));
        let order = self.builtin("length", [array.clone()], span)?;
        let (array, order_again) = (Box::new(self.copy(&array)?), self.copy(&order)?);
        let call = if is_trace {
            let entry = Expr::new(ExprKind::Index(array, vec![i.clone(), i]), span);
            self.bind("sum", entry, &row, vec![Expr::number(1, span), order], span)?
        } else {
            let entry = Expr::new(ExprKind::Index(array, vec![i.clone()]), span);
            let test = Expr::chain(i, vec![(Relation::Equal, j.clone())]);
            let entry = self.builtin("if", [test, entry, Expr::number(0, span)], span)?;
            self.bind("matrix", entry, &row, vec![order, j, order_again], span)?
        };
        self.maybe_raised(call, written.scripts.sup)
    }

    /// An open order is that of the formula's first matrix, or else of its first list. Where that is
    /// the wrong one, the shapes do not fit and evaluation says so.
    pub(super) fn settle_orders(&mut self, expr: &mut Expr) -> Read<()> {
        let (mut open, mut arrays, mut pending) = (Vec::new(), Vec::new(), vec![expr]);
        while let Some(part) = pending.pop() {
            match &part.kind {
                ExprKind::Name(name) if &**name == OPEN_ORDER => open.push(part),
                ExprKind::Name(_) => arrays.push((self.rank(part), &*part)),
                _ => pending.extend(part.children_mut().into_iter().rev()),
            }
        }
        let first = |rank| arrays.iter().find(|array| array.0 == rank).map(|array| array.1);
        for order in open {
            let like = first(Rank::Matrix).or_else(|| first(Rank::List)).ok_or_else(|| {
                Problem::new("no list or matrix in the formula tells the order of this", order.span)
                    .with_help("give the order as a subscript, as in `I_n`, or declare the name")
            })?;
            *order = self.builtin("length", [Expr::new(like.kind.clone(), order.span)], order.span)?;
        }
        Ok(())
    }
}
