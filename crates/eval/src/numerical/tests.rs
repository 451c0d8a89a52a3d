//! Arithmetic, functions, matrices, laws and models against closed forms and against mpmath.

use std::time::Duration;

use ruincheck_crosscheck::Session;
use ruincheck_numeric::{Basis, Deadline};
use ruincheck_syntax::Scope;
use ruincheck_syntax::scope::fixture::plain;

use super::fixture::{assert_no_value, assert_stops, assert_values, run};
use super::*;

#[test]
fn what_is_rational_stays_exact() {
    assert_values(
        Basis::Exact,
        30,
        &[
            ("0.1 + 0.2", "3/10"),
            (
                "[0^0, (-2)^3, (-2)^-2, 4^0.5, (27/8)^(-2/3), sqrt(9/4), 0^2.5, 1^pi, (-1)^(10^30)]",
                "[1, -8, 1/4, 2, 4/9, 3/2, 0, 1, 1]",
            ),
            ("[exp(0), log(1), sin(0), cos(0), tanh(0), erf(0), normal_cdf(0), 0*pi]", "[1, 0, 0, 1, 0, 0, 1/2, 0]"),
            ("[20!, gamma(5), beta(2, 3), beta(1/2, 2)]", "[2432902008176640000, 24, 1/12, 4/3]"),
            (
                "[binomial(10, 3), binomial(-3, 2), binomial(1/2, 3), binomial(3, 5), binomial(3, -1)]",
                "[120, 6, 1/16, 0, 0]",
            ),
            ("[floor(-2.5), floor(pi), abs(-3), min(2, 1, 3), max([1, 5, 2]), min(1, pi, inf)]", "[-3, 3, 3, 1, 5, 1]"),
            ("[gamma_p(2, 0), gamma_q(2, inf), beta_i(2, 3, 1), bessel_i(0, 0), bessel_i(2, 0)]", "[0, 0, 1, 1, 0]"),
            ("[1/inf, exp(-inf), 0.5^inf, tanh(-inf), cdf(Exponential(1), inf)]", "[0, 0, 0, -1, 1]"),
            ("[sum(k^2, k, 1, 100), prod(k, k, 1, 5), sum(k, k, 3, 2), prod(k, k, 3, 2)]", "[338350, 120, 0, 1]"),
            ("sum(sum(cube(j), j, 1, k), k, 1, 4)", "146"),
            (
                "[mean(Erlang(3, 2)), variance(Uniform(0, 6)), cdf(Deterministic(2), 2), mgf(Exponential(3), 1)]",
                "[3/2, 3, 1, 3/2]",
            ),
        ],
    );
}

#[test]
fn lists_are_rows_on_the_left_and_columns_on_the_right() {
    assert_values(
        Basis::Exact,
        30,
        &[
            ("[1, 2] * A", "[1, -3]"),
            ("A * [1, 2]", "[-1, -2]"),
            ("[1, 2] * A * ones(2)", "-2"),
            ("A^2 - 2*A/2 + eye(2)", "[[15, -6], [-12, 9]]"),
            ("A^-1", "[[-1/2, -1/4], [-1/2, -3/4]]"),
            ("[det(A), A[2, 1], transpose(A)[2, 1], A[1][2], length(A), det([[1, 2], [2, 4]])]", "[4, 2, 1, 1, 2, 0]"),
            ("matrix(10*i + j, i, 2, j, 3) * vector(k, k, 3)", "[74, 134]"),
            ("sum(A^k, k, 0, 1) + sum(A, k, 1, 0)", "[[-2, 1], [2, -1]]"),
            ("sqrt([[1, 2]] * [[2], [1]]) + 1", "3"),
        ],
    );
    assert_values(
        Basis::Proven,
        30,
        &[
            ("[1, 0] * expm(A) * ones(2)", "exp(-4)/3 + 2*exp(-1)/3"),
            ("inv(pi*A)[1, 2]", "-1/(4*pi)"),
            ("det([[pi, pi, 1], [pi, pi, 2], [pi, pi, 3]])", "0"),
            ("det([[pi, 1, 0], [0, pi, 1], [1, 0, pi]])", "pi^3 + 1"),
        ],
    );
}

