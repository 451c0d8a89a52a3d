mod declarations;
mod readings;
mod refusals;

use crate::expr::Scope;
use crate::expr::scope::fixture::{plain, scope, text};

pub(in crate::expr) fn manuscript() -> Scope {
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
