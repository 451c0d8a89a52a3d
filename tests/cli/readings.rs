use crate::project::{Project, ruincheck};

const READINGS: &str = include_str!("../data/readings.claims.toml");

#[test]
fn only_what_fails_under_every_reading_is_refuted() {
    let report = Project::with_claims(READINGS).check(&["--format", "json"]).exits(1).json();
    for claim in report["claims"].as_array().unwrap() {
        let (id, reason) = (claim["id"].as_str().unwrap(), claim["reason"].as_str().unwrap());
        if id.starts_with("either") {
            assert_eq!(claim["verdict"], "inconclusive", "{claim}");
            let other = if id.ends_with("undecided") { "and is undecided if" } else { "and holds if" };
            assert!(reason.contains("fails if") && reason.contains(other), "{claim}");
            assert!(claim.get("counterexample").or(claim.get("repairs")).is_none(), "{claim}");
        } else {
            assert_eq!(claim["ok"], true, "{claim}");
        }
        assert_eq!(claim.get("warnings").is_none(), id.starts_with("plain"), "{claim}");
    }
}

#[test]
fn a_correction_is_judged_under_every_reading_too() {
    let claim = r"states = '1 == 2'
        correction = '$\Gamma(1; 0) = 0$'";
    let project = Project::with_claims(format!("format = 1\n[[claim]]\nid = 'a'\n{claim}"));
    project.check(&[]).exits(1).prints("inconclusive: it depends on the reading");
}

#[test]
fn eval_keeps_the_usual_reading_and_warns() {
    ruincheck(&["eval", r"$\Gamma(3; 0)$"]).exits(0).prints("2").complains("gamma_p(a, x)");
}

#[test]
fn a_greek_letter_never_falls_back_on_a_built_in() {
    let claim = r#"define = { "gamma(a, x)" = "a" }
        states = '$\gamma(3) = 2$'"#;
    Project::with_claims(format!("format = 1\n[[claim]]\nid = 'a'\n{claim}")).check(&[]).refuses("`gamma(a, x)`");
}
