//! Every expected value is the function of a tabled transform pair.

use num_complex::Complex64;

use super::*;

const BITS: u32 = 1200;

type Transform<'a> = &'a dyn Fn(&ComplexBall) -> Outcome<ComplexBall>;

fn inversion(transform: Transform<'_>, digits: u32) -> Inversion<'_> {
    let (abscissa, deadline) = (Ball::zero(64), Deadline::NEVER);
    Inversion { transform, abscissa, frequency: 0.0, digits, spare_digits: TAIL_DIGITS, deadline }
}

fn euler(transform: &dyn Fn(Complex64) -> Outcome<Complex64>) -> EulerInversion<'_> {
    let deadline = Deadline::NEVER;
    EulerInversion {
        transform,
        abscissa: 0.0,
        frequency: 0.0,
        noise: 1e-15,
        tolerance: 1e-10,
        most_nodes: 2000,
        deadline,
    }
}

fn number(x: f64) -> Ball {
    Ball::new(x, BITS)
}

#[track_caller]
fn assert_both(inversion: &Inversion, time: &Ball, truth: &Ball) {
    for value in [inversion.talbot(time).unwrap(), inversion.bromwich(time).unwrap()] {
        assert!(value.overlaps(truth) && value.digits() >= f64::from(inversion.digits), "{value} for {truth}");
    }
}

#[test]
fn poles_and_branch_points_invert_at_any_precision_and_scale() {
    for digits in [6, 30, 100] {
        for time in [1e-30, 0.3, 7.0].map(number) {
            assert_both(&inversion(&|s| Ok((s + 1).powi(-2)), digits), &time, &(&time * (-&time).exp()));
            assert_both(
                &inversion(&|s| Ok((-s.ln() / 2).exp()), digits),
                &time,
                &(Ball::pi(BITS) * &time).sqrt().recip(),
            );
        }
    }
}

#[test]
fn a_far_tail_keeps_its_digits_by_tilting_or_by_more_digits() {
    let time = number(230.0);
    let plain = inversion(&|s| Ok((s + 1).recip()), 20);
    assert_both(&plain, &time, &(-&time).exp());
    assert_both(&Inversion { abscissa: number(-1.0), spare_digits: 0, ..plain }, &time, &(-&time).exp());
    // e^(−√s)/√s belongs to e^(−1/(4t))/√(πt), which is 1e-110 here.
    let time = number(1.0 / 1024.0);
    let truth = number(-256.0).exp() / (Ball::pi(BITS) * &time).sqrt();
    assert_both(&inversion(&|s| Ok((-(s.ln() / 2).exp() - s.ln() / 2).exp()), 15), &time, &truth);
}

#[test]
fn oscillation_is_followed_up_to_the_stated_frequency() {
    let sine = Inversion { frequency: 1.0, ..inversion(&|s| Ok((s * s + 1).recip()), 25) };
    for time in [2.0, 150.0].map(number) {
        assert_both(&sine, &time, &time.sin_cos().0);
    }
    assert!(matches!(sine.bromwich(&number(1e9)), Err(Failure::Unreached(_))));
}

#[test]
fn the_error_covers_the_truth_near_a_kink() {
    let ramp = Inversion { spare_digits: 60, ..inversion(&|s| Ok((-s.clone()).exp() / (s * s)), 15) };
    let fast = euler(&|s| Ok((-s).exp() / (s * s)));
    for time in [0.5, 0.9, 0.99, 1.0, 1.001, 1.03, 1.2, 2.0, 5.0] {
        let truth = (number(time) - 1).max(&number(0.0));
        if let Ok(value) = ramp.bromwich(&number(time)) {
            assert!(value.overlaps(&truth), "{value} at {time}");
        }
        if let Ok((value, error)) = fast.at(time) {
            assert!((value - truth.to_f64()).abs() <= error, "{value} ± {error} at {time}");
        }
    }
    assert!(ramp.bromwich(&number(2.0)).unwrap().digits() >= 15.0);
    assert!(ramp.talbot(&number(0.5)).is_err());
}

#[test]
fn a_transform_of_limited_accuracy_gives_fewer_digits() {
    let rough = inversion(&|s| Ok((s + 1).recip().widened(Magnitude::power_of_ten(-25))), 30);
    let value = rough.talbot(&number(1.0)).unwrap();
    assert!(value.overlaps(&number(-1.0).exp()) && (12.0..25.0).contains(&value.digits()), "{value}");
}

#[test]
fn euler_reaches_ten_digits_in_f64() {
    let cases = [
        (EulerInversion { abscissa: -1.0, ..euler(&|s| Ok((s + 1.0).powi(-2))) }, 230.0, 230.0 * (-230f64).exp()),
        (euler(&|s| Ok(s.sqrt().inv())), 1e-9, (std::f64::consts::PI * 1e-9).sqrt().recip()),
        (euler(&|s| Ok(s.powi(-11))), 2.0, 1024.0 / 3_628_800.0),
        (EulerInversion { frequency: 1.0, ..euler(&|s| Ok((s * s + 1.0).inv())) }, 300.0, 300f64.sin()),
    ];
    for (inversion, time, truth) in cases {
        let (value, error) = inversion.at(time).unwrap();
        assert!((value - truth).abs() <= error && error < 1e-9 * truth.abs(), "{value} ± {error} for {truth}");
    }
}
