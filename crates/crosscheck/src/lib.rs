//! What a method is, and how the results of several are compared.

mod cache;
mod comparison;
mod effort;
mod ingredient;
mod plan;
#[cfg(test)]
mod tests;

pub use comparison::{Agreement, Crosschecked, MethodResult};
pub use effort::{Coverage, Effort, Session};
pub use ingredient::{Check, Ingredient, Unchecked, Users};
pub use plan::{ANY_DIGITS, About, Method, MethodAbout, Pace, Plan, Quantity, Theorem};
