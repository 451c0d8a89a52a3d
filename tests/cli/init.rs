//! `init`, and a new user's first gate.

use crate::project::Project;

#[test]
fn the_starter_passes_is_blessed_and_fails_with_a_repair_once_it_is_changed() {
    let project = Project::new();
    project.run(&["init"]).exits(0).prints("wrote .github/workflows/ruincheck.yml");
    let gate = ["check", ".", "--golden", "golden.json"];
    project.run(&[&gate[..], &["--bless"]].concat()).exits(0);
    project.run(&gate).exits(0);
    project.write("model.claims.toml", project.read("model.claims.toml").replace("(1 - exp(", "(1 + exp("));
    project.run(&gate).exits(1).prints("the right side at").prints("(a sign)");
}

#[test]
fn nothing_is_overwritten() {
    let project = Project::new();
    project.write("model.claims.toml", "mine");
    project.run(&["init"]).exits(0).prints("kept model.claims.toml");
    assert_eq!(project.read("model.claims.toml"), "mine");
    assert!(project.read(".github/workflows/ruincheck.yml").contains(concat!("v", env!("CARGO_PKG_VERSION"))));
}
