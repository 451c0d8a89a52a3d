//! Where the ratio has its infimum and its supremum.
//!
//! The ratio rises with x when Y has an increasing hazard rate, and falls when it has a decreasing
//! one. That is known for most laws, and puts the extremes at the two ends. Otherwise they are searched for.

use ruincheck_crosscheck::{Effort, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Basis, Estimate, Failure, Outcome};

use super::phases::GUIDE;
use super::profile::{Place, Profile, TailMethod};
use super::scan::{Found, scan};
use crate::lundberg::step::Step;

/// The digits of a search in which every point is a quadrature.
const DIGITS_OF_A_DEAR_SEARCH: u32 = 9;
/// A search tells values apart to this many digits more than are wanted.
const GUARD_DIGITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Lower,
    Upper,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::lundberg) struct Extremum {
    pub(super) step: Step,
    pub(super) side: Side,
}

fn has_decreasing_hazard(law: &Law) -> bool {
    law.parts()
        .iter()
        .all(|(_, part)| part.gamma_terms().is_some_and(|terms| terms.iter().all(|(_, law)| law.shape <= 1)))
}

/// The extreme that the ratio has at 0, if it is known to be monotone. Sums of independent variables
/// keep an increasing hazard rate, and mixtures keep a decreasing one.
fn side_at_zero(step: &Step) -> Option<Side> {
    match step {
        Step::Deals(deals) => {
            (deals.len() == 1 && deals[0].1.default.facts().has_log_concave_cdf).then_some(Side::Lower)
        }
        Step::Insurer(insurer) if has_decreasing_hazard(&insurer.claims) => Some(Side::Upper),
        Step::Insurer(insurer) => (insurer.claims.facts().has_increasing_hazard
            && insurer.waits.facts().has_log_concave_cdf)
            .then_some(Side::Lower),
    }
}

fn search(tail_method: &TailMethod, question: &Extremum, digits: u32, effort: &Effort) -> Outcome<Found> {
    let effort = effort.with_digits(digits + GUARD_DIGITS);
    let key = (tail_method.route.about.name, digits, question.clone());
    let compute = || scan(&Profile::new(tail_method, &question.step, &effort)?, question.side);
    Ok(Found::clone(&*effort.session.cache.shared(key, |_| digits as usize, compute)?))
}

/// A fast method searches by its own values. A slow one evaluates at the place that the quickest finds.
fn locate(tail_method: &TailMethod, question: &Extremum, effort: &Effort) -> Outcome<Found> {
    if tail_method.route.about.pace == Pace::Fast {
        return search(tail_method, question, effort.digits, effort);
    }
    let few = effort.digits.min(DIGITS_OF_A_DEAR_SEARCH);
    let is_dear = matches!(&question.step, Step::Insurer(insurer) if insurer.claims.as_phase_type().is_none());
    match search(&GUIDE, question, if is_dear { few } else { effort.digits }, effort) {
        Err(Failure::Unreached(_)) if !is_dear => search(tail_method, question, few, effort),
        found => found,
    }
}

pub(super) fn constant(tail_method: &TailMethod, question: &Extremum, effort: &Effort) -> Outcome<Estimate> {
    let profile = Profile::new(tail_method, &question.step, effort)?;
    if let Some(side) = side_at_zero(&question.step) {
        let place = if side == question.side { Place::At(0.into()) } else { Place::Top };
        return Ok(Estimate::Enclosed(profile.at(&spoiled(Routine::Extremum, place))?, tail_method.route.basis));
    }
    let found = locate(tail_method, question, &profile.effort)?;
    Ok(Estimate::Enclosed(profile.at(&spoiled(Routine::Extremum, found.place))?.widened(found.slack), Basis::Estimated))
}
