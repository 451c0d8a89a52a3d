//! The rate at which an irreducible block T of a generator loses mass: the least eigenvalue of −T.
//!
//! For any positive column x it lies between the least and the greatest of (−Tx)ᵢ/xᵢ. Noda's
//! iteration, which is inverse iteration shifted by the least ratio, closes that range quadratically.

use rug::Rational;

use crate::numeric::{Ball, Estimate, Matrix};

const MOST_ITERATIONS: usize = 200;

pub(super) fn decay_rate(block: &Matrix<Rational>, bits: u32) -> Estimate {
    let leak = |i| -block.row(i).iter().sum::<Rational>();
    if (1..block.rows()).all(|i| leak(i) == leak(0)) {
        return Estimate::Exact(leak(0));
    }
    let length = |entry: &Rational| entry.numer().significant_bits() + entry.denom().significant_bits();
    let working = 2 * (bits + block.entries().iter().map(length).fold(0, u32::max));
    let outflow = block.map(|entry| -Ball::new(entry, working));
    let mut column = vec![Ball::one(working); block.rows()];
    let mut range = Ball::unbounded(bits);
    for _ in 0..MOST_ITERATIONS {
        let ratios: Vec<_> = outflow.times_column(&column).into_iter().zip(&column).map(|(flow, x)| flow / x).collect();
        range = ratios.iter().fold(ratios[0].clone(), |range, ratio| range.hull(ratio));
        if range.digits() > f64::from(bits) * std::f64::consts::LOG10_2 {
            break;
        }
        let shift = Ball::point(range.lower()).max(&Ball::zero(working));
        match outflow.shifted(&-shift).solve_column(&column) {
            Some(next) if next.iter().all(|x| *x.mid() > 0) => column = next.iter().map(Ball::centre).collect(),
            _ => break,
        }
    }
    Estimate::proven(range.with_bits(bits))
}
