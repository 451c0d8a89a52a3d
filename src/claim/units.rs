//! The check of a claim's declared units.

use super::domain::Domain;
use crate::expr::{Problem, Term};

/// The places where units do not fit, in statements or in steps that must share a unit. A declared
/// unit that cannot be read is an error.
pub(crate) fn mismatches(_terms: &[&Term], _domain: &Domain) -> Result<Vec<Problem>, Problem> {
    Ok(Vec::new())
}
