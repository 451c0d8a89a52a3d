//! The quick slice of the campaign in `tests/campaign`. A claim's note lists its acceptable verdicts,
//! and its `cite` names the step or the cell that is wrong.

use serde_json::Value;

use crate::project::{Project, number, ruincheck};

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

#[test]
fn a_forgotten_condition_is_refuted_and_is_its_first_repair() {
    let claims = judged("conditions");
    let with_condition: Vec<_> = claims.iter().filter(|claim| claim["cite"].is_string()).collect();
    assert!(with_condition.len() >= 10);
    for claim in with_condition {
        assert_eq!(claim["repairs"][0]["change"], claim["cite"], "{}", claim["id"]);
    }
}

#[test]
fn failures_between_the_sampled_points_are_found() {
    let claims = judged("comparisons");
    let crossing = &claims.iter().find(|claim| claim["id"] == "ruin-probability").unwrap()["crossing"];
    let [low, high] = [0, 1].map(|end| number(&crossing["between"][end]));
    // The ruin probability is (2/3)·exp(−u/3).
    assert!((low..high).contains(&(3.0 * (40.0_f64 / 3.0).ln())) && high - low < 0.01, "{crossing}");
}

#[test]
fn a_tie_at_zero_states_a_bound_that_covers_the_true_gap() {
    let claims = "format = 1\n[[claim]]\nid = \"tie\"\nstates = \"integral(sin(x), x, 0, 2*pi) + 1e-400 == 0\"\n";
    let claim = Project::with_claims(claims).check(&["--format", "json"]).exits(0).claim("tie");
    let bound = claim["bound_at_zero"].as_str().unwrap();
    assert!((1e-300..1e-30).contains(&bound.parse::<f64>().unwrap()), "{bound}");
    assert!(claim["reason"].as_str().unwrap().ends_with(&format!("differ by less than {bound}")));
}

#[test]
fn a_search_for_a_repair_ends_although_some_edits_would_take_hours() {
    let claims = r#"format = 1
        [[claim]]
        id = "limited-mean"
        params = { x = { from = 0.1, to = 10 }, theta = { from = 0.5, to = 3 }, alpha = { from = 1.5, to = 4 } }
        states = "integral(gamma_q(alpha, y/theta), y, 0, x) == x"
        expect = "refuted"
    "#;
    let [one, two] = ["1", "2"].map(|jobs| Project::with_claims(claims).check(&["--jobs", jobs]).exits(0).stdout);
    assert_eq!(one, two);
}
