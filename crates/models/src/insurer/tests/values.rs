//! Values that are known from elsewhere.

use rug::Float;
use ruincheck_numeric::{Ball, Failure, Magnitude};
use serde_json::Value;

use super::*;

/// The value has these digits, and its range meets the truth, which is rounded in its last place.
fn assert_gives(expression: &str, truth: &str, digits: u32) {
    let shown = truth.split('e').next().unwrap().trim_start_matches(['-', '0', '.']).replace('.', "").len();
    let centre = Ball::point(Float::with_val(256, Float::parse(truth).unwrap()));
    let range = centre.clone().widened(centre.magnitude() * Magnitude::power_of_ten(1 - shown as i32));
    let ours = value(expression, digits);
    assert!(ours.ball(256).overlaps(&range), "{expression} gives {ours}, not {truth}");
}

#[test]
fn the_reference_values_come_out_to_their_digits() {
    let references: Vec<Value> =
        serde_json::from_str(include_str!("../../../../../tests/data/reference-values.json")).unwrap();
    let ours: Vec<_> = references
        .iter()
        .filter(|entry| entry["expr"].as_str().unwrap().starts_with("ruin_probability(Insurer"))
        .collect();
    assert!(ours.len() >= 21);
    for entry in ours {
        let digits = entry["digits"].as_u64().unwrap() as u32;
        assert_gives(entry["expr"].as_str().unwrap(), entry["value"].as_str().unwrap(), digits);
    }
}

/// From mpmath: Erlang's sum for fixed claims, (1 − γ)e^(−γu) and Asmussen's integral for exponential
/// ones, the ballot theorem, series of Gamma tails, and known renewal functions.
#[test]
fn closed_forms_come_out() {
    let known = [
        ("ruin_probability(Insurer(1, Exponential(0.5), Deterministic(1)), 1)", "0.175639364649936", 7),
        ("ruin_probability(Insurer(1, Exponential(0.5), Deterministic(1)), 2.3)", "0.0369189969692858", 7),
        ("ruin_probability(Insurer(1, Exponential(0.5), Deterministic(1)), 20)", "8.07193674338801e-12", 7),
        ("ruin_probability(Insurer(1.25, Deterministic(1), Exponential(1)), 7)", "0.046709664883480", 6),
        ("ruin_probability(Insurer(1.25, Gamma(2.5, 2.5), Exponential(1)), 7)", "0.10420725641750", 6),
        ("ruin_probability(Insurer(1.25, Uniform(0, 2), Exponential(1)), 7)", "0.098046694874140", 6),
        ("ruin_probability(Insurer(1, Exponential(0.8), Exponential(1)), 5, 10)", "0.12326539933750", 6),
        ("ruin_probability(Insurer(1, Exponential(1), Exponential(1)), 3, 20)", "0.54236151859492", 6),
        ("ruin_probability(Insurer(1, Exponential(1.5), Exponential(1)), 10, 8)", "0.14874988453653", 6),
        ("ruin_probability(Insurer(1, Exponential(0.5), Exponential(1)), 40, 2)", "2.2702881096113e-15", 6),
        ("ruin_probability(Insurer(1.2, Exponential(1), Deterministic(1)), 0, 10)", "0.789090312191047901", 10),
        ("shortfall_probability(Insurer(1.2, Exponential(1), Deterministic(1)), 1, 10)", "0.135535577380689007", 10),
        ("shortfall_probability(Insurer(1.2, Exponential(1), Gamma(2.5, 2.5)), 3, 10)", "0.0986246087368923", 7),
        ("shortfall_probability(Insurer(1.2, Exponential(1), Gamma(2.5, 2.5)), 90, 10)", "1.13385804003894e-37", 7),
        ("shortfall_probability(Insurer(1.5, Gamma(1.5, 1.5), Exponential(1)), 2, 6)", "0.0671178598541996", 7),
        ("surplus_mean(Insurer(1.5, Gamma(1.5, 1.5), Exponential(1)), 2, 6)", "5.16666650165912", 7),
        ("surplus_variance(Insurer(1.5, Gamma(1.5, 1.5), Exponential(1)), 6)", "9.87962739499171", 7),
        ("surplus_mean(Insurer(1, Uniform(0, 1), Deterministic(1)), 0, 2)", "-1.6707742704716", 6),
        ("surplus_mean(Insurer(1, Gamma(2, 2), Deterministic(1)), 0, 3)", "0.249998463946911667947560329422955", 25),
        (
            "required_capital(Insurer(1.25, Exponential(1), Exponential(1)), 0.01)",
            "21.9101331733694080613484390952945",
            25,
        ),
        ("required_capital(Insurer(1, Exponential(0.5), Deterministic(1)), 0.4)", "0.36464311358791", 6),
    ];
    for (expression, truth, digits) in known {
        assert_gives(expression, truth, digits);
    }
}

