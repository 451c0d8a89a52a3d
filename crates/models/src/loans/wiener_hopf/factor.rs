//! The factorisation on a lattice. Comparing the powers in P = N + H − N·H gives
//!
//!   Hⱼ = Pⱼ + Σₖ N₋ₖ·Hⱼ₊ₖ  (j ≥ 1, k ≥ 0),      N₋ₖ = P₋ₖ + Σⱼ N₋ₖ₋ⱼ·Hⱼ.
//!
//! Either factor follows from the other by a recursion. The pair that is wanted is the least
//! solution, to which Newton's method rises from N = 0, however small the drift is.

use nalgebra::DMatrix;
use ruincheck_numeric::linear::{Arnoldi, Scalar, add_scaled, dot, norm};
use ruincheck_numeric::{Deadline, Failure, Outcome};

use crate::loans::walk::LatticeLaw;

const MOST_ROUNDS: usize = 60;

/// A finite series of square matrices, stored entry by entry so that its sums run along memory.
#[derive(Clone, Debug)]
pub(super) struct MatrixSeries<T> {
    order: usize,
    pub(super) length: usize,
    pub(super) terms: Vec<T>,
}

impl<T: Scalar> MatrixSeries<T> {
    fn from_fn(order: usize, length: usize, term: &dyn Fn(usize, usize, usize) -> T) -> Self {
        let mut terms = Vec::with_capacity(order * order * length);
        entries(order, |i, j| terms.extend((0..length).map(|k| term(i, j, k))));
        Self { order, length, terms }
    }

    fn with(&self, terms: Vec<T>) -> Self {
        Self { terms, ..*self }
    }

    pub(super) fn entry(&self, i: usize, j: usize) -> &[T] {
        &self.terms[(i * self.order + j) * self.length..][..self.length]
    }

    fn at(&mut self, i: usize, j: usize, k: usize) -> &mut T {
        &mut self.terms[(i * self.order + j) * self.length + k]
    }

    /// Entry (i, j) of Σₙ self[from + n]·other[other_from + n].
    fn product(&self, from: usize, other: &Self, other_from: usize, (i, j): (usize, usize)) -> T {
        (0..self.order).fold(T::zero(), |sum, m| sum + dot(&self.entry(i, m)[from..], &other.entry(m, j)[other_from..]))
    }
}

fn entries(order: usize, mut visit: impl FnMut(usize, usize)) {
    (0..order).for_each(|i| (0..order).for_each(|j| visit(i, j)));
}

/// H, whose term j − 1 is Hⱼ, from N and the losing terms of P. `stay` is (I − N₀)⁻¹.
fn ascents<T: Scalar>(mut sums: MatrixSeries<T>, descents: &MatrixSeries<T>, stay: &DMatrix<T>) -> MatrixSeries<T> {
    let (order, mut known) = (sums.order, stay.clone());
    for k in (0..sums.length).rev() {
        entries(order, |i, j| known[(i, j)] = sums.entry(i, j)[k] + descents.product(1, &sums, k + 1, (i, j)));
        entries(order, |i, j| {
            *sums.at(i, j, k) = (0..order).fold(T::zero(), |sum, m| sum + stay[(i, m)] * known[(m, j)])
        });
    }
    sums
}

/// N, whose term k is N₋ₖ, from H and the other terms of P.
fn descents<T: Scalar>(mut sums: MatrixSeries<T>, ascents: &MatrixSeries<T>) -> MatrixSeries<T> {
    for k in (0..sums.length).rev() {
        entries(sums.order, |i, j| {
            let later = sums.product(k + 1, ascents, 0, (i, j));
            *sums.at(i, j, k) += later;
        });
    }
    sums
}

pub(super) struct Factors<T> {
    pub(super) ascents: MatrixSeries<T>,
    pub(super) descents: MatrixSeries<T>,
}

/// The terms of P.
pub(super) struct Kernel<T> {
    losses: MatrixSeries<T>,
    gains: MatrixSeries<T>,
}

impl<T: Scalar> Kernel<T> {
    pub(super) fn new(next_deal: &DMatrix<T>, laws: &[LatticeLaw]) -> Self {
        let (order, zero) = (laws.len(), laws[0].first.unsigned_abs() as usize);
        let term = |i: usize, j: usize, at: usize| next_deal[(i, j)].scale(laws[j].atoms[at] + laws[j].density[at]);
        Self {
            losses: MatrixSeries::from_fn(order, laws[0].atoms.len() - zero - 1, &|i, j, k| term(i, j, zero + 1 + k)),
            gains: MatrixSeries::from_fn(order, zero + 1, &|i, j, k| term(i, j, zero - k)),
        }
    }

    /// `guess` holds the terms of N at a nearby discount.
    pub(super) fn factor(&self, guess: Option<Vec<T>>, deadline: Deadline) -> Outcome<Factors<T>> {
        let mut current = self.gains.with(guess.unwrap_or_else(|| vec![T::zero(); self.gains.terms.len()]));
        let (order, mut change, mut earlier) = (current.order, f64::INFINITY, f64::INFINITY);
        for _ in 0..MOST_ROUNDS {
            deadline.check()?;
            let level = DMatrix::from_fn(order, order, |i, j| current.entry(i, j)[0]);
            let Some(stay) = (DMatrix::identity(order, order) - level).try_inverse() else { break };
            let heights = ascents(self.losses.clone(), &current, &stay);
            // Near a double root, rounding stops the changes from shrinking any further.
            if change <= 1e-10 || (change <= 1e-8 && change > 0.7 * earlier) {
                return Ok(Factors { ascents: heights, descents: current });
            }
            let Some(step) = self.newton_step(&current, &heights, &stay) else { break };
            add_scaled(&mut current.terms, T::one(), &step);
            (earlier, change) = (change, norm(&step) / norm(&current.terms).max(f64::MIN_POSITIVE));
        }
        Err(Failure::unreached("the factorisation does not converge"))
    }

    fn newton_step(&self, current: &MatrixSeries<T>, heights: &MatrixSeries<T>, stay: &DMatrix<T>) -> Option<Vec<T>> {
        let (order, image) = (current.order, descents(self.gains.clone(), heights));
        let linearised = |step: &[T]| {
            let moved = current.with(step.to_vec());
            let source = MatrixSeries::from_fn(order, heights.length, &|i, j, k| moved.product(0, heights, k, (i, j)));
            let rise = ascents(source, current, stay);
            let source = MatrixSeries::from_fn(order, image.length, &|i, j, k| image.product(k + 1, &rise, 0, (i, j)));
            step.iter().zip(descents(source, heights).terms).map(|(step, moved)| *step - moved).collect()
        };
        let residual = image.terms.iter().zip(&current.terms).map(|(new, old)| *new - *old).collect();
        Arnoldi::solve(&linearised, residual, 1e-4, 60 + 2 * order * order)
    }
}
