//! The search for the next term that matters, which passes over every block whose bound is negligible.

use rug::Integer;
use ruincheck_numeric::{Failure, Magnitude};

use super::remainder::Gap;
use super::terms::Terms;
use crate::numerical::{Evaluated, Stop};

/// How many terms are swept. Further out, ln k! in `f64` is no longer good to a fraction of 1.
const REACH: f64 = (1u64 << 36) as f64;
const LAST_START: f64 = (1u64 << 50) as f64;
const MOST_BLOCKS: usize = 6000;
/// When so many single terms are negligible though their bounds are not, the bounds are of no use.
const MOST_LOOSE_BOUNDS: usize = 12;

pub(super) enum Sweep {
    /// With a bound on the sum of all terms within reach.
    Clear(Magnitude),
    /// A term that matters, or that may and cannot be computed.
    Reaches(Gap),
    /// The terms have no useful bounds, and can only be probed.
    Unbounded,
    /// The budget ran out, which shows nothing.
    Unfinished,
}

pub(super) fn sweep(terms: &Terms, next: &Integer, tolerance: Magnitude) -> Evaluated<Sweep> {
    let (start, direction) = (next.to_f64(), f64::from(terms.direction));
    let Some(blocks) = terms.blocks.as_ref().filter(|_| start.abs() < LAST_START) else { return Ok(Sweep::Unbounded) };
    let (mut from, mut width, mut mass, mut loose_bounds) = (start, 8.0, Magnitude::ZERO, 0);
    for _ in 0..MOST_BLOCKS {
        if from > start + REACH {
            return Ok(Sweep::Clear(mass));
        }
        let largest = blocks.largest(from * direction, (from + width - 1.0) * direction, terms.is_logarithm)?;
        let bound = largest * Magnitude::of(width);
        let allowed = if width == 1.0 { tolerance } else { tolerance.times_power_of_two(-2) };
        if bound.is_finite() && bound <= allowed {
            (from, width, mass) = (from + width, 2.0 * width, mass + bound);
            continue;
        }
        if width > 1.0 {
            width = (width / 4.0).ceil();
            continue;
        }
        let place = Integer::from(from as i64);
        match terms.at(&place, terms.curve.body.digits()).map(|term| term.value.ball(64)) {
            Err(stop @ Stop { failure: Failure::Undefined(_), .. }) => return Err(stop),
            Err(stop) if stop.ends_all_work() => return Err(stop),
            // A bound is rounded up to a power of 2, so one that is tight is below four times its term.
            Ok(term) if term.least_magnitude().times_power_of_two(2) <= tolerance => mass = mass + term.magnitude(),
            _ => return Ok(Sweep::Reaches(Gap { end: place, mass })),
        }
        (from, loose_bounds) = (from + 1.0, loose_bounds + 1);
        if loose_bounds == MOST_LOOSE_BOUNDS {
            return Ok(Sweep::Unbounded);
        }
    }
    Ok(Sweep::Unfinished)
}
