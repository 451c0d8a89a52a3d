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
