//! Both witnesses of a value by a time may put the laws on a lattice with the same code, so that
//! code is held against the enclosures of the laws.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Magnitude, Outcome};

use super::{Lattice, Rounding};
use crate::check;
use crate::insurer::Ruin;
use crate::insurer::profile::{Profile, is_sharp};

const CELLS: u32 = 7;
const DIGITS: u32 = 8;
/// Far above the error of a table in `f64`.
const TOLERANCE: f64 = 1e-7;

pub(in crate::insurer) fn check_lattices(question: &Ruin, effort: &Effort) -> Outcome<()> {
    let (model, Some(time)) = (&question.model, &question.horizon) else { return Ok(()) };
    if !question.lacks_phases() && !is_sharp(&model.claims) {
        return Ok(());
    }
    [(&model.claims, question.level()), (&model.waits, time.clone())]
        .into_iter()
        .filter(|(_, end)| (1e-100..1e100).contains(&end.to_f64()))
        .try_for_each(|(law, end)| check::shared(effort, |effort| check_law(law, &(end / CELLS), effort)))
}

/// E min(X, end) in cells is a sum of tails for a law that is rounded up, and their integral for one that is dispersed.
fn check_law(law: &Law, step: &Rational, effort: &Effort) -> Outcome<()> {
    let tail = |cell: u32| law.survival_at(&(step.clone() * cell), 64).ball(64);
    let sum = (1..CELLS).fold(tail(0), |sum, cell| sum + tail(cell));
    compare(&Lattice::rounded(law, step, CELLS as usize, Rounding::Up), &sum)?;
    if law.is_discrete() {
        return Ok(());
    }
    let landmarks = law.fast().landmarks().into_iter().map(|place| Ball::new(place, 64));
    let breaks = law.kinks().iter().map(|kink| Ball::new(kink, 128)).chain(landmarks).collect();
    let range = Range { from: Some(Ball::zero(64)), to: Some(Ball::new(&(step.clone() * CELLS), 128)), breaks };
    let integral = integrate(&|x| Ok(law.survival(x)), &range, DIGITS, effort.deadline)? / step;
    compare(&Lattice::dispersed(&Profile::of(law, effort)?.survival, step.to_f64(), CELLS as usize), &integral)
}

fn compare(lattice: &Lattice, truth: &Ball) -> Outcome<()> {
    let within: f64 = lattice.masses.iter().zip(0..).map(|(mass, cell)| mass * f64::from(cell)).sum();
    let mean = within + f64::from(CELLS) * lattice.tails[lattice.last()];
    if truth.clone().widened(Magnitude::of(TOLERANCE * mean + 1e-12)).overlaps(&Ball::new(mean, 64)) {
        return Ok(());
    }
    Err(check::fault(&format!("a law has the mean {mean} on a lattice, and {truth} by its enclosure")))
}
