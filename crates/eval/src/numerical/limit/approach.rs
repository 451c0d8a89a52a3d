//! How many terms of the sequence are evaluated before extrapolating: in stages, in each of which log t grows by half, to well beyond
//! anything that the constants of the body can make, unless its values fail or grow too costly first.

use ruincheck_numeric::Failure;

use super::sequence::{Sequence, Spacing};
use crate::numerical::curve::Sample;
use crate::numerical::{At, End, Evaluated, Stop};

/// The decades of t that closed forms, those with special functions, and laborious bodies are followed through.
const CLOSED_REACH: f64 = 600.0;
const SPECIAL_REACH: f64 = 80.0;
const LABORIOUS_REACH: f64 = 36.0;
const FARTHEST_HORIZON: f64 = 3000.0;
/// The approach ends at a value that took this much work, as one with a long sum does, unless the
/// first took a good share of that.
const COSTLIEST_VALUE: u64 = 100_000;
const COSTLIEST_RATIO: u64 = 16;

/// The positions from `lowest` to `highest`, on which the body has values.
#[derive(Clone, Copy)]
pub(super) struct Approach<'c> {
    pub(super) sequence: &'c Sequence<'c>,
    pub(super) lowest: u32,
    pub(super) highest: u32,
}

pub(super) fn judge(sequence: &Sequence) -> Evaluated<End> {
    let body_constants = sequence.curve.body_constants;
    let (horizon, reach) = match body_constants.is_laborious {
        true => (body_constants.farthest_decade() + 2.0, LABORIOUS_REACH),
        false => (
            2.0 * body_constants.span_in_decades() + 20.0,
            if body_constants.is_special { SPECIAL_REACH } else { CLOSED_REACH },
        ),
    };
    if horizon > FARTHEST_HORIZON {
        return Err(sequence.curve.body.unreached("the constants in this limit are too far apart to see beyond them"));
    }
    let (mut position, mut approached) = (1, Err(no_limit(sequence)));
    loop {
        let is_past_horizon = sequence.decades(position) >= horizon;
        let mut next = position + position.div_ceil(2);
        let approach = Approach {
            sequence,
            lowest: approached.as_ref().map_or(position, |approach: &Approach| approach.lowest),
            highest: position,
        };
        match approach.clear_sample(position) {
            Ok(sample) => {
                if let Some(value) = is_past_horizon.then(|| approach.settled()).transpose()?.flatten() {
                    return Ok(End::Finite(value));
                }
                approached = Ok(approach);
                if approach.is_too_dear()? {
                    break;
                }
                if approach.is_getting_dear(sample.work)? {
                    next = position + 1;
                }
            }
            Err(stop) => match (&stop.failure, &approached) {
                (Failure::TimedOut | Failure::Disputed(_), _) => return Err(stop),
                (Failure::Undefined(_), _) | (_, Err(_)) if is_past_horizon => return Err(stop),
                (Failure::Invalid(_), _) if is_past_horizon && matches!(sequence.spacing, Spacing::Real { .. }) => {
                    return Err(stop);
                }
                (Failure::Undefined(_), _) | (_, Err(_)) => approached = Err(stop),
                (Failure::Invalid(_), _) if matches!(sequence.spacing, Spacing::Real { .. }) => approached = Err(stop),
                (_, Ok(approach)) => return approach.conclude_below(position, stop),
            },
        }
        if is_past_horizon && sequence.decades(position) >= reach {
            break;
        }
        position = next;
    }
    approached?.conclude()
}

pub(super) fn no_limit(sequence: &Sequence) -> Stop {
    sequence.curve.body.unreached("the values cannot be shown to tend to a limit")
}

/// More digits in the constants of the body would mend this.
fn drowned() -> Failure {
    Failure::imprecise("the values lose their digits before they show a limit")
}

impl Approach<'_> {
    /// Whether the work of the last position calls for going on one position at a time.
    fn is_getting_dear(&self, work: u64) -> Evaluated<bool> {
        Ok(match self.sequence.spacing {
            Spacing::Whole { .. } => work > 100 + self.sequence.decades(self.highest) as u64,
            Spacing::Real { .. } => {
                self.sequence.curve.body_constants.is_laborious
                    && work > (COSTLIEST_VALUE / 8).max(4 * self.sequence.sample(self.lowest)?.work)
            }
        })
    }

    fn is_too_dear(&self) -> Evaluated<bool> {
        let (first, last) = (self.sequence.sample(self.lowest)?.work, self.sequence.sample(self.highest)?.work);
        Ok(last > COSTLIEST_VALUE.max(COSTLIEST_RATIO * first))
    }

    /// A value that has kept half the digits of the first. Where an inexact constant of the body
    /// cancels, as in 0/0, further positions hold only its noise.
    fn clear_sample(&self, position: u32) -> Evaluated<Sample> {
        let (first, sample) = (self.sequence.sample(self.lowest)?.value, self.sequence.sample(position)?);
        let kept = first.estimate.digits().min(f64::from(self.sequence.curve.body.digits())) / 2.0;
        let noise = sample.value.estimate.error().log10() - sample.value.size().max(first.size()).log10();
        if kept >= 1.0 && noise > -kept { Err(drowned()).at(self.sequence.curve.body.span) } else { Ok(sample) }
    }

    /// Goes on by bisection towards the position that `failed`, and concludes there.
    fn conclude_below(mut self, mut failed: u32, mut cause: Stop) -> Evaluated<End> {
        while failed - self.highest > 1 + self.highest / 16 && !self.is_too_dear()? {
            let middle = self.highest.midpoint(failed);
            match self.clear_sample(middle) {
                Ok(_) => self.highest = middle,
                Err(stop) if stop.ends_all_work() => return Err(stop),
                Err(stop) => (failed, cause) = (middle, stop),
            }
        }
        self.conclude().map_err(|stop| if stop.is_unreached() && cause.failure == drowned() { cause } else { stop })
    }
}
