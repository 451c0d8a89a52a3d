//! Tables of cases for tests. Every wrong case of a table is reported, not only the first.

use ruincheck_crosscheck::Session;
use ruincheck_numeric::{Basis, Estimate, Failure};
use ruincheck_syntax::scope::fixture::{scope, text};

use super::{Body, Evaluated, Evaluation, Evaluator, Ledger, Stop, evaluate_to};
use crate::{Point, Value};

const DEFINITIONS: &[(&str, &str)] = &[
    ("A", "[[-3, 1], [2, -2]]"),
    ("cube(y)", "y^3"),
    ("poisson(k, m)", "exp(-m) * m^k / k!"),
    ("negative_binomial(k, r, p)", "binomial(k + r - 1, k) * p^r * (1 - p)^k"),
    ("gamma_density(x, a, b)", "b^a * x^(a - 1) * exp(-b*x) / gamma(a)"),
    ("insurer(c)", "Insurer(c, Exponential(1), Exponential(2))"),
];

pub(super) fn run(source: &str, digits: u32) -> Result<Evaluation, Stop> {
    let scope = scope("", DEFINITIONS);
    let term = scope.parse(&text(source)).and_then(|expr| scope.resolve(&expr));
    let term = term.unwrap_or_else(|problem| panic!("{source}: {problem:?}"));
    evaluate_to(&term, &Point::new(), &Session::default().effort(digits))
}

/// Does `work` on `source` as the body of a binder.
pub(super) fn with_body<T>(source: &str, variable: &str, work: impl FnOnce(&Body) -> Evaluated<T>) -> T {
    let scope = scope(variable, DEFINITIONS);
    let term = scope.parse(&text(source)).and_then(|expr| scope.resolve(&expr)).unwrap();
    let (ledger, session) = (Ledger::new(&term, &Point::new()), Session::default());
    let evaluator = Evaluator::new(&ledger, &session.effort(30));
    work(&Body { evaluator, term: &term, variable: &variable.into(), span: term.span }).unwrap()
}

fn assert_each<C>(
    cases: &[C],
    source: impl Fn(&C) -> &str,
    is_right: impl Fn(&C, &Result<Evaluation, Stop>) -> bool,
    digits: u32,
) {
    let complaint = |case: &C| {
        let result = run(source(case), digits);
        let shown = match &result {
            Ok(Evaluation { value: Value::Number(x), scale, .. }) => {
                format!("{x} ({}, scale {:e})", x.basis(), scale.to_f64())
            }
            Ok(other) => format!("{:?}", other.value),
            Err(stop) => format!("{:?} at {:?}", stop.failure, stop.span),
        };
        (!is_right(case, &result)).then(|| format!("{} gave {shown}", source(case)))
    };
    let wrong: Vec<String> = cases.iter().filter_map(complaint).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

/// Whether `found` covers the closed form `truth`, with `digits` digits of itself or, for 0, of its scale.
fn covers(found: &Evaluation, truth: &str, digits: u32, weakest: Basis) -> bool {
    let truth = run(truth, 2 * digits + 40).unwrap().value;
    let is_close = |(x, truth): (&Estimate, &Estimate)| {
        let is_zero = truth.as_exact().is_some_and(|exact| *exact == 0);
        let reached = if is_zero && !x.error().is_zero() { (found.scale / x.error()).log10() } else { x.digits() };
        x.overlaps(truth) && reached >= f64::from(digits) && x.basis() <= weakest
    };
    match (&found.value, &truth) {
        (Value::Infinite { negative: a }, Value::Infinite { negative: b }) | (Value::Truth(a), Value::Truth(b)) => {
            a == b
        }
        (value, truth) => {
            value.described() == truth.described() && value.numbers().into_iter().zip(truth.numbers()).all(is_close)
        }
    }
}

/// Each source, asked for 30 digits, has at least `digits` of its closed form, on a basis no weaker than `weakest`.
pub(super) fn assert_values(weakest: Basis, digits: u32, cases: &[(&str, &str)]) {
    let is_right =
        |case: &(&str, &str), result: &Result<_, _>| result.as_ref().is_ok_and(|x| covers(x, case.1, digits, weakest));
    assert_each(cases, |case| case.0, is_right, 30);
}

/// Each source has either no value, or one that covers its closed form.
pub(super) fn assert_never_wrong(cases: &[(&str, &str)]) {
    let is_right = |case: &(&str, &str), result: &Result<_, Stop>| match result {
        Ok(found) => covers(found, case.1, 0, Basis::Estimated),
        Err(stop) => stop.is_unreached() || stop.is_imprecise(),
    };
    for digits in [8, 30] {
        assert_each(cases, |case| case.0, is_right, digits);
    }
}

/// Each source has no value, and is not said to be invalid or provably undefined.
pub(super) fn assert_no_value(sources: &[&str]) {
    let is_right = |_: &&str, result: &Result<_, Stop>| {
        result.as_ref().is_err_and(|stop| stop.is_unreached() || stop.is_imprecise())
    };
    for digits in [8, 30] {
        assert_each(sources, |source| source, is_right, digits);
    }
}

/// Each source is shown to have no finite value: to diverge to `inf` or `-inf`, or to be `undefined` otherwise.
pub(super) fn assert_absent(cases: &[(&str, &str)]) {
    let is_right = |case: &(&str, &str), result: &Result<_, Stop>| {
        let Err(Stop { failure: failure @ Failure::Undefined(_), .. }) = result else { return false };
        case.1 == failure.divergence().map_or("undefined", |it| if it.negative { "-inf" } else { "inf" })
    };
    assert_each(cases, |case| case.0, is_right, 15);
}

/// Each case is a source, the text at fault, and part of the message of a failure of that `kind`.
pub(super) fn assert_stops(kind: fn(String) -> Failure, cases: &[(&str, &str, &str)]) {
    let is_right = |&(source, place, cause): &(&str, &str, &str), result: &Result<_, Stop>| {
        result.as_ref().is_err_and(|stop| {
            let message = stop.failure.to_string();
            let is_of_kind = std::mem::discriminant(&stop.failure) == std::mem::discriminant(&kind(String::new()));
            message.contains(cause) && is_of_kind && source[stop.span.start..stop.span.end] == *place
        })
    };
    assert_each(cases, |case| case.0, is_right, 15);
}
