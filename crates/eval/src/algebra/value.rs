//! What a term expands to.

use std::rc::Rc;

use ruincheck_syntax::Operator;
use ruincheck_syntax::builtin::{Binder, Builtin};

use super::signs::Signs;
use super::{Algebra, Formula};

/// The entries of a list, at all depths together.
const MOST_ENTRIES: usize = 10_000;

/// What stands before the arguments of something that is not expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Call(Builtin),
    Binder(Binder),
    Operator(Operator),
    /// The condition that the one argument has one of these signs.
    Sign(Signs),
    If,
}

#[derive(Clone, Debug)]
pub enum Symbolic {
    Number(Formula),
    Infinite {
        negative: bool,
    },
    Truth(bool),
    List(Rc<[Self]>),
    /// A law, a model, or a condition that the domain leaves open.
    Object(Head, Rc<[Self]>),
}

/// The body of a binder, as a function of its variable.
pub(super) type Body<'f> = &'f dyn Fn(Formula) -> Option<Symbolic>;

impl From<Formula> for Symbolic {
    fn from(formula: Formula) -> Self {
        Self::Number(formula)
    }
}

impl Symbolic {
    pub fn list(entries: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        Self::List(entries.into_iter().collect::<Option<_>>()?).moderate()
    }

    pub(super) fn object(head: Head, arguments: impl Into<Rc<[Self]>>) -> Option<Self> {
        Self::Object(head, arguments.into()).moderate()
    }

    /// Parts are shared, so without a limit a few definitions could describe a tree too large to visit.
    fn moderate(self) -> Option<Self> {
        (self.size() <= MOST_ENTRIES).then_some(self)
    }

    pub(super) fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::List(parts) | Self::Object(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn number(&self) -> Option<&Formula> {
        if let Self::Number(formula) = self { Some(formula) } else { None }
    }

    pub(super) fn entries(&self) -> Option<&[Self]> {
        if let Self::List(entries) = self { Some(entries) } else { None }
    }

    pub(super) fn numbers(&self) -> Option<Vec<Formula>> {
        self.entries()?.iter().map(|entry| entry.number().cloned()).collect()
    }

    /// A whole number that can be the length of a list.
    pub fn count(&self) -> Option<usize> {
        usize::try_from(self.number()?.as_integer()?).ok().filter(|count| *count <= MOST_ENTRIES)
    }

    pub(super) fn visit(&self, visitor: &mut dyn FnMut(&Formula)) {
        self.number().into_iter().for_each(&mut *visitor);
        self.parts().iter().for_each(|part| part.visit(visitor));
    }

    /// Changes a number, or each number of a list.
    pub(super) fn map(&self, change: &dyn Fn(&Formula) -> Option<Formula>) -> Option<Self> {
        match self {
            Self::List(entries) => Self::list(entries.iter().map(|entry| entry.map(change))),
            _ => change(self.number()?).map(Self::Number),
        }
    }
}

impl Algebra<'_> {
    pub(super) fn same_values(&self, a: &[Symbolic], b: &[Symbolic]) -> bool {
        let same = |pair: (&Symbolic, &Symbolic)| match pair {
            (Symbolic::Number(a), Symbolic::Number(b)) => self.same(a, b),
            (Symbolic::Infinite { negative: a }, Symbolic::Infinite { negative: b })
            | (Symbolic::Truth(a), Symbolic::Truth(b)) => a == b,
            (Symbolic::List(a), Symbolic::List(b)) => self.same_values(a, b),
            (Symbolic::Object(one, a), Symbolic::Object(other, b)) => one == other && self.same_values(a, b),
            _ => false,
        };
        a.len() == b.len() && self.budget.spend(2 * a.len()).is_some() && a.iter().zip(b).all(same)
    }

    /// Whether two sides are identical. A number stands for each entry of a list on the other side.
    pub fn equal(&self, left: &Symbolic, right: &Symbolic) -> bool {
        match (left, right) {
            (Symbolic::List(entries), number @ Symbolic::Number(_))
            | (number @ Symbolic::Number(_), Symbolic::List(entries)) => {
                entries.iter().all(|entry| self.equal(entry, number))
            }
            _ => self.same_values(std::slice::from_ref(left), std::slice::from_ref(right)),
        }
    }
}
