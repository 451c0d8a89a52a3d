//! Where a quantity is known to be continuous in its arguments and in the model's parameters.

use ruincheck_law::Law;

use crate::{Book, Model, Waits};

fn has_no_atom(law: &Law) -> bool {
    law.atoms().is_empty()
}

fn has_smooth_defaults(book: &Book) -> bool {
    book.deals.iter().all(|(_, deal)| has_no_atom(&deal.default))
}

impl Model {
    /// Whether the quantity, with so many arguments after the model, is continuous wherever it exists and they are not 0.
    /// Moments are. A probability is if the time or amount that decides it has no atom. `false` means unknown.
    pub fn is_continuous(&self, quantity: &str, arguments: usize) -> bool {
        let is_ruin = quantity == "ruin_probability";
        let is_moment = matches!(quantity, "surplus_mean" | "surplus_variance");
        match self {
            _ if matches!(quantity, "step_mean" | "step_variance" | "step_mgf" | "adjustment_coefficient") => true,
            Self::Book(book) => is_moment || is_ruin && has_smooth_defaults(book),
            Self::Regime(regime) => is_moment || is_ruin && regime.books.iter().all(has_smooth_defaults),
            Self::Insurer(insurer) => {
                let (waits, claims) = (has_no_atom(&insurer.waits), has_no_atom(&insurer.claims));
                match quantity {
                    _ if is_ruin => waits && insurer.premium > 0 || claims && arguments == 1,
                    // With waits of any length, the ruin probability is nowhere flat.
                    "required_capital" => waits && insurer.waits.support() == (0.into(), None),
                    "shortfall_probability" => waits && claims,
                    _ => is_moment && waits,
                }
            }
            Self::Cohort(cohort) => {
                let has_smooth_waits = match &cohort.waits {
                    Waits::Renewal(waits) => has_no_atom(waits),
                    Waits::MixedPoisson(_) => true,
                };
                // By a time, the cash has an atom at rate·t.
                let is_ever = matches!(quantity, "default_probability" | "repayment_probability") && arguments == 1;
                has_smooth_waits && (is_ever || matches!(quantity, "cash_mean" | "repayment_transform"))
            }
        }
    }
}
