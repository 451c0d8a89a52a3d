//! The binders that run through finitely many whole numbers.

use rug::Integer;
use ruincheck_numeric::limits::{MAX_LIST_ENTRIES, MAX_MATRIX_ORDER, MAX_SUM_TERMS};
use ruincheck_numeric::{Failure, Outcome};
use ruincheck_syntax::{Operator, Symbol, Term};

use super::{At, Body, End, Evaluated, Evaluator, Ledger, Number, Operand};

/// The work of a loop is forecast from this many rounds, so that a hopeless one is refused early.
const FORECAST_ROUNDS: u64 = 4;

/// Where a sum or product starts or ends.
pub(super) enum Bound {
    Whole(Integer),
    Infinite { negative: bool },
}

pub(super) fn bound(evaluator: &Evaluator, term: &Term) -> Evaluated<Bound> {
    match evaluator.end(term)? {
        End::Finite(number) => number.integer("a bound of a sum or product").map(Bound::Whole).at(term.span),
        End::Infinite { negative } => Ok(Bound::Infinite { negative }),
    }
}

/// The sum or product from `first` to `last`, of numbers, lists or matrices.
pub(super) fn fold(body: &Body, operator: Operator, first: Integer, last: &Integer) -> Evaluated<Operand> {
    let count = (Integer::from(last - &first) + 1u32).max(Integer::new());
    let Some(count) = count.to_u64().filter(|&count| count <= MAX_SUM_TERMS) else {
        return Err(Failure::invalid(format!("a sum or product may have at most {MAX_SUM_TERMS} terms"))).at(body.span);
    };
    let ledger = body.evaluator.ledger;
    let (mut total, mut lightest_round) = (None, u64::MAX);
    for round in 0..count {
        let work_before = ledger.work();
        let term = body.operand_at(Number::exact(first.clone() + round))?;
        total = Some(match total {
            Some(total) => body.evaluator.operate(operator, &total, &term).at(body.span)?,
            None => term,
        });
        lightest_round = lightest_round.min(ledger.work() - work_before);
        // Rounds may get lighter, as the rows of a triangle do.
        if round == FORECAST_ROUNDS && lightest_round * count / 4 > body.evaluator.effort.work {
            return Err(Ledger::exhausted(&body.evaluator.effort)).at(body.span);
        }
    }
    Ok(total.unwrap_or_else(|| Number::exact(u8::from(operator == Operator::Multiply)).into()))
}

pub(super) fn too_many_entries() -> Failure {
    Failure::invalid(format!("a list may have at most {MAX_LIST_ENTRIES} entries in all"))
}

pub(super) fn length(number: &Number) -> Outcome<usize> {
    match number.integer("the length of a list")? {
        length if length < 0 => Err(Failure::invalid(format!("the length of a list cannot be {length}"))),
        length => length.to_usize().filter(|&length| length <= MAX_LIST_ENTRIES).ok_or_else(too_many_entries),
    }
}

pub(super) fn order(number: &Number) -> Outcome<usize> {
    let order = number.integer("the order of a matrix")?.to_usize();
    order.filter(|order| (1..=MAX_MATRIX_ORDER).contains(order)).ok_or_else(|| {
        Failure::invalid(format!("a matrix has from 1 to {MAX_MATRIX_ORDER} rows and columns, not {number}"))
    })
}

fn tabulate(body: &Body, length: usize, entry: impl Fn(Number) -> Evaluated<Operand>) -> Evaluated<Operand> {
    let (mut entries, mut count) = (Vec::with_capacity(length), 0);
    for k in 1..=length {
        entries.push(entry(Number::exact(k))?);
        count += entries[k - 1].count();
        if count > MAX_LIST_ENTRIES {
            return Err(too_many_entries()).at(body.span);
        }
    }
    body.evaluator.list(entries).at(body.span)
}

pub(super) fn vector(body: &Body, size: &Term) -> Evaluated<Operand> {
    tabulate(body, length(&body.evaluator.number(size)?).at(size.span)?, |k| body.operand_at(k))
}

pub(super) fn matrix(body: &Body, column_variable: &Symbol, rows: &Term, columns: &Term) -> Evaluated<Operand> {
    let read = |size: &Term| order(&body.evaluator.number(size)?).at(size.span);
    let (rows, columns) = (read(rows)?, read(columns)?);
    tabulate(body, rows, |i| {
        let row = Body { evaluator: body.evaluator.with(body.variable, i.into()), variable: column_variable, ..*body };
        tabulate(&row, columns, |j| row.at(j).map(Operand::Number))
    })
}
