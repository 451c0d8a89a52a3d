//! Steps in time for dg/dt = s·b − (A + κ)·g and ds/dt = −κs, from g = 0 and s = 1.
//!
//! A horizon holds thousands of deals, so the system is stiff. Each step is the exponential of its
//! matrix, taken in the Krylov space of the resolvent, which needs one factorisation for all steps.

use nalgebra::DMatrix;

use super::galerkin::System;
use crate::numeric::linear::{Arnoldi, exponential, norm};
use crate::numeric::{Deadline, Failure, Outcome};

/// The pole of the resolvent, times the length of a step.
const POLE: f64 = 20.0;
const MOST_DIMENSIONS: usize = 160;

pub(super) struct Stepper {
    pub(super) time: f64,
    pub(super) growth: f64,
    pub(super) steps: u32,
    pub(super) tolerance: f64,
    pub(super) deadline: Deadline,
}

impl Stepper {
    pub(super) fn run(&self, system: System) -> Outcome<Vec<f64>> {
        let pole = POLE * f64::from(self.steps) / self.time;
        let factors = system.matrix.factor(pole + self.growth, self.deadline)?;
        let mut response = system.source;
        factors.solve(&mut response);
        // s is carried as a last entry, scaled to the size of what it adds to g.
        let (weight, fading) = (POLE * norm(&response), pole / (pole + self.growth));
        let resolvent = |vector: &[f64]| {
            let (unknowns, s) = (response.len(), fading * vector[response.len()]);
            let mut image: Vec<f64> = vector[..unknowns].iter().map(|entry| pole * entry).collect();
            factors.solve(&mut image);
            image.iter_mut().zip(&response).for_each(|(entry, response)| *entry += response * s / weight);
            image.push(s);
            image
        };
        let mut state = vec![0.0; response.len()];
        state.push(weight);
        let mut dimension = 16;
        for _ in 0..self.steps {
            state = self.step(state, &resolvent, &mut dimension)?;
        }
        state.pop();
        Ok(state)
    }

    /// Grows the space from `dimension` until the result stands still.
    fn step(
        &self,
        state: Vec<f64>,
        resolvent: &dyn Fn(&[f64]) -> Vec<f64>,
        dimension: &mut usize,
    ) -> Outcome<Vec<f64>> {
        let (mut arnoldi, mut before) = (Arnoldi::new(state), Vec::new());
        let mut next = *dimension;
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
                return Ok(arnoldi.combine(&weights));
            }
            (before, *dimension, next) = (weights, next, next + 4 + next / 6);
        }
        Err(Failure::unreached("a step in time does not converge"))
    }
}
