//! Inversion in time, for any renewal waits and any losses.
//!
//! The loan is repaid at the time x + D, where the delay D is what disasters add to the debt. E e^(−qD)
//! solves an equation in x alone, and over q it is the transform of P(D < t − x). The error is the
//! inversion's estimate, given the errors of those solutions.

use std::cell::{Cell, RefCell};

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::{Basis, Estimate, Outcome};

use super::{ByTime, INVERSION_IN_TIME};
use crate::cohort::grid::{Fredholm, Goal, tolerance};

/// The error that is asked of each solution, relative to the one on the real axis, over that of the result.
const NOISE_SHARE: f64 = 3e-3;
const MOST_NODES: usize = 200;

pub(super) const METHOD: Method<ByTime> = Method {
    about: MethodAbout {
        name: "inversion in time",
        derivation: INVERSION_IN_TIME,
        covers: "renewal waits and any losses, unless both are exponential or have finitely many values",
        reach: 7,
        pace: Pace::Slow,
    },
    applies,
    compute,
};

fn applies(asked: &ByTime) -> bool {
    let cohort = &asked.loan.cohort;
    cohort.renewal().is_some() && !cohort.is_discrete() && !(super::kummer::METHOD.applies)(asked)
}

fn compute(asked: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let (level, slack) = asked.level_and_slack()?;
    let equation =
        RefCell::new(Fredholm::new(&asked.loan.cohort, asked.loan.event, Goal::Level(level), effort.deadline)?);
    let noise = NOISE_SHARE * tolerance(effort);
    let (size, worst) = (Cell::new(0.0), Cell::new(noise));
    let transform = |q: Complex64| {
        let (value, error) = equation.borrow_mut().solve(q, noise, if q.im == 0.0 { 0.0 } else { size.get() })?;
        if q.im == 0.0 {
            size.set(value.re);
        }
        worst.set(worst.get().max(error / size.get().max(value.norm())));
        Ok(value / q)
    };
    let inversion = EulerInversion {
        transform: &transform,
        abscissa: 0.0,
        frequency: 0.0,
        noise,
        tolerance: tolerance(effort) / 3.0,
        most_nodes: MOST_NODES,
        deadline: effort.deadline,
    };
    let (value, error) = inversion.at(slack)?;
    // The line magnifies an error a few hundred times.
    Ok(Estimate::from_f64(value, error + 1e3 * (worst.get() - noise) * size.get().abs(), Basis::Estimated))
}