/// From mpmath: the formula of Chan and Zhang for a fixed wait, a Gamma tail, and 3e − e² for the
/// variance of the number of uniform waits within their top.
#[test]
fn waits_without_phases_and_fixed_claims_have_two_precise_witnesses() {
    assert_gives("ruin_probability(Insurer(1.25, Deterministic(1), Exponential(1)), 3, 10)", "0.12397443164969", 6);
    assert_gives("shortfall_probability(Insurer(1, Erlang(5, 5), Deterministic(1)), 0, 40)", "0.37116704009687", 6);
    assert_gives("surplus_variance(Insurer(1, Uniform(0, 1), Deterministic(1)), 1)", "0.76578938644649", 6);
    for model in [
        "Insurer(8.86, Uniform(0.05, 0.15), Weibull(2, 0.5))",
        "Insurer(1.5, Gamma(1.5, 1.5), Lognormal(-0.5, 1))",
        "Insurer(1.5, Lognormal(-0.125, 0.5), Lomax(3, 2))",
    ] {
        let [by_then, ever] = ["0.5, 0.5", "0.5"].map(|at| value(&format!("ruin_probability({model}, {at})"), 5));
        assert!(by_then.to_f64() < ever.to_f64(), "{model}");
    }
}

#[test]
fn surplus_phases_and_repeated_roots_change_nothing() {
    let ruin = |claims: &str| value(&format!("ruin_probability(Insurer(1.5, Gamma(3, 3), {claims}), 4)"), 40);
    let plain = ruin("Gamma(2, 2)");
    assert!(plain.overlaps(&ruin("Mixture([0.2, 0.3, 0.5], [Gamma(2, 2), Gamma(2, 2), Gamma(2, 2)])")));
    assert!(plain.overlaps(&ruin("PhaseType([1, 0, 0], [[-2, 1, 1], [0, -5, 3], [0, 4, -6]])")));
}

#[test]
fn many_phases_stiff_rates_and_tiny_loadings_keep_their_digits() {
    value("ruin_probability(Insurer(1.0001, Gamma(20, 20), Gamma(20, 20)), 1000)", 20);
    value("ruin_probability(Insurer(1.000000000001, Gamma(2, 2), Gamma(3, 3)), 1e12)", 20);
    value("ruin_probability(Insurer(1, Gamma(2, 2), Hyperexponential([0.5, 0.5], [1, 1e18])), 5)", 20);
}

#[test]
fn theorems_settle_the_certain_cases() {
    let certain = [
        ("ruin_probability(Insurer(2, Exponential(1), Exponential(1)), -0.001)", 1),
        ("ruin_probability(Insurer(1, Exponential(1), Exponential(1)), 1000)", 1),
        ("ruin_probability(Insurer(1000, Exponential(1), Lomax(1, 1)), 5)", 1),
        ("ruin_probability(Insurer(1, Deterministic(1), Deterministic(1)), 0)", 0),
        ("ruin_probability(Insurer(1, Exponential(1), Exponential(1)), 0, 0)", 0),
        ("ruin_probability(Insurer(1, Uniform(1, 2), Uniform(0, 2)), 3, 4)", 0),
        ("shortfall_probability(Insurer(1, Exponential(1), Exponential(1)), -3, 2)", 1),
        ("shortfall_probability(Insurer(1, Deterministic(1), Uniform(0, 2)), 4, 4)", 0),
        ("surplus_variance(Insurer(1, Deterministic(1), Exponential(1)), 3.5)", 3),
        ("required_capital(Insurer(2, Exponential(1), Exponential(1)), 0.5)", 0),
        ("required_capital(Insurer(1, Deterministic(1), Uniform(0, 2)), 0, 4)", 4),
    ];
    for (expression, truth) in certain {
        assert_eq!(value(expression, 6).as_exact(), Some(&truth.into()), "{expression}");
    }
}

#[test]
fn what_does_not_exist_or_makes_no_sense_is_refused() {
    let failure = |expression| outcome(expression, 6, Coverage::TwoWitnesses).unwrap_err();
    assert!(matches!(failure("surplus_variance(Insurer(1, Exponential(1), Lomax(2, 1)), 1)"), Failure::Undefined(_)));
    assert!(matches!(
        failure("required_capital(Insurer(1, Exponential(1), Exponential(1)), 0.5)"),
        Failure::Undefined(_)
    ));
    assert!(matches!(
        failure("ruin_probability(Insurer(1, Exponential(1), Exponential(2)), 1, -1)"),
        Failure::Invalid(_)
    ));
    assert!(matches!(
        failure("ruin_probability(Insurer(1, Deterministic(0), Exponential(2)), 1, 1)"),
        Failure::Invalid(_)
    ));
}

/// A step gains 1 with the probability 0.6, and otherwise loses 1. A capital of 0 is not yet ruin.
#[test]
fn a_tie_between_atoms_is_no_ruin() {
    let model = "Insurer(1, Deterministic(1), Mixture([0.6, 0.4], [Deterministic(0), Deterministic(2)]))";
    assert_gives(&format!("ruin_probability({model}, 1)"), "0.44444444444444444", 6);
    assert_gives(&format!("ruin_probability({model}, 1, 2)"), "0.16000000000000000", 6);
    assert_gives(&format!("shortfall_probability({model}, 1, 3)"), "0.06400000000000000", 6);
}
