//! From the cells of a lattice to one capital.
//!
//! Far from 0 the solution is smooth, and is interpolated. Near 0 it has kinks and jumps, which
//! atoms carry about. There the paths along atoms are followed exactly, up to their first loss
//! with a density. That loss smooths the solution, apart from its jump at 0, which is known.

use std::collections::BTreeMap;

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::Outcome;
use ruincheck_numeric::linear::Scalar;
use ruincheck_numeric::work;

use super::lattice::Lattice;
use super::renewal::Renewal;
use crate::loans::walk::{Scale, Stencil, Ticks, Walk};

const MOST_NODES: usize = 40_000;

/// The capitals below which paths are followed.
pub(super) fn zone(walk: &Walk) -> f64 {
    walk.top * if walk.has_losing_atom() && !walk.is_atomic() { 12.0 } else { 3.0 }
}

pub(super) struct Reading<T> {
    pub(super) value: T,
    pub(super) error: f64,
    pub(super) roughness: f64,
}

/// A capital after some deals.
struct Node {
    capital: f64,
    /// For each state, unless the path stops here.
    onward: Vec<Onward>,
}

struct Onward {
    /// The probability that a loss with a density ruins, on the scale.
    tail: f64,
    /// The node that each atom leads to.
    nodes: Vec<usize>,
}

pub(super) struct Paths {
    capital: Ticks,
    /// Each stands before those that it leads to. Empty where the capital is interpolated.
    nodes: Vec<Node>,
}

impl Paths {
    pub(super) fn none(scale: &Scale) -> Self {
        Self { capital: scale.capital, nodes: Vec::new() }
    }

    pub(super) fn follow(scale: &Scale, tolerance: f64) -> Outcome<Self> {
        let (walk, mut paths) = (&scale.walk, Self::none(scale));
        if scale.u() >= zone(walk) {
            return Ok(paths);
        }
        let (moves, states) = (walk.moves_by_deal(scale.growth + scale.time.recip())?, walk.states());
        // A path that stops is interpolated, which errs by a jump, or by a kink over one cell.
        let negligible = tolerance * if walk.has_losing_atom() { 1e-4 } else { 1.0 };
        let start = (0..states).map(|state| f64::from(state == 0)).collect();
        let mut front: BTreeMap<Ticks, Vec<f64>> = BTreeMap::from([(scale.capital, start)]);
        while !front.is_empty() {
            work::count(500 * front.len() as u64);
            let (has_room, after) = (paths.nodes.len() < MOST_NODES, paths.nodes.len() + front.len());
            let goes_on = |capital: Ticks, weights: &[f64]| {
                let place = walk.ruler.length(capital);
                let weight = weights.iter().sum::<f64>() * (walk.tilt * (place - scale.u())).max(0.0).exp();
                has_room && capital >= 0 && place < zone(walk) && weight > negligible
            };
            let mut next: BTreeMap<Ticks, Vec<f64>> = BTreeMap::new();
            for (capital, weights) in front.iter().filter(|(capital, weights)| goes_on(**capital, weights)) {
                for one in &moves {
                    let reached = next.entry(capital - one.loss).or_insert_with(|| vec![0.0; states]);
                    reached[one.to] += weights[one.from] * one.weight;
                }
            }
            let places: Vec<Ticks> = next.keys().copied().collect();
            for (&ticks, weights) in &front {
                let capital = walk.ruler.length(ticks);
                let node_after = |loss: Ticks| after + places.partition_point(|place| *place < ticks - loss);
                let onward = scale.plain.steps.iter().filter(|_| goes_on(ticks, weights)).map(|step| Onward {
                    tail: step.continuous_tail(capital) * (walk.tilt * capital.min(walk.top)).exp(),
                    nodes: step.atoms.iter().map(|atom| node_after(atom.ticks)).collect(),
                });
                paths.nodes.push(Node { capital, onward: onward.collect() });
            }
            front = next;
        }
        Ok(paths)
    }

    pub(super) fn read<T: Scalar>(
        &self,
        renewal: &Renewal<T>,
        lattice: &Lattice,
        effort: &Effort,
    ) -> Outcome<Reading<T>> {
        let capital = lattice.walk.ruler.length(self.capital);
        if let Some(rounding) = lattice.rounding {
            let cell = rounding.cell_of(self.capital);
            let (values, error) = renewal.cells(cell, 1, lattice, effort)?;
            let retilt = (lattice.walk.tilt * (capital - (cell as f64 + 0.5) * lattice.spacing)).exp();
            Ok(Reading { value: values[0].scale(retilt), error: error * retilt, roughness: 0.0 })
        } else if self.nodes.is_empty() {
            let stencil = Stencil::at(capital / lattice.spacing);
            let (values, error) = renewal.cells(stencil.first, Stencil::WIDTH, lattice, effort)?;
            let (value, roughness) = stencil.apply(&values);
            Ok(Reading { value, error, roughness })
        } else {
            Ok(self.sum_over_paths(renewal, lattice))
        }
    }

    fn sum_over_paths<T: Scalar>(&self, renewal: &Renewal<T>, lattice: &Lattice) -> Reading<T> {
        let (walk, states) = (lattice.walk, lattice.walk.states());
        let mut weights = vec![T::zero(); states * self.nodes.len()];
        weights[0] = T::one();
        let mut sum = Reading { value: T::zero(), error: 0.0, roughness: 0.0 };
        let mut add = |weight: T, (value, roughness): (T, f64)| {
            sum.value += weight * value;
            sum.roughness += weight.norm1() * roughness;
        };
        for (index, node) in self.nodes.iter().enumerate() {
            let (stencil, own) = (Stencil::at(node.capital / lattice.spacing), index * states);
            for state in 0..states {
                if node.capital < 0.0 {
                    add(weights[own + state], (T::from_real((walk.tilt * node.capital).exp()), 0.0));
                } else if let Some(Onward { tail, nodes }) = node.onward.get(state) {
                    let arrivals = (0..states).map(|from| weights[own + from] * renewal.next_deal[(from, state)]);
                    let deal = arrivals.fold(T::zero(), |all, one| all + one);
                    add(deal, stencil.apply(renewal.smoothed(state, stencil.first)));
                    add(deal, (renewal.jumps[state].scale(*tail), 0.0));
                    for (next, atom) in nodes.iter().zip(&walk.steps[state].atoms) {
                        weights[next * states + state] += deal.scale(atom.mass);
                    }
                } else {
                    add(weights[own + state], stencil.apply(renewal.near(state, stencil.first)));
                }
            }
        }
        sum
    }
}
