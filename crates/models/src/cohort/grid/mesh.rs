//! Piecewise polynomials on [0, top], given by their values at Gauss–Lobatto nodes.
//!
//! Each panel has its own nodes at both ends, so a function may jump between panels, and a kernel
//! however narrow still couples each panel to its neighbours.

use std::ops::Range;
use std::sync::OnceLock;

use ruincheck_numeric::legendre;
use ruincheck_numeric::linear::Scalar;

use super::dense::weighted;

/// The most nodes in a panel.
pub(super) const ORDER: usize = 16;
/// End nodes stand this far inside their panel, relative to their size, to take one-sided limits.
const NUDGE: f64 = 4e-15;
const NARROWEST: f64 = 1e-11;
/// The ratio of the ends of a panel that is laid towards 0 or infinity.
const GRADING: f64 = 4.0;

struct Basis {
    /// Past the order they lie outside the panel and have no weight, so that loops have a fixed length.
    nodes: [f64; ORDER],
    barycentric: [f64; ORDER],
    /// The weights that give the last three Legendre coefficients.
    last_modes: [Vec<f64>; 3],
}

/// A `LazyLock` would be poisoned if a limit stopped the work of filling it.
fn basis(order: usize) -> &'static Basis {
    static BASES: [OnceLock<Basis>; ORDER + 1] = [const { OnceLock::new() }; ORDER + 1];
    BASES[order].get_or_init(|| ruincheck_numeric::work::uncounted(|| Basis::new(order.max(4))))
}

