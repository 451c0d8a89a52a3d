use std::cell::Cell;

use rug::Float;

use super::*;
use crate::{Ball, Deadline, Magnitude, Outcome};

/// The root, and the number of evaluations.
fn solve(f: impl Fn(&Ball) -> Ball, low: f64, high: f64, digits: u32) -> Outcome<(Ball, u32)> {
    let count = Cell::new(0);
    let counted = |x: &Ball| {
        count.set(count.get() + 1);
        Ok(f(x))
    };
    let root =
        certified_root(&counted, &Float::with_val(53, low), &Float::with_val(53, high), digits, Deadline::NEVER)?;
    Ok((root, count.get()))
}

#[track_caller]
fn assert_root(found: Outcome<(Ball, u32)>, truth: &Ball, digits: f64, most_evaluations: u32) {
    let (root, evaluations) = found.unwrap();
    assert!(root.overlaps(truth) && root.digits() >= digits, "{root} against {truth}");
    assert!(evaluations <= most_evaluations, "{evaluations} evaluations");
}

#[test]
fn a_thousand_digits_take_few_evaluations() {
    assert_root(solve(|x| x.exp() - 2, 0.0, 5.0, 1000), &Ball::new(2, 4000).ln(), 1000.0, 24);
    assert_root(solve(|x| x.sin_cos().0, -4.0, -3.0, 30), &-Ball::pi(200), 30.0, 12);
}

#[test]
fn brackets_may_span_many_magnitudes() {
    let truth = Ball::new(3, 200).sqrt().times_power_of_two(-300);
    for (low, high) in [(1e-300, 1e300), (0.0, 1e10), (-1e-95, 1.0)] {
        assert_root(solve(|x| x.times_power_of_two(300).square() - 3, low, high, 30), &truth, 30.0, 36);
    }
}

#[test]
fn flat_steep_and_cancelling_functions_reach_the_digits() {
    let third = Ball::one(300) / 3;
    assert_root(solve(|x| (x * 3 - 1).powi(9), 0.0, 1.0, 30), &third, 30.0, 260);
    assert_root(solve(|x| ((x * 3 - 1) * 100_000).exp_m1(), 0.0, 1.0, 30), &third, 30.0, 60);
    let drowned = |x: &Ball| ((x * 3 - 1).times_power_of_two(-150) + 1).ln();
    assert_root(solve(drowned, 0.0, 1.0, 30), &third, 30.0, 40);
}

#[test]
fn a_blurred_function_gives_the_bracket_that_it_allows() {
    let blurred = |x: &Ball| (x.square() - 2).widened(Magnitude::of(1e-9));
    let (root, evaluations) = solve(blurred, 0.0, 9.0, 30).unwrap();
    assert!(root.overlaps(&Ball::new(2, 200).sqrt()) && (8.5..10.0).contains(&root.digits()), "{root}");
    assert!(evaluations < 20, "{evaluations}");
}

#[test]
fn a_bracket_without_a_sign_change_is_refused() {
    assert!(solve(|x| x.square() + 1, -1.0, 1.0, 10).is_err());
    assert!(brent(&mut |x| 1e-200 * (x * x + 1.0), -1.0, 1.0, 1e-10).is_err());
    assert!(brent(&mut |x| if x.abs() < 0.5 { f64::NAN } else { x }, -1.0, 1.0, 1e-10).is_err());
}

#[test]
fn brent_is_relative_on_both_axes() {
    for (x_unit, y_unit) in [(1.0, 1.0), (1e-200, 1e-250), (1e12, 1e200), (-1e-12, 1e-300)] {
        let mut evaluations = 0;
        let mut f = |x: f64| {
            evaluations += 1;
            y_unit * ((x / x_unit).exp() - 2.0)
        };
        let root = brent(&mut f, 0.0, 1e6 * x_unit, 1e-14).unwrap();
        assert!((root / x_unit / std::f64::consts::LN_2 - 1.0).abs() < 1e-14, "{root}");
        assert!(evaluations < 30, "{evaluations}");
    }
}
