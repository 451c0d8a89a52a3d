//! Series against closed forms. The values of ζ and its derivatives are mpmath's.

use ruincheck_numeric::{Basis, Failure};

use crate::numerical::fixture::{assert_absent, assert_never_wrong, assert_no_value, assert_stops, assert_values, run};

/// Turns a constant of 50 digits into an enclosure.
fn near(constant: &str) -> String {
    format!("{constant} + if(sqrt(2)^2 == 2, -1e-48, 1e-48)")
}

#[test]
fn fast_series() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("sum(0.5^k, k, 0, inf)", "2"),
            ("sum((-30)^k / k!, k, 0, inf)", "exp(-30)"),
            ("sum(k * poisson(k, 1000), k, 0, inf)", "1000"),
            ("sum(k * 0.99^k, k, 1, inf)", "9900"),
            ("sum(binomial(k + 1.5, k) * 0.9^k, k, 0, inf)", "10^2.5"),
            ("sum(binomial(40, k), k, 0, inf)", "2^40"),
            ("sum(if(k < 3000, 0, 0.5^k), k, 0, inf)", "0.5^2999"),
            ("sum(0.5^abs(k), k, -inf, inf)", "3"),
            ("sum(3^k, k, -inf, 1)", "9/2"),
            ("sum(gamma_p(k, 5), k, 1, inf)", "5"),
            ("sum(survival(Erlang(k, 2), 1) * 0.5^k, k, 1, inf)", "exp(-1)"),
            ("sum(sum(1/(j! * (k - j)!), j, 0, k), k, 0, inf)", "exp(2)"),
            ("sum(A^k / k!, k, 0, inf)", "expm(A)"),
            ("sum(1e-60 * 0.5^k, k, 1000000, inf)", "1e-60 * 0.5^999999"),
            ("prod(1 + 0.5^(2^k), k, 0, inf)", "2"),
        ],
    );
}

#[test]
fn slow_series() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("sum(1/k^2, k, 1, inf)", "pi^2/6"),
            ("sum(1/k^1.5, k, 1, inf)", &near("2.6123753486854883433485675679240716305708006524001")),
            ("sum(1/k^1.1, k, 1, inf)", &near("10.58444846495080982638640079173552303994845282175")),
            ("sum(log(k)/k^2, k, 1, inf)", &near("0.93754825431584375370257409456786497789786028861483")),
            ("sum(log(k)^2/k^2, k, 1, inf)", &near("1.9892802342989010234208586874215163814944607707425")),
            ("sum((-1)^k/(2*k + 1), k, 0, inf)", "pi/4"),
            ("sum(cos(k)/k^2, k, 1, inf)", "pi^2/6 - pi/2 + 1/4"),
            ("sum(sin(k)/k, k, 1, inf)", "(pi - 1)/2"),
            ("sum(cos(k*pi/2)/k, k, 1, inf)", "-log(2)/2"),
            ("sum(min(k, 1000)/(k*(k + 1)*(k + 2)), k, 1, inf)", "1/2 - 1/2002"),
            ("sum(1/(k^2 + 900), k, -inf, inf)", "pi/(30*tanh(30*pi))"),
            ("sum(binomial(2*k, k)/4^k/(k + 1), k, 0, inf)", "2"),
            ("sum(0.9999999^k, k, 0, inf)", "1e7"),
            ("sum(0.99^k/k, k, 1, inf)", "log(100)"),
            ("sum(survival(Lomax(2, 1), k), k, 0, inf)", "pi^2/6"),
            ("prod(1 - 1/k^2, k, 2, inf)", "1/2"),
            ("prod(1 - 6.25/k^2, k, 1, inf)", "1/(2.5*pi)"),
        ],
    );
}

