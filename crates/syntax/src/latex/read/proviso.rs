//! What follows a formula: `, \quad u \ge 0`, `\text{ for } k = 1, 2, \dots` or `(u \to \infty)`.
//!
//! Only a restriction of the parameters is taken for a condition. Anything else might be a second
//! assertion, which assuming it would hide.

use super::cursor::CONDITIONAL;
use super::spelling::only_variable;
use super::{Read, Reader, ambiguous};
use crate::latex::typeset::{Bracket, Font, Gap, Kind, Node, span_of};
use crate::{Expr, Problem, Relation, Span};

const FILLERS: &[&str] = &["all", "any", "each", "every", "and", "as", "that", "where", "with"];

/// A formula, and what is said after it.
#[derive(Default)]
pub(super) struct Qualified<'n> {
    formula: &'n [Node],
    /// Such as `u \to \infty`.
    approach: Option<&'n [Node]>,
    conditions: Vec<Expr>,
}

fn is_conditional(node: &Node) -> bool {
    node.is('∀') || node.is_word(CONDITIONAL)
}

fn is_separator(node: &Node) -> bool {
    node.is_any(",;") || is_conditional(node) || node.is_word(FILLERS)
}

/// Whether `after` stands a `gap` or more from `before`, with no operator between them.
fn is_apart(before: &Node, after: &Node, gap: Gap) -> bool {
    let joins = |node: &Node| node.is_operator() || node.is_any("∼→∈");
    after.gap >= gap && !joins(before) && !joins(after) && !after.is_script()
}

fn is_inequality(node: &Node) -> bool {
    matches!(node.kind, Kind::Relation(relation) if !matches!(relation, Relation::Equal | Relation::About))
}

/// The clauses of `tail`, without their separators and the brackets around them all.
fn clauses(tail: &[Node]) -> Vec<&[Node]> {
    let parts = tail.split(is_separator).flat_map(|part| part.chunk_by(|a, b| !is_apart(a, b, Gap::Wide)));
    match parts.collect::<Vec<_>>()[..] {
        [[Node { kind: Kind::Group(Bracket::Round, inside, Bracket::Round), .. }]] => clauses(inside),
        ref parts => parts.to_vec(),
    }
}

fn whole_number(nodes: &[Node]) -> Option<u32> {
    let digit = |node: &Node| if let Kind::Digit(digit) = node.kind { Some(digit) } else { None };
    nodes.iter().map(digit).collect::<Option<String>>()?.parse().ok()
}

/// What stands before the first relation or `\in`, and the rest.
fn at_relation(clause: &[Node]) -> (&[Node], &[Node]) {
    clause.split_at(clause.iter().position(|node| node.is_relation() || node.is('∈')).unwrap_or(clause.len()))
}

