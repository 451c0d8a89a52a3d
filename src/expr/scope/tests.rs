use super::fixture::{assert_refused, complaint, plain, scope, text, try_scope};
use super::{Definition, Scope};
use crate::crosscheck::Session;
use crate::expr::{Point, Relation, Value, evaluate};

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
fn faults_in_names_and_calls_are_named() {
    let definitions = [("a", "b + 1"), ("b", "a"), ("h", "y"), ("g(y)", "h")];
    let scope = scope("lambda", &definitions);
    assert_refused(
        &scope,
        &[
            ("lamda", "lamda", "did you mean `lambda`"),
            ("sqr(2)", "sqr(2)", "did you mean `sqrt`"),
            ("lambda(1 + 2)", "lambda(1 + 2)", "no implicit product"),
            ("Erlang(2)", "Erlang(2)", "takes 2 arguments, not 1; it is called as `Erlang(shape, rate)`"),
            ("Erlang(2, rat=1)", "1", "did you mean `rate`"),
            ("Erlang(2, shape=1)", "1", "given twice"),
            ("Erlang(rate=1, 2)", "2", "follows a named one"),
            ("Loans(1, 2, 3, arrival_rate=1)", "1", "no argument"),
            ("sum(1, 2, 3, 4)", "2", "name of its variable"),
            ("diff(1, z)", "z", "unknown name"),
            ("sum(k, k, 1, k)", "k", "unknown name"),
        ],
    );
    assert!(complaint(&scope, "a").1.contains("circular: a → b → a"));
    assert!(complaint(&scope, "g(1)").1.contains("private"));
}

#[test]
fn faulty_declarations_are_refused() {
    for (definitions, cause) in [
        (&[("x", "1")][..], "both a parameter"),
        (&[("g(a)", "1"), ("g(b)", "2")], "defined twice"),
        (&[("g(a, a)", "1")], "two arguments"),
        (&[("g(1)", "1")], "needs a name"),
    ] {
        assert!(try_scope("x", definitions, "").unwrap_err().message.contains(cause), "{cause}");
    }
}

#[test]
fn definitions_that_double_are_refused_quickly() {
    let definitions: Vec<_> = (0..60).map(|k| (format!("d{}", k + 1), format!("d{k} + d{k}"))).collect();
    let definitions: Vec<_> = definitions.iter().map(|(key, body)| (&**key, &**body)).collect();
    let scope = scope("d0", &definitions);
    assert!(scope.resolve(&plain("d60")).unwrap_err().message.contains("more than 500000 parts"));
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

#[test]
fn a_step_may_start_with_a_relation_and_hold_a_chain() {
    let steps = Scope::default().parse_steps(&text("<= a == b < c")).unwrap().0;
    let steps: Vec<_> = steps.into_iter().map(|step| (step.relation.unwrap(), step.expr)).collect();
    assert_eq!(steps, [(Relation::AtMost, plain("a")), (Relation::Equal, plain("b")), (Relation::Less, plain("c"))]);
}
