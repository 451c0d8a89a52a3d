//! Relations, sums and products.

use super::cursor::{Cursor, is_prose};
use super::{Read, Reader, ambiguous, negate};
use crate::latex::typeset::{Gap, Kind, Node};
use crate::plain::depth::Growing;
use crate::scope::Rank;
use crate::{Expr, ExprKind, Operator, Relation, Span};

/// Factors, each with the operator before it. That of the first means nothing.
pub(super) type Factors = Vec<(Operator, Expr)>;

impl Reader<'_> {
    /// A value, a chain of relations, or relations joined by "and" and "or".
    pub(super) fn statement(&mut self, nodes: &[Node], around: Span) -> Read {
        if nodes.iter().any(|node| node.is_word(&["and", "or"]) || node.is('∈')) && !nodes.iter().any(|it| it.is(','))
        {
            return self.condition(nodes, around);
        }
        self.all(nodes, around, Self::chain)
    }

    pub(super) fn chain(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let first = self.sum(cursor)?;
        let mut links = Vec::new();
        while let Some(Node { kind: Kind::Relation(relation), .. }) = cursor.next_if(Node::is_relation) {
            let side = cursor.rest;
            links.push((*relation, self.sum(cursor)?));
            let wedge = side[..side.len() - cursor.rest.len()].iter().find(|node| node.is_any("∧∨"));
            if let Some(wedge) = wedge.filter(|_| cursor.peek().is_some_and(Node::is_relation)) {
                let help = "put a minimum or maximum in brackets, and write `\\land` or `\\lor` for logic";
                return Err(ambiguous("it may join two values or two relations", wedge.span, help));
            }
        }
        let sides = || [&first].into_iter().chain(links.iter().map(|link| &link.1));
        let is_equation = !links.is_empty() && links.iter().all(|link| link.0 == Relation::Equal);
        let equates_matrices = is_equation && sides().any(|side| self.rank(side) == Rank::Matrix);
        let mut chain = Expr::chain(first, links);
        if equates_matrices {
            chain.children_mut().into_iter().try_for_each(|side| self.take_for_outer(side))?;
        }
        Ok(chain)
    }

    pub(super) fn sum(&mut self, cursor: &mut Cursor<'_>) -> Read {
        cursor.reaching.clear();
        let signed = cursor.peek().is_some_and(|node| node.is('-'));
        let first = self.barred_term(cursor, None)?;
        if !signed && let Some(wedge) = cursor.peek().filter(|node| node.is_any("∧∨")) {
            return self.extreme(first, wedge, cursor);
        }
        let mut sum = Growing::new(first);
        while let Some(sign) = cursor.next_if(|node| node.is_any("+-")) {
            let reaching = cursor.reaching.clone();
            let term = self.barred_term(cursor, Some(&sum.expr))?;
            if !reaching.is_empty() {
                let names = self.depends_on(&term, &reaching)?;
                if let Some(variable) = reaching.iter().find(|variable| names.contains(*variable)) {
                    let what = format!("the term may or may not belong to the operator over `{variable}` before it");
                    return Err(ambiguous(&what, term.span, "put the operator's body, or the operator, in brackets"));
                }
            }
            sum = sum.join(if sign.is('+') { Operator::Add } else { Operator::Subtract }, term)?;
        }
        refuse_loose_wedge(cursor)?;
        let is_sum = matches!(sum.expr.kind, ExprKind::Binary(Operator::Add | Operator::Subtract, ..));
        if is_sum && self.rank(&sum.expr) == Rank::Matrix {
            self.take_for_outer(&mut sum.expr)?;
        }
        Ok(sum.expr)
    }

    /// `a \wedge b` is the least, and `a \vee b` the greatest.
    fn extreme(&mut self, first: Expr, wedge: &Node, cursor: &mut Cursor<'_>) -> Read {
        let start = first.span;
        let mut operands = vec![first];
        while cursor.next_if(|node| node == wedge).is_some() {
            operands.push(self.term(cursor)?);
        }
        refuse_loose_wedge(cursor)?;
        self.builtin(if wedge.is('∧') { "min" } else { "max" }, operands, cursor.since(start))
    }

    pub(super) fn term(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let factors = self.factors(cursor)?;
        self.product(factors)
    }

    pub(super) fn factors(&mut self, cursor: &mut Cursor<'_>) -> Read<Factors> {
        let mut factors = vec![(Operator::Multiply, self.signed_factor(cursor)?)];
        loop {
            if let Some(sign) = cursor.next_if(|node| node.is_any("*/")) {
                let operator = if sign.is('*') { Operator::Multiply } else { Operator::Divide };
                factors.push((operator, self.signed_factor(cursor)?));
            } else if starts_factor(cursor.rest) {
                let factor = self.factor(cursor)?;
                if let Some((Operator::Divide, divisor)) = factors.last() {
                    let span = divisor.span.through(factor.span);
                    return Err(ambiguous("`a/bc` may be a/(bc) or (a/b)c", span, "use `\\frac` or brackets"));
                }
                factors.push((Operator::Multiply, factor));
            } else {
                return Ok(factors);
            }
        }
    }

    fn signed_factor(&mut self, cursor: &mut Cursor<'_>) -> Read {
        let sign = cursor.next_if(|node| node.is_any("+-"));
        let factor = self.factor(cursor)?;
        Ok(match sign {
            Some(minus) if minus.is('-') => negate(factor, minus.span),
            _ => factor,
        })
    }

    /// There is at least one factor.
    pub(super) fn product(&mut self, mut factors: Factors) -> Read {
        self.refuse_unoriented(&factors)?;
        let mut product = Growing::new(factors.remove(0).1);
        for (operator, factor) in factors {
            if matches!(&factor.kind, ExprKind::List(_)) || super::matrix::is_transposed(&factor) {
                self.refuse_outer_product(&product.expr, &factor)?;
            }
            product = product.join(operator, factor)?;
        }
        Ok(product.expr)
    }
}

fn refuse_loose_wedge(cursor: &Cursor<'_>) -> Read<()> {
    match cursor.peek() {
        Some(node) if node.is_any("∧∨+-") => {
            Err(ambiguous("it is unclear how far `\\wedge` or `\\vee` reaches", node.span, "use brackets"))
        }
        _ => Ok(()),
    }
}

/// Whether `nodes` start with something that multiplies what stands before them.
pub(super) fn starts_factor(nodes: &[Node]) -> bool {
    let Some(node) = nodes.first().filter(|node| node.gap < Gap::Wide) else { return false };
    match &node.kind {
        Kind::Sign('|') => !matches!(nodes.get(1), Some(next) if next.is_script()),
        Kind::Sign(_) => node.is_any("∑∏∫∂∞"),
        Kind::Relation(_) | Kind::Sub(_) | Kind::Sup(_) => false,
        _ => !is_prose(node),
    }
}
