//! Inversion of the transform of the cash, for any waits and losses.
//!
//! The transform is solved for numerically at each node of a Bromwich line. The line is moved towards
//! the point where Chernoff's bound is least, which keeps the digits of a light tail. The error is the
//! inversion's estimate, given the accuracy of the transform.

use std::cell::RefCell;

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::{Basis, Estimate, Outcome};

use super::Ever;
use crate::cohort::grid::{Rays, tolerance};
use crate::cohort::{Event, TRANSFORM, laws};

/// About how far right of its abscissa the line lies, in units of 1/level.
const OFFSET: f64 = 5.0;
const MOST_NODES: usize = 700;

pub(in crate::cohort) const METHOD: Method<Ever> = Method {
    about: MethodAbout {
        name: "inversion of the solved transform",
        derivation: TRANSFORM,
        covers: "any waits and losses",
        reach: 8,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute,
};

fn compute(asked: &Ever, effort: &Effort) -> Outcome<Estimate> {
    let waits = asked.cohort.unit_waits();
    let level = laws::rounded_level(&asked.level, &waits)?;
    let decay_rate = asked.cohort.renewal().map_or(0.0, laws::decay_rate);
    let (saddle, bound) = chernoff_point(asked, level, decay_rate, effort);
    let abscissa = match asked.event {
        Event::Default => (saddle - OFFSET / level).max(0.0),
        Event::Repayment if saddle == 0.0 => 0.0,
        Event::Repayment => (saddle - OFFSET / level).max(-decay_rate),
    };
    let rays = RefCell::new(Rays::new(&asked.cohort, level, bound, effort.deadline)?);
    let transform = |s: Complex64| {
        let value = rays.borrow_mut().transform(s)?;
        Ok(asked.event.pick(value, 1.0 - value) / s)
    };
    let inversion = EulerInversion {
        transform: &transform,
        abscissa,
        frequency: 0.0,
        noise: Rays::NOISE,
        tolerance: tolerance(effort),
        most_nodes: MOST_NODES,
        deadline: effort.deadline,
    };
    let (value, error) = inversion.at(level)?;
    // 1 − L has the noise of L, however small it is, and the line magnifies that a few hundred times.
    let cancelled = asked.event.pick(0.0, 1e-11 * (abscissa * level).exp());
    let left_out = rays.borrow().left_out();
    Ok(Estimate::from_f64(value, error + cancelled + left_out, Basis::Estimated))
}

/// Roughly the s at which e^(sx)·E e^(−sU) is least on the side of the event, and that least value.
fn chernoff_point(asked: &Ever, level: f64, decay_rate: f64, effort: &Effort) -> (f64, f64) {
    let (sign, limit) = asked.event.pick((1.0, f64::INFINITY), (-1.0, decay_rate));
    let bound_at = |s: f64, last: f64| {
        let value = Rays::new(&asked.cohort, level, last * last.max(1e-20), effort.deadline)
            .ok()?
            .rough()
            .transform(s.into())
            .ok()?
            .re;
        Some(value * (s * level).exp()).filter(|bound| *bound > 0.0 && *bound < last / 1.5)
    };
    let (mut size, mut bound) = (0.0f64, 1.0);
    let mut step = 2.0 / level;
    while step * level >= (size * level / 16.0).max(1.0) {
        let next = size + step;
        match (next < limit && next * level < 600.0).then(|| bound_at(sign * next, bound)).flatten() {
            Some(lower) => (size, bound, step) = (next, lower, step.max(next / 2.0).min((limit - next) / 2.0)),
            None => step /= 4.0,
        }
    }
    (sign * size, bound)
}
