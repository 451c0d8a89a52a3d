//! What a method is, and how the results of several are compared.

mod cache;
mod comparison;
mod effort;
mod plan;
#[cfg(test)]
mod tests;

pub(crate) use comparison::{Agreement, Crosschecked, Testimony};
pub(crate) use effort::{Effort, Scope, Session};
pub(crate) use plan::{ANY_DIGITS, About, Method, MethodAbout, Pace, Plan, Quantity, Theorem};
