//! Where ψ is not smooth, and about how badly.
//!
//! ψ jumps at 0. A step carries a singularity from x to x + y: unchanged where y is an atom, and
//! smoother by the order of the edge where y is an end of the density.

use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Deadline, Outcome};

use super::{Scale, Stretch, Ticks, Walk, tolerance};

/// Orders are counted in these parts of 1.
const PARTS: f64 = 8.0;
/// Polynomials cope with anything smoother.
const HIGHEST_ORDER: f64 = 6.0;
const MOST_PER_STEP: usize = 4000;
const MOST_WORK: usize = 1_500_000;

/// Beside `place`, ψ has a term like size·(distance/window)^order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singularity {
    pub(crate) place: Ticks,
    order: u32,
    state: usize,
    size: f64,
}

pub(crate) struct Singularities {
    window: f64,
    list: Vec<Singularity>,
}

impl Singularities {
    pub(crate) fn find(scale: &Scale, tolerance: f64, deadline: Deadline) -> Outcome<Self> {
        let walk = &scale.walk;
        let window = walk.top / 64.0;
        let features = features(walk, scale.growth, window)?;
        let first_loss = scale.plain.steps.iter().map(|step| step.tail(0.0)).fold(0.0, f64::max);
        let negligible = 1e-3 * tolerance * scale.time.min(1.0);
        let matters = |one: &Singularity| {
            let is_large = || one.size > negligible * first_loss * (walk.tilt * walk.ruler.length(one.place)).exp();
            one.size > negligible || is_large()
        };
        let slowest = walk.rates.iter().copied().fold(1.0, f64::min);
        let jump = |state| Singularity { place: 0, order: 0, state, size: 1.0 };
        let mut front: Vec<_> = (0..walk.states()).map(jump).collect();
        let (mut list, mut steps, mut work) = (Vec::new(), 0.0, 0);
        while !front.is_empty() && work < MOST_WORK {
            deadline.check()?;
            (steps, work) = (steps + 1.0, work + 8 + front.len() * features[0].len());
            front = advance(&front, &features, ((1.0 + scale.growth) * scale.time / steps).min(1.0));
            front.retain(matters);
            if front.len() > MOST_PER_STEP {
                front.sort_by(|a, b| b.size.total_cmp(&a.size));
                front.truncate(MOST_PER_STEP);
            }
            // What a few steps build up early has faded on a scale that grows with time.
            let fading = steps * (scale.growth / slowest).ln_1p() - scale.growth * scale.time.min(f64::MAX);
            let left = fading.min(0.0).exp();
            list.extend(front.iter().map(|one| Singularity { state: 0, size: one.size * left, ..*one }));
        }
        Ok(Self { window, list: merged(list) })
    }

    pub(crate) fn between(&self, left: Ticks, right: Ticks) -> &[Singularity] {
        let rest = &self.list[self.list.partition_point(|one| one.place < left)..];
        &rest[..rest.partition_point(|one| one.place <= right)]
    }

    /// The size of the singular term at this distance.
    pub(crate) fn effect(&self, singularity: &Singularity, distance: f64) -> f64 {
        singularity.size * (distance / self.window).powf(f64::from(singularity.order) / PARTS)
    }
}

/// The kinks close to a capital but not at it, each with its distance, its order and its effect there.
pub(crate) struct NearKinks {
    kinks: Vec<(f64, f64, f64)>,
    tolerance: f64,
}

impl NearKinks {
    /// A kink counts as resolved at a distance of so many cells.
    const REACH: f64 = 3.0;
    /// Interpolation across a kink errs by less than the kink's own term over a cell, by up to this factor.
    const MARGIN: f64 = 16.0;

    /// Without a losing atom or a singular density no power below 2 is removed, so nothing can hide.
    pub(crate) fn of(scale: &Scale, effort: &Effort) -> Outcome<Self> {
        let (walk, tolerance) = (&scale.walk, tolerance(effort));
        if !walk.has_losing_atom() && walk.fractional_order.is_none() {
            return Ok(Self { kinks: Vec::new(), tolerance });
        }
        let (key, bytes) =
            ((walk.key(), scale.time.to_bits(), effort.digits), |all: &Singularities| 48 * all.list.len());
        let all = effort.session.cache.shared(key, bytes, || Singularities::find(scale, tolerance, effort.deadline))?;
        let reach = walk.ruler.ticks(0.5);
        let near = all.between(scale.capital - reach, scale.capital + reach).iter().filter(|one| one.order > 0);
        let described = near.map(|one| {
            let distance = walk.ruler.length((one.place - scale.capital).abs());
            (distance, f64::from(one.order) / PARTS, all.effect(one, distance))
        });
        Ok(Self { kinks: described.filter(|kink| kink.0 > 1e-15).collect(), tolerance })
    }

    /// The share of error that they hide on a grid of this spacing, from a result of this size.
    pub(crate) fn hidden_share(&self, spacing: f64, size: f64) -> f64 {
        let matters = |(distance, _, effect): &&(f64, f64, f64)| {
            *distance < Self::REACH * spacing && *effect > 0.01 * self.tolerance * size.abs()
        };
        let share = |(distance, order, _): &(f64, f64, f64)| Self::MARGIN * (distance / spacing).powf(order.min(1.0));
        self.kinks.iter().filter(matters).map(share).fold(0.0, f64::max)
    }
}

/// For each state, what one deal in it makes of a unit jump at 0, in the state before that deal.
fn features(walk: &Walk, growth: f64, window: f64) -> Outcome<Vec<Vec<Singularity>>> {
    let next_deal = walk.next_deal(growth)?;
    let of_state = |to: usize| {
        let atoms = walk.steps[to].atoms.iter().map(|atom| (atom.ticks, 0.0, atom.mass));
        let edges = walk.steps[to].stretches.iter().flat_map(|stretch| edges(walk, stretch, window));
        let mut features = Vec::new();
        for (place, order, size) in atoms.chain(edges).filter(|feature| feature.1 <= HIGHEST_ORDER) {
            let order = (order * PARTS).round() as u32;
            let from = |state: usize| Singularity { place, order, state, size: size * next_deal[(state, to)] };
            features.extend((0..walk.states()).map(from));
        }
        features
    };
    Ok((0..walk.states()).map(of_state).collect())
}

/// The place, order and size of each end. The order is how the mass near it grows with the distance.
fn edges(walk: &Walk, stretch: &Stretch, window: f64) -> [(Ticks, f64, f64); 2] {
    stretch.ends.map(|end| {
        let place = walk.ruler.length(end);
        let mass = |distance: f64| stretch.density.mass_between(place - distance, place + distance);
        (end, (mass(window / 8.0) / mass(window / 16.0)).log2(), 0.5 * mass(window))
    })
}

fn advance(front: &[Singularity], features: &[Vec<Singularity>], in_time: f64) -> Vec<Singularity> {
    let mut next = Vec::new();
    for one in front {
        let carried = features[one.state].iter().map(|feature| Singularity {
            place: one.place + feature.place,
            order: one.order + feature.order,
            state: feature.state,
            size: one.size * feature.size * in_time,
        });
        next.extend(carried.filter(|new| new.place > 0 && f64::from(new.order) <= HIGHEST_ORDER * PARTS));
    }
    merged(next)
}

fn merged(mut list: Vec<Singularity>) -> Vec<Singularity> {
    let key = |one: &Singularity| (one.place, one.order, one.state);
    list.sort_by_key(key);
    list.dedup_by(|next, kept| {
        let is_same = key(next) == key(kept);
        kept.size += if is_same { next.size } else { 0.0 };
        is_same
    });
    list
}
