//! `--golden` and `--bless`.

use crate::project::{CLAIM_FILE, Project, Run};

const CLAIMS: &str = r#"format = 1
[params]
x = { from = 1, to = 2 }
rate = 2
[define]
"f(t)" = "exp(-rate*t)"
[[claim]]
id = "falls"
states = "f(x + 1) < f(x)"
[[claim]]
id = "table"
of = "f(x)"
within = "5%"
table = "x, printed\n1, 0.135\n2, 0.0183"
"#;

fn gate(project: &Project, options: &[&str]) -> Run {
    project.check(&[&["--golden", "golden/values.json"], options].concat())
}

fn blessed() -> Project {
    let project = Project::with_claims(CLAIMS);
    gate(&project, &["--bless"]).exits(0);
    project
}

#[test]
fn an_unchanged_project_passes_with_any_seed_and_from_any_folder() {
    let project = blessed();
    let before = project.read("golden/values.json");
    gate(&project, &["--seed", "7", "--jobs", "1"]).exits(0);
    let mut inside = project.command(&["check", "..", "--golden", "values.json"]);
    Run::from(inside.current_dir(project.path("golden")).output().unwrap()).exits(0);
    gate(&project, &["--bless"]).exits(0);
    assert_eq!(project.read("golden/values.json"), before);
}

#[test]
fn a_value_that_moves_is_named_with_its_place_and_its_distance() {
    let project = blessed();
    let before = project.read("golden/values.json");
    project.write(CLAIM_FILE, CLAIMS.replace("rate = 2", "rate = 2.000001"));
    project.check(&[]).exits(0);
    // exp(-2) - exp(-2.000001) = 1.35e-7.
    gate(&project, &[]).exits(1).prints("the value at x = 1 moved by 1.4e-7").prints("--bless");
    assert_eq!(project.read("golden/values.json"), before);
}

#[test]
fn a_changed_verdict_an_added_claim_and_a_lost_one_fail() {
    let project = blessed();
    project.write(CLAIM_FILE, CLAIMS.replace("< f(x)\"", "> f(x)\"\nexpect = \"refuted\""));
    gate(&project, &[]).exits(1).prints("the verdict was confirmed, and is refuted");
    project.write(CLAIM_FILE, CLAIMS.replace("falls", "drops"));
    gate(&project, &[]).exits(1).prints("was added").prints("falls: it has gone");
    gate(&project, &["--only", "table"]).exits(0);
}

#[test]
fn a_change_in_a_corner_and_a_value_that_comes_to_exist_fail() {
    let claims = format!(
        "{CLAIMS}[[claim]]\nid = 'corner'\nstates = 'if(x > 1.999, 5, 1) > 0'\n\
         [[claim]]\nid = 'none'\nexpect = 'refuted'\nof = 'sqrt(-4)'\nprinted = '7'"
    );
    let project = Project::with_claims(&claims);
    gate(&project, &["--bless"]).exits(0);
    gate(&project, &[]).exits(0);
    project.write(CLAIM_FILE, claims.replace(", 5,", ", 6,").replace("-4", "4"));
    gate(&project, &[]).exits(1).prints("the left side at x = 2 moved by 1").prints("was undefined, and is 2");
}

#[test]
fn a_claim_file_that_has_moved_is_followed_and_recorded_at_its_new_place() {
    let project = blessed();
    project.write(&format!("models/{CLAIM_FILE}"), CLAIMS);
    std::fs::remove_file(project.path(CLAIM_FILE)).unwrap();
    let before = project.read("golden/values.json");
    project.run(&["check", ".", "--golden", "golden/values.json"]).exits(0);
    project.run(&["check", ".", "--golden", "golden/values.json", "--bless", "--only", "falls"]).exits(0);
    assert_eq!(project.read("golden/values.json"), before.replace("../", "../models/"));
}

