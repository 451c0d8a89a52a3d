//! The verdict on a printed number or table.

use rayon::prelude::*;
use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_numeric::Failure;
use ruincheck_numeric::decimal::Decimal;
use ruincheck_syntax::Problem;

use super::cell::{Examined, Examiner};
use super::frequencies::{LEVEL, holm};
use crate::finding::{CellFinding, CellStatus, Counterexample, CounterexampleKind, Judgement, Kind, Verdict};
use crate::subject::{Claim, Figures, Missing};
use crate::wording::{counted, placed};

pub(super) fn judge(claim: &Claim, figures: &Figures, effort: &Effort) -> Result<Judgement, Problem> {
    let domain = claim.domain()?;
    let examiner = Examiner::new(claim, figures, &domain);
    let cells = &figures.table.cells;
    let examine = |cell| Examined {
        quantities: Vec::new(),
        ..examiner.examine(cell, &effort.with_coverage(Coverage::TwoWitnesses))
    };
    // The first goes alone, since the others may share its solution.
    let mut examined = vec![examine(&cells[0])];
    examined.par_extend(cells[1..].par_iter().map(examine));
    refuse_wrong_input(&examined)?;
    test_frequencies(&mut examined);

    let mut telling = (0..cells.len()).min_by_key(|&index| rank(&examined[index])).unwrap_or_default();
    if rank(&examined[telling]) > 0 || !matches!(examined[telling].failure, Some((Failure::TimedOut, _))) {
        examined[telling] = examiner.examine(&cells[telling], &effort.with_coverage(Coverage::Corroborated));
    }
    let smallest_adjusted_p = test_frequencies(&mut examined);
    let mut quantities = std::mem::take(&mut examined[telling].quantities);
    let (mut verdict, mut reason) = conclusion(&examined, &figures.kind);
    let is_missing = |cell: &Examined| cell.finding.status == CellStatus::Missing;
    let forbidden = examined.iter().position(is_missing).filter(|_| figures.missing == Some(Missing::Fail));
    if let Some(first) = forbidden.filter(|_| rank(&examined[telling]) > 1) {
        let count = examined.iter().filter(|cell| is_missing(cell)).count();
        reason = format!("{} no number, and `missing` is \"fail\"", counted(count, "cell has", "cells have"));
        (verdict, telling) = (Verdict::Refuted, first);
        quantities.clear();
    }
    reason.extend(smallest_adjusted_p.map(|p| format!("; the smallest adjusted p is {}", shown_p(p))));
    let counterexample = (verdict == Verdict::Refuted).then(|| Counterexample {
        at: examiner
            .sample(&cells[telling], effort)
            .map_or_else(|_| examined[telling].finding.at.clone(), |sample| sample.at),
        recipe: None,
        failures: Vec::new(),
        kind: CounterexampleKind::Values,
    });
    let cells: Vec<_> = examined.into_iter().map(|cell| cell.finding).collect();
    let points =
        cells.iter().filter(|cell| !matches!(cell.status, CellStatus::Missing | CellStatus::Inconclusive)).count();
    Ok(Judgement { points, cells, counterexample, smallest_adjusted_p, quantities, ..Judgement::new(verdict, reason) })
}

/// The cell of least rank decides the verdict.
fn rank(cell: &Examined) -> u8 {
    match (&cell.failure, cell.finding.status) {
        (Some((Failure::Disputed(_) | Failure::TimedOut, _)), _) => 0,
        (_, CellStatus::Disagrees) => 1,
        (_, CellStatus::Inconclusive) => 2,
        (_, CellStatus::Agrees | CellStatus::LastDigit) => 3,
        (_, CellStatus::Missing) => 4,
    }
}

