use super::manuscript;
use crate::scope::fixture::{assert_refused, plain, text};

#[test]
fn conditions_are_taken_from_the_end() {
    let cases: &[(&str, &str, &[&str])] = &[
        (r"$a = b, \quad u \ge 0.$", "a == b", &["u >= 0"]),
        (r"$a = b \ \ \ 0 < u \le L$", "a == b", &["0 < u <= L"]),
        (r"$a = b - 1 \quad (u \ne 1)$", "a == b - 1", &["u != 1"]),
        (r"a == $b \text{ for all } u, t > 0 \text{ and } x \in [0, 1)$", "a == b", &["u > 0", "t > 0", "0 <= x < 1"]),
        (r"$a < b \text{ whenever } f(u) < 1$", "a < b", &["f(u) < 1"]),
        (r"$a = b \quad \forall u$", "a == b", &[]),
        (r"$a = b, \quad x \in \mathbb{R}$", "a == b", &[]),
        (r"$a = b, \quad n = 0, 1, \dots, L$", "a == b", &["0 <= n <= L", "floor(n) == n"]),
        (r"$f(u) \sim a u, \quad u \to \infty, \; a > 0$", "limit(f(u) / (a*u), u, inf) == 1", &["a > 0"]),
        (r"$f(u) + 1 \to a \text{ as } u \to 0$", "limit(f(u) + 1, u, 0) == a", &[]),
    ];
    for (source, formula, conditions) in cases {
        let expected = (plain(formula), conditions.iter().copied().map(plain).collect());
        assert_eq!(manuscript().parse_statement(&text(source)), Ok(expected), "{source}");
    }
}

#[test]
fn what_may_be_more_than_a_condition_is_refused() {
    assert_refused(
        &manuscript(),
        &[
            (r"$a = b, \quad u = 0$", ",", "claim of its own"),
            (r"$a = b \quad f(u) \ge 0$", "f", "set apart"),
            (r"$a = b \text{ for } u \in \mathbb{N}$", r"\text{ for }", "words"),
            (r"$a = b, \quad 0 < u, t < 1$", ",", "`assume`"),
            (r"$a = b, \quad n = 1, 3, \dots$", ",", "`assume`"),
            (r"$a = b \; u > 0$", "u", "start a condition"),
            (r"$a, \quad u > 0$ + 1", "u > 0", "only at the end"),
            (r"a > 0 or $b = c, \quad u > 0$", "u > 0", "only at the end"),
            (r"$a = b, \quad u \to \infty$", r"u \to \infty", "belongs to no"),
            (r"$f(u) \to u, \quad u \to \infty$", "u", "the ratio may"),
        ],
    );
}
