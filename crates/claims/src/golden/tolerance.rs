//! How strictly a claim is checked, and whether that has become less strict.

use super::cells;
use super::record::{Checked, ClaimRecord};
use crate::finding::Judgement;
use crate::subject::{Body, Claim, Missing, Tolerance, Within};

pub(super) fn checked(claim: &Claim) -> Checked {
    let Tolerance { digits, within } = &claim.tolerance;
    let checked = Checked { within: within.as_ref().map(Within::to_string), digits: *digits, ..Checked::default() };
    let Body::Figures(figures) = &claim.body else { return checked };
    let (at, cells) = cells::recorded(claim, figures);
    Checked {
        simulated: figures.simulated,
        missing_fails: figures.missing == Some(Missing::Fail),
        at,
        cells,
        ..checked
    }
}

/// One clause for each way in which the claim is checked less strictly than `before`.
pub(super) fn losses(before: &Checked, claim: &Claim, judgement: &Judgement) -> Vec<String> {
    let (now, old) = (&claim.tolerance, Tolerance { digits: before.digits, within: before.within() });
    let simulated = if let Body::Figures(figures) = &claim.body { figures.simulated } else { None };
    let shown = |value: Option<String>| value.unwrap_or_else(|| "not given".into());
    let clause =
        |key: &str, old, now| format!("a tolerance has widened: `{key}` was {}, and is {}", shown(old), shown(now));
    let count = |number: Option<u32>| number.map(|number| number.to_string());
    let is_table = matches!(claim.body, Body::Figures(_));
    let is_wider = match (&old.within, &now.within) {
        (Some(Within::Relative(old)), Some(Within::Relative(now)))
        | (Some(Within::Absolute(old)), Some(Within::Absolute(now))) => now > old,
        // Other tolerances can be compared only where the numbers are known, which is cell by cell.
        (_, now) => now.is_some() && (!is_table || before.simulated.is_some()),
    };
    let has_fewer_digits = match is_table {
        true => now.digits < old.digits,
        false => {
            now.aim() < old.aim() || judgement.digits.is_some_and(|seen| seen < old.need() && now.need() < old.need())
        }
    };
    let has_fewer_paths = simulated.is_some_and(|paths| before.simulated.is_none_or(|old| paths < old));
    let mut losses = Vec::new();
    losses
        .extend(is_wider.then(|| clause("within", before.within.clone(), now.within.as_ref().map(Within::to_string))));
    losses.extend(has_fewer_digits.then(|| clause("digits", count(old.digits), count(now.digits))));
    losses.extend(has_fewer_paths.then(|| clause("simulated", count(before.simulated), count(simulated))));
    if let Body::Figures(figures) = &claim.body {
        let is_lifted = before.missing_fails && figures.missing != Some(Missing::Fail);
        losses.extend(is_lifted.then(|| "a missing cell failed, and would pass now".into()));
        losses.extend(cells::losses(before, claim, figures));
    }
    losses
}

/// The first release recorded no tolerance, but computed plain arithmetic to the digits that a claim
/// asked for, if those were more than it used anyway.
pub(super) fn fewer_digits_than_computed(recorded: &ClaimRecord, claim: &Claim) -> Option<String> {
    let is_table = matches!(claim.body, Body::Figures(_));
    let were_asked =
        recorded.digits > super::values::LIGHT_DIGITS && !(is_table && recorded.digits == Tolerance::default().aim());
    let now = claim.tolerance.aim();
    (were_asked && now < recorded.digits)
        .then(|| format!("a tolerance has widened: `digits` was {}, and is {now}", recorded.digits))
}
