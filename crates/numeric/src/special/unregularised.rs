//! The incomplete gamma and beta integrals at shapes for which the complete ones diverge.
//!
//! The weights of their continued fractions stay positive there, so the same enclosures hold.

use rug::Float;

use super::fraction::Fraction;
use super::range::{Span, between_corners, bits_lost_to, to_precision};
use crate::{Ball, Magnitude};

/// Γ(a, x) = ∫ₓ^∞ zᵃ⁻¹ e⁻ᶻ dz for x > 0 and any a below about 1.
pub fn gamma_upper(a: &Ball, x: &Ball) -> Ball {
    let bits = a.bits().max(x.bits());
    let lost = bits_lost_to(a.magnitude() + x.magnitude());
    // x⁻ᵃ·Γ(a, x) = ∫₁^∞ uᵃ⁻¹ e⁻ˣᵘ du rises with a and falls with x.
    let scaled = between_corners([Span::bounded(a), Span::positive(x).map(Span::falling)], bits, |[a, x]| {
        to_precision(bits, |work| exponential_integral(a, x, work + lost))
    });
    (scaled * x.with_bits(bits + lost).pow(a)).with_bits(bits)
}

/// ∫₁^∞ uᵃ⁻¹ e⁻ˣᵘ du. The fraction is slow at a small x, so it is taken from a later point on.
fn exponential_integral(a: &Float, x: &Float, bits: u32) -> Ball {
    let split = 1 + bits / 64;
    let tail = |a: &Ball, x: &Ball| Fraction::upper_gamma(a, x).value() * (-x).exp();
    if *x >= split {
        return tail(&Ball::new(a, bits), &Ball::new(x, bits));
    }
    // The alternating series below cancels by e^(2·split).
    let bits = bits + 3 * split;
    let (a, x, split) = (Ball::new(a, bits), Ball::new(x, bits), Ball::new(split, bits));
    let length = (&split / &x).ln();
    let mut sum = tail(&a, &split) * (&a * &length).exp();
    // Taylor's series of e⁻ˣᵘ, integrated up to u = split/x. What is left out is at most the next term.
    let mut coefficient = Ball::one(bits);
    for k in 0..i64::from(bits) {
        let power = &a + k;
        let integral = if power.is_zero() { length.clone() } else { (&power * &length).exp_m1() / power };
        let term = integral * &coefficient;
        if term.magnitude() < sum.magnitude() * Magnitude::power_of_two(-i64::from(bits)) {
            return sum.widened(term.magnitude());
        }
        sum += &term;
        coefficient = -coefficient * &x / (k + 1);
    }
    Ball::unbounded(bits)
}

/// Bₓ(a, b) = ∫₀ˣ zᵃ⁻¹ (1 − z)ᵇ⁻¹ dz for a > 0, 0 < x < 1 and any b.
pub fn beta_lower(a: &Ball, b: &Ball, x: &Ball) -> Ball {
    let bits = a.bits().max(b.bits()).max(x.bits());
    let lost = bits_lost_to(a.magnitude() + b.magnitude());
    let spans = [Span::positive(a).map(Span::falling), Span::bounded(b).map(Span::falling), Span::positive(x)];
    between_corners(spans, bits, |[a, b, x]| {
        if *x >= 1 {
            return Ball::unbounded(bits);
        }
        to_precision(bits, |work| {
            let [a, b, x] = [a, b, x].map(|value| Ball::new(value, work + lost));
            Fraction::beta(&a, &b, &x).value() * (&a * x.ln() + &b * (-&x).ln_1p()).exp()
        })
    })
}
