//! What a term is worth: its value at a [`Point`], its exact algebra, and its unit.

pub mod algebra;
mod numerical;
pub mod units;
mod value;

pub use numerical::{Evaluation, Stop, evaluate, evaluate_to, is_analytic_binder, is_continuous};
pub use value::{Point, Value};
