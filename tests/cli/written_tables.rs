//! Tables as programs write them, and the lines around a table's rows.

use crate::project::{Project, Run};

const GRID: &str = "rows = 'rate'\ncolumns = 'u'";

/// The parameters have declared values too, so that a column that is lost gives wrong numbers and no error.
fn check(table: impl AsRef<[u8]>, keys: &str, format: &str) -> Run {
    let project = Project::with_claims(format!(
        "format = 1\n[[claim]]\nid = 't'\nof = 'b*exp(-rate*u)'\nparams = {{ b = 1, rate = 7, u = 7 }}\ntable_file = 't'\n{keys}"
    ));
    project.write("t", table);
    project.check(&["--format", format])
}

/// The number of cells that agree, and the lines that have a warning.
#[track_caller]
fn read(table: impl AsRef<[u8]>, keys: &str) -> (usize, Vec<u64>) {
    let claim = check(table, keys, "json").exits(0).claim("t");
    let agreeing = claim["cells"].as_array().unwrap().iter().filter(|cell| cell["status"] == "agrees");
    let warnings = claim["warnings"].as_array().into_iter().flatten();
    (agreeing.count(), warnings.map(|warning| warning["line"].as_u64().unwrap()).collect())
}

/// Each file holds exp(−rate·u) at six points, as the program in its name wrote it.
#[test]
fn the_output_of_programs_is_read_whole() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tables")).unwrap().flatten() {
        let keys = if file.file_name().to_string_lossy().starts_with("grid") { GRID } else { "" };
        println!("{:?}", file.file_name());
        assert_eq!(read(std::fs::read(file.path()).unwrap(), keys).0, 6);
    }
}

#[test]
fn a_full_row_is_checked_whatever_its_label() {
    for label in ["Source: Li (2010)", "Note: a", "Table 3", "#2", "Total", "5\" pipe", "sep=a", "C:\\runs\\", "a; b|c"]
    {
        let table = format!("case,rate,u,printed\n{label},0.5,2,0.9999\n{label},0.5,1,0.6065");
        check(table, "", "text").exits(1).prints("1 of 2 cells disagrees");
    }
    check("case  rate  u  printed\nown  0.5  1  0.6065\nSource: Li (2010)  0.5  2  0.9999", "", "text").exits(1);
}

#[test]
fn what_looks_like_a_row_and_is_passed_over_gets_a_warning() {
    let with = |line: &str| read(format!("rate,u,printed\n0.5,1,0.6065\n{line}"), "");
    for line in ["# 0.5,2,0.9", "#0.5,2,0.9", "% 0.5,2,0.9", "Note: 0.5,2,0.9", "Total,,1.5", "...,...,..."] {
        assert_eq!(with(line), (1, vec![3]), "{line}");
    }
    for line in
        ["# seed 7", "Source: Li (2010),,", "Table 2: Two rates", "* Rounded, to four digits", "1) See the text"]
    {
        assert_eq!(with(line), (1, vec![]), "{line}");
    }
    assert_eq!(read("own,0.5,2,0.9\ncase,rate,u,printed\nown,0.5,2,0.3679", ""), (1, vec![1]));
    assert_eq!(read("case,rate,u,printed\na,0.5,1,0.6065\nb,0.5,2,0.3679\nTotal,1,3,0.9744", ""), (2, vec![4]));
    assert_eq!(read("rate & u & printed \\\\\n% 0.5 & 2 & 0.9 \\\\\n0.5 & 1 & 0.6065", ""), (1, vec![2]));
}

#[test]
fn headings_and_spanning_cells_give_values_to_parameters() {
    for table in [
        "rate 1 2\nPanel A: b = 1\n0.5 0.6065 0.3679\nPanel B: b = 2\n0.5 1.2131 0.7358",
        "b = 1\nrate 1 2\n0.5 0.6065 0.3679\n\nb = 2\nrate 1 2\n0.5 1.2131 0.7358",
        "b,rate,1,2\n1,0.5,0.6065,0.3679\n2,0.5,1.2131,0.7358",
        "b,1,1,2,2\nu,1,2,1,2\nrate,,,,\n0.5,0.6065,0.3679,1.2131,0.7358",
        r"& \multicolumn{2}{c}{$b=1$} & \multicolumn{2}{c}{$b=2$} \cr rate & 1 & 2 & 1 & 2 \cr 0.5 & 0.6065 & 0.3679 & 1.2131 & 0.7358",
        r"& rate & 1 & 2 \\ & 0.5 & 1.2131 & 0.7358 \\ \multirow{-2}{*}{$b=2$} & 1 & 0.7358 & 0.2707",
        "rate      1       2      10\n0.25   0.7788  0.6065\n0.5            0.3679  0.0067",
    ] {
        assert_eq!(read(table, GRID), (4, vec![]), "{table}");
    }
}

