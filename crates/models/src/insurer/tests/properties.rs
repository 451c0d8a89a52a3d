//! Relations that must hold for any insurer, at seeded random parameters.

use std::cmp::Ordering;

use rand::RngExt;
use ruincheck_numeric::decimal::parse_decimal;
use ruincheck_numeric::random::{Stream, stream};

use super::*;
use crate::tests::notation::law;

/// A number of three digits, spread evenly on a log scale.
fn between(low: f64, high: f64, stream: &mut Stream) -> f64 {
    format!("{:.2e}", low * (high / low).powf(stream.random())).parse().unwrap()
}

const LIGHT_KINDS: usize = 6;
const KINDS: usize = 9;

/// A law of each kind, with values of about the size `unit`.
fn some_law(kind: usize, unit: f64, stream: &mut Stream) -> String {
    let (shape, size) = (between(0.5, 4.0, stream), between(0.5, 2.0, stream));
    let [rate, length, twice] = [size / unit, size * unit, 2.0 * size * unit].map(|number| format!("{number:.3e}"));
    match kind {
        0 => format!("Gamma({}, {rate})", shape.ceil()),
        1 => format!("Gamma({shape}, {rate})"),
        2 => format!("Uniform({length}, {twice})"),
        3 => format!("Deterministic({length})"),
        4 => format!("Weibull({:.2}, {length})", 1.0 + shape),
        5 => format!("Mixture([0.7, 0.3], [Exponential({rate}), Deterministic({twice})])"),
        6 => format!("Lomax({:.2}, {twice})", 1.0 + shape),
        7 => format!("Lognormal({:.2}, {:.2})", (size * unit).ln(), shape / 3.0),
        _ => format!("Weibull({:.2}, {length})", 0.4 + shape / 8.0),
    }
}

/// An insurer with this loading, and its mean claim.
fn insurer(waits: &str, claims: &str, loading: f64) -> (String, f64) {
    let [wait, claim] = [waits, claims].map(|text| law(text).mean(64).unwrap().to_f64());
    (format!("Insurer({:.6e}, {waits}, {claims})", (1.0 + loading) * claim / wait), claim)
}

fn assert_at_most(low: &Estimate, high: &Estimate, model: &str) {
    assert_ne!(low.compare(high), Some(Ordering::Greater), "{low} is above {high} for {model}");
}

#[test]
fn every_method_agrees_on_ultimate_ruin_under_poisson_arrivals() {
    for kind in 0..KINDS {
        let stream = &mut stream(1, kind as u64);
        let loading = between(1e-4, 3.0, stream);
        let (model, claim) = insurer("Exponential(2)", &some_law(kind, 1.0, stream), loading);
        let capital = between(0.1, 30.0, stream) * claim * (1.0 + loading.recip());
        vouched(&format!("ruin_probability({model}, {capital:.2e})"), 6, Coverage::EveryMethod);
    }
}

#[test]
fn every_method_agrees_on_ultimate_ruin_where_one_law_has_phases() {
    for kind in [0, 1, 2, 5, 6] {
        let stream = &mut stream(2, kind as u64);
        let (other, loading) = (some_law(kind, 1.0, stream), between(0.1, 1.0, stream));
        for (waits, claims) in [("Gamma(2, 2)", &*other), (&other, "Hyperexponential([0.4, 0.6], [0.5, 2])")] {
            let (model, claim) = insurer(waits, claims, loading);
            vouched(&format!("ruin_probability({model}, {:.2e})", 5.0 * claim), 5, Coverage::EveryMethod);
        }
    }
}

#[test]
fn a_shortfall_is_rarer_than_ruin_by_then_and_that_than_ruin_ever() {
    for kind in 0..KINDS {
        let stream = &mut stream(3, kind as u64);
        let (model, claim) = insurer("Exponential(1)", &some_law(kind, 1.0, stream), between(0.7, 1.6, stream) - 1.0);
        let (capital, time) = (format!("{:.1e}", between(0.5, 8.0, stream) * claim), between(0.5, 8.0, stream));
        // A premium of few digits lets a lattice pass through the atoms.
        let (premium, laws) = model.trim_start_matches("Insurer(").split_once(',').unwrap();
        let model = format!("Insurer({:.1},{laws}", premium.parse::<f64>().unwrap());
        let by_time = |name: &str| vouched(&format!("{name}({model}, {capital}, {time:.1})"), 6, Coverage::EveryMethod);
        let ruin = by_time("ruin_probability");
        assert_at_most(&by_time("shortfall_probability"), &ruin, &model);
        assert_at_most(&ruin, &value(&format!("ruin_probability({model}, {capital})"), 6), &model);
    }
}

