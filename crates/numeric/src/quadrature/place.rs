//! Balls as places at which an integrand is sampled, and as its values there.

use rug::Float;

use crate::{Ball, Magnitude};

impl Ball {
    /// The point `self + offset`, with `bits` bits of the offset kept.
    pub(super) fn shifted(&self, offset: &Self, bits: u32) -> Self {
        let lead =
            self.mid().get_exp().zip(offset.mid().get_exp()).map_or(0, |(own, offset)| own.saturating_sub(offset));
        // The guard bits take up a short lead, and steps of a word let callers cache by precision.
        let extra = ((lead - 12).max(0) as u32).next_multiple_of(64);
        Self::point(Float::with_val(bits + extra, self.mid() + offset.mid()))
    }

    /// How far such a point may be from where it should.
    pub(super) fn grain(&self) -> Magnitude {
        Magnitude::above(self.mid()).times_power_of_two(-i64::from(self.bits()))
    }

    /// |x| at the midpoint, and infinite when there is no value.
    pub(super) fn size(&self) -> Magnitude {
        if self.is_bounded() { Magnitude::above(self.mid()) } else { Magnitude::INFINITE }
    }
}
