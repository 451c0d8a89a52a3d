//! Gauss–Legendre rules as rigorous enclosures.
//!
//! Newton's method finds each zero of Pₙ. A polynomial of degree n has a zero within n·|P/P′| of any
//! point, which gives the radius. The weight is 2(1 − x²)/(n·Pₙ₋₁(x))².

use std::sync::Arc;

use rug::Float;

use super::rules::Store;
use crate::fault::{Routine, spoiled};
use crate::{Ball, Magnitude};

/// Nodes in increasing order and weights on [−1, 1].
pub fn gauss_legendre(order: usize, bits: u32) -> Arc<[(Ball, Ball)]> {
    spoiled(Routine::GaussRule, stored(order, bits))
}

fn stored(order: usize, bits: u32) -> Arc<[(Ball, Ball)]> {
    static STORE: Store<[(Ball, Ball)]> = Store::new();
    // Nearby precisions share the costly part.
    let shared_bits = bits.next_multiple_of(64);
    let shared = STORE.get(order, shared_bits, || {
        let upper: Vec<_> = (0..order.div_ceil(2)).map(|k| node_and_weight(order, k, shared_bits)).collect();
        let lower = upper[..order / 2].iter().map(|(node, weight)| (-node, weight.clone()));
        lower.chain(upper.iter().rev().cloned()).collect()
    });
    STORE.get(order, bits, || shared.iter().map(|(x, weight)| (x.with_bits(bits), weight.with_bits(bits))).collect())
}

pub fn gauss_legendre_f64(order: usize) -> Arc<[(f64, f64)]> {
    static STORE: Store<[(f64, f64)]> = Store::new();
    STORE.get(order, 0, || stored(order, 64).iter().map(|(x, weight)| (x.to_f64(), weight.to_f64())).collect())
}

/// For the k-th zero from the right.
fn node_and_weight(order: usize, k: usize, bits: u32) -> (Ball, Ball) {
    let n = order as i64;
    let goal = bits + 16 + 5 * order.ilog2();
    // In balls the recurrence loses up to log₂(1 + √2) bits a step.
    let working = goal + 16 + (order * 13 / 10) as u32;
    let angle = Ball::pi(64) * (4 * k as i64 + 3) / (4 * n + 2);
    let mut x = Ball::new(if 2 * k + 1 == order { Float::new(64) } else { angle.sin_cos().1.mid().clone() }, working);
    loop {
        let (value, previous) = legendre(n, &x);
        let step = &value * (x.square() - 1) / ((&x * &value - &previous) * n);
        if step.magnitude() < Magnitude::power_of_two(-i64::from(goal)) {
            let distance = step.magnitude() * Magnitude::of(n as f64);
            // |P′ₙ₋₁| ≤ n² on [−1, 1].
            let previous = previous.widened(distance * Magnitude::of((n * n) as f64));
            let node = x.widened(distance);
            let weight = (1 - node.square()) * 2 / (previous * n).square();
            return (node.with_bits(bits), weight.with_bits(bits));
        }
        x = (x - step).centre();
    }
}

/// Pₙ(x) and Pₙ₋₁(x).
fn legendre(n: i64, x: &Ball) -> (Ball, Ball) {
    let (mut value, mut previous) = (x.clone(), Ball::one(x.bits()));
    for k in 1..n {
        previous *= -k;
        previous.add_product(&(x * (2 * k + 1)), &value);
        previous /= k + 1;
        std::mem::swap(&mut value, &mut previous);
    }
    (value, previous)
}
