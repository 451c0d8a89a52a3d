//! An expression as it was written. LaTeX is read into the same tree.

use std::hash::{Hash, Hasher};
use std::iter::once;
use std::sync::Arc;

use rug::Rational;

use super::Span;

pub type Symbol = Arc<str>;

/// `Display` gives plain syntax that parses back to the same tree. Equality ignores spans.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    Number(Rational),
    Name(Symbol),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Factorial(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `a < b <= c`.
    Chain(Box<Expr>, Vec<(Relation, Expr)>),
    List(Vec<Expr>),
    Index(Box<Expr>, Vec<Expr>),
    /// A function, law, model, quantity, binder or `if`.
    Call(Symbol, Vec<Argument>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub name: Option<Symbol>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    About,
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::About => "~=",
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        Self { kind, span }
    }

    pub fn number(value: impl Into<Rational>, span: Span) -> Self {
        Self::new(ExprKind::Number(value.into()), span)
    }

    pub fn name(name: impl Into<Symbol>, span: Span) -> Self {
        Self::new(ExprKind::Name(name.into()), span)
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        let span = left.span.through(right.span);
        Self::new(ExprKind::Binary(operator, Box::new(left), Box::new(right)), span)
    }

    /// A call with all its arguments by position.
    pub fn call(name: &str, arguments: impl IntoIterator<Item = Self>, span: Span) -> Self {
        let arguments = arguments.into_iter().map(|value| Argument { name: None, value }).collect();
        Self::new(ExprKind::Call(name.into(), arguments), span)
    }

    /// `first` alone, if there are no links.
    pub fn chain(first: Self, links: Vec<(Relation, Self)>) -> Self {
        let Some((_, last)) = links.last() else { return first };
        let span = first.span.through(last.span);
        Self::new(ExprKind::Chain(Box::new(first), links), span)
    }

    /// The expressions directly inside this one, in written order.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Name(_) => Vec::new(),
            ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Factorial(inner) => vec![inner],
            ExprKind::Binary(_, left, right) => vec![left, right],
            ExprKind::Chain(first, links) => once(&**first).chain(links.iter().map(|link| &link.1)).collect(),
            ExprKind::List(entries) => entries.iter().collect(),
            ExprKind::Index(list, indices) => once(&**list).chain(indices).collect(),
            ExprKind::Call(_, arguments) => arguments.iter().map(|argument| &argument.value).collect(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            ExprKind::Number(_) | ExprKind::Name(_) => Vec::new(),
            ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Factorial(inner) => vec![inner],
            ExprKind::Binary(_, left, right) => vec![left, right],
            ExprKind::Chain(first, links) => once(&mut **first).chain(links.iter_mut().map(|l| &mut l.1)).collect(),
            ExprKind::List(entries) => entries.iter_mut().collect(),
            ExprKind::Index(list, indices) => once(&mut **list).chain(indices).collect(),
            ExprKind::Call(_, arguments) => arguments.iter_mut().map(|argument| &mut argument.value).collect(),
        }
    }

    /// The number of nodes of the tree.
    pub fn size(&self) -> usize {
        1 + self.children().into_iter().map(Self::size).sum::<usize>()
    }

    /// The number of levels of the tree.
    pub fn depth(&self) -> usize {
        let (mut deepest, mut pending) = (0, vec![(self, 1)]);
        while let Some((expr, level)) = pending.pop() {
            deepest = deepest.max(level);
            pending.extend(expr.children().into_iter().map(|child| (child, level + 1)));
        }
        deepest
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}
