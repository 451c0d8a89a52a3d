//! Books of loans.

use rug::Rational;

use super::Quantities;
use crate::law::Law;
use crate::numeric::{Matrix, Outcome};

pub(super) static QUANTITIES: Quantities = &[];

/// Y = size − (size/maturity + size·premium)·min(maturity, D), where D has the law `default`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Deal {
    pub(crate) size: Rational,
    pub(crate) maturity: Rational,
    pub(crate) premium: Rational,
    pub(crate) default: Law,
}

/// `Loans`, which has one kind of deal, or `MixedLoans`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Book {
    /// Each kind with its probability.
    pub(crate) deals: Vec<(Rational, Deal)>,
    pub(crate) arrival_rate: Rational,
    /// Whether the user wrote the arrival rate, which the books of a mixture may not.
    pub(crate) states_arrival_rate: bool,
}

/// An irreducible Markov chain that starts in its first state, with a book for each state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RegimeLoans {
    pub(crate) generator: Matrix<Rational>,
    pub(crate) books: Vec<Book>,
}

impl Book {
    pub(crate) fn plain(_deal: Deal, _arrival_rate: Option<Rational>) -> Outcome<Self> {
        todo!()
    }

    pub(crate) fn mixed(_weights: Vec<Rational>, _books: Vec<Self>, _arrival_rate: Option<Rational>) -> Outcome<Self> {
        todo!()
    }
}

impl RegimeLoans {
    pub(crate) fn new(_generator: Matrix<Rational>, _books: Vec<Book>) -> Outcome<Self> {
        todo!()
    }
}
