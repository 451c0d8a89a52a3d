//! The error function and the normal law. MPFR rounds erf and erfc correctly at a point.

use rug::Float;

use super::quantile::gamma_q_inv;
use super::range::{Span, between_corners, bits_lost_to};
use crate::fault::{Routine, spoiled};
use crate::{Ball, Magnitude};

pub fn erf(x: &Ball) -> Ball {
    with_gaussian_slope(x, |x, bits| Ball::new(x.erf_ref(), bits))
}

pub fn erfc(x: &Ball) -> Ball {
    with_gaussian_slope(x, |x, bits| spoiled(Routine::ErrorFunction, Ball::new(x.erfc_ref(), bits)))
}

/// Encloses a monotone function whose slope has the size 2/√π · exp(−x²).
fn with_gaussian_slope(x: &Ball, at: impl Fn(&Float, u32) -> Ball) -> Ball {
    if x.is_point() || x.radius() * (x.magnitude() + Magnitude::ONE) > Magnitude::power_of_two(-12) {
        return x.monotone(at);
    }
    let slope = (-x.with_bits(64).square()).exp().magnitude() * Magnitude::of(1.13);
    at(x.mid(), x.bits()).widened(slope * x.radius())
}

/// Φ(x) = erfc(−x/√2) / 2.
pub fn normal_cdf(x: &Ball) -> Ball {
    let work = x.bits() + bits_lost_to(x.magnitude() * x.magnitude());
    erfc(&(-x / Ball::new(2, work).sqrt())).times_power_of_two(-1).with_bits(x.bits())
}

/// From Q(½, x²/2) = 2·Φ(−|x|).
pub fn normal_quantile(p: &Ball) -> Ball {
    let bits = p.bits();
    between_corners([Span::probability(p)], bits, |[p]| {
        let below_median = *p < 0.5;
        let p = Ball::new(p, bits + 8);
        let tail = if below_median { p } else { 1 - p };
        let distance = (gamma_q_inv(&Ball::new(0.5, bits), &(tail * 2)) * 2).sqrt().with_bits(bits);
        if below_median { -distance } else { distance }
    })
}
