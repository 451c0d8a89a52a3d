//! Values that can be worked out by hand, and the cases where there is none.

use std::cmp::Ordering;

use ruincheck_numeric::{Failure, Matrix};

use super::*;
use crate::RegimeLoans;
use crate::lundberg::Surplus;

const COEFFICIENT: &str = "adjustment_coefficient";

fn fixed(value: &str) -> Law {
    Law::deterministic(number(value)).unwrap()
}

fn mixture(weights: &str, laws: Vec<Law>) -> Law {
    Law::mixture(numbers(weights), laws).unwrap()
}

fn erlang(shape: u32, rate: &str) -> Law {
    Law::erlang(shape, number(rate)).unwrap()
}

fn exactly(numerator: i64, denominator: i64) -> Ball {
    Ball::new(numerator, 400) / denominator
}

#[track_caller]
fn assert_undefined(model: &Model, name: &str, arguments: &str, cause: &str) {
    let outcome = ask(model, name, &numbers(arguments), 15, Coverage::TwoWitnesses);
    assert!(
        matches!(&outcome, Err(message @ Failure::Undefined(_)) if message.to_string().contains(cause)),
        "{outcome:?}"
    );
}

/// The methods in `f64` are asked for few digits here, and must allow for an s that has as few.
#[test]
fn a_steep_mgf_is_not_disputed() {
    for (terms, default, s) in [("20 1 0.01", exponential("0.5"), "1"), ("2500 3 0.01", erlang(2, "0.5"), "0.01")] {
        assert!(agreed(&loans(terms, default), "step_mgf", &numbers(s), 30, Coverage::Corroborated).is_positive());
    }
}

#[test]
fn exponential_claims_have_a_constant_ratio() {
    let model = insurer("4", exponential("1"), exponential("1"));
    assert_overlap(&agreed(&model, COEFFICIENT, &[], 1000, Coverage::TwoWitnesses), &Ball::new(0.75, 64));
    for (name, x) in [("lower_constant", ""), ("upper_constant", ""), ("bound_ratio", "7")] {
        assert_overlap(&witnessed(&model, name, x), &exactly(1, 4));
    }
    assert_overlap(&witnessed(&model, "step_mean", ""), &exactly(-3, 1));
    assert_overlap(&witnessed(&model, "step_variance", ""), &exactly(17, 1));
    assert_overlap(&witnessed(&model, "step_mgf", "0.5"), &exactly(2, 3));
}

#[test]
fn hyperexponential_claims_have_their_infimum_at_infinity() {
    let model = insurer("1", exponential("3"), Law::hyperexponential(numbers("0.5 0.5"), numbers("3 7")).unwrap());
    assert_overlap(&witnessed(&model, COEFFICIENT, ""), &exactly(1, 1));
    assert_overlap(&witnessed(&model, "lower_constant", ""), &exactly(2, 3));
    assert_overlap(&witnessed(&model, "upper_constant", ""), &exactly(8, 11));
}

#[test]
fn the_coefficient_keeps_its_digits_at_either_end_of_its_range() {
    let thin = insurer("1.0000000000000000000000001", exponential("1"), exponential("1"));
    assert_overlap(&witnessed(&thin, COEFFICIENT, ""), &(Ball::new(10, 400).powi(25) + 1).recip());
    let rich = insurer("1e50", exponential("1"), exponential("1"));
    assert_overlap(&witnessed(&rich, COEFFICIENT, ""), &(1 - Ball::new(10, 400).powi(-50)));
    assert_overlap(&witnessed(&rich, "lower_constant", ""), &Ball::new(10, 400).powi(-50));
}

#[test]
fn every_method_passes_the_singular_point_of_the_matrix_form() {
    // The loan pays 100 a year, so at s = -0.01 the tilt cancels the rate 1: the mgf is (1 + 1·2)/e.
    let mgf = |default| agreed(&loans("100 2 0.5", default), "step_mgf", &numbers("-0.01"), 30, Coverage::EveryMethod);
    assert_overlap(&mgf(exponential("1")), &(exactly(-1, 1).exp() * 3));
    let equal_rates = Law::coxian(numbers("1 1"), numbers("0 0 1")).unwrap();
    assert_overlap(&mgf(equal_rates), &mgf(erlang(3, "1")));
}

#[test]
fn between_atoms_the_infimum_is_at_the_start_of_the_longest_gap() {
    // The positive losses are 0.7 and 4.7.
    let waits = mixture("0.5 0.5", vec![fixed("0.1"), fixed("2")]);
    let model = insurer("3", waits, mixture("0.9 0.1", vec![fixed("1"), fixed("5")]));
    let lower = agreed(&model, "lower_constant", &[], 9, Coverage::EveryMethod);
    assert_overlap(&lower, &(witnessed(&model, COEFFICIENT, "") * -4).exp());
    assert_overlap(&witnessed(&model, "upper_constant", ""), &exactly(1, 1));
}

