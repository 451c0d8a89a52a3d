//! The Gamma law of rate 1 in `f64`, with both tails good relative to their own size.
//!
//! Below the mean, the lower tail is a series of positive terms; above it, the upper tail is
//! Legendre's continued fraction. Their common factor xᵃe⁻ˣ/Γ(a + 1) is taken relative to its
//! value at x = a, so that a large shape costs no digits.

use std::sync::OnceLock;

use rand::RngExt;
use rug::Float;
use ruincheck_numeric::random::Stream;

use crate::family::Tail;

/// Either expansion needs about 9·√shape terms at worst. Past this many, the value is NaN.
const MOST_TERMS: u32 = 10_000_000;

#[derive(Clone, Debug)]
pub(super) struct StandardGamma {
    pub(super) shape: f64,
    /// ln Γ(a + 1).
    ln_factorial: f64,
    /// aᵃe⁻ᵃ/Γ(a + 1).
    peak: f64,
    /// `None` for a shape outside the range of `f64`.
    sampler: Option<rand_distr::Gamma<f64>>,
}

/// P(Z > z) for a standard normal Z.
pub(super) fn normal_tail(z: f64) -> f64 {
    static HALF_SQUARE: OnceLock<StandardGamma> = OnceLock::new();
    let half_square = HALF_SQUARE.get_or_init(|| ruincheck_numeric::work::uncounted(|| StandardGamma::new(0.5)));
    let beyond = 0.5 * half_square.tail(Tail::Upper, 0.5 * z * z);
    if z > 0.0 { beyond } else { 1.0 - beyond }
}

/// d − ln(1 + d) for |d| < ½, by the series in r = d/(2 + d).
fn log_deficit(d: f64) -> f64 {
    let r = d / (2.0 + d);
    let series = (1..=18).rev().fold(0.0, |sum, k| (sum + f64::from(2 * k + 1).recip()) * r * r);
    r * (d - 2.0 * series)
}

impl StandardGamma {
    pub(super) fn new(shape: f64) -> Self {
        let a = Float::with_val(128, shape);
        let ln_factorial = (a.clone() + 1u32).ln_gamma();
        let peak = ((a.clone().ln() - 1u32) * a - &ln_factorial).exp().to_f64();
        Self { shape, ln_factorial: ln_factorial.to_f64(), peak, sampler: rand_distr::Gamma::new(shape, 1.0).ok() }
    }

    /// xᵃe⁻ˣ/Γ(a + 1).
    fn factor(&self, x: f64) -> f64 {
        let a = self.shape;
        let d = (x - a) / a;
        self.peak * if d.abs() < 0.5 { -a * log_deficit(d) } else { a * (x / a).ln() - (x - a) }.exp()
    }

    fn lower_series(&self, x: f64) -> f64 {
        let (mut term, mut sum) = (1.0, 1.0);
        for k in 1..MOST_TERMS {
            term *= x / (self.shape + f64::from(k));
            if sum + term == sum {
                return self.factor(x) * sum;
            }
            sum += term;
        }
        f64::NAN
    }

    /// By Lentz's recurrence.
    fn upper_fraction(&self, x: f64) -> f64 {
        let mut partial = x - self.shape + 1.0;
        let (mut above, mut below, mut value) = (f64::INFINITY, partial.recip(), partial.recip());
        for k in (1..MOST_TERMS).map(f64::from) {
            let numerator = k * (self.shape - k);
            partial += 2.0;
            below = (partial + numerator * below).recip();
            above = partial + numerator / above;
            value *= above * below;
            if (above * below - 1.0).abs() <= 2.0 * f64::EPSILON {
                return self.shape * self.factor(x) * value;
            }
        }
        f64::NAN
    }

    /// For a < 1 and x < 2, where the lower tail may be close to 1.
    fn upper_series(&self, x: f64) -> f64 {
        let a = self.shape;
        let sum = (1..=24).rev().map(f64::from).fold(0.0, |sum, k| (sum + (a + k).recip()) * -x / k);
        let exponent = a * x.ln() - self.ln_factorial;
        -exponent.exp_m1() - a * exponent.exp() * sum
    }

    pub(super) fn tail(&self, tail: Tail, x: f64) -> f64 {
        if x > 1e300 {
            return f64::from(tail == Tail::Lower);
        }
        match (tail, x < self.shape + 1.0) {
            (Tail::Lower, true) => self.lower_series(x),
            (Tail::Lower, false) => 1.0 - self.upper_fraction(x),
            (Tail::Upper, true) if self.shape < 1.0 => self.upper_series(x),
            (Tail::Upper, true) => 1.0 - self.lower_series(x),
            (Tail::Upper, false) => self.upper_fraction(x),
        }
    }

    pub(super) fn density(&self, x: f64) -> f64 {
        match x {
            0.0 => x.powf(self.shape - 1.0),
            f64::INFINITY => 0.0,
            _ => self.shape * self.factor(x) / x,
        }
    }

    pub(super) fn sample(&self, stream: &mut Stream) -> f64 {
        self.sampler.map_or(self.shape, |sampler| stream.sample(sampler))
    }
}
