//! Random formulas, written both in LaTeX and in fully bracketed plain syntax, give one tree.

use rand::RngExt;
use ruincheck_numeric::random::Stream;
use ruincheck_syntax::scope::fixture::{manuscript, plain, text};

use super::{pick, run};

/// What a formula is, as far as brackets are concerned. The letters mark holes in the templates.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Level {
    /// `@S`
    Sum,
    /// `@P`
    Product,
    /// `@F`
    Factor,
    /// `@A`
    Atom,
}

const LEAVES: &[(&str, &str)] = &[
    ("x", "x"),
    (r"\lambda ", "lambda"),
    (r"\tilde{\lambda}", "lambda_tilde"),
    ("x_0 ", "x_0"),
    ("q_{n-1}", "q[n - 1]"),
    ("(2.5)", "2.5"),
];

/// The holes are filled in the same order on both sides.
const TEMPLATES: &[(Level, &str, &str)] = &[
    (Level::Sum, "@S + @P", "@ + @"),
    (Level::Sum, "@S - @P", "@ - @"),
    (Level::Sum, "@P / @F", "@ / @"),
    (Level::Sum, r"\sum_{k=0}^{n} @P", "sum(@, k, 0, n)"),
    (Level::Sum, r"\lim_{z \to 0} @P", "limit(@, z, 0)"),
    (Level::Sum, r"\int_0^\infty @S \, dz", "integral(@, z, 0, inf)"),
    (Level::Product, "@P @F", "@ * @"),
    (Level::Product, r"@P \cdot @F", "@ * @"),
    (Level::Factor, "@A^{1 + @P}", "@ ^ (1 + @)"),
    (Level::Factor, "@A! ", "@!"),
    (Level::Factor, "e^{@S}", "exp(@)"),
    (Level::Factor, r"\left(-@F\right)", "-@"),
    (Level::Atom, r"\frac{@S}{@S}", "@ / @"),
    (Level::Atom, r"{@S \over @S}", "@ / @"),
    (Level::Atom, r"\sqrt{@S}", "sqrt(@)"),
    (Level::Atom, r"\binom{@S}{@S}", "binomial(@, @)"),
    (Level::Atom, r"\left|@S\right|", "abs(@)"),
    (Level::Atom, r"\exp\bigl[@S\bigr]", "exp(@)"),
    (Level::Atom, "g(@S, @S)", "g(@, @)"),
];

const BRACKETS: &[(&str, &str)] = &[("(", ")"), (r"\left[", r"\right]"), (r"\Big\{", r"\Big\}")];

fn formula(stream: &mut Stream, depth: u32, least: Level) -> (String, String) {
    if depth == 0 || stream.random_bool(0.15) {
        let (latex, plain) = pick(stream, LEAVES);
        return (latex.to_owned(), plain.to_owned());
    }
    let (level, latex_template, plain_template) = pick(stream, TEMPLATES);
    let (mut latex_parts, mut plain_parts) = (latex_template.split('@'), plain_template.split('@'));
    let mut latex = latex_parts.next().unwrap().to_owned();
    let mut plain = plain_parts.next().unwrap().to_owned();
    for (latex_part, plain_part) in latex_parts.zip(plain_parts) {
        let hole = [Level::Sum, Level::Product, Level::Factor, Level::Atom]["SPFA".find(&latex_part[..1]).unwrap()];
        let inner = formula(stream, depth - 1, hole);
        latex += &format!(" {} {}", inner.0, &latex_part[1..]);
        plain += &format!("({}){plain_part}", inner.1);
    }
    let (open, close) = if level < least { pick(stream, BRACKETS) } else { ("", "") };
    (format!("{open}{latex}{close}"), plain)
}

#[test]
fn latex_and_plain_syntax_agree() {
    let scope = manuscript();
    run(
        |stream| formula(stream, 4, Level::Sum),
        move |(latex, bracketed)| {
            let expected = plain(bracketed);
            assert_eq!(plain(&expected.to_string()), expected);
            let read = scope.parse(&text(&format!("${latex}$"))).unwrap();
            assert!(read == expected, "{read} is not {expected}");
        },
    );
}
