//! Nests a flat row of nodes: brackets, scripts, and commands with their arguments.

use std::collections::VecDeque;

use super::vocabulary::accent_name;
use super::{Bracket, Gap, Kind, Node, span_of};
use crate::plain::depth::check_nesting;
use crate::{Problem, Span};

pub(super) fn nest(nodes: Vec<Node>) -> Result<Vec<Node>, Problem> {
    let mut nester = Nester { input: nodes.into(), last: Span::default(), nesting: 0 };
    let nodes = nester.row()?;
    nester.input.front().map_or(Ok(nodes), |extra| Err(Problem::new("this bracket closes nothing", extra.span)))
}

struct Nester {
    input: VecDeque<Node>,
    /// The place of the last node taken.
    last: Span,
    nesting: usize,
}

impl Nester {
    fn next_if(&mut self, test: impl FnOnce(&Kind) -> bool) -> Option<Node> {
        self.last = self.input.front().filter(|node| test(&node.kind))?.span;
        self.input.pop_front()
    }

    fn next_in_row(&mut self) -> Option<Node> {
        self.next_if(|kind| !matches!(kind, Kind::Close(_) | Kind::End(_)))
    }

    /// The nodes up to the next closing bracket.
    fn row(&mut self) -> Result<Vec<Node>, Problem> {
        let mut row = Vec::new();
        let mut upper: Option<(Vec<Node>, Node)> = None;
        while let Some(node) = self.next_in_row() {
            if !matches!(&node.kind, Kind::Command(name) if matches!(&**name, "over" | "choose")) {
                row.extend(self.item(node)?);
            } else if upper.replace((std::mem::take(&mut row), node)).is_some() {
                return Err(Problem::new("a second `\\over` or `\\choose` needs braces", self.last));
            }
        }
        let Some((upper, bar)) = upper else { return Ok(row) };
        if upper.iter().chain(&row).any(Node::is_relation) {
            return Err(Problem::new("without braces, this would take in the relation too", bar.span));
        }
        let span = span_of(&upper, bar.span).through(span_of(&row, bar.span));
        let kind = if bar.kind == Kind::Command("over".into()) { Kind::Fraction } else { Kind::Binomial };
        Ok(vec![Node { kind: kind(upper, row), span, gap: Gap::Typed }])
    }

    /// `first` with all that belongs to it.
    fn item(&mut self, first: Node) -> Result<Vec<Node>, Problem> {
        self.nesting += 1;
        check_nesting(self.nesting, first.span)?;
        let mut nodes = self.unchecked_item(&first)?;
        self.nesting -= 1;
        if let Some(head) = nodes.first_mut() {
            head.gap = head.gap.max(first.gap);
            head.span = head.span.through(first.span);
        }
        if let Some(tail) = nodes.last_mut() {
            tail.span = tail.span.through(self.last);
        }
        Ok(nodes)
    }

    fn unchecked_item(&mut self, first: &Node) -> Result<Vec<Node>, Problem> {
        let kind = match &first.kind {
            Kind::Open(Bracket::Brace) => {
                let inside = self.enclosed(Bracket::Brace, first.span)?.0;
                return self.braced(inside, first);
            }
            Kind::Open(open) => {
                let (inside, close) = self.enclosed(*open, first.span)?;
                Kind::Group(*open, inside, close)
            }
            Kind::Begin(name) => {
                let inside = self.row()?;
                let end = self.next_if(|kind| matches!(kind, Kind::End(_)));
                end.ok_or_else(|| Problem::new("a bracket in this environment closes nothing", first.span))?;
                Kind::Table(name.clone(), inside)
            }
            Kind::Sign('^') => Kind::Sup(self.last_argument(first.span)?),
            Kind::Sign('_') => Kind::Sub(self.last_argument(first.span)?),
            Kind::Command(name) => return self.command(name, first),
            other => other.clone(),
        };
        Ok(vec![Node { kind, ..*first }])
    }

    /// Round and square brackets may be mixed, as in an interval, and `\left` pairs with any `\right`.
    fn enclosed(&mut self, open: Bracket, span: Span) -> Result<(Vec<Node>, Bracket), Problem> {
        let inside = self.row()?;
        match self.next_if(|_| true).map(|node| node.kind) {
            Some(Kind::Close(close)) if (open == Bracket::Brace) == (close == Bracket::Brace) => Ok((inside, close)),
            _ => Err(Problem::new("this bracket is never closed", span)),
        }
    }

