//! A step on a lattice, and the way from a lattice back to a point.

use ruincheck_numeric::linear::Scalar;

use super::{Step, Ticks, Walk};

/// The masses at `first`, `first + 1`, … times the spacing. Each mass is shared among four points
/// by cubic interpolation, which keeps three moments wherever it lies.
#[derive(Clone, Debug)]
pub(crate) struct LatticeLaw {
    pub first: i64,
    pub atoms: Vec<f64>,
    pub density: Vec<f64>,
}

fn share(masses: &mut [f64], offset: f64, mass: f64) {
    let (before, after, beyond) = (offset + 1.0, offset - 1.0, offset - 2.0);
    masses[0] -= mass * offset * after * beyond / 6.0;
    masses[1] += mass * before * after * beyond / 2.0;
    masses[2] -= mass * before * offset * beyond / 2.0;
    masses[3] += mass * before * offset * after / 6.0;
}

/// For a loss less than a cell from 0, which is the point `zero`. It keeps two moments.
fn share_on_one_side(masses: &mut [f64], zero: usize, cells: f64, mass: f64) {
    let size = cells.abs();
    let weights = [(size - 1.0) * (size - 2.0) / 2.0, size * (2.0 - size), size * (size - 1.0) / 2.0];
    for (distance, weight) in weights.into_iter().enumerate() {
        masses[if cells < 0.0 { zero - distance } else { zero + distance }] += mass * weight;
    }
}

/// How an atom or a whole stretch within a cell of 0 is shared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SmallSteps {
    LikeOthers,
    /// On its own side of 0. Otherwise a gain could ruin, which errs by as much on every lattice that
    /// is too coarse for it, and so escapes the extrapolation.
    OneSided,
}

impl Walk {
    /// The laws of all states, over one range of points that holds 0.
    pub(crate) fn on_lattice(&self, spacing: f64, small_steps: SmallSteps) -> Vec<LatticeLaw> {
        let first = (self.bottom.min(0.0) / spacing).floor() as i64 - 1;
        let last = (self.top.max(0.0) / spacing).floor() as i64 + 2;
        let is_small = |ticks: Ticks| small_steps == SmallSteps::OneSided && self.ruler.length(ticks).abs() < spacing;
        let add = |masses: &mut [f64], cell: i64, loss: f64, mass: f64, is_small: bool| match is_small {
            true => share_on_one_side(masses, first.unsigned_abs() as usize, loss / spacing, mass),
            false => share(&mut masses[(cell - 1 - first) as usize..], loss / spacing - cell as f64, mass),
        };
        let law = |step: &Step| {
            let mut atoms = vec![0.0; (last - first + 1) as usize];
            let mut density = atoms.clone();
            for atom in &step.atoms {
                add(&mut atoms, (atom.place / spacing).floor() as i64, atom.place, atom.mass, is_small(atom.ticks));
            }
            for stretch in &step.stretches {
                let is_small = stretch.ends.into_iter().all(is_small);
                for cell in first + 1..last - 1 {
                    let (low, high) = (cell as f64 * spacing, (cell + 1) as f64 * spacing);
                    stretch
                        .density
                        .visit(low, high, 3, &mut |loss, mass| add(&mut density, cell, loss, mass, is_small));
                }
            }
            LatticeLaw { first, atoms, density }
        };
        self.steps.iter().map(law).collect()
    }

    /// The least size of an atom that moves the capital, or 1.
    pub(crate) fn least_atom(&self) -> f64 {
        self.atoms().filter(|atom| atom.ticks != 0 && atom.mass > 1e-3).map(|atom| atom.place.abs()).fold(1.0, f64::min)
    }

    /// A spacing of at most `wanted` that meets every atom and kink if that is affordable, so that
    /// the error is a series in the spacing. Otherwise it meets the greatest loss, if the density is
    /// singular or the capital stands on one of its kinks, or else the heaviest atom.
    pub(crate) fn spacing(&self, wanted: f64, capital: f64) -> f64 {
        let affordable = if self.has_losing_atom() || self.fractional_order.is_some() { 16.0 } else { 3.0 };
        let losses = capital / self.top;
        let on_kink = (0.5..6.0).contains(&losses) && (losses - losses.round()).abs() < 1e-6;
        let needs_top = on_kink || self.fractional_order.is_some_and(|order| order < 1.0);
        let span = self.ruler.span.map(|span| self.ruler.length(span)).filter(|span| span * affordable >= wanted);
        let heaviest = self.atoms().filter(|atom| atom.place.abs() >= wanted).max_by(|a, b| a.mass.total_cmp(&b.mass));
        let top = Some(self.top).filter(|top| needs_top && *top >= wanted);
        let length = span.or(top).or(heaviest.map(|atom| atom.place.abs())).unwrap_or(1.0);
        length / (length / wanted - 1e-9).ceil()
    }

    /// The powers of the spacing that the error on such lattices may have.
    pub(crate) fn error_expansions(&self) -> Vec<Vec<f64>> {
        let mut expansions = vec![vec![2.0, 3.0, 4.0]];
        if self.has_losing_atom() {
            expansions.push(vec![1.0, 2.0, 3.0, 4.0]);
        }
        if let Some(alpha) = self.fractional_order {
            let sums = (0..=12).flat_map(|k| (0..=4).map(move |j| (k, j))).filter(|(k, j)| k + j >= 2);
            let mut powers: Vec<f64> = sums.map(|(k, j)| f64::from(k) * alpha + f64::from(j)).collect();
            powers.sort_by(f64::total_cmp);
            powers.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
            expansions.push(powers.iter().copied().filter(|power| *power >= 1.0 + alpha - 1e-6).collect());
            // The square is often the greatest term, though not the slowest.
            expansions.push(
                [2.0].into_iter().chain(powers.iter().copied().filter(|power| (power - 2.0).abs() > 1e-6)).collect(),
            );
            expansions.push(powers);
        }
        expansions
    }
}

/// Interpolation through six values, which stand at the middles of the cells from `first` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stencil {
    pub first: i64,
    weights: [f64; Self::WIDTH],
}

impl Stencil {
    pub(crate) const WIDTH: usize = 6;

    /// For a place that is measured in cells.
    pub(crate) fn at(place: f64) -> Self {
        let first = (place - 0.5).floor() - 2.0;
        let offset = place - 0.5 - first;
        let weight = |i: usize| {
            let others = (0..Self::WIDTH).filter(|j| *j != i).map(|j| offset - j as f64);
            others.product::<f64>() / [-120.0, 24.0, -12.0, 12.0, -24.0, 120.0][i]
        };
        Self { first: first as i64, weights: std::array::from_fn(weight) }
    }

    /// The value, and a fifth difference that is at least half of any jump among the cells.
    pub(crate) fn apply<T: Scalar>(&self, values: &[T]) -> (T, f64) {
        let sum = |weights: &[f64]| values.iter().zip(weights).fold(T::zero(), |sum, (v, w)| sum + v.scale(*w));
        (sum(&self.weights), 0.5 * sum(&[-1.0, 5.0, -10.0, 10.0, -5.0, 1.0]).norm1())
    }
}
