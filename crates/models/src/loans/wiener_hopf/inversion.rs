//! From the transform F(q) = V(q)/q to one time, by the trapezoidal rule on the Bromwich line:
//!
//!   e^(−κt)ψ(t) ≈ (2/T)·e^(At/T)·(F(q₀)/2 + Σₖ Re(e^(2πikt/T)·F(qₖ))),   qₖ = κ + (A + 2πik)/T.
//!
//! Each node costs a factorisation, so there is one line, with few nodes. The rule adds e^(−A)
//! times the function at t + T, which is bounded because ruin grows with time: ψ(s) ≤ V(q)·e^(qs).
//! The series is summed by Euler's average, and cut where that stands still.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::inversion::binomial_average;
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::{Failure, Outcome};

use super::lattice::Lattice;
use super::paths::{Paths, Reading};
use super::renewal::Renewal;
use crate::loans::walk::{Scale, tolerance};

const MOST_NODES: usize = 2400;

pub(super) struct Inversion<'a> {
    scale: &'a Scale,
    effort: &'a Effort<'a>,
    /// A.
    damping: f64,
    /// T/(2t). So many terms make a group, and the groups alternate in sign. A longer period
    /// magnifies rounding less.
    group: usize,
    /// It only grows, so that the cut does not disturb the extrapolation over lattices.
    groups: usize,
}

/// The series so far.
#[derive(Default)]
struct Sum {
    /// The solutions at the last few nodes.
    recent: Vec<Arc<Renewal<Complex64>>>,
    /// After the first term, and after each group.
    partial_sums: Vec<f64>,
    terms: usize,
    value: f64,
    error: f64,
    relative_roughness: f64,
}

impl<'a> Inversion<'a> {
    pub(super) fn new(scale: &'a Scale, effort: &'a Effort<'a>) -> Self {
        let damping = 6.0 - tolerance(effort).ln() + 0.5 * (scale.growth * scale.time).ln_1p();
        let is_noisy = (0.5 * damping).exp() * noise(scale) > 0.1 * tolerance(effort);
        Self { scale, effort, damping, group: 1 + usize::from(is_noisy), groups: 6 + 3 * effort.digits.max(3) as usize }
    }

    pub(super) fn nodes(&self) -> usize {
        self.group * self.groups
    }

    fn period(&self) -> f64 {
        2.0 * self.group as f64 * self.scale.time
    }

    pub(super) fn on(&mut self, lattice: &Lattice, paths: &Paths) -> Outcome<Level> {
        let mut sum = Sum::default();
        loop {
            while sum.terms <= self.nodes() {
                self.add_term(&mut sum, lattice, paths)?;
            }
            let value = binomial_average(&sum.partial_sums);
            let gap = |groups: usize| (value - binomial_average(&sum.partial_sums[..=groups])).abs();
            let cut = 4.0 * gap(self.groups * 3 / 4).max(gap(self.groups * 7 / 8));
            let is_summed = cut <= (0.2 * tolerance(self.effort) * value.abs()).max(sum.error);
            if !is_summed && sum.terms > MOST_NODES && gap(self.groups * 7 / 8) >= gap(self.groups / 2) {
                return Err(Failure::unreached("the inversion of the transform does not converge"));
            }
            if is_summed || sum.terms > MOST_NODES {
                let unsummed = if is_summed { 0.0 } else { 16.0 * gap(self.groups / 2) };
                let noise = cut + unsummed + sum.error + self.aliasing(lattice, paths)?;
                return Ok(Level { value, noise, roughness: sum.relative_roughness * value.abs() });
            }
            self.groups += self.groups / 4;
        }
    }

    fn add_term(&self, sum: &mut Sum, lattice: &Lattice, paths: &Paths) -> Outcome<()> {
        let offset = Complex64::new(self.damping, TAU * sum.terms as f64) / self.period();
        let discount = self.scale.growth + offset;
        let renewal = Renewal::shared(lattice, discount, &sum.recent, self.effort)?;
        let Reading { value, error, roughness } = paths.read(&renewal, lattice, self.effort)?;
        sum.recent.drain(..sum.recent.len().saturating_sub(3));
        sum.recent.push(renewal);
        let weight =
            (offset * self.scale.time).exp() / discount / self.period() * if sum.terms == 0 { 1.0 } else { 2.0 };
        sum.value += (weight * value).re;
        sum.error += weight.norm() * (error + noise(self.scale) * value.norm());
        if sum.terms == 0 {
            sum.relative_roughness = roughness / value.norm().max(f64::MIN_POSITIVE);
        }
        if sum.terms.is_multiple_of(self.group) {
            sum.partial_sums.push(sum.value);
        }
        sum.terms += 1;
        Ok(())
    }

    fn aliasing(&self, lattice: &Lattice, paths: &Paths) -> Outcome<f64> {
        let discount = self.scale.growth + (self.scale.time + self.period()).recip();
        let reading = paths.read(&*Renewal::shared(lattice, discount, &[], self.effort)?, lattice, self.effort)?;
        Ok(3.0 * (-self.damping).exp() * (reading.value.abs() + reading.error))
    }
}

/// The relative rounding error of the transform.
fn noise(scale: &Scale) -> f64 {
    1e-13 + 1e-16 * scale.time
}
