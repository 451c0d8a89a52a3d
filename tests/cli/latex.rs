use crate::project::{Project, ruincheck};

const NOTATION: &str = include_str!("../data/notation.claims.toml");
const LITERATURE: &str = include_str!("../data/literature.claims.toml");

fn stating(states: &str) -> Project {
    Project::with_claims(format!("format = 1\n[params]\nu = 2\n[[claim]]\nid = 'a'\nstates = {states}"))
}

#[test]
fn every_form_of_notation_has_its_meaning() {
    let run = Project::with_claims(NOTATION).check(&["--format", "json"]).exits(0);
    assert_eq!(run.claim("derivation")["broken_step"], 4);
}

#[test]
fn results_of_the_literature_are_read_as_printed() {
    Project::with_claims(LITERATURE).check(&[]).exits(0).prints("assuming u >= 0");
}

#[test]
fn what_has_two_readings_or_none_is_refused() {
    ruincheck(&["eval", "$1/2\\pi$"]).refuses("two ways");
    stating(r"'$u = 2, \quad u^2 \ge 0$'").check(&[]).refuses("`assume`");
    stating(r"'$\lamda = 1$'").check(&[]).refuses(r"did you mean `\lambda`");
}

#[test]
fn double_quotes_get_advice() {
    for states in
        [r#""$\frac12 < u$""#, r#""$2 \times u > 1$""#, r#""$\nu > 1$""#, r#""$\rho > 1$""#, r#""$\alpha > 1$""#]
    {
        stating(states).check(&[]).refuses("single quotes");
    }
}

#[test]
fn a_function_exists_where_the_usual_formula_for_it_does_not() {
    Project::with_claims(include_str!("../data/domains.claims.toml")).check(&[]).exits(0);
}
