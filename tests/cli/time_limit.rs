//! The slow inputs here take minutes without `--timeout`, so the tests need no tight timing.

use std::time::{Duration, Instant};

use crate::project::{Project, Run, ruincheck};

const PATIENCE: Duration = Duration::from_secs(60);
const TIMED_OUT: &str = "the time limit was reached";
const QUICK: &str = "[[claim]]\nid = 'quick'\nstates = '1 + 1 == 2'\n";

fn in_time(run: impl FnOnce() -> Run) -> Run {
    let start = Instant::now();
    let run = run();
    assert!(start.elapsed() < PATIENCE);
    run
}

#[test]
fn eval_gives_up_inside_matrices_and_special_functions() {
    for slow in ["gamma_p_inv(2.5, 0.3)", "beta_i_inv(2.5, 3.3, 0.3)", "inv(matrix(1/(i^2 + j), i, 120, j, 120))"] {
        in_time(|| ruincheck(&["eval", slow, "--digits", "10000", "--timeout", "0.2"])).exits(1).complains(TIMED_OUT);
    }
}

#[test]
fn a_verdict_that_was_reached_stands_and_later_claims_go_on() {
    let slow = "states = 'beta_i_inv(2.5, 3.3, 0.3) == 1', digits = 10000";
    let erratum = format!("[[claim]]\nid = 'erratum'\nstates = '1 == 2'\ncorrection = {{ {slow} }}\n");
    let project = Project::with_claims(format!("format = 1\n{erratum}{QUICK}"));
    let run = in_time(|| project.check(&["--timeout", "3", "--jobs", "1", "--format", "json"])).exits(1);
    let erratum = run.claim("erratum");
    assert_eq!([&erratum["verdict"], &erratum["correction"]["reason"]], ["refuted", TIMED_OUT]);
    assert_eq!(run.claim("quick")["ok"], true);
}

#[test]
fn a_claim_that_is_not_read_in_time_is_inconclusive_and_can_be_blessed() {
    // Each step writes out a definition of a quarter of a million parts.
    let doubling: String = (1..18).map(|k| format!("d{k} = 'd{0} + d{0}'\n", k - 1)).collect();
    let steps = vec!["'d17'"; 5000].join(", ");
    let slow = format!("[[claim]]\nid = 'slow'\nsteps = [{steps}]\n[claim.define]\nd0 = 1\n{doubling}");
    let project = Project::with_claims(format!("format = 1\n{slow}"));
    for golden in [&["--bless"][..], &[]] {
        let options = [&["--timeout", "0.01", "--format", "json", "--golden", "golden.json"], golden].concat();
        let claim = in_time(|| project.check(&options)).exits(1).claim("slow");
        assert_eq!([&claim["verdict"], &claim["reason"]], ["inconclusive", TIMED_OUT]);
    }
}

#[test]
fn thousands_of_parameters_may_each_rest_on_the_one_before() {
    let chain: String = (1..5000).map(|k| format!("p{k} = 'p{} + 1'\n", k - 1)).collect();
    let claim = "[[claim]]\nid = 'a'\nof = 'p4999'\nprinted = '4999'";
    let project = Project::with_claims(format!("format = 1\n[params]\np0 = 0\n{chain}{claim}"));
    in_time(|| project.check(&[])).exits(0);
}
