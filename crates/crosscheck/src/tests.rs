use ruincheck_numeric::{Basis, Estimate, Failure};

use super::*;

fn compare(results: &[(&'static str, f64, f64, Basis)]) -> Crosschecked {
    let testimony = |&(derivation, value, error, basis): &(&'static str, f64, f64, Basis)| Testimony {
        method: derivation,
        derivation,
        is_cheap: true,
        result: Ok(Estimate::from_f64(value, error, basis)),
    };
    Crosschecked::compare("q", results.iter().map(testimony).collect(), Scope::EveryMethod)
}

#[test]
fn the_value_is_the_hull_of_the_two_narrowest_on_the_weaker_basis() {
    let checked = compare(&[
        ("a", 1.0, 1e-12, Basis::Proven),
        ("b", 1.1, 0.5, Basis::Statistical),
        ("c", 1.0, 1e-9, Basis::Estimated),
    ]);
    let value = checked.value().unwrap();
    assert_eq!(value.basis(), Basis::Estimated);
    assert!((value.digits() - 9.0).abs() < 0.01);
}

#[test]
fn two_against_one_is_a_dispute_and_not_a_vote() {
    let results =
        [("a", 1.0, 1e-9, Basis::Proven), ("b", 1.0, 1e-9, Basis::Proven), ("c", 1.1, 0.01, Basis::Statistical)];
    assert!(matches!(compare(&results).value(), Err(Failure::Disputed(_))));
}

#[test]
fn two_algorithms_on_one_derivation_are_one_witness() {
    let checked = compare(&[("a", 1.0, 1e-9, Basis::Proven), ("a", 1.0, 1e-9, Basis::Proven)]);
    assert!(matches!(checked.agreement, Agreement::Alone(..)));
}
