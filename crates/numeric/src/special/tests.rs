use rug::{Float, Rational};

use super::*;
use crate::{Ball, Magnitude};

/// A function, its arguments and its value to 50 digits from mpmath, on each line.
const REFERENCES: &str = include_str!("../../../../tests/data/special-functions.txt");

fn number(text: &str, bits: u32) -> Ball {
    Ball::new(Float::parse(text).unwrap(), bits)
}

fn call(name: &str, arguments: &[Ball]) -> Ball {
    match (name, arguments) {
        ("gamma", [x]) => gamma(x),
        ("ln_gamma", [x]) => ln_gamma(x),
        ("beta", [a, b]) => beta(a, b),
        ("erf", [x]) => erf(x),
        ("erfc", [x]) => erfc(x),
        ("normal_cdf", [x]) => normal_cdf(x),
        ("normal_quantile", [p]) => normal_quantile(p),
        ("bessel_i", [nu, x]) => bessel_i(nu, x),
        ("gamma_p", [a, x]) => gamma_p(a, x),
        ("gamma_q", [a, x]) => gamma_q(a, x),
        ("beta_i", [a, b, x]) => beta_i(a, b, x),
        ("gamma_p_inv", [a, p]) => gamma_p_inv(a, p),
        ("gamma_q_inv", [a, q]) => gamma_q_inv(a, q),
        ("beta_i_inv", [a, b, p]) => beta_i_inv(a, b, p),
        _ => panic!("no function {name} of {} arguments", arguments.len()),
    }
}

fn parse(text: &str, bits: u32) -> (&str, Vec<Ball>) {
    let (name, arguments) = text.split_once(' ').unwrap();
    (name, arguments.split(' ').map(|argument| number(argument, bits)).collect())
}

fn value(text: &str, bits: u32) -> Ball {
    let (name, arguments) = parse(text, bits);
    call(name, &arguments)
}

fn references() -> impl Iterator<Item = (&'static str, Ball)> {
    REFERENCES.lines().map(|line| {
        let (text, truth) = line.rsplit_once(' ').unwrap();
        let truth = number(truth, 200);
        (text, truth.clone().widened(truth.magnitude() * Magnitude::power_of_ten(-49)))
    })
}

#[track_caller]
fn assert_close(found: &Ball, truth: &Ball, digits: f64) {
    assert!(found.overlaps(truth) && found.digits() > digits, "{found} against {truth}");
}

#[test]
fn reference_values_are_enclosed_tightly() {
    for (text, truth) in references() {
        for bits in [53, 128, 400] {
            let found = value(text, bits);
            assert!(found.overlaps(&truth), "{text} at {bits} bits: {found}");
            assert!(found.digits() > f64::from(bits) * 0.301 - 6.0, "{text} at {bits} bits: {found}");
        }
    }
}

#[test]
fn a_wide_ball_covers_the_value_at_a_point_inside() {
    for (text, truth) in references() {
        let (name, arguments) = parse(text, 64);
        for (i, width) in (0..arguments.len()).flat_map(|i| [(i, -3), (i, -14), (i, -30)]) {
            let mut wide = arguments.clone();
            let shift = wide[i].times_power_of_two(width);
            wide[i] = (&wide[i] + &shift).widened(shift.magnitude() * Magnitude::of(1.01));
            assert!(call(name, &wide).overlaps(&truth), "{text}, argument {i}, width 2^{width}");
        }
    }
    assert!(gamma(&Ball::new(1.5, 64).widened(Magnitude::of(0.5))).contains(&Rational::from((8857, 10000))));
}

#[test]
fn huge_parameters_keep_their_digits() {
    assert_close(&value("beta_i 1e8 1e8 0.5", 128), &number("0.5", 128), 36.0);
    assert_close(&value("beta_i_inv 1e6 1e6 0.5", 128), &number("0.5", 128), 36.0);
    // Ramanujan: P(n, n) = ½ + θ·nⁿe⁻ⁿ/n!, with θ = 1/3 + 4/(135n) + O(n⁻²).
    let n = number("1e8", 200);
    let theta = (Ball::new(3, 200).recip() + 4 / (&n * 135)).widened(Magnitude::of(1e-18));
    let truth = theta * (&n * n.ln() - &n - ln_gamma(&(&n + 1))).exp() + number("0.5", 200);
    assert_close(&value("gamma_p 1e8 1e8", 128), &truth, 36.0);
    assert_close(&value("gamma_p 1e400 2e400", 128), &Ball::one(128), 36.0);
    assert!(value("gamma_q 1 1e30", 128).magnitude() < Magnitude::power_of_two(-1_000_000));
    assert!(value("gamma_p_inv 1e-12 0.5", 128).magnitude() < Magnitude::power_of_two(-1_000_000));
}

#[test]
fn identities_hold_to_a_thousand_digits() {
    let bits = 3400;
    let (pi, x) = (Ball::pi(bits), number("7.3", bits));
    assert_close(&value("gamma 0.5", bits), &pi.sqrt(), 1000.0);
    assert_close(&(value("gamma 0.25", bits) * value("gamma 0.75", bits)), &(&pi * Ball::new(2, bits).sqrt()), 1000.0);
    assert_close(&gamma::ln_gamma_from_tails(&x), &ln_gamma(&x), 700.0);
    assert_close(&value("gamma_q 0.5 400", bits), &value("erfc 20", bits), 1000.0);
    assert_close(&value("beta_i 0.5 0.5 0.25", bits), &Ball::new(3, bits).recip(), 1000.0);
    assert_close(&value("bessel_i 0.5 7.3", bits), &((2 / (pi * &x)).sqrt() * x.sinh()), 1000.0);
}

#[test]
fn the_edges_of_a_domain_have_values_and_the_outside_has_none() {
    for text in ["gamma_p 2.5 0", "beta_i 2 3 0", "gamma_p_inv 2 0", "gamma_q_inv 2 1", "normal_quantile 0.5"] {
        assert!(value(text, 64).is_zero(), "{text}");
    }
    for text in ["gamma_q 2.5 0", "beta_i 2 3 1", "beta_i_inv 2 3 1", "bessel_i 0 0", "gamma 2"] {
        assert_close(&value(text, 64), &Ball::one(64), 30.0);
    }
    let outside = ["gamma 0", "gamma -3", "gamma_p 0 1", "gamma_p 1 -1", "beta_i 1 1 2", "gamma_p_inv 2 1"];
    for text in outside.into_iter().chain(["normal_quantile 0", "bessel_i 0.5 -1", "bessel_i 0 1e30", "gamma 1e30"]) {
        assert!(!value(text, 64).is_bounded(), "{text}");
    }
    let (two, blur) = (Ball::new(2, 128), Magnitude::power_of_two(-100));
    assert!(gamma_p(&two, &Ball::zero(128).widened(blur)).magnitude() < blur * blur);
    assert_close(&beta_i(&two, &two, &Ball::one(128).widened(blur)), &Ball::one(128), 36.0);
}

#[test]
fn a_shape_that_is_all_but_whole_keeps_the_digits_of_a_small_tail() {
    for bits in 56..130 {
        let (shape, x) = (17 / Ball::new(&rug::Rational::from((17, 10)), bits) + 1, Ball::new(0.053, bits));
        let tail = gamma_p(&shape, &x);
        // The series x¹¹e⁻ˣ/11!·(1 + x/12 + …).
        assert!(tail.digits() > 12.0 && (tail.to_f64() / 2.211989014352e-22 - 1.0).abs() < 1e-11, "{bits}: {tail}");
    }
}
