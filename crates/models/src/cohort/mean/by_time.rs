//! The expected cash by a time, m(t) = ∫₀ᵗ E ν^N(s) ds, where N counts the disasters.
//!
//! At a Poisson intensity λ it is (1 − e^(−λ(1−ν)t))/(λ(1 − ν)). For waits with transform f it has the
//! transform (1 − f(q))/(q²·(1 − ν·f(q))), and it solves a renewal equation. For a mixed intensity,
//! E ν^N(s) is the transform of the intensity at (1 − ν)s.

use std::f64::consts::{LN_10, TAU};

use num_complex::Complex64;
use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, About, Effort, Ingredient, Method, MethodAbout, Pace, Plan, Theorem, Users};
use ruincheck_law::Law;
use ruincheck_numeric::inversion::{EulerInversion, Inversion};
use ruincheck_numeric::{Ball, Basis, ComplexBall, Estimate, Magnitude, Outcome};

use crate::cohort::ever::inversion::frequency;
use crate::cohort::grid::{self, Measure};
use crate::cohort::paths::{self, LEFT_OUT, Simulator};
use crate::cohort::{CLOSED_FORM, Cohort, MODELS, SIMULATION, checked_time, laws, not_covered};
use crate::{Model, check};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::cohort) struct MeanByTime {
    cohort: Cohort,
    time: Rational,
}

pub(in crate::cohort) static PLAN: Plan<Model, MeanByTime> = Plan {
    about: About { name: "cash_mean", parameters: &["t"], models: MODELS, meaning: "The expected cash by time t" },
    pose: |model, arguments| Ok(MeanByTime { cohort: Cohort::of(model)?.clone(), time: checked_time(&arguments[0])? }),
    settle,
    methods: &[POISSON, FIXED, INVERSION, RENEWAL, INVERSION_F64, SIMULATED],
    shared: &[Ingredient {
        name: "the mean share that a disaster leaves",
        users: Users::AllBut(&[INVERSION_F64.about.name, SIMULATED.about.name]),
        check: |asked, _, effort| confirm_shares(&asked.cohort.losses, effort),
    }],
};

const IN_TIME: &str = "transform in time";

const POISSON: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "closed form",
        derivation: CLOSED_FORM,
        covers: "Poisson disasters, mixed or not",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| asked.cohort.intensity().is_some(),
    compute: poisson,
};

const FIXED: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "geometric sum",
        derivation: CLOSED_FORM,
        covers: "fixed waits",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| asked.cohort.renewal().and_then(laws::fixed_value).is_some(),
    compute: fixed,
};

const INVERSION: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "Bromwich inversion",
        derivation: IN_TIME,
        covers: "Gamma or phase-type waits",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |asked| asked.cohort.renewal().is_some_and(|law| laws::has_transform(law) && law.kinks().is_empty()),
    compute: inversion,
};

const RENEWAL: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "renewal equation",
        derivation: "renewal equation",
        covers: "renewal waits",
        reach: 10,
        pace: Pace::Slow,
    },
    applies: |asked| asked.cohort.renewal().is_some(),
    compute: renewal,
};

const INVERSION_F64: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "Euler inversion",
        derivation: IN_TIME,
        covers: "any waits",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute: inversion_f64,
};

