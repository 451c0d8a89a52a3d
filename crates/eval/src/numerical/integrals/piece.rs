//! A piece of the range between two breaks, and a grid on it that is dense on a log scale at both ends.

use rug::Float;
use ruincheck_numeric::{Ball, Magnitude};

use crate::numerical::End;

const GRID_BITS: u32 = 96;
/// Binary exponents of the distances from an end, beyond the even steps up to 48.
const FAR_EXPONENTS: [i32; 8] = [64, 96, 128, 192, 256, 512, 4000, 4096];
/// A point closer than this to an end other than zero would need too many bits.
const CLOSEST_TO_NONZERO: i32 = 128;
/// Fractions of the way. They are uneven, so that a symmetric function gives no ties.
const INNER_PLACES: [f64; 11] = [0.11, 0.187, 0.263, 0.341, 0.418, 0.493, 0.571, 0.649, 0.727, 0.803, 0.881];

/// `None` is infinite. At most one end is.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) from: Option<Ball>,
    pub(super) to: Option<Ball>,
}

pub(super) fn gap(a: &Float, b: &Float) -> Magnitude {
    Magnitude::above(&Float::with_val(53, a - b))
}

/// `origin + offset`, with the bits of the offset.
pub(super) fn displaced(origin: &Float, offset: &Float) -> Float {
    let lead = origin.get_exp().zip(offset.get_exp()).map_or(0, |(origin, offset)| (origin - offset).max(0) as u32);
    Float::with_val(GRID_BITS + lead, origin + offset)
}

impl Piece {
    pub(super) fn spanning(from: &End, to: &End, bits: u32) -> Self {
        let place = |end: &End| if let End::Finite(x) = end { Some(super::fine_ball(x, bits)) } else { None };
        Self { from: place(from), to: place(to) }
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = &Ball> {
        self.from.iter().chain(&self.to)
    }

    pub(super) fn length(&self) -> Option<Magnitude> {
        self.from.as_ref().zip(self.to.as_ref()).map(|(from, to)| gap(from.mid(), to.mid()))
    }

    /// Its length, or for an infinite piece the size of its end.
    pub(super) fn unit(&self) -> Magnitude {
        let size = self.ends().map(Ball::least_magnitude).find(|size| !size.is_zero());
        self.length().or(size).unwrap_or(Magnitude::ONE)
    }

    pub(super) fn holds(&self, x: &Ball) -> bool {
        self.from.iter().all(|from| (x - from).is_positive()) && self.to.iter().all(|to| (to - x).is_positive())
    }

    /// The finite end that is nearest to `x`.
    pub(super) fn nearest_end(&self, x: &Float) -> &Float {
        let nearer = |a, b| if gap(x, b) < gap(x, a) { b } else { a };
        self.ends().map(Ball::mid).reduce(nearer).expect("a piece has a finite end")
    }

    /// About the distance from the nearest end, and smooth.
    pub(super) fn depth(&self, x: &Float) -> Magnitude {
        let product = self.ends().fold(Magnitude::ONE, |product, end| product * gap(x, end.mid()));
        self.length().map_or(product, |length| product / length)
    }

    /// The pieces that the `breaks` inside it cut it into.
    pub(super) fn split(&self, mut breaks: Vec<Ball>) -> Vec<Self> {
        breaks.retain(|x| self.holds(x));
        breaks.sort_by(|a, b| a.mid().total_cmp(b.mid()));
        breaks.dedup_by(|next, kept| next.overlaps(kept));
        let inner = breaks.into_iter().map(Some);
        let ends: Vec<Option<Ball>> = [self.from.clone()].into_iter().chain(inner).chain([self.to.clone()]).collect();
        ends.windows(2).map(|pair| Self { from: pair[0].clone(), to: pair[1].clone() }).collect()
    }

    /// A point well inside.
    pub(super) fn probe(&self) -> Float {
        let offset = self.unit().to_float() * INNER_PLACES[4];
        match (&self.from, &self.to) {
            (Some(from), _) => displaced(from.mid(), &offset),
            (_, Some(to)) => displaced(to.mid(), &-offset),
            (None, None) => displaced(&Float::new(53), &offset),
        }
    }

    /// A whole number inside, if the piece is infinite.
    pub(super) fn whole_probe(&self) -> Ball {
        Ball::point(if self.from.is_some() { self.probe().ceil() } else { self.probe().floor() })
    }

    /// In increasing order.
    pub(super) fn grid(&self) -> Vec<Float> {
        let unit = self.unit().to_float() * 0.97f64;
        let exponents = || (4..=48).step_by(4).chain(FAR_EXPONENTS);
        let mut grid = Vec::new();
        for (end, inward) in [(&self.from, 1), (&self.to, -1)] {
            let Some(end) = end else { continue };
            let closest = if end.mid().is_zero() { i32::MAX } else { CLOSEST_TO_NONZERO };
            let mut offsets: Vec<Float> = exponents().filter(|&k| k <= closest).map(|k| unit.clone() >> k).collect();
            match self.length() {
                None => offsets.extend(exponents().chain([0]).map(|k| unit.clone() << k)),
                Some(_) if inward > 0 => offsets.extend(INNER_PLACES.map(|place| unit.clone() * place)),
                Some(_) => {}
            }
            offsets.retain(|offset| Magnitude::below(offset) > end.radius().times_power_of_two(4));
            grid.extend(offsets.into_iter().map(|offset| displaced(end.mid(), &(offset * inward))));
        }
        grid.retain(|x| self.holds(&Ball::point(x.clone())));
        grid.sort_by(Float::total_cmp);
        grid
    }

    /// Halfway from `a` to `b`, on a log scale if their distances from an end differ much.
    pub(super) fn between(&self, a: &Float, b: &Float) -> Float {
        let end = self.nearest_end(a);
        let (near, far) = (Float::with_val(GRID_BITS, a - end), Float::with_val(GRID_BITS, b - end));
        if (Magnitude::above(&far) / Magnitude::below(&near)).log2().abs() > 2.0 {
            displaced(end, &Float::with_val(GRID_BITS, &near * &far).sqrt().copysign(&near))
        } else {
            displaced(a, &(Float::with_val(GRID_BITS, b - a) >> 1u32))
        }
    }
}
