use crate::project::{Project, ruincheck};

#[test]
fn an_error_points_at_its_place() {
    let project = Project::with_claims("format = 1\n[[claim]]\nid = 'a'\nstates = '1 + 1 == sqr(4)'");
    project.check(&[]).refuses("test.claims.toml:4:20").complains("did you mean `sqrt`?");
}

#[test]
fn what_is_no_claim_file_is_refused_by_name() {
    ruincheck(&["check", "absent.claims.toml"]).refuses("absent.claims.toml");
    ruincheck(&["check", "."]).refuses("claim");
    Project::with_claims(b"\x7FELF\x02\x01\x01\0\0\0\0\0").check(&[]).refuses("binary file");
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let project = Project::new();
    std::fs::File::create(project.path("huge.claims.toml")).unwrap().set_len(65 << 20).unwrap();
    project.run(&["check", "huge.claims.toml"]).refuses("larger than the limit");
}

#[test]
fn a_claim_file_saved_on_windows_is_read() {
    let claims = "\u{FEFF}format = 1\r\n[[claim]]\r\nid = 'a'\r\nstates = '2 × 3 == 6'\r\n";
    let utf16: Vec<_> = claims.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (code_page, ..) = encoding_rs::WINDOWS_1252.encode(&claims[3..]);
    for bytes in [claims.as_bytes(), &utf16, &code_page] {
        Project::with_claims(bytes).check(&[]).exits(0);
    }
}

#[test]
fn control_characters_in_an_error_never_reach_the_terminal() {
    let run = ruincheck(&["eval", "1 + \x1b[2J\u{9b}\u{202e}"]).exits(2);
    assert!(!run.stderr.contains(['\x1b', '\u{9b}', '\u{202e}']), "{:?}", run.stderr);
}

/// The line of each error, in the order told.
fn lines_of_errors(stderr: &str) -> Vec<usize> {
    let places = stderr.lines().filter_map(|line| line.trim_start().strip_prefix("--> "));
    places.map(|place| place.split(':').nth(1).unwrap().parse().unwrap()).collect()
}

/// Each `# !` marks one error. Nothing else may be told, although the wrong names are used again.
#[test]
fn all_errors_of_a_file_are_told_at_once_and_none_that_follows_from_another() {
    let claims = r#"format = 1
titel = "x" # !
[params]
x = { form = 0, to = 1 } # !
y = { from = 2, to = 1 } # !
z = { from = 0, to = "nope" } # !
d = 2020-01-01 # !
[define]
f = "1 + * 2" # !
g = "$\beta$" # !
[[claim]]
id = "a"
stats = "x + foo == bar(x)" # ! # ! # !
expect = "refutd" # !
[[claim]]
id = "b"
states = "f + y + d == g"
[[claim]]
id = "b" # !
states = "mean(Exponential(-1)) == 1" # !
[[claim]]
id = "c"
steps = ["z", "z +", "qq", "z"] # ! # !
[[claim]]
id = 'd' 'e' # !
note = oops # !
[[claim]]
id = "e"
of = "exp(-u) * sqr(2)" # !
table_file = "none.csv" # !
[[claim]]
id = "f"
states = "x ~= 1"
tolerance = "1%" # !
[[claim]]
id = "g"
states = "y == z"
"#;
    let expected: Vec<_> =
        (1..).zip(claims.lines()).flat_map(|(number, line)| line.matches("# !").map(move |_| number)).collect();
    let run = Project::with_claims(claims).check(&[]).refuses("errors in the input");
    assert_eq!(lines_of_errors(&run.stderr), expected, "{}", run.stderr);
}

#[test]
fn the_errors_of_all_files_and_tables_are_told_at_once() {
    let project = Project::new();
    let claim = |id: &str, keys: &str| format!("[[claim]]\nid = '{id}'\n{keys}\n");
    let late = [
        claim("a", "states = '[1, 2] == [1]'"),
        claim("b", "steps = ['1', 'mean(Gamma(-1, 1))', '1', 'mean(Erlang(0, 1))']"),
    ];
    project.write("a.claims.toml", format!("format = 1\n{}", late.concat()));
    project.run(&["check", "."]).refuses("3 errors");
    project.write("b.claims.toml", format!("format = 1\n{}", claim("t", "of = 'u'\ntable_file = 't.csv'")));
    project.write("t.csv", "u,printed\n1,x\n2,2\n3\n");
    project
        .run(&["check", ".", "absent.claims.toml"])
        .refuses("6 errors")
        .complains("t.csv:2:3")
        .complains("t.csv:4:1");
}
