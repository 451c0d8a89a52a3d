//! Steps in time for dg/dt = s·b − (A + κ)·g and ds/dt = −κs, from g = 0 and s = 1.
//!
//! A horizon holds thousands of deals, so the system is stiff. Each step is the exponential of its
//! matrix, taken in the Krylov space of the resolvent. Steps are needed only because a drift moves
//! the front of the solution, and they lengthen as that front widens.

use nalgebra::DMatrix;
use ruincheck_numeric::linear::{Arnoldi, add_scaled, exponential, norm};
use ruincheck_numeric::{Deadline, Failure, Outcome};

use super::galerkin::System;

/// The pole of the resolvent, times the length of a step.
const POLE: f64 = 20.0;
const MOST_DIMENSIONS: usize = 140;
/// How often a step that does not converge is halved.
const MOST_HALVINGS: u32 = 3;

pub(super) struct Stepper<'a> {
    pub(super) system: &'a System,
    pub(super) growth: f64,
    pub(super) tolerance: f64,
    pub(super) deadline: Deadline,
}

impl Stepper<'_> {
    /// g at `time`, by when the front has travelled `journey` times its width.
    pub(super) fn run(&self, time: f64, journey: f64) -> Outcome<Vec<f64>> {
        let steps = if journey < 14.0 { 1 } else { (journey / 4.0).ceil() as u32 };
        let end = |step: u32| time * (f64::from(step) / f64::from(steps)).powi(2);
        let start = vec![0.0; self.system.source.len()];
        (0..steps).try_fold(start, |state, step| self.advance(state, end(step), end(step + 1), MOST_HALVINGS))
    }

    fn advance(&self, state: Vec<f64>, from: f64, to: f64, halvings: u32) -> Outcome<Vec<f64>> {
        if let Some(next) = self.step(&state, from, to)? {
            return Ok(next);
        }
        let halvings = halvings.checked_sub(1).ok_or_else(|| Failure::unreached("a step in time does not converge"))?;
        let middle = self.advance(state, from, from.midpoint(to), halvings)?;
        self.advance(middle, from.midpoint(to), to, halvings)
    }

    fn step(&self, state: &[f64], from: f64, to: f64) -> Outcome<Option<Vec<f64>>> {
        let pole = POLE / (to - from);
        let factors = self.system.matrix.clone().factor(pole + self.growth, self.deadline)?;
        let mut response = self.system.source.clone();
        factors.solve(&mut response);
        // s is carried as a last entry, scaled to the size of what it adds to g.
        let (weight, fading) = (POLE * norm(&response), pole / (pole + self.growth));
        let resolvent = |vector: &[f64]| {
            let s = fading * vector[state.len()];
            let mut image: Vec<f64> = vector[..state.len()].iter().map(|entry| pole * entry).collect();
            factors.solve(&mut image);
            add_scaled(&mut image, s / weight, &response);
            image.push(s);
            image
        };
        let start = [state, &[weight * (-self.growth * from).exp()]].concat();
        Ok(self.exponential_of(start, &resolvent)?.map(|next| next[..state.len()].to_vec()))
    }

    /// Grows the space until the result stands still.
    fn exponential_of(&self, start: Vec<f64>, resolvent: &dyn Fn(&[f64]) -> Vec<f64>) -> Outcome<Option<Vec<f64>>> {
        let (mut arnoldi, mut before) = (Arnoldi::new(start), Vec::new());
        let mut next = 16;
        while next <= MOST_DIMENSIONS {
            self.deadline.check()?;
            while arnoldi.dimension() < next && arnoldi.leak() > 1e-14 {
                arnoldi.extend(resolvent);
            }
            let Some(inverse) = arnoldi.matrix().try_inverse() else { break };
            let exponent = (DMatrix::identity(inverse.nrows(), inverse.nrows()) - inverse) * POLE;
            let weights: Vec<f64> = exponential(&exponent).column(0).iter().copied().collect();
            before.resize(weights.len(), 0.0);
            let change: Vec<f64> = weights.iter().zip(&before).map(|(new, old)| new - old).collect();
            if norm(&change) <= self.tolerance * norm(&weights) && norm(&weights).is_normal() {
                return Ok(Some(arnoldi.combine(&weights)));
            }
            (before, next) = (weights, next + 4 + next / 6);
        }
        Ok(None)
    }
}
