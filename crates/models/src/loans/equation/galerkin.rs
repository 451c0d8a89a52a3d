//! The equation on a mesh, as dg/dt = b − A·g for the coefficients g of e^(θu)ψ.
//!
//! The basis is orthonormal, so a step is a contraction on any mesh, and A is positive.

use ruincheck_numeric::legendre::{self, gauss};
use ruincheck_numeric::linear::Band;
use ruincheck_numeric::{Deadline, Outcome};

use super::mesh::{Element, neighbours, offsets};
use crate::loans::walk::{Scale, Step, Walk};
use crate::surplus::pair::{Pair, TERMS};

pub(super) struct System {
    pub(super) matrix: Band,
    pub(super) source: Vec<f64>,
}

/// The length of Pₘ on an element of this width.
pub(super) fn basis_norm(degree: usize, width: f64) -> f64 {
    (width / (2 * degree + 1) as f64).sqrt()
}

fn pair(walk: &Walk, from: &Element, to: &Element) -> Pair {
    Pair::new([from.left, from.right], [to.left, to.right], [from.terms, to.terms], |ticks| walk.ruler.length(ticks))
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
                    system.subtract(row, index(j, state), rate, &pair(walk, element, &elements[j]), step);
                }
                if scale.time.is_infinite() && reaches[i].contains(&last) {
                    let stretch = beyond.left as f64 / (beyond.left - elements[last].left) as f64;
                    let pair = pair(walk, element, &beyond);
                    system.subtract(row, index(last, state), rate * stretch.sqrt(), &pair, step);
                }
            }
        }
        Ok(system)
    }

    fn subtract(&mut self, row: usize, column: usize, rate: f64, pair: &Pair, step: &Step) {
        let scales: [f64; TERMS] = std::array::from_fn(|k| basis_norm(k, pair.widths[1]).recip());
        let (atoms, stretches) = (step.atoms.iter().map(|atom| (atom.place, atom.mass)), step.stretches.iter());
        for (m, terms) in
            pair.block(atoms, stretches.map(|stretch| &stretch.density)).iter().enumerate().take(pair.terms[0])
        {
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