fn refuse_wrong_input(examined: &[Examined]) -> Result<(), Problem> {
    let problems =
        examined.iter().filter(|cell| cell.finding.status != CellStatus::Missing).map(|cell| match &cell.failure {
            Some((Failure::Invalid(cause), span)) => Some((cause, *span)),
            _ => None,
        });
    match problems.reduce(|first, next| next.and(first)).flatten() {
        Some((cause, span)) => Err(Problem::new(cause, span)),
        None => Ok(()),
    }
}

/// Sets the status of simulated cells, and gives the smallest adjusted p.
fn test_frequencies(examined: &mut [Examined]) -> Option<f64> {
    let mut tested: Vec<_> = examined.iter_mut().filter_map(|cell| Some((cell.p_value?, &mut cell.finding))).collect();
    let most = holm(&tested.iter().map(|(p, _)| p.most).collect::<Vec<_>>());
    let least = holm(&tested.iter().map(|(p, _)| p.least).collect::<Vec<_>>());
    for (index, (_, finding)) in tested.iter_mut().enumerate() {
        (finding.status, finding.reason) = if most[index] < LEVEL {
            (CellStatus::Disagrees, Some(format!("its adjusted p is {}", shown_p(most[index]))))
        } else if least[index] < LEVEL {
            (CellStatus::Inconclusive, Some("the error of our value leaves the test open".into()))
        } else {
            (CellStatus::Agrees, None)
        };
    }
    most.into_iter().reduce(f64::min)
}

fn shown_p(p: f64) -> String {
    if p >= 0.01 { format!("{p:.2}") } else { format!("{p:.1e}") }
}

fn placed_reason(cell: &CellFinding) -> String {
    placed(&cell.at, cell.reason.as_deref().unwrap_or_default())
}

fn conclusion(examined: &[Examined], kind: &Kind) -> (Verdict, String) {
    let count = |status| examined.iter().filter(|cell| cell.finding.status == status).count();
    let printed = examined.len() - count(CellStatus::Missing);
    let worst = examined.iter().min_by_key(|cell| rank(cell)).unwrap_or(&examined[0]);
    let verdict = match (rank(worst), &worst.failure) {
        (_, Some((timeout @ Failure::TimedOut, _))) => return (Verdict::Inconclusive, timeout.to_string()),
        (0, _) => return (Verdict::Inconclusive, placed_reason(&worst.finding)),
        (1, _) => Verdict::Refuted,
        (2, _) => Verdict::Inconclusive,
        _ => Verdict::Confirmed,
    };
    if *kind == Kind::Number {
        return (verdict, number_reason(&worst.finding));
    }
    let mut reason = match (verdict, count(CellStatus::Disagrees)) {
        (Verdict::Refuted, 1) => format!("1 of {} disagrees", counted(printed, "cell", "cells")),
        (Verdict::Refuted, wrong) => format!("{wrong} of {printed} cells disagree"),
        (Verdict::Inconclusive, _) => {
            format!(
                "undecided in {} of {}: {}",
                count(CellStatus::Inconclusive),
                counted(printed, "cell", "cells"),
                placed_reason(&worst.finding)
            )
        }
        _ if printed == 1 => "its one cell agrees".into(),
        _ => format!("all {printed} cells agree"),
    };
    for (status, remark) in [(CellStatus::LastDigit, "off in the last digit"), (CellStatus::Missing, "missing")] {
        reason.extend((count(status) > 0).then(|| format!("; {} {remark}", count(status))));
    }
    (verdict, reason)
}

fn number_reason(cell: &CellFinding) -> String {
    let digits = cell.printed.bytes().filter(u8::is_ascii_digit).count() as u32 + 2;
    let value = cell.value.as_ref().map(|value| Decimal::of(value, digits).value);
    match (cell.status, value) {
        (CellStatus::Agrees, Some(value)) => format!("{} agrees with {value}", cell.printed),
        (CellStatus::LastDigit, Some(value)) => format!("{} agrees with {value}, but for its last digit", cell.printed),
        (CellStatus::Disagrees, Some(value)) => format!("{} is printed, and the value is {value}", cell.printed),
        _ => placed_reason(cell),
    }
}
