use std::cell::Cell;

use super::*;
use crate::numeric::random::stream;

const BITS: u32 = 400;
const INFINITY: f64 = f64::INFINITY;

fn ball(x: f64) -> Ball {
    Ball::new(x, BITS)
}

/// The integral to 30 digits, and the number of evaluations.
fn run(f: impl Fn(&Ball) -> Ball, from: f64, to: f64) -> Outcome<(Ball, u32)> {
    let end = |x: f64| x.is_finite().then(|| ball(x));
    let count = Cell::new(0);
    let counted = |x: &Ball| {
        count.set(count.get() + 1);
        Ok(f(x))
    };
    let value = integrate(&counted, &Range { from: end(from), to: end(to), breaks: Vec::new() }, 30, Deadline::NEVER)?;
    Ok((value, count.get()))
}

#[track_caller]
fn assert_integral(f: impl Fn(&Ball) -> Ball, from: f64, to: f64, truth: Ball, most_evaluations: u32) {
    let (value, evaluations) = run(f, from, to).unwrap();
    assert!(value.overlaps(&truth) && value.digits() >= 29.5, "{value} against {truth}");
    assert!(evaluations <= most_evaluations, "{evaluations} evaluations");
}

#[track_caller]
fn assert_f64(f: impl Fn(f64) -> f64, points: &[f64], truth: f64, most_error: f64) {
    let (value, error) = integrate_f64(&f, points, 1e-13).unwrap();
    assert!((value - truth).abs() <= error && error <= most_error * truth.abs(), "{value} ± {error} against {truth}");
}

#[test]
fn gauss_rules_are_exact_to_their_degree() {
    for order in [1, 2, 7, 64, 201] {
        let degree = 2 * order as i64 - 2;
        let rule = gauss_legendre(order, 150);
        let sum = rule.iter().fold(Ball::zero(150), |sum, (x, weight)| sum + x.powi(degree) * weight);
        assert!(sum.overlaps(&(ball(2.0) / (degree + 1))) && sum.digits() > 40.0, "{order}: {sum}");
        assert!(rule.len() == order && rule.is_sorted_by(|a, b| a.0.mid() < b.0.mid()));
    }
    assert_eq!(gauss_legendre_f64(3)[2], (0.6f64.sqrt(), 5.0 / 9.0));
}

#[test]
fn smooth_integrands_are_cheap() {
    assert_integral(Ball::exp, 0.0, 1.0, ball(1.0).exp_m1(), 40);
    assert_integral(Ball::exp, 1.0, 0.0, -ball(1.0).exp_m1(), 40);
    assert_integral(|x| (x.square() + 1).recip(), -5.0, 5.0, ball(5.0).atan() * 2, 1000);
    assert_integral(|x| x.sin_cos().0.square(), 0.0, 100.0, 50 - ball(200.0).sin_cos().0 / 4, 2000);
    assert!(run(Ball::exp, 2.0, 2.0).unwrap().0.is_zero());
}

#[test]
fn singular_ends_keep_their_digits() {
    let power = |x: &Ball| x.pow(&(ball(-9.0) / 10));
    assert_integral(power, 0.0, 1.0, ball(10.0), 1000);
    assert_integral(|x| power(&(3 - x)), 2.0, 3.0, ball(10.0), 1000);
    assert_integral(Ball::ln, 0.0, 1.0, ball(-1.0), 1000);
    assert_integral(|x| ((1 - x) * (x + 1)).sqrt().recip(), -1.0, 1.0, Ball::pi(BITS), 2000);
    let cancelling = |x: &Ball| ((x.exp() - 1) * x - (x.exp() - 1 - x)) / x.square();
    assert_integral(cancelling, 0.0, 1.0, ball(1.0).exp() - 2, 200);
}

#[test]
fn a_thin_layer_at_an_end_is_not_lost_on_a_background() {
    assert_f64(|x| 1.0 + 1e9 * (-1e9 * x).exp(), &[0.0, 1.0], 2.0, 1e-12);
    assert_integral(|x| ((x - 1) * ball(1e20)).exp() * ball(1e20) + 1, 0.0, 1.0, ball(2.0), 2000);
}

#[test]
fn infinite_ranges_work_at_any_scale() {
    for scale in [1e-12, 3e-5, 1.0, 700.0, 1e12] {
        assert_integral(|x| (-x / ball(scale)).exp() * x, 0.0, INFINITY, ball(scale).square(), 1000);
        assert_integral(|x| (x / ball(scale) + 1).pow(&ball(-1.125)), 0.0, INFINITY, ball(scale) * 8, 1500);
        let gaussian = |x: &Ball| (-(x / ball(scale)).square()).exp();
        assert_integral(gaussian, -INFINITY, INFINITY, Ball::pi(BITS).sqrt() * ball(scale), 2000);
        assert_f64(|x| (-x / scale).exp() / x.sqrt(), &[0.0, INFINITY], (std::f64::consts::PI * scale).sqrt(), 1e-12);
        assert_f64(|x| x.powf(-1.25), &[scale, INFINITY], 4.0 * scale.powf(-0.25), 1e-12);
    }
    assert_f64(|x| (-x * 1e9).exp() * 1e9 + (-x / 1e9).exp() / 1e9, &[0.0, INFINITY], 2.0, 1e-12);
}

#[test]
fn kinks_and_jumps_are_covered_wherever_they_lie() {
    let third = ball(1.0) / 3;
    assert_integral(|x| (x - &third).abs(), 0.0, 1.0, ball(5.0) / 18, 4000);
    let mut stream = stream(1, 0);
    for _ in 0..300 {
        let at: f64 = rand::RngExt::random(&mut stream);
        assert_f64(|x| (x - at).abs(), &[0.0, 1.0], (at * at + (1.0 - at).powi(2)) / 2.0, 1e-12);
        assert_f64(|x| if x < at { 1.0 } else { 2.0 }, &[0.0, 1.0], 2.0 - at, 1e-11);
        assert_f64(|x| (x - at).abs().sqrt(), &[0.0, 1.0], (at.powf(1.5) + (1.0 - at).powf(1.5)) / 1.5, 1e-12);
        assert_f64(|x| if x < at { 1.0 } else { 2.0 }, &[0.0, at, 1.0], 2.0 - at, 1e-13);
        assert_f64(|x| (at - x).powf(-0.5), &[0.0, at], 2.0 * at.sqrt(), 1e-4);
    }
}

#[test]
fn divergent_integrals_fail() {
    assert!(run(Ball::recip, 0.0, 1.0).is_err());
    assert!(run(Ball::recip, -1.0, 1.0).is_err());
    assert!(run(Ball::recip, 1.0, INFINITY).is_err());
    assert!(run(|x| (x * 3 - 1).recip().times_power_of_two(-60) + 1, 0.0, 1.0).is_err());
    type Case = (fn(f64) -> f64, [f64; 2]);
    let divergent: [Case; 6] = [
        (f64::recip, [0.0, 1.0]),
        (|x| 1.0 / (x - 0.3), [0.0, 1.0]),
        (|x| 1.0 / (x * x.ln()), [2.0, INFINITY]),
        (f64::sin, [0.0, INFINITY]),
        (f64::exp, [0.0, INFINITY]),
        (|x| if x < 0.5 { f64::NAN } else { 1.0 }, [0.0, 1.0]),
    ];
    for (f, points) in divergent {
        assert!(integrate_f64(&f, &points, 1e-10).is_err(), "{points:?}");
    }
}
