//! Proof of an equality over a claim's whole domain.

use super::domain::Domain;
use crate::expr::Term;
use crate::numeric::Deadline;

/// Whether exact algebra shows the two sides equal wherever both are defined in the domain.
pub(crate) fn proves(_left: &Term, _right: &Term, _domain: &Domain, _deadline: Deadline) -> bool {
    false
}
