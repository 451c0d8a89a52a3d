//! Linear systems of the form (I − K)·v = b, where K is close to a substochastic matrix.
//!
//! Elimination needs no pivoting there, and without it entries that are tiny keep their relative
//! accuracy. Sums run in a fixed order, so the result is the same on every processor.

use ruincheck_numeric::linear::{Scalar, add_scaled, dot, sum_of_products};
use ruincheck_numeric::work;

/// Σ weight·value.
pub(super) fn weighted<T: Scalar>(weights: &[f64], values: &[T]) -> T {
    sum_of_products(weights, values, |weight, value| value.scale(weight))
}

pub(super) fn add_weighted<T: Scalar>(sums: &mut [T], factor: T, weights: &[f64]) {
    sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += factor.scale(*weight));
}

/// The triangular factors of I − K, whose inverse is the sum of the Neumann series of K.
pub(super) struct Resolvent<T>(Vec<Vec<T>>);

impl<T: Scalar> Resolvent<T> {
    pub(super) fn new(mut rows: Vec<Vec<T>>) -> Self {
        for i in 0..rows.len() {
            work::count((i * rows.len()) as u64 / 2);
            let (done, rest) = rows.split_at_mut(i);
            let row = &mut rest[0];
            row.iter_mut().for_each(|entry| *entry = -*entry);
            row[i] += T::one();
            for (k, pivot_row) in done.iter().enumerate() {
                if !row[k].is_zero() {
                    row[k] /= pivot_row[k];
                    let factor = -row[k];
                    add_scaled(&mut row[k + 1..], factor, &pivot_row[k + 1..]);
                }
            }
        }
        Self(rows)
    }

    /// Σ Kⁿ·b.
    pub(super) fn times(&self, mut b: Vec<T>) -> Vec<T> {
        for (i, row) in self.0.iter().enumerate() {
            b[i] = b[i] - dot(&row[..i], &b);
        }
        for (i, row) in self.0.iter().enumerate().rev() {
            b[i] = (b[i] - dot(&row[i + 1..], &b[i + 1..])) / row[i];
        }
        b
    }

    /// Σ c·Kⁿ.
    pub(super) fn after(&self, mut c: Vec<T>) -> Vec<T> {
        for (i, row) in self.0.iter().enumerate() {
            c[i] /= row[i];
            let factor = -c[i];
            add_scaled(&mut c[i + 1..], factor, &row[i + 1..]);
        }
        for (i, row) in self.0.iter().enumerate().rev() {
            let factor = -c[i];
            add_scaled(&mut c[..i], factor, row);
        }
        c
    }
}

/// Solves vᵢ = sourceᵢ + factorᵢ·Σ rowsᵢⱼ·vⱼ, where a row reaches no further than its own block.
pub(super) fn march<T: Scalar>(rows: &[Vec<f64>], block: usize, factors: &[T], sources: &[T]) -> Vec<T> {
    let mut values = Vec::with_capacity(rows.len());
    for start in (0..rows.len()).step_by(block) {
        let within = start..start + block;
        let known = within.clone().map(|i| sources[i] + factors[i] * weighted(&rows[i], &values)).collect();
        let kernel =
            within.clone().map(|i| rows[i][within.clone()].iter().map(|entry| factors[i].scale(*entry)).collect());
        values.extend(Resolvent::new(kernel.collect()).times(known));
    }
    values
}
