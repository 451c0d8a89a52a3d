//! The renewal equation V = H ∗ V on a lattice: cell by cell near 0, and further out by powers of
//! the operator that moves a window of cells along, taken in a small Krylov space.

use std::sync::Arc;

use nalgebra::DMatrix;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Outcome;
use ruincheck_numeric::linear::{Arnoldi, Scalar, dot, product};

use super::factor::{Factors, Kernel, MatrixSeries};
use super::lattice::Lattice;
use super::paths::zone;
use crate::loans::walk::{LatticeLaw, Stencil};

/// Cells on either side of a range, for stencils.
const MARGIN: usize = Stencil::WIDTH;

/// The bits of a discount, and of the one before it, whose solution was the first guess.
type Name = [Option<[u64; 2]>; 2];

pub(super) struct Renewal<T> {
    name: Name,
    pub(super) next_deal: DMatrix<T>,
    /// H with each entry reversed, to lie along the values that it multiplies.
    ladder: MatrixSeries<T>,
    descents: Vec<T>,
    /// V in each state, from the cell −(length of H + MARGIN) on.
    values: Vec<Vec<T>>,
    /// The jump of V at 0, in each state.
    pub(super) jumps: Vec<T>,
    /// What the density makes of V, less what it makes of that jump, from the cell −MARGIN on.
    smoothed: Vec<Vec<T>>,
}

impl<T: Scalar> Renewal<T> {
    /// `earlier` are the solutions at the discounts before this one, which are evenly spaced.
    pub(super) fn shared(lattice: &Lattice, discount: T, earlier: &[Arc<Self>], effort: &Effort) -> Outcome<Arc<Self>> {
        let bits = [discount.real().to_bits(), discount.imaginary().to_bits()];
        let name = [Some(bits), earlier.last().and_then(|renewal| renewal.name[0])];
        let bytes = |renewal: &Self| size_of::<T>() * 3 * renewal.values.len() * renewal.values[0].len();
        effort.session.cache.shared((lattice.key(), name), bytes, || {
            let next_deal = lattice.walk.next_deal(discount)?;
            let kernel = Kernel::new(&next_deal, lattice.laws());
            let factors = match kernel.factor(extrapolated(earlier), effort.deadline) {
                Err(_) if !earlier.is_empty() => kernel.factor(None, effort.deadline)?,
                factors => factors?,
            };
            Ok(Self::new(lattice, name, next_deal, factors))
        })
    }

    fn new(lattice: &Lattice, name: Name, next_deal: DMatrix<T>, factors: Factors<T>) -> Self {
        let (laws, mut ladder) = (lattice.laws(), factors.ascents);
        ladder.terms.chunks_mut(ladder.length).for_each(<[T]>::reverse);
        let zero = ladder.length + MARGIN;
        let ruined: Vec<T> = (-(zero as i64)..0).map(|cell| T::from_real(lattice.certainty(cell))).collect();
        let zone = (zone(lattice.walk) / lattice.spacing) as usize + MARGIN;
        let mut values = vec![ruined; laws.len()];
        advance(&ladder, &mut values, zone + laws[0].first.unsigned_abs() as usize + MARGIN);
        let starts: Vec<T> = values.iter().map(|row| row[zero].scale(1.5) - row[zero + 1].scale(0.5)).collect();
        let states = (0..laws.len()).filter(|_| lattice.rounding.is_none());
        let smoothed = states.map(|i| smoothed(&laws[i], &values[i], zero, starts[i], zone + MARGIN)).collect();
        let jumps = starts.iter().map(|start| T::one() - *start).collect();
        Self { name, next_deal, ladder, descents: factors.descents.terms, values, jumps, smoothed }
    }

    /// V from this cell on, as far as it was computed cell by cell.
    pub(super) fn near(&self, state: usize, cell: i64) -> &[T] {
        self.values[state].get((cell + (self.ladder.length + MARGIN) as i64) as usize..).unwrap_or(&[])
    }

    pub(super) fn smoothed(&self, state: usize, cell: i64) -> &[T] {
        &self.smoothed[state][(cell + MARGIN as i64) as usize..]
    }

