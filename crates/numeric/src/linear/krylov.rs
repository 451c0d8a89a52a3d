//! Arnoldi's process: an orthonormal basis V of v, Av, A²v, …, in which A is a small matrix H.
//! Then f(A)·v ≈ |v|·V·f(H)·e₁.

use nalgebra::DMatrix;

use super::{Scalar, add_scaled, norm};

pub struct Arnoldi<T> {
    length: f64,
    basis: Vec<Vec<T>>,
    /// The columns of H, each with the entry below its diagonal.
    columns: Vec<Vec<T>>,
}

impl<T: Scalar> Arnoldi<T> {
    pub fn new(start: Vec<T>) -> Self {
        let mut arnoldi = Self { length: 0.0, basis: Vec::new(), columns: Vec::new() };
        arnoldi.length = arnoldi.adopt(start);
        arnoldi
    }

    fn adopt(&mut self, mut vector: Vec<T>) -> f64 {
        let length = norm(&vector);
        let scale = if length > 0.0 { length.recip() } else { 0.0 };
        vector.iter_mut().for_each(|entry| *entry = entry.scale(scale));
        self.basis.push(vector);
        length
    }

    pub fn dimension(&self) -> usize {
        self.columns.len()
    }

    /// Adds a dimension.
    pub fn extend(&mut self, apply: &dyn Fn(&[T]) -> Vec<T>) {
        let mut next = apply(&self.basis[self.dimension()]);
        let mut column = vec![T::zero(); self.basis.len()];
        // A second pass restores the orthogonality that cancellation costs the first.
        for _ in 0..2 {
            for (entry, vector) in column.iter_mut().zip(&self.basis) {
                let overlap = vector.iter().zip(&next).fold(T::zero(), |sum, (a, b)| sum + a.conjugate() * *b);
                add_scaled(&mut next, -overlap, vector);
                *entry += overlap;
            }
        }
        column.push(T::from_real(self.adopt(next)));
        self.columns.push(column);
    }

    pub fn matrix(&self) -> DMatrix<T> {
        DMatrix::from_fn(self.dimension(), self.dimension(), |i, j| *self.columns[j].get(i).unwrap_or(&T::zero()))
    }

    /// The length of what A makes of the last basis vector outside the basis.
    pub fn leak(&self) -> f64 {
        self.columns.last().and_then(|column| column.last()).map_or(1.0, |entry| entry.real())
    }

    /// |v|.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// One entry of |v|·V·weights.
    pub fn entry(&self, weights: &[T], index: usize) -> T {
        weights.iter().zip(&self.basis).fold(T::zero(), |sum, (w, vector)| sum + *w * vector[index]).scale(self.length)
    }

    /// |v|·V·weights.
    pub fn combine(&self, weights: &[T]) -> Vec<T> {
        let mut sum = vec![T::zero(); self.basis[0].len()];
        for (weight, vector) in weights.iter().zip(&self.basis) {
            add_scaled(&mut sum, weight.scale(self.length), vector);
        }
        sum
    }

    /// x with A·x = b, up to a residual of `tolerance`·|b|, if `most` dimensions suffice.
    pub fn solve(apply: &dyn Fn(&[T]) -> Vec<T>, b: Vec<T>, tolerance: f64, most: usize) -> Option<Vec<T>> {
        let mut arnoldi = Self::new(b);
        if arnoldi.length == 0.0 {
            return Some(arnoldi.combine(&[]));
        }
        (1..=most).find_map(|dimension| {
            arnoldi.extend(apply);
            let weights = arnoldi.matrix().lu().solve(&DMatrix::identity(dimension, 1))?;
            (arnoldi.leak() * weights[dimension - 1].modulus() <= tolerance)
                .then(|| arnoldi.combine(weights.as_slice()))
        })
    }
}
