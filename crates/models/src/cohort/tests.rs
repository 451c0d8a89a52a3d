//! Expected values are reference values or elementary. Elsewhere the methods are held against each other.

use rand::RngExt;
use ruincheck_crosscheck::{Coverage, Crosschecked, Session};
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::random::stream;
use ruincheck_numeric::{Ball, Magnitude};

use super::*;
use crate::tests::notation::model;

const DEFAULT: &str = "default_probability";
const REPAYMENT: &str = "repayment_probability";

fn number(text: &str) -> Rational {
    text.strip_prefix('-').map_or_else(|| parse_decimal(text).unwrap(), |size| -number(size))
}

fn cohort(rate: &str, waits: &str, losses: &str) -> Model {
    model(&format!("Cohort({rate}, {waits}, {losses})")).unwrap()
}

fn ask(model: &Model, name: &str, arguments: &[&str], digits: u32, coverage: Coverage) -> Outcome<Crosschecked> {
    let arguments: Vec<_> = arguments.iter().copied().map(number).collect();
    model.quantity(name, &arguments, &Session::default().effort(digits).with_coverage(coverage))
}

#[track_caller]
fn vouched(model: &Model, name: &str, arguments: &[&str], digits: u32, coverage: Coverage) -> Estimate {
    let result = ask(model, name, arguments, digits + 1, coverage).unwrap();
    let value = result.value().unwrap().clone();
    assert!(value.digits() >= f64::from(digits), "{model:?}: {name}{arguments:?} has too few digits: {result:?}");
    value
}

#[test]
fn the_reference_values_come_out_to_their_digits() {
    let all: serde_json::Value =
        serde_json::from_str(include_str!("../../../../tests/data/reference-values.json")).unwrap();
    let references: Vec<_> = all.as_array().unwrap().iter().filter(|entry| entry["group"] == "cohort").collect();
    let poisson = cohort("1", "Exponential(0.2)", "Exponential(20)");
    let questions: [(Model, &str, &[&str]); 6] = [
        (poisson.clone(), DEFAULT, &["50"]),
        (poisson, DEFAULT, &["50", "100"]),
        (cohort("1", "Gamma(2, 1)", "Exponential(2)"), DEFAULT, &["6"]),
        (cohort("2", "MixedPoisson(Gamma(3, 10))", "Exponential(20)"), DEFAULT, &["100"]),
        (cohort("1", "Exponential(1)", "Exponential(1)"), "required_rate", &["1", "1e-5"]),
        (cohort("2", "Exponential(1.3)", "Exponential(2.5)"), "repayment_transform", &["0.7"]),
    ];
    assert_eq!(references.len(), questions.len());
    for (reference, (model, name, arguments)) in references.into_iter().zip(questions) {
        let text = reference["value"].as_str().unwrap();
        let last_place = Magnitude::power_of_ten(-(text.split_once('.').unwrap().1.len() as i32));
        let value =
            vouched(&model, name, arguments, reference["digits"].as_u64().unwrap() as u32, Coverage::TwoWitnesses);
        assert!(
            value.ball(200).overlaps(&Ball::new(&number(text), 200).widened(last_place)),
            "{value} for {reference}"
        );
    }
}

#[test]
fn every_method_agrees_with_and_without_a_closed_form() {
    let poisson = cohort("1", "Exponential(0.2)", "Exponential(20)");
    let results = ask(&poisson, DEFAULT, &["50"], 15, Coverage::EveryMethod).unwrap();
    assert!(results.value().is_ok() && results.method_results.iter().all(|one| one.result.is_ok()), "{results:?}");
    let general = cohort("2", "Weibull(1.5, 1)", "Gamma(2, 5)");
    vouched(&general, DEFAULT, &["6"], 7, Coverage::EveryMethod);
    vouched(&general, "cash_mean", &[], 7, Coverage::EveryMethod);
    vouched(&general, "cash_mean", &["4"], 7, Coverage::EveryMethod);
    vouched(&general, "repayment_transform", &["0.3"], 7, Coverage::EveryMethod);
}

/// Halving payers and waits of 1 or 2 write the binary digits of a cash that is uniform from 2 to 4.
#[test]
fn discrete_laws_have_two_precise_witnesses() {
    let waits = "Mixture([0.5, 0.5], [Deterministic(1), Deterministic(2)])";
    let model = cohort("1", waits, "Deterministic(0.69314718055994530942)");
    for (name, arguments, truth) in [(DEFAULT, &["2.7"][..], "0.35"), ("required_rate", &["5.4", "0.35"], "2")] {
        let value = vouched(&model, name, arguments, 3, Coverage::TwoWitnesses);
        assert!(value.ball(64).contains(&number(truth)), "{name} is {value}");
    }
    // By the time 3 the cash is 1.75, 2, 2.5 or 2.5, after the first waits 1 1, 1 2, 2 1 or 2 2.
    assert!(vouched(&model, DEFAULT, &["1.9", "3"], 6, Coverage::TwoWitnesses).ball(64).contains(&number("0.25")));
}

