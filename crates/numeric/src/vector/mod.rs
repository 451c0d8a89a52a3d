//! Simulation of sixteen paths side by side, in `f32`, on the widest vector unit of the processor.
//!
//! The figures are the same on every processor: there are always sixteen lanes, and only operations
//! that IEEE 754 rounds in one way are used, so no fused multiply-add. Every function that touches
//! a vector is inlined, because only then is it compiled for the unit that is chosen at run time.

mod elementary;
#[cfg(any(test, feature = "testing"))]
pub mod fixture;
mod stream;
#[cfg(test)]
mod tests;

pub use elementary::exp;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, mask32x16};
pub use stream::{WideErlang, WideStream};

use super::random::{Simulation, Stream};
use super::{Estimate, Outcome};

pub const LANES: usize = 16;
/// One number for each lane.
pub type Wide<S> = f32x16<S>;

/// Lanes idle at the end of a block, so blocks are long, unless that leaves too few to share among threads.
const LONGEST_BLOCK: u64 = 4096;
const SHORTEST_BLOCK: u64 = 64;
const FEWEST_BLOCKS: u64 = 16;

/// A set of lanes, a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct LaneSet(u64);

impl LaneSet {
    pub const ALL: Self = Self((1 << LANES) - 1);

    #[inline(always)]
    pub fn of<S: Simd>(mask: mask32x16<S>) -> Self {
        Self(mask.to_bitmask())
    }

    pub fn insert(&mut self, lane: usize) {
        self.0 |= 1 << lane;
    }

    #[inline(always)]
    fn shared_with(self, other: Self) -> u64 {
        (self.0 & other.0).count_ones().into()
    }
}

impl Iterator for LaneSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// The lanes whose paths have just ended, and those of them on which the event happened.
#[derive(Clone, Copy, Debug, Default)]
pub struct Endings {
    pub ended: LaneSet,
    pub hit: LaneSet,
}

/// A simulator whose paths end with an event or without it.
pub trait Kernel: Sync {
    /// Where the path of each lane stands.
    type Paths<S: Simd>;

    fn start<S: Simd>(&self, stream: &mut WideStream<'_, S>) -> Self::Paths<S>;

    /// Moves every path on. A lane whose path ends starts a new one.
    fn advance<S: Simd>(&self, paths: &mut Self::Paths<S>, stream: &mut WideStream<'_, S>) -> Endings;
}

/// A positive parameter in `f32`, if products of a few such stay far from overflow and underflow.
pub fn narrowed(value: f64) -> Option<f32> {
    (1e-9..1e9).contains(&value).then_some(value as f32)
}

impl Simulation {
    /// The probability of the kernel's event.
    pub fn wide_frequency(&self, kernel: &impl Kernel) -> Outcome<Estimate> {
        Ok(self.frequency_of(self.hits(Level::new(), kernel)?))
    }

    fn hits(&self, level: Level, kernel: &impl Kernel) -> Outcome<u64> {
        let size = (self.paths / FEWEST_BLOCKS).clamp(SHORTEST_BLOCK, LONGEST_BLOCK);
        let block = |stream: &mut Stream, paths| dispatch!(level, simd => count_hits(simd, kernel, stream, paths));
        Ok(self.blocks_of(size, &block)?.iter().sum())
    }
}

/// The paths that count are the first to start. The first to end would be the short ones.
#[inline(always)]
fn count_hits<S: Simd>(simd: S, kernel: &impl Kernel, stream: &mut Stream, count: u64) -> u64 {
    let mut stream = WideStream::new(simd, stream);
    let mut paths = kernel.start(&mut stream);
    let (mut counted, mut unstarted, mut hits) = (LaneSet::ALL, count, 0);
    let mut fresh = LaneSet::ALL;
    loop {
        let starts = fresh.shared_with(counted);
        if starts > unstarted {
            let surplus = LaneSet(fresh.0 & counted.0).skip(unstarted as usize);
            counted.0 = surplus.fold(counted.0, |lanes, lane| lanes & !(1 << lane));
            if counted.0 == 0 {
                return hits;
            }
        }
        unstarted = unstarted.saturating_sub(starts);
        let endings = kernel.advance(&mut paths, &mut stream);
        hits += endings.hit.shared_with(counted);
        fresh = endings.ended;
    }
}
