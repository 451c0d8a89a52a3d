use serde_json::json;

use crate::project::{number, ruincheck};

const PI: &str = "3.14159265358979323846264338327950288419716939937510582097494459";
const COEFFICIENT: &str = "adjustment_coefficient(Insurer(2, Exponential(1), Exponential(1)))";

#[test]
fn an_exact_value_has_no_error() {
    let answer = ruincheck(&["eval", "0.1 + 0.2", "--format", "json"]).exits(0).json();
    let expected = json!({ "format": 1, "ok": true, "value": "0.3", "error": "0", "basis": "exact", "quantities": [] });
    assert_eq!(answer, expected);
}

#[test]
fn the_error_covers_the_rounding_to_text() {
    let answer = ruincheck(&["eval", "1/3", "--digits", "3", "--format", "json"]).exits(0).json();
    assert!((number(&answer["value"]) - 1.0 / 3.0).abs() <= number(&answer["error"]));
    assert!(number(&answer["error"]) < 1e-3 / 3.0);
    assert_eq!(answer["exact"], "1/3");
}

#[test]
fn digits_are_as_many_as_asked_for() {
    ruincheck(&["eval", "pi", "--digits", "60"]).exits(0).prints(&PI[..61]).prints("(proven)");
    ruincheck(&["eval", "pi", "--digits", "0"]).refuses("--digits");
    ruincheck(&["eval", "pi", "--digits", "99999999"]).refuses("--digits");
}

#[test]
fn missed_digits_fail_only_if_they_were_asked_for() {
    ruincheck(&["eval", "sin(pi)"]).exits(0).prints("0 ± ");
    let run =
        ruincheck(&["eval", "sin(pi)", "--digits", "5", "--format", "json"]).exits(1).complains("0 of the 5 digits");
    assert_eq!((&run.json()["ok"], &run.json()["value"]), (&json!(false), &json!("0")));
}

#[test]
fn an_expression_may_start_with_a_minus() {
    ruincheck(&["eval", "-2^2", "--digits", "3"]).exits(0).prints("-4  (exact)");
    ruincheck(&["eval", "--digits", "3", "-exp(0)"]).exits(0).prints("-1");
}

#[test]
fn lists_truths_and_infinities_are_printed() {
    ruincheck(&["eval", "[[1, 2], [3, -inf]]"]).exits(0).prints("[[1, 2],\n [3, -inf]]");
    ruincheck(&["eval", "2 < 1"]).exits(0).prints("false");
    let list = ruincheck(&["eval", "[1/4, inf]", "--format", "json"]).exits(0).json();
    assert_eq!((&list["value"], &list["error"]), (&json!(["0.25", "inf"]), &json!(["0", "0"])));
}

#[test]
fn what_has_no_value_is_wrong_input() {
    ruincheck(&["eval", "1 + log(0)"]).refuses("1 | 1 + log(0)\n  |     ^^^^^^");
    ruincheck(&["eval", "gama(2)"]).refuses("did you mean `gamma`?");
    ruincheck(&["eval", "Exponential(1)"]).refuses("a law has no value to print");
}

#[test]
fn each_method_is_shown_beside_the_others() {
    let answer = ruincheck(&["eval", COEFFICIENT, "--format", "json"]).exits(0).json();
    let quantity = &answer["quantities"][0];
    assert_eq!((&quantity["name"], &quantity["agree"]), (&json!("adjustment_coefficient"), &json!(true)));
    let methods = quantity["methods"].as_array().unwrap();
    assert!(methods.len() >= 2);
    let text = ruincheck(&["eval", COEFFICIENT]).exits(0).stdout;
    for method in methods {
        assert!((number(&method["value"]) - 0.5).abs() <= number(&method["error"]) + f64::EPSILON, "{method}");
        assert!(text.contains(method["name"].as_str().unwrap()));
    }
}

#[test]
fn running_out_of_time_is_a_failure_with_a_reason() {
    let answer = ruincheck(&["eval", COEFFICIENT, "--timeout", "1e-9", "--format", "json"]).exits(1).json();
    assert_eq!((answer.get("value"), &answer["reason"]), (None, &json!("the time limit was reached")));
}
