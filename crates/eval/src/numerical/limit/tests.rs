//! Limits against closed forms.

use ruincheck_numeric::Basis;

use crate::numerical::fixture::{assert_never_wrong, assert_no_value, assert_values};

/// Each limit as it stands, and with its body behind an index, which leaves it to the sequence.
fn both_ways(cases: &[(&str, &str)], assert: impl Fn(&[(&str, &str)])) {
    let hidden = |source: &str| {
        let [place, variable, body] = source.rsplitn(3, ", ").collect::<Vec<_>>()[..] else { panic!("{source}") };
        format!("{}][1], {variable}, {place}", body.replacen("limit(", "limit([", 1))
    };
    let sources: Vec<String> = cases.iter().map(|case| hidden(case.0)).collect();
    assert(cases);
    assert(&sources.iter().zip(cases).map(|(source, case)| (source.as_str(), case.1)).collect::<Vec<_>>());
}

#[test]
fn a_continuous_body_gives_its_value() {
    assert_values(Basis::Exact, 30, &[("limit(x^2 + 1, x, 3)", "10"), ("limit(sqrt(x), x, 0)", "0")]);
}

#[test]
fn limits_of_closed_forms() {
    both_ways(
        &[
            ("limit(sin(x)/x, x, 0)", "1"),
            ("limit((x - sin(x))/x^3, x, 0)", "1/6"),
            ("limit(sin(x)/(x - pi), x, pi)", "-1"),
            ("limit(if(x == 1, 5, x), x, 1)", "1"),
            ("limit(x^x, x, 0)", "1"),
            ("limit(x*log(x), x, 0)", "0"),
            ("limit(x*sin(1/x), x, 0)", "0"),
            ("limit((exp(-2*x) - exp(-6))/(3 - x), x, 3)", "2*exp(-6)"),
            ("limit((1 + 1/x)^x, x, inf)", "exp(1)"),
            ("limit(sqrt(x + sqrt(x)) - sqrt(x), x, inf)", "1/2"),
            ("limit((x + sin(x))/x, x, inf)", "1"),
            ("limit(exp(x)*x^2, x, -inf)", "0"),
            ("limit(exp(-x) + 1e-70, x, inf)", "1e-70"),
            ("limit(log(3/(1 + u)^2.5)/log(u), u, inf)", "-2.5"),
            ("limit(u*diff(1/(1 + u)^2, u)*(1 + u)^2, u, inf)", "-2"),
            ("limit(exp(2*u)*survival(Hyperexponential([0.5, 0.5], [2, 3]), u), u, inf)", "1/2"),
            ("limit([sin(x)/x, (1 - cos(x))/x^2], x, 0)", "[1, 1/2]"),
            ("limit(1/x^2, x, 0)", "inf"),
            ("limit(log(x), x, 0)", "-inf"),
            ("limit(exp(x)/x^3, x, inf)", "inf"),
        ],
        |cases| assert_values(Basis::Estimated, 30, cases),
    );
}

#[test]
fn slow_limits_reach_fewer_digits() {
    both_ways(
        &[
            ("limit(log(gamma_q(3, x))/x, x, inf)", "-1"),
            ("limit(log(x)/(1 + log(x)), x, inf)", "1"),
            ("limit(1 + x^-0.01, x, inf)", "1"),
            ("limit(n!/(sqrt(n)*(n/exp(1))^n), n, inf)", "sqrt(2*pi)"),
            ("limit(sum(1/(n + k), k, 1, n), n, inf)", "log(2)"),
            ("limit(adjustment_coefficient(insurer(c)), c, inf)", "2"),
            ("limit((step_mgf(insurer(1), s) - 1)/s, s, 0)", "-1/2"),
        ],
        |cases| assert_values(Basis::Estimated, 8, cases),
    );
}

#[test]
fn what_has_no_limit_gets_none() {
    assert_no_value(&[
        "limit(sin(1/x), x, 0)",
        "limit(sin(pi*x), x, inf)",
        "limit(x*sqrt(sin(1/x)), x, 0)",
        "limit(sin(log(x)), x, inf)",
        "limit(x - floor(x), x, inf)",
        "limit(x*sin(x)^2, x, inf)",
        "limit(exp(-x*sin(x)^2), x, inf)",
        "limit(abs(x)/x, x, 0)",
        "limit(1/x, x, 0)",
        "limit(floor(x), x, 2)",
        "limit(cdf(Deterministic(1), x), x, 1)",
        "limit((-1)^n, n, inf)",
        "limit((-1)^(n*(n - 1)/2), n, inf)",
        "limit((-1)^binomial(n, 4), n, inf)",
        "limit(sqrt(-x^2), x, 0)",
        "limit(sqrt(x), x, -1)",
    ]);
}

#[test]
fn late_changes_are_not_missed() {
    both_ways(
        &[
            ("limit(exp(-x/1e40), x, inf)", "0"),
            ("limit(exp(-x*exp(-500)), x, inf)", "0"),
            ("limit(exp(-log(x)/1e40), x, inf)", "0"),
            ("limit(min(x, 1e100), x, inf)", "1e100"),
            ("limit(min(log(x), 1e6), x, inf)", "1e6"),
            ("limit(x/(x + 1e-60), x, 0)", "0"),
            ("limit(1 + 1/log(log(x)), x, inf)", "1"),
            ("limit(log(log(log(x))), x, inf)", "inf"),
            ("limit(log(log(x)*x^2)/log(x), x, inf)", "2"),
            ("limit(exp(x)/exp(x)*if(x < 1e30, 1, 2), x, inf)", "2"),
        ],
        assert_never_wrong,
    );
}

#[test]
fn a_late_turn_beside_a_part_without_an_expansion_is_not_missed() {
    assert_never_wrong(&[
        ("limit([x^100/exp(x^0.001)][1], x, inf)", "0"),
        ("limit((-1)^n*n^100/exp(n^0.001), n, inf)", "0"),
        ("limit(integral(exp(-y), y, 0, x)*x^0.001/log(x)^100, x, inf)", "inf"),
        ("limit([sqrt(log(log(x)) - 10)/log(x)][1], x, inf)", "0"),
    ]);
}

#[test]
fn a_sequence_ends_where_its_body_grows_costly() {
    assert_values(
        Basis::Estimated,
        8,
        &[
            ("limit([(1 - cos(2*w!))/w^2][1], w, 0)", "inf"),
            ("limit(gamma_q(n, n), n, inf)", "1/2"),
            ("limit(sum(cdf(Erlang(2*k, 0.5), t), k, 1, inf)/t, t, inf)", "1/4"),
            ("limit(k!*k^4.5/prod(4.5 + j, j, 0, k), k, inf)", "gamma(4.5)"),
        ],
    );
}
