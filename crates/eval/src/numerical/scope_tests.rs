//! What names stand for, seen through the values of terms.

use ruincheck_crosscheck::Session;
use ruincheck_syntax::scope::fixture::{plain, scope, text};
use ruincheck_syntax::scope::{Definition, Scope};

use crate::{Point, Value, evaluate};

/// Whether `statement` evaluates to true, with x = 3.
fn holds(scope: &Scope, statement: &str) -> bool {
    let term = scope.resolve(&scope.parse(&text(statement)).unwrap()).unwrap();
    let point = Point::from([("x".into(), Value::exact(3))]);
    matches!(evaluate(&term, &point, &Session::default().effort(20)).unwrap().value, Value::Truth(true))
}

#[test]
fn a_definition_sees_the_binders_around_its_use() {
    let scope = scope("x", &[("square", "k^2"), ("k", "10"), ("twice", "2*x")]);
    assert!(holds(&scope, "square == 100 and sum(square, k, 1, 3) == 14"));
    assert!(holds(&scope, "at(twice, x, x + 1) == 8 and twice == 6"));
}

#[test]
fn arguments_are_private() {
    let scope = scope(
        "x",
        &[("twice", "2*x"), ("g(x)", "x + twice"), ("h(y)", "sum(y, k, 1, 2)"), ("s(x)", "sum(x, x, 1, 2)")],
    );
    assert!(holds(&scope, "g(100) == 106 and g(g(1)) == 13"));
    assert!(holds(&scope, "sum(h(k), k, 5, 5) == 10 and s(100) == 3"));
}

#[test]
fn diff_varies_parameters_arguments_and_definitions() {
    let scope = scope("x", &[("slope(x)", "diff(x^2, x)"), ("l", "2*x"), ("cube", "l^3")]);
    let near = |value: &str, expected: i32| holds(&scope, &format!("abs({value} - {expected}) < 1e-10"));
    assert!(near("slope(5)", 10) && near("diff(slope(x^2), x)", 12));
    assert!(near("diff(cube, l)", 108) && near("diff(cube, x)", 216));
}

#[test]
fn values_and_functions_have_names_of_their_own() {
    let scope = scope("x", &[("gamma", "2"), ("pi", "3"), ("exp(x)", "x"), ("f(a)", "a"), ("f(a, b)", "a - b")]);
    assert!(holds(&scope, "gamma(gamma + 2) == 6 and pi == 3 and exp(7) == 7"));
    assert!(holds(&scope, "f(1) == 1 and f(b=1, a=5) == 4 and f(5, b=2) == 3 and max(1, 9, 2) == 9"));
}

#[test]
fn uses_are_followed_through_definitions() {
    let scope = scope("x unused", &[("λ", "$2 r$"), ("g(y)", "y * lambda * k"), ("other", "1")]);
    let expr = plain("sum(g(x), k, 1, n) * pi");
    assert_eq!(scope.names_used(&expr).unwrap(), ["n".into(), "r".into(), "x".into()].into());
    let used = scope.definitions_used(&expr);
    assert_eq!(
        used.iter().map(|it| (&*it.name, scope.is_latex(it))).collect::<Vec<_>>(),
        [("g", false), ("lambda", true)]
    );
    let mended = scope.with_definition(Definition { body: plain("7"), ..used[1].clone() });
    assert!(holds(&mended, "lambda == 7"));
}
