//! Talbot's method: the midpoint rule with N points on a contour that wraps the negative axis,
//!
//!   z(θ) = N·(0.5017·θ·cot(0.6407·θ) − 0.6122 + 0.2645·iθ),  −π < θ < π.
//!
//! With these constants, which are Weideman's, the error falls like 3.89^(−N). The contour crosses
//! the imaginary axis near ±0.33·N, and sees no singularity outside it.

use super::rule::{Rule, Shape};
use crate::{Ball, ComplexBall, bits_for};

pub(super) fn rule(Shape { order, radians, .. }: Shape) -> Rule {
    let half = order * 17 / 20 + 1 + 3 * radians;
    let count = i64::from(2 * half);
    // The largest weight is e^(0.171·N), and so much cancels.
    let bits = bits_for(order + half / 6);
    let [size, squeeze, shift, slope] = [0.5017, 0.6407, 0.6122, 0.2645].map(|constant| Ball::new(constant, bits));
    let term = |k: u32| {
        let theta = Ball::pi(bits) * i64::from(2 * k + 1) / count;
        let angle = &squeeze * &theta;
        let (sin, cos) = angle.sin_cos();
        let cot = cos / &sin;
        let node = ComplexBall::new(&size * &theta * &cot - &shift, &slope * &theta) * count;
        // z′(θ)/(iN)
        let direction = ComplexBall::new(slope.clone(), &size * (angle / sin.square() - cot));
        let weight = node.exp() * direction * 2;
        (node, weight)
    };
    Rule { bits, terms: (0..half).map(term).collect() }
}
