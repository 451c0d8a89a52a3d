//! Whether the terms of a series that are still to come can matter.
//!
//! The mass at a place is the size of the terms there times their distance from the first. It is
//! taken at probes that thin out towards 10⁶⁰ and beyond, and beside each constant of the terms.
//! Where the terms have bounds over ranges, a sweep also looks for a peak between the probes.

use rug::Integer;
use ruincheck_numeric::Magnitude;

use super::terms::{Terms, size};
use crate::numerical::Evaluated;

/// The bounds that one sweep may compute.
const SWEEP_STEPS: usize = 80;
/// The fewest probes that say anything.
const FEWEST_PROBES: usize = 3;

pub(super) enum Outlook {
    /// With an estimate of the size of the rest.
    Negligible(Magnitude),
    /// The last place at which a term was seen to matter.
    LastsTo(Integer),
    Endless,
}

pub(super) fn beyond(terms: &Terms, next: &Integer, tolerance: Magnitude) -> Evaluated<Outlook> {
    let digits = terms.curve.body.digits();
    // A term that cannot be told from zero is rounding noise, which says nothing.
    let mass = |place: &Integer| {
        let (one, other) = (terms.at(place, digits)?, terms.at(&(place.clone() + 1u32), digits)?);
        let largest = one.value.ball(64).least_magnitude().max(other.value.ball(64).least_magnitude());
        Ok((largest * size(&(place.clone() - &terms.first)), one.work))
    };
    let mut masses = terms.probe_outwards(next, mass)?;
    let Some([(_, before), (end, last)]) = masses.last_chunk().cloned().filter(|_| masses.len() >= FEWEST_PROBES)
    else {
        return Ok(Outlook::Endless);
    };
    for place in terms.landmarks_within(next, &end) {
        masses.push((place.clone(), mass(&place)?.0));
    }
    // Where the bulk is still to come, what matters is measured against that.
    let largest = masses.iter().fold(Magnitude::ZERO, |largest, (_, mass)| largest.max(*mass));
    let tolerance = tolerance.max(largest * Magnitude::power_of_ten(-(digits as i32) - 3));
    if last > tolerance || (!last.is_zero() && last.times_power_of_two(1) > before) {
        return Ok(Outlook::Endless);
    }
    let last_live = masses.iter().filter(|(_, mass)| *mass > tolerance).map(|(place, _)| place.clone()).max();
    Ok(match last_live.map_or_else(|| sweep(terms, next, &end, tolerance), |place| Ok(Some(place)))? {
        Some(place) => Outlook::LastsTo(place),
        None => Outlook::Negligible(masses.iter().fold(Magnitude::ZERO, |sum, (_, mass)| sum + *mass)),
    })
}

/// Passes over ranges whose bound is negligible, and closes in on the first term that is not.
fn sweep(terms: &Terms, next: &Integer, end: &Integer, tolerance: Magnitude) -> Evaluated<Option<Integer>> {
    let (mut from, mut width) = (next.clone(), Integer::from(8));
    for _ in 0..SWEEP_STEPS {
        if from > *end || terms.curve.landmarks.is_laborious {
            break;
        }
        let to = from.clone() + &width - 1u32;
        let is_clear = match width == 1 {
            true => terms.at(&from, terms.curve.body.digits())?.value.ball(64).least_magnitude() <= tolerance,
            false => match terms.bound(&from, &to) {
                Some(bound) => bound * size(&width) <= tolerance,
                None => break,
            },
        };
        match is_clear {
            true => (from, width) = (to + 1u32, width * 2u32),
            false if width == 1 => return Ok(Some(from)),
            false => width = (width / 4u32).max(1.into()),
        }
    }
    Ok(None)
}