#[test]
fn both_tails_keep_their_digits() {
    let far =
        vouched(&cohort("1", "Exponential(1)", "Exponential(2)"), REPAYMENT, &["250"], 20, Coverage::TwoWitnesses);
    assert!(far.ball(200).overlaps(&(Ball::new(-250, 200).exp() * (1 + 250 + 250 * 125))));
    let near =
        vouched(&cohort("1", "Exponential(1)", "Exponential(20)"), DEFAULT, &["0.0002"], 20, Coverage::TwoWitnesses);
    assert!(near.to_f64() < 1e-97);
}

#[test]
fn closed_forms_statrs_and_inversions_agree_on_random_parameters() {
    let mut stream = stream(3, 0);
    let mut draw = |low: f64, high: f64| format!("{:.4}", low * (high / low).powf(stream.random()));
    for round in 0..24 {
        let (shape, rate) = (draw(0.1, 100.0), draw(0.2, 2.0));
        let waits = [
            format!("Exponential({rate})"),
            format!("Erlang(2, {rate})"),
            format!("MixedPoisson(Gamma({shape}, {rate}))"),
        ];
        let losses = format!("Exponential({})", draw(0.1, 99.0));
        let (model, loan) = (cohort("1.5", &waits[round % 3], &losses), draw(0.01, 200.0));
        let [default, repayment] =
            [DEFAULT, REPAYMENT].map(|name| vouched(&model, name, &[&loan], 12, Coverage::TwoWitnesses));
        assert!((default.ball(128) + repayment.ball(128)).contains(&1.into()));
    }
}

#[test]
fn the_range_of_the_cash_settles_a_probability_exactly() {
    let (poisson, steady) =
        (cohort("2", "Exponential(1)", "Exponential(2)"), cohort("1", "Deterministic(1)", "Deterministic(1)"));
    let cases: [(&Model, &[&str], u8); 9] = [
        (&poisson, &["0"], 0),
        (&poisson, &["-1", "0"], 0),
        (&poisson, &["0", "0"], 1),
        (&poisson, &["6", "3"], 1),
        (&cohort("2", "Exponential(1)", "Deterministic(0)"), &["1e9"], 0),
        (&cohort("1", "Deterministic(1)", "Exponential(2)"), &["1"], 0),
        // The cash is 1/(1 − 1/e) = 1.58198 in all, and 1 + 1/(2e) = 1.18394 by time 1.5.
        (&steady, &["1.5819"], 0),
        (&steady, &["1.582"], 1),
        (&steady, &["1.184", "1.5"], 1),
    ];
    for (model, arguments, default) in cases {
        for (name, expected) in [(DEFAULT, default), (REPAYMENT, 1 - default)] {
            let value = vouched(model, name, arguments, 30, Coverage::EveryMethod);
            assert_eq!(value.as_exact(), Some(&expected.into()), "{name}{arguments:?}");
        }
    }
}

#[test]
fn what_is_infinite_does_not_exist_and_bad_input_is_refused() {
    let failure = |waits, losses, name, arguments: &[&str]| {
        ask(&cohort("1", waits, losses), name, arguments, 6, Coverage::TwoWitnesses).unwrap_err()
    };
    for (waits, losses) in [
        ("Lomax(1, 1)", "Exponential(1)"),
        ("MixedPoisson(Uniform(0, 1))", "Exponential(1)"),
        ("Exponential(1)", "Deterministic(0)"),
    ] {
        assert!(matches!(failure(waits, losses, "cash_mean", &[]), Failure::Undefined(_)));
    }
    let poisson = |name, arguments| failure("Exponential(1)", "Exponential(1)", name, arguments);
    assert!(matches!(poisson("repayment_transform", &["-1"]), Failure::Undefined(_)));
    assert!(matches!(poisson("required_rate", &["1", "0"]), Failure::Undefined(_)));
    assert!(matches!(poisson("required_rate", &["1", "1.5"]), Failure::Invalid(_)));
    assert!(matches!(poisson(DEFAULT, &["1", "-1"]), Failure::Invalid(_)));
    assert!(model("Cohort(0, Deterministic(1), Deterministic(1))").is_err());
    assert!(model("Cohort(1, Deterministic(0), Deterministic(1))").is_err());
}

#[test]
fn the_grids_hold_the_closed_forms_on_random_parameters() {
    let mut stream = stream(4, 0);
    let mut draw = |low: f64, high: f64| format!("{:.3}", low * (high / low).powf(stream.random()));
    for round in 0..4 {
        let waits = format!("Erlang({}, {})", round / 2 + 1, draw(0.5, 2.0));
        let model = cohort("1", &waits, &format!("Exponential({})", draw(0.3, 30.0)));
        let event = [Event::Default, Event::Repayment][round % 2];
        let (asked, session) =
            (ever::Ever::pose(&model, &number(&draw(0.1, 40.0)), event).unwrap(), Session::default());
        let closed = if round / 2 == 1 { ever::erlang::METHOD } else { ever::closed_form::GAMMA };
        let truth = (closed.compute)(&asked, &session.effort(20)).unwrap();
        for method in [ever::neumann::METHOD, ever::rays::METHOD] {
            let value = (method.compute)(&asked, &session.effort(6)).unwrap();
            assert!(value.overlaps(&truth) && value.digits() > 5.0, "{}: {value} for {asked:?}", method.about.name);
        }
    }
}
