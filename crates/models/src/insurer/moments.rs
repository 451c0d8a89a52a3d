//! `surplus_mean` and `surplus_variance`. With N claims by the time t, their sum S has
//!
//!   E S = E N·E X,   Var S = E N·Var X + Var N·(E X)².
//!
//! The methods differ in how they find the moments of N. For phase-type waits (β, S, s), E N and
//! E N(N − 1)/2 stand in the first row of the exponential of t·[[D, sβ, 0], [0, D, sβ], [0, 0, D]],
//! where D = S + sβ. For waits with the transform Â, those of E N and E N² in t are Â/(q(1 − Â)) and
//! Â(1 + Â)/(q(1 − Â)²).

use num_complex::Complex64;
use rug::Rational;
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Ingredient, Method, MethodAbout, Pace, Plan, Theorem};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::inversion::Inversion;
use ruincheck_numeric::refinement::Approximation;
use ruincheck_numeric::{Ball, Basis, ComplexBall, Divergence, Estimate, Failure, Magnitude, Matrix, Outcome};

use super::inversion::Line;
use super::phase::wave_frequency;
use super::profile::{Profile, TABLE_ERROR, is_sharp};
use super::ruin::{self, NO_CLAIM};
use super::{Insurer, MODELS, Ruin, elements, lattice, simulation};
use crate::{Model, check, surplus};

const MATRIX_FORM: MethodAbout = MethodAbout {
    name: "closed or matrix form",
    derivation: "the phases of the waits",
    covers: "a fixed wait, or phase-type waits of up to 30 phases",
    reach: ANY_DIGITS,
    pace: Pace::Fast,
};

const INVERSION: MethodAbout = MethodAbout {
    name: "inversion of the renewal transform",
    derivation: "the transform of the number of claims",
    covers: "phase-type and Gamma waits, and mixtures of them",
    ..MATRIX_FORM
};

const TABULATED: MethodAbout = MethodAbout {
    name: "inversion of the renewal transform in f64",
    covers: "any waits with no fixed or nearly fixed part",
    reach: 9,
    pace: Pace::Slow,
    ..INVERSION
};

const SERIES: MethodAbout = MethodAbout {
    name: "series of convolutions",
    derivation: "sums of waits",
    covers: "any waits, up to about a thousand of them",
    ..TABULATED
};

const SUMS: MethodAbout =
    MethodAbout { covers: "waits that have no matrix form, up to a few hundred of them", ..elements::SUMS.about };

const MOST_PHASES: usize = 30;
const CHECKED_DIGITS: u32 = 12;
/// The digits that are added, one after the other, where terms cancel.
const SPARE_DIGITS: [u32; 2] = [3, 30];

macro_rules! methods {
    ($quantity:expr, $simulation:expr) => {
        &[
            Method {
                about: MATRIX_FORM,
                applies: has_matrix_form,
                compute: |q, effort| attain(q, effort, by_matrix, $quantity),
            },
            Method {
                about: INVERSION,
                applies: has_transform,
                compute: |q, effort| attain(q, effort, by_inversion, $quantity),
            },
            Method {
                about: TABULATED,
                applies: |q| !is_sharp(&q.model.waits),
                compute: |q, effort| $quantity(q, &by_table(q, effort)?, effort.bits()),
            },
            Method {
                about: SERIES,
                applies: |_| true,
                compute: |q, effort| $quantity(q, &by_sums(q, lattice::count_moments, effort)?, effort.bits()),
            },
            Method {
                about: SUMS,
                applies: |q| !has_matrix_form(q),
                compute: |q, effort| $quantity(q, &by_sums(q, elements::count_moments, effort)?, effort.bits()),
            },
            $simulation,
        ]
    };
}

pub(super) static MEAN: Plan<Model, Ruin> = Plan {
    about: surplus::mean(MODELS),
    pose: ruin::pose,
    settle: settle_mean,
    methods: methods!(mean, simulation::MEAN),
    shared: &[Ingredient {
        name: "the mean of a sum of claims",
        users: check::ALL_BUT_SIMULATION,
        check: confirm_mean,
    }],
};

pub(super) static VARIANCE: Plan<Model, Ruin> = Plan {
    about: surplus::variance(MODELS),
    pose: |model, arguments| ruin::pose(model, &[0.into(), arguments[0].clone()]),
    settle: settle_variance,
    methods: methods!(variance, simulation::VARIANCE),
    shared: &[Ingredient {
        name: "the variance of a sum of claims",
        users: check::ALL_BUT_SIMULATION,
        check: confirm_variance,
    }],
};

const KNOWN_COUNT: &str = "the number of claims is certain";

fn settle(
    question: &Ruin,
    of_claim: Outcome<Estimate>,
    value: impl Fn(Rational) -> Rational,
) -> Outcome<Option<Theorem>> {
    if question.most_claims().is_some_and(|most| most == 0) {
        return Ok(Some(Theorem { value: value(0.into()), because: NO_CLAIM }));
    }
    let total = of_claim?.as_exact().zip(question.fixed_count()).map(|(moment, count)| count * moment);
    Ok(total.map(|total| Theorem { value: value(total), because: KNOWN_COUNT }))
}

