//! Whole claims, from text to finding.

mod files;
mod repairs;
mod statements;
mod tables;

use super::finding::{Finding, Verdict};
use super::input::{Document, InputError};
use super::suite::{Run, Selection, Settings, Suite};

const HEAD: &str = r#"format = 1
[params]
x = { from = 0, to = 3 }
y = { from = 0.1, to = 1000 }
a = { from = 0.1, to = 2 }
b = { from = 0.1, to = 2 }
n = { from = 1, to = 8, integer = true }
[[claim]]
id = "claim"
"#;

fn suite(text: &str) -> Result<Suite, InputError> {
    Suite::from_documents(vec![Document { name: "test".into(), text: text.into() }], &Selection::default())
}

fn first_finding(run: &Run) -> Result<Finding, InputError> {
    Ok(run.check(&|_| ())?.remove(0).findings.remove(0))
}

fn attempt(keys: &str) -> Result<Finding, InputError> {
    first_finding(&Run::new(&suite(&format!("{HEAD}{keys}"))?, Settings::default()))
}

/// The finding on a claim with these keys, over the parameters of [`HEAD`].
fn finding(keys: &str) -> Finding {
    attempt(keys).unwrap_or_else(|error| panic!("{keys}\n{error:?}"))
}

fn states(statement: &str) -> String {
    format!("states = '{statement}'\n")
}

#[track_caller]
fn assert_verdict(keys: &str, verdict: Verdict) -> Finding {
    let finding = finding(keys);
    let found = if finding.judgement.holds() { Verdict::Confirmed } else { finding.judgement.verdict };
    assert_eq!(found, verdict, "{keys}\n{}", finding.judgement.reason);
    finding
}
