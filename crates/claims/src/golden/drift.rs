//! Records a claim's values, and says how they have moved since.

use std::collections::BTreeSet;

use rayon::prelude::*;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::decimal::{Decimal, parse_decimal};
use ruincheck_numeric::{Ball, Estimate, Magnitude, bits_for};

use super::record::{ClaimRecord, UNDEFINED, ValueRecord};
use super::values::{self, Measured, Place};
use super::{cells, outcome, tolerance};
use crate::file::Entry;
use crate::finding::{Extended, Finding};
use crate::input::Warning;
use crate::subject::Claim;
use crate::verdict::distance;
use crate::wording::{counted, with_place};

/// An error that has grown by more than so many powers of ten is a marked loss of digits.
const MARKED_LOSS: i32 = 2;

fn decimal(measured: &Measured, digits: u32) -> Decimal {
    let word = match &measured.value {
        Some(Extended::Finite(estimate)) => return Decimal::of(estimate, digits),
        Some(Extended::Infinite { negative: true }) => "-inf",
        Some(Extended::Infinite { negative: false }) => "inf",
        None => UNDEFINED,
    };
    Decimal { value: word.into(), error: "0".into() }
}

pub(super) fn values(claim: &Claim, finding: &Finding, effort: &Effort) -> Vec<ValueRecord> {
    let judgement = &finding.judgement;
    let digits = values::digits(claim, judgement);
    let at_place = |at: Place| {
        let record = |measured: Measured| {
            let Decimal { value, error } = decimal(&measured, digits);
            ValueRecord { of: measured.of, at: at.clone(), value, error }
        };
        values::measure(claim, &at, &effort.with_digits(digits)).into_iter().map(record).collect::<Vec<_>>()
    };
    let values = values::places(claim, judgement, effort).into_par_iter().flat_map_iter(at_place);
    // A value past the range of decimals that can be read back would spoil the file.
    values.filter(|record| record.value.ends_with(char::is_alphabetic) || range(record, digits).is_some()).collect()
}

pub(super) fn record(file: String, entry: &Entry, finding: &Finding, values: Vec<ValueRecord>) -> ClaimRecord {
    let (claim, judgement) = (&entry.claim, &finding.judgement);
    ClaimRecord {
        file,
        id: entry.id.clone(),
        verdict: judgement.verdict.word().into(),
        broken_step: judgement.broken_step,
        correction: outcome::correction(finding),
        failing_cells: outcome::failing_cells(finding),
        digits: values::digits(claim, judgement),
        values,
        checked: Some(tolerance::checked(claim)),
        correction_checked: entry.correction.as_ref().map(tolerance::checked),
    }
}

/// A clause for each loss of a cell or of strictness, and a warning of what the record cannot show.
pub(super) fn losses(recorded: &ClaimRecord, entry: &Entry, finding: &Finding) -> (Vec<String>, Option<Warning>) {
    let mut losses = match &recorded.checked {
        Some(before) => tolerance::losses(before, &entry.claim, &finding.judgement),
        None => Vec::from_iter(tolerance::fewer_digits_than_computed(recorded, &entry.claim)),
    };
    let (at_values, told) = (cells::at_values(recorded, &entry.claim), BTreeSet::from_iter(losses.clone()));
    losses.extend(at_values.gone.into_iter().filter(|clause| !told.contains(clause)));
    if let (Some(before), Some(mended), Some(found)) =
        (&recorded.correction_checked, &entry.correction, &finding.correction)
    {
        let own =
            tolerance::losses(before, mended, &found.judgement).into_iter().filter(|clause| !told.contains(clause));
        losses.extend(own.map(|clause| format!("in the correction, {clause}")));
    }
    let warning = (recorded.checked.is_none() && at_values.missing > 0).then(|| {
        let cells = counted(at_values.missing, "cell is", "cells are");
        let advice = "look at them, and record the table again with --bless";
        Warning::new(
            format!("{cells} missing, and the golden file is too old to show whether that is new; {advice}"),
            entry.span,
        )
    });
    (losses, warning)
}

/// One clause for each difference.
pub(super) fn differences(recorded: &ClaimRecord, claim: &Claim, finding: &Finding, effort: &Effort) -> Vec<String> {
    let mut differences = outcome::differences(recorded, finding);
    let by_place: Vec<_> = recorded.values.chunk_by(|a, b| a.at == b.at).collect();
    differences.par_extend(by_place.into_par_iter().flat_map_iter(|records| {
        let now = values::measure(claim, &records[0].at, &effort.with_digits(recorded.digits));
        records.iter().filter_map(move |record| {
            let change = match now.iter().find(|measured| measured.of == record.of) {
                Some(measured) => change(record, measured, recorded.digits)?,
                None => format!("was {}, and has no value now", record.value),
            };
            let article = if record.of.starts_with("step") || record.of.starts_with("side") { "" } else { "the " };
            Some(format!("{article}{} {change}", with_place(&record.of, &Vec::from_iter(record.at.clone()))))
        })
    }));
    differences
}

fn range(record: &ValueRecord, digits: u32) -> Option<Ball> {
    let error = Ball::new(&parse_decimal(&record.error)?, 64).magnitude();
    Some(Ball::new(&parse_decimal(&record.value)?, bits_for(digits.max(record.value.len() as u32))).widened(error))
}

fn change(record: &ValueRecord, measured: &Measured, digits: u32) -> Option<String> {
    let shown = decimal(measured, digits);
    let (Some(before), Some(Extended::Finite(now))) = (range(record, digits), &measured.value) else {
        return (shown.value != record.value).then(|| format!("was {}, and is {}", record.value, shown.value));
    };
    let size = before.least_magnitude();
    let before = Estimate::proven(before);
    if !before.overlaps(now) {
        let moved = distance(&before, now);
        let share = (!size.is_zero()).then(|| Estimate::proven(moved.ball(64) / before.ball(64).abs()));
        let share = share.map(|share| format!(" ({} of its size)", Decimal::of(&share, 2).value)).unwrap_or_default();
        let by = Decimal::of(&moved, 2).value;
        return Some(format!("moved by {by}{share}: it was {} ± {}, and is {shown}", record.value, record.error));
    }
    let asked = if size.is_zero() { measured.scale } else { size } * Magnitude::power_of_ten(-(digits as i32));
    let allowed = before.error().max(asked) * Magnitude::power_of_ten(MARKED_LOSS);
    (now.error() > allowed).then(|| format!("has lost digits: its error was {}, and is {}", record.error, shown.error))
}

#[cfg(test)]
mod tests {
    use ruincheck_numeric::Basis;

    use super::*;

    fn change_to(value: f64, error: f64) -> Option<String> {
        let record = ValueRecord { of: "value".into(), at: Place::new(), value: "0.5".into(), error: "1e-9".into() };
        let value = Some(Extended::Finite(Estimate::from_f64(value, error, Basis::Estimated)));
        change(&record, &Measured { of: "value".into(), value, scale: Magnitude::ONE }, 15)
    }

    #[test]
    fn a_better_algorithm_passes_and_a_worse_or_wrong_one_does_not() {
        assert_eq!(change_to(0.5 + 5e-10, 1e-14), None);
        assert!(change_to(0.5, 1e-6).unwrap().starts_with("has lost digits"));
        assert!(change_to(0.501, 1e-14).unwrap().starts_with("moved by 0.001"));
    }
}
