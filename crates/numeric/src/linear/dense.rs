//! Small square matrices.

use nalgebra::DMatrix;

use super::{Scalar, add_scaled};
use crate::fault::{Routine, spoiled};

/// Sets `result` to A·B, for matrices of this many rows that are stored by columns.
#[inline]
fn multiply<T: Scalar>(rows: usize, a: &[T], b: &[T], result: &mut [T]) {
    result.fill(T::zero());
    for (target, weights) in result.chunks_exact_mut(rows).zip(b.chunks_exact(rows)) {
        for (column, weight) in a.chunks_exact(rows).zip(weights) {
            add_scaled(target, *weight, column);
        }
    }
}

/// A·B, for a square A.
pub fn product<T: Scalar>(a: &DMatrix<T>, b: &DMatrix<T>) -> DMatrix<T> {
    let mut result = b.clone();
    multiply(a.nrows(), a.as_slice(), b.as_slice(), result.as_mut_slice());
    result
}

/// e^A, accurate in norm, by the series of a small power and repeated squaring. It is e^A − I
/// that is squared, so that slow modes keep their digits beside fast ones.
pub fn exponential<T: Scalar>(a: &DMatrix<T>) -> DMatrix<T> {
    let order = a.nrows();
    if order == 1 {
        return spoiled(Routine::MatrixExponentialF64, a.map(T::exp));
    }
    let size = a.column_iter().map(|column| column.iter().map(|entry| entry.norm1()).sum()).fold(0.0, f64::max);
    let squarings = (16.0 * size).log2().ceil().clamp(0.0, f64::MAX_EXP.into());
    let small = a.map(|entry| entry.scale((-squarings).exp2()));
    let (mut excess, mut next) = (DMatrix::zeros(order, order), a.clone());
    for k in (1..=9).rev() {
        multiply(order, small.as_slice(), excess.as_slice(), next.as_mut_slice());
        excess.zip_zip_apply(&small, &next, |entry, x, y| *entry = (x + y).scale(f64::from(k).recip()));
    }
    for _ in 0..squarings as u32 {
        multiply(order, excess.as_slice(), excess.as_slice(), next.as_mut_slice());
        excess.zip_apply(&next, |entry, square| *entry = *entry + *entry + square);
    }
    (0..order).for_each(|i| excess[(i, i)] += T::one());
    spoiled(Routine::MatrixExponentialF64, excess)
}

/// The leading eigenvalue of an irreducible matrix with no negative entry off its diagonal, and
/// its right eigenvector, whose least entry is 1.
pub fn perron(a: &DMatrix<f64>) -> (f64, Vec<f64>) {
    if a.nrows() == 1 {
        return (a[0], vec![1.0]);
    }
    let (mut low, greatest_sum) = (a.diagonal().max(), a.column_sum().max());
    let mut high = greatest_sum + 1e-9 * a.amax();
    let (mut work, mut vector) = (a.clone(), vec![1.0; a.nrows()]);
    for _ in 0..72 {
        let middle = low.midpoint(high);
        *(if eliminates(a, middle, &mut work) { &mut high } else { &mut low }) = middle;
    }
    if eliminates(a, high, &mut work) {
        // The last pivot is all but zero, so the other rows of U give the null vector.
        for i in (0..a.nrows() - 1).rev() {
            vector[i] = -(i + 1..a.nrows()).map(|j| work[(i, j)] * vector[j]).sum::<f64>() / work[(i, i)];
        }
    }
    let least = vector.iter().copied().fold(f64::INFINITY, f64::min);
    (high, vector.iter().map(|entry| entry / least).collect())
}

/// Whether shift·I − A has positive pivots, as it does just when the shift is above the leading eigenvalue.
fn eliminates(a: &DMatrix<f64>, shift: f64, work: &mut DMatrix<f64>) -> bool {
    let order = a.nrows();
    work.zip_apply(a, |entry, source| *entry = -source);
    (0..order).for_each(|i| work[(i, i)] += shift);
    (0..order).all(|k| {
        for i in k + 1..order {
            let factor = work[(i, k)] / work[(k, k)];
            (k + 1..order).for_each(|j| work[(i, j)] -= factor * work[(k, j)]);
        }
        work[(k, k)] > 0.0
    })
}
