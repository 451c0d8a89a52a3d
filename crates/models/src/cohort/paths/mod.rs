//! Simulation of the cohort.
//!
//! A path stops once its outcome is certain. Without a horizon default never is, so a path also stops
//! when what it owes is more than its payers could bring with probability [`LEFT_OUT`]. That bound is
//! Markov's inequality on a moment of the cash, and the result is widened by it.

mod kernel;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use kernel::Debts;
use rand::RngExt;
use rand_distr::Poisson;
use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{FastLaw, Law};
use ruincheck_numeric::random::{Simulation, Stream, stream};
use ruincheck_numeric::{Basis, Estimate, Failure, Magnitude, Outcome};

use super::{Cohort, Event, laws};

pub(super) const LEFT_OUT: f64 = 1e-6;
const MOST_PATHS: f64 = 200_000.0;
const FEWEST_PATHS: f64 = 500.0;
/// The disasters of all paths together, on average.
const DISASTERS: f64 = 4e6;
const PILOT_PATHS: u32 = 64;

/// The laws of a cohort in `f64`. With a mixed intensity, each path has a clock that runs at it.
pub(super) struct Simulator {
    waits: FastLaw,
    intensity: Option<FastLaw>,
    losses: FastLaw,
    /// The cash exceeds this with a probability of at most [`LEFT_OUT`].
    pub(super) ceiling: f64,
}

/// What one path gave, and how many disasters that took.
pub(super) struct Played<T> {
    value: T,
    disasters: u32,
}

/// No path is followed further; the pilot refuses laws under which one would be.
const LONGEST_PATH: u32 = DISASTERS as u32;

impl Simulator {
    pub(super) fn new(cohort: &Cohort) -> Self {
        let orders = [(1, 64), (1, 16), (1, 4), (1, 2), (1, 1), (2, 1), (4, 1), (8, 1), (16, 1)].map(Rational::from);
        let ceiling = |order: &Rational| Some(cash_norm(cohort, order)? / LEFT_OUT.powf(order.to_f64().recip()));
        Self {
            waits: cohort.unit_waits().fast(),
            intensity: cohort.mixing().map(Law::fast),
            losses: cohort.losses.fast(),
            ceiling: orders.iter().filter_map(ceiling).fold(f64::INFINITY, f64::min),
        }
    }

    fn clock(&self, stream: &mut Stream) -> f64 {
        self.intensity.as_ref().map_or(1.0, |law| law.sample(stream))
    }

    /// Whether the cash by `time`, which may be infinite, exceeds `level`, from wait after wait.
    fn repays(&self, level: f64, time: f64, stream: &mut Stream) -> Played<bool> {
        let clock = self.clock(stream);
        // What is owed, as the time that the present payers need for it.
        let (mut debt, mut left, mut disasters) = (level * clock, time * clock, 0);
        while debt > 0.0 && debt < left.min(self.ceiling) && disasters < LONGEST_PATH {
            let wait = self.waits.sample(stream);
            if wait >= debt {
                return Played { value: true, disasters };
            }
            (debt, left) = ((debt - wait) * self.losses.sample(stream).exp(), left - wait);
            disasters += 1;
        }
        Played { value: debt == 0.0, disasters }
    }

    /// The frequency of `event` by `time`, which may be infinite, from wait after wait.
    pub(super) fn frequency_by_waits(&self, event: Event, level: f64, time: f64, effort: &Effort) -> Outcome<Estimate> {
        let repays = |stream: &mut Stream| self.repays(level, time, stream);
        let Some(debts) = Debts::of(self, level, time) else { return frequency(&repays, event, effort) };
        let repayment = simulate(&repays, effort, |simulation, _| simulation.wide_frequency(&debts))?.ball(64);
        Ok(widened(&Estimate::Enclosed(event.pick(1 - &repayment, repayment), Basis::Statistical), LEFT_OUT))
    }

    /// The cash by `time`, short of what comes after the share of payers has fallen below `least_share`.
    pub(super) fn cash(&self, time: f64, least_share: f64, stream: &mut Stream) -> Played<f64> {
        let stretch = self.clock(stream).recip();
        let (mut cash, mut share, mut left, mut disasters) = (0.0, 1.0, time, 0);
        while left > 0.0 && share >= least_share && disasters < LONGEST_PATH {
            let wait = (self.waits.sample(stream) * stretch).min(left);
            cash += share * wait;
            (share, left) = (share * (-self.losses.sample(stream)).exp(), left - wait);
            disasters += 1;
        }
        Played { value: cash, disasters }
    }

