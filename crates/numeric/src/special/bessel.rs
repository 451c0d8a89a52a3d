//! The modified Bessel function I_ν(x) = Σₖ (x/2)^(2k + ν) / (k! · Γ(k + ν + 1)).
//!
//! The sum runs outward from its largest term, so it takes about √x terms. On either side the
//! ratio of successive terms keeps falling, and a geometric series bounds what is left. A large x
//! takes Hankel's expansion instead.

use super::gamma::{gamma, ln_gamma};
use super::range::{Span, between_corners, bits_lost_to, to_precision};
use crate::{Ball, Magnitude};

const MOST_TERMS: usize = 1_000_000;

/// A negative argument needs an integer order.
pub fn bessel_i(nu: &Ball, x: &Ball) -> Ball {
    let bits = nu.bits().max(x.bits());
    if !(nu.is_point() && nu.mid().is_integer()) {
        return of_non_negative(nu, x, bits);
    }
    let size = of_non_negative(&nu.abs(), &x.abs(), bits);
    if nu.times_power_of_two(-1).mid().is_integer() || x.lower() >= 0 {
        size
    } else if x.upper() <= 0 {
        -size
    } else {
        size.hull(&-&size)
    }
}

fn of_non_negative(nu: &Ball, x: &Ball, bits: u32) -> Ball {
    let lost = bits_lost_to(nu.magnitude() + x.magnitude());
    let at = |nu: &Ball, x: &Ball| {
        to_precision(bits, |work| {
            let (nu, x) = (nu.with_bits(work + lost), x.with_bits(work + lost));
            expansion(&nu, &x).unwrap_or_else(|| series(&nu, &x))
        })
    };
    if nu.lower() < 0 {
        return if x.is_positive() { at(nu, x) } else { Ball::unbounded(bits) };
    }
    // From order 0 on, I rises with x and falls with ν.
    between_corners([Span::non_negative(nu).map(Span::falling), Span::non_negative(x)], bits, |[nu, x]| {
        if x.is_zero() {
            return Ball::new(u8::from(nu.is_zero()), bits);
        }
        at(&Ball::point(nu.clone()), &Ball::point(x.clone()))
    })
}

/// With m = ν − ½, I is a multiple of eˣ·∫ e^(−xu)·uᵐ(1 − u/2)ᵐ du over [0, 2]. Taylor's series of the
/// last factor on [0, 1] gives eˣ/√(2πx)·Σ tₖ, where n terms leave at most 2ⁿ⁺¹·|tₙ|. All beyond u = 1
/// adds at most 5e^(−x)·(2x)^(ν + 1), which is below the last bit for the x that are taken.
fn expansion(nu: &Ball, x: &Ball) -> Option<Ball> {
    let bits = i64::from(x.bits());
    if nu.lower() < 0 || !(x - (nu.square() + bits.max(50)) * 4).is_positive() {
        return None;
    }
    let (last_bit, order) = (Magnitude::power_of_two(-bits), nu.square() * 4);
    let (mut sum, mut term, mut rest) = (Ball::zero(x.bits()), Ball::one(x.bits()), Magnitude::ONE);
    // Up to k = bits, each term takes that bound down fourfold.
    for k in 1..=bits {
        sum += &term;
        term = term * ((2 * k - 1).pow(2) - &order) / (x * (8 * k));
        rest = term.magnitude().times_power_of_two(k + 1);
        if rest < last_bit {
            break;
        }
    }
    Some(sum.widened(rest + last_bit) * x.exp() / (Ball::pi(x.bits()) * x * 2).sqrt())
}

fn series(nu: &Ball, x: &Ball) -> Ball {
    let half = x.times_power_of_two(-1);
    let square = half.square();
    let (start, first) = if (nu + 1).is_positive() {
        let (order, argument) = (nu.to_f64(), x.to_f64());
        let peak = (((order * order + argument * argument).sqrt() - order) / 2.0).min(1e15) as i64;
        let factorial = Ball::new(peak + 1, x.bits());
        (peak, ((nu + 2 * peak) * half.ln() - ln_gamma(&factorial) - ln_gamma(&(factorial + nu))).exp())
    } else {
        (0, half.pow(nu) / gamma(&(nu + 1)))
    };
    if !first.is_bounded() {
        return first;
    }
    let falling_from = 1.0 - nu.lower().to_f64();
    let later = (start + 1..).map(|k| (&square / ((nu + k) * k), k as f64 > falling_from));
    let earlier = (1..=start).rev().map(|k| ((nu + k) * k / &square, true));
    (running_products(later, x.bits()) + running_products(earlier, x.bits()) + 1) * first
}

/// r₁ + r₁r₂ + ⋯, where each ratio comes with whether all later ones lie between 0 and it.
fn running_products(ratios: impl Iterator<Item = (Ball, bool)>, bits: u32) -> Ball {
    let (mut sum, mut term) = (Ball::zero(bits), Ball::one(bits));
    for (count, (ratio, falling)) in ratios.enumerate() {
        term *= &ratio;
        if count > MOST_TERMS || !term.is_bounded() {
            return Ball::unbounded(bits);
        }
        let negligible = (sum.magnitude() + Magnitude::ONE).times_power_of_two(-i64::from(bits));
        if falling && term.magnitude() < negligible && (1 - &ratio).is_positive() {
            return sum.widened((term / (1 - ratio)).magnitude());
        }
        sum += &term;
    }
    sum
}
