//! Square matrices whose rows each fill one run of columns.

use std::ops::Range;

use super::{add_scaled, dot};
use crate::fault::{Routine, spoiled};
use crate::{Deadline, Failure, Outcome};

/// Each run holds the diagonal, and neither of its ends moves left from one row to the next, so
/// elimination fills nothing outside the runs.
#[derive(Clone, Debug)]
pub struct Band {
    rows: Vec<Row>,
}

#[derive(Clone, Debug)]
struct Row {
    first: usize,
    entries: Vec<f64>,
}

/// The factors L and U, in the place of the matrix.
pub struct BandFactors(Band);

impl Band {
    pub fn zero(runs: impl Iterator<Item = Range<usize>>) -> Self {
        Self { rows: runs.map(|run| Row { first: run.start, entries: vec![0.0; run.len()] }).collect() }
    }

    /// A row from the given column on.
    pub fn row_from(&mut self, row: usize, column: usize) -> &mut [f64] {
        let Row { first, entries } = &mut self.rows[row];
        &mut entries[column - *first..]
    }

    /// The rows and columns with these indices, which increase.
    pub fn select(&self, kept: &[usize]) -> Self {
        let select = |Row { first, entries }: &Row| {
            let start = kept.partition_point(|column| column < first);
            let entries = kept[start..].iter().map_while(|column| entries.get(column - first)).copied().collect();
            Row { first: start, entries }
        };
        Self { rows: kept.iter().map(|&row| select(&self.rows[row])).collect() }
    }

    /// Factors A + shift·I without pivoting, which suits a positive definite symmetric part.
    pub fn factor(mut self, shift: f64, deadline: Deadline) -> Outcome<BandFactors> {
        for i in 0..self.rows.len() {
            deadline.check()?;
            let (above, below) = self.rows.split_at_mut(i);
            let Row { first, entries } = &mut below[0];
            entries[i - *first] += shift;
            for (k, pivot_row) in above.iter().enumerate().skip(*first) {
                let (pivot, target) = (&pivot_row.entries[k - pivot_row.first..], &mut entries[k - *first..]);
                if target[0] != 0.0 {
                    let factor = target[0] / pivot[0];
                    target[0] = factor;
                    add_scaled(&mut target[1..], -factor, &pivot[1..]);
                }
            }
            if !entries[i - *first].is_normal() {
                return Err(Failure::unreached("a linear system is singular in f64"));
            }
        }
        Ok(BandFactors(self))
    }
}

impl BandFactors {
    /// Turns b into the x with A·x = b.
    pub fn solve(&self, x: &mut [f64]) {
        for (i, Row { first, entries }) in self.0.rows.iter().enumerate() {
            x[i] -= dot(entries, &x[*first..i]);
        }
        for (i, Row { first, entries }) in self.0.rows.iter().enumerate().rev() {
            let known = dot(&entries[i - first + 1..], &x[i + 1..]);
            x[i] = spoiled(Routine::BandElimination, (x[i] - known) / entries[i - first]);
        }
    }
}
