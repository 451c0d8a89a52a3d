//! The loss Y of one step of a model, from its definition. All other quantities are atoms.

use ruincheck_syntax::builtin::{Builtin, LawQuantity, ModelName};

use super::laws::Pure;
use super::value::Head;
use super::{Algebra, Formula, Symbolic};

fn as_model(value: &Symbolic) -> Option<(ModelName, &[Symbolic])> {
    let Symbolic::Object(Head::Call(Builtin::Model(name)), arguments) = value else { return None };
    Some((*name, arguments))
}

impl Algebra<'_> {
    pub(super) fn model_quantity(&self, name: &'static str, arguments: &[Symbolic]) -> Option<Formula> {
        let expanded = match as_model(arguments.first()?)? {
            (ModelName::Insurer, [premium, waits, claims]) => {
                self.insurer_step(name, premium.number()?, [waits, claims], &arguments[1..])
            }
            _ => self.book_step(name, &arguments[0], &arguments[1..]),
        };
        expanded.or_else(|| self.opaque(Head::Call(Builtin::Quantity(name)), arguments.to_vec()))
    }

    /// Y = claim − premium·wait, of independent parts.
    fn insurer_step(
        &self,
        name: &str,
        premium: &Formula,
        [waits, claims]: [&Symbolic; 2],
        arguments: &[Symbolic],
    ) -> Option<Formula> {
        let additive = |quantity, power| {
            let of = |law: &Symbolic| self.law_quantity(quantity, std::slice::from_ref(law));
            self.add(&of(claims)?, &self.multiply(&self.integer_power(&premium.negated(), power)?, &of(waits)?)?)
        };
        let mgf = |law: &Symbolic, s: Formula| self.law_quantity(LawQuantity::Mgf, &[law.clone(), s.into()]);
        match (name, arguments) {
            ("step_mean", []) => additive(LawQuantity::Mean, 1),
            ("step_variance", []) => additive(LawQuantity::Variance, 2),
            ("step_mgf", [Symbolic::Number(s)]) => {
                self.multiply(&mgf(claims, s.clone())?, &mgf(waits, self.multiply(premium, s)?.negated())?)
            }
            _ => None,
        }
    }

    fn book_step(&self, name: &str, book: &Symbolic, arguments: &[Symbolic]) -> Option<Formula> {
        let moment = |order| self.mean_over_deals(book, &|loss| self.integer_power(loss, order));
        match (name, arguments) {
            ("step_mean", []) => moment(1),
            ("step_variance", []) => self.variance(moment),
            ("step_mgf", [Symbolic::Number(s)]) => self.mean_over_deals(book, &|y| self.exp(&self.multiply(s, y)?)),
            _ => None,
        }
    }

    /// E f(Y), where Y = size − (size/maturity + size·premium)·min(maturity, D).
    fn mean_over_deals(&self, book: &Symbolic, f: &dyn Fn(&Formula) -> Option<Formula>) -> Option<Formula> {
        match as_model(book)? {
            (ModelName::MixedLoans, [weights, books, ..]) => {
                let (weights, books) = (weights.numbers()?, books.entries()?);
                let parts =
                    weights.iter().zip(books).map(|(w, book)| self.multiply(w, &self.mean_over_deals(book, f)?));
                self.sum(parts).filter(|_| weights.len() == books.len())
            }
            (ModelName::Loans, [size, maturity, premium, default, ..]) => {
                let (size, maturity) = (size.number()?, maturity.number()?);
                let payment_rate =
                    self.multiply(size, &self.add(&self.integer_power(maturity, -1)?, premium.number()?)?)?;
                let at = |time: &Formula| f(&self.subtract(size, &self.multiply(&payment_rate, time)?)?);
                self.mixed_number(default, |law| self.mean_stopped(law, &at, maturity))
            }
            _ => None,
        }
    }

    /// E g(min(D, maturity)).
    fn mean_stopped(&self, law: &Pure, g: &dyn Fn(&Formula) -> Option<Formula>, maturity: &Formula) -> Option<Formula> {
        if matches!(law, Pure::Deterministic(_) | Pure::Uniform { .. }) {
            let stopped = |time| g(&self.extreme(&time, maturity, false)?).map(Symbolic::Number);
            return self.mean_of(law, &stopped)?.number().cloned();
        }
        let defaulted = self.mean_below(law, &|time| g(&time).map(Symbolic::Number), &maturity.clone().into())?;
        self.add(defaulted.number()?, &self.multiply(&g(maturity)?, &self.survival(law, maturity)?)?)
    }
}
