use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;
use rug::ops::Pow;

use super::*;

const FINE: u32 = 600;

/// A ball of any size and width, and a point inside it.
fn ball_and_point() -> impl Strategy<Value = (Ball, Float)> {
    (-1.0..1.0f64, -30..8i32, -90..3i64, -1.0..=1.0f64).prop_map(|(fraction, size, width, offset)| {
        let mid = Float::with_val(64, fraction) << size;
        let radius = Magnitude::power_of_two(i64::from(size) + width);
        let point = Float::with_val(FINE, offset) * radius.to_float() + &mid;
        (Ball::around(mid, radius), point)
    })
}

fn covers(ball: &Ball, truth: Float) -> bool {
    !ball.is_bounded() || (ball.lower() <= truth && truth <= ball.upper())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn arithmetic_covers_every_point((a, x) in ball_and_point(), (b, y) in ball_and_point(), n in -9..9i32) {
        prop_assert!(covers(&(&a + &b), x.clone() + &y));
        prop_assert!(covers(&(&a - &b), x.clone() - &y));
        prop_assert!(covers(&(&a * &b), x.clone() * &y));
        prop_assert!(covers(&(&a / &b), x.clone() / &y));
        prop_assert!(covers(&(&a * i64::from(n)), x.clone() * n));
        prop_assert!(covers(&(&a / i64::from(n)), x.clone() / n));
        prop_assert!(covers(&a.powi(n.into()), x.clone().pow(n)));
        prop_assert!(covers(&a.pow(&b), x.clone().pow(&y)));
        prop_assert!(covers(&a.max(&b), x.clone().max(&y)));
        let mut sum = a.clone();
        sum.add_product(&a, &b);
        prop_assert!(covers(&sum, x.clone() * &y + &x));
    }

    #[test]
    fn functions_cover_every_point((a, x) in ball_and_point()) {
        prop_assert!(covers(&a.abs(), x.clone().abs()));
        prop_assert!(covers(&a.exp(), x.clone().exp()));
        prop_assert!(covers(&a.ln(), x.clone().ln()));
        prop_assert!(covers(&a.exp_m1(), x.clone().exp_m1()));
        prop_assert!(covers(&a.ln_1p(), x.clone().ln_1p()));
        prop_assert!(covers(&(&a + 1).ln(), x.clone().ln_1p()));
        prop_assert!(covers(&a.recip(), x.clone().recip()));
        prop_assert!(covers(&a.atan(), x.clone().atan()));
        prop_assert!(covers(&a.square(), x.clone().square()));
        prop_assert!(a.least_magnitude().to_float() <= x.clone().abs());
        prop_assert!(covers(&a.sqrt(), x.clone().sqrt()));
        prop_assert!(covers(&a.sin_cos().0, x.clone().sin()));
        prop_assert!(covers(&a.sin_cos().1, x.clone().cos()));
        prop_assert!(covers(&a.cosh(), x.clone().cosh()));
    }
}

#[test]
fn enclosures_stay_tight() {
    let third = Ball::new(&Rational::from((1, 3)), 200);
    let round_trip = (third.exp().ln().sqrt().square() / &third).recip();
    assert!(round_trip.contains(&Rational::from(1)));
    assert!(round_trip.digits() > 57.0);
}

#[test]
fn a_product_of_wide_balls_is_their_true_range() {
    let range = |low: f64, high: f64| Ball::new(low, 64).hull(&Ball::new(high, 64));
    let ranges = [(1.0, 3.0), (-5.0, -0.5), (-1.0, 4.0), (-7.0, 2.0), (-2.0, 2.0), (0.0, 6.0)];
    for ((a, b), (c, d)) in ranges.into_iter().flat_map(|first| ranges.map(|second| (first, second))) {
        let (product, corners) = (range(a, b) * range(c, d), [a * c, a * d, b * c, b * d]);
        let (least, most) = (corners.into_iter().fold(99.0, f64::min), corners.into_iter().fold(-99.0, f64::max));
        assert!((0.0..1e-12).contains(&(least - product.lower()).to_f64()), "{product}");
        assert!((0.0..1e-12).contains(&(product.upper() - most).to_f64()), "{product}");
    }
}

#[test]
fn underflow_is_not_an_exact_zero_and_overflow_is_unbounded() {
    assert!(!Ball::new(-1e30, 64).exp().is_zero());
    assert!(!Ball::new(1e30, 64).exp().is_bounded());
    assert!(!(Ball::unbounded(64) * Ball::zero(64)).is_bounded());
}