    /// Braces do not show, so around one thing, or a letter with its subscript, they are dropped.
    fn braced(&mut self, inside: Vec<Node>, open: &Node) -> Result<Vec<Node>, Problem> {
        let before_script = self.input.front().is_some_and(|next| next.is_any("^_"));
        Ok(match inside.as_slice() {
            [] if before_script => return Err(Problem::new("a script before its letter cannot be read", open.span)),
            [] => inside,
            [only] if !only.is_digit() && !only.is(',') && !only.is_script() => inside,
            [letter, Node { kind: Kind::Sub(_), .. }] if letter.letter().is_some() => inside,
            _ => vec![Node { kind: Kind::Group(Bracket::Brace, inside, Bracket::Brace), ..*open }],
        })
    }

    fn argument(&mut self, owner: Span) -> Result<Vec<Node>, Problem> {
        let first = self.next_in_row().ok_or_else(|| Problem::new("an argument must follow", owner))?;
        match first.kind {
            Kind::Open(Bracket::Brace) => Ok(self.enclosed(Bracket::Brace, first.span)?.0),
            Kind::Open(_) | Kind::Sign('^' | '_') => Err(needs_braces(owner.through(first.span))),
            _ => self.item(first),
        }
    }

    /// TeX takes one character of `x^12` or `x^-1`, which is hardly what was meant.
    fn last_argument(&mut self, owner: Span) -> Result<Vec<Node>, Problem> {
        let bare = self.input.front().is_some_and(|next| next.is_digit() || next.is_any("+-"));
        let argument = self.argument(owner)?;
        let mut ahead = self.input.iter().take(2);
        let touching = |node: &Node| node.gap == Gap::None;
        let digit_follows =
            ahead.find(|node| !node.is('.') || !touching(node)).is_some_and(|it| it.is_digit() && touching(it));
        if bare && digit_follows { Err(needs_braces(owner.through(self.last))) } else { Ok(argument) }
    }

    fn command(&mut self, name: &str, command: &Node) -> Result<Vec<Node>, Problem> {
        let span = command.span;
        let kind = match name {
            "sqrt" => {
                let open = self.next_if(|kind| *kind == Kind::Open(Bracket::Square));
                let degree = open.map(|open| self.enclosed(Bracket::Square, open.span)).transpose()?;
                Kind::Root(degree.map(|degree| degree.0), self.last_argument(span)?)
            }
            "boxed" => {
                let inside = self.argument(span)?;
                return self.braced(inside, command);
            }
            "underbrace" | "overbrace" => {
                let inside = self.argument(span)?;
                if self.next_if(|kind| *kind == Kind::Sign(if name == "underbrace" { '_' } else { '^' })).is_some() {
                    self.argument(span)?;
                }
                return self.braced(inside, command);
            }
            _ if name.ends_with("frac") => Kind::Fraction(self.argument(span)?, self.last_argument(span)?),
            _ if name.ends_with("binom") => Kind::Binomial(self.argument(span)?, self.last_argument(span)?),
            _ => {
                let unreadable = || Problem::new(format!("`\\{name}` cannot be read here"), span);
                let accent = accent_name(name).ok_or_else(unreadable)?;
                return accented(self.argument(span)?, accent, span.through(self.last));
            }
        };
        Ok(vec![Node { kind, ..*command }])
    }
}

/// An accent is part of a name, also where it is drawn over the subscript too.
fn accented(mut nodes: Vec<Node>, accent: &str, span: Span) -> Result<Vec<Node>, Problem> {
    match nodes.as_mut_slice() {
        [Node { kind: Kind::Letter(name, _), .. }]
        | [Node { kind: Kind::Letter(name, _), .. }, Node { kind: Kind::Sub(_), .. }] => {
            *name = format!("{name}_{accent}").into();
            Ok(nodes)
        }
        _ => Err(Problem::new("an accent can be read only on a single letter", span)),
    }
}

fn needs_braces(span: Span) -> Problem {
    Problem::new("LaTeX takes only one character here", span).with_help("put the whole argument in braces: `x^{12}`")
}