    /// The cash by `time`, from a Poisson number of disasters at sorted uniform times. `rate` is the
    /// intensity at a clock of 1.
    pub(super) fn cash_by_sorting(&self, rate: f64, time: f64, stream: &mut Stream) -> Played<f64> {
        let expected = rate * time * self.clock(stream);
        let count = Poisson::new(expected).map_or(expected, |law| stream.sample(law));
        if count >= f64::from(LONGEST_PATH) {
            return Played { value: 0.0, disasters: LONGEST_PATH };
        }
        let mut instants: Vec<u64> = (0..count as u32).map(|_| stream.random::<f64>().to_bits()).collect();
        // Positive floats have the order of their bits.
        instants.sort_unstable();
        let (mut cash, mut share, mut last) = (0.0, 1.0, 0.0);
        for instant in instants.into_iter().map(f64::from_bits) {
            cash += share * (instant - last);
            (share, last) = (share * (-self.losses.sample(stream)).exp(), instant);
        }
        Played { value: (cash + share * (1.0 - last)) * time, disasters: count as u32 }
    }
}

impl<T> Played<T> {
    pub(super) fn map<U>(self, f: impl FnOnce(T) -> U) -> Played<U> {
        Played { value: f(self.value), disasters: self.disasters }
    }
}

/// A bound on (E Uᵏ)^(1/k) at an intensity of 1, by Minkowski's inequality, or for k < 1 by subadditivity.
pub(super) fn cash_norm(cohort: &Cohort, order: &Rational) -> Option<f64> {
    let k = order.to_f64();
    let kept = cohort.losses.mgf(&Estimate::exact(-order.clone()), 64).ok()?.ball(64).upper().to_f64();
    let moment = |(weight, part): (Rational, &Law)| {
        let bound = match (part, order.numer().to_u32().filter(|_| order.is_integer())) {
            (_, Some(whole)) => part.moment(whole, 64).ok()?.to_f64(),
            (Law::Lomax(lomax), None) => {
                (lomax.shape > *order).then(|| lomax.scale.to_f64().powf(k) / (1.0 - k / lomax.shape.to_f64()))?
            }
            (_, None) => part.mean(64).ok()?.to_f64().powf(k),
        };
        Some(weight.to_f64() * bound)
    };
    let wait =
        cohort.unit_waits().parts().into_iter().map(moment).sum::<Option<f64>>().filter(|sum| sum.is_normal())?;
    let norm = if k < 1.0 {
        (wait / (1.0 - kept)).powf(k.recip())
    } else {
        wait.powf(k.recip()) / (1.0 - kept.powf(k.recip()))
    };
    (kept < 1.0 - 1e-12 && norm.is_normal()).then_some(norm * 1.001)
}

/// Simulates as many paths as the budget allows, which a pilot run finds, and has `summarise` draw them.
pub(super) fn simulate<T>(
    play: &(dyn Fn(&mut Stream) -> Played<T> + Sync),
    effort: &Effort,
    summarise: impl FnOnce(Simulation, &(dyn Fn(&mut Stream) -> T + Sync)) -> Outcome<Estimate>,
) -> Outcome<Estimate> {
    let too_long = || Failure::unreached("its paths have too many disasters");
    let (mut pilot, mut disasters) = (stream(effort.session.seed, u64::MAX), 0.0);
    for _ in 0..PILOT_PATHS {
        disasters += f64::from(play(&mut pilot).disasters + 1) / f64::from(PILOT_PATHS);
        if disasters > DISASTERS / FEWEST_PATHS {
            return Err(too_long());
        }
    }
    let paths = (DISASTERS / disasters).min(MOST_PATHS) as u64;
    // Rare, very long paths escape the pilot.
    let cut_off = AtomicBool::new(false);
    let draw = |stream: &mut Stream| {
        let played = play(stream);
        if played.disasters >= LONGEST_PATH {
            cut_off.store(true, Relaxed);
        }
        played.value
    };
    let estimate = summarise(Simulation { paths, seed: effort.session.seed, deadline: effort.deadline }, &draw)?;
    if cut_off.into_inner() { Err(too_long()) } else { Ok(estimate) }
}

/// The frequency of `event`, widened for the paths that were stopped.
pub(super) fn frequency(
    repays: &(dyn Fn(&mut Stream) -> Played<bool> + Sync),
    event: Event,
    effort: &Effort,
) -> Outcome<Estimate> {
    let wanted = event == Event::Repayment;
    let frequency =
        simulate(repays, effort, |simulation, draw| simulation.frequency(&|stream| draw(stream) == wanted))?;
    Ok(widened(&frequency, LEFT_OUT))
}

pub(super) fn widened(estimate: &Estimate, left_out: f64) -> Estimate {
    Estimate::Enclosed(estimate.ball(64).widened(Magnitude::of(left_out)), Basis::Statistical)
}

/// The level and the horizon in `f64`, if rounding leaves them apart.
pub(super) fn rounded_horizon(cohort: &Cohort, level: &Rational, time: &Rational) -> Outcome<(f64, f64)> {
    let (level, time) = (laws::rounded_level(level, &cohort.unit_waits())?, laws::moderate(time)?);
    if time - level > 1e-9 * time {
        Ok((level, time))
    } else {
        Err(Failure::unreached("u/rate is too close to t for f64"))
    }
}
