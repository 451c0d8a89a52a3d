//! The four binders against closed forms, and against the integrands that fool quadrature.

use ruincheck_crosscheck::Session;
use ruincheck_numeric::{Failure, Magnitude};
use ruincheck_syntax::scope::fixture::{scope, text};

use crate::numerical::fixture::assert_absent;
use crate::{Evaluation, Point, Stop, evaluate};

const DIGITS: u32 = 30;

fn run(source: &str, digits: u32) -> Result<Evaluation, Stop> {
    let definitions = [
        ("T", "[[-3, 1, 0.5], [0.5, -2, 1], [1, 0.25, -4]]"),
        ("start", "[0.5, 0.3, 0.2]"),
        ("exits", "-T*ones(3)"),
        ("chain", "PhaseType(start, T)"),
        ("firm", "Insurer(1.5, Exponential(1), Exponential(1))"),
        ("bump(z, width)", "exp(-(z/width)^2) / (width*sqrt(pi))"),
    ];
    let scope = scope("", &definitions);
    let term = scope.parse(&text(source)).and_then(|expr| scope.resolve(&expr));
    evaluate(
        &term.unwrap_or_else(|problem| panic!("{source}: {problem:?}")),
        &Point::new(),
        &Session::default().effort(digits),
    )
}

/// What is wrong with the value of `source`, which must cover `truth` and have `least` digits of its scale.
fn fault(source: &str, truth: &str, digits: u32, least: u32) -> Option<String> {
    let found = match run(source, digits) {
        Ok(found) => found,
        Err(stop) => return Some(format!("{source}: {}", stop.failure)),
    };
    let truth = run(truth, 3 * DIGITS).unwrap().value;
    let (ours, theirs) = (found.value.numbers(), truth.numbers());
    let allowed = found.scale * Magnitude::power_of_ten(-(least as i32));
    let wrong = ours.iter().zip(&theirs).find(|(ours, theirs)| !ours.overlaps(theirs) || ours.error() > allowed);
    let wrong = wrong.map(|(ours, theirs)| format!("{source}: {ours} against {theirs}"));
    wrong.or_else(|| (ours.len() != theirs.len()).then(|| format!("{source}: wrong shape")))
}

