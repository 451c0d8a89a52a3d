//! Roots and extrema against closed forms.

use ruincheck_numeric::Basis;

use crate::numerical::fixture::{assert_absent, assert_never_wrong, assert_no_value, assert_values, run};

#[test]
fn roots_are_certified() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("root(x^2 - 2, x, 0, 2)", "sqrt(2)"),
            ("root(x^2 - 2e-60, x, 0, inf)", "sqrt(2)*1e-30"),
            ("root(log(x) - 50, x, 0, inf)", "exp(50)"),
            ("root(exp(x) - 0.1, x, -inf, inf)", "log(0.1)"),
            ("root(cos(x), x, 0, pi)", "pi/2"),
            ("root(sin(x), x, -1, 2)", "0"),
            ("root(x - 1, x, 0, 1)", "1"),
            ("root(2/(2 - s) - 1 - 3*s, s, 0, 10)", "5/3"),
            ("root(mgf(Exponential(2), s) - 1 - 1000*s, s, 0, inf)", "1.999"),
            ("root(diff(x*exp(-x/3), x), x, 0, 100)", "3"),
        ],
    );
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("root(adjustment_coefficient(insurer(c)) - 1.3, c, 0.1, 10)", "1/0.7"),
            ("root(survival(Exponential(r), 1) - 0.5, r, 0, inf)", "log(2)"),
        ],
    );
}

#[test]
fn a_root_beside_an_end_is_not_taken_for_the_trivial_one() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("root(1/(1 - s) - 1 - (1 + 1e-40)*s, s, 0, 1)", "1 - 1/(1 + 1e-40)"),
            ("root(s*(s + 1e-100), s, -1, 0)", "-1e-100"),
            ("root(log(x) + 500, x, 0, 1)", "exp(-500)"),
            ("root(step_mgf(insurer(0.50000001), s) - 1, s, 0, 1)", "2 - 1/0.50000001"),
        ],
    );
}

#[test]
fn an_extremum_beyond_or_between_the_nodes_is_found() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("maximum(log(x)^3/x^0.1, x, 1, inf)", "27000*exp(-3)"),
            ("minimum(x^0.01*log(x), x, 0, 1)", "-100*exp(-1)"),
            ("minimum((100 - log(x))/x^0.01, x, 1, inf)", "-100*exp(-2)"),
            ("maximum(0.001*exp(-x) + gamma_density(x, 3001, 2), x, 0, inf)", "gamma_density(1500, 3001, 2)"),
            ("maximum(exp(-x) + 2*exp(-(log(x) - 60)^2), x, 0.1, inf)", "2"),
            ("maximum(integral(exp(-1e8*(x - 0.37)^2)*y, y, 0, 1) + 1, x, 0, 1)", "1.5"),
        ],
    );
}

#[test]
fn poles_jumps_and_several_roots_are_refused() {
    assert_no_value(&[
        "root(1/(x - 0.3), x, 0, 1)",
        "root(tan(x), x, 1, 2)",
        "root(if(x^2 < 2, -1, 1), x, 0, 2)",
        "root(x - 1 + if(x < 1, -1e-9, 1e-9), x, 0, 2)",
        "root(cdf(Deterministic(pi), x) - 0.5, x, 0, 5)",
        "root(x^2 + 1, x, -1, 1)",
        "root((x^2 - 2)^2*(x - 2.5), x, 0, 3)",
        "root(max(x^2 - 2.0001, 0) + min(x^2 - 2, 0), x, 0, 3)",
        "root(sin(x), x, 0, pi)",
        "root(sin(x), x, 1, 10)",
        "root((x^2 - 2)*(x^2 - 2.001)*(x - 3), x, 0, 4)",
        "root((x^2 - 2)*(x^2 - 2.001)*(x^2 - 2.002), x, 0, 4)",
        "root(integral(((x - 0.37)^2 - 1e-6)*(x - 0.9)*y, y, 0, 1), x, 0, 1)",
    ]);
}

