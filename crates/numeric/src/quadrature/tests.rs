use std::cell::Cell;

use super::*;
use crate::random::stream;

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

/// Asks for 13 digits between consecutive `points`, and gives those that were reached.
#[track_caller]
fn assert_roughly(f: impl Fn(&Ball) -> Ball, points: &[f64], truth: Ball) -> f64 {
    let end = |x: f64| x.is_finite().then(|| ball(x));
    let breaks = points[1..points.len() - 1].iter().copied().map(ball).collect();
    let range = Range { from: end(points[0]), to: end(points[points.len() - 1]), breaks };
    let value = integrate(&|x| Ok(f(x)), &range, 13, Deadline::NEVER).unwrap();
    assert!(value.overlaps(&truth) && value.digits() >= 12.0, "{value} against {truth}");
    value.digits()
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
    assert_roughly(|x| (x * -1_000_000_000).exp() * 1_000_000_000 + 1, &[0.0, 1.0], ball(2.0));
    assert_integral(|x| ((x - 1) * ball(1e20)).exp() * ball(1e20) + 1, 0.0, 1.0, ball(2.0), 2000);
}

#[test]
fn infinite_ranges_work_at_any_scale() {
    for scale in [1e-12, 3e-5, 1.0, 700.0, 1e12] {
        assert_integral(|x| (-x / ball(scale)).exp() * x, 0.0, INFINITY, ball(scale).square(), 1000);
        assert_integral(|x| (x / ball(scale) + 1).pow(&ball(-1.125)), 0.0, INFINITY, ball(scale) * 8, 1500);
        let gaussian = |x: &Ball| (-(x / ball(scale)).square()).exp();
        assert_integral(gaussian, -INFINITY, INFINITY, Ball::pi(BITS).sqrt() * ball(scale), 2000);
        let truth = (Ball::pi(BITS) * ball(scale)).sqrt();
        assert_roughly(|x| (-x / ball(scale)).exp() / x.sqrt(), &[0.0, INFINITY], truth);
        assert_roughly(|x| x.pow(&ball(-1.25)), &[scale, INFINITY], ball(scale).pow(&ball(-0.25)) * 4);
    }
    let density = |x: &Ball, rate: f64| (-x * ball(rate)).exp() * ball(rate);
    assert_roughly(|x| density(x, 1e9) + density(x, 1e-9), &[0.0, INFINITY], ball(2.0));
}

#[test]
fn kinks_and_jumps_are_covered_wherever_they_lie() {
    let third = ball(1.0) / 3;
    assert_integral(|x| (x - &third).abs(), 0.0, 1.0, ball(5.0) / 18, 4000);
    let mut stream = stream(1, 0);
    for _ in 0..300 {
        let place: f64 = rand::RngExt::random(&mut stream);
        let (at, rest) = (ball(place), 1 - ball(place));
        let step = |x: &Ball| Ball::new(if *x.mid() < place { 1 } else { 2 }, x.bits());
        let three_halves = |x: &Ball| x.sqrt() * x * 2 / 3;
        assert_roughly(|x| (x - &at).abs(), &[0.0, 1.0], (at.square() + rest.square()) / 2);
        assert_roughly(step, &[0.0, 1.0], 2 - &at);
        assert_roughly(|x| (x - &at).abs().sqrt(), &[0.0, 1.0], three_halves(&at) + three_halves(&rest));
        assert!(assert_roughly(step, &[0.0, place, 1.0], 2 - &at) >= 13.0);
        assert_roughly(|x| (&at - x).sqrt().recip(), &[0.0, place], at.sqrt() * 2);
    }
}

#[test]
fn divergent_integrals_fail() {
    assert!(run(Ball::recip, 0.0, 1.0).is_err());
    assert!(run(Ball::recip, -1.0, 1.0).is_err());
    assert!(run(Ball::recip, 1.0, INFINITY).is_err());
    assert!(run(|x| (x * 3 - 1).recip().times_power_of_two(-60) + 1, 0.0, 1.0).is_err());
    assert!(run(|x| (x - ball(0.3)).recip(), 0.0, 1.0).is_err());
    assert!(run(|x| (x * x.ln()).recip(), 2.0, INFINITY).is_err());
    assert!(run(|x| x.sin_cos().0, 0.0, INFINITY).is_err());
    assert!(run(Ball::exp, 0.0, INFINITY).is_err());
    assert!(run(|x| (x - ball(0.5)).sqrt(), 0.0, 1.0).is_err());
}
