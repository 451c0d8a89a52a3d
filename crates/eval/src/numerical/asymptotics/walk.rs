//! From a term to its expansion.

use std::cell::Cell;
use std::cmp::Ordering;

use ruincheck_models::Model;
use ruincheck_numeric::Basis;
use ruincheck_syntax::builtin::{Binder, Builtin};
use ruincheck_syntax::{Operator, Relation, Symbol, Term, TermKind};

use super::expansion::{Expansion, Parts, Truncated};
use crate::numerical::context::Context;
use crate::numerical::derivative::by_rule;
use crate::numerical::inexact::Recipe;
use crate::numerical::{Number, Operand, logic};

/// The most parts that one expansion may visit.
const MOST_PARTS: usize = 2000;

/// What all parts of one walk share.
pub(super) struct Record {
    parts: Cell<usize>,
    /// The weakest basis of any constant.
    pub(super) basis: Cell<Basis>,
    /// Whether a part without an expansion is taken for a constant, to see what the others do.
    has_stand_ins: bool,
}

impl Record {
    pub(super) fn with_stand_ins() -> Self {
        Self { has_stand_ins: true, ..Self::default() }
    }
}

impl Default for Record {
    fn default() -> Self {
        Self { parts: Cell::new(0), basis: Cell::new(Basis::Exact), has_stand_ins: false }
    }
}

pub(super) struct Walk<'w> {
    pub(super) truncated: Truncated,
    pub(super) context: Context<'w, Expansion>,
    pub(super) record: &'w Record,
}

impl<'w> Walk<'w> {
    fn number(&self, term: &Term) -> Option<Number> {
        self.noted(&self.context.constant(term)?)
    }

    fn noted(&self, constant: &Operand) -> Option<Number> {
        let number = constant.number().ok()?;
        self.record.basis.set(self.record.basis.get().max(number.basis()));
        Some(number.clone())
    }

    pub(super) fn expand(&self, term: &Term) -> Option<Expansion> {
        let stand_in = || Expansion::exact((self.record.parts.get() % 7 + 9, 17));
        self.by_kind(term).or_else(|| self.record.has_stand_ins.then(stand_in))
    }

