//! Conditions and ranges, and what is built on them: `cases` and indicators.

use super::cursor::Cursor;
use super::spelling::only_variable;
use super::{Read, Reader, ambiguous, placed};
use crate::latex::typeset::{Bracket, Gap, Kind, Node, span_of};
use crate::plain::depth::Growing;
use crate::{Expr, ExprKind, Operator, Problem, Relation, Span, Symbol};

/// An end of a range, and whether it is left out.
pub(super) type End = (Expr, bool);

/// What a subscript such as `0 < x \le 1` or `x \in [0, 1)` allows.
pub(super) struct Range {
    pub(super) variable: Symbol,
    pub(super) from: Option<End>,
    pub(super) to: Option<End>,
    /// Written with `\in`, and so surely of real numbers.
    pub(super) is_interval: bool,
}

fn holds_relation(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| node.is_relation() || node.is('∈'))
}

impl Reader<'_> {
    /// Relations joined by commas, "and" and "or".
    pub(super) fn condition(&mut self, nodes: &[Node], around: Span) -> Read {
        let is_or = |node: &Node| node.is_word(&["or"]);
        let is_and = |node: &Node| node.is_word(&["and"]) || node.is(',');
        let span = span_of(nodes, around);
        let (operator, parts): (_, Vec<_>) = match (nodes.iter().any(is_or), nodes.iter().any(is_and)) {
            (true, true) => return Err(ambiguous("\"and\" or \"or\" may bind first", span, "use brackets")),
            (true, false) => (Operator::Or, nodes.split(is_or).collect()),
            (false, _) => (Operator::And, nodes.split(is_and).collect()),
        };
        let mut joined = Growing::new(self.comparison(parts[0], span)?);
        for part in &parts[1..] {
            joined = joined.join(operator, self.comparison(part, span)?)?;
        }
        Ok(joined.expr)
    }

    fn comparison(&mut self, nodes: &[Node], around: Span) -> Read {
        let span = span_of(nodes, around);
        match nodes {
            [only] if only.bracketed().is_some() => self.condition(only.bracketed().unwrap_or_default(), span),
            [value @ .., member, set] if member.is('∈') && !holds_relation(value) => {
                let value = self.value(value, span)?;
                self.member(value, set)
            }
            _ if holds_relation(nodes) => self.all(nodes, span, Self::chain),
            _ => Err(Problem::new("this is not a condition that can be read", span)),
        }
    }

    pub(super) fn interval(&mut self, set: &Node) -> Read<(End, End)> {
        if let Kind::Group(
            open @ (Bracket::Round | Bracket::Square),
            inside,
            close @ (Bracket::Round | Bracket::Square),
        ) = &set.kind
            && let Ok([from, to]) = <[Expr; 2]>::try_from(self.values(inside, set.span)?)
        {
            return Ok(((from, *open == Bracket::Round), (to, *close == Bracket::Round)));
        }
        Err(Problem::new("the only sets that can be read are intervals such as `[a, b)`", set.span))
    }

    fn member(&mut self, value: Expr, set: &Node) -> Read {
        let (from, to) = self.interval(set)?;
        let relation = |strict| if strict { Relation::Less } else { Relation::AtMost };
        let span = value.span.through(set.span);
        Ok(placed(Expr::chain(from.0, vec![(relation(from.1), value), (relation(to.1), to.0)]), span))
    }

    pub(super) fn range(&mut self, nodes: &[Node], around: Span) -> Read<Option<Range>> {
        if let [name @ .., member, set] = nodes
            && member.is('∈')
        {
            let (from, to) = if set.is_real_line() { None } else { Some(self.interval(set)?) }.unzip();
            return Ok(only_variable(name).map(|variable| Range { variable, from, to, is_interval: true }));
        }
        let sides: Vec<_> = nodes.split(Node::is_relation).collect();
        let relations =
            nodes.iter().filter_map(|node| if let Kind::Relation(it) = node.kind { Some(it) } else { None });
        let (name, from, to) = match (sides.as_slice(), relations.collect::<Vec<_>>().as_slice()) {
            (&[name, from], &[it @ (Relation::Greater | Relation::AtLeast)]) => (name, Some((from, it)), None),
            (&[name, to], &[it @ (Relation::Less | Relation::AtMost)]) => (name, None, Some((to, it))),
            (
                &[from, name, to],
                &[low @ (Relation::Less | Relation::AtMost), high @ (Relation::Less | Relation::AtMost)],
            ) => (name, Some((from, low)), Some((to, high))),
            _ => return Ok(None),
        };
        let mut end = |(nodes, relation)| {
            Ok((self.value(nodes, around)?, matches!(relation, Relation::Less | Relation::Greater)))
        };
        let (from, to) = (from.map(&mut end).transpose()?, to.map(&mut end).transpose()?);
        Ok(only_variable(name).map(|variable| Range { variable, from, to, is_interval: false }))
    }

    /// The first row whose condition holds. Where none does, the value is 0/0, which does not exist.
    pub(super) fn cases(&mut self, inside: &[Node], span: Span) -> Read {
        let choice = self.context.scope.name_of_builtin("if", 3, span)?;
        let zero = || Expr::number(0, span);
        let mut cases = Growing::new(Expr::binary(Operator::Divide, zero(), zero()));
        let rows: Vec<_> = inside.split(|node| node.is('\n')).filter(|row| !row.is_empty()).collect();
        for (position, row) in rows.iter().rev().enumerate() {
            let place = span_of(row, span);
            let (value, condition) = split_case(row);
            let value = self.value(value, place)?;
            if position == 0 && matches!(condition, [word] if word.is_word(&["otherwise", "else", "elsewhere"])) {
                cases = Growing::new(value);
                continue;
            }
            let test = self.condition(condition, place)?;
            cases =
                cases.grow(test.depth().max(value.depth()), |rest| Expr::call(&choice, [test, value, rest], span))?;
        }
        if rows.is_empty() { Err(Problem::new("there are no cases here", span)) } else { Ok(cases.expr) }
    }

    /// `1_{\{x > 0\}}`, `I(x > 0)` or `\mathbb{1}_{[a, b)}(x)`, if that comes next.
    pub(super) fn indicator(&mut self, cursor: &mut Cursor<'_>) -> Read<Option<Expr>> {
        let [sign, next, ..] = cursor.rest else { return Ok(None) };
        if !(sign.kind == Kind::Digit('1') || matches!(sign.letter(), Some("1" | "I" | "chi"))) {
            return Ok(None);
        }
        let is_event = |nodes: &[Node]| {
            holds_relation(nodes) || matches!(nodes, [it] if it.bracketed().is_some_and(holds_relation))
        };
        let apart = if sign.is_digit() { Gap::Thin } else { Gap::Wide };
        let point = cursor.rest.get(2).and_then(Node::bracketed);
        let (test, length) = match (&next.kind, point) {
            (Kind::Sub(event), _) if is_event(event) => (self.condition(event, next.span)?, 2),
            (Kind::Sub(set), Some(point)) if matches!(set.as_slice(), [Node { kind: Kind::Group(..), .. }]) => {
                let value = self.value(point, next.span)?;
                (self.member(value, &set[0])?, 3)
            }
            // After a space, `(u > 0)` may be a condition on the whole formula.
            _ if next.bracketed().is_some_and(holds_relation) && next.gap < apart => {
                (self.condition(&cursor.rest[1..2], next.span)?, 2)
            }
            _ => return Ok(None),
        };
        let span = span_of(cursor.take(length), sign.span);
        if length == 2
            && let Some(inside) = cursor.peek_bracket()
            && let Some(variable) = only_variable(inside)
            && test.children().iter().any(|side| side.kind == ExprKind::Name(variable.clone()))
        {
            let help = "leave out the indicator's argument, or write `\\cdot` before a factor";
            return Err(ambiguous(
                "the bracket may be the indicator's argument or a factor",
                span_of(inside, span),
                help,
            ));
        }
        self.builtin("if", [test, Expr::number(1, span), Expr::number(0, span)], span).map(Some)
    }
}

/// The value and the condition of one row.
fn split_case(row: &[Node]) -> (&[Node], &[Node]) {
    let row = without_fillers(row);
    let starts_condition = |node: &Node| node.is_any("&,") || node.is_word(&["if", "for", "when", "otherwise"]);
    let (value, condition) = row.split_at(row.iter().position(starts_condition).unwrap_or(row.len()));
    (without_fillers(value), without_fillers(condition))
}

/// `nodes` without the words and punctuation at their ends. A point at the start may be a number's.
fn without_fillers(nodes: &[Node]) -> &[Node] {
    let is_filler = |node: &&Node| node.is_any("&,;:") || node.is_word(&["if", "for", "when"]);
    let nodes = &nodes[nodes.iter().take_while(is_filler).count()..];
    &nodes[..nodes.len() - nodes.iter().rev().take_while(|node| is_filler(node) || node.is('.')).count()]
}
