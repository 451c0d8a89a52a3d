use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ruincheck_numeric::decimal::exact_text;

use super::*;

fn columns() -> Layout {
    Layout::Columns { values: "printed".into() }
}

fn grid() -> Layout {
    Layout::Grid { rows: "k".into(), columns: "alpha".into() }
}

fn read(text: &str, layout: &Layout) -> Result<Table, Problem> {
    Table::inline(&SourceText::at(text, 0), layout, &["k".into(), "alpha".into(), "lambda".into()])
        .map_err(|mut problems| problems.remove(0))
}

/// Each cell as `coordinates: value`.
fn content(text: &str, layout: &Layout) -> String {
    let table = read(text, layout).unwrap_or_else(|problem| panic!("{text}\n{problem:?}"));
    let coordinate = |(name, at): (&Symbol, &Coordinate)| match at {
        Coordinate::Number(number) => format!("{name}={}", exact_text(number)),
        Coordinate::Expression(text) => format!("{name}={text}"),
    };
    let cell = |cell: &Cell| {
        let at: Vec<_> = table.parameters.iter().zip(&cell.at).map(coordinate).collect();
        format!("{}: {}", at.join(" "), cell.printed.as_ref().map_or("-".into(), |printed| exact_text(&printed.value)))
    };
    table.cells.iter().map(cell).collect::<Vec<_>>().join("; ")
}

#[test]
fn named_columns_are_read_in_every_dress() {
    let forms = [
        "k,printed\n1,0.25\n2,-\n",
        "Table 1, printed\n\n K , Printed ,\n1, 25%,\n,,\n2,,\nNote: rounded, to 2 digits",
        "k,printed\n1,0.25,\n2,NA,",
        "sep=;\nk;printed\n1;0,25\n2;–",
        "\tk\tprinted\n\t1\t0.25\n\t2\t",
        "k\t\tprinted\n1\t0.25\n2\t-",
        "k,\tprinted\n1,\t0.25\n2,\t-",
        "Values, as printed\nk   printed\n--  -------\n1   2.5 × 10^-1\n2   —",
        "# A run\n# k printed\n1.0e+00 2.5e-01\n# 3 4\n2.0e+00 -",
        "k printed\n1 0,25\n2 -",
        "  k printed\n1 1    0.25\n2 2      NA",
        "\"\",\"k\",\"printed\"\n\"1\",1,0.25\n\"2\",2,NA",
        "\"k\" \"printed\"\n\"1\" 1 0.25\n\"2\" 2 NA",
        ",k,printed\n0,1,0.25\n1,2,",
        "\"A title\nof two lines\"\nk,printed\n1,\"0,25\"\nk,printed\n2,",
        "| *k* | printed |\n|:-|-:|\n| 1 | **0.25** |\n| 2 | |",
        "k | printed\n--|--\n1 | 0.25\n2 | -",
        r"$k$ & printed \\ \hline 1 & $25\%$ \\[2pt] 2 & --- % none",
    ];
    for text in forms {
        assert_eq!(content(text, &columns()), "k=1: 0.25; k=2: -", "{text}");
    }
}

#[test]
fn grids_are_read_in_every_dress() {
    let forms = [
        "k\\alpha, 1, 2\n3, 0.5, 7",
        "Table 2, the rates\n, 1, 2\n3, 0.5, 7",
        "Table 2\n   1   2\n3  0.5 7",
        "Table 2\n1 2\n3 0.5 7",
        "k \\ α  α = 1  α = 2\nk = 3  0.5  7",
        "k/alpha;100%;200%\n3;0,5;7",
        "alpha 1 2\nk\n3 0.5 7",
        ",k,1,2\n0,3,0.5,7",
        "psi(alpha, k)\t1\t2\n3\t0.5\t7",
        r"\begin{table}\caption{Rates & 2}\begin{tabular}{l*{2}{r}}\toprule
          \multirow{2}{*}{$k$} & \multicolumn{2}{c}{$\alpha$} \\ \cmidrule(lr){2-3}
          & $\alpha=1$ & \(\alpha=2\) \\ \midrule \textbf{3} & $5\times10^{-1}$ & \phantom{0}7 \\
          \bottomrule \end{tabular}\end{table}",
    ];
    for text in forms {
        assert_eq!(content(text, &grid()), "k=3 alpha=1: 0.5; k=3 alpha=2: 7", "{text}");
    }
}

