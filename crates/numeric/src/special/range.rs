//! From values at points to enclosures over balls, and the precision that a point needs.

use rug::Float;

use crate::{Ball, Magnitude};

const GUARD_BITS: u32 = 24;
/// Cancellation is fought with at most so many bits beyond twice the precision asked for.
const MOST_EXTRA_BITS: u32 = 8192;

/// The values that one argument takes, ordered so that the function grows from first to last.
pub(super) struct Span([Float; 2]);

impl Span {
    pub(super) fn bounded(x: &Ball) -> Option<Self> {
        x.is_bounded().then(|| Self([x.lower(), x.upper()]))
    }

    /// A ball that must be positive throughout.
    pub(super) fn positive(x: &Ball) -> Option<Self> {
        Some(Self([x.lower(), x.upper()])).filter(|span| span.0[0] > 0 && span.0[1].is_finite())
    }

    /// The part of a ball in [0, ∞).
    pub(super) fn non_negative(x: &Ball) -> Option<Self> {
        let (low, high) = (x.lower(), x.upper());
        (high.is_finite() && high >= 0).then(|| Self([low.max(&Float::new(x.bits())), high]))
    }

    /// The part of a ball in [0, 1].
    pub(super) fn probability(x: &Ball) -> Option<Self> {
        let Self([low, high]) = Self::non_negative(x)?;
        (low <= 1).then(|| Self([low, high.min(&Float::with_val(x.bits(), 1))]))
    }

    /// For an argument in which the function decreases.
    pub(super) fn falling(self) -> Self {
        let Self([low, high]) = self;
        Self([high, low])
    }
}

/// Encloses a function that is monotone in each argument by its values at two opposite corners.
pub(super) fn between_corners<const N: usize>(
    spans: [Option<Span>; N],
    bits: u32,
    at: impl Fn([&Float; N]) -> Ball,
) -> Ball {
    let spans: Vec<Span> = spans.into_iter().flatten().collect();
    if spans.len() < N {
        return Ball::unbounded(bits);
    }
    let [least, greatest] = [0, 1].map(|end| std::array::from_fn(|i| &spans[i].0[end]));
    if least == greatest { at(least) } else { at(least).hull(&at(greatest)) }
}

/// Raises the working precision until `at` has `bits` correct bits, or stops improving.
pub(super) fn to_precision(bits: u32, at: impl Fn(u32) -> Ball) -> Ball {
    let mut extra = GUARD_BITS;
    let mut value = at(bits + extra);
    while value.is_bounded() && extra < bits + MOST_EXTRA_BITS {
        let missing = f64::from(bits) - value.digits() * std::f64::consts::LOG2_10;
        if missing <= 0.0 {
            break;
        }
        extra = (extra + missing as u32 + GUARD_BITS).max(2 * extra);
        let finer = at(bits + extra);
        let says_nothing = finer.is_bounded() && finer.radius() > Magnitude::of(0.25) && finer.digits() == 0.0;
        if finer.radius() >= value.radius() && !says_nothing {
            break;
        }
        value = finer;
    }
    value.with_bits(bits)
}

/// The bits that are lost when a logarithm as large as `size · ln size` is exponentiated.
pub(super) fn bits_lost_to(size: Magnitude) -> u32 {
    let length = size.log2().clamp(1.0, f64::from(MOST_EXTRA_BITS)) as u32;
    length + length.ilog2() + 8
}
