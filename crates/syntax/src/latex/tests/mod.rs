mod declarations;
mod provisos;
mod readings;
mod refusals;

use crate::Scope;
use crate::scope::fixture::{manuscript, plain, text};

/// Each case is LaTeX, and the plain syntax of the same tree.
fn assert_read(scope: &Scope, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(latex, expected)| {
        match scope.parse(&text(&format!("${latex}$"))).and_then(|expr| scope.resolve(&expr).map(|_| expr)) {
            Ok(expr) if expr == plain(expected) => None,
            Ok(expr) => Some(format!("{latex}: read as {expr}")),
            Err(problem) => Some(format!("{latex}: {problem:?}")),
        }
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