impl Basis {
    fn new(order: usize) -> Self {
        let degree = order - 1;
        let p = |k: usize, z: f64| legendre::polynomials(z).nth(k).unwrap_or_default();
        // Newton's method on z·Pₙ − Pₙ₋₁, whose roots are the nodes.
        let polish = |z: f64, _| z - (z * p(degree, z) - p(degree - 1, z)) / (order as f64 * p(degree, z));
        let start = |i: usize| -(std::f64::consts::PI * i as f64 / degree as f64).cos();
        let nodes: Vec<f64> = (0..order).map(|i| (0..20).fold(start(i), polish)).collect();
        let weight = |z: f64| 2.0 / ((order * degree) as f64 * p(degree, z).powi(2));
        let mode = |k: usize| nodes.iter().map(|&z| weight(z) * p(k, z) * (k as f64 + 0.5)).collect();
        let last_modes = [degree - 2, degree - 1, degree].map(mode);
        let barycentric = std::array::from_fn(|i| nodes.get(i).map_or(0.0, |&z| p(degree, z).recip()));
        Self { nodes: std::array::from_fn(|i| nodes.get(i).copied().unwrap_or(3.0)), barycentric, last_modes }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mesh {
    /// Increasing from 0.
    pub(super) edges: Vec<f64>,
    pub(super) order: usize,
    /// Where the function may be singular, the worst first.
    kinks: Vec<f64>,
}

impl Mesh {
    /// Panels that shrink from `top` towards 0, until one ends below `low`.
    pub(super) fn graded(low: f64, top: f64, order: usize, kinks: Vec<f64>) -> Self {
        let shrinking = std::iter::successors(Some(top), |edge| (*edge > low).then(|| edge / GRADING));
        let mut edges: Vec<f64> = shrinking.take(64).chain([0.0]).collect();
        edges.reverse();
        Self { edges, order, kinks }
    }

    pub(super) fn with_order(&self, order: usize) -> Self {
        Self { order, ..self.clone() }
    }

    pub(super) fn panels(&self) -> usize {
        self.edges.len() - 1
    }

    pub(super) fn len(&self) -> usize {
        self.panels() * self.order
    }

    pub(super) fn top(&self) -> f64 {
        self.edges[self.panels()]
    }

    /// The indices of a panel's nodes.
    pub(super) fn span(&self, panel: usize) -> Range<usize> {
        panel * self.order..(panel + 1) * self.order
    }

    pub(super) fn nodes(&self) -> Vec<f64> {
        let within = |ends: &[f64]| {
            let (from, to) = (ends[0], ends[1]);
            let place =
                move |z: &f64| (from + (to - from) * (1.0 + z) / 2.0).clamp(from * (1.0 + NUDGE), to * (1.0 - NUDGE));
            basis(self.order).nodes[..self.order].iter().map(place)
        };
        self.edges.windows(2).flat_map(within).collect()
    }

    /// The panel of a place that is not negative, unless it lies above the top.
    pub(super) fn locate(&self, x: f64) -> Option<usize> {
        (x <= self.top()).then(|| self.edges.partition_point(|edge| *edge < x).saturating_sub(1))
    }

    /// The weight of each of a panel's nodes in the value at `x`; entries past the order are 0.
    #[inline]
    pub(super) fn cardinals(&self, panel: usize, x: f64) -> [f64; ORDER] {
        let (basis, from) = (basis(self.order), self.edges[panel]);
        ruincheck_numeric::work::count(60);
        let z = 2.0 * (x - from) / (self.edges[panel + 1] - from) - 1.0;
        // The tiny shift changes only a difference that is exactly 0.
        let weights: [f64; ORDER] = std::array::from_fn(|i| basis.barycentric[i] / (z - basis.nodes[i] + 1e-200));
        let pairs: [f64; 4] =
            std::array::from_fn(|i| (weights[i] + weights[i + 4]) + (weights[i + 8] + weights[i + 12]));
        let scale = pairs.iter().sum::<f64>().recip();
        weights.map(|weight| weight * scale)
    }

    /// The size of the last coefficients of the polynomial through one panel's `values`, which
    /// estimates how far it is from the function.
    pub(super) fn roughness<T: Scalar>(&self, values: &[T]) -> f64 {
        let size = values.iter().map(|value| value.norm1()).fold(0.0, f64::max);
        let sum: f64 = basis(self.order).last_modes.iter().map(|mode| weighted(mode, values).norm1()).sum();
        // What rounding explains is not the mesh's fault, unless it swamps a part of the panel.
        if sum < 1e-14 * size { sum / 10.0 } else { sum }
    }

    pub(super) fn extend(&mut self, panels: usize) {
        for _ in 0..panels {
            self.edges.push(self.top() * GRADING);
        }
    }

    /// Splits the chosen panels, and tells whether any could be.
    pub(super) fn split(&mut self, is_chosen: impl Fn(usize) -> bool) -> bool {
        let chosen = (0..self.panels()).filter(|&panel| is_chosen(panel));
        let added: Vec<f64> = chosen.flat_map(|panel| self.cuts(self.edges[panel], self.edges[panel + 1])).collect();
        self.edges.extend(&added);
        self.edges.sort_by(f64::total_cmp);
        !added.is_empty()
    }

    /// At kinks inside if there are any, and otherwise in the middle and towards a singular end.
    fn cuts(&self, from: f64, to: f64) -> Vec<f64> {
        let (slack, width) = (NARROWEST * to, to - from);
        if width < 16.0 * slack || to < 1e-280 {
            return Vec::new();
        }
        let inside: Vec<f64> =
            self.kinks.iter().copied().filter(|kink| (from + slack..to - slack).contains(kink)).take(2).collect();
        if !inside.is_empty() {
            return inside;
        }
        if from == 0.0 {
            return vec![to / GRADING.powi(2), to / GRADING];
        }
        let is_kink = |end: f64| self.kinks.iter().any(|kink| (kink - end).abs() <= slack);
        let near_kinks = [(from, 1.0), (to, -1.0)].into_iter().filter(|(end, _)| is_kink(*end));
        let mut cuts: Vec<f64> = near_kinks.map(|(end, inwards)| end + inwards * width / 10.0).collect();
        cuts.push(if cuts.is_empty() { from.sqrt() * to.sqrt() } else { from.midpoint(to) });
        cuts
    }
}
