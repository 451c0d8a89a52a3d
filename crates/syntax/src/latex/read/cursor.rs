//! A place in a row of nodes.

use super::Read;
use crate::latex::typeset::{Gap, Kind, Node};
use crate::{Problem, Span, Symbol};

#[derive(Clone)]
pub(super) struct Cursor<'n> {
    row: &'n [Node],
    pub(super) rest: &'n [Node],
    /// The place of the last node taken; at first, of what encloses the row.
    pub(super) last: Span,
    /// The variables of the sums and limits so far in the row, which a later term might be meant to share.
    pub(super) reaching: Vec<Symbol>,
}

/// What is written below and above a letter or an operator.
#[derive(Clone, Copy, Default)]
pub(super) struct Scripts<'n> {
    pub(super) sub: Option<&'n [Node]>,
    pub(super) sup: Option<&'n [Node]>,
    pub(super) primes: usize,
}

impl<'n> Cursor<'n> {
    pub(super) fn new(nodes: &'n [Node], around: Span) -> Self {
        Self { row: nodes, rest: nodes, last: around, reaching: Vec::new() }
    }

    pub(super) fn peek(&self) -> Option<&'n Node> {
        self.rest.first()
    }

    /// The node before the last one taken.
    pub(super) fn before_last(&self) -> Option<&'n Node> {
        self.row.get((self.row.len() - self.rest.len()).checked_sub(2)?)
    }

    pub(super) fn take(&mut self, count: usize) -> &'n [Node] {
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        self.last = taken.last().map_or(self.last, |node| node.span);
        taken
    }

    pub(super) fn next_if(&mut self, test: impl FnOnce(&Node) -> bool) -> Option<&'n Node> {
        self.peek().filter(|node| test(node)).inspect(|_| {
            self.take(1);
        })
    }

    pub(super) fn eat(&mut self, sign: char) -> Option<Span> {
        self.next_if(|node| node.is(sign)).map(|node| node.span)
    }

    /// What stands in the brackets that come next, unless they are set apart.
    pub(super) fn peek_bracket(&self) -> Option<&'n [Node]> {
        self.peek().filter(|node| node.gap < Gap::Wide)?.bracketed()
    }

    pub(super) fn bracket(&mut self) -> Option<&'n [Node]> {
        self.peek_bracket().inspect(|_| {
            self.take(1);
        })
    }

    /// From `start` to the last node taken.
    pub(super) fn since(&self, start: Span) -> Span {
        start.through(self.last)
    }

    pub(super) fn scripts(&mut self) -> Read<Scripts<'n>> {
        let mut scripts = Scripts::default();
        while let Some(node) = self.next_if(|node| node.is_script() || node.is('\'')) {
            let repeated = match &node.kind {
                Kind::Sup(marks) if !marks.is_empty() && marks.iter().all(|mark| mark.is('\'')) => {
                    scripts.primes += marks.len();
                    false
                }
                Kind::Sup(inside) => scripts.sup.replace(inside).is_some(),
                Kind::Sub(inside) => scripts.sub.replace(inside).is_some(),
                _ => {
                    scripts.primes += 1;
                    false
                }
            };
            if repeated {
                return Err(Problem::new("a second script in the same position needs brackets", node.span));
            }
        }
        Ok(scripts)
    }

    /// The scripts of an operator, which has no use for primes.
    pub(super) fn limits(&mut self) -> Read<Scripts<'n>> {
        let scripts = self.scripts()?;
        if scripts.primes > 0 { Err(Problem::new("a prime cannot be read here", self.last)) } else { Ok(scripts) }
    }
}

/// Words that announce a condition.
pub(super) const CONDITIONAL: &[&str] = &["if", "for", "when", "whenever", "provided"];

const SECOND_PART: &str =
    "a condition other than a bound on a parameter goes in `assume`, and a second formula in a claim of its own";

/// The complaint about a node that has no reading where it stands.
pub(super) fn unexpected(node: &Node) -> Problem {
    let (message, help) = match &node.kind {
        Kind::Sign('…') => ("dots cannot be read", "write the pattern out with `\\sum`, `\\prod` or `matrix(…)`"),
        Kind::Sign('±') => ("a double sign stands for two formulas", "give each sign a claim of its own"),
        Kind::Sign('∼' | '→') => (
            "an asymptotic relation cannot be checked as it stands",
            "say what tends to what, as in `f(u) \\sim g(u), \\quad u \\to \\infty`, or state it with `\\lim`",
        ),
        Kind::Sign('*') => ("a factor is missing before this", "write a convolution as an integral"),
        Kind::Sub(_) => {
            ("a subscript cannot be read here", "after a bracket, only the `_+` of a positive part is read")
        }
        Kind::Sign(',' | ';') => (
            "a second part starts here",
            "a second formula needs a claim of its own, and a condition other than a bound on a parameter goes in \
             `assume`; a name takes arguments only if it is defined as a function",
        ),
        Kind::Sign('|' | '∣') => {
            ("this bar has no partner", "a bar is read in `|x|`, in `\\Big|_a^b` and in `E[X \\mid X > 0]`")
        }
        Kind::Sign('\'') => ("a prime cannot be read here", "write a derivative with `\\frac{d}{dx}`"),
        Kind::Relation(_) => {
            ("a relation stands where a value should", "write `\\mathbb{1}_{\\{…\\}}` for an indicator")
        }
        Kind::Letter(..) if is_prose(node) => ("words cannot be read here", SECOND_PART),
        _ if node.gap == Gap::Wide && !matches!(node.kind, Kind::Sign(_)) => {
            ("this is set apart from what goes before, so it may not be a factor", SECOND_PART)
        }
        _ => return Problem::new("this cannot be read here", node.span),
    };
    Problem::new(message, node.span).with_help(help)
}

/// Whether `node` is a word of the sentence around the formula.
pub(super) fn is_prose(node: &Node) -> bool {
    node.is_word(CONDITIONAL) || node.is_word(&["and", "or", "where", "with", "as", "otherwise", "else", "not"])
}
