//! Inverses of the incomplete gamma and beta functions: certified roots on the smaller tail.

use std::cmp::Ordering;

use rug::Float;

use super::incomplete::{Tail, beta_tail, gamma_tail};
use super::range::{Span, between_corners};
use crate::roots::certified_root;
use crate::{Ball, Deadline, Magnitude};

/// A root is sought within a factor of 2^(2^this) of the mean, which is about what a float holds.
const FARTHEST_DOUBLING: u32 = 29;
const GUARD_BITS: u32 = 16;

pub fn gamma_p_inv(a: &Ball, p: &Ball) -> Ball {
    gamma_quantile(Tail::Lower, a, Span::probability(p), a.bits().max(p.bits()))
}

pub fn gamma_q_inv(a: &Ball, q: &Ball) -> Ball {
    gamma_quantile(Tail::Upper, a, Span::probability(q).map(Span::falling), a.bits().max(q.bits()))
}

fn gamma_quantile(tail: Tail, a: &Ball, level: Option<Span>, bits: u32) -> Ball {
    between_corners([Span::positive(a), level], bits, |[a, level]| {
        let law = Law { tail: &|tail, x, bits| gamma_tail(tail, a, x, bits), mean: a.clone(), top: None };
        law.quantile(tail, level, bits)
    })
}

pub fn beta_i_inv(a: &Ball, b: &Ball, p: &Ball) -> Ball {
    let bits = a.bits().max(b.bits()).max(p.bits());
    let spans = [Span::positive(a), Span::positive(b).map(Span::falling), Span::probability(p)];
    between_corners(spans, bits, |[a, b, p]| {
        let (mean, top) = (a / Float::with_val(bits, a + b), Some(Float::with_val(bits, 1)));
        Law { tail: &|tail, x, bits| beta_tail(tail, a, b, x, bits), mean, top }.quantile(Tail::Lower, p, bits)
    })
}

/// A continuous law on the numbers from 0 to `top`.
struct Law<'a> {
    tail: &'a dyn Fn(Tail, &Float, u32) -> Ball,
    mean: Float,
    top: Option<Float>,
}

impl Law<'_> {
    fn quantile(&self, tail: Tail, level: &Float, bits: u32) -> Ball {
        if *level > 0.5 {
            return self.quantile(tail.other(), &(1 - level.clone()), bits);
        }
        if level.is_zero() {
            let end = if tail == Tail::Lower { Some(Float::new(bits)) } else { self.top.clone() };
            return end.map_or_else(|| Ball::unbounded(bits), |end| Ball::new(&end, bits));
        }
        // A tail like xᵃ with a small a is flat, and needs more digits than its root.
        let flatness = (-Magnitude::below(&self.mean).log2()).clamp(0.0, 64.0) as u32;
        let work = bits + GUARD_BITS + flatness;
        let level = Ball::new(level, work);
        // Rises through 0 at the root, and stays of order 1 however small the tail is.
        let excess = |x: &Float| {
            let probability = (self.tail)(tail, x, work.max(x.prec()));
            let gap = (&probability - &level) / (probability + &level);
            if tail == Tail::Lower { gap } else { -gap }
        };
        let Some([low, high]) = self.bracket(&|x| excess(x).sign(), work) else {
            return Ball::unbounded(bits);
        };
        if low.is_zero() {
            return Ball::up_to(Magnitude::above(&high), bits);
        }
        let digits = (f64::from(bits) * std::f64::consts::LOG10_2) as u32 + 1;
        let root = certified_root(&|x| Ok(x.monotone(|x, _| excess(x))), &low, &high, digits, Deadline::NEVER);
        root.map_or_else(|_| Ball::unbounded(bits), |root| root.with_bits(bits))
    }

    /// Ends within a small factor of each other, or from 0 if the root is too small for a float.
    fn bracket(&self, side: &dyn Fn(&Float) -> Option<Ordering>, bits: u32) -> Option<[Float; 2]> {
        let scaled = |exponent: i32| {
            let x = Float::with_val(bits, &self.mean) << exponent;
            self.top.iter().fold(x, Float::min)
        };
        let exponents = || (0..=FARTHEST_DOUBLING).map(|doubling| 1i32 << doubling);
        let mut high = exponents().find(|&exponent| side(&scaled(exponent)) == Some(Ordering::Greater))?;
        let Some(mut low) = exponents().map(|far| -far).find(|&far| side(&scaled(far)) == Some(Ordering::Less)) else {
            let least = scaled(-(1 << FARTHEST_DOUBLING));
            return (side(&least) == Some(Ordering::Greater)).then(|| [Float::new(bits), least]);
        };
        while high - low > 2 {
            let middle = low.midpoint(high);
            match side(&scaled(middle)) {
                Some(Ordering::Less) => low = middle,
                Some(Ordering::Greater) => high = middle,
                _ => (low, high) = (middle - 1, middle + 1),
            }
        }
        Some([scaled(low), scaled(high)])
    }
}
