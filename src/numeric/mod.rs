//! Numerical building blocks that know nothing of risk.

pub(crate) mod ball;
pub(crate) mod complex;
pub(crate) mod deadline;
pub(crate) mod decimal;
pub(crate) mod estimate;
pub(crate) mod failure;
pub(crate) mod fault;
pub(crate) mod inversion;
pub(crate) mod legendre;
pub(crate) mod linear;
pub(crate) mod magnitude;
pub(crate) mod matrix;
pub(crate) mod quadrature;
pub(crate) mod random;
pub(crate) mod refinement;
pub(crate) mod roots;
pub(crate) mod special;
pub(crate) mod vector;

pub(crate) use ball::Ball;
pub(crate) use complex::ComplexBall;
pub(crate) use deadline::Deadline;
pub(crate) use estimate::{Basis, Estimate};
pub(crate) use failure::{Failure, Outcome};
pub(crate) use magnitude::Magnitude;
pub(crate) use matrix::Matrix;

/// The working precision, in bits, for a result wanted to `digits` digits, with guard bits.
pub(crate) fn bits_for(digits: u32) -> u32 {
    (f64::from(digits) * std::f64::consts::LOG2_10).ceil() as u32 + 24
}
