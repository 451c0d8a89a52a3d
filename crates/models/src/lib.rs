//! The risk models, and the register of their quantities.

mod check;
mod cohort;
mod continuity;
mod insurer;
mod loans;
mod lundberg;
mod surplus;
#[cfg(test)]
mod tests;
mod threshold;

pub use cohort::{Cohort, Waits};
pub use insurer::Insurer;
pub use loans::{Book, Deal, RegimeLoans};
use rug::Rational;
use ruincheck_crosscheck::{Crosschecked, Effort, Quantity};
use ruincheck_numeric::{Failure, Outcome};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    Book(Book),
    Regime(RegimeLoans),
    Insurer(Insurer),
    Cohort(Cohort),
}

type Quantities = &'static [&'static dyn Quantity<Model>];

/// Every plan. One name may have several, for different models or numbers of arguments.
pub fn quantities() -> impl Iterator<Item = &'static dyn Quantity<Model>> {
    [lundberg::QUANTITIES, loans::QUANTITIES, insurer::QUANTITIES, cohort::QUANTITIES].into_iter().flatten().copied()
}

impl Model {
    /// The model's name in the language, as plans list it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Book(book) if book.deals.len() == 1 => "Loans",
            Self::Book(_) => "MixedLoans",
            Self::Regime(_) => "RegimeLoans",
            Self::Insurer(_) => "Insurer",
            Self::Cohort(_) => "Cohort",
        }
    }

    fn is_asked(&self, plan: &dyn Quantity<Self>, name: &str, arguments: &[Rational]) -> bool {
        let about = plan.about();
        about.name == name && about.parameters.len() == arguments.len() && about.models.contains(&self.name())
    }

    pub fn quantity(&self, name: &str, arguments: &[Rational], effort: &Effort) -> Outcome<Crosschecked> {
        self.plan(name, arguments)?.evaluate(self, arguments, effort)
    }

    /// The plan of the quantity that has this name and takes these arguments after the model.
    pub fn plan(&self, name: &str, arguments: &[Rational]) -> Outcome<&'static dyn Quantity<Self>> {
        let plan = quantities().find(|plan| self.is_asked(*plan, name, arguments));
        plan.ok_or_else(|| Failure::invalid(format!("{name} is not a quantity of {}", self.name())))
    }
}
