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

use super::Quantities;
use ruin::Ruin;
pub(crate) use terms::Insurer;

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
