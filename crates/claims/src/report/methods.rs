//! What each method said of a quantity, as rows for people and as JSON.

use ruincheck_crosscheck::{Agreement, Crosschecked, MethodResult};
use ruincheck_numeric::Estimate;
use ruincheck_numeric::decimal::Decimal;
use serde::Serialize;

/// The quantity, and whether its methods vouch for it.
pub(super) fn caption(checked: &Crosschecked) -> String {
    let standing = match (&checked.agreement, checked.method_results.len()) {
        (Agreement::Vouched(_), 1) => "exact by a theorem".into(),
        (Agreement::Vouched(_), _) => {
            format!("{} methods agree", checked.method_results.iter().filter(|one| one.result.is_ok()).count())
        }
        (Agreement::Bounded(_), _) => "two methods bound it, but its value lacks a witness".into(),
        (Agreement::Alone(..), _) => "only one independent method answered".into(),
        (Agreement::Lacking(_), _) => "no two methods vouch for a value".into(),
    };
    format!("{}: {standing}", checked.quantity)
}

/// The name of each method, with its basis and result, or with the cause why it has none.
pub(super) fn rows(checked: &Crosschecked, digits: u32) -> Vec<Vec<String>> {
    let row = |one: &MethodResult| match &one.result {
        Ok(value) => vec![one.method.into(), value.basis().to_string(), Decimal::of(value, digits).to_string()],
        Err(failure) => vec![one.method.into(), "no result".into(), failure.to_string()],
    };
    checked.method_results.iter().map(row).collect()
}

#[derive(Serialize)]
pub(super) struct NumberRecord {
    value: String,
    error: String,
    basis: String,
}

impl NumberRecord {
    pub(super) fn of(estimate: &Estimate, digits: u32) -> Self {
        let Decimal { value, error } = Decimal::of(estimate, digits);
        Self { value, error, basis: estimate.basis().to_string() }
    }
}

#[derive(Serialize)]
pub(super) struct QuantityRecord {
    name: &'static str,
    agree: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// Each of these has a value, so that a script can compare them all.
    methods: Vec<MethodRecord>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    failed_methods: Vec<FailureRecord>,
}

#[derive(Serialize)]
struct MethodRecord {
    name: &'static str,
    derivation: &'static str,
    #[serde(flatten)]
    result: NumberRecord,
}

#[derive(Serialize)]
struct FailureRecord {
    name: &'static str,
    reason: String,
}

impl QuantityRecord {
    pub(super) fn of(checked: &Crosschecked, digits: u32) -> Self {
        let (mut methods, mut failed_methods) = (Vec::new(), Vec::new());
        for MethodResult { method: name, derivation, result, .. } in &checked.method_results {
            match result {
                Ok(value) => methods.push(MethodRecord { name, derivation, result: NumberRecord::of(value, digits) }),
                Err(failure) => failed_methods.push(FailureRecord { name, reason: failure.to_string() }),
            }
        }
        let reason = checked.objection();
        Self { name: checked.quantity, agree: reason.is_none(), reason, methods, failed_methods }
    }
}