#[test]
fn a_partial_run_touches_only_its_own_claims() {
    let (whole, project) = (blessed(), Project::with_claims(CLAIMS));
    gate(&project, &["--bless", "--shard", "2/2"]).exits(0);
    gate(&project, &["--shard", "2/2"]).exits(0);
    gate(&project, &[]).exits(1);
    gate(&project, &["--bless", "--only", "falls"]).exits(0);
    assert_eq!(project.read("golden/values.json"), whole.read("golden/values.json"));
}

#[test]
fn a_newer_damaged_or_missing_file_is_refused_and_left_alone() {
    let project = blessed();
    let text = project.read("golden/values.json");
    for (spoilt, cause) in
        [(text.replace("\"format\": 1", "\"format\": 2"), "format 2"), (text[..90].to_owned(), "damaged")]
    {
        project.write("golden/values.json", &spoilt);
        gate(&project, &[]).refuses(cause).complains("values.json");
        gate(&project, &["--bless"]).refuses(cause);
        assert_eq!(project.read("golden/values.json"), spoilt);
    }
    project.check(&["--golden", "none.json"]).refuses("--bless writes it");
    project.check(&["--bless"]).refuses("--golden");
    project.check(&["--golden", CLAIM_FILE, "--bless"]).refuses("an input of this run");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let project = blessed();
    let before = project.read("golden/values.json");
    project.write(CLAIM_FILE, CLAIMS.replace("rate = 2", "rate = 2.001"));
    // A limit of zero on the size of files stands in for a full disk.
    let script =
        format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" check {CLAIM_FILE} --golden golden/values.json --bless");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_ruincheck")]).current_dir(project.path(""));
    Run::from(shell.output().unwrap()).refuses("cannot write");
    assert_eq!(project.read("golden/values.json"), before);
    assert_eq!(std::fs::read_dir(project.path("golden")).unwrap().count(), 1);
}

#[test]
fn an_erratum_that_goes_wrong_in_a_new_way_fails() {
    let errata = r#"format = 1
[params]
x = { from = 1, to = 2 }
[[claim]]
id = "table"
of = "1/x"
table = "x, printed\n2, 0.500\n4, 0.350\n8, 0.125"
expect = "refuted"
[[claim]]
id = "steps"
steps = ["x", "<= x + 1", "<= x + 2", "<= 0"]
expect = "refuted"
[[claim]]
id = "mended"
states = "x + x == x"
expect = "refuted"
correction = "x + x == 2*x"
"#;
    let project = Project::with_claims(errata);
    gate(&project, &["--bless"]).exits(0);
    gate(&project, &["--seed", "7"]).exits(0);
    for (old, new, complaint) in [
        ("0.125", "0.175", "the cell 0.175 at x = 8 fails now (disagrees)"),
        ("0.350", "0.360", "the cell 0.350 at x = 4 failed, and is mended or gone"),
        ("<= x + 2", ">= x + 2", "the first broken step was 4, and is 3"),
        ("== 2*x", "> x", "the correction was proved, and is confirmed"),
        ("correction =", "note =", "the correction was proved, and is gone"),
    ] {
        project.write(CLAIM_FILE, errata.replace(old, new));
        project.check(&[]).exits(0);
        gate(&project, &[]).exits(1).prints(complaint);
    }
}

const GATED: &str = r#"format = 1
[params]
x = { from = 0, to = 0.1 }
[[claim]]
id = "program"
of = "1/u"
within = "1%"
table = "u, seconds, printed\n1, 0.7, 1\n2, 0.9, 0.5\n3, 0.2, 0.333\n"
[[claim]]
id = "paper"
of = "1/u"
missing = "fail"
table = "u, printed\n6, 0.167\n7, 0.143"
[[claim]]
id = "frequency"
of = "1/4"
simulated = 1000
printed = "0.251"
[[claim]]
id = "number"
of = "pi"
printed = "3.1416"
[[claim]]
id = "near"
states = "exp(x) ~= 1 + x"
within = "0.01"
[[claim]]
id = "equal"
states = "erf(x) + erfc(x) == 1"
digits = 40
"#;

