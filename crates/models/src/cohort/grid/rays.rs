//! The transform L(s) = E e^(−sU) for any laws, from L(s) = f(s)·E L(sV) and L(0) = 1.
//!
//! As V ≤ 1, this is a Volterra equation along the ray from 0 to s. All rays share one mesh in the
//! fraction of s, which is refined until L is resolved to [`TOLERANCE`] of its size on the real axis.

use num_complex::Complex64;
use rayon::prelude::*;
use ruincheck_numeric::{Deadline, Failure, Outcome};

use super::NEGLIGIBLE;
use super::dense::{march, weighted};
use super::fredholm::Laws;
use super::mesh::{Mesh, ORDER};
use super::motion::Motion;
use crate::cohort::{Cohort, laws};

const TOLERANCE: f64 = 2e-11;
const ROUGH_TOLERANCE: f64 = 1e-3;
const MOST_PANELS: usize = 120;
/// A higher power would magnify rounding beyond the noise.
const LARGEST_SHAPE: f64 = 50.0;
/// The most transforms of a piece of the waits, over all rays.
const MOST_WORK: usize = 20_000_000;

pub(in crate::cohort) struct Rays {
    laws: Laws,
    /// The ray for s ends at s over this, which is the least intensity if that is mixed.
    slowest: f64,
    mesh: Mesh,
    /// The shape and rate of waits whose transform is a power.
    gamma_waits: Option<(f64, f64)>,
    /// The step of a disaster from each node, and the sum of its weights.
    rows: Vec<Vec<f64>>,
    masses: Vec<f64>,
    /// The weights that give L(s) from the ray.
    goal: Vec<f64>,
    /// The upper edge of each panel of the last real ray, and the size that errors there are held against.
    sizes: Vec<(f64, f64)>,
    /// About how many disasters matter.
    steps: f64,
    tolerance: f64,
    work: usize,
    deadline: Deadline,
}

impl Rays {
    /// The relative error of a value. Collocation at Lobatto nodes is far better than its polynomials.
    pub(in crate::cohort) const NOISE: f64 = 1e-12;

    /// For a result of about `size`, at about `level`.
    pub(in crate::cohort) fn new(cohort: &Cohort, level: f64, size: f64, deadline: Deadline) -> Outcome<Self> {
        let intensity = cohort.mixing().map_or(1.0, laws::typical);
        let laws = Laws::new(cohort, level * intensity / 100.0, NEGLIGIBLE * size / 100.0)?;
        let mut slowest = 1.0;
        if let Some(mixing) = &laws.mixing {
            // Below this, the cash is beyond the level too surely to matter.
            slowest = mixing.ends().0.min(1e-15 * intensity.min(1.0 / level));
            slowest = cohort.mixing().map_or(0.0, |law| law.support().0.to_f64()).max(slowest);
        }
        let steps = 10.0 + 40.0 / laws.losses.mean(&[1.0], |loss| loss.min(1.0));
        let mesh = Mesh::graded(slowest / intensity / 4.0, 1.0, ORDER, Vec::new());
        let waits = cohort.unit_waits();
        let gamma_waits = laws::gamma_parameters(&waits).map(|(shape, rate)| (shape.to_f64(), rate.to_f64()));
        let mut rays = Self {
            gamma_waits: gamma_waits.filter(|&(shape, _)| shape <= LARGEST_SHAPE),
            masses: Vec::new(),
            laws,
            slowest,
            mesh,
            rows: Vec::new(),
            goal: Vec::new(),
            sizes: Vec::new(),
            steps,
            tolerance: TOLERANCE,
            work: 0,
            deadline,
        };
        rays.lay_rows(&[]);
        Ok(rays)
    }

    /// Good only for choosing a line.
    pub(in crate::cohort) fn rough(self) -> Self {
        Self { tolerance: ROUGH_TOLERANCE, ..self }
    }

    /// A bound on what lumping the ends of the laws does to a probability.
    pub(in crate::cohort) fn left_out(&self) -> f64 {
        4.0 * self.steps * self.laws.floor
    }