#[test]
fn bounds_prove_an_extremum() {
    assert_values(Basis::Exact, 30, &[("minimum(x^2, x, 1, 2)", "1"), ("maximum(x^2, x, 2, 2)", "4")]);
    assert_values(
        Basis::Proven,
        30,
        &[
            ("maximum(x*exp(-x*pi), x, 0, 10)", "1/(pi*exp(1))"),
            ("minimum(cos(x), x, 0, 20)", "-1"),
            ("maximum(sin(x), x, 0, pi/3)", "sqrt(3)/2"),
            ("minimum(abs(x^2 - 2) + 1, x, 0, 3)", "1"),
            ("minimum((x^2 - 2)^2, x, 0, 3)", "0"),
            ("maximum(exp(-1e12*(x^2 - 2)^2) + 1e-60*x, x, 0, 3)", "1 + 1e-60*sqrt(2)"),
        ],
    );
    assert_values(Basis::Proven, 13, &[("maximum(if(x^2 < 2, x, 0), x, 0, 3)", "sqrt(2)")]);
}

#[test]
fn ends_and_end_limits_count() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("maximum(sin(x)/x, x, 0, 10)", "1"),
            ("minimum(x*log(x), x, 0, 1)", "-exp(-1)"),
            ("minimum(x + 2/x, x, 0, inf)", "2*sqrt(2)"),
            ("maximum(x/(1 + x), x, 0, inf)", "1"),
            ("maximum(x^3*exp(-x/1e6), x, 0, inf)", "27e18*exp(-3)"),
            ("minimum(cosh(x - pi), x, -inf, inf)", "1"),
            ("minimum(log(x), x, 0, 1)", "-inf"),
            ("minimum(step_mgf(insurer(1), s), s, 0, 1.9)", "8/9"),
            ("maximum(density(Exponential(r), 3), r, 0, 5)", "exp(-1)/3"),
        ],
    );
}

#[test]
fn a_quantity_that_does_not_vary_is_not_paid_for_in_each_cell() {
    let rise = "(exp(G*x) - exp(G))/(exp(G*x + x) - exp(G + 1))".replace('G', "adjustment_coefficient(insurer(1))");
    assert_values(Basis::Estimated, 20, &[(&format!("maximum({rise}, x, 0, 1)"), "1/(exp(1) + 1)")]);
}

#[test]
fn a_constant_from_outside_may_cancel_at_an_end() {
    let source = "at(minimum((exp(g*x) - exp(g)*(1 + g*(x - 1)))/(x - 1)^2, x, 1, 2), g, sqrt(2))";
    let truth = run("exp(sqrt(2))", 60).unwrap().value;
    for digits in [6, 8, 30] {
        let found = run(source, digits).unwrap().value;
        let [found, truth] = [&found, &truth].map(|value| value.as_number().unwrap());
        assert!(found.overlaps(truth) && found.digits() >= f64::from(digits), "{found} at {digits} digits");
    }
}

#[test]
fn a_value_at_a_single_point_is_not_missed() {
    assert_never_wrong(&[
        ("minimum(if(x == pi, -5, x), x, 0, 4)", "-5"),
        ("maximum(if(x^2 == 2, 5, -x), x, 0, inf)", "5"),
        ("minimum(if(sin(x) == 0, -5, x), x, 1, 4)", "-5"),
    ]);
}

#[test]
fn a_body_without_a_value_in_places_does_not_deny_the_search_one() {
    assert_no_value(&[
        "minimum(sqrt(x), x, -1, 1)",
        "minimum(exp(-3*s)*mgf(Exponential(1), s), s, 0, inf)",
        "root(sqrt(1e-20 - (x^2 - 2)^2) - 1e-11, x, 0, 4)",
        "root(x - 1, x, 2, 0)",
    ]);
    assert_absent(&[("root(x - log(-1), x, 0, 1)", "undefined"), ("maximum(x/(1 - 1) + 1/0, x, 0, 1)", "undefined")]);
}

#[test]
fn an_unbounded_or_wild_body_gets_no_wrong_extremum() {
    assert_no_value(&["minimum(1/(x^2 - 2), x, 0, 3)", "minimum(log(abs(x^2 - 2)), x, 0, 3)"]);
    assert_never_wrong(&[("minimum(sin(1/x), x, 0, 1)", "-1"), ("maximum(sin(x)^2 + cos(x)^2, x, 0, 5)", "1")]);
}
