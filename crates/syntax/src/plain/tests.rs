use rug::Rational;

use crate::scope::fixture::{assert_refused, complaint, on_full_stack, plain, text};
use crate::{Expr, ExprKind, Operator, Scope, Span};

#[test]
fn operators_bind_as_their_brackets_show() {
    for (source, bracketed) in [
        ("a - b - c", "(a - b) - c"),
        ("a / b * c", "(a / b) * c"),
        ("-a^b", "-(a^b)"),
        ("a^b^c", "a^(b^c)"),
        ("a^-b * c", "(a^(-b)) * c"),
        ("2^n!", "2^(n!)"),
        ("-n!", "-(n!)"),
        ("v[k]^2", "(v[k])^2"),
        ("not a < b and c or d", "((not (a < b)) and c) or d"),
        ("n! == 2", "(n!) == 2"),
        ("n!==2", "(n!) == 2"),
        ("n!=2", "(n) != 2"),
        ("+a", "a"),
        ("[1, 2,]", "[1, 2]"),
    ] {
        assert_eq!(plain(source), plain(bracketed), "{source}");
    }
    assert_ne!(plain("a < b < c"), plain("(a < b) < c"));
}

#[test]
fn decimals_are_exact() {
    for (source, value) in
        [("0.1", (1, 10)), ("5.25%", (21, 400)), (".5E+1", (5, 1)), ("99.", (99, 1)), ("1e−2", (1, 100))]
    {
        assert_eq!(plain(source).kind, ExprKind::Number(Rational::from(value)), "{source}");
    }
}

#[test]
fn pasted_characters_are_read() {
    for (pasted, typed) in [
        ("2 × λ − μ·x ÷ 3", "2*lambda - mu*x/3"),
        ("a ≤ b ≥ c ≠ d ≈ ∞", "a <= b >= c != d ~= inf"),
        ("2.3\u{a0}×\u{202f}10⁻⁵ + x²", "2.3*10^-5 + x^2"),
        ("λ₁ + λ_k + λ\u{303} + f_λ + √(𝑥)", "lambda_1 + lambda_k + lambda_tilde + f_lambda + sqrt(x)"),
    ] {
        assert_eq!(plain(pasted), plain(typed), "{pasted}");
    }
}

#[test]
fn the_printer_keeps_only_the_brackets_that_matter() {
    for source in
        ["a - (b - c)", "(-a)^2", "(a^b)^c", "a^-b", "-(a * b)", "(n!)!", "(a < b) == c", "f(1, rate=[1e-40])[2]"]
    {
        assert_eq!(plain(source).to_string(), source);
    }
    assert_eq!(plain("((a*b))+(c^(d^2))").to_string(), "a * b + c^d^2");
    let number = |value: (i32, i32)| Expr::number(value, Span::default());
    assert_eq!(Expr::binary(Operator::Power, number((-2, 1)), number((1, 3))).to_string(), "(-2)^(1/3)");
}

#[test]
fn faults_are_named_at_their_place() {
    assert_refused(
        &Scope::default(),
        &[
            ("2x", "x", "no implicit product"),
            ("(1)(2)", "(", "no implicit product"),
            ("λu", "u", "no implicit product"),
            ("1 = 1", "=", "write `==`"),
            ("2**3", "**", "`^`"),
            ("exp(1", "(", "never closed"),
            ("1)", ")", "closes nothing"),
            ("1 +", "", "a value should follow"),
            (" ", " ", "empty"),
            ("<= 1", "<=", "no left side"),
            ("5!!", "!!", "double factorial"),
            ("1.2.3", "1.2.3", "not a number"),
            ("1e999999999999", "1e999999999999", "at most 10000"),
            ("\\alpha", "\\", "between `$` signs"),
            ("$x", "$", "never closed"),
            ("\u{8}eta", "\u{8}", "single quotes"),
        ],
    );
}

#[test]
fn long_sums_work_and_longer_ones_are_refused() {
    on_full_stack(|| {
        let scope = Scope::default();
        let sum = |terms| vec!["1"; terms].join(" + ");
        let long = scope.parse(&text(&sum(4_900))).unwrap();
        assert_eq!(long.to_string(), sum(4_900));
        assert!(scope.resolve(&long.clone()).unwrap().free_variables().is_empty());
        let nested = (0..20).fold(sum(1_000), |inner, _| format!("({inner}) + {}", sum(1_000)));
        for (source, cause) in [
            (sum(100_000), "one upon another"),
            (nested, "one upon another"),
            (format!("${}$", "x ".repeat(100_000)), "one upon another"),
            (format!("v{}", "[1]".repeat(100_000)), "one upon another"),
            (sum(200_000), "bytes long"),
            ("(".repeat(100_000), "nested"),
            ("-".repeat(100_000), "nested"),
            ("2^".repeat(100_000), "nested"),
            (format!("${}$", "{".repeat(100_000)), "nested"),
            (format!("${}x$", r"\sin".repeat(100_000)), "cannot be read"),
            (format!("${}x$", r"\sin ".repeat(50_000)), "nested"),
            (format!("${}x$", r"\sqrt ".repeat(50_000)), "nested"),
        ] {
            let found = complaint(&scope, &source).1;
            assert!(found.contains(cause), "{}: {found}", &source[..30]);
        }
    });
}
