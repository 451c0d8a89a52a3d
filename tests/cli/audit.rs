//! The bundled papers against golden/, and what the tool finds in them unaided.
//!
//! After a change that is meant, run `cargo run --release -- audit --golden golden/audit.json --bless`
//! and `INSTA_UPDATE=always cargo test --test cli audit`.

use crate::project::{Project, ruincheck};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The golden file holds the values, with their errors. The snapshot holds the lines of the report
/// that do not depend on the processor's last bits.
fn audit(paper: &str) {
    let run = ruincheck(&["audit", paper, "--golden", &format!("{ROOT}/golden/audit.json")]).exits(0);
    let is_kept = |line: &&str| !line.starts_with(' ') && !line.is_empty() || line.trim_start().starts_with("repair ");
    let outline = run.stdout.lines().filter(is_kept).collect::<Vec<_>>().join("\n");
    insta::with_settings!({ snapshot_path => "../../golden", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(paper, outline);
    });
}

#[test]
fn li() {
    audit("li-2010");
}

#[test]
fn quaigrain() {
    audit("quaigrain-2013");
}

#[test]
fn adekambi_and_essiomle() {
    audit("adekambi-essiomle-2020");
}

#[test]
fn akahori_et_al() {
    audit("akahori-et-al");
}

/// The repairs of one claim, when its file has no hint of them.
fn unaided_repairs(paper: &str, id: &str) -> String {
    let text = std::fs::read_to_string(format!("{ROOT}/papers/{paper}.claims.toml")).unwrap();
    let mut file: toml_edit::DocumentMut = text.parse().unwrap();
    let claims = file["claim"].as_array_of_tables_mut().unwrap();
    claims.retain(|claim| claim["id"].as_str() == Some(id));
    claims.iter_mut().for_each(|claim| claim.retain(|key, _| !["correction", "note"].contains(&key)));
    Project::with_claims(file.to_string()).check(&["--format", "json"]).exits(0).claim(id)["repairs"].to_string()
}

#[test]
fn the_known_slips_are_repaired_unaided() {
    for (paper, id, expected) in [
        ("adekambi-essiomle-2020", "eq-27-ratio", "start the sum at k = 0"),
        ("adekambi-essiomle-2020", "eq-22-left-side", "`lambda_tilde[k] + s` for `lambda_tilde[k]`"),
        ("adekambi-essiomle-2020", "table-3", "take r = 0.01"),
        ("adekambi-essiomle-2020", "table-1-coxian", "exchange"),
        ("akahori-et-al", "proposition-4.4", "`alpha` for `alpha + 2`"),
        ("akahori-et-al", "eq-4.5", "-alpha - 1"),
        ("akahori-et-al", "table-1", "the other tail"),
    ] {
        let repairs = unaided_repairs(paper, id);
        assert!(repairs.contains(expected), "{id}: no `{expected}` in {repairs}");
    }
}
