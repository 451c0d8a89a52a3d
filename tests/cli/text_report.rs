use crate::project::{MIXED_CLAIMS, Project, Run, line_of};

fn only(id: &str) -> Run {
    Project::with_claims(MIXED_CLAIMS).check(&["--only", id])
}

/// Whether a line of the report starts with these words, however they are spaced.
fn has_row(run: &Run, words: &[&str]) -> bool {
    run.stdout.lines().any(|line| line.split_whitespace().collect::<Vec<_>>().starts_with(words))
}

#[test]
fn what_holds_takes_one_line() {
    let run = only("square").exits(0).prints("All came out as expected.");
    let lines: Vec<_> = run.stdout.split("\n\n").nth(1).unwrap().lines().collect();
    assert!(matches!(lines[..], [line] if line.starts_with("ok ") && line.contains("square")), "{lines:?}");
    assert_eq!(run.stderr, "");
}

#[test]
fn an_erratum_shows_its_place_evidence_and_correction() {
    let place = format!("test.claims.toml:{}:", line_of(MIXED_CLAIMS, "k, 1, n - 1"));
    let run = only("tail").exits(0).prints("tail (Corollary 5)").prints("a known erratum").prints(&place);
    for row in [&["at"][..], &["left"], &["right"], &["note", "The", "term"], &["correction"]] {
        assert!(has_row(&run, row), "no {row:?} in\n{}", run.stdout);
    }
}

#[test]
fn a_derivation_shows_its_broken_step() {
    only("expansion").exits(1).prints("FAIL  refuted").prints("right: step 3").prints("1 did not come out as expected");
}

#[test]
fn a_table_shows_its_wrong_cells_beside_the_right_values() {
    let run = only("ratios").exits(1).prints("off in its last digit").prints("1 cell has no number");
    assert!(has_row(&run, &["1", "4.5", "0.252", "0.222222"]), "{}", run.stdout);
}

#[test]
fn a_huge_wrong_table_is_capped() {
    let rows: String = (1..=500).map(|u| format!("{u}, 0.5\n")).collect();
    let project =
        Project::with_claims(format!("format = 1\n[[claim]]\nid = 'a'\nof = 'u'\ntable = '''\nu, printed\n{rows}'''"));
    let run = project.check(&[]).exits(1).prints("--format json has them all");
    assert!(run.stdout.lines().count() < 100);
}

#[test]
fn surprises_say_what_was_expected() {
    let claims = "format = 1
        [[claim]]\nid = 'mended'\nstates = '1 == 1'\nexpect = 'refuted'
        [[claim]]\nid = 'unmended'\nstates = '1 == 2'\nexpect = 'refuted'\ncorrection = '1 == 3'";
    let run = Project::with_claims(claims).check(&[]).exits(1);
    run.prints("but it is expected to be refuted").prints("but its correction does not hold");
}

#[test]
fn latex_is_shown_as_it_was_read() {
    let project = Project::with_claims("format = 1\n[[claim]]\nid = 'a'\nstates = '$\\frac{1}{2} = 2^{-1}$'");
    assert!(has_row(&project.check(&[]).exits(0), &["read", "as", "1", "/", "2", "==", "2^-1"]));
}
