use super::*;
use crate::finding::CellStatus::{self, Agrees, Disagrees, LastDigit};

fn statuses(keys: &str, rows: &str) -> Vec<CellStatus> {
    let finding = finding(&format!("of = 'v'\n{keys}\ntable = '''\nv, printed\n{rows}\n'''"));
    finding.judgement.cells.iter().map(|cell| cell.status).collect()
}

#[test]
fn a_cell_is_judged_by_its_own_last_place() {
    let rows =
        "0.1235, 0.123\n0.12351, 0.123\n0.1245, 0.123\n0.12451, 0.123\n0.126, 0.12\n0.1204, 0.120\n0.1204, 0.1200";
    assert_eq!(statuses("", rows), [Agrees, LastDigit, LastDigit, Disagrees, Disagrees, Agrees, Disagrees]);
}

#[test]
fn a_bare_zero_takes_the_last_place_of_the_coarsest_cell() {
    assert_eq!(statuses("", "0.004, 0\n0.006, 0\n0.25, 0.25\n0.125, 0.125"), [Agrees, Disagrees, Agrees, Agrees]);
}

#[test]
fn within_replaces_the_rule_of_the_last_place() {
    assert_eq!(statuses("within = '1%'", "100, 100.9999\n100, 101.0001\n100.4, 1e2"), [Agrees, Disagrees, Agrees]);
}

#[test]
fn a_value_that_lies_on_the_boundary_agrees() {
    assert_verdict("of = 'exp(log(0.125))'\nprinted = '0.13'", Verdict::Confirmed);
}

#[test]
fn a_number_for_what_does_not_exist_is_refuted() {
    assert_verdict("of = 'mean(Lomax(1, 1))'\nprinted = '3.0'", Verdict::Refuted);
}

#[test]
fn a_frequency_of_0_or_1_is_not_rounded_to_a_whole_number() {
    let simulated = |rows| statuses("simulated = 1000", rows);
    assert_eq!(simulated("0.1, 0\n0.001, 0\n0.9, 1\n0.999, 1"), [Disagrees, Agrees, Disagrees, Agrees]);
    assert_eq!(simulated("0.4, 0\n0.04, 0\n0.96, 1\n0.5, 0.5"), [Disagrees, Agrees, Agrees, Agrees]);
}

#[test]
fn simulated_frequencies_are_tested_together() {
    // For 128 hits in 1000 at p = 0.174, SciPy's binom.cdf gives 4.2e-5.
    let table =
        |rows: &str| finding(&format!("of = 'p'\nsimulated = 1000\ntable = '''\np, printed\n{rows}'''")).judgement;
    assert_eq!(table("0.174, 12.8%\n").verdict, Verdict::Refuted);
    let among_others = table("0.174, 12.8%\n0.5, 51.0%\n0.0001, 0\n");
    assert_eq!(among_others.verdict, Verdict::Confirmed);
    assert!((among_others.smallest_adjusted_p.unwrap() / (6.0 * 4.2e-5) - 1.0).abs() < 0.02);
}
