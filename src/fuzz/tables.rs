//! Any text is refused at a place, or read as a table whose cells have all their coordinates.

use ruincheck_claims::table::{Layout, Table};
use ruincheck_syntax::scope::fixture::text;

use super::{assert_quotable, mutated, run};

const SAMPLES: &[&str] = &[
    "u, r, printed\n1, 0.5, 0.25\n2, \"[1, 2]\", 2.3e-5\n3, 1/3, -\n",
    "\u{feff}A title\r\n\r\nU;λ;Printed\r\n1;0,5;1.234,5\r\n2;5%;2,3 × 10^-5\r\n",
    "u\\r\t1\t2\n1\t99.\t20.5443\n3\t−1,000.5\t—\n",
    "u    r    printed\n1    2    3.0 × 10⁻⁵\n4    5    6\n",
    "| u \\ r | 1 | 2 |\n|---|:-:|--:|\n| 1 | **0.1** | $0.2$ |\n",
    "\\begin{tabular}{l|cc} \\hline $u$ & $r$ & printed \\\\ \\hline 1 & 5\\% & $2 \\times 10^{-3}$ \\\\ % a remark\n\
     \\multicolumn{1}{c}{2} & \\textbf{3} & 1{,}5 \\\\[2pt] \\end{tabular}",
];

const PIECES: &[&str] = &[
    ",",
    ";",
    "\t",
    " ",
    "  ",
    "\n",
    "\r",
    "|",
    "&",
    "\\\\",
    "\\",
    "\"",
    "{",
    "}",
    "[",
    "(",
    "$",
    "%",
    "-",
    "−",
    ".",
    "0",
    "1",
    "e",
    "e99999",
    "×",
    "10^",
    "⁻",
    "λ",
    "\u{a0}",
    "u",
    "r",
    "printed",
    "=",
    "\\multicolumn{999999999}{c}{1}",
    "\\multirow{2}{*}{1}",
];

fn check(source: &str, layout: &Layout) {
    match Table::inline(&text(source), layout, &["u".into(), "r".into(), "lambda".into()]) {
        Err(problems) => problems.iter().for_each(|problem| assert_quotable(source, problem.span)),
        Ok(table) => {
            assert!(!table.cells.is_empty());
            for cell in &table.cells {
                assert_eq!(cell.at.len(), table.parameters.len());
                assert_quotable(source, cell.span.unwrap());
            }
        }
    }
}

#[test]
fn tables() {
    let layouts =
        [Layout::Columns { values: "printed".into() }, Layout::Grid { rows: "u".into(), columns: "r".into() }];
    run(
        |stream| mutated(stream, SAMPLES, PIECES),
        move |source| layouts.iter().for_each(|layout| check(source, layout)),
    );
}
