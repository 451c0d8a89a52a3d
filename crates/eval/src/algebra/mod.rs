//! Exact algebra on rational functions of the parameters times exponentials.
//!
//! A term is expanded to a [`Formula`] in atoms: variables, logarithms, and calls that are not
//! looked into. Two sides are equal when their difference cancels to nothing. Every step gives
//! `None` when it leaves this class, divides by exactly zero, or finds the budget spent.
//!
//! Why that is a proof: a rule that needs a sign is used only when the domain gives that sign, and
//! `if`, `floor` and the like otherwise stay atoms. What remains of each side is continuous in its
//! atoms wherever it is defined. An expansion may divide by something that can vanish, such as the
//! gap between two eigenvalues, but never by the zero polynomial. The identity thus holds on a
//! dense set of the atoms' values, and by continuity wherever both sides are defined.

mod atom;
mod binders;
mod derivative;
mod dunford;
mod elementary;
mod expand;
mod fingerprint;
mod formula;
mod fraction;
mod functions;
mod integral;
mod laws;
mod logic;
mod matrix;
mod models;
mod polynomial;
mod sign;
mod signs;
mod value;

use std::cell::{Cell, RefCell};

pub use atom::Limit;
pub use expand::Bindings;
pub use formula::Formula;
use ruincheck_numeric::Deadline;
pub use value::Symbolic;

/// The clock is read once in 2^this units of work.
const CLOCK_SHIFT: u32 = 12;

/// The work that is left, in units of about one product of two terms of polynomials.
pub struct Budget {
    left: Cell<usize>,
    deadline: Deadline,
}

impl Budget {
    pub fn new(work: usize, deadline: Deadline) -> Self {
        Self { left: Cell::new(work), deadline }
    }

    /// Once this has refused, it refuses everything.
    pub fn spend(&self, work: usize) -> Option<()> {
        let before = self.left.get();
        let after = before.saturating_sub(work);
        let is_late = before >> CLOCK_SHIFT != after >> CLOCK_SHIFT && self.deadline.check().is_err();
        self.left.set(if is_late { 0 } else { after });
        (self.left.get() > 0).then_some(())
    }
}

/// The tables that formulas refer to, and what is known of their signs.
pub struct Algebra<'a> {
    budget: &'a Budget,
    atoms: RefCell<atom::Atoms>,
    factors: RefCell<fraction::Factors>,
    exponents: RefCell<elementary::Exponents>,
    knowledge: RefCell<sign::Knowledge>,
    /// Quantities whose sign was asked for in vain. An integral is split where one of them vanishes.
    undecided: RefCell<Vec<Formula>>,
}

impl<'a> Algebra<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            atoms: RefCell::default(),
            factors: RefCell::default(),
            exponents: RefCell::default(),
            knowledge: RefCell::default(),
            undecided: RefCell::default(),
        }
    }
}
