//! The units of names, operators, relations and lists.

use rug::Rational;
use ruincheck_syntax::{Operator, Span, Symbol, Term, TermKind};

use super::{Inference, Measure, Unit};

impl Inference {
    pub fn measure(&mut self, term: &Term) -> Measure {
        match &term.kind {
            TermKind::Number(value) => Measure::of_number(value),
            TermKind::Pi => Measure::CONSTANT,
            TermKind::Infinity => Measure::literal(None, false),
            TermKind::Variable(name) => self.lookup(name),
            TermKind::Negate(inner) => match self.measure(inner) {
                Measure::Literal { value, is_plain_factor } => Measure::literal(value.map(|it| -it), is_plain_factor),
                other => other,
            },
            TermKind::Not(_) | TermKind::Binary(Operator::And | Operator::Or, ..) => {
                self.measure_all(term.children());
                Measure::Free
            }
            TermKind::Binary(Operator::Add | Operator::Subtract, ..) => self.sum(term),
            TermKind::Binary(Operator::Power, base, exponent) => self.power(base, exponent),
            TermKind::Binary(operator, left, right) => self.product(left, right, *operator == Operator::Divide),
            TermKind::Chain(..) => {
                self.measure_alike(term.children(), "it is compared with a term that has");
                Measure::Free
            }
            TermKind::If(parts) => {
                self.measure(&parts[0]);
                self.measure_alike(&parts[1..], "the other branch has")
            }
            TermKind::List(entries) => {
                let entries = entries.iter().map(|entry| self.measure(entry)).collect();
                self.list(entries)
            }
            TermKind::Index(list, indices) => self.entry(list, indices),
            TermKind::Call(builtin, arguments) => {
                let arguments = self.measure_all(arguments);
                self.call(*builtin, &arguments)
            }
            TermKind::Bind { binder, body, variables, arguments } => self.bind(*binder, body, variables, arguments),
            TermKind::Let(values, body) => {
                // A number that is put for a variable has that variable's unit, whatever it is.
                let mut argument = |value| match self.measure(value) {
                    Measure::Literal { value, .. } => Measure::literal(value, false),
                    other => other,
                };
                let values = values.iter().map(|(name, value)| (name.clone(), argument(value))).collect();
                self.measure_with(values, body)
            }
        }
    }

    pub(super) fn lookup(&self, name: &Symbol) -> Measure {
        self.bindings.iter().rfind(|binding| binding.0 == *name).map_or(Measure::Free, |binding| binding.1.clone())
    }

    pub(super) fn measure_all<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<(Measure, Span)> {
        terms.into_iter().map(|term| (self.measure(term), term.span)).collect()
    }

    /// The one unit of several terms.
    pub fn measure_alike<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, demand: &str) -> Measure {
        let terms = self.measure_all(terms);
        self.agree(&terms, demand)
    }

    pub(super) fn measure_with(&mut self, bindings: Vec<(Symbol, Measure)>, body: &Term) -> Measure {
        let outer = self.bindings.len();
        self.bindings.extend(bindings);
        let measure = self.measure(body);
        self.bindings.truncate(outer);
        measure
    }

    /// All the terms of a sum are compared at once, so that the odd one out is the one reported.
    fn sum(&mut self, mut rest: &Term) -> Measure {
        let mut terms = Vec::new();
        while let TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) = &rest.kind {
            terms.push((&**right, if *operator == Operator::Add { 1 } else { -1 }));
            rest = left;
        }
        terms.push((rest, 1));
        terms.reverse();
        let measures = self.measure_all(terms.iter().map(|term| term.0));
        let values =
            measures.iter().zip(&terms).map(|((measure, _), (_, sign))| Some(measure.value()?.clone() * *sign));
        let value = values.sum::<Option<Rational>>();
        match self.agree(&measures, "it is added to a term that has") {
            Measure::Literal { is_plain_factor, .. } => Measure::literal(value, is_plain_factor),
            other => other,
        }
    }

    fn product(&mut self, left: &Term, right: &Term, divides: bool) -> Measure {
        let (left, right) = (self.measure(left), self.measure(right));
        let units = self.as_factor(&left).zip(self.as_factor(&right));
        if self.shared(&left).is_literal() && self.shared(&right).is_literal() {
            let values = left.value().cloned().zip(right.value()).filter(|(_, divisor)| !divides || **divisor != 0);
            return Measure::literal(values.map(|(a, b)| if divides { a / b } else { a * b }), units.is_some());
        }
        units.map_or(Measure::Free, |(a, b)| Measure::Has(if divides { a.over(&b) } else { a.times(&b) }))
    }

    fn power(&mut self, base: &Term, exponent: &Term) -> Measure {
        let (base, power) = (self.measure(base), self.measure(exponent));
        // In 1.05^t the number is the growth over one unit of t.
        if base.is_literal() && !power.is_literal() {
            return Measure::PURE;
        }
        self.require(&power, &Unit::ONE, exponent.span, "an exponent needs");
        self.raised(&base, power.value().cloned())
    }

    fn entry(&mut self, list: &Term, indices: &[Term]) -> Measure {
        let (list, indices) = (self.measure(list), self.measure_all(indices));
        let place = indices.first().and_then(|index| index.0.value()?.numer().to_usize()?.checked_sub(1));
        place.and_then(|place| list.entries().get(place).cloned()).unwrap_or_else(|| self.shared(&list))
    }
}
