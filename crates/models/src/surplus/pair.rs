//! What one step makes of the polynomials on one element, as seen from another.
//!
//! Atoms and the ends of a density are integrated where they lie, whether or not an edge meets them.

use std::ops::Sub;

use ruincheck_numeric::legendre::{self, gauss, polynomials};
use ruincheck_numeric::linear::add_scaled;

use super::density::Density;

/// The most terms of a series on an element.
pub(crate) const TERMS: usize = 8;

/// ∬ Pₘ(x)·Pₖ(x − y) dx P(Y ∈ dy), for x in one element and x − y in another.
pub(crate) type Block = [[f64; TERMS]; TERMS];

/// The element where a step starts, and one where it may end.
pub(crate) struct Pair {
    pub widths: [f64; 2],
    pub terms: [usize; 2],
    /// The losses that lead from the one to the other lie between these.
    least: f64,
    greatest: f64,
    /// The losses that take the left edge to the left edge, and the right edge to the right.
    lefts: f64,
    rights: f64,
}

fn values_at(x: f64) -> [f64; TERMS] {
    let mut values = [0.0; TERMS];
    values.iter_mut().zip(polynomials(x)).for_each(|(value, p)| *value = p);
    values
}

fn add_outer(block: &mut Block, weight: f64, rows: &[f64; TERMS], columns: &[f64; TERMS]) {
    block.iter_mut().zip(rows).for_each(|(row, factor)| add_scaled(row, weight * factor, columns));
}

impl Pair {
    /// From the edges of the two, whose differences `length` measures.
    pub(crate) fn new<T: Copy + Sub<Output = T>>(
        from: [T; 2],
        to: [T; 2],
        terms: [usize; 2],
        length: impl Fn(T) -> f64,
    ) -> Self {
        Self {
            widths: [from, to].map(|[left, right]| length(right - left)),
            terms,
            least: length(from[0] - to[1]),
            greatest: length(from[1] - to[0]),
            lefts: length(from[0] - to[0]),
            rights: length(from[1] - to[1]),
        }
    }

    /// For a loss with these atoms, as places and masses, and the sum of these densities.
    pub(crate) fn block<'d>(
        &self,
        atoms: impl Iterator<Item = (f64, f64)>,
        densities: impl IntoIterator<Item = &'d Density>,
    ) -> Block {
        let mut block = Block::default();
        for (place, mass) in atoms.filter(|(place, _)| self.least < *place && *place < self.greatest) {
            self.add_loss(&mut block, place, mass);
        }
        for density in densities {
            let panels = density.panels_within(self.least, self.greatest);
            let [first, ..] = panels else { continue };
            let (low, high) = (first.low.max(self.least), panels[panels.len() - 1].high.min(self.greatest));
            let room = panels.iter().map(|panel| panel.width()).fold(f64::INFINITY, f64::min) / (high - low);
            if room >= 1.0 && (low, high) == (self.least, self.greatest) {
                let nodes = if room >= 16.0 { self.terms[0].max(self.terms[1]) } else { TERMS + 2 };
                let at = |loss: f64| panels[usize::from(loss > first.high).min(panels.len() - 1)].density(loss);
                self.add_smooth(&mut block, nodes, &at);
            } else {
                let cuts = [low, self.lefts.min(self.rights), self.lefts.max(self.rights), high];
                for part in cuts.map(|cut| cut.clamp(low, high)).windows(2).filter(|part| part[0] < part[1]) {
                    self.add_part(&mut block, density, part[0], part[1]);
                }
            }
        }
        block
    }

    fn add_loss(&self, block: &mut Block, loss: f64, mass: f64) {
        let overlap = self.widths[0].min(self.widths[1]).min(loss - self.least).min(self.greatest - loss);
        let starts = [(loss - self.lefts).max(0.0), (self.lefts - loss).max(0.0)];
        let scales = self.widths.map(|width| 2.0 / width);
        for (node, weight) in gauss((self.terms[0] + self.terms[1]) / 2) {
            let at = |side: usize| values_at((starts[side] + 0.5 * (node + 1.0) * overlap) * scales[side] - 1.0);
            add_outer(block, 0.5 * overlap * weight * mass, &at(0), &at(1));
        }
    }

    /// Between `low` and `high` the block of one loss is a polynomial in it, so only the projection
    /// of the density on polynomials of that degree counts.
    fn add_part(&self, block: &mut Block, density: &Density, low: f64, high: f64) {
        let mut series = [0.0; 2 * TERMS];
        let series = &mut series[..self.terms[0] + self.terms[1]];
        density.visit(low, high, series.len() - 1, &mut |loss, mass| {
            legendre::add_mass(series, (2.0 * (loss - low) / (high - low) - 1.0).clamp(-1.0, 1.0), mass);
        });
        for &(node, weight) in gauss(series.len()) {
            self.add_loss(block, low + 0.5 * (node + 1.0) * (high - low), weight * legendre::value(series, node));
        }
    }

    /// A product rule, where the density is smooth over all losses between the two.
    fn add_smooth(&self, block: &mut Block, nodes: usize, density: &dyn Fn(f64) -> f64) {
        let (rule, mut values) = (gauss(nodes), [[0.0; TERMS]; TERMS + 2]);
        values.iter_mut().zip(rule).for_each(|(value, (node, _))| *value = values_at(*node));
        for ((node, weight), rows) in rule.iter().zip(&values) {
            let (start, mut columns) = (self.lefts + 0.5 * (node + 1.0) * self.widths[0], [0.0; TERMS]);
            for ((node, weight), terms) in rule.iter().zip(&values) {
                add_scaled(&mut columns, weight * density(start - 0.5 * (node + 1.0) * self.widths[1]), terms);
            }
            add_outer(block, 0.25 * weight * self.widths[0] * self.widths[1], rows, &columns);
        }
    }
}