#[test]
fn a_lost_cell_or_a_wider_tolerance_fails() {
    let project = Project::with_claims(GATED);
    gate(&project, &["--bless"]).exits(0);
    for (old, new, complaint) in [
        ("0.9, 0.5", "0.9, NA", "the cell at u = 2 had a number, and is missing now"),
        ("2, 0.9, 0.5", "4, 0.9, 0.25", "the cell at u = 2 has gone"),
        ("\"1%\"", "\"50%\"", "`within` was 1%, and is 50%"),
        ("\"1%\"", "\"0.009\"", "the cell at u = 3 has a wider tolerance"),
        ("0.143", "0.14", "the cell at u = 7 was printed to 1e-3"),
        ("missing = \"fail\"", "", "would pass now"),
        ("missing = \"fail\"", "missing = \"fail\"\nwithin = \"5%\"", "`within` was not given"),
        ("1000", "100", "`simulated` was 1000, and is 100"),
        ("0.251", "0.3", "was printed to 1e-3, and is 0.3"),
        ("3.1416", "3.14", "was printed to 1e-4"),
        ("\"0.01\"", "\"0.02\"", "`within` was 0.01, and is 0.02"),
        ("digits = 40", "digits = 8", "`digits` was 40, and is 8"),
    ] {
        project.write(CLAIM_FILE, GATED.replace(old, new));
        project.check(&[]).exits(0);
        gate(&project, &[]).exits(1).prints(complaint);
    }
}

#[test]
fn a_stricter_claim_another_label_and_a_new_row_pass() {
    let project = Project::with_claims(GATED);
    gate(&project, &["--bless"]).exits(0);
    let changes = [
        ("\"1%\"", "\"0.5%\""),
        ("0.7, 1", "5.1, 1.000"),
        ("0.333", "0.333\\n4, 1, 0.25"),
        ("3.1416", "3.14159"),
        ("1000", "2000"),
        ("40", "50"),
    ];
    project.write(CLAIM_FILE, changes.iter().fold(GATED.to_owned(), |claims, (old, new)| claims.replace(old, new)));
    gate(&project, &[]).exits(0);
}

#[test]
fn a_file_of_the_first_release_catches_what_it_holds_enough_to_show() {
    let stored = |name: &str| {
        std::fs::read_to_string(format!("{}/tests/data/release-1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let project = Project::new();
    for name in ["golden.json", "every-key.claims.toml"] {
        project.write(name, stored(name));
    }
    let run = |table: &str| {
        project.write("frequencies.csv", table);
        project.run(&["check", ".", "--golden", "golden.json", "--only", "frequencies"])
    };
    run("lambda,share\n1,37.1%").exits(1).prints("the cell at lambda = 2 has gone");
    run("lambda,share\n1,37.1%\n2,NA").exits(0).prints("too old to show");
}

#[test]
fn the_drafts_of_killed_runs_are_cleared_away_and_no_other_file() {
    let project = blessed();
    let start = &project.read("golden/values.json")[..60];
    let stale = ["golden/.ruincheck-draft-aB3dE6.tmp", "golden/.tmpaB3dE6"];
    let kept = ["golden/.ruincheck-draft-living.tmp", "golden/.tmpMYNOTE", "golden/values.json.tmp"];
    stale.iter().for_each(|name| project.write(name, start));
    kept.iter().for_each(|name| project.write(name, "mine"));
    let live = std::fs::File::open(project.path(kept[0])).unwrap();
    live.lock().unwrap();
    gate(&project, &["--bless"]).exits(0);
    assert!(!project.path(stale[0]).exists() && (cfg!(windows) || !project.path(stale[1]).exists()));
    assert!(kept.iter().all(|name| project.path(name).exists()));
}
