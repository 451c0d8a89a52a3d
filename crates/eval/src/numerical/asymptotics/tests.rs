//! Limits and divergence that expansions settle. Sampling would give none of these as `Proven`.

use ruincheck_numeric::Basis;

use crate::numerical::fixture::{assert_absent, assert_no_value, assert_values};

#[test]
fn a_change_beyond_all_sampling_is_seen() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("limit(x^100/exp(x^0.001), x, inf)", "0"),
            ("limit(x/exp(log(x)^1.01/2), x, inf)", "0"),
            ("limit(log(x)/log(log(x))^20, x, inf)", "inf"),
            ("limit(exp(sqrt(log(x)))/log(x)^50, x, inf)", "inf"),
            ("limit(log(x)/x^0.001, x, inf)", "0"),
            ("limit(if(1 < log(log(x)) < 10, 1, 2), x, inf)", "2"),
            ("limit(max(log(x) - 500, 0), x, inf)", "inf"),
            ("limit([1, diff(x^100/exp(x^0.001), x)], x, inf)", "[1, 0]"),
            ("limit(u*diff(log(log(u)^2/(1 + u)^3), u), u, inf)", "-3"),
            ("limit(tanh(log(log(x)) - 10), x, inf)", "1"),
            ("limit(floor(1 - exp(-x)), x, inf)", "0"),
            ("limit(1 + 1/log(log(x)), x, inf)", "1"),
            ("limit(exp(5000*s) - 1e-30*exp(5000.001*s), s, inf)", "-inf"),
            ("limit(exp(5000*s)/(1 + 1e-30*exp(5000*s)), s, inf)", "1e30"),
            ("limit(exp(5000*s)*exp(-1e-20*s^2), s, inf)", "0"),
            ("limit(1e-20*s*cube(exp(-5000*s)) + exp(-s), s, -inf)", "-inf"),
        ],
    );
}

#[test]
fn later_terms_count_where_the_first_cancel() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("limit((tan(sin(x)) - sin(tan(x)))/x^7, x, 0)", "1/30"),
            ("limit((sinh(x) - x*cosh(x))/abs(x)^2/x, x, 0)", "-1/3"),
            ("limit((arcsin(x) - arctan(x))/x^3, x, 0)", "1/2"),
            ("limit(arccos(1 - x^2)/abs(x), x, 0)", "sqrt(2)"),
            ("limit(arctan(x) + arctan(2 + 1/x), x, -inf)", "arctan(2) - pi/2"),
            ("limit(exp(x + exp(-x)) - exp(x), x, inf)", "1"),
            ("limit(sqrt(x^2 + x) + x, x, -inf)", "-1/2"),
            ("limit(x^2*(x*log(1 + 1/x) - 1) + x/2, x, inf)", "1/3"),
            ("limit((3^x + 5^x)^(1/x), x, inf)", "5"),
            ("limit((sum(x^k, k, 0, 4) - 5)/(prod(x, k, 1, 3) - 1), x, 1)", "10/3"),
            ("limit((x + sin(x))/floor(x), x, inf)", "1"),
        ],
    );
}

#[test]
fn special_functions_have_leading_terms() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("limit((1 - cos(2*w!))/w^2, w, 0)", "inf"),
            ("limit((x + 3)*gamma(x), x, -3)", "-1/6"),
            ("limit(n*(log(n!) - (n + 0.5)*log(n) + n)/(1 + n), n, inf)", "log(2*pi)/2"),
            ("limit(beta(x, 2.5)*x^2.5, x, inf)", "gamma(2.5)"),
            ("limit(binomial(n, 3)*(2/n)^3*(1 - 2/n)^(n - 3), n, inf)", "poisson(3, 2)"),
            ("limit((1 + erf(x))*x*exp(x^2), x, -inf)", "-1/sqrt(pi)"),
            ("limit(normal_cdf(-x)*x*exp(x^2/2), x, inf)", "1/sqrt(2*pi)"),
            ("limit(gamma_p(2.5, x)/x^2.5, x, 0)", "1/gamma(3.5)"),
            ("limit(gamma_q(2.5, x)*exp(x)/x^1.5, x, inf)", "1/gamma(2.5)"),
            ("limit(bessel_i(0, x)*exp(-x)*sqrt(x), x, inf)", "1/sqrt(2*pi)"),
            ("limit(bessel_i(1.5, x)/x^1.5, x, 0)", "sqrt(2/pi)/3"),
        ],
    );
    assert_no_value(&["limit(gamma(x), x, 0)"]);
}

