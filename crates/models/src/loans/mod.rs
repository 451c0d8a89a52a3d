//! Books of loans. `Loans` and `MixedLoans` are treated as an economy with one state.

mod capital;
mod checks;
mod equation;
mod importance;
mod moments;
mod ruin;
mod shortfall;
mod simulation;
mod terms;
#[cfg(test)]
mod tests;
mod walk;
mod wiener_hopf;

use std::sync::Arc;

use rug::Rational;
use ruin::Ruin;
use ruincheck_numeric::{Failure, Matrix, Outcome};
pub use terms::{Book, Deal, RegimeLoans};

use super::{Model, Quantities};

pub(super) static QUANTITIES: Quantities = &[
    &ruin::EVER,
    &ruin::BY_TIME,
    &ruin::SHORTFALL,
    &moments::MEAN,
    &moments::VARIANCE,
    &capital::EVER,
    &capital::BY_TIME,
];

const MODELS: &[&str] = &["Loans", "MixedLoans", "RegimeLoans"];

fn economy(model: &Model) -> Outcome<Arc<RegimeLoans>> {
    match model {
        Model::Book(book) => {
            let generator = Matrix::from_fn(1, 1, |_, _| Rational::new());
            Ok(Arc::new(RegimeLoans { generator, books: vec![book.clone()] }))
        }
        Model::Regime(regime) => Ok(Arc::new(regime.clone())),
        _ => Err(Failure::invalid(format!("{} is not a book of loans", model.name()))),
    }
}
