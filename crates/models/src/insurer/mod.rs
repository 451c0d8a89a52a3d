//! The Sparre Andersen insurer: a steady premium, and claims after independent waits.

mod capital;
mod elements;
mod inversion;
mod ladder;
mod lattice;
mod moments;
mod phase;
mod profile;
mod ruin;
mod simulation;
mod terms;
#[cfg(test)]
mod tests;
mod volterra;

use ruin::Ruin;
pub use terms::Insurer;

use super::Quantities;

pub(super) static QUANTITIES: Quantities = &[
    &ruin::EVER,
    &ruin::BY_TIME,
    &ruin::SHORTFALL,
    &moments::MEAN,
    &moments::VARIANCE,
    &capital::EVER,
    &capital::BY_TIME,
];

const MODELS: &[&str] = &["Insurer"];