#[test]
fn laws_have_tails() {
    let book = "Loans(5000, 2, 0.2, Exponential(0.05))";
    assert_values(
        Basis::Proven,
        30,
        &[
            ("limit(survival(Lognormal(0, 10), x)*x^20, x, inf)", "0"),
            ("limit(at(density(F, x)/survival(F, x), F, Lognormal(1, 2))*x/log(x), x, inf)", "1/4"),
            ("limit(at(density(F, x)/survival(F, x), F, Weibull(0.5, 4))*sqrt(x), x, inf)", "1/4"),
            ("limit(at(density(F, x)/survival(F, x), F, Gamma(2.5, 3)), x, inf)", "3"),
            ("limit(density(Lomax(2, 3), x)*x^3 + cdf(Uniform(0, 1), x), x, inf)", "19"),
            ("limit(log(survival(Coxian([1], [2, 5]), x))/x, x, inf)", "-3"),
            ("limit(survival(Lognormal(0, 10*pi/3), x)*x^20, x, inf)", "0"),
            ("limit(density(Exponential(pi), x)*exp(3*x), x, inf)", "0"),
            ("limit(mgf(Erlang(2, 3), s)*s^2, s, -inf)", "9"),
            ("limit(log(mgf(Uniform(2, 5000), s))/s, s, -inf)", "2"),
            (&format!("limit(step_mgf({book}, s), s, inf)"), "inf"),
            (&format!("limit(log(step_mgf({book}, s))/s, s, -inf)"), "-2000"),
        ],
    );
}

#[test]
fn a_tail_integral_has_a_leading_term() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("limit(integral(survival(Weibull(0.9, 1), y), y, x, inf)*exp(x/1000), x, inf)", "inf"),
            ("limit(integral(survival(Lomax(2.5, 3), y), y, x, inf)/(x*survival(Lomax(2.5, 3), x)), x, inf)", "2/3"),
            ("limit(integral(exp(-y^2), y, 2*x + 1, inf)/erfc(2*x + 1), x, inf)", "sqrt(pi)/2"),
            ("limit(integral(exp(-log(y)^2)*log(y)/y, y, x, inf)*exp(log(x)^2), x, inf)", "1/2"),
        ],
    );
    assert_no_value(&["limit(integral(1/y, y, x, inf), x, inf)"]);
}

#[test]
fn mass_beyond_all_sampling_leaves_no_value() {
    assert_absent(&[
        ("laplace(exp(1e-30*t^2), t, 1)", "inf"),
        ("laplace(exp(t^1.01/100), t, 1)", "inf"),
        ("expectation(exp(x/1000), x, Weibull(0.99, 1))", "inf"),
        ("integral(exp(x/1000)*survival(Weibull(0.99, 1/gamma(1 + 1/0.99)), x), x, 0, inf)", "inf"),
        ("sum(0.5^k + (exp(1e-50/k) - 1), k, 1, inf)", "inf"),
        ("sum(exp(k^1.01/100 - k), k, 1, inf)", "inf"),
    ]);
    assert_no_value(&[
        "expectation([1, exp(x/1000)], x, Weibull(0.99, 1))",
        "integral(exp(x + 1e-30*x^2), x, -inf, 0)",
    ]);
    assert_values(Basis::Estimated, 30, &[("prod(1 - 1/k, k, 2, inf)", "0"), ("prod(0.5, k, 1, inf)", "0")]);
}
