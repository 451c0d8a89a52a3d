//! The rate from any method for the probability of default, which rises with the level.
//!
//! The secant method runs on the logarithms of both, inside a bracket, and asks only for the digits
//! that its next step can use. The result is a bracket at whose ends the method's ranges lie on
//! opposite sides of p, so it rests on what they rest on. Another method's rate only says where to try
//! a bracket first.

use std::cmp::Ordering;

use rug::Float;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Basis, Estimate, Failure, Outcome};

use super::Target;
use crate::cohort::ever::Ever;
use crate::cohort::{Event, extremes, laws};

const MOST_STEPS: usize = 60;
const FIRST_DIGITS: u32 = 4;
/// The half-widths of the brackets that are tried, in units of the doubt about the root.
const WIDENINGS: [f64; 3] = [2.0, 30.0, 1e3];

type Probability = fn(&Ever, &Effort) -> Outcome<Estimate>;

struct Search<'a> {
    target: &'a Target,
    probability: Probability,
    effort: &'a Effort<'a>,
    /// The logarithms of the nearest levels that are known to be too low, and too high.
    ends: [Option<Float>; 2],
    basis: Basis,
}

/// The logarithm of a level, and that of its probability over the one that is wanted, signed to rise.
struct Trial {
    place: Float,
    excess: Ball,
}

pub(super) fn rate(
    target: &Target,
    probability: Probability,
    guess: Option<Estimate>,
    effort: &Effort,
) -> Outcome<Estimate> {
    let mut search = Search { target, probability, effort, ends: [None, None], basis: Basis::Proven };
    let guess = guess.filter(|rate| rate.digits() >= f64::from(effort.digits) - 2.0);
    let place = guess.map(|rate| (rate.ball(effort.bits() + 16).recip() * &target.loan).ln());
    let is_enclosed = match place.filter(Ball::is_bounded) {
        Some(place) => {
            search.enclose(place.mid(), &search.aim().max(&(place.radius().to_float() / 2u32)), &WIDENINGS[..2])?
        }
        None => false,
    };
    if !is_enclosed {
        let (root, blur) = search.close_in()?;
        search.enclose(&root, &blur, &WIDENINGS)?;
    }
    let [Some(low), Some(high)] = &search.ends else { return Err(no_root()) };
    let level = Ball::between(low, high, effort.bits() + 16).exp();
    Ok(Estimate::Enclosed(spoiled(Routine::Bracket, level.recip() * &target.loan), search.basis))
}

fn no_root() -> Failure {
    Failure::unreached("no level is found with that probability of default")
}

impl Search<'_> {
    fn aim(&self) -> Float {
        Float::with_val(self.effort.bits() + 16, -f64::from(self.effort.digits)).exp10() / 4u32
    }

    /// Tries ever wider brackets around a root, and tells whether both ends became clear.
    fn enclose(&mut self, root: &Float, blur: &Float, widenings: &[f64]) -> Outcome<bool> {
        for widening in widenings {
            for (side, direction) in [(0, -1.0), (1, 1.0)] {
                let place = root.clone() + blur.clone() * (direction * widening);
                let is_wider = |end: &Float| (end.clone() - &place) * direction > 0;
                if self.ends[side].as_ref().is_none_or(is_wider) {
                    self.attempt(place, self.effort.digits)?;
                }
            }
        }
        Ok(self.ends.iter().all(Option::is_some))
    }

    /// The root's logarithm, and about how far it may be off.
    fn close_in(&mut self) -> Outcome<(Float, Float)> {
        let (cohort, bits) = (&self.target.cohort, self.effort.bits() + 16);
        let wait = laws::typical(&cohort.unit_waits()) / cohort.mixing().map_or(1.0, laws::typical);
        let start = Float::with_val(bits, wait * (1.0 + 1.0 / laws::typical(&cohort.losses))).ln();
        let (mut last, mut stride, mut digits) = (None::<Trial>, 0.5, FIRST_DIGITS.min(self.effort.digits));
        let mut trial = self.attempt(start, digits)?;
        for _ in 0..MOST_STEPS {
            let slope = last
                .as_ref()
                .map(|last| (&trial.excess - &last.excess) / Ball::point(trial.place.clone() - &last.place));
            let slope = slope.filter(|slope| slope.is_bounded() && *slope.mid() > 0).map(|slope| slope.mid().clone());
            let secant = slope.as_ref().map(|slope| -(trial.excess.mid().clone() / slope));
            if let (Some(step), Some(slope)) = (&secant, &slope) {
                let blur = (trial.excess.radius().to_float() / slope).max(&self.aim());
                if digits == self.effort.digits && *step.as_abs() <= blur.clone() * 2u32 {
                    return Ok((step.clone() + &trial.place, blur));
                }
            }
            let place = match (self.safe(&trial, secant, 4.0 * stride), &self.ends) {
                (Some(place), _) => place,
                (None, [Some(low), Some(high)]) => (low.clone() + high) / 2u32,
                (None, [Some(low), None]) => low.clone() + stride,
                (None, [None, high]) => high.clone().unwrap_or(trial.place.clone()) - stride,
            };
            let step = (place.clone() - &trial.place).abs();
            let depth = if step.is_zero() { f64::INFINITY } else { -step.log10().to_f64() };
            digits = digits.max((3.0 * depth + 4.0) as u32).min(self.effort.digits);
            stride = (stride * 2.0).min(64.0);
            last = Some(std::mem::replace(&mut trial, self.attempt(place, digits)?));
        }
        let [Some(low), Some(high)] = &self.ends else { return Err(no_root()) };
        Ok(((low.clone() + high) / 2u32, high.clone() - low))
    }

    /// Where a step leads, cut to `longest`, if that is inside the bracket.
    fn safe(&self, trial: &Trial, step: Option<Float>, longest: f64) -> Option<Float> {
        let place = step?.clamp(&-longest, &longest) + &trial.place;
        let [low, high] = &self.ends;
        (low.as_ref().is_none_or(|low| *low < place) && high.as_ref().is_none_or(|high| place < *high)).then_some(place)
    }

    fn attempt(&mut self, place: Float, digits: u32) -> Outcome<Trial> {
        self.effort.deadline.check()?;
        let bits = self.effort.bits() + 16;
        let level = Float::with_val(bits, place.exp_ref())
            .to_rational()
            .filter(|_| place.to_f64().abs() < 2e4)
            .ok_or_else(no_root)?;
        let asked = self.target.at(level);
        let value = match extremes::certainty(&asked.cohort, &asked.level, None, asked.event) {
            Some(theorem) => Estimate::Exact(theorem.value),
            None => (self.probability)(&asked, &self.effort.with_digits(digits))?,
        };
        self.basis = self.basis.max(value.basis());
        let wanted = asked.event.pick(self.target.probability.clone(), 1u32 - self.target.probability.clone());
        let order = value.compare(&Estimate::exact(&wanted));
        let place = Ball::new(&asked.level, 2 * bits).ln().mid().clone();
        // A probability of exactly p is allowed, so that level is not too high.
        match order.map(|order| if asked.event == Event::Default { order } else { order.reverse() }) {
            Some(Ordering::Greater) => {
                self.ends[1] = Some(self.ends[1].take().map_or(place.clone(), |end| end.min(&place)))
            }
            Some(_) => self.ends[0] = Some(self.ends[0].take().map_or(place.clone(), |end| end.max(&place))),
            None => {}
        }
        Ok(Trial { place, excess: (value.ball(bits) / &wanted).ln() * asked.event.pick(1, -1) })
    }
}
