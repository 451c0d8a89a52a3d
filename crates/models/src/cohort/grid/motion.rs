//! One random step from a place, as weights on the nodes of a mesh.

use ruincheck_numeric::linear::Scalar;

use super::Measure;
use super::dense::add_weighted;
use super::mesh::Mesh;

/// Where a draw z takes the place that the variant holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Motion {
    /// x − z. A step to 0 or below is absorbed.
    Wait(f64),
    /// x·e^z.
    Grow(f64),
    /// x·e^(−z).
    Shrink(f64),
    /// x·z.
    Times(f64),
    /// x/z.
    Over(f64),
}

/// The mean of a function after a step is Σ weight·value, with the masses that leave the mesh apart.
#[derive(Clone, Debug)]
pub(super) struct Row<T> {
    pub(super) weights: Vec<T>,
    pub(super) absorbed: T,
    pub(super) escaped: T,
}

impl<T: Scalar> Row<T> {
    pub(super) fn empty(mesh: &Mesh) -> Self {
        Self { weights: vec![T::zero(); mesh.len()], absorbed: T::zero(), escaped: T::zero() }
    }

    /// Adds masses at places that all lie in the panel of `inside`.
    pub(super) fn add(&mut self, mesh: &Mesh, inside: f64, points: impl Iterator<Item = (f64, T)>) {
        match mesh.locate(inside) {
            Some(panel) => {
                let weights = &mut self.weights[mesh.span(panel)];
                points.for_each(|(place, mass)| add_weighted(weights, mass, &mesh.cardinals(panel, place)));
            }
            None => points.for_each(|(_, mass)| self.escaped += mass),
        }
    }
}

impl Motion {
    pub(super) fn to(self, z: f64) -> f64 {
        match self {
            Self::Wait(x) => x - z,
            Self::Grow(0.0) => 0.0,
            Self::Grow(x) => x * z.exp(),
            Self::Shrink(x) => x * (-z).exp(),
            Self::Times(x) => x * z,
            Self::Over(x) => x / z,
        }
    }

    /// The draws that lead to the given places, in increasing order.
    pub(super) fn cuts(self, places: impl Iterator<Item = f64>) -> Vec<f64> {
        let draw = |place: f64| match self {
            Self::Wait(x) => x - place,
            Self::Grow(x) => (place / x).ln(),
            Self::Shrink(x) => (x / place).ln(),
            Self::Times(x) => place / x,
            Self::Over(x) => x / place,
        };
        let mut cuts: Vec<f64> = places.map(draw).filter(|cut| *cut > 0.0 && cut.is_finite()).collect();
        cuts.sort_by(f64::total_cmp);
        cuts
    }

    pub(super) fn row(self, law: &Measure, mesh: &Mesh) -> Row<f64> {
        self.row_where(|_| true, law, mesh)
    }

    /// The part of the row that comes from the draws that pass a test, which is constant on each panel.
    pub(super) fn row_where(self, test: impl Fn(f64) -> bool, law: &Measure, mesh: &Mesh) -> Row<f64> {
        // A polynomial on the first panel is not smooth in a draw that only tends to 0.
        let approach = match self {
            Self::Shrink(x) => Some(x.min(mesh.edges[1])),
            Self::Over(_) => Some(mesh.edges[1]),
            _ => None,
        };
        let depths = [1.0, 2.5, 4.0, 6.0, 9.0, 13.0, 20.0, 36.0f64];
        let finer = approach.into_iter().flat_map(|edge| depths.map(|depth| edge * (-depth).exp()));
        let mut row = Row::empty(mesh);
        law.batches_where(test, &self.cuts(mesh.edges.iter().copied().chain(finer)), |batch| {
            let inside = self.to(batch[batch.len() / 2].0);
            if matches!(self, Self::Wait(_)) && inside <= 0.0 {
                row.absorbed += batch.iter().map(|point| point.1).sum::<f64>();
            } else {
                row.add(mesh, inside, batch.iter().map(|&(z, mass)| (self.to(z), mass)));
            }
        });
        row
    }
}
