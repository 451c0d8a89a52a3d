//! The binders that integrate.

use super::{Body, Evaluated, Number};
use crate::expr::Term;
use crate::expr::builtin::Binder;

pub(super) fn evaluate(_binder: Binder, _body: &Body, _arguments: &[Term]) -> Evaluated<Number> {
    todo!()
}