#[test]
fn typeset_numbers_and_quoted_names_keep_their_value() {
    for table in [
        "rate u printed\n5 × 10−1 1 6.065 × 10−1",
        "# A tibble: 1 × 3\n   rate     u printed\n  <dbl> <dbl>   <dbl>\n1 5  e-1     1   0.607",
        "\"rate\";\"u\";\"printed\"\n\"1.125\";1;0,3247",
        "rate,u,printed\n(1/year),(years),[-]\n0.5,1,0.6065",
        r"{rate} & {$u$} & {printed} \\ \num{5,000e-1} & \SI{1}{\year} & \qty{60.65}{\percent}",
        r"\begin{tabular}{rrr@{.}l} rate & u & \multicolumn{2}{c}{printed} \\ 0.5 & 1 & 0 & 6065 \end{tabular}",
    ] {
        assert_eq!(read(table, ""), (1, vec![]), "{table}");
    }
}

#[test]
fn what_can_be_read_in_two_ways_is_refused_with_its_cause() {
    for (table, keys, cause) in [
        ("rate u printed\n2.5 × 101 1 0.0", "", "power of ten"),
        ("rate,u,printed\n0.5,10–20,0.5", "", "may be a range"),
        ("rate;1.125;1.375\n0,5;0,5698;0,5028", GRID, "`1.125` is ambiguous"),
        ("rate 1 2\nu\n1 0.6065 0.3679", GRID, "say the opposite"),
        ("rate,u,printed\n0.5,1,0.6065\nErlang claims\n0.5,1,0.9", "", "heading `Erlang claims` gives no value"),
        ("b 1 2\nrate 1 2 1 2\n0.5 0.6065 0.3679 1.2131 0.7358", GRID, "groups of columns"),
        ("rate,u,printed\n(%),(EUR 1000),(%)\n50,1,60.65", "", "units that scale"),
        ("    rate  printed\n1    0.5   0.6065\n10   0.5   0.0067", "", "this column has no name"),
        ("<table><tr><td>1</td></tr></table>", "", "an HTML table"),
        ("rate,u,printed\n,,%\n0.5,1,60.65", "", "units that scale"),
        ("rate & u & printed \\\\\n0.5 & 1 & 60.65% \\\\", "", "starts a comment"),
        ("rate\n0.5\n\nu\n1\n\nprinted\n0.6065", "", "pdftotext -layout"),
        ("rate,u,printed\n0.5,1,0.6065\nError in uniroot(f): no sign change", "", "this row has 1 cell"),
    ] {
        check(table, keys, "text").refuses(cause);
    }
}

#[test]
fn a_missing_cell_under_within_warns_unless_the_claim_says_what_it_means() {
    let table = "rate,u,printed\n0.5,1,0.6065\n0.5,2,NA";
    check(table, "within = '1%'", "text").exits(0).prints("1 missing cell passes under `within`");
    assert_eq!(read(table, "within = '1%'\nmissing = 'pass'"), (1, vec![]));
    let failed = check(table, "missing = 'fail'", "json").exits(1).claim("t");
    assert!(failed["verdict"] == "refuted" && failed["counterexample"]["u"] == "2");
    check(table, "missing = 'fial'", "text").refuses("did you mean `fail`");
}

#[test]
fn doubles_get_the_advice_to_use_within_in_every_format() {
    let table = "rate,u,printed\n0.5,1,0.606530659712640";
    for format in ["text", "json", "junit", "sarif", "github", "markdown", "html"] {
        check(table, "", format).exits(1).prints("cells of 15 digits look like a program");
    }
    assert_eq!(read(table, "within = '0.0001%'"), (1, vec![]));
}
