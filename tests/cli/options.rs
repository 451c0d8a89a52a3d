use std::process::Stdio;

use crate::project::{CLAIM_FILE, MIXED_CLAIMS, Project, Run, ruincheck};

fn ids(project: &Project, options: &[&str]) -> Vec<String> {
    let report = project.check(&[options, &["--format", "json"]].concat()).json();
    report["claims"].as_array().unwrap().iter().map(|claim| claim["id"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn only_selects_ids_and_decides_the_status() {
    let project = Project::with_claims(MIXED_CLAIMS);
    assert_eq!(ids(&project, &["--only", "io"]), ["expansion", "ratios"]);
    project.check(&["--only", "tail"]).exits(0);
    project.check(&["--only", "undefined"]).exits(1);
    project.check(&["--only", "nothing"]).refuses("no claim");
}

#[test]
fn the_shards_together_are_the_whole() {
    let project = Project::with_claims(MIXED_CLAIMS);
    let mut parts = ["1/3", "2/3", "3/3"].map(|shard| ids(&project, &["--shard", shard])).concat();
    let mut whole = ids(&project, &[]);
    parts.sort();
    whole.sort();
    assert_eq!(parts, whole);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let project = Project::with_claims(MIXED_CLAIMS);
    for format in ["text", "html"] {
        let [one, several] =
            ["1", "3"].map(|jobs| project.check(&["--jobs", jobs, "--format", format]).exits(1).stdout);
        assert_eq!(one, several);
    }
}

#[test]
fn a_wrong_option_is_refused() {
    let project = Project::with_claims(MIXED_CLAIMS);
    for option in [["--shard", "0/2"], ["--shard", "3/2"], ["--jobs", "0"], ["--timeout", "nan"], ["--format", "pdf"]] {
        project.check(&option).refuses(option[0]);
    }
    ruincheck(&["audit", "li-2011"]).refuses("li-2010");
}

#[test]
fn output_replaces_a_file_and_leaves_nothing_else() {
    let project = Project::with_claims(MIXED_CLAIMS);
    project.write("out/report.txt", "old");
    let run = project.check(&["--output", "out/report.txt"]).exits(1).complains("5 claims");
    assert_eq!(run.stdout, "");
    assert_eq!(project.read("out/report.txt"), project.check(&[]).stdout);
    assert_eq!(project.path("out").read_dir().unwrap().count(), 1);
    project.check(&["--output", "absent/report.txt"]).refuses("cannot write absent/report.txt");
    project.check(&["--output", "out"]).refuses("it is a folder");
}

#[test]
fn output_never_replaces_an_input() {
    let claims = "format = 1\n[[claim]]\nid = 'a'\nof = 'u'\ntable_file = 't.csv'";
    let project = Project::with_claims(claims);
    project.write("t.csv", "u,printed\n1,1");
    project.check(&["--output", "./t.csv"]).refuses("it is an input");
    project.check(&["--output", CLAIM_FILE]).refuses("it is an input");
    assert_eq!([project.read("t.csv"), project.read(CLAIM_FILE)], ["u,printed\n1,1", claims]);
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let project = Project::with_claims(MIXED_CLAIMS);
    for (arguments, status) in [(&["check", CLAIM_FILE][..], 1), (&["list"], 0), (&["completions", "zsh"], 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(project.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap());
        assert_eq!(run.exits(status).stderr, "");
    }
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let project = Project::with_claims(MIXED_CLAIMS);
    let is_coloured = |settings: &[(&str, &str)]| {
        project.command(&["check", CLAIM_FILE]).envs(settings.iter().copied()).output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn completions_know_the_options_and_the_papers() {
    ruincheck(&["completions", "bash"]).exits(0).prints("--shard").prints("quaigrain-2013");
}
