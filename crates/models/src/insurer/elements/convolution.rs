//! The map from f to x ↦ E f(x − X) on a mesh, where f is 0 below 0, as a triangle of blocks.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::Law;
use ruincheck_numeric::linear::dot;
use ruincheck_numeric::{Deadline, Outcome, legendre};

use super::Series;
use super::mesh::Mesh;
use crate::insurer::profile::{Curve, Profile};
use crate::surplus::density::{Density, Panel};
use crate::surplus::pair::{Block, Pair, TERMS};

/// A law, in the unit of a mesh.
pub(super) struct Convolution {
    atoms: Vec<(f64, f64)>,
    densities: Vec<Density>,
    profile: Arc<Profile>,
    /// That unit, in the law's own.
    unit: f64,
    /// The greatest value that has a chance in `f64`.
    reach: f64,
    /// The places other than 0 where the law is not smooth.
    pub(super) ends: Vec<f64>,
    pub(super) scale: f64,
    /// By the widths of two elements and their distance, so that only new ones are computed.
    known: HashMap<[u64; 3], Arc<Block>>,
}

/// The blocks that lead from one element to those from `first` on, up to itself.
pub(super) struct Row {
    pub(super) first: usize,
    pub(super) blocks: Vec<Arc<Block>>,
}

/// Of a law that is no mixture, on the panels of a survival function, each with the mass that the law gives it.
fn density(weight: f64, part: &Law, survival: &Curve, unit: f64) -> Density {
    let (law, (least, greatest)) = (part.fast(), part.support());
    let panel = |(_, from, to): (_, f64, f64)| {
        let half = (to - from) / 2.0;
        let mut series = legendre::fit(2 * TERMS, &mut |x| weight * half * law.density(from + half * (1.0 + x)));
        series[0] = weight * law.mass_between(from, to) / 2.0;
        Panel::new(from / unit, to / unit, series)
    };
    let panels = survival.within(least.to_f64(), greatest.map_or(f64::INFINITY, |end| end.to_f64())).map(panel);
    Density { panels: panels.filter(|panel| panel.width() > 0.0).collect() }
}

impl Convolution {
    pub(super) fn new(law: &Law, unit: &Rational, effort: &Effort) -> Outcome<Self> {
        let (profile, measure) = (Profile::of(law, effort)?, |place: Rational| (place / unit).to_f64());
        let (atoms, ends) = (law.atoms().into_iter(), law.kinks().into_iter().map(measure).collect());
        let (atoms, unit) = (atoms.map(|(place, mass)| (measure(place), mass.to_f64())).collect(), unit.to_f64());
        let smooth = law.parts().into_iter().filter(|(_, part)| !part.is_discrete());
        Ok(Self {
            atoms,
            densities: smooth.map(|(weight, part)| density(weight.to_f64(), part, &profile.survival, unit)).collect(),
            reach: 1.001 * profile.survival.end() / unit,
            scale: profile.scale / unit,
            known: HashMap::new(),
            ends,
            profile,
            unit,
        })
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = f64> {
        self.atoms.iter().map(|(place, _)| *place)
    }

    pub(super) fn rows(&mut self, mesh: &Mesh, deadline: Deadline) -> Outcome<Vec<Row>> {
        let mut rows = Vec::new();
        for element in 0..mesh.len() {
            deadline.check()?;
            let first = mesh.holding(mesh.ends(element)[0] - self.reach);
            let blocks = (first..=element).map(|other| self.block(mesh.ends(element), mesh.ends(other))).collect();
            rows.push(Row { first, blocks });
        }
        Ok(rows)
    }

    fn block(&mut self, from: [f64; 2], to: [f64; 2]) -> Arc<Block> {
        let key = [from[1] - from[0], to[1] - to[0], from[0] - to[0]].map(f64::to_bits);
        let pair = Pair::new(from, to, [TERMS; 2], |length| length);
        let block = || Arc::new(pair.block(self.atoms.iter().copied(), &self.densities));
        self.known.entry(key).or_insert_with(block).clone()
    }

    /// ∫ Pₘ(x)·P(X > x) dx over each element.
    pub(super) fn passing(&self, mesh: &Mesh) -> Vec<Series> {
        let of_element = |element: usize| {
            let ([left, right], mut moments) = (mesh.ends(element).map(|end| end * self.unit), Series::default());
            for (panel, from, to) in self.profile.survival.within(left, right) {
                for (node, weight) in legendre::gauss(2 * TERMS) {
                    let x = from + (to - from) * (1.0 + node) / 2.0;
                    let mass = weight * (to - from) / 2.0 / self.unit * panel.at(x);
                    let values = legendre::polynomials(2.0 * (x - left) / (right - left) - 1.0);
                    moments.iter_mut().zip(values).for_each(|(moment, value)| *moment += mass * value);
                }
            }
            moments
        };
        (0..mesh.len()).map(of_element).collect()
    }
}

/// The factor from ∫ Pₘ·f over an element to the term m of f's series.
pub(super) fn norm(mesh: &Mesh, element: usize, m: usize) -> f64 {
    (2 * m + 1) as f64 / mesh.width(element)
}

/// The first `terms` terms of the image of f, plus a function that has the moments `source`.
pub(super) fn image(rows: &[Row], mesh: &Mesh, f: &[Series], source: &[Series], terms: usize) -> Vec<Series> {
    let term = |element: usize, m: usize| {
        let Row { first, blocks } = &rows[element];
        let moment: f64 = blocks.iter().zip(&f[*first..]).map(|(block, series)| dot(&block[m], series)).sum();
        (source[element][m] + moment) * norm(mesh, element, m)
    };
    (0..rows.len()).map(|element| std::array::from_fn(|m| if m < terms { term(element, m) } else { 0.0 })).collect()
}
