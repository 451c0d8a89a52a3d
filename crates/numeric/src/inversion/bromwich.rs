//! The trapezoidal rule on the Bromwich line Re z = A/2, which makes an alternating series,
//!
//!   f(1) + Σⱼ e^(−jA) f(2j + 1) = e^(A/2) · (F(A/2)/2 + Σₖ (−1)ᵏ Re F(A/2 + iπk)).
//!
//! The terms up to the singularities' height are summed as they are. The next n get the Chebyshev
//! weights of Cohen, Rodriguez Villegas and Zagier, whose error falls like 5.83^(−n).

use rug::Integer;

use super::rule::{Rule, Shape};
use crate::{Ball, ComplexBall, bits_for};

pub(super) fn rule(Shape { order, stretch, radians, .. }: Shape) -> Rule {
    let bits = bits_for(order + order / 2 + 2);
    let line = Ball::new(order * 6 / 5 + 1, bits);
    let (growth, pi) = (line.exp(), Ball::pi(bits));
    let plain = (0..=radians / 2).map(|k| Ball::new(if k == 0 { 0.5 } else { 1.0 }, bits));
    let shares = plain.chain(chebyshev_shares((2 * order + 4) * stretch, bits));
    let term = |(k, share): (i64, Ball)| {
        let weight = share * &growth * if k % 2 == 0 { 1 } else { -1 };
        (ComplexBall::new(line.clone(), &pi * k), weight.into())
    };
    Rule { bits, terms: (0..).zip(shares).map(term).collect() }
}

/// The share of each term of an alternating series: the tail sums of the coefficients of Tₙ(1 + 2x),
/// over their total.
fn chebyshev_shares(count: u32, bits: u32) -> Vec<Ball> {
    let n = u64::from(count);
    let mut coefficient = Integer::from(1);
    let mut heads = vec![coefficient.clone()];
    for k in 0..n {
        coefficient = coefficient * (2 * (n + k) * (n - k)) / ((2 * k + 1) * (k + 1));
        heads.push(coefficient.clone() + &heads[k as usize]);
    }
    let total = heads.pop().unwrap_or_default();
    let whole = Ball::new(&total, bits);
    heads.into_iter().map(|head| Ball::new(&(&total - head), bits) / &whole).collect()
}