/// Each line is an expression and its true value, set off by " = ".
#[track_caller]
fn assert_values_to(digits: u32, least: u32, lines: &str) {
    let cases = lines.trim().lines().map(|line| line.trim().split_once(" = ").unwrap());
    let faults: Vec<String> = cases.filter_map(|(source, truth)| fault(source, truth, digits, least)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_values(lines: &str) {
    assert_values_to(DIGITS, DIGITS - 2, lines);
}

/// No line has a value, and none is claimed not to exist.
#[track_caller]
fn assert_no_values(lines: &str) {
    let fault = |source: &str| match run(source.trim(), DIGITS) {
        Err(Stop { failure: Failure::Unreached(_) | Failure::Imprecise(_), .. }) => None,
        Err(stop) => Some(format!("{source}: {:?}", stop.failure)),
        Ok(found) => Some(format!("{source}: {}", found.value.numbers()[0])),
    };
    let faults: Vec<String> = lines.trim().lines().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn everyday_integrals_have_all_their_digits() {
    assert_values(
        "integral(x^2*exp(-0.3*x), x, 0, 2) = 2*gamma_p(3, 0.6)/0.3^3
         integral(x^2*exp(-0.3*x), x, 0, inf) = 2/0.3^3
         integral(x^5*exp(-1e9*x), x, 0, inf) = 120e-54
         integral(x^5*exp(-x/1e12), x, 0, inf) = 120e72
         integral(exp(0.999*x)*exp(-x), x, 0, inf) = 1000
         integral(z^2.7*exp(-z), z, 0, 3.1) = gamma_p(3.7, 3.1)*gamma(3.7)
         integral(x^(-0.9), x, 0, 1) = 10
         integral((0.3 - x)^(-0.9), x, 0.1, 0.3) = 10*0.2^0.1
         integral(1/sqrt(1 - x^2), x, -1, 1) = pi
         integral(log(x)*exp(-x) - log(x)*exp(-2*x)*2, x, 0, inf) = log(2)
         integral(exp(-x^2/2), x, -inf, inf) = sqrt(2*pi)
         integral(1/(1 + x^2), x, inf, 0) = -pi/2
         integral(x/(exp(x) - 1), x, 0, inf) = pi^2/6
         integral((exp(-x) - exp(-3*x))/x, x, 0, inf) = log(3)
         integral(2^(-x), x, 0, inf) = 1/log(2)
         integral(sin(x), x, 0, 2*pi) = 0
         integral(sin(x)^2 + cos(x)^2 - 1, x, 0, 1) = 0
         integral(exp(cos(x)), x, 0, pi) = pi*bessel_i(0, 1)
         integral(erfc(x), x, 0, inf) = 1/sqrt(pi)
         integral(gamma_q(2.5, x), x, 0, inf) = 2.5
         integral(sum(x^k/k!, k, 0, 30)*exp(-x), x, 0, inf) = 31
         integral(7, x, 1, 3) + integral(1/x, x, 0, 0) = 14
         laplace(t^2*sin(t), t, 2) = 22/125
         laplace(exp(-t), t, -0.5) = 2",
    );
}

#[test]
fn kinks_and_jumps_are_found() {
    assert_values(
        "integral(abs(x - 1/3), x, 0, 1) = 5/18
         integral(min(x, 2)*exp(-x), x, 0, inf) = 1 - exp(-2)
         integral(max(x^2 - 2, 0), x, 0, 2) = 4*(sqrt(2) - 1)/3
         integral(if(0.3 < x < 0.3 + 1e-20, 1e20, 0), x, 0, 1) = 1
         integral(if((x - 0.3)^2 < 1e-24, 1, 0), x, 0, 1) = 2e-12
         integral(if(x*x - 0.6*x + 0.09 < 1e-24, 1, 0), x, 0, 1) = 2e-12
         integral(if(x > 0 and not x > 1, log(x), 0), x, -5, 5) = -1
         integral(floor(x), x, 0, 100.5) = 5000
         integral(floor(x^2), x, 0, 2) = 5 - sqrt(2) - sqrt(3)
         integral(floor(x)*exp(-x), x, 0, inf) = 1/(exp(1) - 1)
         integral(abs(sin(x))*exp(-x), x, 0, inf) = 1/(2*tanh(pi/2))
         integral(abs(x)^(-0.5), x, -1, 1) = 4
         integral(sin(x)/x - sin(-x)/(-x) + 1, x, -1, 1) = 2",
    );
}

#[test]
fn narrow_peaks_are_found() {
    assert_values(
        "integral(exp(-1e8*(x - 0.37)^2), x, 0, 1) = sqrt(pi)/1e4
         integral(1 + bump(x - 0.37, 1e-25), x, 0, 1) = 2
         integral(exp(x) + 1e-20*bump(x - 0.37, 1e-5), x, 0, 1) = exp(1) - 1 + 1e-20
         integral(1 + exp(-1e12*x*x + 0.74e12*x - 0.1369e12), x, 0, 1) = 1 + sqrt(pi)/1e6
         integral(bump(x - 1e6, 1), x, 0, inf) = 1
         integral(x^5*exp(-x) + bump(x - 1e6, 1), x, 0, inf) = 121
         integral(exp(-x) + bump(log(x) - 200, 1)/x, x, 0, inf) = 2
         integral(exp(-x) + 1e-90*exp(-x/1e90), x, 0, inf) = 2
         integral(1 + 1e60*exp(-1e60*x), x, 0, 1) = 2
         integral(1 + x^5*exp(-1e9*x)*1e54, x, 0, 1) = 121
         integral((exp(x) + x^5000/5000!*1e-10 * exp(x)*exp(-x))*exp(-x), x, 0, 1e4) = 1e4 + 1e-10
         integral(1e-12/((x - 0.37)^2 + 1e-24), x, -inf, inf) = pi
         integral(1 + tanh(1e9*(x - 0.3)) - tanh(1e9*(x - 0.3) - 1), x, 0, 1) = 1 + 2e-9
         integral(1 + 1/cosh(1e9*(x^2 - 0.5))*x, x, 0, 1) = 1 + pi/2e9
         integral(1 + exp(-1e6*sin(x)^2), x, 1, 1 + 3*pi) = 3*pi*(1 + exp(-5e5)*bessel_i(0, 5e5))
         integral(1 + bump(erf(x) - 0.5, 1e-9)*exp(-x^2), x, 0, 1) = 1 + sqrt(pi)/2
         integral(1 + density(Lognormal(0, 1e-9), x), x, 0, 7) = 8
         integral(1 + density(Uniform(x, x + 1e-9), 0.5), x, 0, 1) = 2",
    );
}

#[test]
fn peaks_inside_a_nested_binder_are_found() {
    assert_values_to(
        12,
        10,
        "integral(1 + integral(bump(x - 0.37, 1e-4)*y, y, 0, 1), x, 0, 1) = 1.5
        integral(1 + integral(bump(x - y, 1e-4), y, 0.37, 0.371), x, 0, 1) = 1.001
        integral(1 + sum(bump(x - 0.37, 1e-4)/2^k, k, 1, inf), x, 0, 1) = 2
        integral(1 + expectation(if(0.37 < x < 0.3701, y, 0), y, Uniform(0, 1)), x, 0, 1) = 1.00005
        integral(1 + diff(tanh(1e6*(x - 0.37)), x), x, 0, 1) = 3
        integral(1 + gamma_p(1e6*x, 370000) - gamma_p(1e6*x + 1000, 370000), x, 0.1, 1) = 0.901",
    );
}

#[test]
fn every_mode_of_a_mixture_counts() {
    assert_values(
        "integral(0.9*exp(-x) + 0.1*x^1999*exp(-x)/1999!, x, 0, inf) = 1
         integral(x*exp(-x) + 2^3000*x^2999*exp(-2*x)/2999! + 3^20000*x^19999*exp(-3*x)/19999!, x, 0, inf) = 3
         integral(1/(1 + x)^2 + 37^100000*x^99999*exp(-37*x)/99999!, x, 0, inf) = 2
         integral(2*x + x^2999999*(1 - x)^6999999/beta(3e6, 7e6), x, 0, 1) = 2
         expectation(1 + x^4999/4999!, x, Exponential(1)) = 2
         laplace(1 + t^4999/4999!, t, 1) = 2",
    );
}

#[test]
fn an_integral_that_is_shown_to_diverge_has_a_sign() {
    assert_absent(&[
        ("integral(1/x, x, 0, 1)", "inf"),
        ("integral(1/x, x, 1, inf)", "inf"),
        ("integral(1/x^2, x, 1, 0)", "-inf"),
        ("integral(1/(x*log(x)), x, 0, 0.5)", "-inf"),
        ("integral(exp(-x) + 1e-200/(1 + x), x, 0, inf)", "inf"),
        ("integral(1 - 1e-80/(x - 0.37)^2, x, 0, 1)", "-inf"),
        ("integral((1 - x)^100*exp((1 - x)^-0.01), x, 0, 1)", "inf"),
        ("laplace(exp(2*t), t, 1)", "inf"),
        ("expectation(x^2, x, Lomax(2, 1))", "inf"),
        ("expectation(exp(x/100), x, Mixture([0.5, 0.5], [Lognormal(0, 0.1), Uniform(0, 1)]))", "inf"),
        ("integral(1/x, x, -1, 1)", "undefined"),
        ("integral(1 + 1e-25/(x - 0.3), x, 0, 1)", "undefined"),
        ("integral(x, x, -inf, inf)", "undefined"),
        ("integral(x*log(-1), x, 0, 1)", "undefined"),
    ]);
}

#[test]
fn what_may_diverge_or_cannot_be_resolved_has_no_value() {
    assert_no_values(
        "integral(1/(x^2 - 2), x, 0, 2)
         integral(tan(x), x, 0, 3)
         integral(sin(x), x, 0, inf)
         integral(sin(x)^2/x, x, 1, inf)
         integral(x*cos(x), x, 0, inf)
         integral(log(x), x, -1, 1)
         integral(1 + 1/(x^2 - 2), x, 0, inf)
         integral([1, 1/x], x, 0, 1)
         integral(if(x < 2, x, 0)*mean(Lomax(1, 1)), x, 0, 1)
         integral(1 + bump(x - 0.37, 1e-200), x, 0, 1)
         integral(floor(x)*exp(-x) + bump(log(x) - 70, 0.01)/x, x, 0, inf)",
    );
}

#[test]
fn oscillating_tails_that_converge_have_a_value() {
    assert_values(
        "integral(sin(x)/x, x, 0, inf) = pi/2
         integral(cos(3*x)/(1 + x^2), x, -inf, inf) = pi*exp(-3)
         integral(sin(x)^2/x^2, x, 0, inf) = pi/2
         integral(sin(x)/sqrt(x), x, 0, inf) = sqrt(pi/2)
         laplace(cos(t), t, 1e-4) = 1e-4/(1 + 1e-8)",
    );
}

#[test]
fn bodies_may_hold_laws_matrices_and_integrals() {
    assert_values(
        "integral(start*expm(T*x)*exits, x, 0, inf) = 1
         integral(x*start*expm(T*x)*exits, x, 0, inf) = mean(chain)
         integral(expm(T*(2 - x)), x, 0, 2) = inv(T)*(expm(2*T) - eye(3))
         integral(expm(T + x*eye(3)), x, 0, 1) = expm(T)*(exp(1) - 1)
         integral([x, [1, x^2]*[x, 1]], x, 0, 1) = [1/2, 5/6]
         integral(start*inv(x*eye(3) - T)^2*exits, x, 0, inf) = 1
         integral(survival(chain, x), x, 0, inf) = mean(chain)
         integral(density(chain, x)*cdf(chain, x), x, 0, 2) = cdf(chain, 2)^2/2
         integral(survival(Weibull(0.4, 1e6), x), x, 0, inf) = 1e6*gamma(3.5)
         integral(survival(Lomax(1.2, 3), x), x, 0, inf) = 15
         integral(density(Exponential(pi), x), x, -1, 1) = 1 - exp(-pi)
         integral(density(Gamma(0.5, 2), y)*density(Gamma(0.3, 2), 1 - y), y, 0, 1) = density(Gamma(0.8, 2), 1)
         integral(density(Exponential(r), 2)*exp(-r), r, 0, inf) = 1/9
         integral(integral(exp(-x*y), y, 0, x)*x, x, 0, 1) = 1 - sqrt(pi)*erf(1)/2
         integral(integral(abs(x - y), y, 0, 1), x, 0, 1) = 1/3
         integral(integral(exp(-x - 2*y), y, x, inf), x, 0, inf) = 1/6",
    );
}

#[test]
fn expectations_include_atoms_and_mixtures() {
    assert_values(
        "expectation(x^2, x, Deterministic(3)) = 9
         expectation(min(x, 2), x, Exponential(0.05)) = (1 - exp(-0.1))/0.05
         expectation(if(x >= 2, x, 0), x, Mixture([0.25, 0.75], [Deterministic(2), Uniform(1, 3)])) = 0.5 + 0.75*1.25
         expectation(sqrt((x - 1)*(x - 2)), x, Mixture([0.5, 0.5], [Deterministic(0), Deterministic(3)])) = sqrt(2)
         expectation([x, x^2], x, Gamma(0.2, 1e-9)) = [2e8, 2.4e17]
         expectation(x, x, Erlang(1000000, 2)) = 500000
         expectation(x, x, Lognormal(10, 3)) = exp(14.5)
         expectation([1, x], x, Exponential(sqrt(2))) = [1, 1/sqrt(2)]
         expectation(exp(x/2), x, chain) = mgf(chain, 0.5)
         expectation(x, x, Hyperexponential([0.5, 0.5], [1e-9, 1e9])) = (1e9 + 1e-9)/2
         expectation(x, x, Coxian([1e6], [1e6, 1e-6])) = mean(Coxian([1e6], [1e6, 1e-6]))",
    );
}

#[test]
fn a_model_quantity_can_be_integrated() {
    let line = "integral(step_mgf(firm, y)*(1 - y), y, 0, 0.5) = log(1.75)/1.5";
    assert_values_to(12, 9, line);
}

#[test]
fn transforms_are_inverted() {
    assert_values(
        "inverse_laplace(1/(s + 1), s, 2) = exp(-2)
         inverse_laplace(1/(s + 1e-9)^3, s, 2e11) = 2e22*exp(-200)
         inverse_laplace(1/(s + 1)^200, s, 200) = 200^199*exp(-200)/199!
         inverse_laplace(1/(s + 1)^200, s, 1) = exp(-1)/199!
         inverse_laplace(exp(-100/s)/s, s, 1) = sum((-100)^k/k!^2, k, 0, 100)
         inverse_laplace(1/(sqrt(s)*sinh(sqrt(s))), s, 1) = 1 + 2*sum((-1)^k*exp(-k^2*pi^2), k, 1, 9)
         inverse_laplace(arctan(2/s), s, 3) = sin(6)/3
         inverse_laplace(1/(s - 2), s, 30) = exp(60)
         inverse_laplace(1/(s^2 + 100), s, 20) = sin(200)/10
         inverse_laplace(1/s + 1e-20/(s^2 + 2500), s, 3) = 1 + 1e-20*sin(150)/50
         inverse_laplace(exp(-sqrt(s))/s, s, 0.5) = erfc(1/sqrt(2))
         inverse_laplace(1/sqrt(s^2 - 1), s, 3) = bessel_i(0, 3)
         inverse_laplace(log(1 + 1/s), s, pi) = (1 - exp(-pi))/pi
         inverse_laplace(mgf(Gamma(2.5, 3), -s)/s, s, 1) = gamma_p(2.5, 3)
         inverse_laplace((1 - mgf(chain, -s))/s, s, 4) = survival(chain, 4)
         inverse_laplace(start*inv(s*eye(3) - T), s, 1) = start*expm(T)",
    );
}

#[test]
fn delays_are_taken_out() {
    assert_values(
        "inverse_laplace(exp(-s)/s, s, 1.001) = 1
         inverse_laplace(exp(-s)/s, s, 0.999) = 0
         inverse_laplace((1 - exp(-s))/s^2, s, 1) = 1
         inverse_laplace(mgf(Uniform(0, 1), -s)^3, s, 1.5) = 3/4
         inverse_laplace(1/(s*(1 - exp(-s))), s, 3.5) = 4
         inverse_laplace(exp(2*(exp(-s) - 1))/s, s, 2.5) = 5*exp(-2)
         inverse_laplace(0.5/(s - 0.5*(1 - mgf(Deterministic(1), -s))), s, 0.5) = exp(0.25)/2",
    );
}

#[test]
fn hidden_delays_are_found_on_both_sides_of_their_time() {
    assert_values(
        "inverse_laplace((exp(2*s) + 3)*exp(-2*s)/(2 + s), s, 2.0001) = exp(-4.0002) + 3*exp(-0.0002)
         inverse_laplace((exp(2*s) + 3)*exp(-2*s)/(2 + s), s, 1.9999) = exp(-3.9998)
         inverse_laplace(1/(s*exp(s)), s, 1 + 1e-12) = 1
         inverse_laplace(1/(s*exp(5*s)), s, 1) = 0
         inverse_laplace((exp(-5*s) + exp(-6*s))*exp(5*s)/s, s, 1.5) = 2
         inverse_laplace((1 + exp(-s) - 1 - exp(-2*s))*exp(s)/s, s, 0.5) = 1
         inverse_laplace(1/(s*(exp(s) - 1)), s, 3.0001) = 3
         inverse_laplace(2*sinh(s/2)*exp(-s/2)/s, s, 0.99999) = 1
         inverse_laplace(tanh(s/2)/s, s, 2.00001) = 1
         inverse_laplace(1/(s*cosh(s)), s, 2) = 2
         inverse_laplace(sqrt(exp(-2*s))/s, s, 1.00001) = 1
         inverse_laplace(log(1 - 0.5*exp(-s))/s, s, 2.00001) = -0.625
         inverse_laplace((0.5 + 0.5*exp(-s))^100/s, s, 2.0001) = 5051/2^100
         inverse_laplace(exp(pi*s)*exp(-pi*s)*(1 + exp(-s))/s, s, 1.0001) = 2
         inverse_laplace(exp(-sqrt(s^2 - 1))/sqrt(s^2 - 1), s, 1.0001) = bessel_i(0, sqrt(1.0001^2 - 1))
         inverse_laplace(mgf(Gamma(2.5, 2), 3*(exp(-s) - 1))/s, s, 1.0001) = 0.4^2.5*2.5
         inverse_laplace(mgf(Uniform(1, 2), -s)/mgf(Deterministic(1), -s), s, 0.9999) = 1",
    );
}

#[test]
fn a_transform_may_hold_an_integral() {
    let poisson = "inverse_laplace(exp(-2.5*integral((1 - 1/(1 + v))/v, v, 0, s))/(s*(1 + s)), s, 3) = gamma_p(3.5, 3)";
    assert_values_to(15, 14, poisson);
    let waits = "mgf(Erlang(2, 1), -v)";
    let erlang = format!("inverse_laplace(exp(-2*integral((1 - {waits})/v, v, 0, s))/(s*(1 + s)^2), s, 6)");
    let error = run(&format!("{erlang} - 0.559253266196535576656607526165"), 20).unwrap().value.numbers()[0].ball(64);
    assert!(error.magnitude() < Magnitude::of(1e-19), "{error}");
}

#[test]
fn what_cannot_be_inverted_has_no_value() {
    assert_no_values(
        "inverse_laplace(exp(-s)/s, s, 1)
         inverse_laplace(1/(s^2 + 100), s, 1e6)
         inverse_laplace(exp(s)/s, s, 1)
         inverse_laplace(exp(-s^2), s, 1)
         inverse_laplace(1/(s*cosh(s)), s, 3)
         inverse_laplace(integral(exp(-s*x), x, 0, 1), s, 0.999)
         inverse_laplace((2 + 1/s)^-s/s, s, 0.6932)
         inverse_laplace(arctan(exp(-s))/s, s, 1.0001)
         inverse_laplace(abs(s), s, 1)
         inverse_laplace(1/s, s, 0)",
    );
}