#[test]
fn every_method_agrees_by_a_time_for_other_waits() {
    for (waits, digits) in
        [("Gamma(2, 2)", 6), ("Uniform(0, 2)", 1), ("Deterministic(1)", 1), ("Lognormal(-0.2, 0.6)", 1)]
    {
        let model = format!("Insurer(1.1, {waits}, Gamma(2, 2))");
        let ruin = vouched(&format!("ruin_probability({model}, 1.5, 5)"), digits, Coverage::EveryMethod);
        assert_at_most(
            &vouched(&format!("shortfall_probability({model}, 1.5, 5)"), 6, Coverage::EveryMethod),
            &ruin,
            &model,
        );
        vouched(&format!("surplus_mean({model}, 1.5, 5)"), 6, Coverage::EveryMethod);
        vouched(&format!("surplus_variance({model}, 5)"), 5, Coverage::EveryMethod);
    }
}

/// Some twenty claims of much the same size leave a wave of 1e-6 in the probability.
#[test]
fn an_inversion_notices_the_rhythm_of_regular_claims() {
    value("shortfall_probability(Insurer(0.97, Exponential(1), Weibull(5.08, 1.55)), 39, 0.44)", 6);
    value("shortfall_probability(Insurer(1, Gamma(20, 20), Gamma(20, 20)), 1, 20)", 6);
    value("ruin_probability(Insurer(1, Exponential(1), Gamma(20, 20)), 22, 18)", 6);
}

#[test]
fn ruin_lies_between_the_bounds_of_lundberg() {
    for kind in 0..LIGHT_KINDS {
        let stream = &mut stream(4, kind as u64);
        let waits = if kind == 0 { "Gamma(3, 3)" } else { "Exponential(1)" };
        let (model, _) = insurer(waits, &some_law(kind, 1.0, stream), between(0.05, 2.0, stream));
        let of = |name: &str| {
            outcome(&format!("{name}({model})"), 6, Coverage::OneMethod).unwrap().value().unwrap().ball(64)
        };
        let capital = between(0.1, 50.0, stream);
        let decay = (-of("adjustment_coefficient") * &parse_decimal(&capital.to_string()).unwrap()).exp();
        let ruin = value(&format!("ruin_probability({model}, {capital})"), 6);
        assert_at_most(&Estimate::estimated(of("lower_constant") * &decay), &ruin, &model);
        assert_at_most(&ruin, &Estimate::estimated(of("upper_constant") * &decay), &model);
    }
}

#[test]
fn the_unit_of_money_changes_nothing() {
    for kind in [0, 3, 6] {
        let in_unit = |unit: f64| {
            let model =
                format!("Insurer({:.1e}, Exponential(0.1), {})", 2.0 * unit, some_law(kind, unit, &mut stream(5, 0)));
            ["", ", 7"].map(|time| value(&format!("ruin_probability({model}, {:.1e}{time})", 3.0 * unit), 6))
        };
        let plain = in_unit(1.0);
        for unit in [1e-9, 1e12] {
            assert!(
                plain.iter().zip(in_unit(unit)).all(|(plain, scaled)| plain.overlaps(&scaled)),
                "kind {kind}, unit {unit}"
            );
        }
    }
}

#[test]
fn the_required_capital_has_the_ruin_probability_that_was_asked_for() {
    let model = "Insurer(1.2, Gamma(2, 2), Exponential(1))";
    let capital = value(&format!("required_capital({model}, 0.05, 10)"), 5).to_f64();
    assert!((value(&format!("ruin_probability({model}, {capital}, 10)"), 6).to_f64() - 0.05).abs() < 1e-5);
}
