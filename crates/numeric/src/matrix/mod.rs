//! Small dense matrices over rationals and enclosures.

mod elimination;
mod entry;
mod exponential;
mod perron;

use std::ops::{Index, IndexMut};

pub use entry::Entry;
use rug::Rational;

use super::Ball;

/// Never empty, and indexed from 0 by `(row, column)`. Shapes that do not fit are a caller's bug.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix<T> {
    columns: usize,
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        assert!(rows > 0 && columns > 0, "a matrix is never empty");
        let entries = (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect();
        Self { columns, entries }
    }

    /// `None` unless the rows have one length and there is an entry.
    pub fn from_rows(rows: Vec<Vec<T>>) -> Option<Self> {
        let columns = rows.first()?.len();
        (columns > 0 && rows.iter().all(|row| row.len() == columns))
            .then(|| Self { columns, entries: rows.into_iter().flatten().collect() })
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn row(&self, i: usize) -> &[T] {
        &self.entries[i * self.columns..(i + 1) * self.columns]
    }

    /// Row after row.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix { columns: self.columns, entries: self.entries.iter().map(f).collect() }
    }
}

impl<T: Clone> Matrix<T> {
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows(), |i, j| self[(j, i)].clone())
    }
}

impl Matrix<Rational> {
    pub fn enclose(&self, bits: u32) -> Matrix<Ball> {
        self.map(|entry| Ball::new(entry, bits))
    }
}

/// Σ aᵢbᵢ, for lists that are not empty.
pub fn dot<T: Entry>(a: &[T], b: &[T]) -> T {
    let mut sum = a[0].integer(0);
    for (x, y) in a.iter().zip(b) {
        sum.add_product(x, y);
    }
    sum
}

impl<T: Entry> Matrix<T> {
    /// The identity, at the precision of `like`.
    pub fn identity(order: usize, like: &T) -> Self {
        Self::from_fn(order, order, |i, j| like.integer(i64::from(i == j)))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::from_fn(self.rows(), self.columns, |i, j| self[(i, j)].clone() + &other[(i, j)])
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::from_fn(self.rows(), self.columns, |i, j| self[(i, j)].clone() - &other[(i, j)])
    }

    pub fn scaled(&self, factor: &T) -> Self {
        self.map(|entry| entry.clone() * factor)
    }

    /// A + shift·I.
    pub fn shifted(&self, shift: &T) -> Self {
        let mut sum = self.clone();
        for i in 0..self.columns {
            sum[(i, i)] += shift;
        }
        sum
    }

    pub fn times(&self, other: &Self) -> Self {
        let entries = (0..self.rows()).flat_map(|i| other.after_row(self.row(i))).collect();
        Self { columns: other.columns, entries }
    }

    /// A·v, for a column v.
    pub fn times_column(&self, column: &[T]) -> Vec<T> {
        (0..self.rows()).map(|i| dot(self.row(i), column)).collect()
    }

    /// v·A, for a row v. Exact zeros are skipped, since generators are mostly sparse.
    pub fn after_row(&self, row: &[T]) -> Vec<T> {
        assert_eq!(row.len(), self.rows(), "the shapes of a product must fit");
        let mut sums = vec![row[0].integer(0); self.columns];
        for (k, weight) in row.iter().enumerate().filter(|(_, weight)| !weight.is_zero()) {
            for (sum, entry) in sums.iter_mut().zip(self.row(k)).filter(|(_, entry)| !entry.is_zero()) {
                sum.add_product(weight, entry);
            }
        }
        sums
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.entries[i * self.columns + j]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.entries[i * self.columns + j]
    }
}