    fn by_kind(&self, term: &Term) -> Option<Expansion> {
        (self.record.parts.replace(self.record.parts.get() + 1) < MOST_PARTS).then_some(())?;
        if !self.context.varies(term) {
            return self.number(term).map(Expansion::constant);
        }
        self.context.evaluator.spend(self.truncated.length.pow(2) as u64).ok()?;
        match &term.kind {
            TermKind::Variable(name) => self.context.find(name).cloned(),
            TermKind::Negate(inner) => Some(self.expand(inner)?.negated()),
            TermKind::Binary(Operator::Power, base, exponent) if !self.context.varies(exponent) => {
                self.truncated.raised(&self.expand(base)?, &self.number(exponent)?)
            }
            TermKind::Binary(operator, left, right) => {
                self.operate(*operator, &self.expand(left)?, &self.expand(right)?)
            }
            TermKind::If(parts) => self.expand(&parts[if self.holds(&parts[0])? { 1 } else { 2 }]),
            TermKind::Call(builtin, arguments) => self.call(*builtin, arguments),
            TermKind::Bind { binder: Binder::Sum, body, variables, arguments } => {
                self.fold(Operator::Add, body, &variables[0], arguments)
            }
            TermKind::Bind { binder: Binder::Prod, body, variables, arguments } => {
                self.fold(Operator::Multiply, body, &variables[0], arguments)
            }
            TermKind::Bind { binder: Binder::Diff, body, variables, arguments } if arguments.is_empty() => {
                // A rule knows nothing of the domain of what it derives.
                self.expand(body).and(self.expand(&by_rule(body, &variables[0])?))
            }
            TermKind::Bind { binder: Binder::Integral, body, variables, arguments } => {
                self.tail_integral(body, &variables[0], arguments)
            }
            TermKind::Let(bindings, body) => self.binding(bindings)?.expand(body),
            TermKind::Index(list, indices) if self.record.has_stand_ins => match (&list.kind, &indices[..]) {
                (TermKind::List(entries), [index]) => {
                    self.expand(entries.get(usize::try_from(self.context.whole_number(index)? - 1).ok()?)?)
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn binding(&self, bindings: &[(Symbol, Term)]) -> Option<Self> {
        let bind = |inner: Context<'w, Expansion>, (name, value): &(Symbol, Term)| match self.context.varies(value) {
            true => Some(inner.with_varying(name, self.expand(value)?)),
            false => Some(inner.with_constant(name, self.context.constant(value)?)),
        };
        Some(Self { context: bindings.iter().try_fold(self.context.clone(), bind)?, ..*self })
    }

    fn operate(&self, operator: Operator, a: &Expansion, b: &Expansion) -> Option<Expansion> {
        match operator {
            Operator::Add => self.truncated.sum(a, b),
            Operator::Subtract => self.truncated.difference(a, b),
            Operator::Multiply => self.truncated.product(a, b),
            Operator::Divide => self.truncated.quotient(a, b),
            Operator::Power => self.truncated.power(a, b),
            Operator::And | Operator::Or => None,
        }
    }

    fn fold(&self, operator: Operator, body: &Term, index: &Symbol, bounds: &[Term]) -> Option<Expansion> {
        let mut range = self.context.whole_number(&bounds[0])?..=self.context.whole_number(&bounds[1])?;
        range.try_fold(Expansion::exact(u8::from(operator == Operator::Multiply)), |total, k| {
            let context = self.context.clone().with_constant(index, Number::exact(k).into());
            self.operate(operator, &total, &Self { context, ..*self }.expand(body)?)
        })
    }

    fn call(&self, builtin: Builtin, arguments: &[Term]) -> Option<Expansion> {
        if let Builtin::Function(function) = builtin {
            let arguments: Vec<Expansion> = arguments.iter().map(|term| self.expand(term)).collect::<Option<_>>()?;
            return self.truncated.function(function, &arguments);
        }
        let (Builtin::OfLaw(_) | Builtin::Quantity("step_mgf"), [object, x]) = (builtin, arguments) else {
            return None;
        };
        let Operand::Object(object) = self.context.constant(object)? else { return None };
        let (truncated, x) = (self.truncated, self.expand(x)?);
        match (builtin, &object.recipe, object.value.model()) {
            (Builtin::OfLaw(quantity), None, _) => truncated.of_law(quantity, object.value.law().ok()?, &x),
            (Builtin::OfLaw(quantity), Some(Recipe { maker: Builtin::Law(name), arguments, .. }), _) => {
                let parameters: Vec<Number> = arguments.iter().map(|it| self.noted(it)).collect::<Option<_>>()?;
                truncated.of_family(quantity, *name, &parameters, &x)
            }
            (Builtin::Quantity(_), None, Ok(Model::Book(book))) => truncated.step_mgf(book, &x),
            _ => None,
        }
    }

    /// From c·t + d to ∞, of a body in which nothing else varies.
    fn tail_integral(&self, body: &Term, variable: &Symbol, ends: &[Term]) -> Option<Expansion> {
        let is_plain = !body.depends_on(&|name| name != variable && self.context.find(name).is_some());
        let start = (is_plain && ends[1].kind == TermKind::Infinity).then(|| self.expand(&ends[0]))??;
        let Parts { large, small, .. } = self.truncated.parts(&start).filter(|_| start.is_large())?;
        let [(slope, t)] = &large[..] else { return None };
        (t.depth_of_logarithm() == Some(0) && small.is_zero() && slope.as_exact().is_some()).then_some(())?;
        let inner = Self { context: self.context.clone().with_varying(variable, start), ..*self };
        self.truncated
            .product(&self.truncated.tail_integral(&inner.expand(body)?)?, &Expansion::constant(slope.clone()))
    }

    /// What a condition is from some t on.
    fn holds(&self, test: &Term) -> Option<bool> {
        match &test.kind {
            TermKind::Not(inner) => Some(!self.holds(inner)?),
            TermKind::Binary(Operator::And, left, right) => Some(self.holds(left)? && self.holds(right)?),
            TermKind::Binary(Operator::Or, left, right) => Some(self.holds(left)? || self.holds(right)?),
            TermKind::Chain(_, links) => test
                .children()
                .into_iter()
                .zip(links)
                .try_fold(true, |all, (left, link)| Some(all && self.relates(left, link.0, &link.1)?)),
            TermKind::Let(bindings, body) => self.binding(bindings)?.holds(body),
            _ => None,
        }
    }

    fn relates(&self, left: &Term, relation: Relation, right: &Term) -> Option<bool> {
        if right.kind == TermKind::Infinity {
            return self.expand(left).and(logic::holds(relation, Ordering::Less));
        }
        logic::holds(relation, self.truncated.difference(&self.expand(left)?, &self.expand(right)?)?.sign()?)
    }
}
