//! Seeded parallel simulation, with ranges wide enough for one false alarm in 10⁹.

use super::{Deadline, Estimate, Outcome};

pub(crate) type Stream = rand::rngs::Xoshiro256PlusPlus;

/// The stream with this index. Different indices give independent streams.
pub(crate) fn stream(_seed: u64, _index: u64) -> Stream {
    todo!()
}

/// A number of independent paths. Results do not depend on the number of threads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Simulation {
    pub(crate) paths: u64,
    pub(crate) seed: u64,
    pub(crate) deadline: Deadline,
}

impl Simulation {
    /// The probability of a hit.
    pub(crate) fn frequency(&self, _hit: &(dyn Fn(&mut Stream) -> bool + Sync)) -> Outcome<Estimate> {
        todo!()
    }

    /// The mean of a draw that always lies between `low` and `high`.
    pub(crate) fn bounded_mean(
        &self,
        _low: f64,
        _high: f64,
        _draw: &(dyn Fn(&mut Stream) -> f64 + Sync),
    ) -> Outcome<Estimate> {
        todo!()
    }

    /// The mean of an unbounded draw whose standard deviation is known to be at most `deviation`.
    pub(crate) fn mean(&self, _deviation: f64, _draw: &(dyn Fn(&mut Stream) -> f64 + Sync)) -> Outcome<Estimate> {
        todo!()
    }
}