#[test]
fn a_series_that_is_shown_to_diverge_has_a_sign() {
    assert_absent(&[
        ("sum(1/k, k, 1, inf)", "inf"),
        ("sum(1/(k*log(k)), k, 2, inf)", "inf"),
        ("sum(-1/sqrt(k), k, 1, inf)", "-inf"),
        ("sum(1.001^k, k, 0, inf)", "inf"),
        ("sum(0.5^k + 1e-50/k, k, 1, inf)", "inf"),
        ("sum(1/k^2 - 1e-45/k, k, 1, inf)", "-inf"),
        ("sum(0.5^k, k, -inf, inf)", "inf"),
        ("sum(1/(k - 500), k, 1, inf)", "undefined"),
    ]);
}

#[test]
fn other_divergent_series_have_no_value() {
    assert_no_value(&[
        "sum((-1)^k, k, 0, inf)",
        "sum((-1)^k * (1 + 1/k), k, 1, inf)",
        "sum(sin(k), k, 0, inf)",
        "sum((-1)^k/k + 1e-40/k, k, 1, inf)",
        "sum(sin(k)/k + 1e-40/k, k, 1, inf)",
        "sum(sin(k)^2/k, k, 1, inf)",
        "sum(k! * (-0.001)^k, k, 0, inf)",
        "sum(1/(k + 0.5), k, -inf, inf)",
        "sum([0.5^k, 1/k], k, 1, inf)[1]",
        "sum((-1)^k*exp(k^0.0001)/k^100, k, 1, inf)",
        "sum((-1)^k/k^2 + exp(k^0.0001)/k^100, k, 1, inf)",
        "prod(1 + 1/k, k, 1, inf)",
        "prod(-1, k, 1, inf)",
    ]);
}

#[test]
fn every_mode_of_a_mixture_counts() {
    assert_values(
        Basis::Estimated,
        28,
        &[
            ("sum(if(k == 0, 0.2, 0) + 0.8*binomial(8000, k)*0.6^k*0.4^(8000 - k), k, 0, inf)", "1"),
            ("sum(k*(0.7*poisson(k, 1) + 0.3*negative_binomial(k, 800, 0.2)), k, 0, inf)", "0.7 + 0.3*3200"),
            ("sum(if(k == 0, 0.3, 0.7*negative_binomial(k, 3000.5, 0.4)/(1 - 0.4^3000.5)), k, 0, inf)", "1"),
            ("sum(0.5^k + binomial(2000, k)*binomial(6000, 3000 - k)/binomial(8000, 3000), k, 0, inf)", "3"),
            ("sum(poisson(k, 1) + exp(-500)^800*500^k*800^k/k!, k, 0, inf)", "2"),
            ("sum((-1)^k*(poisson(k, 1) + (-1)^k*negative_binomial(k, 900, 0.3)), k, 0, inf)", "1 + exp(-2)"),
            ("sum(2^k + negative_binomial(-k, 900, 0.3), k, -inf, 0)", "3"),
            ("sum([0.5^k, 0.5^k + negative_binomial(k, 900, 0.3)], k, 0, inf)", "[2, 3]"),
            ("prod(exp(0.5^k + negative_binomial(k, 900, 0.3)), k, 0, inf)", "exp(3)"),
        ],
    );
}

#[test]
fn modes_are_found_in_terms_without_bounds() {
    assert_values(
        Basis::Estimated,
        20,
        &[
            ("sum(0.5^k + density(Erlang(k, 7), 300)/7, k, 1, inf)", "2"),
            ("sum(0.5^k + cdf(Erlang(k, 7), 200) - cdf(Erlang(k + 1, 7), 200), k, 1, inf)", "2"),
            ("sum(exp(-4)*3^(k/2)*bessel_i(k, 2*sqrt(3)), k, -inf, inf)", "1"),
        ],
    );
}

#[test]
fn a_component_may_be_an_integral() {
    let mixed = "integral(poisson(k, m)*gamma_density(m, 2000, 5), m, 0, inf)";
    let found = run(&format!("sum(if(k == 0, 1, 0) + 0.01^k + {mixed}, k, 0, inf) - 100/99"), 6).unwrap();
    assert!((found.value.as_number().unwrap().to_f64() - 2.0).abs() < 1e-5);
}

