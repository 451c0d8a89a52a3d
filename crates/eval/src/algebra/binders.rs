//! Sums, products, tables, derivatives and integrals. One that has no expansion becomes an atom.

use ruincheck_syntax::builtin::Binder;
use ruincheck_syntax::{Operator, Symbol, Term};

use super::value::{Body, Head};
use super::{Algebra, Bindings, Formula, Symbolic};

fn tabulate(length: &Symbolic, entry: impl Fn(Formula) -> Option<Symbolic>) -> Option<Symbolic> {
    Symbolic::list((1..=length.count()?).map(|k| entry(Formula::constant(k))))
}

impl Algebra<'_> {
    pub(super) fn bind(
        &self,
        binder: Binder,
        body: &Term,
        variables: &[Symbol],
        arguments: &[Symbolic],
        bindings: &Bindings,
    ) -> Option<Symbolic> {
        let variable = variables.first()?;
        let at = |value: Formula| self.expand(body, &bindings.with(variable, value.into()));
        let current = bindings.get(variable).filter(|_| binder == Binder::Diff);
        let expanded = match (binder, arguments) {
            (Binder::Vector, [length]) => return tabulate(length, at),
            (Binder::Matrix, [rows, columns]) => {
                return tabulate(rows, |i| {
                    let row = bindings.with(variable, i.into());
                    tabulate(columns, |j| self.expand(body, &row.with(variables.get(1)?, j.into())))
                });
            }
            (Binder::Sum, [first, last]) => self.fold(Operator::Add, &at, first, last),
            (Binder::Prod, [first, last]) => self.fold(Operator::Multiply, &at, first, last),
            (Binder::Diff, []) => self.derivative_at(&at, current?.number()?, 1),
            (Binder::Diff, [order]) => {
                order.count().and_then(|order| self.derivative_at(&at, current?.number()?, order))
            }
            (Binder::Integral, [from, to]) => self.integral(&at, from, to),
            (Binder::Laplace, [s]) => self.laplace(&at, s.number()?),
            (Binder::Expectation, [law]) => self.expectation(&at, law),
            _ => None,
        };
        expanded.or_else(|| {
            let dummy = self.dummy(bindings.dummies)?;
            let mut inner = bindings.with(variable, dummy.clone().into());
            inner.dummies += 1;
            let body = self.expand(body, &inner)?.number()?.clone();
            let parts = [body.into(), dummy.into()].into_iter().chain(arguments.iter().chain(current).cloned());
            self.opaque(Head::Binder(binder), parts.collect()).map(Symbolic::Number)
        })
    }

    fn fold(&self, operator: Operator, term: Body, first: &Symbolic, last: &Symbolic) -> Option<Symbolic> {
        let range = first.number()?.as_integer()?..=last.number()?.as_integer()?;
        self.budget.spend(range.size_hint().0)?;
        let empty = Formula::constant(u8::from(operator == Operator::Multiply)).into();
        range.into_iter().try_fold(empty, |total, k| self.operate(operator, &total, &term(Formula::constant(k))?))
    }

    fn laplace(&self, body: Body, s: &Formula) -> Option<Symbolic> {
        let damped = |t: Formula| {
            let damping = self.exp(&self.multiply(s, &t)?.negated())?;
            body(t)?.map(&|value| self.multiply(value, &damping))
        };
        self.integral(&damped, &Formula::default().into(), &Symbolic::Infinite { negative: false })
    }
}
