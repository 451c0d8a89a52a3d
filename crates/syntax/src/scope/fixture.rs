//! Scopes for tests, from short descriptions.

use super::{Scope, Shape};
use crate::{Expr, Problem, SourceText};

pub fn text(text: &str) -> SourceText {
    SourceText::at(text, 0)
}

/// `parameters` are names set off by spaces, with `[]` after a list and `[][]` after a matrix.
pub fn try_scope(parameters: &str, definitions: &[(&str, &str)], macros: &str) -> Result<Scope, Problem> {
    let shaped = |word: &str| {
        let shape = [Shape::Scalar, Shape::List, Shape::Matrix][word.matches("[]").count()].clone();
        (word.trim_end_matches("[]").into(), shape)
    };
    let parameters: Vec<_> = parameters.split_whitespace().map(shaped).collect();
    let definitions: Vec<_> = definitions.iter().map(|(key, body)| (text(key), text(body))).collect();
    let scope = Scope::new(&parameters, &definitions, &[text(macros)])?;
    let error = scope.syntax_errors().next().cloned();
    error.map_or(Ok(scope), Err)
}

pub fn scope(parameters: &str, definitions: &[(&str, &str)]) -> Scope {
    try_scope(parameters, definitions, "").unwrap()
}

/// Names of every kind that LaTeX tells apart.
pub fn manuscript() -> Scope {
    scope(
        "a b c n r s t u x y T L alpha lambda lambda_tilde x_0 b_minus b_star_plus W_min D_prime epsilon rate size \
         pi[] q[] mu_tilde[] A[][] Lambda[][]",
        &[
            ("f(x)", "x"),
            ("g(x, y)", "x"),
            ("psi_1(u)", "u"),
            ("psi_inf(u)", "u"),
            ("f_hat_W(s)", "s"),
            ("h(n, x)", "x"),
            ("w(k)", "k"),
            ("X", "Exponential(lambda)"),
            ("Z", "Uniform(0, 1)"),
            ("Y", "min(L, X)"),
        ],
    )
}

pub fn plain(source: &str) -> Expr {
    Scope::default().parse(&text(source)).unwrap_or_else(|problem| panic!("{source}: {problem:?}"))
}

/// The text that the complaint about `source` points at, and its message with the help.
pub fn complaint(scope: &Scope, source: &str) -> (String, String) {
    match scope.parse(&text(source)).and_then(|expr| scope.resolve(&expr).map(|_| expr)) {
        Ok(expr) => (String::new(), format!("read as {expr}")),
        Err(Problem { message, span, help }) => {
            (source[span.start..span.end].to_owned(), format!("{message}; {}", help.unwrap_or_default()))
        }
    }
}

/// Each case is a source, the text at fault, and part of the complaint.
pub fn assert_refused(scope: &Scope, cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(source, place, cause)| {
        let found = complaint(scope, source);
        (found.0 != place || !found.1.contains(cause)).then(|| format!("{source}: {found:?}"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Runs `test` on a stack as large as the program's.
pub fn on_full_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(ruincheck_numeric::limits::STACK_BYTES).spawn(test).unwrap().join().unwrap();
}
