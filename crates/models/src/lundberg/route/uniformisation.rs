//! Uniformisation of a phase-type law.
//!
//! The chain moves by P = I + T/θ at the events of a Poisson process of the fastest rate θ, and is
//! absorbed at event k with probability qₖ. With ρ = 1 + z/θ and N events up to the time t,
//!
//! ```text
//! E[e^(zV); D < t] = E Σ qₖ·ρ^(N − k)      E[Vᵐ; D < t] = m!/θᵐ·E Σ qₖ·C(N − k, m)      (k ≤ N)
//! ```
//!
//! The mgf of the whole law is Σ qₖ·(1 − z/θ)⁻ᵏ, which is summed by doubling. Every rest is bounded.

use std::cell::RefCell;

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, MethodAbout, Pace};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Basis, Deadline, Estimate, Failure, Magnitude, Matrix, Outcome};

use super::{MATRIX, Need, Route, Variable, enclosed, phases, total};

pub(in crate::lundberg) const UNIFORMISATION: Route = Route {
    about: MethodAbout {
        name: "uniformisation",
        derivation: "uniformisation",
        covers: "phase-type laws; in a deal, with a fastest rate of up to 5000 in a maturity",
        reach: ANY_DIGITS,
        pace: Pace::Slow,
    },
    basis: Basis::Proven,
    spare_digits: 400,
    is_costly: false,
    covers,
    lead: |law, time, effort| Ok(Box::new(Lead::new(Uniformised::new(&phases(law)?, effort), time))),
    whole: |law, effort| Ok(Box::new(Uniformised::new(&phases(law)?, effort))),
};

/// The largest mean number of events by the maturity.
const MOST_EVENTS: u32 = 5000;
/// A tilt may lengthen the sum to this.
const MOST_TILTED_EVENTS: f64 = 50_000.0;

fn covers(law: &Law, need: Need) -> bool {
    let is_short = |time: &Rational| phases(law).is_ok_and(|law| law.fastest_rate() * time <= MOST_EVENTS);
    (MATRIX.covers)(law, need) && if let Need::Lead(time) = need { is_short(time) } else { true }
}

pub(in crate::lundberg) struct Uniformised {
    /// θ.
    pub(in crate::lundberg) rate: Ball,
    pub(in crate::lundberg) initial: Vec<Ball>,
    /// P.
    pub(in crate::lundberg) moves: Matrix<Ball>,
    /// The probability of absorption at an event, from each phase.
    pub(in crate::lundberg) exits: Vec<Ball>,
    deadline: Deadline,
}

impl Uniformised {
    pub(in crate::lundberg) fn new(law: &PhaseType, effort: &Effort) -> Self {
        let (rate, bits) = (law.fastest_rate(), effort.bits() + 16);
        let moves = law.generator.shifted(&rate).map(|entry| Ball::new(&(entry.clone() / &rate), bits));
        let exits = law.exit_rates().into_iter().map(|exit| Ball::new(&(exit / &rate), bits)).collect();
        Self {
            rate: Ball::new(&rate, bits),
            initial: enclosed(&law.initial, bits),
            moves,
            exits,
            deadline: effort.deadline,
        }
    }

    /// Σ (factor·P)ᵏ·column. The sum v over k < K leaves at most ‖B‖·‖v‖/(1 − ‖B‖), where B = (factor·P)ᴷ.
    pub(in crate::lundberg) fn geometric_sum(&self, factor: &Ball, mut sum: Vec<Ball>) -> Outcome<Vec<Ball>> {
        let (mut power, bits) = (self.moves.scaled(factor), self.rate.bits());
        for _ in 0..bits {
            self.deadline.check()?;
            let norm = power.norm();
            if norm <= Magnitude::power_of_two(-i64::from(bits)) {
                let rest = (total(&sum).magnitude() * norm).times_power_of_two(1);
                return Ok(sum.into_iter().map(|entry| entry.widened(rest)).collect());
            }
            sum = power.times_column(&sum).into_iter().zip(sum).map(|(later, sum)| later + sum).collect();
            power = power.times(&power);
        }
        Err(Failure::imprecise("the uniformised chain is absorbed too slowly"))
    }

    /// E e^(zX) from each phase.
    pub(in crate::lundberg) fn mgfs(&self, z: &Ball) -> Outcome<Vec<Ball>> {
        let factor = &self.rate / (&self.rate - z);
        self.geometric_sum(&factor, self.exits.iter().map(|exit| exit * &factor).collect())
    }