#[test]
fn coordinates_may_be_expressions() {
    assert_eq!(content("k, λ, printed\nErlang(2, 1), [1, 2], 3", &columns()), "k=Erlang(2, 1) lambda=[1, 2]: 3");
    assert_eq!(content(",1/3,∞\nsqrt(2),1,2", &grid()), "k=sqrt(2) alpha=1/3: 1; k=sqrt(2) alpha=inf: 2");
    assert_eq!(content("k printed\n2*pi 1\n1 2 x 10^3", &columns()), "k=2*pi: 1; k=1: 2000");
    assert_eq!(content(r"k & printed \\ \multirow{2}*{4} & 1 \\ & 2", &columns()), "k=4: 1; k=4: 2");
}

#[test]
fn what_is_doubtful_is_refused_at_its_place() {
    let cases = [
        ("k,printed\n1,\"1,234\"", columns(), "ambiguous", "\"1,234\""),
        ("k,printed\n1,0,25\n2,0,5", columns(), "has 3 cells", "1,0,25"),
        ("k,printed\n1,0.5\n2 0.25\n3,0.1", columns(), "has 1 cell", "2 0.25"),
        ("k,printed\n1,NaN", columns(), "not a number", "NaN"),
        ("k,printed\n1,2\n-,3", columns(), "no value to `k`", "-"),
        ("k,printed\n(8),2", columns(), "brackets may mean", "(8)"),
        ("k,K,printed\n1,2,3", columns(), "twice", "K"),
        ("lamda,printed\n1,2", columns(), "no parameter", "lamda"),
        ("k (%),printed\n1,2", columns(), "may scale", "k (%)"),
        ("k,value\n1,2", columns(), "no column `printed`", "k,value"),
        ("1,2\nk,printed\n3,4", columns(), "no header", "1,2"),
        ("k,printed\n1,\"2", columns(), "never closed", "\""),
        ("alpha\\k,1\n2,3", grid(), "down the side", "alpha\\k"),
        ("k,1,2x\n3,4,5\n6,7,8", grid(), "not a value", "2x"),
        ("k,1,2\n3x,4,5\n6,7,8", grid(), "does not start with a value", "3x,4,5"),
        ("k,1,2\n3,4\n6,7,8", grid(), "has 2 cells", "3,4"),
        ("3,4,5\n6,7,8", grid(), "no header", "3,4,5"),
        ("k,u=1\n3,4", grid(), "a value of `alpha` belongs", "u=1"),
    ];
    for (text, layout, cause, place) in cases {
        let problem = read(text, &layout).expect_err(text);
        assert!(problem.message.contains(cause), "{text}: {}", problem.message);
        assert_eq!(&text[problem.span.start..problem.span.end], place);
    }
}

fn fragments() -> impl Strategy<Value = String> {
    let words = r#"k alpha printed α 1 0.5 1,5 - , , ; | & \\ \ " ( ) { } [ $ % = × # \multicolumn{2} \multirow{2}{*}
        \textbf \hline \begin{tabular}{l} \end{tabular} \hat e9"#;
    let pieces: Vec<_> = words.split_whitespace().chain(["\n", "\n", "\n", " ", "  ", "\t", "k,printed\n"]).collect();
    prop::collection::vec(prop::sample::select(pieces), 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_table_or_a_place_in_it(text in fragments()) {
        for layout in [columns(), grid()] {
            let spans = match read(&text, &layout) {
                Ok(table) => table.cells.iter().filter_map(|cell| cell.span).collect(),
                Err(problem) => vec![problem.span],
            };
            prop_assert!(spans.iter().all(|span| text.get(span.start..span.end).is_some()));
        }
    }

    #[test]
    fn a_written_grid_reads_back(
        rows in prop::collection::vec(prop::collection::vec(-99_999..99_999_i32, 3), 2..6),
        (delimiter, end) in prop::sample::select(vec![(",", ""), (" ; ", ""), ("\t", ""), ("  ", ""), ("|", "|"), ("&", r"\\")]),
    ) {
        let number = |hundredths: &i32| exact_text(&Rational::from((*hundredths, 100)));
        let mut fields: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(number).collect()).collect();
        fields[0][0] = "k".into();
        let text: String = fields.iter().map(|row| format!("{}{end}\n", row.join(delimiter))).collect();
        let cell = |row: &[String], column: usize| format!("k={} alpha={}: {}", row[0], fields[0][column], row[column]);
        let expected: Vec<_> = fields[1..].iter().flat_map(|row| [cell(row, 1), cell(row, 2)]).collect();
        prop_assert_eq!(content(&text, &grid()), expected.join("; "));
    }
}