const SIMULATED: Method<MeanByTime> = Method {
    about: MethodAbout {
        name: "simulation",
        derivation: SIMULATION,
        covers: "any waits and losses",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute: simulation,
};

fn settle(MeanByTime { cohort, time }: &MeanByTime, _: &Effort) -> Outcome<Option<Theorem>> {
    let is_undisturbed = cohort.unharmed() == 1 || *time <= cohort.unit_waits().support().0;
    Ok(is_undisturbed.then(|| Theorem { value: time.clone() * &cohort.rate, because: "no payer is lost by that time" }))
}

fn poisson(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let intensity = cohort.intensity().ok_or_else(not_covered)?;
    let (_, lost, basis) = laws::mean_shares(&cohort.losses, effort.bits())?;
    let span = lost * time;
    let given = |rate: &Ball| {
        Ok(if rate.is_zero() { Ball::one(rate.bits()) } else { -(-rate * &span).exp_m1() / (rate * &span) })
    };
    let share = laws::expectation(&intensity, &given, &[span.to_f64().recip()], effort)?;
    let basis = if intensity.is_discrete() { basis } else { Basis::Estimated };
    Ok(cohort.in_money(&Estimate::Enclosed(share * time, basis)))
}

fn fixed(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let wait = cohort.renewal().and_then(laws::fixed_value).ok_or_else(not_covered)?;
    let (kept, lost, basis) = laws::mean_shares(&cohort.losses, effort.bits())?;
    let count = Rational::from(time / &wait).floor();
    let exponent = kept.ln() * &count;
    let mean = exponent.exp() * &(time - count * &wait) - exponent.exp_m1() / lost * &wait;
    Ok(cohort.in_money(&Estimate::Enclosed(mean, basis)))
}

/// How high the poles of the transform lie that matter. Nearly regular waits leave a ripple in the
/// mean, which fades with the payers; a few harmonics show the inversion how fast it converges.
fn ripple(waits: &Law, kept: f64, time: f64, digits: u32) -> f64 {
    let of_part = |(_, part): (Rational, &Law)| {
        let (mean, variance) = (part.mean(64).ok()?.to_f64(), part.variance(64).ok()?.to_f64());
        let turns = time / mean.max(waits.mean(64).map_or(0.0, |mean| mean.to_f64()));
        let fading = turns * (10.0 * variance / (mean * mean) - kept.ln());
        (mean > 0.0 && 3.0 * variance <= mean * mean * 1.01 && fading < LN_10 * f64::from(2 * digits + 10))
            .then(|| 4.0 * TAU / mean)
    };
    waits.parts().into_iter().filter_map(of_part).fold(frequency(waits, time, digits), f64::max)
}

fn inversion(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let waits = cohort.renewal().ok_or_else(not_covered)?;
    let (kept, lost, _) = laws::mean_shares(&cohort.losses, effort.bits())?;
    // The rule would magnify the error of ν, though the mean moves only by a small multiple of it over 1 − ν.
    let blur = Ball::one(effort.bits()).widened(kept.radius() * Magnitude::of(100.0) / lost.least_magnitude());
    let transform = |q: &ComplexBall| {
        let f = laws::transform(waits, q)?;
        Ok((&f - 1) / ((f * &kept.centre() - 1) * q * q))
    };
    let inversion = Inversion {
        transform: &transform,
        abscissa: Ball::zero(64),
        frequency: ripple(waits, kept.to_f64(), time.to_f64(), effort.digits),
        digits: effort.digits,
        spare_digits: 2 * effort.digits + 40,
        deadline: effort.deadline,
    };
    let mean = inversion.bromwich(&Ball::new(time, 6 * effort.bits()))?;
    Ok(cohort.in_money(&Estimate::estimated(mean * blur)))
}

fn renewal(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let (waits, kept) = (cohort.renewal().ok_or_else(not_covered)?, laws::mean_shares(&cohort.losses, 80)?.0.to_f64());
    let (mean, error) =
        grid::mean_by_time(waits, kept, laws::moderate(time)?, grid::tolerance(effort), effort.deadline)?;
    Ok(cohort.in_money(&Estimate::from_f64(mean, error, Basis::Estimated)))
}

/// ν and 1 − ν from the density of the losses, where the other methods take them from the mgf.
fn shares_by_density(losses: &Law) -> Outcome<(f64, f64)> {
    let losses = Measure::new(losses, 1e-3 * laws::typical(losses).min(1.0), 1e-30)?;
    Ok((losses.transform(Complex64::ONE).re, losses.complement(Complex64::ONE).re))
}

fn confirm_shares(losses: &Law, effort: &Effort) -> Outcome<()> {
    check::once("mean shares", losses.clone(), effort, || {
        let ((kept, lost, _), (own_kept, own_lost)) = (laws::mean_shares(losses, 64)?, shares_by_density(losses)?);
        check::agree("the mean share that a disaster takes", &lost, &check::rounded(own_lost, 1e-10))?;
        // A tiny ν counts only beside 1.
        check::agree("1 plus the mean share that it leaves", &(kept + 1), &check::rounded(own_kept + 1.0, 1e-10))
    })
}

fn inversion_f64(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let (kept, lost) = shares_by_density(&cohort.losses)?;
    let time = laws::moderate(time)?;
    let (law, scale) = cohort.mixing().map_or_else(|| (cohort.unit_waits(), time), |law| (law.clone(), 1.0 / time));
    let measure = Measure::new(&law, 1e-3 * scale.min(laws::typical(&law)), 1e-20)?;
    let transform = |q: Complex64| {
        // Every draw of a mixed intensity is a Poisson process, whose 1 − ν·f over 1 − f is 1 + λ(1 − ν)/q.
        let cuts: Vec<f64> = (-2..50).map(|k| q.norm() / lost * 2f64.powi(k)).collect();
        let mean = |part: &dyn Fn(Complex64) -> f64| {
            if cohort.mixing().is_some() {
                return measure.mean(&cuts, |rate| part((q + rate * lost).inv()));
            }
            let escape = measure.complement(q);
            part(escape / (q * (lost + kept * escape)))
        };
        Ok(Complex64::new(mean(&|z| z.re), mean(&|z| z.im)) / q)
    };
    let inversion = EulerInversion {
        transform: &transform,
        abscissa: 0.0,
        frequency: cohort.renewal().map_or(0.0, |waits| ripple(waits, kept, time, effort.digits)),
        noise: 3e-13,
        tolerance: grid::tolerance(effort),
        most_nodes: 20_000,
        deadline: effort.deadline,
    };
    let (mean, error) = inversion.at(time)?;
    Ok(cohort.in_money(&Estimate::from_f64(mean, error, Basis::Estimated)))
}

/// A path stops at a share of payers of [`LEFT_OUT`], so it leaves out at most that share of the mean.
fn simulation(MeanByTime { cohort, time }: &MeanByTime, effort: &Effort) -> Outcome<Estimate> {
    let (simulator, time) = (Simulator::new(cohort), laws::moderate(time)?);
    let play = |stream: &mut _| simulator.cash(time, LEFT_OUT, stream);
    let mean = paths::simulate(&play, effort, |simulation, draw| simulation.bounded_mean(0.0, time, draw))?;
    Ok(cohort.in_money(&paths::widened(&mean, LEFT_OUT * time)))
}