    /// V in the first state at `count` cells anywhere, and its error.
    pub(super) fn cells(&self, first: i64, count: usize, lattice: &Lattice, effort: &Effort) -> Outcome<(Vec<T>, f64)> {
        if let Some(values) = self.near(0, first).get(..count) {
            return Ok((values.to_vec(), 0.0));
        }
        // The first window is the last cells that are known.
        let window = self.ladder.length;
        let start = (first + (2 * window + MARGIN) as i64) as usize - self.values[0].len();
        let (shifts, offset) = (start / window, start % window);
        let most = if lattice.rounding.is_some() { (shifts + 3).next_power_of_two().min(256) } else { 96 };
        let bytes = |space: &Arnoldi<T>| size_of::<T>() * space.dimension() * window * self.values.len();
        let key = (lattice.key(), self.name, most);
        let space = effort.session.cache.shared(key, bytes, || self.shift_space(most, effort))?;
        let matrix = space.matrix();
        let mut weights = power_column(&matrix, shifts);
        let error = 4.0 * (shifts + 1) as f64 * space.leak() * space.length() * weights[weights.len() - 1].modulus();
        let value = |index: usize| {
            if index == window {
                weights = product(&matrix, &weights);
            }
            space.entry(weights.as_slice(), index % window)
        };
        Ok(((offset..offset + count).map(value).collect(), error))
    }

    fn shift_space(&self, most: usize, effort: &Effort) -> Outcome<Arnoldi<T>> {
        let window = self.ladder.length;
        let last = |values: &[Vec<T>]| values.iter().flat_map(|row| &row[row.len() - window..]).copied().collect();
        let shift = |cells: &[T]| {
            let mut values: Vec<Vec<T>> = cells.chunks(window).map(<[T]>::to_vec).collect();
            advance(&self.ladder, &mut values, window);
            last(&values)
        };
        let (mut space, mut residual) = (Arnoldi::new(last(&self.values)), 1.0);
        while space.dimension() < most && residual > 1e-20 && space.leak() > 1e-15 {
            effort.deadline.check()?;
            space.extend(&shift);
            residual *= space.leak();
        }
        Ok(space)
    }
}

/// The next of evenly spaced solutions, by a polynomial through the last few.
fn extrapolated<T: Scalar>(earlier: &[Arc<Renewal<T>>]) -> Option<Vec<T>> {
    const WEIGHTS: [&[f64]; 5] = [&[], &[1.0], &[2.0, -1.0], &[3.0, -3.0, 1.0], &[4.0, -6.0, 4.0, -1.0]];
    let weighted = || earlier.iter().rev().zip(WEIGHTS[earlier.len().min(4)]);
    let term = |k: usize| weighted().fold(T::zero(), |sum, (one, weight)| sum + one.descents[k].scale(*weight));
    Some((0..earlier.last()?.descents.len()).map(term).collect())
}

fn advance<T: Scalar>(ladder: &MatrixSeries<T>, values: &mut [Vec<T>], cells: usize) {
    for _ in 0..cells {
        let start = values[0].len() - ladder.length;
        for i in 0..values.len() {
            let next = (0..values.len()).fold(T::zero(), |sum, j| sum + dot(ladder.entry(i, j), &values[j][start..]));
            values[i].push(next);
        }
    }
}

/// `zero` is the index of the cell 0 among the values, and `start` is V(0).
fn smoothed<T: Scalar>(law: &LatticeLaw, values: &[T], zero: usize, start: T, cells: usize) -> Vec<T> {
    let reversed: Vec<T> = law.density.iter().rev().map(|mass| T::from_real(*mass)).collect();
    let mut continuous = values.to_vec();
    continuous[..zero].iter_mut().for_each(|value| *value *= start);
    (0..cells).map(|cell| dot(&reversed, &continuous[cell..])).collect()
}

/// The first column of a power.
fn power_column<T: Scalar>(matrix: &DMatrix<T>, mut power: usize) -> DMatrix<T> {
    let (mut base, mut column) = (matrix.clone(), DMatrix::identity(matrix.nrows(), 1));
    while power > 2 * matrix.nrows() {
        if power % 2 == 1 {
            column = product(&base, &column);
        }
        (base, power) = (product(&base, &base), power / 2);
    }
    (0..power).fold(column, |column, _| product(&base, &column))
}
