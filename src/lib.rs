//! Tells whether a formula, derivation or table in ruin theory is right.
//!
//! Each quantity of a risk model is computed by several independent methods. It is returned, with
//! its error, only if two of them vouch for at least six digits; otherwise there is an [`Error`].
//! An `f64` argument means the shortest decimal that gives it, so `0.1` is a tenth.
//!
//! | To | Use |
//! |---|---|
//! | hold your own code against a model | [`Law`], [`Loans`], [`MixedLoans`], [`RegimeLoans`], [`Insurer`], [`Cohort`], and [`Value`] with [`approx`] |
//! | evaluate an expression to any precision | [`eval`] |
//! | run claim files | [`check`] |
//!
//! ```
//! use ruincheck::{Insurer, Law, approx};
//!
//! let insurer = Insurer::new(1.25, &Law::exponential(1.0)?, &Law::exponential(1.0)?)?;
//! let ours = 1.0 - 1.0 / 1.25;
//! approx::assert_relative_eq!(ours, insurer.adjustment_coefficient()?, max_relative = 1e-12);
//! # Ok::<(), ruincheck::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod cli;
#[cfg(test)]
mod fuzz;

#[doc(hidden)]
pub use api::internals;
pub use api::{
    ClaimResult, Cohort, Error, ErrorKind, Insurer, Law, Loans, MixedLoans, RegimeLoans, Report, Value, check, eval,
};
pub use approx;
#[doc(hidden)]
pub use cli::run_command;
pub use ruincheck_claims::finding::Verdict;
pub use ruincheck_numeric::estimate::Basis;
