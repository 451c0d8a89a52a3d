//! Tells whether a formula, derivation or table in ruin theory is right.

mod claim;
mod cli;
mod crosscheck;
mod expr;
#[cfg(test)]
mod fuzz;
mod law;
mod limits;
mod model;
mod numeric;
mod report;

#[doc(hidden)]
pub use cli::run_command;
