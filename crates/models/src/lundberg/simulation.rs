//! Steps drawn as the model tells them.
//!
//! A deal's loss is bounded, which is all that its range needs. An insurer's is not, so its range
//! rests on a bound on the standard deviation, taken from the laws.

use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::{FastLaw, Law};
use ruincheck_numeric::random::{Simulation, Stream, choose};
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::moments::Tilt;
use super::step::Step;
use crate::{Deal, Insurer};

const ABOUT: MethodAbout = MethodAbout {
    name: "simulation",
    derivation: "simulation",
    covers: "every law, where a draw has a finite variance",
    reach: 2,
    pace: Pace::Slow,
};

pub(super) const MEAN: Method<Step> = Method { about: ABOUT, applies: |_| true, compute: mean };
pub(super) const VARIANCE: Method<Step> = Method { about: ABOUT, applies: |_| true, compute: variance };
pub(super) const MGF: Method<Tilt> = Method { about: ABOUT, applies: |_| true, compute: mgf };

const MOST_PATHS: f64 = 1e5;
/// In draws of an exponential.
const MOST_WORK: f64 = 1e7;
/// The rounding of one draw, relative to the size of its terms.
const ROUNDING: f64 = 1e-14;

struct Terms {
    size: f64,
    rate: f64,
    maturity: f64,
    default: FastLaw,
}

enum Simulator {
    Deals(Vec<(f64, Terms)>),
    Insurer { premium: f64, waits: FastLaw, claims: FastLaw },
}

impl Simulator {
    fn of(step: &Step) -> Self {
        let terms = |deal: &Deal| Terms {
            size: deal.size.to_f64(),
            rate: deal.payment_rate().to_f64(),
            maturity: deal.maturity.to_f64(),
            default: deal.default.fast(),
        };
        match step {
            Step::Deals(deals) => {
                Self::Deals(deals.iter().map(|(weight, deal)| (weight.to_f64(), terms(deal))).collect())
            }
            Step::Insurer(Insurer { premium, waits, claims }) => {
                Self::Insurer { premium: premium.to_f64(), waits: waits.fast(), claims: claims.fast() }
            }
        }
    }

    fn loss(&self, stream: &mut Stream) -> f64 {
        match self {
            Self::Deals(kinds) => {
                let kind = choose(kinds, stream);
                kind.size - kind.rate * kind.default.sample(stream).min(kind.maturity)
            }
            Self::Insurer { premium, waits, claims } => claims.sample(stream) - premium * waits.sample(stream),
        }
    }

    fn simulation(&self, effort: &Effort) -> Simulation {
        let work = match self {
            Self::Deals(kinds) => kinds.iter().map(|(weight, kind)| weight * kind.default.sampling_work()).sum(),
            Self::Insurer { waits, claims, .. } => waits.sampling_work() + claims.sampling_work(),
        };
        Simulation {
            paths: (MOST_WORK / work).min(MOST_PATHS) as u64,
            seed: effort.session.seed,
            deadline: effort.deadline,
        }
    }
}

/// The ends of a book's losses, with room for rounding.
fn range(step: &Step, deals: &[(Rational, Deal)]) -> (f64, f64) {
    let end = |end: Option<Rational>| end.map_or(f64::NAN, |end| end.to_f64());
    let largest = deals.iter().map(|(_, deal)| deal.size.to_f64()).fold(-end(step.bottom()), f64::max);
    (end(step.bottom()) - ROUNDING * largest, end(step.top()) + ROUNDING * largest)
}

/// An upper bound on a moment that the range needs.
fn needed(moment: Outcome<Estimate>) -> Outcome<f64> {
    match moment {
        Err(Failure::Undefined(_)) => Err(Failure::unreached("a draw has an infinite variance")),
        moment => Ok(moment?.ball(64).magnitude().to_f64()),
    }
}

/// A bound on (E Yᵏ)^(1/k) for an even k, since |Y| is at most the greater of its two terms.
fn norm(insurer: &Insurer, k: u32) -> Outcome<f64> {
    let root = |law: &Law| Ok(needed(law.moment(k, 64))?.powf(f64::from(k).recip()));
    let norm = root(&insurer.claims)?.hypot(insurer.premium.to_f64() * root(&insurer.waits)?);
    if norm > 1e-70 { Ok(norm) } else { Err(too_small()) }
}

fn too_small() -> Failure {
    Failure::unreached("the draws are too small for f64")
}

fn bounded(
    simulator: &Simulator,
    effort: &Effort,
    (low, high): (f64, f64),
    draw: &(dyn Fn(&mut Stream) -> f64 + Sync),
) -> Outcome<Estimate> {
    if low.abs().max(high.abs()) < 1e-280 {
        return Err(too_small());
    }
    simulator.simulation(effort).bounded_mean(low, high, draw)
}

fn mean(step: &Step, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(step);
    let draw = |stream: &mut Stream| simulator.loss(stream);
    match step {
        Step::Deals(deals) => bounded(&simulator, effort, range(step, deals), &draw),
        Step::Insurer(insurer) => simulator.simulation(effort).mean(norm(insurer, 2)?, &draw),
    }
}

/// Half the squared difference of two steps has the variance as its mean.
fn variance(step: &Step, effort: &Effort) -> Outcome<Estimate> {
    let simulator = Simulator::of(step);
    let draw = |stream: &mut Stream| (simulator.loss(stream) - simulator.loss(stream)).powi(2) / 2.0;
    match step {
        Step::Deals(deals) => {
            let (low, high) = range(step, deals);
            bounded(&simulator, effort, (0.0, (high - low).powi(2) / 2.0), &draw)
        }
        Step::Insurer(insurer) => simulator.simulation(effort).mean(2.0 * norm(insurer, 4)?.powi(2), &draw),
    }
}

fn mgf(Tilt { step, s }: &Tilt, effort: &Effort) -> Outcome<Estimate> {
    let (simulator, tilt) = (Simulator::of(step), s.to_f64());
    let draw = |stream: &mut Stream| (tilt * simulator.loss(stream)).exp();
    match step {
        Step::Deals(deals) => {
            let ends = <[f64; 2]>::from(range(step, deals)).map(|end| (tilt * end).exp());
            bounded(&simulator, effort, (ends[0].min(ends[1]), ends[0].max(ends[1])), &draw)
        }
        Step::Insurer(Insurer { premium, waits, claims }) => {
            let at = |law: &Law, s: Rational| needed(law.mgf(&Estimate::Exact(s * 2), 40));
            let mean_square = at(claims, s.clone())? * at(waits, -s.clone() * premium)?;
            if mean_square < 1e-280 {
                Err(too_small())
            } else {
                simulator.simulation(effort).mean(mean_square.sqrt(), &draw)
            }
        }
    }
}
