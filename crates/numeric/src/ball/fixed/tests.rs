//! Against MPFR with many more bits, on random arguments and on those at the steps of the tables.

use rand::RngExt;
use rug::float::Constant;

use super::*;
use crate::random::stream;

const FINE: u32 = 700;

/// Arguments of up to 370 bits. Most lie at or close to a multiple of a step of some table.
fn arguments() -> impl Iterator<Item = Float> {
    let mut stream = stream(1, 0);
    let periods =
        [Float::with_val(FINE, 1), Float::with_val(FINE, Constant::Log2), Float::with_val(FINE, Constant::Pi)];
    (0..20_000).map(move |round| {
        let noise = (0..6).fold(Float::new(FINE), |sum, _| (sum + stream.random::<u64>()) >> 64u32) - 0.5f64;
        let x = if round % 4 == 0 {
            noise << stream.random_range(-40..=LARGEST_EXPONENT)
        } else {
            let places = stream.random_range(0..19u32);
            let steps = stream.random_range(-2i32 << places..=2 << places);
            ((periods[round % 4 - 1].clone() * steps) >> places) + (noise >> stream.random_range(10..500u32))
        };
        Float::with_val(stream.random_range(2..370), x)
    })
}

/// The function must answer for nearly all arguments that `applies` picks, with the truth in a tight ball.
fn holds(ours: impl Fn(&Float, u32) -> Option<Ball>, truth: fn(Float) -> Float, applies: fn(&Float) -> bool) {
    let (mut asked, mut answered) = (0, 0);
    for x in arguments() {
        let is_asked = applies(&x) && x.prec() < 300;
        asked += u32::from(is_asked);
        let Some(ball) = ours(&x, x.prec()) else { continue };
        answered += u32::from(is_asked);
        let truth = truth(Float::with_val(FINE, &x));
        let (radius, ulp) = (ball.radius().to_float(), truth.clone().abs() >> (x.prec() - 1));
        assert!((truth - ball.mid()).abs() <= radius && radius <= ulp, "{ball} at {x}");
    }
    assert!(answered * 10 > asked * 9, "{answered} of {asked}");
}

#[test]
fn exp_encloses_the_truth() {
    holds(exp, Float::exp, |_| true);
}

#[test]
fn ln_encloses_the_truth() {
    holds(ln, Float::ln, |x| *x > 0);
}

#[test]
fn sin_and_cos_enclose_the_truth() {
    holds(|x, bits| Some(sin_cos(x, bits)?.0), Float::sin, |_| true);
    holds(|x, bits| Some(sin_cos(x, bits)?.1), Float::cos, |_| true);
}

#[test]
fn atan_encloses_the_truth() {
    holds(atan, Float::atan, |x| x.clone().abs() < 1);
}

#[test]
fn exact_cases_are_left_to_mpfr() {
    let (zero, one) = (Ball::zero(100), Ball::one(100));
    assert!(zero.exp().is_point() && one.ln().is_zero() && zero.sin_cos().0.is_zero() && zero.atan().is_zero());
}
