//! The quick slice of the campaign in `tests/campaign`. A claim's note lists its acceptable verdicts,
//! and its `cite` names the step or the cell that is wrong.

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

/// "step 3" or "cell 2".
fn blamed(claim: &Value) -> String {
    let cells = claim["cells"].as_array().into_iter().flatten().zip(1..);
    let cells = cells.filter(|(cell, _)| cell["status"] == "disagrees").map(|(_, number)| format!("cell {number}"));
    let step = claim["broken_step"].as_u64().map(|step| format!("step {step}"));
    step.into_iter().chain(cells).collect::<Vec<_>>().join(", ")
}

#[test]
fn no_trap_fools_the_verdicts() {
    assert!(judged("traps").len() >= 70);
}

#[test]
fn variants_get_the_verdict_of_their_label_and_most_slips_a_repair() {
    let claims = judged("slice");
    for claim in &claims {
        assert_eq!(blamed(claim), claim["cite"].as_str().unwrap_or_default(), "{}", claim["id"]);
    }
    let slips: Vec<_> = claims.iter().filter(|claim| claim["id"].as_str().unwrap().starts_with("slip-")).collect();
    let repaired = slips.iter().filter(|slip| slip["repairs"].is_array()).count();
    assert!(slips.len() >= 30 && 10 * repaired >= 9 * slips.len(), "{repaired} of {} slips", slips.len());
}
