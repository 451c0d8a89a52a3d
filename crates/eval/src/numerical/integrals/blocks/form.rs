//! A function on a block, in the centred form f(k) ∈ centre + slope·(k − c).
//!
//! The slopes of ln k! and of k·ln λ cancel in it, where their ranges would add up. A function that
//! is close to a constant also keeps its distance from that, so 1 − (1 − qᵏ)ⁿ is seen to be small.

use super::interval::{Interval, log_sum};

#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub(super) range: Interval,
    pub(super) centre: Interval,
    pub(super) slope: Interval,
    /// The greatest |k − c|, and 0 for a function that does not depend on k.
    pub(super) radius: f64,
    pub(super) near: Near,
}

/// Every value is within e^`log_distance` of one in `level`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Near {
    pub(super) level: Interval,
    pub(super) log_distance: f64,
}

impl Near {
    /// The logarithm of the distance times the size of `factor`.
    fn magnified(self, factor: Interval) -> f64 {
        let is_zero = self.log_distance == f64::NEG_INFINITY || factor == Interval::ZERO;
        if is_zero { f64::NEG_INFINITY } else { self.log_distance + factor.abs().high.ln() }
    }

    pub(super) fn log_size(self) -> f64 {
        Interval::point(log_sum(self.level.abs().high.ln(), self.log_distance)).loosened(1e-12).high
    }
}

impl Form {
    /// Any function with these values, however rough.
    pub(super) fn within(range: Interval) -> Self {
        let near = Near { level: range, log_distance: f64::NEG_INFINITY };
        Self { range, centre: range, slope: Interval::ZERO, radius: 0.0, near }
    }

    pub(super) fn variable(from: f64, to: f64) -> Self {
        let (centre, slope) = (Interval::point(from.midpoint(to)), Interval::point(1.0));
        Self { centre, slope, radius: (to - from) / 2.0, ..Self::within(Interval::new(from, to)) }
    }

    pub(super) fn narrowed(self, range: Interval) -> Self {
        Self { range: self.range.meet(range), ..self }
    }

    fn centred(self) -> Self {
        self.narrowed(self.centre + self.slope * Interval::new(-self.radius, self.radius))
    }

    /// g(f), from enclosures of g and of g′.
    pub(super) fn map(self, value: impl Fn(Interval) -> Interval, slope: impl Fn(Interval) -> Interval) -> Self {
        let log_distance = self.near.magnified(slope(self.range.hull(self.near.level)));
        Self {
            range: value(self.range),
            centre: value(self.centre),
            slope: slope(self.range.hull(self.centre)) * self.slope,
            radius: self.radius,
            near: Near { level: value(self.near.level), log_distance },
        }
        .centred()
    }

    pub(super) fn negated(self) -> Self {
        let near = Near { level: -self.near.level, ..self.near };
        Self { range: -self.range, centre: -self.centre, slope: -self.slope, near, ..self }
    }

    pub(super) fn exp(self) -> Self {
        self.map(Interval::exp, Interval::exp)
    }

    /// ln |f|.
    pub(super) fn log_size(self) -> Self {
        self.map(|x| x.abs().ln(), Interval::recip)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let log_distance = log_sum(self.near.log_distance, other.near.log_distance);
        Self {
            range: self.range + other.range,
            centre: self.centre + other.centre,
            slope: self.slope + other.slope,
            radius: self.radius.max(other.radius),
            near: Near { level: self.near.level + other.near.level, log_distance },
        }
        .centred()
    }

    pub(super) fn times(self, other: Self) -> Self {
        let log_distance = log_sum(other.near.magnified(self.range), self.near.magnified(other.near.level));
        Self {
            range: self.range * other.range,
            centre: self.centre * other.centre,
            slope: self.range * other.slope + self.slope * other.centre,
            radius: self.radius.max(other.radius),
            near: Near { level: self.near.level * other.near.level, log_distance },
        }
        .centred()
    }

    /// A function that is one of the two at each place.
    pub(super) fn hull(self, other: Self) -> Self {
        let log_distance = self.near.log_distance.max(other.near.log_distance);
        Self {
            range: self.range.hull(other.range),
            centre: self.centre.hull(other.centre),
            slope: self.slope.hull(other.slope),
            radius: self.radius.max(other.radius),
            near: Near { level: self.near.level.hull(other.near.level), log_distance },
        }
    }
}
