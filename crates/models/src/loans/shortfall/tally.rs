//! Every likely sum of atoms as an index, so that one finite Fourier transform finds their law.
//!
//! Atoms with a common measure share one axis. Otherwise each has an axis for its own count.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rug::Integer;
use ruincheck_numeric::{Failure, Outcome};

use crate::loans::walk::{Scale, Step, Ticks};

const MOST_INDICES: f64 = 2_097_152.0;

/// Multiples of `unit`, from `least` on.
struct Axis {
    unit: Ticks,
    least: Ticks,
    length: Ticks,
}

pub(super) struct Tally {
    axes: Vec<Axis>,
    pub(super) size: usize,
}

/// The count beyond which, in this direction, a Poisson law has less than e⁻⁴².
fn last_likely_count(mean: f64, direction: f64) -> Ticks {
    let stride = direction * (0.1 * mean.sqrt()).ceil().max(1.0);
    let mut counts = (1..1000).map(|k| mean.round() + f64::from(k) * stride);
    counts.find(|n| *n <= 0.0 || n * (n / mean).ln() - n + mean > 42.0).map_or(0, |n| n.max(0.0) as Ticks)
}

impl Axis {
    fn counting(scale: &Scale, unit: Ticks) -> Self {
        let mass = |step: &Step| step.atoms.iter().find(|atom| atom.ticks == unit).map_or(0.0, |atom| atom.mass);
        let means =
            || scale.walk.steps.iter().zip(&scale.walk.rates).map(|(step, rate)| scale.time * rate * mass(step));
        let least = last_likely_count(means().fold(f64::INFINITY, f64::min), -1.0);
        Self { unit, least, length: last_likely_count(means().fold(0.0, f64::max), 1.0) - least + 1 }
    }

    /// One axis for the sums along all of these.
    fn common(axes: &[Self]) -> Self {
        let unit = axes.iter().fold(Integer::new(), |all, axis| all.gcd(&axis.unit.into())).to_i128_wrapping().max(1);
        let least =
            |axis: &Self| axis.unit / unit * if axis.unit > 0 { axis.least } else { axis.least + axis.length - 1 };
        let length = 1 + axes.iter().map(|axis| axis.unit.abs() / unit * (axis.length - 1)).sum::<Ticks>();
        Self { unit, least: axes.iter().map(least).sum(), length }
    }
}

impl Tally {
    pub(super) fn new(scale: &Scale) -> Outcome<Self> {
        let mut places: Vec<Ticks> = scale.walk.atoms().map(|atom| atom.ticks).filter(|ticks| *ticks != 0).collect();
        places.sort_unstable();
        places.dedup();
        let counts: Vec<Axis> = places.iter().map(|place| Axis::counting(scale, *place)).collect();
        let common = Axis::common(&counts);
        let size = |axes: &[Axis]| axes.iter().map(|axis| axis.length as f64).product::<f64>();
        let axes = if common.length as f64 <= size(&counts) { vec![common] } else { counts };
        if size(&axes) * scale.walk.states().pow(3) as f64 > MOST_INDICES {
            return Err(Failure::unreached("the atoms can add up in too many ways"));
        }
        Ok(Self { size: (size(&axes) as usize).next_power_of_two(), axes })
    }

    /// By how much an atom moves the index.
    fn index_of(&self, place: Ticks) -> Ticks {
        match self.axes.iter().position(|axis| axis.unit == place) {
            Some(axis) => self.axes[..axis].iter().map(|axis| axis.length).product(),
            None => place / self.axes[0].unit,
        }
    }

    /// Σ mass·z^index over the atoms, at the k-th root of unity.
    pub(super) fn generating_function(&self, step: &Step, k: usize) -> Complex64 {
        let size = self.size as i64;
        let turn = |place: Ticks| (self.index_of(place) as i64 * k as i64 + size / 2).rem_euclid(size) - size / 2;
        step.atoms
            .iter()
            .map(|atom| Complex64::from_polar(atom.mass, TAU * turn(atom.ticks) as f64 / size as f64))
            .sum()
    }

    /// The sum of atoms that has this index, which is known only up to multiples of the size.
    pub(super) fn loss(&self, index: usize) -> Ticks {
        let origin: Ticks = self.axes.iter().map(|axis| axis.least * self.index_of(axis.unit)).sum();
        let mut rest = (index as Ticks - origin).rem_euclid(self.size as Ticks);
        let along = |axis: &Axis| {
            let count = axis.least + rest % axis.length;
            rest /= axis.length;
            count * axis.unit
        };
        self.axes.iter().map(along).sum()
    }
}
