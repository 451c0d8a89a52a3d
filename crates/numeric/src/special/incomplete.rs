//! The regularised incomplete gamma and beta functions, each tail accurate to its own size.
//!
//! Either tail has a continued fraction with a rigorous remainder. The one that converges sooner
//! is used, and if it is the other tail, the precision is raised to cover the subtraction from 1.

use rug::Float;

use super::fraction::Fraction;
use super::gamma::{ln_beta, ln_gamma};
use super::range::{Span, between_corners, bits_lost_to, to_precision};
use crate::fault::{Routine, spoiled};
use crate::{Ball, Magnitude};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tail {
    Lower,
    Upper,
}

impl Tail {
    pub(super) fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// This tail, given the probability of `known`.
    fn given(self, known: Self, probability: Ball) -> Ball {
        if self == known { probability } else { 1 - probability }
    }
}

pub fn gamma_p(a: &Ball, x: &Ball) -> Ball {
    let bits = a.bits().max(x.bits());
    let spans = [Span::positive(a).map(Span::falling), Span::non_negative(x)];
    between_corners(spans, bits, |[a, x]| gamma_tail(Tail::Lower, a, x, bits))
}

pub fn gamma_q(a: &Ball, x: &Ball) -> Ball {
    let bits = a.bits().max(x.bits());
    let spans = [Span::positive(a), Span::non_negative(x).map(Span::falling)];
    between_corners(spans, bits, |[a, x]| gamma_tail(Tail::Upper, a, x, bits))
}

pub fn beta_i(a: &Ball, b: &Ball, x: &Ball) -> Ball {
    let bits = a.bits().max(b.bits()).max(x.bits());
    let spans = [Span::positive(a).map(Span::falling), Span::positive(b), Span::probability(x)];
    between_corners(spans, bits, |[a, b, x]| beta_tail(Tail::Lower, a, b, x, bits))
}

pub(super) fn gamma_tail(tail: Tail, a: &Float, x: &Float, bits: u32) -> Ball {
    if x.is_zero() {
        return tail.given(Tail::Lower, Ball::zero(bits));
    }
    let lost = bits_lost_to(extremity(a) + Magnitude::above(x));
    to_precision(bits, |work| {
        let [a, x] = [a, x].map(|value| Ball::new(value, work + lost));
        let factor = || spoiled(Routine::IncompleteGamma, (&a * x.ln() - &x - ln_gamma(&a)).exp());
        from_quicker(tail, &Fraction::lower_gamma(&a, &x), &Fraction::upper_gamma(&a, &x), factor, work)
    })
}

pub(super) fn beta_tail(tail: Tail, a: &Float, b: &Float, x: &Float, bits: u32) -> Ball {
    if x.is_zero() || *x == 1 {
        return tail.given(Tail::Lower, Ball::new(x, bits));
    }
    let lost = bits_lost_to(extremity(a) + extremity(b));
    to_precision(bits, |work| {
        let [a, b, x] = [a, b, x].map(|value| Ball::new(value, work + lost));
        let factor = || spoiled(Routine::IncompleteBeta, (&a * x.ln() + &b * (-&x).ln_1p() - ln_beta(&a, &b)).exp());
        from_quicker(tail, &Fraction::beta(&a, &b, &x), &Fraction::beta(&b, &a, &(1 - &x)), factor, work)
    })
}

/// A large shape costs bits in the factor, and a small one in the last step of the fraction.
fn extremity(shape: &Float) -> Magnitude {
    Magnitude::above(shape) + Magnitude::ONE / Magnitude::below(shape)
}

fn from_quicker(tail: Tail, lower: &Fraction, upper: &Fraction, factor: impl Fn() -> Ball, bits: u32) -> Ball {
    let quicker = lower.depths().zip(upper.depths()).find_map(|depths| match depths {
        ((depth, true), _) => Some((Tail::Lower, lower.value_from(depth))),
        (_, (depth, true)) => Some((Tail::Upper, upper.value_from(depth))),
        _ => None,
    });
    let Some((mut known, mut fraction)) = quicker else {
        return Ball::unbounded(bits);
    };
    // At a shape that is whole only in `f64` a fraction seems to end early, and no precision gives it its digits.
    if fraction.digits() < 0.75 * f64::from(bits) * std::f64::consts::LOG10_2 {
        let other = if known == Tail::Lower { upper } else { lower };
        let depth = other.depths().take(bits as usize).find(|(_, enough)| *enough);
        if let Some(better) =
            depth.map(|(depth, _)| other.value_from(depth)).filter(|it| it.digits() > fraction.digits())
        {
            (known, fraction) = (known.other(), better);
        }
    }
    let probability = fraction * factor();
    // A fraction that lost all its digits still leaves a probability, which more precision can narrow.
    tail.given(known, if probability.is_bounded() { probability } else { Ball::up_to(Magnitude::ONE, bits) })
}
