//! A check of the place of an extremum, which all methods take from one search or one rule.
//!
//! Each method gives the ratio at some place, so a wrong place can only fall short of the extremum.
//! A plain sweep that knows nothing of the search must therefore find no better value.

use std::cmp::Ordering;

use rug::Rational;
use ruincheck_crosscheck::{Coverage, Effort, Ingredient, Users};
use ruincheck_numeric::{Estimate, Outcome};

use super::extremum::{Extremum, Side};
use super::phases::GUIDE;
use super::profile::{Place, Profile};
use super::{BOUND_RATIO, Level};
use crate::check;

const PLACES: u32 = 12;
const HALVINGS: u32 = 4;
/// The digits to which places are told apart, and those of the ratio at the best.
const DIGITS: [u32; 2] = [3, 6];

pub(super) const PLACE: Ingredient<Extremum> =
    Ingredient { name: "the place of the extremum", users: Users::AllBut(&[]), check: confirm };

/// Evenly below the top of Y's range, or else at doubling multiples of 1/γ.
fn places(profile: &Profile) -> Vec<Rational> {
    let first = Rational::from_f64(profile.coefficient.to_f64().recip()).unwrap_or_default() >> (PLACES - 4);
    let top = profile.step.top();
    let place = |k: u32| top.as_ref().map_or_else(|| first.clone() * ((1u32 << k) - 1), |top| top.clone() * k / PLACES);
    (0..PLACES).map(place).collect()
}

fn best_place(question: &Extremum, effort: &Effort) -> Outcome<Rational> {
    let profile = Profile::new(&GUIDE, &question.step, &effort.with_digits(DIGITS[0]))?;
    let sign = if question.side == Side::Lower { 1.0 } else { -1.0 };
    let sample = |x: Rational| Ok((sign * profile.at(&Place::At(x.clone()))?.to_f64(), x));
    let mut samples = places(&profile).into_iter().map(sample).collect::<Outcome<Vec<_>>>()?;
    let best = |samples: &[(f64, Rational)]| {
        (0..samples.len()).min_by(|&i, &j| samples[i].0.total_cmp(&samples[j].0)).unwrap_or(0)
    };
    for _ in 0..HALVINGS {
        let middle = best(&samples);
        for after in (middle.max(1)..samples.len().min(middle + 2)).rev() {
            samples.insert(after, sample((samples[after - 1].1.clone() + &samples[after].1) / 2)?);
        }
    }
    Ok(samples.swap_remove(best(&samples)).1)
}

/// `Disputed` if the ratio passes the constant somewhere.
fn confirm(question: &Extremum, constant: &Estimate, effort: &Effort) -> Outcome<()> {
    let sweep = || best_place(question, effort);
    let x = Rational::clone(&*effort.session.cache.shared(("sweep", question.clone()), |_| 0, sweep)?);
    let (level, effort) = (Level { step: question.step.clone(), x }, effort.with_digits(DIGITS[1]));
    let checked = BOUND_RATIO.answer(&level, &effort.with_coverage(Coverage::OneMethod))?;
    let (ratio, beyond) =
        (checked.value()?, if question.side == Side::Lower { Ordering::Less } else { Ordering::Greater });
    if ratio.compare(constant) != Some(beyond) {
        return Ok(());
    }
    Err(check::fault(&format!(
        "the extremum of bound_ratio was found to be {constant}, but at x = {} it is {ratio}",
        level.x.to_f64()
    )))
}
