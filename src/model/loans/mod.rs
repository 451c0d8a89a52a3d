//! Books of loans.

mod terms;

pub(crate) use terms::{Book, Deal, RegimeLoans};

use super::Quantities;

pub(super) static QUANTITIES: Quantities = &[];
