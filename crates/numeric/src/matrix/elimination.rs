//! Gaussian elimination with partial pivoting.
//!
//! Each function gives `None` when no pivot is surely non-zero: over the rationals the matrix is
//! then singular, and over enclosures it may be.

use super::{Entry, Matrix};
use crate::fault::{Routine, spoiled};
use crate::interrupt::checkpoint;

impl<T: Entry> Matrix<T> {
    /// Makes the leading square block upper triangular, and tells whether rows were exchanged an
    /// odd number of times. The last pivot may be zero.
    fn triangulate(&mut self) -> Option<bool> {
        let (order, mut odd) = (self.rows(), false);
        for k in 0..order - 1 {
            let (mut pivot, mut size) = (k, self[(k, k)].least_magnitude());
            for i in k + 1..order {
                let candidate = self[(i, k)].least_magnitude();
                if candidate > size {
                    (pivot, size) = (i, candidate);
                }
            }
            if size.is_zero() {
                return None;
            }
            if pivot != k {
                odd = !odd;
                for j in k..self.columns {
                    self.entries.swap(k * self.columns + j, pivot * self.columns + j);
                }
            }
            for i in k + 1..order {
                if self[(i, k)].is_zero() {
                    continue;
                }
                checkpoint();
                let factor = -(self[(i, k)].clone() / &self[(k, k)]);
                let (above, below) = self.entries.split_at_mut(i * self.columns);
                let pivot_row = &above[k * self.columns..][k + 1..self.columns];
                for (entry, source) in below[k + 1..].iter_mut().zip(pivot_row) {
                    if !source.is_zero() {
                        entry.add_product(&factor, source);
                    }
                }
            }
        }
        Some(odd)
    }

    /// X with A·X = B.
    pub fn solve(&self, right: &Self) -> Option<Self> {
        let order = self.rows();
        let mut joined = Self::from_fn(order, order + right.columns, |i, j| {
            if j < order { self[(i, j)].clone() } else { right[(i, j - order)].clone() }
        });
        joined.triangulate()?;
        if joined[(order - 1, order - 1)].least_magnitude().is_zero() {
            return None;
        }
        let mut solution = right.clone();
        for j in 0..right.columns {
            for i in (0..order).rev() {
                checkpoint();
                let mut known = -joined[(i, order + j)].clone();
                for k in (i + 1..order).filter(|&k| !joined[(i, k)].is_zero()) {
                    known.add_product(&joined[(i, k)], &solution[(k, j)]);
                }
                solution[(i, j)] = -(known / &joined[(i, i)]);
            }
        }
        Some(spoiled(Routine::Elimination, solution))
    }

    /// x with A·x = b.
    pub fn solve_column(&self, column: &[T]) -> Option<Vec<T>> {
        Some(self.solve(&Self { columns: 1, entries: column.to_vec() })?.entries)
    }

    pub fn inverse(&self) -> Option<Self> {
        self.solve(&Self::identity(self.rows(), &self.entries[0]))
    }

    pub fn determinant(&self) -> Option<T> {
        let mut triangle = self.clone();
        let sign = self.entries[0].integer(if triangle.triangulate()? { -1 } else { 1 });
        Some((0..self.rows()).fold(sign, |product, i| product * &triangle[(i, i)]))
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    #[test]
    fn the_hilbert_matrix_has_its_known_determinant_and_inverse() {
        let hilbert = Matrix::from_fn(4, 4, |i, j| Rational::from((1, i + j + 1)));
        assert_eq!(hilbert.determinant(), Some(Rational::from((1, 6_048_000))));
        let inverse = hilbert.inverse().unwrap();
        assert_eq!(inverse[(3, 2)], -4200);
        assert_eq!(inverse.times(&hilbert), Matrix::identity(4, &Rational::new()));
        let enclosed = hilbert.enclose(128).inverse().unwrap();
        assert!(enclosed[(3, 2)].contains(&inverse[(3, 2)]) && enclosed[(3, 2)].digits() > 30.0);
    }

    #[test]
    fn a_singular_matrix_has_no_inverse() {
        assert!(Matrix::from_fn(3, 3, |i, j| Rational::from(i + j)).inverse().is_none());
    }
}
