//! An expression with its definitions written out and its calls matched to their signatures.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rug::Rational;

use super::builtin::{Binder, Builtin};
use super::{Operator, Relation, Span, Symbol};

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Number(Rational),
    Pi,
    Infinity,
    /// The innermost binding of that name, or else the parameter. The arguments of defined
    /// functions get names that no user can write, which keeps them private.
    Variable(Symbol),
    Negate(Box<Term>),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    Chain(Box<Term>, Vec<(Relation, Term)>),
    /// The test, and the two branches, of which only one is evaluated.
    If(Box<[Term; 3]>),
    List(Vec<Term>),
    Index(Box<Term>, Vec<Term>),
    /// Arguments in the order of the signature. Optional ones at the end may be missing.
    Call(Builtin, Vec<Term>),
    /// `variables` are bound in `body` only. `arguments` are the others, in written order.
    Bind {
        binder: Binder,
        body: Box<Term>,
        variables: Vec<Symbol>,
        arguments: Vec<Term>,
    },
    /// The values are all computed outside, and then bound in the body.
    Let(Vec<(Symbol, Term)>, Box<Term>),
}

/// Where a term stands has no part in what it is.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}

impl Term {
    /// The terms directly inside this one.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            TermKind::Number(_) | TermKind::Pi | TermKind::Infinity | TermKind::Variable(_) => Vec::new(),
            TermKind::Negate(inner) | TermKind::Not(inner) => vec![inner],
            TermKind::Binary(_, left, right) => vec![left, right],
            TermKind::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).collect(),
            TermKind::If(parts) => parts.iter().collect(),
            TermKind::List(terms) | TermKind::Call(_, terms) => terms.iter().collect(),
            TermKind::Index(first, rest) | TermKind::Bind { body: first, arguments: rest, .. } => {
                [&**first].into_iter().chain(rest).collect()
            }
            TermKind::Let(bindings, body) => bindings.iter().map(|binding| &binding.1).chain([&**body]).collect(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            TermKind::Number(_) | TermKind::Pi | TermKind::Infinity | TermKind::Variable(_) => Vec::new(),
            TermKind::Negate(inner) | TermKind::Not(inner) => vec![inner],
            TermKind::Binary(_, left, right) => vec![left, right],
            TermKind::Chain(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|link| &mut link.1)).collect()
            }
            TermKind::If(parts) => parts.iter_mut().collect(),
            TermKind::List(terms) | TermKind::Call(_, terms) => terms.iter_mut().collect(),
            TermKind::Index(first, rest) | TermKind::Bind { body: first, arguments: rest, .. } => {
                [&mut **first].into_iter().chain(rest).collect()
            }
            TermKind::Let(bindings, body) => {
                bindings.iter_mut().map(|binding| &mut binding.1).chain([&mut **body]).collect()
            }
        }
    }

    /// Whether `test` holds for this term or any inside it.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it has a free variable that `varies`.
    pub fn depends_on(&self, varies: &dyn Fn(&Symbol) -> bool) -> bool {
        match &self.kind {
            TermKind::Variable(name) => varies(name),
            TermKind::Bind { .. } | TermKind::Let(..) => self.free_variables().iter().any(varies),
            _ => self.children().into_iter().any(|child| child.depends_on(varies)),
        }
    }

    /// The number of its parts.
    pub fn size(&self) -> usize {
        1 + self.children().into_iter().map(Self::size).sum::<usize>()
    }

    /// The names that a point must give values to.
    pub fn free_variables(&self) -> BTreeSet<Symbol> {
        let mut names = BTreeSet::new();
        self.gather_free(&mut Vec::new(), &mut names);
        names
    }

    fn gather_free<'a>(&'a self, bound: &mut Vec<&'a Symbol>, names: &mut BTreeSet<Symbol>) {
        let (mut outside, outer) = (self.children(), bound.len());
        let mut note = |name: &Symbol| names.extend((!bound.contains(&name)).then(|| name.clone()));
        let body = match &self.kind {
            TermKind::Variable(name) => return note(name),
            TermKind::Bind { binder: Binder::Diff, variables, .. } => {
                variables.iter().for_each(note);
                None
            }
            TermKind::Bind { variables, .. } => {
                bound.extend(variables);
                Some(outside.remove(0))
            }
            TermKind::Let(bindings, _) => {
                bound.extend(bindings.iter().map(|binding| &binding.0));
                outside.pop()
            }
            _ => None,
        };
        body.into_iter().for_each(|body| body.gather_free(bound, names));
        bound.truncate(outer);
        outside.into_iter().for_each(|child| child.gather_free(bound, names));
    }
}
