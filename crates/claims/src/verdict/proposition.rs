//! A statement as relations joined by `and` and `or`, with every `not` pushed down to them.

use ruincheck_syntax::{Operator, Relation, Symbol, Term, TermKind};

use super::comparison::Test;
use crate::finding::{Extended, FailedRelation, Side};

#[derive(Clone, Debug)]
pub(crate) enum Proposition {
    All(Vec<Proposition>),
    Any(Vec<Proposition>),
    Link(Link),
    /// A test, with what is claimed when it holds and when it does not.
    Branch(Term, Box<[Proposition; 2]>),
    /// Some other truth value, and the one that is claimed.
    Plain(Term, bool),
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub left: Term,
    pub(super) test: Test,
    pub right: Term,
    /// Between lists: whether one entry that passes is enough.
    pub(super) any_entry: bool,
}

/// Those of the defined functions that a term stands in, the outermost first.
pub(super) type Arguments<'a> = &'a [&'a [(Symbol, Term)]];

/// A term from inside defined functions, made to stand by itself.
pub(super) fn closed(term: &Term, arguments: Arguments) -> Term {
    let within =
        |body, bindings: &&[_]| Term { kind: TermKind::Let(bindings.to_vec(), Box::new(body)), span: term.span };
    arguments.iter().rev().fold(term.clone(), within)
}

/// Visits every part of a term, each with the defined functions that it stands in.
pub(super) fn each_part(term: &Term, arguments: Arguments, visit: &mut impl FnMut(&Term, Arguments)) {
    visit(term, arguments);
    if let TermKind::Let(bindings, body) = &term.kind {
        bindings.iter().for_each(|binding| each_part(&binding.1, arguments, visit));
        return each_part(body, &[arguments, &[bindings]].concat(), visit);
    }
    term.children().into_iter().for_each(|child| each_part(child, arguments, visit));
}

impl Link {
    pub(super) fn new(left: Term, relation: Relation, right: Term) -> Self {
        Self { left, test: Test::Is(relation), right, any_entry: relation == Relation::NotEqual }
    }

    fn negated(self) -> Self {
        Self { test: self.test.negated(), any_entry: !self.any_entry, ..self }
    }

    /// The record of its failure, with the values of its sides.
    pub(super) fn failed(&self, [left, right]: [Option<Extended>; 2]) -> FailedRelation {
        FailedRelation {
            left: Side { span: self.left.span, value: left },
            relation: self.test.relation(),
            right: Side { span: self.right.span, value: right },
            entry: Vec::new(),
        }
    }

    pub(crate) fn is_approximation(&self) -> bool {
        self.test == Test::Is(Relation::About)
    }

    pub(crate) fn is_equality(&self) -> bool {
        self.test == Test::Is(Relation::Equal)
    }
}

impl Proposition {
    pub(crate) fn of(term: &Term) -> Self {
        Self::within(term, true, &[])
    }

    fn within(term: &Term, claimed: bool, arguments: Arguments) -> Self {
        let closed = |inner: &Term| closed(inner, arguments);
        let part = |inner: &Term| Self::within(inner, claimed, arguments);
        let joined = |all: bool, parts: Vec<Self>| if all == claimed { Self::All(parts) } else { Self::Any(parts) };
        match &term.kind {
            TermKind::Not(inner) => Self::within(inner, !claimed, arguments),
            TermKind::Binary(Operator::And, a, b) => joined(true, vec![part(a), part(b)]),
            TermKind::Binary(Operator::Or, a, b) => joined(false, vec![part(a), part(b)]),
            TermKind::If(parts) => Self::Branch(closed(&parts[0]), Box::new([part(&parts[1]), part(&parts[2])])),
            TermKind::Let(bindings, body) => Self::within(body, claimed, &[arguments, &[bindings]].concat()),
            TermKind::Chain(first, rest) => {
                let lefts = [&**first].into_iter().chain(rest.iter().map(|link| &link.1));
                let links = lefts.zip(rest).map(|(left, (relation, right))| {
                    let link = Link::new(closed(left), *relation, closed(right));
                    Self::Link(if claimed { link } else { link.negated() })
                });
                joined(true, links.collect())
            }
            _ => Self::Plain(closed(term), claimed),
        }
    }

    /// The relations, if the statement is nothing but a conjunction of them.
    pub(crate) fn conjuncts(&self) -> Option<Vec<&Link>> {
        match self {
            Self::Link(link) => Some(vec![link]),
            Self::Any(parts) if parts.len() == 1 => parts[0].conjuncts(),
            Self::All(parts) => Some(parts.iter().map(Self::conjuncts).collect::<Option<Vec<_>>>()?.concat()),
            _ => None,
        }
    }

    /// The same, with one of its own relations taken as false.
    pub(super) fn without(&self, dropped: &Link) -> Self {
        let rest = |parts: &[Self]| parts.iter().map(|part| part.without(dropped)).collect();
        match self {
            Self::All(parts) => Self::All(rest(parts)),
            Self::Any(parts) => Self::Any(rest(parts)),
            Self::Link(link) if std::ptr::eq(link, dropped) => Self::Any(Vec::new()),
            Self::Branch(test, parts) => {
                Self::Branch(test.clone(), Box::new([parts[0].without(dropped), parts[1].without(dropped)]))
            }
            Self::Link(_) | Self::Plain(..) => self.clone(),
        }
    }

    /// Every relation, however they are joined.
    pub(super) fn links(&self) -> Vec<&Link> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::links).collect(),
            Self::Link(link) => vec![link],
            Self::Branch(_, parts) => parts.iter().flat_map(Self::links).collect(),
            Self::Plain(..) => Vec::new(),
        }
    }

    pub(crate) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::terms).collect(),
            Self::Link(link) => vec![&link.left, &link.right],
            Self::Branch(test, parts) => parts.iter().flat_map(Self::terms).chain([test]).collect(),
            Self::Plain(term, _) => vec![term],
        }
    }
}
