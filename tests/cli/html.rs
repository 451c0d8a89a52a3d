use crate::project::{MIXED_CLAIMS, Project, Run, line_of};

fn page() -> Run {
    Project::with_claims(MIXED_CLAIMS).check(&["--format", "html"]).exits(1)
}

#[test]
fn the_page_needs_no_network_and_no_script() {
    let page = page().stdout;
    for reference in ["http:", "https:", "<script", "<link", "src=", "url("] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn it_opens_with_what_is_wrong() {
    let page = page().stdout;
    assert!([">expansion<", ">tail (Corollary 5)<", ">square<"].map(|name| line_of(&page, name)).is_sorted());
}

#[test]
fn formulas_are_typeset_and_faults_stand_out() {
    page()
        .prints("<munderover><mo>∑</mo>")
        .prints(r#"<div class="formula broken"><span class="step">3</span>"#)
        .prints("<del>0.252</del><small>0.222222");
}

#[test]
fn a_repair_is_marked_and_a_counterexample_is_drawn() {
    page().prints(r#"<mrow class="edit"><mn>1</mn></mrow>"#).prints("<svg").prints("<polyline");
}

#[test]
fn curves_are_drawn_whatever_their_values() {
    let plot = |curve: &str, is_logarithmic: bool| {
        format!("[[plot]]\ntitle = 'p'\nx = 'x'\nlog_y = {is_logarithmic}\ncurves = {{ '<c>' = '{curve}' }}\n")
    };
    let plots =
        [("1", false), ("0", false), ("1e-200 * x", false), ("exp(-100*x)", true), ("log(2 - x)", false), ("-x", true)];
    let claims = MIXED_CLAIMS.to_owned() + &plots.map(|(curve, is_logarithmic)| plot(curve, is_logarithmic)).concat();
    let run = Project::with_claims(claims).check(&["--format", "html", "--only", "square"]).exits(0);
    let page = run.prints("&lt;c&gt;").prints("No point of these curves").stdout;
    assert_eq!(page.matches("<svg").count(), plots.len() - 1);
}

#[test]
fn brackets_keep_the_meaning_of_a_formula() {
    let claims = "format = 1\n[params]\nlambda = 2\n[[claim]]\nid = 'a'\nstates = '(1 - (lambda - 3)) * (-1)^2 == 2'";
    let page = Project::with_claims(claims).check(&["--format", "html"]).exits(0).stdout;
    let formula = &page[page.find("<math").unwrap()..page.find("</math>").unwrap()];
    let shown: String = formula.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect();
    assert_eq!(shown, "(1−(λ−3))⋅(−1)2=2");
}
