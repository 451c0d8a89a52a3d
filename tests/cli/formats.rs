use quick_xml::events::Event;
use serde_json::json;

use crate::project::{CLAIM_FILE, MIXED_CLAIMS, Project, Run, line_of, number};

/// A refuted claim whose texts would be markup, or commands, in one format or another.
const MARKUP: &str = r#"format = 1
title = "<script>alert(1)</script> \u001b[2J"
[[claim]]
id = "a,b:c"
cite = "<img src=x> | [link](x) *100%* {0}"
note = "]]> \u009b \u202e\n::error::second line"
states = "1 == 2"
"#;

fn mixed(format: &str) -> Run {
    Project::with_claims(MIXED_CLAIMS).check(&["--format", format]).exits(1)
}

fn markup(format: &str) -> Run {
    Project::with_claims(MARKUP).check(&["--format", format]).exits(1)
}

fn id_line(id: &str) -> usize {
    line_of(MIXED_CLAIMS, &format!("id = \"{id}\""))
}

/// The names of the elements of well-formed XML.
fn elements(xml: &str) -> Vec<String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let events = std::iter::from_fn(|| Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof));
    let name = |event| match event {
        Event::Start(element) | Event::Empty(element) => String::from_utf8(element.name().0.to_vec()).ok(),
        _ => None,
    };
    events.filter_map(name).collect()
}

#[test]
fn json_has_the_documented_keys() {
    let run = mixed("json");
    assert_eq!((&run.json()["format"], &run.json()["ok"]), (&json!(1), &json!(false)));
    assert_eq!(run.claim("expansion")["broken_step"], 3);
    assert_eq!(run.claim("undefined")["verdict"], "inconclusive");
    assert_eq!(run.claim("square").get("counterexample"), None);
    let tail = run.claim("tail");
    let found = ["file", "line", "verdict", "expect", "ok"].map(|key| tail[key].clone());
    assert_eq!(found, [json!(CLAIM_FILE), json!(id_line("tail")), json!("refuted"), json!("refuted"), json!(true)]);
    let [left, right] = ["left", "right"].map(|side| number(&tail["sides"][0][side]["value"]));
    assert!((left - right - (-number(&tail["counterexample"]["x"])).exp()).abs() < 1e-12);
}

#[test]
fn json_has_every_cell() {
    let claim = mixed("json").claim("ratios");
    let cells = claim["cells"].as_array().unwrap();
    let statuses: Vec<_> = cells.iter().map(|cell| cell["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["agrees", "last_digit", "disagrees", "agrees", "agrees", "missing"]);
    assert_eq!((&cells[2]["at"], &cells[2]["printed"]), (&json!({ "n": "1", "x": "4.5" }), &json!("0.252")));
    assert!((number(&cells[2]["value"]) - 2.0 / 9.0).abs() < 1e-15 && number(&cells[2]["error"]) < 1e-15);
}

#[test]
fn junit_has_a_case_for_each_claim() {
    let run = mixed("junit").prints(r#"tests="5" failures="3""#).prints(&format!(r#"line="{}""#, id_line("ratios")));
    let count = |name: &str| elements(&run.stdout).iter().filter(|element| *element == name).count();
    assert_eq!([count("testcase"), count("failure")], [5, 3]);
    assert_eq!(elements(&markup("junit").stdout), ["testsuites", "testsuite", "testcase", "failure"]);
}

#[test]
fn sarif_points_at_the_line_of_each_fault() {
    let log = mixed("sarif").json();
    assert_eq!(log["version"], "2.1.0");
    let results = log["runs"][0]["results"].as_array().unwrap();
    let expected = [("tail", "note"), ("expansion", "error"), ("ratios", "error"), ("undefined", "error")];
    assert_eq!(results.len(), expected.len());
    for (result, (id, level)) in results.iter().zip(expected) {
        let rule = &log["runs"][0]["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!((&result["level"], &result["ruleId"]), (&json!(level), &rule["id"]));
        assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], id_line(id));
    }
}

#[test]
fn sarif_names_a_file_by_its_uri() {
    let project = Project::new();
    project.write("my papers/é#1.claims.toml", MARKUP);
    project.run(&["check", ".", "--format", "sarif"]).prints(r#""uri": "my%20papers/%C3%A9%231.claims.toml""#);
}

#[test]
fn github_gets_one_command_for_each_fault() {
    let opening = |level, id| format!("::{level} file={CLAIM_FILE},line={},title={id} is refuted::", id_line(id));
    mixed("github").prints(&opening("error", "ratios")).prints(&opening("notice", "tail"));
    let run = markup("github").prints("title=a%2Cb%3Ac is").prints("100%25");
    assert_eq!(run.stdout.lines().filter(|line| line.trim_start().starts_with("::")).count(), 1);
}

#[test]
fn markdown_opens_with_what_is_wrong() {
    let report = mixed("markdown").prints("| 1 | 4.5 | 0.252 | 0.222222").stdout;
    assert!(["### expansion", "### tail", "| square |"].map(|part| line_of(&report, part)).is_sorted());
    markup("markdown").prints(r"&lt;img src=x&gt; \| \[link\](x) \*100%\*");
}

#[test]
fn html_shows_markup_as_text() {
    let page = markup("html").prints("&lt;script&gt;").stdout;
    assert!(!page.contains("<script") && !page.contains("<img"));
}

#[test]
fn no_format_passes_on_control_characters() {
    for format in ["text", "json", "junit", "sarif", "github", "markdown", "html"] {
        assert!(!markup(format).stdout.contains(['\x1b', '\u{9b}', '\u{202e}']), "{format}");
    }
    assert!(markup("json").claim("a,b:c")["note"].as_str().unwrap().contains('\u{9b}'));
}
