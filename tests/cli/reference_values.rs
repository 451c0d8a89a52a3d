//! Values from mpmath and SciPy come out to their digits, and the stated error covers them.

use rug::Float;
use serde_json::Value;

use crate::project::ruincheck;

fn precise(text: &Value) -> Float {
    Float::with_val(256, Float::parse(text.as_str().unwrap()).unwrap())
}

fn significant_digits(text: &Value) -> i32 {
    let mantissa = text.as_str().unwrap().split('e').next().unwrap().trim_start_matches(['0', '.']);
    mantissa.chars().filter(char::is_ascii_digit).count() as i32
}

fn covers(group: &str) {
    let references: Vec<Value> = serde_json::from_str(include_str!("../data/reference-values.json")).unwrap();
    let references: Vec<_> = references.iter().filter(|reference| reference["group"] == group).collect();
    assert!(!references.is_empty());
    for reference in references {
        let (expression, digits) = (reference["expr"].as_str().unwrap(), reference["digits"].to_string());
        let answer = ruincheck(&["eval", expression, "--digits", &digits, "--format", "json"]).exits(0).json();
        let truth = precise(&reference["value"]);
        let rounding = Float::with_val(64, 1 - significant_digits(&reference["value"])).exp10() * &truth;
        assert!(
            (precise(&answer["value"]) - truth).abs() <= precise(&answer["error"]) + rounding,
            "{expression}: {answer}"
        );
    }
}

#[test]
fn special_functions() {
    covers("special");
}

#[test]
fn lundberg_quantities() {
    covers("lundberg");
}

#[test]
fn the_cohort() {
    covers("cohort");
}

#[test]
fn ruin_of_insurers() {
    covers("insurer");
}

#[test]
fn ruin_of_loan_books() {
    covers("loan-ruin");
}

#[test]
fn ruin_by_a_date() {
    covers("horizon");
}

#[test]
fn a_thousand_digits_of_the_coefficient_come_from_two_methods() {
    let expression = "adjustment_coefficient(Loans(5000, 2, 0.2, Exponential(0.05)))";
    ruincheck(&["eval", expression, "--digits", "1000"]).exits(0).prints("52769021147642557593248484318094986831");
}

#[test]
fn a_coefficient_that_does_not_exist_is_refused_with_its_cause() {
    ruincheck(&["eval", "adjustment_coefficient(Loans(5000, 2, 0.01, Exponential(0.2)))"]).refuses("no net profit");
    ruincheck(&["eval", "adjustment_coefficient(Insurer(9, Exponential(1), Lognormal(0, 1)))"]).refuses("heavy tail");
}
