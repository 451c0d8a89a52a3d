//! Matrices, transposes, the identity and the list of ones.

use super::name::Written;
use super::{Read, Reader, ambiguous};
use crate::expr::latex::typeset::{Font, Kind, Node, span_of};
use crate::expr::scope::Rank;
use crate::expr::{Expr, ExprKind, Operator, Problem, Span};

/// Stands for the order of `I` and `\mathbf{1}` until the whole formula is read. No user can write it.
pub(super) const OPEN_ORDER: &str = "the order";

pub(super) fn is_transposed(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(name, _) if &**name == "transpose")
}

fn inner_or_outer(left: &Expr, right: &Expr) -> Problem {
    let help = "write `u^T v` for the inner product, and `matrix(u[i] * v[j], i, n, j, n)` for the outer";
    ambiguous("it may be an inner or an outer product", left.span.through(right.span), help)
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

    /// Lists are neither rows nor columns, so a column times a row would come out as their inner product.
    pub(super) fn refuse_outer_product(&mut self, left: &Expr, right: &Expr) -> Read<()> {
        self.spend(left.size(), left.span)?;
        if self.rank(left) != Rank::List || self.rank(right) != Rank::List {
            return Ok(());
        }
        if !self.ends_row(self.last_array(left)) && self.ends_row(right) {
            return Err(inner_or_outer(left, right));
        }
        Ok(())
    }

    /// In `t \alpha A` and `t \alpha q`, nothing says whether the first list is a row.
    pub(super) fn refuse_unoriented(&self, factors: &[(Operator, Expr)]) -> Read<()> {
        if factors.len() < 3 {
            return Ok(());
        }
        let ranked = factors.iter().map(|factor| (self.rank(&factor.1), &factor.1));
        let arrays: Vec<_> = ranked.filter(|factor| factor.0.is_array()).collect();
        match &arrays[arrays.iter().take_while(|array| array.0 == Rank::Matrix).count()..] {
            [(_, first), (Rank::List, second), ..] if arrays.len() > 2 && !self.ends_row(first) => {
                Err(inner_or_outer(first, second))
            }
            _ => Ok(()),
        }
    }

    fn last_array<'e>(&self, mut product: &'e Expr) -> &'e Expr {
        while let ExprKind::Binary(Operator::Multiply | Operator::Divide, first, second) = &product.kind {
            product = if self.rank(second).is_array() { second } else { first };
        }
        product
    }

    /// Whether a list is surely a row, if `factor` is its last one.
    fn ends_row(&self, factor: &Expr) -> bool {
        let is_column = self.columns.iter().any(|span| factor.span.through(*span) == factor.span);
        self.rank(factor) == Rank::Matrix
            || is_transposed(factor)
            || (matches!(factor.kind, ExprKind::List(_)) && !is_column)
    }

    /// Where a matrix is due, as in `T + t \alpha`, two lists can only make their outer product.
    pub(super) fn take_for_outer(&mut self, term: &mut Expr) -> Read<()> {
        let span = term.span;
        match &mut term.kind {
            ExprKind::Binary(Operator::Add | Operator::Subtract, left, right) => {
                self.take_for_outer(left)?;
                self.take_for_outer(right)
            }
            ExprKind::Negate(inner) | ExprKind::Binary(Operator::Divide, inner, _) => self.take_for_outer(inner),
            ExprKind::Binary(Operator::Multiply, left, right) => {
                self.spend(left.size() + right.size(), span)?;
                let is_product = matches!(right.kind, ExprKind::Binary(..));
                match (self.rank(left), self.rank(right)) {
                    (Rank::List, Rank::List) if self.rank(self.last_array(left)) == Rank::List => {
                        *term = self.outer_product(left, right, span)?;
                        Ok(())
                    }
                    (Rank::Number, Rank::Number) if !is_product => self.take_for_outer(left),
                    (Rank::Number, Rank::Number) if left.children().is_empty() => self.take_for_outer(right),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    fn outer_product(&mut self, column: &Expr, row: &Expr, span: Span) -> Read {
        let (mut entries, mut ranges) = (Vec::new(), Vec::new());
        for (list, stem) in [(column, "i"), (row, "j")] {
            let index = Expr::name(self.fresh(stem, &[column, row])?, span);
            entries.push(Expr::new(ExprKind::Index(Box::new(self.copy(list)?), vec![index.clone()]), span));
            ranges.extend([index, self.builtin("length", [list.clone()], span)?]);
        }
        let entry = entries.into_iter().reduce(|left, right| Expr::binary(Operator::Multiply, left, right));
        self.builtin("matrix", entry.into_iter().chain(ranges), span)
    }

    /// `I`, and `\mathbf{1}` or `\mathbf{e}`, with their order as a subscript or left open.
    pub(super) fn unit(&mut self, written: &Written<'_>) -> Read {
        let span = written.span;
        let order = written.scripts.sub.map_or(Ok(Expr::name(OPEN_ORDER, span)), |sub| self.value(sub, span))?;
        let unit = self.builtin(if &*written.stem == "I" { "eye" } else { "ones" }, [order], span)?;
        self.maybe_raised(unit, written.scripts.sup)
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