#[test]
fn functions_agree_with_mpmath() {
    let cases = [
        ("binomial(2.5, 1.25)", "2.588892485704220912"),
        ("binomial(-2.5, 301)", "-3952.8732897742732147"),
        ("binomial(-0.5, 2.25)", "0.25169788055457703311"),
        ("binomial(100000, 50000) / 4^50000", "0.0025231262141967398855"),
        ("gamma(-1.5)", "2.3632718012073547031"),
        ("beta(0.5, 0.25)", "5.2441151085842396209"),
        ("bessel_i(-3, -2)", "-0.21273995923985265527"),
        ("tan(1e30)", "0.090485068063302172566"),
        ("(1 + 1e-30)^(1e30 + 0.5)", "2.7182818284590452354"),
    ];
    for (source, truth) in cases {
        let miss = run(&format!("{source} / {truth} - 1"), 5).unwrap().value;
        assert!(miss.as_number().unwrap().to_f64().abs() < 1e-18, "{source}");
    }
}

#[test]
fn inverse_angles_have_their_known_values() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("[arcsin(-1), arcsin(0), arcsin(1/2), arcsin(sqrt(0.5))]", "[-pi/2, 0, pi/6, pi/4]"),
            ("[arccos(-1), arccos(-1/2), arccos(0), arccos(1/2), arccos(1)]", "[pi, 2*pi/3, pi/2, pi/3, 0]"),
            ("[arctan(-inf), arctan(0), arctan(sqrt(3)), sin(arccos(1 - 2e-80)/2)]", "[-pi/2, 0, pi/3, 1e-40]"),
        ],
    );
    assert_values(Basis::Estimated, 30, &[("integral(arcsin(x) + arctan(x), x, 0, 1)", "3*pi/4 - 1 - log(2)/2")]);
    assert_stops(Failure::undefined, &[("arccos(-1.5)", "arccos(-1.5)", "from -1 to 1")]);
}

#[test]
fn precision_rises_against_cancellation() {
    assert_values(
        Basis::Proven,
        30,
        &[
            ("(exp(1e-100) - 1) * 1e100", "1 + 5e-101 + 1e-200/6 + 1e-300/24"),
            ("log(1 + 1e-200) / sinh(1e-200) + 5e-201 - 1e-400/2", "1"),
            ("sum((-100)^k / k!, k, 0, 600) * 1.0 + pi - pi", "sum((-100)^k / k!, k, 0, 600)"),
            ("if(exp(1e-80) > 1, 1, 2)", "1"),
            ("if(sqrt(2)^2 <= 2, 3, 3)", "3"),
            ("sin(pi)", "0"),
            ("log(sqrt(2)^2 / 2)", "0"),
            ("1e-40 * (sqrt(2)^2 - 2)", "0"),
        ],
    );
}

#[test]
fn the_scale_is_that_of_what_cancels() {
    for (source, scale) in
        [("sin(pi)", 1.0), ("log(1)", 1.0), ("1e-40 * (3 - 3)", 3e-40), ("(1 - 0.5)^100 * (1 - 1)", 8e-31)]
    {
        let ratio = run(source, 15).unwrap().scale.to_f64() / scale;
        assert!((0.4..2.5).contains(&ratio), "{source}: {ratio}");
    }
}

#[test]
fn logic_has_three_values() {
    let (yes, no) = ("1 < 2", "2 < 1");
    assert_values(
        Basis::Exact,
        30,
        &[
            ("1 < 2 <= 2 < inf", yes),
            ("1 < 2 < 2", no),
            ("sqrt(2)^2 == 2 or 1 < 2", yes),
            ("sqrt(2)^2 == 2 and 2 < 1", no),
            ("2 < 1 and 1/0 > 1", no),
            ("[1, 2] < [2, 3] and not [1, 2] < [2, 2] and [1, 2] != [1, 3] and [1, 2] > 0", yes),
            ("if(1 < 2, 5, 1/0)", "5"),
            ("2 - inf", "-inf"),
        ],
    );
    assert_no_value(&[
        "sqrt(2)^2 == 2",
        "1 / (sqrt(2)^2 - 2)",
        "log(sin(pi))",
        "tan(pi/2)",
        "inv([[pi, pi], [pi, pi]])",
    ]);
}

#[test]
fn only_what_provably_does_not_exist_is_undefined() {
    assert_stops(
        Failure::undefined,
        &[
            ("1 + log(-2)", "log(-2)", "must be positive, and is -2"),
            ("2 * 1/0", "2 * 1/0", "division by zero"),
            ("sqrt(1 - pi)", "sqrt(1 - pi)", "no real power"),
            ("gamma(-2)", "gamma(-2)", "pole"),
            ("inv([[1, 2], [2, 4]])", "inv([[1, 2], [2, 4]])", "singular"),
            ("inf - inf", "inf - inf", "no value"),
            ("beta_i(1, 0.5, 2)", "beta_i(1, 0.5, 2)", "real only for a whole b"),
            ("mgf(Exponential(sqrt(2)), 2)", "mgf(Exponential(sqrt(2)), 2)", ""),
        ],
    );
    assert_no_value(&["mgf(Exponential(sqrt(2)^2), 2)", "mean(Lomax(sqrt(2)^2 / 2, 1))"]);
}

