//! Numerical building blocks that know nothing of risk.

pub mod ball;
pub mod complex;
pub mod deadline;
pub mod decimal;
pub mod estimate;
pub mod failure;
pub mod fault;
pub mod interrupt;
pub mod inversion;
pub mod legendre;
pub mod limits;
pub mod linear;
pub mod magnitude;
pub mod matrix;
pub mod quadrature;
pub mod random;
pub mod refinement;
pub mod roots;
pub mod special;
pub mod vector;
pub mod work;

pub use ball::Ball;
pub use complex::ComplexBall;
pub use deadline::Deadline;
pub use estimate::{Basis, Estimate};
pub use failure::{Divergence, Failure, Outcome};
pub use magnitude::Magnitude;
pub use matrix::Matrix;

/// The working precision, in bits, for a result wanted to `digits` digits, with guard bits.
pub fn bits_for(digits: u32) -> u32 {
    (f64::from(digits) * std::f64::consts::LOG2_10).ceil() as u32 + 24
}