    /// A complex `s` must follow the real one with its real part.
    pub(in crate::cohort) fn transform(&mut self, s: Complex64) -> Outcome<Complex64> {
        loop {
            self.deadline.check()?;
            self.work += self.mesh.len() * (self.laws.waits.size() + self.mesh.panels() / 4);
            if self.work > MOST_WORK {
                return Err(Failure::unreached("the transform of the cash takes too much work here"));
            }
            let ray = self.solve(s / self.slowest);
            let value = weighted(&self.goal, &ray);
            if s.im == 0.0 {
                let floor = if s.re > 0.0 { value.re } else { 0.0 };
                let size =
                    |values: &[Complex64]| values.iter().map(|value| value.re).fold(f64::INFINITY, f64::min).max(floor);
                self.sizes = self.mesh.edges[1..].iter().copied().zip(ray.chunks(ORDER).map(size)).collect();
            }
            let excess = |(values, top): (&[Complex64], &f64)| {
                let size = self.sizes[self.sizes.partition_point(|(edge, _)| edge < top)].1;
                if size > 0.0 { self.mesh.roughness(values) / (self.tolerance * size) } else { f64::INFINITY }
            };
            let excesses: Vec<f64> = ray.chunks(ORDER).zip(&self.mesh.edges[1..]).map(excess).collect();
            if excesses.iter().all(|excess| *excess <= 1.0) {
                return Ok(value);
            }
            let old_edges = self.mesh.edges.clone();
            if self.mesh.panels() >= MOST_PANELS || !self.mesh.split(|panel| excesses[panel] > 1.0) {
                return Err(Failure::unreached("the transform of the cash cannot be resolved"));
            }
            self.lay_rows(&old_edges);
        }
    }

    /// The rows for the present mesh. A weight between two panels that the old mesh had too is kept.
    fn lay_rows(&mut self, old_edges: &[f64]) {
        let (mesh, old_rows) = (&self.mesh, std::mem::take(&mut self.rows));
        let old_place = |ends: &[f64]| old_edges.windows(2).position(|old| old == ends);
        let kept: Vec<Option<usize>> = mesh.edges.windows(2).map(old_place).collect();
        let row = |(node, fraction): (usize, f64)| {
            let (motion, losses) = (Motion::Shrink(fraction), &self.laws.losses);
            let Some(old_panel) = kept[node / ORDER] else { return motion.row(losses, mesh).weights };
            let is_new = |loss: f64| mesh.locate(motion.to(loss)).is_some_and(|panel| kept[panel].is_none());
            let mut weights = motion.row_where(is_new, losses, mesh).weights;
            for (panel, old) in kept.iter().enumerate().filter_map(|(panel, old)| Some((panel, (*old)?))) {
                weights[mesh.span(panel)].copy_from_slice(&old_rows[old_panel * ORDER + node % ORDER][mesh.span(old)]);
            }
            weights
        };
        self.rows = mesh.nodes().into_par_iter().enumerate().map(row).collect();
        self.masses = self.rows.iter().map(|row| row.iter().sum()).collect();
        self.goal = match &self.laws.mixing {
            Some(mixing) => Motion::Over(self.slowest).row(mixing, mesh).weights,
            None => (1..=mesh.len()).map(|i| f64::from(i == mesh.len())).collect(),
        };
    }

    fn wait_transform(&self, s: Complex64) -> Complex64 {
        match self.gamma_waits {
            Some((1.0, rate)) => (1.0 + s / rate).finv(),
            Some((shape, rate)) => (1.0 + s / rate).powf(-shape),
            None => self.laws.waits.transform(s),
        }
    }

    fn solve(&self, end: Complex64) -> Vec<Complex64> {
        // Dividing by the masses makes L = 1 solve the equation at s = 0, whatever their rounding.
        let (nodes, wait_mass) = (self.mesh.nodes(), self.wait_transform(Complex64::ZERO).re);
        let factor = |(v, mass): (&f64, &f64)| self.wait_transform(end * v) / (wait_mass * mass);
        let mut factors: Vec<Complex64> = nodes.iter().zip(&self.masses).map(factor).collect();
        let mut sources = vec![Complex64::ZERO; nodes.len()];
        (factors[0], sources[0]) = (Complex64::ZERO, Complex64::ONE);
        march(&self.rows, ORDER, &factors, &sources)
    }
}
