//! What stands on the page.

use crate::{Relation, Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::latex) enum Font {
    Italic,
    /// Also words and the names of operators, such as `\exp`.
    Upright,
    Bold,
    Blackboard,
    Calligraphic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::latex) enum Bracket {
    Round,
    Square,
    Curly,
    Floor,
    Ceiling,
    /// `\left|` or `\right|`. Other bars are signs, as nothing says which side they are.
    Bar,
    /// `\left.` or `\right.`
    Blank,
    /// TeX's own braces, which do not show.
    Brace,
}

/// The space before a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::latex) enum Gap {
    #[default]
    None,
    /// A space in the source only.
    Typed,
    Thin,
    /// A quad or a new row, which sets things apart.
    Wide,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::latex) enum Kind {
    /// A Latin or Greek letter or a word, with its accents in its name.
    Letter(Symbol, Font),
    Digit(char),
    /// The end of a row is `\n`, and a command for a symbol is its character: `\sum` is `∑`.
    Sign(char),
    Relation(Relation),
    Sub(Vec<Node>),
    Sup(Vec<Node>),
    Group(Bracket, Vec<Node>, Bracket),
    Fraction(Vec<Node>, Vec<Node>),
    Binomial(Vec<Node>, Vec<Node>),
    /// The degree, and what is under the sign.
    Root(Option<Vec<Node>>, Vec<Node>),
    /// A matrix or `cases`, by the name of its environment.
    Table(Symbol, Vec<Node>),
    // These last only until the nodes are nested.
    Open(Bracket),
    Close(Bracket),
    Begin(Symbol),
    End(Symbol),
    Command(Symbol),
}

#[derive(Clone, Debug)]
pub(in crate::latex) struct Node {
    pub kind: Kind,
    pub span: Span,
    pub gap: Gap,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Node {
    pub(crate) fn is(&self, sign: char) -> bool {
        self.kind == Kind::Sign(sign)
    }

    pub(crate) fn is_any(&self, signs: &str) -> bool {
        matches!(self.kind, Kind::Sign(sign) if signs.contains(sign))
    }

    pub(crate) fn is_digit(&self) -> bool {
        matches!(self.kind, Kind::Digit(_))
    }

    pub(crate) fn is_relation(&self) -> bool {
        matches!(self.kind, Kind::Relation(_))
    }

    /// Whether a value must follow.
    pub(crate) fn is_operator(&self) -> bool {
        self.is_any("+-*/") || self.is_relation()
    }

    pub(crate) fn is_script(&self) -> bool {
        matches!(self.kind, Kind::Sub(_) | Kind::Sup(_))
    }

    pub(crate) fn letter(&self) -> Option<&str> {
        match &self.kind {
            Kind::Letter(name, _) => Some(name),
            _ => None,
        }
    }

    /// Whether this is one of `words`, set upright.
    pub(crate) fn is_word(&self, words: &[&str]) -> bool {
        matches!(&self.kind, Kind::Letter(word, Font::Upright) if words.contains(&&**word))
    }

    pub(crate) fn is_real_line(&self) -> bool {
        matches!(&self.kind, Kind::Letter(letter, Font::Blackboard | Font::Bold) if &**letter == "R")
    }

    /// What stands inside a pair of round, square or curly brackets.
    pub(crate) fn bracketed(&self) -> Option<&[Node]> {
        match &self.kind {
            Kind::Group(open @ (Bracket::Round | Bracket::Square | Bracket::Curly), inside, close) if open == close => {
                Some(inside)
            }
            _ => None,
        }
    }
}

/// The place of `nodes`, or `otherwise` if there are none.
pub(in crate::latex) fn span_of(nodes: &[Node], otherwise: Span) -> Span {
    nodes.first().zip(nodes.last()).map_or(otherwise, |(first, last)| first.span.through(last.span))
}
