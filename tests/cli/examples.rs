//! The example claim files run as they are.

use crate::project::{Run, ruincheck};

fn example(name: &str) -> Run {
    let path = format!("{}/tests/data/examples/{name}.claims.toml", env!("CARGO_MANIFEST_DIR"));
    ruincheck(&["check", &path, "--format", "json"]).exits(0)
}

#[test]
fn the_erlang_transform_is_proved_and_the_tail_is_repaired() {
    let run = example("erlang-loans");
    assert_eq!(run.claim("eq-13")["verdict"], "proved");
    assert!(
        run.claim("tail-in-eq-27")["repairs"][0]["change"].as_str().unwrap().contains("poisson_sum(l * (L - x), 0)")
    );
}

#[test]
fn the_derivation_breaks_at_step_3_where_its_units_do_too() {
    let variance = example("derivation").claim("variance");
    assert_eq!(variance["broken_step"], 3);
    assert!(variance["unit_mismatches"][0]["term"].as_str().unwrap().contains("L/mu"));
    assert!(variance["repairs"][0]["change"].as_str().unwrap().contains("a quotient for a product"));
}

#[test]
fn the_cohort_has_one_wrong_number_and_a_right_table() {
    let run = example("cohort");
    assert_eq!(run.claim("figure-5")["verdict"], "refuted");
    assert_eq!(run.claim("table-2")["cells"].as_array().unwrap().len(), 6);
}

#[test]
fn pasted_latex_is_shown_as_it_was_read() {
    assert!(example("latex").claim("whole-equation")["read_as"][0].as_str().unwrap().contains("gamma(alpha + 1)"));
}
