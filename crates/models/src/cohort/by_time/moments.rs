//! Poisson disasters, mixed or not, and any losses: the law of R = cash/t from its moments.
//!
//! Given n disasters their times are uniform order statistics, and the moments eₙₖ = E Rᵏ satisfy
//!
//!   (n + k)·eₙₖ = k·eₙ,ₖ₋₁ + n·E[Vᵏ]·eₙ₋₁,ₖ.
//!
//! With R = (1 + cos θ)/2 they give the Fourier series of the law of θ. A Gaussian window makes it
//! converge geometrically wherever that law is analytic. The sums cancel, so they are kept in long
//! integers, and a tail is reached by more digits. The error rests on the gap between two lengths.

use std::f64::consts::LN_10;

use rug::{Float, Integer, Rational};
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Estimate, Failure, Magnitude, Outcome, bits_for};

use super::ByTime;
use crate::cohort::grid::Measure;
use crate::cohort::{laws, not_covered};

const MOST_TERMS: usize = 1500;
/// The most terms where each E Vᵏ needs a quadrature, and where kinks make more of little use.
const MOST_COSTLY_TERMS: usize = 130;
const MOST_KINKED_TERMS: usize = 700;
/// The most entries of the table of moments, times their bits.
const MOST_WORK: usize = 3_000_000_000;
/// The relative error of the probabilities of the numbers of disasters.
const COUNT_ERROR: f64 = 2e-12;

pub(super) const METHOD: Method<ByTime> = Method {
    about: MethodAbout {
        name: "moments of order statistics",
        derivation: "order statistics",
        covers: "Poisson disasters with Gamma, phase-type, fixed or uniform losses; mixed ones with any losses",
        reach: 11,
        pace: Pace::Fast,
    },
    applies,
    compute,
};

fn applies(asked: &ByTime) -> bool {
    let cohort = &asked.loan.cohort;
    cohort.mixing().is_some() || (cohort.intensity().is_some() && laws::has_transform(&cohort.losses))
}

/// A series of so many `terms`, which aims for an absolute error of 10^(−order).
#[derive(Clone, Copy)]
struct Length {
    order: u32,
    terms: usize,
}

fn compute(asked: &ByTime, effort: &Effort) -> Outcome<Estimate> {
    let losses = &asked.loan.cohort.losses;
    let share = asked.loan.level.clone() / &asked.time;
    let clearance = 2.0 * share.to_f64().min((1u32 - share.clone()).to_f64()).sqrt().asin();
    let is_smooth = losses.kinks().is_empty();
    let most = if !laws::has_transform(losses) {
        MOST_COSTLY_TERMS
    } else if is_smooth {
        MOST_TERMS
    } else {
        MOST_KINKED_TERMS
    };
    let needed = |order: u32| (4.0 * LN_10 * f64::from(order) / clearance).min(1e9) as usize;
    let affordable = (4..=effort.digits + 2).rev().find(|order| needed(*order) * 3 / 2 <= most);
    let order = affordable.ok_or_else(|| Failure::unreached("u is too close to 0 or to rate·t for its series"))?;
    let mut length = Length { order, terms: needed(order) };
    let (mut coarse, mut last_gap) = (series(asked, &share, length, effort)?, None);
    loop {
        // The order rises only as far as the size of the result calls for.
        let depth = if coarse.digits() > 1.0 { -coarse.magnitude().log10() } else { 2.0 * f64::from(length.order) };
        let wanted = (effort.digits + 4 + depth as u32).max(length.order + 2);
        let order =
            (length.order + 2..=wanted).rev().find(|order| needed(*order) * 3 / 2 <= most).unwrap_or(length.order + 2);
        length = Length { order, terms: needed(order).max(length.terms * 3 / 2) };
        let fine = series(asked, &share, length, effort)?;
        let gap = (fine.centre() - coarse.centre()).magnitude();
        let is_last = length.terms * 3 / 2 > most;
        let value = fine.clone().widened(gap.times_power_of_two(2));
        let is_reached = value.digits() >= f64::from(effort.digits) - 1.0;
        // Near a kink the error swings, so that one small gap may be luck.
        let value = if is_smooth { value } else { value.widened(last_gap.unwrap_or(gap.times_power_of_two(4))) };
        if is_last || (is_reached && (is_smooth || last_gap.is_some())) {
            return Ok(Estimate::estimated(value));
        }
        (coarse, last_gap) = (fine, Some(gap));
    }
}

fn series(asked: &ByTime, share: &Rational, length: Length, effort: &Effort) -> Outcome<Ball> {
    let result_bits = bits_for(length.order) + 16;
    // The coefficients of the nth Chebyshev polynomial on [0, 1] add up to 5.83ⁿ.
    let bits = result_bits + (2.55 * length.terms as f64) as u32 + 16;
    let moments = mixed_moments(asked, share, length, bits, effort)?;
    let cosines: Vec<Float> =
        chebyshev_moments(moments).iter().map(|c| Float::with_val(result_bits, c) >> bits).collect();
    let angle = Float::with_val(result_bits, &(share.clone() * 2u32 - 1u32)).acos();
    let weights = window(length, result_bits);
    let mut above = angle.clone() * &cosines[0];
    for (j, (cosine, weight)) in cosines.iter().zip(weights).enumerate().skip(1) {
        above += (angle.clone() * j as u32).sin() * cosine * weight * 2u32 / j as u32;
    }
    above /= Float::with_val(result_bits, rug::float::Constant::Pi);
    let value = Ball::point(asked.loan.event.pick(&cosines[0] - above.clone(), above));
    let error = value.magnitude() * Magnitude::of(COUNT_ERROR) + Magnitude::power_of_ten(-(length.order as i32));
    Ok(value.widened(error))
}

