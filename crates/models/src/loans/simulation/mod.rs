//! Simulation of the model itself, deal by deal: the economy changes state, deals arrive, and each borrower
//! pays until default or maturity. The number of paths follows from a fixed amount of work.

mod kernel;
#[cfg(test)]
mod tests;

use kernel::Runs;
use rand::RngExt;
use rand_distr::Exp1;
use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::FastLaw;
use ruincheck_numeric::random::{Stream, choose};
use ruincheck_numeric::{Estimate, Outcome};

use super::{Deal, Ruin};
use crate::surplus::budget::Budget;

const ABOUT: MethodAbout = MethodAbout {
    name: "simulation",
    derivation: "simulation",
    covers: "any law of default, up to about a million deals a path",
    reach: 2,
    pace: Pace::Slow,
};

pub(super) const RUIN: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: ruin };
pub(super) const SHORTFALL: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: shortfall };
pub(super) const MEAN: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: mean };
pub(super) const VARIANCE: Method<Ruin> = Method { about: ABOUT, applies: |_| true, compute: variance };

const BUDGET: Budget = Budget { most_paths: 1e5, steps: "deals" };
/// Rounding may not turn a loss that equals the capital into ruin. This is a share of the smallest loan.
const TIE: f64 = 1e-8;

/// Money is in units of the greatest loss or gain, and time in horizons.
struct Simulator {
    states: Vec<State>,
    unit: Rational,
    /// The losses above this are ruin.
    threshold: f64,
    /// The most deals that a path expects.
    deals: f64,
}

struct State {
    arrival_rate: f64,
    kinds: Vec<(f64, Terms)>,
    leaving_rate: f64,
    successors: Vec<(f64, usize)>,
}

struct Terms {
    size: f64,
    payment_rate: f64,
    maturity: f64,
    default: FastLaw,
}

impl Simulator {
    fn of(question: &Ruin) -> Self {
        let (model, unit) = (&question.model, question.model.greatest_step());
        let money = |amount: &Rational| Rational::from(amount / &unit).to_f64();
        let per_horizon = |rate: &Rational| Rational::from(rate * question.time()).to_f64();
        let terms = |(weight, deal): &(Rational, Deal)| {
            let (size, payment_rate) = (money(&deal.size), money(&deal.payment_rate()));
            (
                weight.to_f64(),
                Terms { size, payment_rate, maturity: deal.maturity.to_f64(), default: deal.default.fast() },
            )
        };
        let state = |i: usize| {
            let (book, rates) = (&model.books[i], model.generator.row(i));
            let share = |j: usize| (-Rational::from(&rates[j] / &rates[i]).to_f64(), j);
            State {
                arrival_rate: per_horizon(&book.arrival_rate),
                kinds: book.deals.iter().map(terms).collect(),
                leaving_rate: per_horizon(&rates[i]).abs(),
                successors: (0..rates.len()).filter(|j| rates[*j] > 0).map(share).collect(),
            }
        };
        let smallest = model.deals().map(|deal| money(&deal.size)).fold(1.0, f64::min);
        Self {
            states: (0..model.books.len()).map(state).collect(),
            threshold: money(&question.capital) + TIE * smallest,
            deals: per_horizon(&model.greatest_rate()),
            unit,
        }
    }

    /// Of a path that is played deal by deal.
    fn work(&self) -> f64 {
        let of_state = |state: &State| {
            let draw: f64 = state.kinds.iter().map(|(weight, terms)| weight * terms.default.sampling_work()).sum();
            2.0 * state.leaving_rate + state.arrival_rate * (1.0 + draw)
        };
        self.states.iter().map(of_state).fold(1.0, f64::max)
    }

    /// The probability that the loss is above the threshold at the horizon, or when it first passes `limit`.
    fn frequency(&self, limit: f64, effort: &Effort) -> Outcome<Estimate> {
        match Runs::of(self, limit).filter(|runs| runs.work() < self.work()) {
            Some(runs) => BUDGET.simulation(runs.work(), effort)?.wide_frequency(&runs),
            None => {
                BUDGET.simulation(self.work(), effort)?.frequency(&|stream| self.loss(limit, stream) > self.threshold)
            }
        }
    }

    /// The loss at the horizon, or when it first passes `limit`.
    fn loss(&self, limit: f64, stream: &mut Stream) -> f64 {
        let (mut state, mut time, mut loss) = (&self.states[0], 0.0, 0.0);
        loop {
            let change = (time + stream.sample::<f64, _>(Exp1) / state.leaving_rate).min(1.0);
            loop {
                time += stream.sample::<f64, _>(Exp1) / state.arrival_rate;
                if time >= change {
                    break;
                }
                let terms = choose(&state.kinds, stream);
                loss += terms.size - terms.payment_rate * terms.default.sample(stream).min(terms.maturity);
                if loss > limit {
                    return loss;
                }
            }
            if change == 1.0 {
                return loss;
            }
            (state, time) = (&self.states[*choose(&state.successors, stream)], change);
        }
    }

    /// A bound on what the path of the economy adds to the loss's distance from its mean.
    fn spread_of_regimes(&self) -> f64 {
        if self.states.len() == 1 { 0.0 } else { self.deals }
    }
}

fn ruin(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question);
    simulator.frequency(simulator.threshold, effort)
}

fn shortfall(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    Simulator::of(question).frequency(f64::INFINITY, effort)
}

/// Given the path of the economy, the variance of the loss is at most the number of deals.
fn mean(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question);
    let deviation = simulator.deals.sqrt().hypot(simulator.spread_of_regimes());
    let loss = BUDGET
        .simulation(simulator.work(), effort)?
        .mean(deviation, &|stream| simulator.loss(f64::INFINITY, stream))?;
    Ok(Estimate::Enclosed(-loss.ball(64) * &simulator.unit + &question.capital, loss.basis()))
}

/// Half the squared difference of two paths has the variance as its mean. Given the economy, the
/// fourth central moment of the difference is at most 3n² + n for the n deals of both paths.
fn variance(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(question);
    let deals = 2.0 * simulator.deals;
    let norm = (3.0 * deals * deals + deals).powf(0.25) + 2.0 * simulator.spread_of_regimes();
    let draw = |stream: &mut Stream| {
        (simulator.loss(f64::INFINITY, stream) - simulator.loss(f64::INFINITY, stream)).powi(2) / 2.0
    };
    let variance = BUDGET.simulation(simulator.work(), effort)?.mean(norm * norm / 2.0, &draw)?;
    Ok(Estimate::Enclosed(variance.ball(64) * &simulator.unit.square(), variance.basis()))
}
