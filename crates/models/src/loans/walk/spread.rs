//! Measures on exact amounts of money, moved deal by deal along the atoms of the step.

use ruincheck_numeric::{Deadline, Failure, Outcome};

use super::{Scale, Ticks, Walk};

/// The most masses that one computation may move.
const MOST_WORK: usize = 400_000_000;
/// The most places that one measure may have.
const MOST_PLACES: usize = 2_000_000;

/// Places in increasing order, with their masses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spread(pub Vec<(Ticks, f64)>);

impl Spread {
    pub(crate) fn mass(&self) -> f64 {
        self.0.iter().map(|(_, mass)| mass).sum()
    }

    /// Removes the masses below `least`, and gives their sum.
    pub(crate) fn prune(&mut self, least: f64) -> f64 {
        self.0.extract_if(.., |(_, mass)| *mass < least).map(|(_, mass)| mass).sum()
    }
}

/// One way in which a step of a chain can go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub from: usize,
    pub to: usize,
    pub loss: Ticks,
    pub weight: f64,
}

/// Moves measures, and counts the work.
pub(crate) struct Mover {
    work: usize,
    deadline: Deadline,
}

impl Mover {
    pub(crate) fn new(deadline: Deadline) -> Self {
        Self { work: 0, deadline }
    }

    /// Adds `weight` times `source`, shifted by `loss`.
    pub(crate) fn add(&mut self, target: &mut Spread, source: &Spread, loss: Ticks, weight: f64) -> Outcome<()> {
        let size = target.0.len() + source.0.len();
        self.work += size + 16;
        if self.work > MOST_WORK || size > MOST_PLACES {
            return Err(Failure::unreached("the losses can add up in too many ways"));
        }
        let (mut merged, mut kept) = (Vec::with_capacity(size), target.0.iter().copied().peekable());
        for (place, mass) in source.0.iter().map(|(place, mass)| (place + loss, weight * mass)) {
            merged.extend(std::iter::from_fn(|| kept.next_if(|old| old.0 < place)));
            merged.push((place, mass + kept.next_if(|old| old.0 == place).map_or(0.0, |old| old.1)));
        }
        merged.extend(kept);
        target.0 = merged;
        Ok(())
    }

    /// The measures of all states after one step.
    pub(crate) fn step(&mut self, spreads: &[Spread], moves: &[Move]) -> Outcome<Vec<Spread>> {
        self.deadline.check()?;
        let mut next = vec![Spread::default(); spreads.len()];
        for one in moves.iter().filter(|one| one.weight > 0.0) {
            self.add(&mut next[one.to], &spreads[one.from], one.loss, one.weight)?;
        }
        Ok(next)
    }
}

impl Walk {
    /// From one deal to the next, as far as the deals end on atoms.
    pub(crate) fn moves_by_deal(&self, discount: f64) -> Outcome<Vec<Move>> {
        let (next_deal, mut moves) = (self.next_deal(discount)?, Vec::new());
        for (to, step) in self.steps.iter().enumerate() {
            for (from, atom) in (0..self.states()).flat_map(|from| step.atoms.iter().map(move |atom| (from, atom))) {
                moves.push(Move { from, to, loss: atom.ticks, weight: next_deal[(from, to)] * atom.mass });
            }
        }
        Ok(moves)
    }
}

/// The walk as a chain whose steps come as one Poisson process, whatever the state.
pub(crate) struct Uniformised {
    /// The rate of steps under the tilt. The weights of the moves are divided by it.
    pub rate: f64,
    /// Changes of state, and deals that end on atoms.
    pub moves: Vec<Move>,
    /// For each number of steps, its probability on the scale.
    pub counts: Vec<f64>,
}

impl Uniformised {
    pub(crate) fn new(scale: &Scale) -> Outcome<Self> {
        let (walk, rate) = (&scale.walk, (1.0 + scale.growth).max(1e-3));
        let (idle, mut moves) = (walk.exponent(&|_| -1.0), Vec::new());
        for (from, step) in walk.steps.iter().enumerate() {
            let weight = |to: usize| (idle[(from, to)] + f64::from(from == to)) / rate;
            moves.extend((0..walk.states()).map(|to| Move { from, to, loss: 0, weight: weight(to) }));
            let deals = step.atoms.iter().map(|atom| (atom.ticks, walk.rates[from] * atom.mass / rate));
            moves.extend(deals.map(|(loss, weight)| Move { from, to: from, loss, weight }));
        }
        let total = ((rate - 1.0 - scale.growth) * scale.time).exp();
        Ok(Self { rate, moves, counts: poisson(rate * scale.time)?.iter().map(|p| p * total).collect() })
    }
}

/// The probabilities of 0, 1, … up to where they are negligible.
fn poisson(mean: f64) -> Outcome<Vec<f64>> {
    if mean > MOST_PLACES as f64 {
        return Err(Failure::unreached("there are too many deals to follow one by one"));
    }
    let mode = mean as usize;
    let mut terms = vec![1.0; mode + 1];
    (0..mode).rev().for_each(|n| terms[n] = terms[n + 1] * (n + 1) as f64 / mean);
    while let Some(&last) = terms.last().filter(|last| **last > 1e-40) {
        terms.push(last * mean / terms.len() as f64);
    }
    let total: f64 = terms.iter().sum();
    Ok(terms.iter().map(|term| term / total).collect())
}
