//! Other readings of a table or number: another value of a fixed parameter, or a transposed grid.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_eval::Value;
use ruincheck_numeric::Estimate;
use ruincheck_syntax::{Symbol, Term, TermKind};

use super::edit::{Action, Edit};
use super::slips::EXCHANGED;
use crate::domain::{Domain, Parameter, Range};
use crate::finding::Kind;
use crate::sample::{Sample, rounded};
use crate::subject::{Body, Claim, Figures};
use crate::table::Table;

const OTHER_VALUE: &str = "another value";
/// The steps of the secant method that fits a parameter to a cell.
const FITTING_STEPS: usize = 8;

/// The fixed parameters that are exact numbers.
pub(super) fn fixed_numbers(domain: &Domain, sample: &Sample, effort: &Effort) -> Vec<(Symbol, Rational)> {
    let number = |parameter: &Parameter| match &parameter.range {
        Range::Fixed(term) if term.free_variables().is_empty() => match sample.evaluate(term, effort).ok()?.value {
            Value::Number(Estimate::Exact(value)) => Some((parameter.name.clone(), value)),
            _ => None,
        },
        _ => None,
    };
    domain.parameters.iter().filter_map(number).collect()
}

/// Lists of parameters are few and easily mixed up, so these edits come before all others.
pub(super) fn list_exchanges(domain: &Domain, sample: &Sample) -> Vec<Edit> {
    let list = |parameter: &Parameter| {
        let (_, text) = sample.at.iter().find(|entry| entry.0 == *parameter.name && entry.1.starts_with('['))?;
        parameter
            .range
            .terms()
            .iter()
            .all(|term| term.free_variables().is_empty())
            .then(|| (parameter.name.clone(), text.clone()))
    };
    let lists: Vec<_> = domain.parameters.iter().filter_map(list).collect();
    let pairs = lists
        .iter()
        .enumerate()
        .flat_map(|(index, other)| lists[..index].iter().map(move |one| [one.clone(), other.clone()]));
    pairs.map(|pair| Edit { size: 0, slip: EXCHANGED, action: Action::ExchangeLists(pair), gist: None }).collect()
}

pub(super) fn set(name: &Symbol, value: Rational, size: u32, fitted_digits: u32) -> Edit {
    Edit {
        size,
        slip: OTHER_VALUE,
        action: Action::Values { values: vec![(name.clone(), value)], fitted_digits },
        gist: None,
    }
}

pub(super) fn edits(figures: &Figures, fixed: &[(Symbol, Rational)]) -> Vec<Edit> {
    let mut edits = Vec::new();
    if figures.kind == (Kind::Table { is_grid: true }) {
        edits.extend([Action::ExchangeAxes, Action::Transpose].map(|action| Edit {
            size: 1,
            slip: "a transposed grid",
            action,
            gist: None,
        }));
    }
    for (index, (name, value)) in fixed.iter().enumerate() {
        let times = |factor: (i32, i32)| value * Rational::from(factor);
        let mut others: Vec<_> = [(10, 1), (1, 10), (2, 1), (1, 2)].map(|factor| (1, times(factor))).into();
        if value.is_integer() && *value.as_abs() <= 20 {
            others.extend((0..=12).map(|whole: i32| {
                (if *value == whole + 1 || *value == whole - 1 { 1 } else { 2 }, Rational::from(whole))
            }));
        }
        others.extend([(100, 1), (1, 100), (-1, 1)].map(|factor| (3, times(factor))));
        others.extend((!value.is_zero()).then(|| (2, value.clone().recip())));
        others.extend(fixed.iter().map(|other| (3, other.1.clone())));
        let mut seen = vec![value.clone()];
        for (size, other) in others {
            if !seen.contains(&other) {
                seen.push(other.clone());
                edits.push(set(name, other, size, 0));
            }
        }
        for (other, other_value) in fixed[..index].iter().filter(|other| other.1 != *value) {
            let values = vec![(other.clone(), value.clone()), (name.clone(), other_value.clone())];
            edits.push(Edit {
                size: 2,
                slip: EXCHANGED,
                action: Action::Values { values, fitted_digits: 0 },
                gist: None,
            });
        }
    }
    edits
}

/// Round values of a parameter at which `miss`, the signed distance from a printed number, vanishes.
pub(super) fn fitted(name: &Symbol, start: &Rational, miss: impl Fn(&Rational) -> Option<f64>) -> Vec<Edit> {
    let at = |exponent: f64| Some(rounded(&(Rational::from_f64(exponent.exp())? * start), 8));
    let solve = || {
        let mut last = (0.0, miss(start)?);
        let mut next = 0.1;
        for _ in 1..FITTING_STEPS {
            let here = (next, miss(&at(next)?)?);
            let step = here.1 * (last.0 - here.0) / (here.1 - last.1);
            if !step.is_finite() || step.abs() < 1e-5 {
                break;
            }
            (last, next) = (here, here.0 + step.clamp(-1.5, 1.5));
        }
        at(next)
    };
    let Some(root) = solve() else { return Vec::new() };
    let mut values: Vec<_> = (1..=3).map(|digits| (digits, rounded(&root, digits as i32))).collect();
    values.dedup_by(|later, earlier| later.1 == earlier.1);
    values
        .into_iter()
        .filter(|value| value.1 != *start)
        .map(|(digits, value)| set(name, value, 1 + digits, digits))
        .collect()
}

pub(super) fn apply(action: &Action, claim: &mut Claim) -> Option<()> {
    let Body::Figures(figures) = &mut claim.body else { return None };
    match action {
        Action::Values { values, .. } => {
            for (name, value) in values {
                let old = claim.declarations.parameters().find(|parameter| parameter.name == *name)?;
                let range = Range::Fixed(Term { kind: TermKind::Number(value.clone()), span: old.span });
                claim.declarations = claim.declarations.with(Parameter { range, ..old.clone() });
            }
        }
        Action::ExchangeLists([(one, _), (other, _)]) => {
            let find =
                |name: &Symbol| claim.declarations.parameters().find(|parameter| parameter.name == *name).cloned();
            let (mut one, mut other) = (find(one)?, find(other)?);
            std::mem::swap(&mut one.range, &mut other.range);
            claim.declarations = claim.declarations.with(one).with(other);
        }
        Action::ExchangeAxes => Arc::make_mut(&mut figures.table).parameters.reverse(),
        Action::Transpose => figures.table = Arc::new(transposed(&figures.table)?),
        Action::Rewrite(..) => return None,
    }
    Some(())
}

/// The number of rows of a square grid whose rows and columns have different headers.
pub(super) fn square_order(table: &Table) -> Option<usize> {
    let order = table.cells.len().isqrt();
    let header = |cell: usize, axis: usize| table.cells[cell].at[axis].to_string();
    let is_square = order > 1
        && order * order == table.cells.len()
        && header(order - 1, 0) == header(0, 0)
        && header(order, 0) != header(0, 0);
    (is_square && (0..order).any(|index| header(index * order, 0) != header(index, 1))).then_some(order)
}

fn transposed(table: &Table) -> Option<Table> {
    let (order, mut mirrored) = (square_order(table)?, table.clone());
    for (index, cell) in mirrored.cells.iter_mut().enumerate() {
        cell.printed = table.cells[index % order * order + index / order].printed.clone();
    }
    Some(mirrored)
}
