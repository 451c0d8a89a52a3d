//! Checks of what the methods for a book's probabilities share: its table in `f64`, and the scale.
//!
//! The scale does not depend on the law of default. It is tried on small books whose probabilities are known.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Ingredient, Method};
use ruincheck_law::Law;
use ruincheck_numeric::Outcome;

use super::walk::Walk;
use super::{Book, Deal, Ruin, economy, equation, shortfall};
use crate::{Model, check};

const DIGITS: u32 = 8;
/// The small books have two deals in a unit of time.
const RATE: u32 = 2;

pub(super) const TABLE: Ingredient<Ruin> = Ingredient {
    name: "the table of a deal's loss",
    users: check::ALL_BUT_SIMULATION,
    check: |Ruin { model, .. }, _, effort| {
        check::once("table", model.clone(), effort, || Walk::of(model, effort)?.confirm(effort))
    },
};

pub(super) const RUIN_SCALE: Ingredient<Ruin> = Ingredient {
    name: "the scale of a probability",
    users: check::ALL_BUT_SIMULATION,
    check: |question, _, effort| match question.horizon {
        // The gambler's ruin.
        None => check::once("ruin ever", (), effort, || {
            hold(&equation::INTEGRAL_EQUATION, &coin(None)?, 1.0 / 27.0, effort)
        }),
        Some(_) => check::once("ruin by a time", (), effort, || {
            hold(&equation::TIME_STEPPING, &coin(Some(HALF))?, coin_by_half(true), effort)
        }),
    },
};

pub(super) const SHORTFALL_SCALE: Ingredient<Ruin> = Ingredient {
    check: |_, _, effort| {
        check::once("shortfall", (), effort, || {
            hold(&shortfall::CONVOLUTION, &coin(Some(HALF))?, coin_by_half(false), effort)?;
            // In an instant there is at most one deal, which loses more than 1 if it defaults before 1/4.
            let instant = question(Law::uniform(0.into(), 4.into())?, 1, Some((1, 100_000_000)))?;
            hold(&shortfall::CONVOLUTION, &instant, f64::from(RATE) * 1e-8 / 16.0, effort)
        })
    },
    ..RUIN_SCALE
};

const HALF: (u32, u32) = (1, 2);

/// A deal loses 2 − 4·min(1, D).
fn question(default: Law, capital: u32, horizon: Option<(u32, u32)>) -> Outcome<Ruin> {
    let deal = Deal { size: 2.into(), maturity: 1.into(), premium: 1.into(), default };
    let model: Arc<_> = economy(&Model::Book(Book::plain(deal, Some(RATE.into()))?))?;
    Ok(Ruin { model, capital: capital.into(), horizon: horizon.map(Rational::from) })
}

/// A deal loses 2 with the probability 1/4, and otherwise gains 2. Three net losses ruin a capital of 5.
fn coin(horizon: Option<(u32, u32)>) -> Outcome<Ruin> {
    let values = vec![Law::deterministic(0.into())?, Law::deterministic(2.into())?];
    question(Law::mixture(vec![(1, 4).into(), (3, 4).into()], values)?, 5, horizon)
}

/// Its probability of ruin or of shortfall by the time 1/2, from the numbers of losses and of gains. By
/// reflection, a path that ends j steps short of ruin was ruined on the way as often as one ends j steps past it,
/// times 3ʲ.
fn coin_by_half(is_ruin: bool) -> f64 {
    let poisson = |mean: f64, n: i32| (1..=n).fold((-mean).exp(), |chance, k| chance * mean / f64::from(k));
    let net = |steps: i32| (0..20).map(|gains| poisson(0.25, steps + gains) * poisson(0.75, gains)).sum::<f64>();
    (0..20).map(|past| net(3 + past) * if is_ruin && past > 0 { 1.0 + 3f64.powi(past) } else { 1.0 }).sum()
}

fn hold(method: &Method<Ruin>, question: &Ruin, truth: f64, effort: &Effort) -> Outcome<()> {
    let used = (method.compute)(question, &effort.with_digits(DIGITS.min(method.about.reach)))?;
    check::agree("a probability of a small book", &used.ball(64), &check::rounded(truth, 1e-6))
}
