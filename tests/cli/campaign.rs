//! The quick slice of the campaign in `tests/campaign`. A claim's note lists its acceptable verdicts.

use serde_json::Value;

use crate::project::ruincheck;

/// The records of a file's claims, once each has been seen to have an acceptable verdict.
fn judged(name: &str) -> Vec<Value> {
    let path = format!("{}/tests/campaign/{name}.claims.toml", env!("CARGO_MANIFEST_DIR"));
    let claims = ruincheck(&["check", &path, "--format", "json"]).json()["claims"].as_array().unwrap().clone();
    let is_acceptable =
        |claim: &Value| claim["note"].as_str().unwrap().split(' ').any(|verdict| claim["verdict"] == verdict);
    let misses = claims.iter().filter(|claim| !is_acceptable(claim));
    let misses: Vec<_> =
        misses.map(|claim| format!("{} is {}: {}", claim["id"], claim["verdict"], claim["reason"])).collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
    claims
}

#[test]
fn no_trap_fools_the_verdicts() {
    assert!(judged("traps").len() >= 70);
}

#[test]
fn variants_get_the_verdict_of_their_label_and_most_slips_a_repair() {
    let claims = judged("slice");
    let slips: Vec<_> = claims.iter().filter(|claim| claim["id"].as_str().unwrap().starts_with("slip-")).collect();
    let repaired = slips.iter().filter(|slip| slip["repairs"].is_array()).count();
    assert!(slips.len() >= 30 && 10 * repaired >= 9 * slips.len(), "{repaired} of {} slips", slips.len());
}
