use ruincheck_eval::units::Unit;
use ruincheck_syntax::{Problem, SourceText};

use crate::file::ClaimFile;
use crate::input::Document;

const PARAMETERS: &str = r#"
format = 1
[params]
L = { from = 1, to = 2, unit = "money" }
u = { from = 1, to = 2, unit = "money" }
t = { from = 1, to = 2, unit = "year" }
r = { from = 1, to = 2, unit = "1/year" }
c = { from = 1, to = 2, unit = "money/year" }
rates = { from = 1, to = 2, length = 2, unit = "1/year" }
w = { weights = 2 }
n = { from = 1, to = 3, integer = true }
a = { from = 1, to = 2 }
x = { from = 0, below = "L" }
[define]
book = "Loans(L, t, r, Exponential(0.5))"
"square(y)" = "y^2"
"#;

/// The text and the message of each mismatch in a file.
fn mismatches_in(text: &str) -> Vec<(&str, String)> {
    let file = ClaimFile::read(Document { name: "test".into(), text: text.into() }, None, None);
    assert!(file.errors.is_empty(), "{:?}", file.errors);
    let problems = file.entries.into_iter().flat_map(|entry| entry.unit_mismatches);
    problems.map(|Problem { span, message, .. }| (&text[span.start..span.end], message)).collect()
}

fn claim(content: &str) -> String {
    format!("{PARAMETERS}[[claim]]\nid = 'x'\n{content}")
}

#[test]
fn what_fits_raises_no_alarm() {
    for states in [
        "t + 1 > 0 and L >= 0.5 and exp(-0.05*t) < 1 and u + 1000*r*t > 1.05^t * L",
        "exp(-r*t) * L == u + c*t - x",
        "survival(Exponential(0.5), t) == cdf(Erlang(n, r), 2*t)",
        "L^n == sum(binomial(n, k) * u^k * (L - u)^(n - k), k, 0, n)",
        "integral(y * density(Hyperexponential(w, rates), y), y, 0, inf) == w[1]/rates[1] + w[2]/rates[2]",
        "diff(square(t), t) == 2*t and sqrt(t/r) == t and laplace(exp(-r*y), y, r) == t",
        "exp(-a*u) == 1 - a*L",
        "log(u) - log(L) == log(r*t)",
        "[L, t] == [u, 1/r]",
        "[1, 0] * expm([[-r, r], [0, -r]] * t) * ones(2) == r * inv(r*eye(2) - [[-r, r], [0, -r]])[1, 1]",
        "step_mean(book)^2 <= step_variance(book) and step_mgf(book, 1/u) > adjustment_coefficient(book) * x",
        "step_mean(Insurer(c, Exponential(r), Uniform(0, L))) == L/2 - c/r",
        "sum(exp(-r*k), k, 1, 5) > 0",
    ] {
        assert_eq!(mismatches_in(&claim(&format!("states = '{states}'"))), [], "{states}");
    }
}

#[test]
fn a_mismatch_is_shown_at_its_term_with_both_units() {
    for (states, place, found, wanted) in [
        ("L + t > 0", "t", "the unit year", "the unit money"),
        ("t + L + u > 0", "t", "the unit year", "the unit money"),
        ("exp(-t/r) < 1", "-t/r", "the unit year^2", "no unit"),
        ("u == 2*c", "2*c", "the unit money/year", "the unit money"),
        ("x < t", "t", "the unit year", "the unit money"),
        ("a*t == 1/r and a*L > c", "c", "the unit money/year", "the unit money"),
        ("survival(Exponential(r), L) < 1", "L", "the unit money", "the unit year"),
        ("step_mean(Loans(L, t, r, Exponential(t))) < 0", "Exponential(t)", "the unit 1/year", "the unit year"),
        ("step_mgf(book, r) > 0", "r", "the unit 1/year", "the unit 1/money"),
        ("step_mean(Insurer(u, Exponential(r), Uniform(0, L))) < 0", "u", "the unit money", "the unit money/year"),
        ("integral(c, y, 0, t) == sqrt(L)", "sqrt(L)", "the unit money^(1/2)", "the unit money"),
        ("diff(square(t), t) == square(t)", "square(t)", "the unit year^2", "the unit year"),
        ("log(L) > 0", "L", "the unit money", "no unit"),
        ("max(L, u, t) > 0", "t", "the unit year", "the unit money"),
    ] {
        let text = claim(&format!("states = '{states}'"));
        let [(at, message)] = &mismatches_in(&text)[..] else { panic!("{states}: {:?}", mismatches_in(&text)) };
        assert_eq!(*at, place, "{states}");
        assert!(
            message.starts_with(&format!("this has {found}, ")) && message.ends_with(wanted),
            "{states}: {message}"
        );
    }
}

#[test]
fn steps_share_a_unit() {
    let text = claim("steps = ['c*t', 'c*r', '>= L', '0']");
    assert_eq!(mismatches_in(&text).iter().map(|found| found.0).collect::<Vec<_>>(), ["c*r"]);
}

#[test]
fn the_examples_fit_but_for_the_slip_in_the_variance() {
    assert_eq!(mismatches_in(include_str!("../../../../tests/data/examples/erlang-loans.claims.toml")), []);
    let found = mismatches_in(include_str!("../../../../tests/data/examples/derivation.claims.toml"));
    assert_eq!(found.iter().map(|found| found.0).collect::<Vec<_>>(), ["-L/mu", "-2*L/mu"]);
}

#[test]
fn units_are_read_or_refused() {
    let read = |text: &str| Unit::read(&SourceText::at(text, 0)).map(|unit| unit.to_string());
    for (text, shown) in [
        ("1", "1"),
        ("% / year", "1/year"),
        ("€·year^-2", "€/year^2"),
        ("(money/year)^(1/2) * year^0.5", "money^(1/2)"),
    ] {
        assert_eq!(read(text).as_deref(), Ok(shown));
    }
    for text in ["", "money/", "per year", "2/year", "year^", "year^(1/0)", "(year", "money + year", &"(".repeat(9999)]
    {
        assert!(read(text).is_err(), "{text}");
    }
}
