//! The public interface: a thin, typed front to the expression language and to claim files.

mod check;
mod cohort;
mod error;
mod formula;
pub mod internals;
mod law;
mod surplus;
#[cfg(test)]
mod tests;
mod value;

pub use check::{ClaimResult, Report, check};
pub use cohort::Cohort;
pub use error::{Error, ErrorKind};
pub use formula::eval;
pub use law::Law;
pub use surplus::{Insurer, Loans, MixedLoans, RegimeLoans};
pub use value::Value;