fn settle_mean(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    let mean = question.model.claims.mean(64).map_err(|it| it.with_divergence(Some(Divergence { negative: true })));
    settle(question, mean, |claims| question.level() - claims)
}

fn settle_variance(question: &Ruin, _: &Effort) -> Outcome<Option<Theorem>> {
    let variance =
        question.model.claims.variance(64).map_err(|it| it.with_divergence(Some(Divergence { negative: false })));
    settle(question, variance, |variance| variance)
}

/// Every method takes the closed moments of a claim. They are held against those of a step that has no income.
fn confirm_claim(claims: &Law, name: &'static str, closed: &Estimate, effort: &Effort) -> Outcome<()> {
    check::once(name, claims.clone(), effort, || {
        let step = Model::Insurer(Insurer::new(1.into(), Law::deterministic(Rational::new())?, claims.clone())?);
        let checked = step.quantity(name, &[], &effort.with_digits(CHECKED_DIGITS))?;
        check::agree("a moment of a claim", &closed.ball(64), &checked.value()?.ball(64))
    })
}

/// Every method goes from the moments of N to those of the capital in one way. It is tried on an N that is 1 or
/// 4 with equal chances, so that S is one claim or the sum of four.
fn one_or_four(bits: u32) -> Count {
    Count::from_square(Ball::new(2.5, bits), Ball::new(8.5, bits), Basis::Proven)
}

fn confirm_mean(question: &Ruin, _: &Estimate, effort: &Effort) -> Outcome<()> {
    let (Insurer { premium, claims, .. }, bits) = (&*question.model, effort.bits().max(64));
    let claim = claims.mean(bits)?;
    confirm_claim(claims, "step_mean", &claim, effort)?;
    let without_claims = premium.clone() * question.time() + &question.capital;
    let [one, four] = [1, 4].map(|count| -claim.ball(bits) * count + &without_claims);
    let used = mean(question, &one_or_four(bits), bits)?.ball(bits);
    // The shift keeps the sides away from 0.
    let shift = claim.ball(bits) * 8 + &(without_claims.abs() * 2u32 + u32::from(claim.ball(64).is_zero()));
    check::agree("the mean of the capital", &(used + &shift), &((one + four) / 2 + shift))
}

fn confirm_variance(question: &Ruin, _: &Estimate, effort: &Effort) -> Outcome<()> {
    let (claims, bits) = (&question.model.claims, effort.bits().max(64));
    confirm_claim(claims, "step_mean", &claims.mean(bits)?, effort)?;
    confirm_claim(claims, "step_variance", &claims.variance(bits)?, effort)?;
    let (first, second) = (claims.mean(bits)?.ball(bits), claims.moment(2, bits)?.ball(bits));
    // The square of a sum of four claims has 4 squares and 12 products.
    let square = (&second + &second * 4 + first.square() * 12) / 2;
    let used = variance(question, &one_or_four(bits), bits)?.ball(bits);
    check::agree("the variance of the capital", &used, &(square - ((&first + &first * 4) / 2).square()))
}

/// E N and Var N.
struct Count {
    mean: Ball,
    variance: Ball,
    basis: Basis,
}

impl Count {
    fn from_square(mean: Ball, square: Ball, basis: Basis) -> Self {
        Self { variance: square - mean.square(), mean, basis }
    }
}

fn mean(question: &Ruin, count: &Count, bits: u32) -> Outcome<Estimate> {
    let claims = spoiled(Routine::SurplusMoments, &count.mean * question.model.claims.mean(bits)?.ball(bits));
    Ok(Estimate::Enclosed(-claims + &question.level(), count.basis))
}

fn variance(question: &Ruin, count: &Count, bits: u32) -> Outcome<Estimate> {
    let (mean, variance) =
        (question.model.claims.mean(bits)?.ball(bits), question.model.claims.variance(bits)?.ball(bits));
    let total = variance * &count.mean + mean.square() * &count.variance;
    Ok(Estimate::Enclosed(spoiled(Routine::SurplusMoments, total), count.basis))
}

fn attain(
    question: &Ruin,
    effort: &Effort,
    count: fn(&Ruin, &Effort) -> Outcome<Count>,
    quantity: fn(&Ruin, &Count, u32) -> Outcome<Estimate>,
) -> Outcome<Estimate> {
    let with = |spare: u32| {
        let effort = effort.with_digits(effort.digits + spare);
        quantity(question, &count(question, &effort)?, effort.bits())
    };
    let first = with(SPARE_DIGITS[0])?;
    if first.digits() >= f64::from(effort.digits) { Ok(first) } else { with(SPARE_DIGITS[1]) }
}

