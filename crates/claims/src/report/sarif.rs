//! SARIF 2.1.0, for code scanning: a result for each claim that fails the run or is a known erratum,
//! and for each warning.

use std::path::Path;

use serde_json::{Value, json};

use super::json::pretty;
use super::record::{Entry, Report, Standing};
use super::terminal::printable;
use super::text::plain_account;
use super::warnings;
use crate::finding::Verdict;

#[derive(Clone, Copy)]
enum Rule {
    Refuted,
    Inconclusive,
    Unexpected,
    KnownErratum,
    Warning,
}

impl Rule {
    const ALL: [Self; 5] = [Self::Refuted, Self::Inconclusive, Self::Unexpected, Self::KnownErratum, Self::Warning];

    fn broken_by(entry: Entry) -> Option<Self> {
        match (entry.standing(), entry.verdict()) {
            (Standing::Holds, _) => None,
            (Standing::Erratum, _) => Some(Self::KnownErratum),
            (_, Verdict::Refuted) if entry.finding.expect != Verdict::Refuted => Some(Self::Refuted),
            (_, Verdict::Inconclusive) => Some(Self::Inconclusive),
            _ => Some(Self::Unexpected),
        }
    }

    /// The id, the level and the meaning.
    fn about(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Refuted => ("refuted", "error", "The claim has a counterexample."),
            Self::Inconclusive => ("inconclusive", "error", "The claim could be neither confirmed nor refuted."),
            Self::Unexpected => ("unexpected", "error", "The claim or its correction is not as its file expects."),
            Self::KnownErratum => ("known-erratum", "note", "The claim is refuted, as its file expects."),
            Self::Warning => ("warning", "warning", "The input may not have been read as it is meant."),
        }
    }
}

pub(super) fn render(report: &Report) -> String {
    let rules = Rule::ALL.map(|rule| {
        let (id, level, meaning) = rule.about();
        json!({ "id": id, "shortDescription": { "text": meaning }, "defaultConfiguration": { "level": level } })
    });
    let driver = json!({ "name": "ruincheck", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let warning = |it: warnings::Placed| result(Rule::Warning, &printable(it.message), it.file, it.line);
    let results: Vec<_> = report.entries().filter_map(of_claim).chain(warnings::of_run(report).map(warning)).collect();
    pretty(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{ "tool": { "driver": driver }, "results": results }],
    }))
}

fn of_claim(entry: Entry) -> Option<Value> {
    let mut result = result(Rule::broken_by(entry)?, &plain_account(entry), &entry.document.name, entry.line());
    result["partialFingerprints"] = json!({ "claimId/v1": entry.finding.id });
    Some(result)
}

fn result(rule: Rule, text: &str, file: &str, line: usize) -> Value {
    let (id, level, _) = rule.about();
    json!({
        "ruleId": id,
        "ruleIndex": rule as usize,
        "level": level,
        "message": { "text": message(text) },
        "locations": [{
            "physicalLocation": {
                "artifactLocation": { "uri": uri(file) },
                "region": { "startLine": line },
            },
        }],
    })
}

/// In a SARIF message, braces mark placeholders and `[text](target)` is a link.
fn message(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}").replace("](", "] (")
}

fn uri(path: &str) -> String {
    let is_absolute = Path::new(path).is_absolute();
    let encode = |byte: u8| match byte {
        b':' if is_absolute => ":".into(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.trim_start_matches("./").bytes().map(encode).collect();
    if is_absolute { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