#[test]
fn long_stretches_of_nothing_are_passed_over() {
    assert_values(
        Basis::Estimated,
        28,
        &[
            ("sum(if(sqrt(k) > 1000.3, 0.5^(k - 1000600), 0), k, 0, inf)", "1"),
            ("sum(if(k < 1e6, 0, 1/(k*(k + 1))), k, 1, inf)", "1e-6"),
            ("sum(0.5^k + if(k^2 < 2.64e6, 2^(k - 1624), 0), k, 1, inf)", "3"),
            ("sum(0.5^k + if(floor(k/7) == k/7, 7*negative_binomial(k, 900, 0.3), 0), k, 1, inf)", "2"),
        ],
    );
}

#[test]
fn terms_that_cancel_or_have_loose_bounds_keep_their_sum() {
    assert_values(
        Basis::Estimated,
        28,
        &[
            ("sum(1 - (1 - 0.5^k)^2, k, 0, inf)", "8/3"),
            ("sum(0.3 - 0.3*(1 - 0.5^k), k, 0, inf)", "0.6"),
            ("sum(k*30*beta(k, 31), k, 1, inf)", "30/29"),
            ("sum((0.5*k)^(k - 1)*exp(-0.5*k)/k!, k, 1, inf)", "1"),
            ("sum(binomial(k, floor(k/2))*0.25^k, k, 0, inf)", "2*sqrt(3) - 2"),
            ("sum(binomial(-3, k)*0.5^k, k, 0, inf)", "8/27"),
        ],
    );
}

#[test]
fn a_mode_that_cannot_be_reached_leaves_no_value() {
    assert_no_value(&["sum(poisson(k, 1) + poisson(k, 1e9), k, 0, inf)"]);
}

#[test]
fn a_product_that_is_zero_still_needs_all_its_factors() {
    assert_values(Basis::Estimated, 30, &[("prod(1 - 1/k^2, k, 1, inf)", "0"), ("prod(1 - 1/k, k, 2, inf)", "0")]);
    assert_absent(&[
        ("prod((k - 1)/(k - 300), k, 1, inf)", "undefined"),
        ("prod(1 - 1/(k - 99), k, 1, inf)", "undefined"),
    ]);
}

#[test]
fn late_changes_are_not_missed() {
    assert_never_wrong(&[
        ("sum(0.5^k + if(k == 5000, 1, 0), k, 0, inf)", "3"),
        ("sum(0.5^k + if(k == 1e12, 1, 0), k, 0, inf)", "3"),
        ("sum(0.5^k + exp(-(k/100 - 50)^2 * 1e7), k, 0, inf)", "3 + 2*exp(-1000)"),
        ("sum(if(sqrt(k) < 1e5, 1/(k*(k + 1)), 0), k, 1, inf)", "1 - 1e-10"),
        ("sum((3 + tanh(1e4*(sqrt(k + 0.5) - 1000)*1e4))/(2*k*(k + 1)), k, 1, inf)", "1 + 1e-6"),
        ("sum(1/k^2 + 1e-20*exp(-1e12*(sqrt(k) - 1000)^2), k, 1, inf)", "pi^2/6 + 1e-20"),
        ("sum(1/((k + 1e9)*(k + 1e9 + 1)), k, 0, inf)", "1e-9"),
        ("sum((1 - 1e-12)^k/(k*(k + 1)), k, 1, inf)", "1 + 1e-12*log(1e-12)/(1 - 1e-12)"),
        ("sum(if(floor(k/100) == k/100, 0.99^k, 0), k, 0, inf)", "1/(1 - 0.99^100)"),
    ]);
}

#[test]
fn a_pole_among_negligible_terms_is_met() {
    assert_stops(Failure::undefined, &[("sum(0.5^k/(k^2 - 250000), k, 1, inf)", "0.5^k/(k^2 - 250000)", "zero")]);
}
