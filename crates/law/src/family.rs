//! What each family of laws provides.

use rug::Rational;
use ruincheck_numeric::decimal::exact_text;
use ruincheck_numeric::{Ball, ComplexBall, Estimate, Failure, Outcome};

use super::{Facts, FastLaw, PhaseType};

/// Each tail is computed directly, since one minus the other would lose its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tail {
    /// P(X ≤ x).
    Lower,
    /// P(X > x).
    Upper,
}

impl Tail {
    pub(super) fn given_cdf(self, cdf: Rational) -> Rational {
        match self {
            Self::Lower => cdf,
            Self::Upper => 1 - cdf,
        }
    }

    /// The tail of a law whose survival function is e^(−hazard).
    pub(super) fn given_hazard(self, hazard: Ball) -> Ball {
        match self {
            Self::Lower => -(-hazard).exp_m1(),
            Self::Upper => (-hazard).exp(),
        }
    }
}

/// The defaults suit a law with a density on all of (0, ∞).
pub(super) trait Family {
    fn facts(&self) -> Facts;

    /// For a positive x.
    fn tail(&self, tail: Tail, x: &Ball) -> Ball;

    /// For x ≥ 0.
    fn tail_at(&self, tail: Tail, x: &Rational, bits: u32) -> Estimate {
        if *x == 0 {
            return Estimate::Exact(tail.given_cdf(Rational::new()));
        }
        Estimate::proven(self.tail(tail, &Ball::new(x, bits + 32)))
    }

    /// For a ball with no negative point.
    fn density(&self, x: &Ball) -> Ball;

    fn atoms(&self) -> Vec<(Rational, Rational)> {
        Vec::new()
    }

    fn support(&self) -> (Rational, Option<Rational>) {
        (Rational::new(), None)
    }

    /// For k ≥ 1.
    fn moment(&self, k: u32, bits: u32) -> Outcome<Estimate>;

    /// For s ≠ 0.
    fn mgf(&self, s: &Rational, bits: u32) -> Outcome<Estimate>;

    fn mgf_abscissa(&self, bits: u32) -> Option<Estimate>;

    fn laplace(&self, _s: &ComplexBall) -> Option<ComplexBall> {
        None
    }

    fn phase_type(&self) -> Option<PhaseType> {
        None
    }

    fn fast(&self) -> FastLaw;
}

pub(super) fn infinite_mgf(s: &Rational) -> Failure {
    Failure::undefined(format!("the mgf is infinite at s = {}", exact_text(s)))
}

pub(super) fn heavy_tail(name: &str) -> Failure {
    Failure::undefined(format!("this {name} law has a heavy tail, so its mgf is infinite for every s > 0"))
}

/// x^exponent for a ball with no negative point, where 0⁰ is 1.
pub(super) fn power(x: &Ball, exponent: &Rational) -> Ball {
    match exponent.numer().to_i64() {
        Some(whole) if exponent.is_integer() => x.powi(whole),
        _ => x.pow(&Ball::new(exponent, x.bits())),
    }
}

/// The exponent, if it is whole and leaves a power of `base` short enough to keep as a fraction.
pub(super) fn short_exponent(base: &Rational, exponent: &Rational) -> Option<u32> {
    let length = u64::from(base.numer().significant_bits() + base.denom().significant_bits());
    exponent.numer().to_u32().filter(|&whole| exponent.is_integer() && u64::from(whole) * length < 1 << 16)
}
