//! The gamma and beta functions.
//!
//! MPFR rounds ln Γ correctly at a point. Over a narrow ball |ψ(x)| ≤ |ln x| + 1/x bounds the
//! slope, and over a wide one convexity puts the extremes at the ends or at the one minimum.

use std::cell::RefCell;
use std::collections::VecDeque;

use rug::{Float, Integer};

use super::fraction::Fraction;
use super::range::{Span, between_corners, bits_lost_to, to_precision};
use crate::fault::{Routine, spoiled};
use crate::{Ball, Magnitude};

/// Above this precision MPFR's first call, which builds Bernoulli numbers, is too slow.
const MOST_STIRLING_BITS: u32 = 8000;
const LARGEST_FACTORIAL: u32 = 2000;
/// How many of the latest values of ln Γ each thread keeps.
const REMEMBERED: usize = 32;
/// ln Γ has its minimum between these arguments, and stays above this value.
const MINIMUM_AT: [f64; 2] = [1.4616, 1.4617];
const BELOW_MINIMUM: f64 = -0.121_486_3;

pub fn gamma(x: &Ball) -> Ball {
    let bits = x.bits();
    if let Some(value) = exact_gamma(x.mid()).filter(|_| x.is_point()) {
        return Ball::new(&value, bits);
    }
    let x = x.with_bits(bits + bits_lost_to(x.magnitude()));
    let value = if x.is_positive() { ln_gamma(&x).exp() } else { reflected(&x) };
    value.with_bits(bits)
}

/// Γ(x) = π / (sin πx · Γ(1 − x)). The sine is taken from the nearest pole, so that it keeps its digits.
fn reflected(x: &Ball) -> Ball {
    let pole = x.mid().clone().round();
    let pi = Ball::pi(x.bits());
    let sine = ((x - Ball::point(pole.clone())) * &pi).sin_cos().0;
    if sine.contains_zero() {
        return Ball::unbounded(x.bits());
    }
    let value = pi / sine * (-ln_gamma(&(1 - x))).exp();
    if (pole >> 1u32).is_integer() { value } else { -value }
}

/// The logarithm of Γ(x), where that is positive.
pub fn ln_gamma(x: &Ball) -> Ball {
    if !x.is_positive() {
        return gamma(x).ln();
    }
    if x.is_point() {
        return ln_gamma_at(x.mid(), x.bits());
    }
    if x.radius().times_power_of_two(20) < x.least_magnitude() {
        let rough = x.with_bits(53);
        let slope = rough.ln().magnitude() + rough.recip().magnitude();
        return ln_gamma_at(x.mid(), x.bits()).widened(slope * x.radius());
    }
    let ends = x.monotone(ln_gamma_at);
    let may_hold_minimum = x.lower() < MINIMUM_AT[1] && x.upper() > MINIMUM_AT[0];
    if may_hold_minimum { ends.hull(&Ball::new(BELOW_MINIMUM, x.bits())) } else { ends }
}

fn exact_gamma(x: &Float) -> Option<Integer> {
    let whole = x.to_u32_saturating().filter(|n| x.is_integer() && (1..=LARGEST_FACTORIAL).contains(n))?;
    Some(Integer::factorial(whole - 1).into())
}

/// Γ(n + ½) = √π · (2n − 1)!! / 2ⁿ.
fn half_integer_gamma(x: &Float, bits: u32) -> Option<Ball> {
    let twice = x.clone() << 1u32;
    let odd = twice.to_u32_saturating().filter(|&m| twice.is_integer() && m % 2 == 1 && m < LARGEST_FACTORIAL)?;
    let product = Integer::from(Integer::factorial_2(odd.saturating_sub(2)));
    Some((Ball::pi(bits).sqrt() * Ball::new(&product, bits)).times_power_of_two(-(odd as i32 / 2)))
}

/// A quadrature or a search asks for the same few shapes at every node.
fn ln_gamma_at(a: &Float, bits: u32) -> Ball {
    thread_local! {
        static RECENT: RefCell<VecDeque<(Float, u32, Ball)>> = const { RefCell::new(VecDeque::new()) };
    }
    let is_same = |known: &&(Float, u32, Ball)| known.1 == bits && known.0.prec() == a.prec() && known.0 == *a;
    RECENT.with_borrow(|recent| Some(recent.iter().find(is_same)?.2.clone())).unwrap_or_else(|| {
        let value = spoiled(Routine::LogGamma, new_ln_gamma(a, bits));
        RECENT.with_borrow_mut(|recent| {
            recent.truncate(REMEMBERED - 1);
            recent.push_front((a.clone(), bits, value.clone()));
        });
        value
    })
}

fn new_ln_gamma(a: &Float, bits: u32) -> Ball {
    if let Some(value) = exact_gamma(a) {
        Ball::new(&value, bits + 8).ln().with_bits(bits)
    } else if let Some(value) = half_integer_gamma(a, bits + 16) {
        value.ln().with_bits(bits)
    } else if *a > 0.99 && *a < 2.01 && (a.to_f64() - 1.5).abs() > 0.49 {
        // Beside its zeros at 1 and 2, MPFR would seek relative accuracy at any cost.
        let a = Ball::new(a, a.prec().max(bits) + 8);
        (new_ln_gamma((&a + 2).mid(), bits + 8) - (&a * (&a + 1)).ln()).with_bits(bits)
    } else if bits <= MOST_STIRLING_BITS || *a > bits * 4 {
        crate::work::count_functions(25, bits);
        // The Bernoulli numbers that MPFR needs take time with the cube of the precision.
        crate::work::count(u64::from(bits.saturating_sub(1024)).saturating_pow(3) / 20);
        Ball::new(a.ln_gamma_ref(), bits)
    } else {
        to_precision(bits, |work| ln_gamma_from_tails(&Ball::new(a, work + work / 6)))
    }
}

/// Γ(a) as the sum of its two tails, split where both fractions converge quickly.
pub(super) fn ln_gamma_from_tails(a: &Ball) -> Ball {
    let split = Ball::new(a.to_f64().ceil() + f64::from(a.bits() / 12), a.bits());
    let tails = Fraction::lower_gamma(a, &split).value() + Fraction::upper_gamma(a, &split).value();
    a * split.ln() - &split + tails.ln()
}

/// ln B(a, b) for positive arguments, to an absolute error near that of ln Γ(a + b).
pub(super) fn ln_beta(a: &Ball, b: &Ball) -> Ball {
    ln_gamma(a) + ln_gamma(b) - ln_gamma(&(a + b))
}

pub fn beta(a: &Ball, b: &Ball) -> Ball {
    let bits = a.bits().max(b.bits());
    if !(a.is_positive() && b.is_positive()) {
        let (a, b) = (a.with_bits(bits), b.with_bits(bits));
        let sum = &a + &b;
        let at_pole = sum.is_point() && sum.mid().is_integer() && !sum.is_positive();
        return gamma(&a) * gamma(&b) * if at_pole { Ball::zero(bits) } else { gamma(&sum).recip() };
    }
    let lost = bits_lost_to(a.magnitude() + b.magnitude() + Magnitude::ONE);
    between_corners([a, b].map(|shape| Span::positive(shape).map(Span::falling)), bits, |[a, b]| {
        to_precision(bits, |work| ln_beta(&Ball::new(a, work + lost), &Ball::new(b, work + lost)).exp())
    })
}
