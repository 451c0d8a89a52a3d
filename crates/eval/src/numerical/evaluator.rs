//! The walk over a term, with the variables that are bound on the way.

use std::rc::Rc;

use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_numeric::limits::MAX_LIST_ENTRIES;
use ruincheck_numeric::{Ball, Basis, Divergence, Failure, Outcome, work};
use ruincheck_syntax::builtin::{Binder, Builtin};
use ruincheck_syntax::{Operator, Symbol, Term, TermKind};

use super::curve::entrywise;
use super::finite::Bound;
use super::{At, Body, End, Evaluated, Ledger, Number, Operand, Precision};
use super::{arithmetic, derivative, finite, functions, integrals, limit, objects, search, series};

/// Of visiting one part of a term, with its arithmetic if that is exact.
const WORK_PER_PART: u64 = 150;

struct Binding {
    name: Symbol,
    value: Operand,
    /// Whether the value stands for a whole range of places, and not for one with an error.
    is_range: bool,
    outer: Option<Rc<Binding>>,
}

/// Cheap to clone: a binder makes a child for each value of its variable.
#[derive(Clone)]
pub(super) struct Evaluator<'a> {
    pub(super) effort: Effort<'a>,
    pub(super) precision: Precision,
    pub(super) ledger: &'a Ledger,
    /// Whether this is inside a binder.
    pub(super) is_repeating: bool,
    bindings: Option<Rc<Binding>>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(ledger: &'a Ledger, effort: &Effort<'a>) -> Self {
        Self {
            effort: *effort,
            precision: Precision::for_digits(effort.digits),
            ledger,
            is_repeating: false,
            bindings: None,
        }
    }

    pub(super) fn with(&self, name: &Symbol, value: Operand) -> Self {
        self.binding(name, value, false)
    }

    /// For a bound over all of `range`.
    pub(super) fn with_range(&self, name: &Symbol, range: Ball) -> Self {
        let child = self.binding(name, Number::enclosed(range, Basis::Proven).into(), true);
        Self { precision: Precision { is_bounding: true, ..self.precision }, ..child }
    }

    pub(super) fn binding(&self, name: &Symbol, value: Operand, is_range: bool) -> Self {
        let binding = Binding { name: name.clone(), value, is_range, outer: self.bindings.clone() };
        Self { bindings: Some(Rc::new(binding)), ..*self }
    }

    /// At another precision, for work whose result will be an enclosure.
    pub(super) fn with_digits(&self, digits: u32) -> Self {
        let precision = Precision { is_bounding: self.precision.is_bounding, ..Precision::for_digits(digits) };
        Self { effort: self.effort.with_digits(digits), precision: precision.approximate(), ..self.clone() }
    }

    /// For work that is repeated, where slow methods run only as far as two witnesses need them.
    pub(super) fn repeating(&self) -> Self {
        let coverage = self.effort.coverage.min(Coverage::TwoWitnesses);
        Self { effort: self.effort.with_coverage(coverage), is_repeating: true, ..self.clone() }
    }

    fn find(&self, name: &Symbol) -> Option<&Binding> {
        std::iter::successors(self.bindings.as_deref(), |binding| binding.outer.as_deref()).find(|b| b.name == *name)
    }

    pub(super) fn lookup(&self, name: &Symbol) -> Option<&Operand> {
        self.find(name).map(|binding| &binding.value).or_else(|| self.ledger.parameters.get(name))
    }

    pub(super) fn ranges_over(&self, term: &Term) -> bool {
        let is_range = |name| self.find(name).is_some_and(|binding| binding.is_range);
        self.precision.is_bounding && term.free_variables().iter().any(is_range)
    }

    /// What works by sampling can carry an error along, and cannot give a bound over a range.
    pub(super) fn refuse_ranges(&self, term: &Term) -> Evaluated<()> {
        if self.ranges_over(term) {
            return Err(Failure::unreached("this has no bound over a range")).at(term.span);
        }
        Ok(())
    }

    /// Counts `operations` at the working precision against the budget, and looks at the clock.
    pub(super) fn spend(&self, operations: u64) -> Outcome<()> {
        let weight = 1 + u64::from(self.precision.bits) / 1024;
        self.ledger.spend(operations.saturating_mul(weight), &self.effort)
    }

    pub(super) fn number(&self, term: &Term) -> Evaluated<Number> {
        match self.eval(term)? {
            Operand::Number(number) => Ok(number),
            other => other.number().cloned().at(term.span),
        }
    }

    pub(super) fn end(&self, term: &Term) -> Evaluated<End> {
        self.eval(term)?.end().at(term.span)
    }

    pub(super) fn all(&self, terms: &[Term]) -> Evaluated<Vec<Operand>> {
        terms.iter().map(|term| self.eval(term)).collect()
    }

    pub(super) fn eval(&self, term: &Term) -> Evaluated<Operand> {
        work::count(WORK_PER_PART);
        self.spend(1).at(term.span)?;
        let is_leaf = matches!(term.kind, TermKind::Number(_) | TermKind::Variable(_));
        let result = match (self.bindings.is_some() && !is_leaf).then(|| self.ledger.invariants.get(term)).flatten() {
            Some(invariant) => invariant.recall(self, || self.compute(term)),
            None => self.compute(term),
        };
        match result {
            Err(stop) if self.ledger.is_extended && stop.span == term.span => match stop.failure.divergence() {
                Some(Divergence { negative }) => Ok(Operand::Infinite { negative }),
                None => Err(stop),
            },
            result => result,
        }
    }

    fn compute(&self, term: &Term) -> Evaluated<Operand> {
        match &term.kind {
            TermKind::Number(value) => Ok(Number::exact(value).into()),
            TermKind::Pi => Ok(Number::enclosed(Ball::pi(self.precision.bits), Basis::Proven).into()),
            TermKind::Infinity => Ok(Operand::Infinite { negative: false }),
            TermKind::Variable(name) => self.variable(name).at(term.span),
            TermKind::Negate(inner) => arithmetic::negate(&self.eval(inner)?).at(inner.span),
            TermKind::Not(inner) => self.truth(inner).map(|(truth, basis)| Operand::Truth(!truth, basis)),
            TermKind::Binary(Operator::And, left, right) => self.connect(false, left, right),
            TermKind::Binary(Operator::Or, left, right) => self.connect(true, left, right),
            TermKind::Binary(operator, left, right) => self.binary(*operator, [left, right], term),
            TermKind::Chain(first, links) => self.chain(first, links),
            TermKind::If(parts) => self.choose(parts),
            TermKind::List(entries) => self.list(self.all(entries)?).at(term.span),
            TermKind::Index(list, indices) => self.index(list, indices),
            TermKind::Call(builtin, arguments) => self.call(*builtin, arguments, term),
            TermKind::Bind { binder, body, variables, arguments } => {
                let body = Body { evaluator: self.repeating(), term: body, variable: &variables[0], span: term.span };
                let result = self.bind(*binder, &body, variables, arguments, term);
                // A search steps over places without a value, and so may have passed over the end of its means.
                self.spend(0).and(self.effort.deadline.check()).at(term.span).and(result)
            }
            TermKind::Let(bindings, body) => {
                let mut inner = self.clone();
                for (name, value) in bindings {
                    inner = inner.binding(name, self.eval(value)?, self.ranges_over(value));
                }
                inner.eval(body)
            }
        }
    }

    pub(super) fn variable(&self, name: &Symbol) -> Outcome<Operand> {
        self.lookup(name).cloned().ok_or_else(|| Failure::invalid(format!("`{name}` has no value here")))
    }

    pub(super) fn list(&self, entries: Vec<Operand>) -> Outcome<Operand> {
        let list = Operand::List(entries.into());
        match list.count() {
            count if count > MAX_LIST_ENTRIES => Err(finite::too_many_entries()),
            count => self.spend(count as u64).map(|()| list),
        }
    }

    fn call(&self, builtin: Builtin, arguments: &[Term], term: &Term) -> Evaluated<Operand> {
        match builtin {
            Builtin::Function(function) => functions::call(self, function, arguments, term.span),
            Builtin::Algebra(function) => self.matrix_function(function, &self.eval(&arguments[0])?).at(term.span),
            Builtin::Law(_) | Builtin::Model(_) => objects::construct(self, builtin, arguments, term.span),
            Builtin::OfLaw(quantity) => self.law_quantity(quantity, arguments, term).map(Operand::Number),
            Builtin::Quantity(name) => self.model_quantity(name, arguments, term).map(Operand::Number),
        }
    }

    fn bind(
        &self,
        binder: Binder,
        body: &Body,
        variables: &[Symbol],
        arguments: &[Term],
        term: &Term,
    ) -> Evaluated<Operand> {
        match binder {
            Binder::Vector => finite::vector(body, &arguments[0]),
            Binder::Matrix => finite::matrix(body, &variables[1], &arguments[0], &arguments[1]),
            Binder::Sum | Binder::Prod => {
                let operator = if binder == Binder::Sum { Operator::Add } else { Operator::Multiply };
                match (finite::bound(self, &arguments[0])?, finite::bound(self, &arguments[1])?) {
                    (Bound::Whole(first), Bound::Whole(last)) => finite::fold(body, operator, first, &last),
                    (first, last) => series::evaluate(&body.sampled(term)?, operator, first, last),
                }
            }
            Binder::Diff => match arguments {
                [order] => derivative::of_order(body, order),
                _ => derivative::evaluate(body, term),
            },
            Binder::Limit => limit::evaluate(&body.sampled(term)?, &arguments[0]),
            Binder::Root => entrywise(&body.sampled(term)?, &|curve| search::root(curve, arguments).map(Operand::from)),
            Binder::Minimum | Binder::Maximum => entrywise(&body.sampled(term)?, &|curve| {
                search::extremum(curve, arguments, binder == Binder::Maximum).map(Operand::from)
            }),
            Binder::Integral | Binder::Laplace | Binder::InverseLaplace | Binder::Expectation => {
                integrals::evaluate(binder, &body.sampled(term)?, arguments)
            }
        }
    }
}
