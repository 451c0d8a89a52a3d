//! Values that lack a witness, and values that lattices find hard.

use serde_json::json;

use crate::project::{Project, number, ruincheck};

/// One method has its digits, and the next only bounds it by 2e-18. It is about λt·P(X > u + ct).
const FAR: &str = "shortfall_probability(Insurer(1, Exponential(1), Lomax(8, 7)), 1e6, 0.001)";
const FAR_VALUE: f64 = 5.76448e-45;

#[test]
fn eval_shows_the_best_value_where_a_witness_has_no_digit() {
    for (expression, factor) in
        [(FAR.to_owned(), 1.0), (format!("100*{FAR}"), 100.0), (format!("sum({FAR}, k, 1, 2)"), 2.0)]
    {
        let answer = ruincheck(&["eval", &expression, "--format", "json"]).exits(1).complains("lacks a witness").json();
        assert!((number(&answer["value"]) / (factor * FAR_VALUE) - 1.0).abs() < 1e-4, "{answer}");
        assert_eq!((&answer["ok"], &answer["quantities"][0]["agree"]), (&json!(false), &json!(false)));
    }
    ruincheck(&["eval", FAR]).exits(1).prints("5.76447").prints("its value lacks a witness");
}

#[test]
fn a_bound_from_two_methods_decides_an_inequality_and_no_equality() {
    ruincheck(&["eval", &format!("{FAR} < 0.01")]).exits(0).prints("true");
    let claims = format!(
        "format = 1\n[[claim]]\nid = 'bound'\nstates = '{FAR} < 0.01'\n[[claim]]\nid = 'value'\nof = '{FAR}'\nprinted = '5.76e-45'\n"
    );
    let run = Project::with_claims(claims).check(&["--format", "json"]).exits(1);
    assert_eq!(
        (&run.claim("bound")["verdict"], &run.claim("value")["verdict"]),
        (&json!("confirmed"), &json!("inconclusive"))
    );
}

#[test]
fn a_value_of_zero_needs_no_digit() {
    ruincheck(&["eval", "surplus_mean(Insurer(1, Exponential(1), Exponential(1)), 0, 3)"]).exits(0).prints("0 ± ");
}

#[test]
fn lattices_hold_the_truth_beside_kinks_and_far_in_heavy_tails() {
    Project::with_claims(include_str!("../data/lattices.claims.toml")).check(&[]).exits(0);
}
