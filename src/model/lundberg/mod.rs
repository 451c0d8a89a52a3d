//! The loss of one step, its adjustment coefficient, and the constants of Lundberg's bounds.

use super::Quantities;

pub(super) static QUANTITIES: Quantities = &[];
