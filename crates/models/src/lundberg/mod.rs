//! The loss Y of one step, its adjustment coefficient, and the constants of Lundberg's bounds.
//!
//! All of them follow from a few integrals of a law. A [`route`] is one derivation of those
//! integrals, and each route gives a method of every quantity.

/// The method that answers a question along a route, under the route's name or another.
macro_rules! along {
    ($route:expr, $compute:expr $(, $name:literal)?) => {
        ruincheck_crosscheck::Method {
            about: ruincheck_crosscheck::MethodAbout { $(name: $name,)? ..$route.about },
            applies: |question| crate::lundberg::route::Asks::is_covered_by(question, &$route),
            compute: |question, effort| $compute(&$route, question, effort),
        }
    };
}

mod coefficient;
mod finite;
mod loss;
mod moments;
mod ratio;
mod route;
mod simulation;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use coefficient::Surplus;
pub(crate) use loss::confirm as confirm_loss;

use super::Quantities;

pub(super) static QUANTITIES: Quantities = &[
    &moments::MEAN,
    &moments::VARIANCE,
    &moments::MGF,
    &coefficient::COEFFICIENT,
    &ratio::BOUND_RATIO,
    &ratio::LOWER_CONSTANT,
    &ratio::UPPER_CONSTANT,
];
