//! The units of sums, integrals, derivatives and the other binders.

use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::{Inference, Measure, Unit};

impl Inference {
    pub(super) fn bind(&mut self, binder: Binder, body: &Term, variables: &[Symbol], arguments: &[Term]) -> Measure {
        let given = match (binder, variables) {
            (Binder::Diff, [variable]) => self.lookup(variable),
            _ => self.measure_alike(arguments, "the other end of the range has"),
        };
        let variable = match binder {
            Binder::Laplace | Binder::InverseLaplace => self.unit_of(&given).pow(-1),
            _ => self.unit_of(&given),
        };
        let logarithms = self.logarithms.len();
        let bindings = variables.iter().map(|name| (name.clone(), Measure::Has(variable.clone()))).collect();
        let body = self.measure_with(bindings, body);
        if matches!(binder, Binder::Limit | Binder::Diff) {
            // A slope on a log scale does not depend on the unit.
            self.logarithms.truncate(logarithms);
        }
        match (binder, arguments) {
            (Binder::Diff, [Term { kind: TermKind::Number(order), .. }]) => {
                self.result(binder, body, variable.pow(order.clone()))
            }
            (Binder::Diff, [_]) => Measure::Free,
            _ => self.result(binder, body, variable),
        }
    }

    fn result(&self, binder: Binder, body: Measure, variable: Unit) -> Measure {
        match binder {
            // A literal alone under an integral may be a rate or a density.
            Binder::Integral | Binder::Laplace | Binder::InverseLaplace | Binder::Diff if body.is_literal() => {
                Measure::Free
            }
            Binder::Integral | Binder::Laplace | Binder::InverseLaplace => self.scaled(&body, &variable),
            Binder::Diff => self.scaled(&body, &variable.pow(-1)),
            Binder::Root => Measure::Has(variable),
            Binder::Prod => self.raised(&body, None),
            Binder::Vector | Binder::Matrix | Binder::Sum => match self.shared(&body) {
                Measure::Literal { is_plain_factor, .. } => Measure::literal(None, is_plain_factor),
                other => other,
            },
            Binder::Limit | Binder::Minimum | Binder::Maximum | Binder::Expectation => body,
        }
    }
}
