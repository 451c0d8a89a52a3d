//! What the checks of shared ingredients have in common.

use std::hash::Hash;

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Ingredient, Users};
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome};

/// Simulation follows the model itself, and so shares no reduction.
pub(super) const ALL_BUT_SIMULATION: Users = Users::AllBut(&["simulation"]);

/// For methods that are each in proportion to one integral, so that a fault would move them alike. It is tried on
/// the integral of x·e^(−x), which is 1.
pub(super) const fn quadrature<Q>(users: Users) -> Ingredient<Q> {
    let check = |_: &Q, _: &_, effort: &Effort| {
        once("quadrature", (), effort, || {
            let range = Range { from: Some(Ball::zero(64)), to: None, breaks: vec![Ball::one(64)] };
            agree("an integral", &integrate(&|x| Ok((-x).exp() * x), &range, 15, effort.deadline)?, &Ball::one(64))
        })
    };
    Ingredient { name: "the quadrature", users, check }
}

/// Likewise for an inversion in `f64`. The same function has the transform 1/(1 + s)².
pub(super) const fn euler_inversion<Q>(users: Users) -> Ingredient<Q> {
    let check = |_: &Q, _: &_, effort: &Effort| {
        once("inversion", (), effort, || {
            let inversion = EulerInversion {
                transform: &|s: Complex64| Ok((1.0 + s).powi(-2)),
                abscissa: 0.0,
                frequency: 0.0,
                noise: 4.0 * f64::EPSILON,
                tolerance: 1e-10,
                most_nodes: 1000,
                deadline: effort.deadline,
            };
            let (value, error) = inversion.at(2.0)?;
            agree("an inverse transform", &rounded(value, error / value), &(Ball::new(-2, 64).exp() * 2))
        })
    };
    Ingredient { name: "the inversion of a transform", users, check }
}

/// Makes a check once in a run for each name and key.
pub(super) fn once<K: Hash + Eq + Send + 'static>(
    name: &'static str,
    key: K,
    effort: &Effort,
    check: impl FnOnce() -> Outcome<()>,
) -> Outcome<()> {
    effort.session.cache.shared((name, key), |()| 0, check).map(drop)
}

/// Holds a number that the methods rest on against one that was found in another way. Ranges so wide that
/// they would hide a fault are no check.
pub(super) fn agree(what: &str, used: &Ball, other: &Ball) -> Outcome<()> {
    const LEAST_DIGITS: f64 = 3.5;
    if !used.overlaps(other) {
        return Err(fault(&format!("{what} is {used} for the methods, and {other} by its check")));
    }
    let is_sharp = used.hull(other).digits() >= LEAST_DIGITS || (used.is_zero() && other.is_zero());
    if is_sharp { Ok(()) } else { Err(Failure::unreached(format!("{what} has too few digits"))) }
}

/// A number in `f64` with this relative error.
pub(super) fn rounded(value: f64, error: f64) -> Ball {
    Ball::new(value, 64).widened(Magnitude::of(error * value.abs()))
}

pub(super) fn fault(finding: &str) -> Failure {
    Failure::Disputed(format!("{finding}, which is a bug in ruincheck"))
}
