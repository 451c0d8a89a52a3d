use crate::project::ruincheck;

#[test]
fn every_kind_of_name_is_listed() {
    let calls = [
        "Erlang(shape, rate)",
        "Insurer(premium, waits, claims)",
        "step_mgf(m, s)",
        "if(test, a, b)",
        "sum(e, k, a, b)",
    ];
    calls.iter().fold(ruincheck(&["list"]).exits(0), |run, call| run.prints(call));
}

#[test]
fn a_quantity_shows_what_its_methods_cover() {
    let listing = ruincheck(&["list", "step_mgf"]).exits(0).stdout;
    assert!(listing.matches("covers ").count() >= 2, "{listing}");
}

#[test]
fn a_model_shows_its_quantities() {
    ruincheck(&["list", "Loans"]).exits(0).prints("adjustment_coefficient(m)");
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    ruincheck(&["list", "Weibul"]).refuses("did you mean `Weibull`?");
}
