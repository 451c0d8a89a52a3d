//! The expected cash in all, which is E W/(1 − ν), or E[1/Λ]/(1 − ν) for a mixed intensity Λ.
//!
//! It is also the limit of the transform (1 − E e^(−sU))/s at 0, and the integral of the probability
//! of repayment over all loans.

use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, About, Effort, Method, MethodAbout, Pace, Plan, Theorem};
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Estimate, Failure, Magnitude, Outcome};

use crate::cohort::paths::{self, LEFT_OUT, Simulator};
use crate::cohort::repayment_transform::{self, Transform};
use crate::cohort::{CLOSED_FORM, Cohort, FREDHOLM, MODELS, SIMULATION, TRANSFORM, Waits, laws};
use crate::{Model, check};

pub(in crate::cohort) static PLAN: Plan<Model, Cohort> = Plan {
    about: About { name: "cash_mean", parameters: &[], models: MODELS, meaning: "The expected cash in all" },
    pose: |model, _| Cohort::of(model).cloned(),
    settle,
    methods: &[CLOSED, LIMIT, QUADRATURE, SIMULATED],
    shared: &[check::quadrature(check::ALL_BUT_SIMULATION)],
};

pub(in crate::cohort) const CLOSED: Method<Cohort> = Method {
    about: MethodAbout {
        name: "closed form",
        derivation: CLOSED_FORM,
        covers: "any waits and losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |_| true,
    compute: closed_form,
};

const LIMIT: Method<Cohort> = Method {
    about: MethodAbout {
        name: "limit of the transform",
        derivation: TRANSFORM,
        covers: "exponential losses",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |cohort| cohort.loss_rate().is_some(),
    compute: limit,
};

const QUADRATURE: Method<Cohort> = Method {
    about: MethodAbout {
        name: "quadrature of the Neumann series",
        derivation: FREDHOLM,
        covers: "any waits and losses",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: |_| true,
    compute: |cohort, effort| (repayment_transform::neumann::METHOD.compute)(&at(cohort, Rational::new()), effort),
};

const SIMULATED: Method<Cohort> = Method {
    about: MethodAbout {
        name: "simulation",
        derivation: SIMULATION,
        covers: "a cash with a finite variance",
        reach: 2,
        pace: Pace::Slow,
    },
    applies: |cohort| has_moment(cohort, 2) == Some(true),
    compute: simulation,
};

fn at(cohort: &Cohort, s: Rational) -> Transform {
    Transform { cohort: cohort.clone(), s }
}

/// Whether a wait has a finite moment of this order, if that is known.
fn has_moment(cohort: &Cohort, k: u32) -> Option<bool> {
    match &cohort.waits {
        Waits::Renewal(law) => Some(!matches!(law.moment(k, 64), Err(Failure::Undefined(_)))),
        Waits::MixedPoisson(law) => law.has_inverse_moment(k),
    }
}

pub(in crate::cohort) fn settle(cohort: &Cohort, _: &Effort) -> Outcome<Option<Theorem>> {
    if cohort.unharmed() > 0 {
        Err(Failure::infinite(false, "the expected cash is infinite, because it may be that no payer is ever lost"))
    } else if has_moment(cohort, 1) == Some(false) {
        Err(Failure::infinite(false, "the expected cash is infinite, because the mean wait is"))
    } else {
        Ok(None)
    }
}

/// E Λ^(−k), if it is finite.
fn inverse_moment(law: &Law, k: u32, effort: &Effort) -> Outcome<Estimate> {
    match laws::gamma_parameters(law) {
        Some((shape, rate)) => Ok(Estimate::Exact((1..=k).map(|j| rate / (shape.clone() - j)).product())),
        None => laws::expectation(law, &|x| Ok(x.powi(-i64::from(k))), &[], effort).map(Estimate::estimated),
    }
}

fn closed_form(cohort: &Cohort, effort: &Effort) -> Outcome<Estimate> {
    let bits = effort.bits();
    let wait = match &cohort.waits {
        Waits::Renewal(law) => law.mean(bits)?,
        Waits::MixedPoisson(law) => inverse_moment(law, 1, effort)?,
    };
    let (_, lost, basis) = laws::mean_shares(&cohort.losses, bits)?;
    Ok(Estimate::Enclosed(wait.ball(bits) * &cohort.rate / lost, basis.max(wait.basis())))
}

/// The transform at two small arguments. It rises as s falls, and the error rests on their gap.
fn limit(cohort: &Cohort, effort: &Effort) -> Outcome<Estimate> {
    let time = cohort.renewal().map_or_else(|| cohort.mixing().map_or(1.0, laws::typical).recip(), laws::typical);
    let scale = Rational::from_f64(time).unwrap_or_default() * (cohort.loss_rate().cloned().unwrap_or_default() + 1u32);
    let near = |depth: u32| {
        let s = (scale.clone() << depth).recip();
        Ok((repayment_transform::formula::METHOD.compute)(&at(cohort, s), effort)?.ball(effort.bits()))
    };
    let (coarse, fine): (Ball, Ball) = (near(effort.bits())?, near(2 * effort.bits())?);
    let gap = (&fine - coarse).magnitude();
    if gap > fine.magnitude() * Magnitude::of(1e-3) {
        return Err(Failure::unreached("the transform nears its limit too slowly"));
    }
    Ok(Estimate::estimated(fine.widened(gap)))
}

/// A path stops at a share of payers of [`LEFT_OUT`], so it leaves out at most that share of the mean.
fn simulation(cohort: &Cohort, effort: &Effort) -> Outcome<Estimate> {
    let unit_norm =
        paths::cash_norm(cohort, &2.into()).ok_or_else(|| Failure::unreached("its variance has no bound in f64"))?;
    let stretch = cohort.mixing().map(|law| inverse_moment(law, 2, &effort.with_digits(6))).transpose()?;
    let (simulator, norm) = (Simulator::new(cohort), unit_norm * stretch.map_or(1.0, |moment| moment.to_f64().sqrt()));
    let play = |stream: &mut _| simulator.cash(f64::INFINITY, LEFT_OUT, stream);
    let mean = paths::simulate(&play, effort, |simulation, draw| simulation.mean(norm, draw))?;
    Ok(cohort.in_money(&paths::widened(&mean, LEFT_OUT * norm)))
}
