//! From a term to its symbolic value.

use std::rc::Rc;

use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::{Operator, Symbol, Term, TermKind};

use super::value::Head;
use super::{Algebra, Formula, Symbolic};

struct Binding {
    name: Symbol,
    value: Symbolic,
    outer: Option<Rc<Binding>>,
}

/// The values of the names around a term.
#[derive(Clone, Default)]
pub struct Bindings {
    innermost: Option<Rc<Binding>>,
    /// How many opaque binders are around.
    pub(super) dummies: usize,
}

impl Bindings {
    pub fn with(&self, name: &Symbol, value: Symbolic) -> Self {
        let binding = Binding { name: name.clone(), value, outer: self.innermost.clone() };
        Self { innermost: Some(Rc::new(binding)), dummies: self.dummies }
    }

    pub(super) fn get(&self, name: &Symbol) -> Option<&Symbolic> {
        let mut chain = std::iter::successors(self.innermost.as_deref(), |binding| binding.outer.as_deref());
        chain.find(|binding| binding.name == *name).map(|binding| &binding.value)
    }
}

impl Algebra<'_> {
    pub fn expand(&self, term: &Term, bindings: &Bindings) -> Option<Symbolic> {
        self.budget.spend(2)?;
        let value = match &term.kind {
            TermKind::Number(value) => Formula::constant(value).into(),
            TermKind::Pi => self.pi()?.into(),
            TermKind::Infinity => Symbolic::Infinite { negative: false },
            TermKind::Variable(name) => bindings.get(name)?.clone(),
            TermKind::Negate(inner) => match self.expand(inner, bindings)? {
                Symbolic::Infinite { negative } => Symbolic::Infinite { negative: !negative },
                value => value.map(&|number| Some(number.negated()))?,
            },
            TermKind::Not(inner) => self.expand(inner, bindings)?.denied()?,
            TermKind::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                Symbolic::connected(*operator, [left, right].into_iter().map(|side| self.expand(side, bindings)))?
            }
            TermKind::Binary(operator, left, right) => {
                self.operate(*operator, &self.expand(left, bindings)?, &self.expand(right, bindings)?)?
            }
            TermKind::Chain(first, links) => self.chain(first, links, bindings)?,
            TermKind::If(parts) => self.choose(parts, bindings)?,
            TermKind::List(entries) => Symbolic::list(entries.iter().map(|entry| self.expand(entry, bindings)))?,
            TermKind::Index(list, indices) => {
                indices.iter().try_fold(self.expand(list, bindings)?, |list, index| {
                    list.entries()?.get(self.expand(index, bindings)?.count()?.checked_sub(1)?).cloned()
                })?
            }
            TermKind::Call(builtin, arguments) => self.call(*builtin, self.expand_all(arguments, bindings)?)?,
            TermKind::Bind { binder, body, variables, arguments } => {
                self.bind(*binder, body, variables, &self.expand_all(arguments, bindings)?, bindings)?
            }
            TermKind::Let(values, body) => {
                let bind = |inner: Bindings, (name, value): &(Symbol, Term)| {
                    Some(inner.with(name, self.expand(value, bindings)?))
                };
                self.expand(body, &values.iter().try_fold(bindings.clone(), bind)?)?
            }
        };
        self.budget.spend(value.size()).map(|()| value)
    }

    fn expand_all(&self, terms: &[Term], bindings: &Bindings) -> Option<Vec<Symbolic>> {
        terms.iter().map(|term| self.expand(term, bindings)).collect()
    }

    fn call(&self, builtin: Builtin, arguments: Vec<Symbolic>) -> Option<Symbolic> {
        match builtin {
            Builtin::Law(_) | Builtin::Model(_) => Symbolic::object(Head::Call(builtin), arguments),
            Builtin::Algebra(function) => self.matrix_function(function, arguments.first()?),
            Builtin::Function(function) => self.function_of_values(function, &arguments).map(Symbolic::Number),
            Builtin::OfLaw(quantity) => self.law_quantity(quantity, &arguments).map(Symbolic::Number),
            Builtin::Quantity(name) => self.model_quantity(name, &arguments).map(Symbolic::Number),
        }
    }

    pub(super) fn operate(&self, operator: Operator, left: &Symbolic, right: &Symbolic) -> Option<Symbolic> {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        use Symbolic::{List, Number};
        let scalar = |a: &Formula, b: &Formula| match operator {
            Add => self.add(a, b),
            Subtract => self.subtract(a, b),
            Multiply => self.multiply(a, b),
            Divide => self.divide(a, b),
            _ => self.power(a, b),
        };
        match (operator, left, right) {
            (_, Number(a), Number(b)) => scalar(a, b).map(Number),
            (Multiply, List(_), List(_)) => self.list_product(left, right),
            (Power, List(_), Number(exponent)) => self.matrix_power(left, exponent.as_integer()?),
            (Add | Subtract, List(a), List(b)) if a.len() == b.len() => {
                Symbolic::list(a.iter().zip(b.iter()).map(|(a, b)| self.operate(operator, a, b)))
            }
            // An empty sum is the number 0, whatever the shape of its terms.
            (Add | Subtract, Number(number), _) | (Add | Subtract, _, Number(number)) if !number.is_zero() => None,
            (Add | Subtract | Multiply, Number(a), List(_)) => right.map(&|b| scalar(a, b)),
            (_, List(_), Number(b)) => left.map(&|a| scalar(a, b)),
            _ => None,
        }
    }
}
