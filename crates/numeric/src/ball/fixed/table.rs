//! Constants from MPFR, each computed when it is first needed, and good to a unit.

use std::sync::OnceLock;

use rug::Float;
use rug::float::Constant;

use super::number::{Fixed, MOST_LIMBS};

const BITS: u32 = 64 * (MOST_LIMBS as u32 + 1);
/// Eight bits of an argument, rounded up.
const STEPS: usize = 257;
/// For the longest series.
const TERMS: usize = 4 * MOST_LIMBS + 2;

pub(super) struct Table<const LENGTH: usize> {
    entries: [OnceLock<Fixed<MOST_LIMBS>>; LENGTH],
    /// The value at the index over 2^`places`.
    function: fn(Float) -> Float,
    pub(super) places: u32,
}

impl<const LENGTH: usize> Table<LENGTH> {
    const fn new(places: u32, function: fn(Float) -> Float) -> Self {
        Self { entries: [const { OnceLock::new() }; LENGTH], function, places }
    }

    #[inline]
    pub(super) fn at<const N: usize>(&self, index: u64) -> Fixed<N> {
        let compute = || Fixed::of((self.function)(Float::with_val(BITS, index) >> self.places));
        self.entries[index as usize].get_or_init(compute).shortened()
    }
}

/// A coarse and a fine table of one function.
type Stages = [Table<STEPS>; 2];

const fn stages(coarse_places: u32, function: fn(Float) -> Float) -> Stages {
    [Table::new(coarse_places, function), Table::new(16, function)]
}

fn eighth_of_turn() -> Float {
    Float::with_val(BITS, Constant::Pi) >> 2u32
}

pub(super) static POWERS_OF_TWO: Stages = stages(8, Float::exp2);
pub(super) static SINES: Stages = stages(8, |x| (x * eighth_of_turn()).sin());
pub(super) static COSINES: Stages = stages(8, |x| (x * eighth_of_turn()).cos());
pub(super) static ARC_TANGENTS: Stages = stages(8, Float::atan);
/// 1/(1 − x), and its logarithm.
pub(super) static GROWTHS: Stages = stages(9, |x| (1u32 - x).recip());
pub(super) static LOG_GROWTHS: Stages = stages(9, |x| -(-x).ln_1p());

/// 1/(k + 1).
pub(super) static RECIPROCALS: Table<TERMS> = Table::new(0, |k| (k + 1u32).recip());
/// 1/k!.
pub(super) static OVER_FACTORIALS: Table<TERMS> = Table::new(0, |k| (k + 1u32).gamma().recip());

/// ln 2, and then its reciprocal.
pub(super) static LN_2: Table<2> = Table::new(0, |k| reciprocal_after_first(&k, Float::with_val(BITS, Constant::Log2)));
/// π/4, and then its reciprocal.
pub(super) static OCTANT: Table<2> = Table::new(0, |k| reciprocal_after_first(&k, eighth_of_turn()));

fn reciprocal_after_first(index: &Float, constant: Float) -> Float {
    if index.is_zero() { constant } else { constant.recip() }
}
