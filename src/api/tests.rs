//! A fault in what the methods share is noticed wherever the value is used.

use ruincheck_numeric::fault::{Routine, while_spoiled};

use crate::{Error, ErrorKind, Insurer, Law, Loans, Verdict, check, eval};

/// Each quantity depends on x, which is near 1.
const SHARED: [(Routine, &str); 9] = [
    (Routine::Ladder, "ruin_probability(Insurer(1.2, Exponential(1), Lomax(5, 4)), x)"),
    (Routine::Ratio, "bound_ratio(Loans(5, 2, 0.2, Exponential(0.1)), x)"),
    (Routine::Ratio, "lower_constant(Loans(5, 2, 0.2*x, Erlang(2, 0.3)))"),
    (Routine::RatioLimit, "upper_constant(Insurer(2*x, Exponential(1), Erlang(3, 3)))"),
    (Routine::SurplusMoments, "surplus_mean(Insurer(1.5, Erlang(2, 2), Exponential(1)), x, 3)"),
    (Routine::SurplusMoments, "surplus_variance(Insurer(1.5, Erlang(2, 2), Exponential(1)), x)"),
    (Routine::StepLoss, "adjustment_coefficient(Insurer(2*x, Exponential(1), Erlang(2, 2)))"),
    (Routine::LossTable, "ruin_probability(Loans(5, 2, 0.2, Exponential(0.1)), x)"),
    (Routine::Bracket, "required_capital(Insurer(1.5*x, Exponential(1), Exponential(1)), 0.1)"),
];

const TABLE: &str = "x, printed\n1, 77.01\n1.5, 77.02\n2, 77.03";

fn is_disputed<T>(result: Option<Result<T, Error>>) -> bool {
    let is_dispute = |error: Error| {
        error.kind() == ErrorKind::Inconclusive
            && ["bug in ruincheck", "fails its check"].iter().any(|words| error.to_string().contains(words))
    };
    result.is_some_and(|result| result.is_err_and(is_dispute))
}

#[test]
fn a_fault_is_noticed_inside_binders() {
    for (routine, quantity) in SHARED {
        for binder in [format!("sum({quantity}, x, 1, 2)"), format!("integral({quantity}, x, 1, 1.1)")] {
            assert!(is_disputed(while_spoiled(routine, || eval(&binder, 6))), "{binder}");
        }
    }
}

#[test]
fn a_fault_is_noticed_by_the_typed_quantities() -> Result<(), Error> {
    let insurer = |claims: Law| Insurer::new(2.0, &Law::exponential(1.0)?, &claims);
    let loans = || Loans::new(5.0, 2.0, 0.2, &Law::exponential(0.1)?);
    assert!(is_disputed(while_spoiled(Routine::Ladder, || insurer(Law::lomax(5.0, 4.0)?)?.ruin_probability(3.0))));
    assert!(is_disputed(while_spoiled(Routine::RatioLimit, || insurer(Law::erlang(3, 3.0)?)?.upper_constant())));
    assert!(is_disputed(
        while_spoiled(Routine::SurplusMoments, || insurer(Law::erlang(3, 3.0)?)?.surplus_variance(2.0))
    ));
    assert!(is_disputed(while_spoiled(Routine::Ratio, || loans()?.lower_constant())));
    assert!(loans()?.lower_constant().is_ok());
    Ok(())
}

/// Without the checks, the statement would be confirmed and the table refuted.
#[test]
fn a_fault_leaves_statements_and_every_cell_of_a_table_inconclusive() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.claims.toml");
    for (routine, quantity) in SHARED {
        let statement = format!("id = 's'\nparams = {{ x = {{ from = 1, to = 2 }} }}\nstates = '{quantity} > 0'");
        let table = format!("id = 't'\nof = '{quantity}'\ntable = {TABLE:?}");
        std::fs::write(&path, format!("format = 1\n[[claim]]\n{statement}\n[[claim]]\n{table}\n")).unwrap();
        let report = while_spoiled(routine, || check(&path)).unwrap().unwrap();
        assert!(report.claims().iter().all(|claim| claim.verdict == Verdict::Inconclusive), "{report}");
        assert!(!report.json().contains("disagrees"), "{}", report.json());
    }
}