/// E Rᵏ in units of 2^(−bits), over the numbers of disasters.
fn mixed_moments(
    asked: &ByTime,
    share: &Rational,
    length: Length,
    bits: u32,
    effort: &Effort,
) -> Outcome<Vec<Integer>> {
    let fixed = |value: Float| (value << bits).to_integer().unwrap_or_default();
    let kept = |k: usize| {
        effort.deadline.check()?;
        let power = asked.loan.cohort.losses.mgf(&Estimate::exact(-(k as i64)), bits + 16)?.ball(bits + 16);
        let is_sharp = power.radius() < Magnitude::power_of_two(8 - i64::from(bits));
        is_sharp
            .then(|| fixed(power.mid().clone()))
            .ok_or_else(|| Failure::unreached("the losses' moments lack digits"))
    };
    let kept = (0..=length.terms).map(kept).collect::<Outcome<Vec<_>>>()?;
    let floor = 10f64.powi(-(length.order as i32) - 1);
    let counts = Counts::new(asked, floor)?;
    let (mut given, mut sums) = (vec![Integer::from(1) << bits; kept.len()], vec![Integer::new(); kept.len()]);
    let mut add = |given: &[Integer], probability: f64| {
        // The weight must be the same for every moment, to its last bit.
        let (weight, exponent) = Float::with_val(53, probability).to_integer_exp().unwrap_or_default();
        sums.iter_mut().zip(given).for_each(|(sum, moment)| *sum += Integer::from(moment * &weight) << exponent);
    };
    for n in 0..(MOST_WORK / (kept.len() * bits as usize)).min(50_000) as u32 {
        effort.deadline.check()?;
        add(&given, counts.exactly(n)?);
        for k in 1..given.len() {
            let struck = (Integer::from(&given[k] * &kept[k]) >> bits) * (n + 1);
            given[k] = (struck + &given[k - 1] * k as u32) / (n + 1 + k as u32);
        }
        // More disasters bring less, so Markov's bound on P(R > share) covers them all.
        let markov = |(k, moment): (usize, &Integer)| {
            f64::from(moment.significant_bits()) - f64::from(bits) - k as f64 * share.to_f64().log2()
        };
        if n % 8 == 7 {
            let (rest, chance) =
                (counts.more_than(n)?, given.iter().enumerate().map(markov).fold(0.0, f64::min).exp2());
            if rest * chance <= floor {
                add(&given, rest);
                return Ok(sums);
            }
        }
    }
    Err(Failure::unreached("too many disasters come by that time"))
}

/// E Tⱼ(2R − 1) from E Rᵏ, by the recurrence of the Chebyshev polynomials on E[Tⱼ·Rᵏ].
fn chebyshev_moments(powers: Vec<Integer>) -> Vec<Integer> {
    let mut current: Vec<Integer> = powers.windows(2).map(|pair| Integer::from(&pair[1] << 1) - &pair[0]).collect();
    let mut cosines = vec![powers[0].clone()];
    let mut previous = powers;
    while let Some(first) = current.first() {
        cosines.push(first.clone());
        previous.truncate(current.len() - 1);
        for (next, pair) in previous.iter_mut().zip(current.windows(2)) {
            *next *= -1;
            *next += &pair[1] * 4u32;
            *next -= &pair[0] * 2u32;
        }
        std::mem::swap(&mut previous, &mut current);
    }
    cosines
}

/// Weights that fall from 1 to 0 as the tail sums of a Gaussian, which is 10^(−order) at both ends.
fn window(length: Length, bits: u32) -> Vec<Float> {
    let steepness = Float::with_val(bits, 4.0 * LN_10 * f64::from(length.order)) / (length.terms * length.terms) as u32;
    let bump = |j: usize| (-steepness.clone() * (j as f64 - length.terms as f64 / 2.0).powi(2)).exp();
    let mut total = Float::new(bits);
    let mut tails: Vec<Float> = (0..=length.terms)
        .rev()
        .map(|j| {
            total += bump(j);
            total.clone()
        })
        .collect();
    tails.reverse();
    tails.into_iter().map(|tail| tail / &total).collect()
}

/// The law of the number of disasters by the time.
struct Counts {
    intensity: Measure,
    time: f64,
}

impl Counts {
    fn new(asked: &ByTime, floor: f64) -> Outcome<Self> {
        let (law, time) = (asked.loan.cohort.intensity().ok_or_else(not_covered)?, laws::moderate(&asked.time)?);
        Ok(Self { intensity: Measure::new(&law, 1.0 / time, floor / 100.0)?, time })
    }

    fn exactly(&self, n: u32) -> Outcome<f64> {
        let arrival = Law::gamma((n + 1).into(), 1.into())?.fast();
        Ok(self.mean(n, |expected| arrival.density(expected)))
    }

    fn more_than(&self, n: u32) -> Outcome<f64> {
        let arrival = Law::gamma((n + 1).into(), 1.into())?.fast();
        Ok(self.mean(n, |expected| arrival.cdf(expected)))
    }

    /// The mean of a function of the expected number that changes around n, on the scale of √n.
    fn mean(&self, n: u32, f: impl Fn(f64) -> f64) -> f64 {
        let root = f64::from(n + 1).sqrt();
        let cuts: Vec<f64> = (-14..=18).map(|k| (root + f64::from(k)).max(0.0).powi(2) / self.time).collect();
        self.intensity.mean(&cuts, |intensity| f(intensity * self.time))
    }
}
