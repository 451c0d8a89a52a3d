//! Two witnesses against each other, on seeded random laws and in any unit of money.

use rand::RngExt;
use rug::ops::Pow;
use ruincheck_numeric::Matrix;
use ruincheck_numeric::random::{Stream, stream};

use super::*;

#[derive(Clone, Copy)]
enum Rates {
    Distinct,
    Equal,
    NearlyEqual,
    Stiff,
}

const RATES: [Rates; 4] = [Rates::Distinct, Rates::Equal, Rates::NearlyEqual, Rates::Stiff];

fn share(stream: &mut Stream) -> Rational {
    (stream.random_range(10..90), 100).into()
}

fn leaving_rates(kind: Rates, stream: &mut Stream) -> Vec<Rational> {
    let (order, first) = (stream.random_range(2..5), share(stream));
    let rate = |i: i32| match kind {
        Rates::Distinct => share(stream),
        Rates::Equal => first.clone(),
        Rates::NearlyEqual => Rational::from(10).pow(-stream.random_range(5..40i32)) * i + &first,
        Rates::Stiff => Rational::from(10).pow(i * stream.random_range(1..5)) * &first,
    };
    (0..order).map(rate).collect()
}

fn coxian(kind: Rates, stream: &mut Stream) -> Law {
    let rates = leaving_rates(kind, stream);
    let advance: Vec<_> = rates[..rates.len() - 1].iter().map(|rate| share(stream) * rate).collect();
    let exit = rates.iter().enumerate().map(|(i, rate)| rate - advance.get(i).cloned().unwrap_or_default()).collect();
    Law::coxian(advance, exit).unwrap()
}

/// Every phase leads to every other.
fn cyclic(kind: Rates, stream: &mut Stream) -> Law {
    let rates = leaving_rates(kind, stream);
    let order = rates.len();
    let generator =
        Matrix::from_fn(
            order,
            order,
            |i, j| if i == j { -rates[i].clone() } else { share(stream) * &rates[i] / order },
        );
    Law::phase_type((0..order).map(|i| (2 * (i + 1), order * (order + 1)).into()).collect(), generator).unwrap()
}

fn other_laws() -> Vec<Law> {
    let with = |build: fn(Rational, Rational) -> Outcome<Law>, a, b| build(number(a), number(b)).unwrap();
    let atom_and_more =
        vec![Law::deterministic(number("0.25")).unwrap(), with(Law::uniform, "0", "9"), exponential("0.4")];
    vec![
        with(Law::gamma, "0.6", "0.2"),
        with(Law::gamma, "2.5", "1"),
        with(Law::uniform, "0.3", "4"),
        with(Law::weibull, "1.7", "3"),
        Law::erlang(4, number("2")).unwrap(),
        Law::hyperexponential(numbers("0.3 0.7"), numbers("2 0.3")).unwrap(),
        Law::mixture(numbers("0.1 0.5 0.4"), atom_and_more).unwrap(),
        with(Law::weibull, "0.7", "3"),
        with(Law::lognormal, "0.8", "0.9"),
        with(Law::lomax, "3", "7"),
    ]
}

/// Has a net profit, since the premium is half as much again as the claims need.
fn loaded(waits: Law, claims: Law) -> Model {
    let mean = |law: &Law| Rational::from_f64(law.mean(64).unwrap().to_f64()).unwrap();
    Model::Insurer(Insurer::new(mean(&claims) / mean(&waits) * 3 / 2, waits, claims).unwrap())
}

/// The methods agree on every quantity, and the ratio lies between its constants.
fn assert_consistent(model: &Model, digits: u32) {
    let (session, coverage) = (Session::default(), Coverage::TwoWitnesses);
    let checked =
        |name, arguments: &[Rational]| model.quantity(name, arguments, &session.effort(digits).with_coverage(coverage));
    let value = |name, arguments: &[Rational]| with_digits(checked(name, arguments), model, digits);
    assert!(value("step_mean", &[]).is_negative() && value("step_variance", &[]).is_positive());
    let root = Rational::from_f64(value("adjustment_coefficient", &[]).to_f64()).unwrap();
    assert!((value("step_mgf", &[root]).to_f64() - 1.0).abs() < 1e-6);
    let ratio = value("bound_ratio", &[number("0.4")]);
    let constant = |name| checked(name, &[]).unwrap().value().unwrap().ball(64);
    assert!(
        !(constant("lower_constant") - &ratio).is_positive() && !(constant("upper_constant") - ratio).is_negative()
    );
}

#[test]
fn methods_agree_on_books_with_random_phases() {
    for (seed, kind) in (0..).zip(RATES) {
        let stream = &mut stream(1, seed);
        for default in [coxian(kind, stream), cyclic(kind, stream)] {
            let model = loans("10 1.5 40", default);
            assert_consistent(&model, 16);
            agreed(&model, "step_mgf", &[-share(stream) / 100], 30, Coverage::TwoWitnesses);
        }
    }
}

#[test]
fn methods_agree_on_insurers_with_random_phases() {
    for (seed, kind) in (0..).zip(RATES) {
        let stream = &mut stream(2, seed);
        let (waits, claims) = (coxian(kind, stream), cyclic(kind, stream));
        let model = if seed % 2 == 0 { loaded(waits, claims) } else { loaded(claims, waits) };
        assert_consistent(&model, 12);
    }
}

#[test]
fn every_law_has_two_witnesses_as_a_default_time() {
    for default in other_laws() {
        assert_consistent(&loans("10 2 0.9", default), 20);
    }
}

#[test]
fn every_law_has_two_witnesses_as_waits_and_as_claims() {
    let laws = other_laws();
    let light_tailed = laws[..6].iter().rev().cycle();
    for (waits, claims) in laws.iter().zip(light_tailed) {
        assert_consistent(&loaded(waits.clone(), claims.clone()), 8);
    }
}

#[test]
fn the_unit_of_money_changes_nothing() {
    let default = coxian(Rates::Distinct, &mut stream(3, 0));
    let in_unit = |unit: &str| {
        let claims = Law::erlang(3, number(unit).recip() * 4).unwrap();
        [loans(&format!("{unit} 2 3"), default.clone()), insurer(unit, exponential("1"), claims)]
    };
    for (unit, coverage) in
        [("1e-3", Coverage::TwoWitnesses), ("1e5", Coverage::TwoWitnesses), ("1e12", Coverage::EveryMethod)]
    {
        for (plain, scaled) in in_unit("1").iter().zip(in_unit(unit)) {
            for (name, power) in
                [("step_mean", 1), ("step_variance", 2), ("adjustment_coefficient", -1), ("lower_constant", 0)]
            {
                let expected = witnessed(plain, name, "") * &number(unit).pow(power);
                assert_overlap(&agreed(&scaled, name, &[], 30, coverage), &expected);
            }
        }
    }
}
