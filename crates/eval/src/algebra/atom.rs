//! The indeterminates of formulas, and which variables each of them depends on.

use std::collections::BTreeSet;
use std::rc::Rc;

use rug::Rational;

use super::fraction::Fraction;
use super::value::{Head, Symbolic};
use super::{Algebra, Formula};

/// An atom refers only to atoms with smaller numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AtomId(pub(super) usize);

/// One end of the range of a variable.
#[derive(Clone)]
pub struct Limit {
    pub at: Formula,
    pub open: bool,
}

#[derive(Clone, Default)]
pub(super) struct Variable {
    pub(super) low: Option<Limit>,
    pub(super) high: Option<Limit>,
    /// The variable of a derivative stays arbitrarily close to this value.
    pub(super) near: Option<Formula>,
}

pub(super) enum Atom {
    Variable(Variable),
    /// The logarithm of the absolute value.
    Log(Formula),
    /// A number of which little more is known than that equal arguments give equal values.
    Opaque(Head, Vec<Symbolic>),
}

#[derive(Default)]
pub(super) struct Atoms {
    /// Each with all the atoms that it rests on, itself included.
    all: Vec<(Rc<Atom>, BTreeSet<AtomId>)>,
    pi: Option<AtomId>,
    /// The variable of every opaque binder at each depth of nesting, so that its name does not matter.
    dummies: Vec<AtomId>,
}

impl Algebra<'_> {
    pub(super) fn atom(&self, id: AtomId) -> Rc<Atom> {
        Rc::clone(&self.atoms.borrow().all[id.0].0)
    }

    pub(super) fn of_atom(&self, id: AtomId) -> Formula {
        Fraction::of_factor(self.atom_factor(id), 1).into()
    }

    pub(super) fn as_atom(&self, formula: &Formula) -> Option<AtomId> {
        let atom = self.factor(*formula.as_fraction()?.powers.keys().next()?).as_atom()?;
        (self.of_atom(atom) == *formula).then_some(atom)
    }

    fn new_atom(&self, atom: Atom, mut inside: BTreeSet<AtomId>) -> Option<AtomId> {
        let all = &mut self.atoms.borrow_mut().all;
        let id = AtomId(all.len());
        self.budget.spend(4 + id.0)?;
        inside.insert(id);
        all.push((Rc::new(atom), inside));
        Some(id)
    }

    pub(super) fn new_variable(&self, variable: Variable) -> Option<AtomId> {
        self.new_atom(Atom::Variable(variable), BTreeSet::new())
    }

    /// A new real variable.
    pub fn variable(&self, low: Option<Limit>, high: Option<Limit>) -> Option<Formula> {
        Some(self.of_atom(self.new_variable(Variable { low, high, near: None })?))
    }

    pub(super) fn pi(&self) -> Option<Formula> {
        if self.atoms.borrow().pi.is_none() {
            let [low, high] = [(333, 106), (355, 113)]
                .map(|ratio| Some(Limit { at: Formula::constant(Rational::from(ratio)), open: true }));
            let id = self.new_variable(Variable { low, high, near: None })?;
            self.atoms.borrow_mut().pi = Some(id);
        }
        let id = self.atoms.borrow().pi?;
        Some(self.of_atom(id))
    }

    pub(super) fn dummy(&self, depth: usize) -> Option<Formula> {
        while self.atoms.borrow().dummies.len() <= depth {
            let id = self.new_variable(Variable::default())?;
            self.atoms.borrow_mut().dummies.push(id);
        }
        let id = self.atoms.borrow().dummies[depth];
        Some(self.of_atom(id))
    }

    fn find_atom(&self, test: impl Fn(&Atom) -> bool) -> Option<AtomId> {
        let count = self.atoms.borrow().all.len();
        (0..count).map(AtomId).find(|id| self.budget.spend(1).is_some() && test(&self.atom(*id)))
    }

    pub(super) fn log_atom(&self, base: Formula) -> Option<Formula> {
        let known = self.find_atom(|atom| matches!(atom, Atom::Log(other) if self.same(other, &base)));
        let id = known.or_else(|| self.new_atom(Atom::Log(base.clone()), self.atoms_within(&base)))?;
        Some(self.of_atom(id))
    }

    pub(super) fn opaque(&self, head: Head, arguments: Vec<Symbolic>) -> Option<Formula> {
        let is_same = |atom: &Atom| matches!(atom, Atom::Opaque(other, theirs) if *other == head && self.same_values(theirs, &arguments));
        let id = self.find_atom(is_same).or_else(|| {
            let mut inside = BTreeSet::new();
            arguments.iter().for_each(|value| value.visit(&mut |number| inside.extend(self.atoms_within(number))));
            self.new_atom(Atom::Opaque(head, arguments), inside)
        })?;
        Some(self.of_atom(id))
    }

    /// All the atoms that a formula rests on, at any depth.
    pub(super) fn atoms_within(&self, formula: &Formula) -> BTreeSet<AtomId> {
        let mut found = BTreeSet::new();
        for (exponent, fraction) in formula.numerator.iter().chain(formula.denominator.iter().flatten()) {
            found.extend(self.atoms_of_exponent(*exponent));
            for atom in self.direct_atoms(fraction) {
                found.extend(&self.atoms.borrow().all[atom.0].1);
            }
        }
        found
    }

    pub(super) fn direct_atoms(&self, fraction: &Fraction) -> BTreeSet<AtomId> {
        fraction.powers.keys().flat_map(|id| self.factor(*id).atoms.clone()).collect()
    }

    pub(super) fn atom_depends(&self, atom: AtomId, variable: AtomId) -> bool {
        self.atoms.borrow().all[atom.0].1.contains(&variable)
    }

    pub(super) fn depends(&self, formula: &Formula, variable: AtomId) -> bool {
        self.atoms_within(formula).contains(&variable)
    }
}
