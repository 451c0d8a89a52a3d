//! Derivatives against closed forms. `at(e, x, a)` sets the place.

use ruincheck_numeric::{Basis, Failure};

use crate::numerical::fixture::{assert_no_value, assert_stops, assert_values};

#[test]
fn rules_give_exact_values() {
    assert_values(
        Basis::Exact,
        30,
        &[
            ("at(diff(x^3/(1 + x), x), x, 1)", "5/4"),
            ("at(diff(diff(diff(cube(2*x + 1), x), x), x), x, 5)", "48"),
            ("at(diff(sum(x^k, k, 0, 3), x), x, 0)", "1"),
            ("at(at(diff(diff(cube(x*y), x), y), x, 1), y, 2)", "36"),
            ("at(diff([abs(x), min(x, 1), floor(x), if(x < 0, 1, x), 7], x), x, -1/2)", "[-1, 1, 0, 0, 0]"),
            ("at(diff(inv(x*eye(2) - A), x), x, 0)", "-A^-2"),
        ],
    );
}

#[test]
fn the_order_may_be_any_whole_number() {
    assert_values(Basis::Exact, 30, &[("at(vector(diff(1/(1 - x), x, n - 1), n, 5), x, 0)", "[1, 1, 2, 6, 24]")]);
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("at(sum(diff(mgf(Exponential(2), s), s, n)/n!, n, 0, 10), s, 0)", "2 - 2^-10"),
            ("at(diff(diff(diff(exp(2*x), x), x, 2), x), x, 0)", "16"),
        ],
    );
    assert_stops(Failure::Invalid, &[("at(diff(x, x, -1), x, 0)", "-1", "from 0 to 50")]);
}

#[test]
fn each_rule_agrees_with_the_definition() {
    let functions = [
        "exp",
        "log",
        "sqrt",
        "sin",
        "cos",
        "tan",
        "arcsin",
        "arccos",
        "arctan",
        "sinh",
        "cosh",
        "tanh",
        "erf",
        "erfc",
        "normal_cdf",
    ];
    let bodies = functions.map(|name| format!("{name}(x^2)")).into_iter();
    for body in bodies.chain(["gamma_p(2.5, x)", "gamma_q(2.5, x)", "x^x", "2^x/x^pi"].map(String::from)) {
        let quotient = format!("(at({body}, x, 0.7 + 1e-80) - at({body}, x, 0.7 - 1e-80))/2e-80");
        assert_values(Basis::Proven, 30, &[(&format!("at(diff({body}, x), x, 0.7)"), &quotient)]);
    }
}

#[test]
fn differences_serve_where_no_rule_does() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("at(diff(gamma(x + 1)/gamma(x), x), x, 3.3)", "1"),
            ("at(diff(survival(Exponential(r), 2), r), r, 1e-9)", "-2*exp(-2e-9)"),
            ("at(diff(cdf(Exponential(1e9), x), x), x, 2e-9)", "1e9*exp(-2)"),
            ("at(diff(diff(mgf(Exponential(2), s), s), s), s, 0)", "1/2"),
            ("at(diff(expm(A*t), t), t, 1)", "A*expm(A)"),
            ("at(diff([[x, 1], [0, 1]]^2, x), x, 3)", "[[6, 1], [0, 0]]"),
            ("at(diff(adjustment_coefficient(insurer(c)), c), c, 2)", "1/4"),
            ("at(diff(sum(x^k, k, 0, inf), x), x, 0.5)", "4"),
            ("at(diff(mean(Uniform(0, 2 + 0*x)), x), x, 1)", "0"),
            ("at(diff(mean(Deterministic(x))^2 + mean(Deterministic(x)), x), x, 0)", "1"),
            ("at(diff(x*abs(x) + x, x), x, 0)", "1"),
            ("at(diff(x*sqrt(x) + x, x), x, 0)", "1"),
            ("at(diff(cdf(Uniform(0, 1), x), x), x, 1 - 1e-9)", "1"),
        ],
    );
}

#[test]
fn at_no_capital_a_derivative_is_that_from_the_right() {
    assert_values(Basis::Estimated, 20, &[("at(diff(ruin_probability(insurer(1), u), u), u, 0)", "-1/2")]);
}

#[test]
fn noisy_values_still_give_a_derivative() {
    // The undecided test leaves a range of one part in 10⁹, and the law keeps the rules out.
    let noisy = "at(diff(mean(Deterministic(exp(x)*if(sqrt(2)^2 == 2, 1, 1 + 1e-9))), x), x, 1)";
    assert_values(Basis::Estimated, 6, &[(noisy, "exp(1)")]);
}

#[test]
fn a_kink_has_no_derivative() {
    assert_no_value(&[
        "at(diff(abs(x), x), x, 0)",
        "at(diff(max(x, 1), x), x, 1)",
        "at(diff(floor(x), x), x, 1)",
        "at(diff(sqrt(x), x), x, 0)",
        "at(diff(if(x == 0, 1, x), x), x, 0)",
        "at(diff(diff(x*abs(x), x), x), x, 0)",
        "at(diff(cdf(Uniform(0, 1), x), x), x, 1)",
    ]);
    assert_stops(Failure::undefined, &[("at(diff(log(x), x), x, -1)", "log(x)", "positive")]);
}