    /// E c(N), for the number N of events by a time, where `term` gives c(0), c(1), … and |c(n)| ≤ growthⁿ.
    pub(in crate::lundberg) fn poisson_mean(
        &self,
        time: &Ball,
        growth: Magnitude,
        mut term: impl FnMut(usize) -> Vec<Ball>,
    ) -> Outcome<Vec<Ball>> {
        let (events, bits) = (time * &self.rate, self.rate.bits());
        let tilted = events.magnitude() * growth;
        if tilted > Magnitude::of(MOST_TILTED_EVENTS) {
            return Err(Failure::unreached("uniformisation would take too many terms"));
        }
        let mut probability = (-&events).exp();
        let mut bound = probability.magnitude();
        let mut sums: Vec<_> = term(0).into_iter().map(|entry| entry * &probability).collect();
        for n in 1..4 * (MOST_TILTED_EVENTS as usize + bits as usize) {
            self.deadline.check()?;
            // From here on the bound on each term is at most half of that on the one before.
            let is_falling = tilted.times_power_of_two(1) <= Magnitude::of(n as f64);
            if is_falling && sums.iter().all(|sum| bound <= sum.magnitude().times_power_of_two(-i64::from(bits))) {
                return Ok(sums.into_iter().map(|sum| sum.widened(bound)).collect());
            }
            probability = probability * &events / n as i64;
            bound = bound * tilted / Magnitude::of(n as f64);
            sums.iter_mut().zip(term(n)).for_each(|(sum, entry)| sum.add_product(&entry, &probability));
        }
        Err(Failure::unreached("uniformisation did not converge"))
    }
}

impl Variable for Uniformised {
    /// k!/θᵏ·α(Σ Pʲ)ᵏ1.
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let one = Ball::one(self.rate.bits());
        let sums =
            (0..k).try_fold(vec![one.clone(); self.initial.len()], |column, _| self.geometric_sum(&one, column))?;
        Ok(Estimate::proven((1..=i64::from(k)).fold(dot(&self.initial, &sums), |moment, i| moment * i / &self.rate)))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        Ok(dot(&self.initial, &self.mgfs(z)?))
    }
}

struct Lead {
    chain: Uniformised,
    time: Ball,
    /// q₀, q₁, … as far as they were needed, and the probability of each phase after the last.
    absorptions: RefCell<(Vec<Ball>, Vec<Ball>)>,
    missing: std::cell::OnceCell<Outcome<Ball>>,
}

impl Lead {
    fn new(chain: Uniformised, time: &Rational) -> Self {
        let bits = chain.rate.bits();
        let absorptions = RefCell::new((vec![Ball::zero(bits)], chain.initial.clone()));
        Self { chain, time: Ball::new(time, bits), absorptions, missing: std::cell::OnceCell::new() }
    }

    /// qₖ.
    fn absorption(&self, k: usize) -> Ball {
        let (known, alive) = &mut *self.absorptions.borrow_mut();
        while known.len() <= k {
            known.push(dot(alive, &self.chain.exits));
            *alive = self.chain.moves.after_row(alive);
        }
        known[k].clone()
    }

    fn poisson_mean(&self, growth: Magnitude, mut term: impl FnMut(usize) -> Ball) -> Outcome<Ball> {
        Ok(self.chain.poisson_mean(&self.time, growth, |n| vec![term(n)])?.remove(0))
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        // Pascal's rule carries Σ qₖ·C(n − k, m) from one n to the next. It is at most 2ⁿ.
        let mut sums = vec![Ball::zero(self.time.bits()); k as usize + 1];
        let mean = self.poisson_mean(Magnitude::of(2.0), |n| {
            (1..sums.len()).rev().for_each(|m| sums[m] = &sums[m] + &sums[m - 1]);
            sums[0] += self.absorption(n);
            sums[k as usize].clone()
        })?;
        Ok(Estimate::proven((1..=i64::from(k)).fold(mean, |moment, i| moment * i / &self.chain.rate)))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        let (ratio, mut sum) = (z / &self.chain.rate + 1, Ball::zero(self.time.bits()));
        self.poisson_mean(ratio.magnitude().max(Magnitude::ONE), |n| {
            sum = &sum * &ratio + self.absorption(n);
            sum.clone()
        })
    }

    fn missing(&self) -> Outcome<Ball> {
        let mut alive = self.chain.initial.clone();
        let survivors = |_| {
            let next = self.chain.moves.after_row(&alive);
            total(&std::mem::replace(&mut alive, next))
        };
        self.missing.get_or_init(|| self.poisson_mean(Magnitude::ONE, survivors)).clone()
    }
}
