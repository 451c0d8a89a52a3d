//! Special functions as rigorous enclosures, at the largest precision among their arguments.
//!
//! Outside its domain, or past its work budget, a function gives the unbounded ball. Where a ball
//! reaches over a closed end of the domain, such as a probability around 1, the result covers the
//! part that lies inside.

mod bessel;
mod fraction;
mod gamma;
mod incomplete;
mod normal;
mod quantile;
mod range;
#[cfg(test)]
mod tests;
mod unregularised;

pub use bessel::bessel_i;
pub use gamma::{beta, gamma, ln_gamma};
pub use incomplete::{beta_i, gamma_p, gamma_q};
pub use normal::{erf, erfc, normal_cdf, normal_quantile};
pub use quantile::{beta_i_inv, gamma_p_inv, gamma_q_inv};
pub use unregularised::{beta_lower, gamma_upper};
