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