#[test]
fn wrong_input_is_refused_at_its_place() {
    assert_stops(
        Failure::Invalid,
        &[
            ("exp(Exponential(1))", "Exponential(1)", "a number is needed here, and this is a law"),
            ("cdf(3, 1)", "3", "a law is needed"),
            ("[1, 2][3]", "3", "not from 1 to 2"),
            ("[1, 2] * [1, 2, 3]", "[1, 2] * [1, 2, 3]", "cannot multiply"),
            ("1 + eye(2)", "1 + eye(2)", "differ in shape"),
            ("eye(2) + 3*[0, 1]*[1, 0]", "3*[0, 1]*[1, 0]", "outer product"),
            ("mean(Erlang(2.5, 1))", "2.5", "whole number"),
            ("mean(Exponential(-1))", "Exponential(-1)", "rate"),
            ("mean(Hyperexponential([1/pi, 1/2], [1, 2]))", "Hyperexponential([1/pi, 1/2], [1, 2])", "1"),
            ("sum(k, k, 1, 2.5)", "2.5", "whole number"),
            ("sum(k, k, 1, 1e9)", "sum(k, k, 1, 1e9)", "at most"),
            ("eye(1e6)", "eye(1e6)", "rows and columns"),
            ("vector(ones(90000), k, 90000)", "vector(ones(90000), k, 90000)", "at most"),
        ],
    );
    let nested = "sum(sum(j*k, j, 1, 2000), k, 1, 1e6)";
    assert_stops(Failure::Unreached, &[(nested, nested, "limit")]);
}

#[test]
fn inexact_parameters_carry_their_error() {
    assert_values(
        Basis::Estimated,
        30,
        &[
            ("survival(Exponential(sqrt(2)), pi)", "exp(-pi*sqrt(2))"),
            ("mean(Hyperexponential([1/pi, 1 - 1/pi], [1, 2]))", "1/2 + 1/(2*pi)"),
            ("mean(PhaseType([1, 0], [[-pi, pi], [0, -sqrt(2)]]))", "1/pi + 1/sqrt(2)"),
            ("mgf(Exponential(1 + sqrt(2)*1e-20), 1)", "1 + 1e20/sqrt(2)"),
            ("adjustment_coefficient(insurer(pi))", "2 - 1/pi"),
            ("step_mgf(insurer(pi), adjustment_coefficient(insurer(pi)))", "1"),
        ],
    );
}

#[test]
fn a_quantity_in_a_binder_is_listed_once() {
    let source = "sum(step_mean(insurer(k)) + adjustment_coefficient(insurer(1)), k, 1, 5)";
    let names: Vec<_> = run(source, 15).unwrap().quantities.iter().map(|result| result.quantity).collect();
    assert_eq!(names, ["step_mean", "adjustment_coefficient"]);
    assert_values(Basis::Proven, 30, &[(source, "-15/2")]);
}

#[test]
fn invariant_parts_are_computed_once_and_never_stale() {
    let work = |source: &str| {
        let (term, session) = (Scope::default().resolve(&plain(source)).unwrap(), Session::default());
        let ledger = Ledger::new(&term, &Point::new());
        Evaluator::new(&ledger, &session.effort(15)).eval(&term).unwrap();
        ledger.work()
    };
    assert!(work("sum(k * det(expm(eye(12))), k, 1, 100)") < 2 * work("det(expm(eye(12)))"));
    assert_values(Basis::Exact, 30, &[("sum(sum(j * cube(k + 1), j, 1, 3), k, 1, 3)", "6 * (8 + 27 + 64)")]);
}

#[test]
fn the_deadline_ends_a_long_sum() {
    let (term, session) = (Scope::default().resolve(&plain("sum(sin(k), k, 1, 1e6)")).unwrap(), Session::default());
    let effort = Effort { deadline: Deadline::after(Some(Duration::ZERO)), ..session.effort(15) };
    assert_eq!(evaluate(&term, &Point::new(), &effort).unwrap_err().failure, Failure::TimedOut);
}
