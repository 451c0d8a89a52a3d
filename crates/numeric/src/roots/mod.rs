//! Roots of real functions.

mod brent;
mod certified;
#[cfg(test)]
mod tests;

pub use brent::brent;
pub use certified::certified_root;

use super::Failure;

fn no_sign_change() -> Failure {
    Failure::unreached("the function has the same sign at both ends of the bracket")
}

fn no_convergence() -> Failure {
    Failure::unreached("the search for a root did not converge")
}
