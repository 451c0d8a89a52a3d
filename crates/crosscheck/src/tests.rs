use ruincheck_numeric::{Basis, Estimate, Failure};

use super::*;

fn compare(results: &[(&'static str, f64, f64, Basis)]) -> Crosschecked {
    let method_result = |&(derivation, value, error, basis): &(&'static str, f64, f64, Basis)| MethodResult {
        method: derivation,
        derivation,
        is_cheap: true,
        unchecked: Vec::new(),
        result: Ok(Estimate::from_f64(value, error, basis)),
    };
    Crosschecked::compare("q", results.iter().map(method_result).collect(), Coverage::EveryMethod)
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

#[test]
fn a_result_with_no_digit_is_a_bound_and_no_witness() {
    for (best, rough, error) in [(0.0019138, 0.025, 0.026), (0.899651705, 0.9, 0.081), (1.37e-8, 0.0, 4.7e-8)] {
        let checked = compare(&[("a", best, 1e-15, Basis::Estimated), ("b", rough, error, Basis::Statistical)]);
        assert_eq!(checked.unwitnessed().map(Estimate::to_f64), Some(best));
        assert!(checked.objection().is_some_and(|objection| objection.contains("lacks a witness")));
        assert!(checked.value().unwrap().compare(&Estimate::exact(1)).is_some_and(|order| order.is_lt()));
    }
    let zero = compare(&[("a", 0.0, 1e-40, Basis::Proven), ("b", 1e-20, 1e-18, Basis::Estimated)]);
    assert!(zero.objection().is_none());
}

/// Three methods for the number 1, ever wider, of which the first two share an ingredient. The question is
/// what its check says.
static SHARING: Plan<(), Option<bool>> = Plan {
    about: About { name: "q", parameters: &[], models: &[], meaning: "" },
    pose: |_, _| Ok(None),
    settle: |_, _| Ok(None),
    methods: &[method::<12>("a"), method::<9>("b"), method::<3>("c")],
    shared: &[Ingredient {
        name: "a table",
        users: Users::AllBut(&["c"]),
        check: |passes, _, _| match passes {
            Some(true) => Ok(()),
            Some(false) => Err(Failure::Disputed("the table is wrong".into())),
            None => Err(Failure::unreached("it is too long")),
        },
    }],
};

const fn method<const DIGITS: i32>(name: &'static str) -> Method<Option<bool>> {
    Method {
        about: MethodAbout { name, derivation: name, covers: "", reach: 12, pace: Pace::Slow },
        applies: |_| true,
        compute: |_, _| Ok(Estimate::from_f64(1.0, 0.1f64.powi(DIGITS), Basis::Estimated)),
    }
}

#[test]
fn methods_that_share_an_ingredient_are_two_witnesses_only_if_its_check_passes() {
    let session = Session::default();
    for coverage in [Coverage::TwoWitnesses, Coverage::Corroborated, Coverage::EveryMethod] {
        let effort = session.effort(9).with_coverage(coverage);
        let digits =
            |plan: &Plan<(), _>, passes| plan.answer(&passes, &effort)?.value().map(|one| one.digits().round());
        assert_eq!(digits(&SHARING, Some(true)), Ok(9.0));
        assert!(matches!(digits(&SHARING, Some(false)), Err(Failure::Disputed(_))));
        assert_eq!(digits(&SHARING, None), Ok(3.0));
        let alone = digits(&Plan { methods: &SHARING.methods[..2], ..SHARING }, None);
        assert!(matches!(alone, Err(Failure::Unreached(cause)) if cause.contains("share a table")));
    }
}
