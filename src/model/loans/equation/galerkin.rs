//! The equation on a mesh, as dg/dt = b − A·g for the coefficients g of e^(θu)ψ.
//!
//! The basis is orthonormal, so a step is a contraction on any mesh, and A is positive. Atoms and
//! the ends of the density are integrated where they lie, whether or not an edge meets them.

use super::mesh::{Element, HIGHEST_DEGREE, neighbours, offsets};
use crate::model::loans::walk::{Scale, Step, Stretch, Walk};
use crate::numeric::legendre::{self, gauss, polynomials};
use crate::numeric::linear::{Band, add_scaled};
use crate::numeric::{Deadline, Outcome};

const TERMS: usize = HIGHEST_DEGREE + 1;

/// ∬ Pₘ(x)·Pₖ(x − y) dx P(Y ∈ dy), for x in one element and x − y in another.
type Block = [[f64; TERMS]; TERMS];

pub(super) struct System {
    pub(super) matrix: Band,
    pub(super) source: Vec<f64>,
}

/// The length of Pₘ on an element of this width.
pub(super) fn basis_norm(degree: usize, width: f64) -> f64 {
    (width / (2 * degree + 1) as f64).sqrt()
}

impl System {
    pub(super) fn assemble(scale: &Scale, elements: &[Element], deadline: Deadline) -> Outcome<Self> {
        let walk = &*scale.walk;
        let (states, offsets, reaches) = (walk.states(), offsets(walk.states(), elements), neighbours(walk, elements));
        let runs = reaches
            .iter()
            .zip(offsets.windows(2))
            .flat_map(|(reach, own)| std::iter::repeat_n(offsets[reach.start]..offsets[reach.end], own[1] - own[0]));
        let mut system = Self { matrix: Band::zero(runs), source: Vec::new() };
        let index = |element: usize, state: usize| offsets[element] + state * elements[element].terms;
        let (idle, last) = (walk.exponent(&|_| -1.0), elements.len() - 1);
        // Past the mesh, ruin at any time is the constant that it has become on the last element.
        let beyond = Element { left: elements[last].right, right: 2 * elements[last].right, terms: 1 };
        for (i, element) in elements.iter().enumerate() {
            deadline.check()?;
            for (state, step) in walk.steps.iter().enumerate() {
                let (row, rate) = (index(i, state), walk.rates[state]);
                system.source.extend(source(scale, state, element).iter().map(|term| rate * term));
                for (other, m) in (0..states).flat_map(|other| (0..element.terms).map(move |m| (other, m))) {
                    system.matrix.row_from(row + m, index(i, other))[m] -= idle[(state, other)];
                }
                for j in reaches[i].clone() {
                    system.subtract(row, index(j, state), rate, &Pair::new(walk, element, &elements[j]), step);
                }
                if scale.time.is_infinite() && reaches[i].contains(&last) {
                    let stretch = beyond.left as f64 / (beyond.left - elements[last].left) as f64;
                    let pair = Pair::new(walk, element, &beyond);
                    system.subtract(row, index(last, state), rate * stretch.sqrt(), &pair, step);
                }
            }
        }
        Ok(system)
    }

    fn subtract(&mut self, row: usize, column: usize, rate: f64, pair: &Pair, step: &Step) {
        let scales: [f64; TERMS] = std::array::from_fn(|k| basis_norm(k, pair.widths[1]).recip());
        for (m, terms) in pair.block(step).iter().enumerate().take(pair.terms[0]) {
            let factor = rate / basis_norm(m, pair.widths[0]);
            let entries = &mut self.matrix.row_from(row + m, column)[..pair.terms[1]];
            for ((entry, term), scale) in entries.iter_mut().zip(terms).zip(scales) {
                *entry -= factor * term * scale;
            }
        }
    }

    pub(super) fn select(&self, kept: &[usize]) -> Self {
        Self { matrix: self.matrix.select(kept), source: kept.iter().map(|&index| self.source[index]).collect() }
    }
}

/// The coefficients of e^(θu)·P(Y > u): ruin at the first deal.
fn source(scale: &Scale, state: usize, element: &Element) -> Vec<f64> {
    let (walk, mut series) = (&scale.walk, vec![0.0; element.terms]);
    let (left, width) = (walk.ruler.length(element.left), walk.ruler.length(element.right - element.left));
    let panel_edges = walk.steps[state].panels().flat_map(|panel| [panel.low, panel.high]);
    let edges = panel_edges.chain(walk.steps[state].atoms.iter().map(|atom| atom.place)).map(|edge| edge - left);
    let steep = (1..).map(|k| 4.0 * f64::from(k) / walk.tilt).take_while(|cut| left + cut < walk.top);
    let mut cuts: Vec<f64> = edges.chain(steep).filter(|cut| (0.0..width).contains(cut)).chain([0.0, width]).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    for part in cuts.windows(2).filter(|part| left + part[0] < walk.top) {
        for (node, weight) in gauss(14) {
            let (offset, share) = (part[0] + 0.5 * (node + 1.0) * (part[1] - part[0]), (part[1] - part[0]) / width);
            let tail = scale.plain.steps[state].tail(left + offset);
            let value = if tail > 0.0 { tail * (walk.tilt * (left + offset)).exp() } else { 0.0 };
            legendre::add_mass(&mut series, 2.0 * offset / width - 1.0, weight * share * value);
        }
    }
    series.iter().enumerate().map(|(m, term)| term * basis_norm(m, width)).collect()
}

/// The element where a step starts, and one where it may end.
struct Pair {
    widths: [f64; 2],
    terms: [usize; 2],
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
    fn new(walk: &Walk, from: &Element, to: &Element) -> Self {
        let length = |ticks| walk.ruler.length(ticks);
        Self {
            widths: [from, to].map(|element| length(element.right - element.left)),
            terms: [from.terms, to.terms],
            least: length(from.left - to.right),
            greatest: length(from.right - to.left),
            lefts: length(from.left - to.left),
            rights: length(from.right - to.right),
        }
    }

    fn block(&self, step: &Step) -> Block {
        let mut block = Block::default();
        for atom in step.atoms.iter().filter(|atom| self.least < atom.place && atom.place < self.greatest) {
            self.add_loss(&mut block, atom.place, atom.mass);
        }
        for stretch in &step.stretches {
            let panels = stretch.panels_within(self.least, self.greatest);
            let [first, ..] = panels else { continue };
            let (low, high) = (first.low.max(self.least), panels[panels.len() - 1].high.min(self.greatest));
            let room = panels.iter().map(|panel| panel.width()).fold(f64::INFINITY, f64::min) / (high - low);
            if room >= 1.0 && (low, high) == (self.least, self.greatest) {
                let nodes = if room >= 16.0 { self.terms[0].max(self.terms[1]) } else { TERMS + 2 };
                let density = |loss: f64| panels[usize::from(loss > first.high).min(panels.len() - 1)].density(loss);
                self.add_smooth(&mut block, nodes, &density);
            } else {
                let cuts = [low, self.lefts.min(self.rights), self.lefts.max(self.rights), high];
                for part in cuts.map(|cut| cut.clamp(low, high)).windows(2).filter(|part| part[0] < part[1]) {
                    self.add_part(&mut block, stretch, part[0], part[1]);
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
    fn add_part(&self, block: &mut Block, stretch: &Stretch, low: f64, high: f64) {
        let mut series = [0.0; 2 * TERMS];
        let series = &mut series[..self.terms[0] + self.terms[1]];
        stretch.visit(low, high, series.len() - 1, &mut |loss, mass| {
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