impl Reader<'_> {
    fn is_parameter(&self, nodes: &[Node]) -> bool {
        only_variable(nodes).is_some_and(|name| self.context.scope.is_parameter(&name))
    }

    /// `nodes` as a formula with provisos, if all that follows the formula can be read so.
    pub(super) fn qualified<'n>(&mut self, nodes: &'n [Node]) -> Option<Qualified<'n>> {
        let ends = |pair: &[Node]| is_separator(&pair[1]) || is_apart(&pair[0], &pair[1], Gap::Wide);
        let (formula, tail) = nodes.split_at(1 + nodes.windows(2).position(ends)?);
        if tail[0].is_word(&["and"]) || formula.iter().any(|node| node.is_word(&["or"])) {
            return None;
        }
        let is_announced = tail.iter().find(|node| !node.is_any(",;")).is_some_and(is_conditional);
        let (clauses, mut qualified) = (clauses(tail), Qualified { formula, ..Qualified::default() });
        let mut rest = clauses.as_slice();
        while !rest.is_empty() {
            rest = &rest[self.proviso(rest, is_announced, &mut qualified)?..];
        }
        (!clauses.is_empty()).then_some(qualified)
    }

    /// Adds what the first of the `clauses` say, and tells how many those are.
    fn proviso<'n>(&mut self, clauses: &[&'n [Node]], is_announced: bool, to: &mut Qualified<'n>) -> Option<usize> {
        let first = clauses[0];
        if first.iter().any(|node| node.is_any("→↓↑")) {
            return to.approach.replace(first).is_none().then_some(1);
        }
        if let (name, [Node { kind: Kind::Relation(Relation::Equal), .. }, start @ ..]) = at_relation(first) {
            return self.enumeration(name, whole_number(start)?, &clauses[1..], to).map(|taken| taken + 1);
        }
        // In `u, t \ge 0` the names share what follows the last of them.
        let names = clauses.iter().take_while(|clause| self.is_parameter(clause)).count();
        let Some(last) = clauses.get(names) else { return is_announced.then_some(names) };
        let (subject, predicate) = at_relation(last);
        if (names > 0 && !self.is_parameter(subject)) || self.may_share_bounds(last, clauses.get(names + 1)) {
            return None;
        }
        for subject in clauses[..names].iter().chain([&subject]) {
            self.restriction(&[subject, predicate].concat(), is_announced, to)?;
        }
        Some(names + 1)
    }

    /// `0 < u, t < 1` may give each name one bound, or both.
    fn may_share_bounds(&self, clause: &[Node], next: Option<&&[Node]>) -> bool {
        let ((bound, rest), (name, after)) = (at_relation(clause), at_relation(next.copied().unwrap_or_default()));
        let is_below = |node: &Node| matches!(node.kind, Kind::Relation(Relation::Less | Relation::AtMost));
        let is_open_ended = !self.is_parameter(bound) && rest.get(1..).is_some_and(|rest| self.is_parameter(rest));
        is_open_ended && self.is_parameter(name) && after.first().is_none_or(is_below)
    }

    /// Inequalities or `\in`, about a parameter unless a word announces them.
    fn restriction(&mut self, clause: &[Node], is_announced: bool, to: &mut Qualified<'_>) -> Option<()> {
        let mut sides = clause.split(|node| node.is_relation() || node.is('∈'));
        let is_restriction = is_announced || sides.any(|side| self.is_parameter(side));
        if !is_restriction || clause.iter().any(|node| node.is_relation() && !is_inequality(node)) {
            return None;
        }
        if !matches!(at_relation(clause).1, [member, set] if member.is('∈') && set.is_real_line()) {
            to.conditions.push(self.condition(clause, Span::default()).ok()?);
        }
        Some(())
    }

    /// The rest of `k = 1, 2, \dots` or `k = 1, \dots, n`, after its `start`.
    fn enumeration(&mut self, name: &[Node], start: u32, rest: &[&[Node]], to: &mut Qualified<'_>) -> Option<usize> {
        let counted =
            rest.iter().zip(1..).take_while(|(it, step)| whole_number(it) == start.checked_add(*step)).count();
        if !self.is_parameter(name) || !matches!(rest.get(counted)?, [dots] if dots.is('…')) {
            return None;
        }
        let span = span_of(name, Span::default());
        let index = self.value(name, span).ok()?;
        let last = rest.get(counted + 1).filter(|clause| at_relation(clause).1.is_empty());
        let mut links = vec![(Relation::AtMost, index.clone())];
        if let Some(last) = last {
            links.push((Relation::AtMost, self.value(last, span).ok()?));
        }
        let rounded = self.builtin("floor", [index.clone()], span).ok()?;
        to.conditions.push(Expr::chain(Expr::number(start, span), links));
        to.conditions.push(Expr::chain(rounded, vec![(Relation::Equal, index)]));
        Some(counted + 1 + usize::from(last.is_some()))
    }

    /// The formula and its conditions.
    pub(super) fn with_provisos(&mut self, qualified: Qualified<'_>, span: Span) -> Read<(Expr, Vec<Expr>)> {
        let formula = match qualified.approach {
            Some(approach) => self.asymptotic(qualified.formula, approach, span)?,
            None => self.statement(qualified.formula, span)?,
        };
        Ok((formula, qualified.conditions))
    }

    /// `f \to a` says that the limit of f is a, and `f \sim g` that the limit of f/g is 1.
    fn asymptotic(&mut self, formula: &[Node], approach: &[Node], span: Span) -> Read {
        let unreadable = || {
            Problem::new("this limit belongs to no `\\sim` or `\\to` in the formula", span_of(approach, span))
                .with_help("state what it means with `\\lim`")
        };
        let sign = formula.iter().position(|node| node.is_any("∼→")).ok_or_else(unreadable)?;
        let (left, right) = (formula[..sign].to_vec(), formula[sign + 1..].to_vec());
        let node = |kind| Node { kind, span: span_of(formula, span), gap: Gap::None };
        let (body, limit) = match formula[sign].is('∼') {
            true => (Kind::Fraction(left, right), vec![node(Kind::Digit('1'))]),
            false => (Kind::Group(Bracket::Round, left, Bracket::Round), right),
        };
        let operator = [Kind::Letter("lim".into(), Font::Upright), Kind::Sub(approach.to_vec()), body].map(node);
        let (left, right) = (self.value(&operator, span)?, self.value(&limit, span)?);
        if let Some(variable) = approach.split(|node| node.is_any("→↓↑")).next().and_then(only_variable)
            && self.mentions(&right, &variable)?
        {
            return Err(ambiguous("the ratio may tend to 1, or the difference to 0", right.span, "use `\\lim`"));
        }
        Ok(Expr::chain(left, vec![(Relation::Equal, right)]))
    }

    /// In `a = b \;\; u > 0` the `u` would be read as a factor.
    pub(super) fn refuse_close_proviso(&self, nodes: &[Node], has_lead: bool) -> Read<()> {
        let first = if has_lead { Some(0) } else { nodes.iter().position(Node::is_relation) };
        for side in nodes[first.unwrap_or(nodes.len())..].split_inclusive(Node::is_relation) {
            let Some((_, side)) = side.split_last().filter(|split| is_inequality(split.0)) else { continue };
            let Some(at) = side.windows(2).rposition(|pair| is_apart(&pair[0], &pair[1], Gap::Thin)) else { continue };
            let last = &side[at + 1..];
            let is_operand = side[at].letter().is_some_and(|name| side[at].is_word(&[name]) && name.len() > 1);
            if !is_operand && (self.is_parameter(last) || (whole_number(last).is_some() && !side[at].is_digit())) {
                let help = "put a comma before a condition, or `\\cdot` before a factor";
                return Err(ambiguous("it may be a factor, or start a condition", span_of(last, side[at].span), help));
            }
        }
        Ok(())
    }
}