fn phases(question: &Ruin) -> Option<PhaseType> {
    question.model.waits.as_phase_type().filter(|law| law.order() <= MOST_PHASES)
}

fn has_matrix_form(question: &Ruin) -> bool {
    question.fixed_count().is_some() || phases(question).is_some()
}

fn by_matrix(question: &Ruin, effort: &Effort) -> Outcome<Count> {
    let bits = effort.bits();
    if let Some(count) = question.fixed_count() {
        return Ok(Count { mean: Ball::new(&count, bits), variance: Ball::zero(bits), basis: Basis::Proven });
    }
    let law = phases(question).ok_or_else(|| Failure::unreached("the waits are not of phase type"))?;
    let (order, exits) = (law.order(), law.exit_rates());
    let exponent = Matrix::from_fn(3 * order, 3 * order, |i, j| {
        let arrival = Rational::from(&exits[i % order] * &law.initial[j % order]);
        let rate = match (j / order).checked_sub(i / order) {
            Some(0) => arrival + &law.generator[(i % order, j % order)],
            Some(1) => arrival,
            _ => Rational::new(),
        };
        rate * question.time()
    });
    let start: Vec<_> = (0..3 * order).map(|i| Ball::new(law.initial.get(i).unwrap_or(Rational::ZERO), bits)).collect();
    let row = exponent.enclose(bits).exp_after_row(&start);
    let [mean, pairs] =
        [1, 2].map(|block| row[block * order..][..order].iter().fold(Ball::zero(bits), |sum, entry| sum + entry));
    Ok(Count::from_square(mean.clone(), pairs * 2 + mean, Basis::Proven))
}

/// The rate and the order of a law that is no mixture, if its transform is known and has no delay.
fn rhythm(part: &Law) -> Option<(f64, f64)> {
    match part.gamma_terms().as_deref() {
        Some([(_, law)]) => Some((law.rate.to_f64(), law.shape.to_f64())),
        _ => part.as_phase_type().map(|law| (law.fastest_rate().to_f64(), law.order() as f64)),
    }
}

fn has_transform(question: &Ruin) -> bool {
    question.model.waits.parts().iter().all(|(_, part)| rhythm(part).is_some())
}

fn by_inversion(question: &Ruin, effort: &Effort) -> Outcome<Count> {
    let (waits, time) = (&question.model.waits, Ball::new(question.time(), 4 * effort.bits()));
    let rhythms = waits.parts().into_iter().filter_map(|(_, part)| rhythm(part));
    let frequency =
        rhythms.map(|(rate, order)| wave_frequency(rate, order, time.to_f64(), effort.digits + 5)).fold(0.0, f64::max);
    let invert = |is_square: bool| {
        let transform = |q: &ComplexBall| {
            let wait = waits.laplace(q).ok_or_else(|| Failure::unreached("the waits have no known transform"))?;
            let renewals = &wait / (-wait.clone() + 1);
            Ok(if is_square { (&renewals * 2 + 1) * &renewals } else { renewals } / q)
        };
        let Effort { digits, deadline, .. } = *effort;
        Inversion { transform: &transform, abscissa: Ball::zero(64), frequency, digits, spare_digits: 60, deadline }
            .bromwich(&time)
    };
    Ok(Count::from_square(invert(false)?, invert(true)?, Basis::Estimated))
}

/// A number from the table of the waits, which enters it about `size` times over.
fn tabulated(value: f64, error: f64, size: f64) -> Ball {
    Ball::new(value, 64).widened(Magnitude::of(error + 10.0 * TABLE_ERROR * size))
}

fn by_table(question: &Ruin, effort: &Effort) -> Outcome<Count> {
    let (law, effort) = (&question.model.waits, effort.with_digits(effort.digits + 2));
    let waits = Profile::of(law, &effort)?;
    let invert = |is_square: bool| {
        let transform = |q: Complex64| {
            let renewals = waits.deficit(q).finv() - 1.0;
            Ok(if is_square { (2.0 * renewals + 1.0) * renewals } else { renewals } / q)
        };
        let (value, error) =
            Line { transform: &transform, abscissa: 0.0, roundings: 0.0 }.invert(question.time().to_f64(), &effort)?;
        Outcome::Ok(tabulated(value, error, 100.0 + value))
    };
    Ok(Count::from_square(invert(false)?, invert(true)?, Basis::Estimated))
}

fn by_sums(
    question: &Ruin,
    count_moments: fn(&Law, &Rational, &Effort) -> Outcome<[Approximation; 2]>,
    effort: &Effort,
) -> Outcome<Count> {
    let [mean, variance] =
        count_moments(&question.model.waits, question.time(), &effort.with_digits(effort.digits + 1))?;
    let size = 1.0 + mean.value;
    let (mean, variance) =
        (tabulated(mean.value, mean.error, size), tabulated(variance.value, variance.error, size * size));
    Ok(Count { mean, variance, basis: Basis::Estimated })
}
