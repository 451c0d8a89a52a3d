//! How far a ladder is climbed: in stages, in each of which log t grows by half, to well beyond
//! anything that the constants of the body can make, unless its values fail or grow too dear first.

use ruincheck_numeric::Failure;

use super::ladder::{Ladder, Rungs};
use crate::numerical::curve::Sample;
use crate::numerical::{At, End, Evaluated, Stop};

/// The decades of t that closed forms, those with special functions, and laborious bodies are followed through.
const CLOSED_REACH: f64 = 600.0;
const SPECIAL_REACH: f64 = 80.0;
const LABORIOUS_REACH: f64 = 36.0;
const FARTHEST_HORIZON: f64 = 3000.0;
/// The climb ends at a value that took this much work, as one with a long sum does, unless the
/// first took a good share of that.
const DEAREST_RUNG: u64 = 100_000;
const DEAREST_RATIO: u64 = 16;

/// The rungs from `lowest` to `highest`, on which the body has values.
#[derive(Clone, Copy)]
pub(super) struct Climb<'c> {
    pub(super) ladder: &'c Ladder<'c>,
    pub(super) lowest: u32,
    pub(super) highest: u32,
}

pub(super) fn judge(ladder: &Ladder) -> Evaluated<End> {
    let landmarks = ladder.curve.landmarks;
    let (horizon, reach) = match landmarks.is_laborious {
        true => (landmarks.farthest_decade() + 2.0, LABORIOUS_REACH),
        false => {
            (2.0 * landmarks.span_in_decades() + 20.0, if landmarks.is_special { SPECIAL_REACH } else { CLOSED_REACH })
        }
    };
    if horizon > FARTHEST_HORIZON {
        return Err(ladder.curve.body.unreached("the constants in this limit are too far apart to see beyond them"));
    }
    let (mut rung, mut climbed) = (1, Err(no_limit(ladder)));
    loop {
        let is_past_horizon = ladder.decades(rung) >= horizon;
        let mut next = rung + rung.div_ceil(2);
        let climb =
            Climb { ladder, lowest: climbed.as_ref().map_or(rung, |climb: &Climb| climb.lowest), highest: rung };
        match climb.clear_sample(rung) {
            Ok(sample) => {
                if let Some(value) = is_past_horizon.then(|| climb.settled()).transpose()?.flatten() {
                    return Ok(End::Finite(value));
                }
                climbed = Ok(climb);
                if climb.is_too_dear()? {
                    break;
                }
                if climb.is_getting_dear(sample.work)? {
                    next = rung + 1;
                }
            }
            Err(stop) => match (&stop.failure, &climbed) {
                (Failure::TimedOut | Failure::Disputed(_), _) => return Err(stop),
                (Failure::Undefined(_), _) | (_, Err(_)) if is_past_horizon => return Err(stop),
                (Failure::Invalid(_), _) if is_past_horizon && matches!(ladder.rungs, Rungs::Real { .. }) => {
                    return Err(stop);
                }
                (Failure::Undefined(_), _) | (_, Err(_)) => climbed = Err(stop),
                (Failure::Invalid(_), _) if matches!(ladder.rungs, Rungs::Real { .. }) => climbed = Err(stop),
                (_, Ok(climb)) => return climb.conclude_below(rung, stop),
            },
        }
        if is_past_horizon && ladder.decades(rung) >= reach {
            break;
        }
        rung = next;
    }
    climbed?.conclude()
}

pub(super) fn no_limit(ladder: &Ladder) -> Stop {
    ladder.curve.body.unreached("the values cannot be shown to tend to a limit")
}

/// More digits in the constants of the body would mend this.
fn drowned() -> Failure {
    Failure::imprecise("the values lose their digits before they show a limit")
}

impl Climb<'_> {
    /// Whether the work of the last rung calls for going on one rung at a time.
    fn is_getting_dear(&self, work: u64) -> Evaluated<bool> {
        Ok(match self.ladder.rungs {
            Rungs::Whole { .. } => work > 100 + self.ladder.decades(self.highest) as u64,
            Rungs::Real { .. } => {
                self.ladder.curve.landmarks.is_laborious
                    && work > (DEAREST_RUNG / 8).max(4 * self.ladder.sample(self.lowest)?.work)
            }
        })
    }

    fn is_too_dear(&self) -> Evaluated<bool> {
        let (first, last) = (self.ladder.sample(self.lowest)?.work, self.ladder.sample(self.highest)?.work);
        Ok(last > DEAREST_RUNG.max(DEAREST_RATIO * first))
    }

    /// A value that has kept half the digits of the first. Where an inexact constant of the body
    /// cancels, as in 0/0, further rungs hold only its noise.
    fn clear_sample(&self, rung: u32) -> Evaluated<Sample> {
        let (first, sample) = (self.ladder.sample(self.lowest)?.value, self.ladder.sample(rung)?);
        let kept = first.estimate.digits().min(f64::from(self.ladder.curve.body.digits())) / 2.0;
        let noise = sample.value.estimate.error().log10() - sample.value.size().max(first.size()).log10();
        if kept >= 1.0 && noise > -kept { Err(drowned()).at(self.ladder.curve.body.span) } else { Ok(sample) }
    }

    /// Climbs on by bisection towards the rung that `failed`, and concludes there.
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
