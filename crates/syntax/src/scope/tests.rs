use super::Scope;
use super::fixture::{assert_refused, complaint, plain, scope, text, try_scope};
use crate::Relation;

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
fn a_step_may_start_with_a_relation_and_hold_a_chain() {
    let steps = Scope::default().parse_steps(&text("<= a == b < c")).unwrap().0;
    let steps: Vec<_> = steps.into_iter().map(|step| (step.relation.unwrap(), step.expr)).collect();
    assert_eq!(steps, [(Relation::AtMost, plain("a")), (Relation::Equal, plain("b")), (Relation::Less, plain("c"))]);
}
