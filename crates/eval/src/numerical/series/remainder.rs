//! Whether the terms of a series that are still to come can matter.
//!
//! Where the terms have bounds over blocks, a `sweep` settles that for the next 7·10¹⁰ of them. In
//! any case they are probed, at places that thin out towards 10⁶⁰ and beyond, beside each of their
//! constants, and at the mode of each of their summands. The mass at a place is the size of the
//! terms there times their distance from the first.

use rug::Integer;
use ruincheck_numeric::Magnitude;

use super::sweep::{Sweep, sweep};
use super::terms::{Terms, size};
use crate::numerical::Evaluated;

/// The fewest probes that say anything.
const FEWEST_PROBES: usize = 3;

pub(super) enum Remainder {
    /// With an estimate of the size of the rest.
    Negligible(Magnitude),
    /// The last place at which a term was seen to matter.
    LastsTo(Integer),
    Endless,
}

/// The terms before `end` are negligible, and add up to at most `mass`.
pub(super) struct Gap {
    pub(super) end: Integer,
    pub(super) mass: Magnitude,
}

pub(super) fn beyond(terms: &Terms, next: &Integer, tolerance: Magnitude) -> Evaluated<(Remainder, Option<Gap>)> {
    let digits = terms.curve.body.digits();
    // A term that cannot be told from zero is rounding noise, which says nothing.
    let largest_at = |place: &Integer| {
        let (one, other) = (terms.at(place, digits)?, terms.at(&(place.clone() + 1u32), digits)?);
        Ok((one.value.ball(64).least_magnitude().max(other.value.ball(64).least_magnitude()), one.work))
    };
    let mass = |(place, term): &(Integer, Magnitude)| *term * size(&(place.clone() - &terms.first));
    let mut probes = terms.probe_outwards(next, largest_at)?;
    let Some([before, last]) = probes.last_chunk().cloned().filter(|_| probes.len() >= FEWEST_PROBES) else {
        return Ok((Remainder::Endless, None));
    };
    for place in terms.body_constants(next, &last.0) {
        probes.push((place.clone(), largest_at(&place)?.0));
    }
    // Where the bulk is still to come, what matters is measured against that.
    let against = |measure: &dyn Fn(&(Integer, Magnitude)) -> Magnitude| {
        let largest = probes.iter().map(measure).fold(Magnitude::ZERO, Magnitude::max);
        tolerance.max(largest * Magnitude::power_of_ten(-(digits as i32) - 3))
    };
    let (swept, tolerance) = (sweep(terms, next, against(&|probe| probe.1))?, against(&mass));
    let falls_away = mass(&last) <= tolerance && mass(&last).times_power_of_two(1) <= mass(&before);
    let last_live = probes.iter().filter(|probe| mass(probe) > tolerance).map(|probe| probe.0.clone()).max();
    let probed = probes.iter().fold(Magnitude::ZERO, |sum, probe| sum + mass(probe));
    let remainder = match (&swept, last_live) {
        _ if !falls_away => Remainder::Endless,
        (Sweep::Reaches(gap), last_live) => {
            Remainder::LastsTo(last_live.unwrap_or_else(|| next.clone()).max(gap.end.clone()))
        }
        (_, Some(place)) => Remainder::LastsTo(place),
        (Sweep::Unfinished, None) => Remainder::Endless,
        (Sweep::Clear(bound), None) => Remainder::Negligible(probed.max(*bound)),
        (Sweep::Unbounded, None) => Remainder::Negligible(probed),
    };
    Ok((remainder, if let Sweep::Reaches(gap) = swept { Some(gap) } else { None }))
}