#[test]
fn a_supremum_may_be_the_limit_just_below_an_atom() {
    // Just below the atom at 0.5, its weight 1/2 stands beside the exponential's e⁻³/2.
    let model = insurer("2.5", fixed("1"), mixture("0.5 0.5", vec![fixed("3"), exponential("1")]));
    let (coefficient, tail) = (witnessed(&model, COEFFICIENT, ""), exactly(-3, 1).exp());
    let upper = agreed(&model, "upper_constant", &[], 9, Coverage::TwoWitnesses);
    assert_overlap(&upper, &((&tail + 1) / (tail / (1 - coefficient) + 1)));
}

#[test]
fn no_point_beats_an_interior_extremum() {
    let early_or_late = mixture("0.002 0.2 0.798", vec![exponential("20"), erlang(20, "4"), exponential("0.001")]);
    let deals = [book("10 2 0.3", exponential("0.05")), book("100 2 0.1", erlang(2, "0.3"))];
    let mixed = Model::Book(Book::mixed(numbers("0.99 0.01"), deals.into(), None).unwrap());
    let humped = insurer("0.6", erlang(2, "2"), mixture("0.97 0.03", vec![exponential("4"), erlang(6, "2")]));
    for (model, reach) in [(loans("100 10 0.1", early_or_late), 100), (mixed, 100), (humped, 10)] {
        let (lower, upper) = (witnessed(&model, "lower_constant", ""), witnessed(&model, "upper_constant", ""));
        let ratio =
            |k: i32| agreed(&model, "bound_ratio", &[(k * reach, 100).into()], 10, Coverage::OneMethod).to_f64();
        let ratios: Vec<_> = (0..100).map(ratio).collect();
        let (least, greatest) =
            (ratios.iter().copied().fold(1.0, f64::min), ratios.iter().copied().fold(0.0, f64::max));
        assert!(least < ratios[0] && (1.0 - 1e-9..1.05).contains(&(least / lower.to_f64())), "{least} against {lower}");
        assert!(greatest <= upper.to_f64() * (1.0 + 1e-9), "{greatest} against {upper}");
    }
}

#[test]
fn regimes_that_are_alike_have_the_coefficient_of_their_book() {
    let generator = || Matrix::from_rows(vec![numbers("-0.2 0.2"), numbers("3 -3")]).unwrap();
    let regime = |rates: [&str; 2]| {
        RegimeLoans::new(generator(), rates.map(|rate| book("5 2 0.05", exponential(rate))).into()).unwrap()
    };
    let alike = agreed(&Model::Regime(regime(["0.08", "0.08"])), COEFFICIENT, &[], 30, Coverage::EveryMethod);
    assert_overlap(&alike, &witnessed(&loans("5 2 0.05", exponential("0.08")), COEFFICIENT, ""));

    // The second state alone has no net profit, but it is rare. The determinant vanishes at the root.
    let root = witnessed(&Model::Regime(regime(["0.05", "0.3"])), COEFFICIENT, "");
    let growth = |rate| {
        let s = root.mid().to_rational().unwrap();
        agreed(&loans("5 2 0.05", exponential(rate)), "step_mgf", &[s], 30, Coverage::OneMethod).to_f64() - 1.0
    };
    assert!(((growth("0.05") - 0.2) * (growth("0.3") - 3.0) - 0.6).abs() < 1e-12);
    assert_eq!(Surplus::from(&regime(["0.3", "0.05"])).drift(&Session::default().effort(5)), Ok(Ordering::Greater));
}

#[test]
fn what_does_not_exist_is_undefined_with_its_cause() {
    let lomax = |shape| Law::lomax(number(shape), number("1")).unwrap();
    assert_undefined(&loans("100 2 0", exponential("1e-40")), COEFFICIENT, "", "no net profit");
    assert_undefined(&insurer("1", exponential("2"), exponential("1")), "upper_constant", "", "is 0.5");
    assert_undefined(
        &loans("100 2 0.1", Law::uniform(number("2"), number("3")).unwrap()),
        COEFFICIENT,
        "",
        "never lose",
    );
    assert_undefined(&insurer("9", exponential("1"), lomax("3")), COEFFICIENT, "", "heavy tail");
    assert_undefined(&insurer("9", exponential("1"), lomax("2")), "step_variance", "", "infinite");
    assert_undefined(&insurer("9", exponential("1"), exponential("2")), "step_mgf", "2", "claims");
    assert_undefined(&insurer("9", lomax("3"), exponential("2")), "step_mgf", "-1e-9", "waits");
    assert_undefined(&loans("100 2 0.2", exponential("0.1")), "bound_ratio", "100", "greatest loss");
    // Waits of infinite mean are a net profit.
    assert!(witnessed(&insurer("1", lomax("0.5"), exponential("1")), COEFFICIENT, "").is_positive());
}
