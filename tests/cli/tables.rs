use serde_json::{Value, json};

use crate::project::{Project, Run, number};

/// 1/(λu) at four points. The last cell is wrong, so that a table read too kindly would show.
const CLEAN: &str = "lambda,u,printed\n0.5,1,2.00\n0.5,-8,-0.250\n2,20000,0.000025\n4,1,0.35\n";

/// Checks 1/(λu) against the file `table`, with these further `keys`.
pub fn check_file(table: impl AsRef<[u8]>, keys: &str) -> Run {
    let project =
        Project::with_claims(format!("format = 1\n[[claim]]\nid = 't'\nof = '1/(lambda*u)'\ntable_file = 't'\n{keys}"));
    project.write("t", table);
    project.check(&["--format", "json"])
}

/// Where each cell stands, and how it came out.
#[track_caller]
pub fn outcomes(run: Run) -> Vec<(Value, Value)> {
    let claim = run.exits(1).claim("t");
    claim["cells"].as_array().unwrap().iter().map(|cell| (cell["at"].clone(), cell["status"].clone())).collect()
}

#[track_caller]
fn assert_reads_as_clean(table: impl AsRef<[u8]>) {
    let cell = |lambda, u, status| (json!({ "lambda": lambda, "u": u }), json!(status));
    let expected = [
        cell("0.5", "1", "agrees"),
        cell("0.5", "-8", "agrees"),
        cell("2", "20000", "agrees"),
        cell("4", "1", "disagrees"),
    ];
    assert_eq!(outcomes(check_file(table, "")), expected);
}

#[test]
fn any_delimiter() {
    for delimiter in [",", ", ", ";", "\t", "   "] {
        assert_reads_as_clean(CLEAN.replace(',', delimiter));
    }
}

#[test]
fn letters_of_an_unknown_code_page_get_a_warning() {
    let titled = format!("Таблица\n{CLEAN}");
    check_file(encoding_rs::WINDOWS_1251.encode(&titled).0, "").exits(1).complains("Windows-1252 gives `Òàáëèöà`");
    assert_eq!(check_file(titled, "").stderr, "");
}

#[test]
fn any_line_end() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_reads_as_clean(CLEAN.replace('\n', end));
    }
}

#[test]
fn any_encoding() {
    let greek = CLEAN.replace("lambda", "λ");
    let marked = format!("\u{FEFF}{greek}");
    assert_reads_as_clean(&marked);
    assert_reads_as_clean(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(greek.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(encoding_rs::WINDOWS_1253.encode(&greek).0);
    assert_reads_as_clean(encoding_rs::WINDOWS_1252.encode(&CLEAN.replace('-', "–").replace("20000", "2×10^4")).0);
}

#[test]
fn semicolons_with_decimal_commas() {
    assert_reads_as_clean(CLEAN.replace(',', ";").replace('.', ",").replace("20000", "20.000"));
}

#[test]
fn a_title_empty_rows_and_untidy_headers() {
    assert_reads_as_clean(
        CLEAN.replace('\n', "\n,,\n\n").replace("lambda,u,printed", "Table 3,,\n Lambda , U,PRINTED "),
    );
}

#[test]
fn typeset_numbers() {
    assert_reads_as_clean("λ,u,printed\n50%,1,200%\n0.5,−8,−25.0 %\n2,\"20,000\",2.5 × 10^-5\n4,1,3.5·10⁻¹");
}

#[test]
fn output_of_r_and_pandas() {
    let numbered = |name: fn(usize) -> String| {
        CLEAN.lines().enumerate().map(|(row, line)| format!("{},{line}\n", name(row))).collect::<String>()
    };
    assert_reads_as_clean(numbered(|row| row.checked_sub(1).map_or(String::new(), |index| index.to_string())));
    let quoted = numbered(|row| if row == 0 { "\"\"".into() } else { format!("\"{row}\"") });
    assert_reads_as_clean(quoted.replace("lambda,u,printed", r#""lambda","u","printed""#));
}

#[test]
fn markdown() {
    let rows: String = CLEAN.lines().map(|line| format!("| {} |\n", line.replace(',', " | "))).collect();
    assert_reads_as_clean(rows.replacen('\n', "\n|:--|--:|--:|\n", 1));
}

#[test]
fn latex() {
    assert_reads_as_clean(
        r"\begin{tabular}{@{}rrr@{}} \toprule
        \multicolumn{3}{c}{Reciprocals} \\ \cmidrule(lr){1-3}
        $\lambda$ & $u$ & \textbf{printed} \\ \midrule
        \multirow{2}{*}{0.5} & 1 & 200\% \\ % the first
         & $-8$ & $-0.250$ \\
        2 & 20\,000 & $2.5 \times 10^{-5}$ \\
        4 & 1 & 0.35 \\ \bottomrule
        \end{tabular}",
    );
}

#[test]
fn a_grid_with_any_corner() {
    let expected = [("1", "agrees"), ("2", "missing"), ("4", "disagrees")]
        .map(|(u, status)| (json!({ "lambda": "0.5", "u": u }), json!(status)));
    for header in [r"λ\u 1 2 4", "1 2 4", "lambda u = 1 u = 2 u=400%"] {
        let table = format!("{header}\n0.5 2.0 — 0.7");
        assert_eq!(outcomes(check_file(table, "rows = 'lambda'\ncolumns = 'u'")), expected, "{header}");
    }
}

#[test]
fn coordinates_that_are_expressions() {
    let run = check_file("lambda,u,psi\n1/3,sqrt(4),1.50", "column = 'psi'").exits(0);
    assert!((number(&run.claim("t")["cells"][0]["value"]) - 1.5).abs() < 1e-12);
}

#[test]
fn what_is_doubtful_is_refused_with_its_place() {
    check_file("lambda;u;printed\n1;1;1,234", "").refuses("`1,234` is ambiguous").complains("t:2:5");
    check_file("lambda,u,printed\n1,1,1\n1,2", "").refuses("this row has 2 cells").complains("t:3:1");
    check_file("lambda,u,printed\n1,1,-", "").refuses("no number to check");
}

#[test]
fn a_hundred_thousand_rows_are_all_checked() {
    let rows: String = (1..100_000).map(|u| format!("2,{u},{:e}\n", 0.5 / f64::from(u))).collect();
    let project =
        Project::with_claims("format = 1\n[[claim]]\nid = 't'\nof = '1/(l*u)'\ntable_file = 't'\nwithin = '0.01%'");
    project.write("t", format!("l,u,printed\n{rows}2,100000,6e-6\n"));
    project.check(&[]).exits(1).prints("1 number disagrees").prints("6e-6");
}
