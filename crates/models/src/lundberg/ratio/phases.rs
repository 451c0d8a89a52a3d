//! An insurer's tails when the claims are phase-type (α, T).
//!
//! The phase of a claim as it passes the income cW has the defective law β = α·E e^(cWT). Then
//! P(Y > x) = β·e^(Tx)·1, and the tilted tail has the mgf at γ from each phase in place of 1.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Failure, Magnitude, Matrix, Outcome};

use super::conditioning::{self, mean_over};
use super::profile::{TailMethod, Tails};
use crate::Insurer;
use crate::lundberg::route::{self, Integrator, Resolvent, Uniformised, enclosed, phases, total};

pub(super) const MATRIX: TailMethod = TailMethod {
    route: &route::MATRIX,
    covers: "phase-type laws; for an insurer, up to 400 pairs of phases",
    covers_insurer: has_few_pairs,
    tails: |insurer, coefficient, effort| by_matrices(insurer, entry_by_pairs(insurer, effort)?, coefficient, effort),
};

pub(super) const CLOSED_FORM: TailMethod = TailMethod {
    route: &route::CLOSED_FORM,
    covers: "the laws that have a closed mgf; for an insurer, exponential or hyperexponential claims",
    covers_insurer: |insurer| exponential_terms(&insurer.claims).is_some(),
    tails: by_exponentials,
};

pub(super) const UNIFORMISATION: TailMethod = TailMethod {
    route: &route::UNIFORMISATION,
    covers: route::UNIFORMISATION.about.covers,
    covers_insurer: |insurer| insurer.claims.as_phase_type().is_some() && insurer.waits.as_phase_type().is_some(),
    tails: by_uniformisation,
};

/// The quickest way to the ratio. It guides the search for an extremum, and is no witness.
pub(super) const GUIDE: TailMethod = TailMethod {
    route: &route::QUICKEST,
    covers: "every law",
    covers_insurer: |_| true,
    tails: |insurer, coefficient, effort| match insurer.claims.as_phase_type() {
        Some(_) if has_few_pairs(insurer) => (MATRIX.tails)(insurer, coefficient, effort),
        Some(claims) => by_matrices(insurer, entry_by_quadrature(insurer, &claims, effort)?, coefficient, effort),
        None => (conditioning::ON_THE_WAIT.tails)(insurer, coefficient, effort),
    },
};

const MOST_PAIRS: usize = 400;

fn has_few_pairs(insurer: &Insurer) -> bool {
    let laws = insurer.claims.as_phase_type().zip(insurer.waits.as_phase_type());
    laws.is_some_and(|(claims, waits)| claims.order() * waits.order() <= MOST_PAIRS)
}

/// Bits that a solve with this generator may lose.
fn stiffness(law: &PhaseType) -> u32 {
    let mean = Law::PhaseType(law.clone())
        .mean(64)
        .map_or(1.0, |mean| (mean.ball(64) * &law.fastest_rate()).magnitude().log2());
    mean.clamp(0.0, 4096.0) as u32
}

/// β, from the mean time that the wait and the claim, run side by side, spend in each pair of phases.
fn entry_by_pairs(insurer: &Insurer, effort: &Effort) -> Outcome<Vec<Ball>> {
    let (claims, waits) = (phases(&insurer.claims)?, phases(&insurer.waits)?);
    let (order, pairs) = (claims.order(), claims.order() * waits.order());
    let bits = effort.bits() + stiffness(&claims) + stiffness(&waits);
    let (waiting, paying) = (waits.generator.enclose(bits), claims.generator.scaled(&insurer.premium).enclose(bits));
    let balance = Matrix::from_fn(pairs, pairs, |to, from| {
        let mut rate = Ball::zero(bits);
        if from % order == to % order {
            rate -= &waiting[(from / order, to / order)];
        }
        if from / order == to / order {
            rate -= &paying[(from % order, to % order)];
        }
        rate
    });
    let start: Vec<_> =
        (0..pairs).map(|k| Ball::new(&waits.initial[k / order], bits) * &claims.initial[k % order]).collect();
    let times =
        balance.solve_column(&start).ok_or_else(|| Failure::imprecise("the generators are too close to singular"))?;
    Ok(Matrix::from_fn(waits.order(), order, |i, j| times[i * order + j].clone())
        .after_row(&enclosed(&waits.exit_rates(), bits)))
}

fn entry_by_quadrature(insurer: &Insurer, claims: &PhaseType, effort: &Effort) -> Outcome<Vec<Ball>> {
    let alive = |wait: &Rational| {
        let mut occupation = claims.occupation(&Ball::new(&(wait.clone() * &insurer.premium), effort.bits()));
        occupation.pop();
        Ok(occupation)
    };
    mean_over(&Integrator::new(&insurer.waits, effort), &alive, claims.order(), (&Rational::new(), None), &[])
}

fn by_matrices(insurer: &Insurer, entry: Vec<Ball>, coefficient: &Ball, effort: &Effort) -> Outcome<Tails> {
    let claims = phases(&insurer.claims)?;
    let bits = effort.bits() + stiffness(&claims);
    let mgfs = Resolvent::new(&claims, bits).transforms(&-coefficient)?;
    Ok(Box::new(move |x| {
        let exponent = claims.generator.scaled(x);
        let alive =
            exponent.enclose(bits + exponent.enclose(32).norm().log2().clamp(0.0, 8192.0) as u32).exp_after_row(&entry);
        Ok([total(&alive), dot(&alive, &mgfs)])
    }))
}

/// Weights and rates, if the law is a mixture of exponentials.
fn exponential_terms(law: &Law) -> Option<Vec<(Rational, Rational)>> {
    let mut terms = Vec::new();
    for (weight, part) in law.parts() {
        for (share, gamma) in part.gamma_terms()? {
            terms.push((gamma.shape == 1).then(|| (share * &weight, gamma.rate))?);
        }
    }
    Some(terms)
}

/// T is diagonal, so β has the entries weight·E e^(−rate·cW).
fn by_exponentials(insurer: &Insurer, coefficient: &Ball, effort: &Effort) -> Outcome<Tails> {
    let (waits, bits) = (route::CLOSED_FORM.whole(&insurer.waits, effort)?, effort.bits());
    let (mut rates, mut entry, mut mgfs) = (Vec::new(), Vec::new(), Vec::new());
    for (weight, rate) in exponential_terms(&insurer.claims).unwrap_or_default() {
        let rate = Ball::new(&rate, bits + 32);
        entry.push(waits.mgf(&-(&rate * &insurer.premium))? * &weight);
        mgfs.push(&rate / (&rate - coefficient));
        rates.push(rate);
    }
    Ok(Box::new(move |x| {
        let alive: Vec<_> = rates.iter().zip(&entry).map(|(rate, entry)| (-(rate * x)).exp() * entry).collect();
        Ok([total(&alive), dot(&alive, &mgfs)])
    }))
}

/// β = Σ aₖ·αPᵏ, where aₖ = a·Rᵏ·r is the probability of k events of the claim's clock during a wait.
/// The sum is taken by doubling, and what is left after K terms is at most ‖Rᴷ‖·‖Pᴷ‖.
fn entry_by_events(insurer: &Insurer, claims: &Uniformised, effort: &Effort) -> Outcome<Vec<Ball>> {
    let waits = phases(&insurer.waits)?;
    let (clock, bits) = (&claims.rate * &insurer.premium, claims.rate.bits());
    let too_stiff = || Failure::imprecise("the laws are too stiff to uniformise together");
    let race = waits
        .generator
        .map(|rate| -Ball::new(rate, bits + stiffness(&waits)))
        .shifted(&clock)
        .inverse()
        .ok_or_else(too_stiff)?;
    let ends = race.times_column(&enclosed(&waits.exit_rates(), bits));
    let mut sum = Matrix::from_fn(ends.len(), claims.initial.len(), |i, j| &ends[i] * &claims.initial[j]);
    let (mut outlasts, mut moves) = (race.scaled(&clock), claims.moves.clone());
    for _ in 0..bits {
        effort.deadline.check()?;
        let (entry, rest) = (sum.after_row(&enclosed(&waits.initial, bits)), outlasts.norm() * moves.norm());
        if entry.iter().all(|entry| rest <= entry.magnitude().times_power_of_two(-i64::from(bits))) {
            return Ok(entry.into_iter().map(|entry| entry.widened(rest)).collect());
        }
        sum = sum.plus(&outlasts.times(&sum).times(&moves));
        (outlasts, moves) = (outlasts.times(&outlasts), moves.times(&moves));
    }
    Err(too_stiff())
}

fn by_uniformisation(insurer: &Insurer, coefficient: &Ball, effort: &Effort) -> Outcome<Tails> {
    let claims = phases(&insurer.claims)?;
    let claims = Uniformised::new(&claims, &effort.with_digits(effort.digits + stiffness(&claims) / 3));
    let (entry, mgfs) = (entry_by_events(insurer, &claims, effort)?, claims.mgfs(coefficient)?);
    let largest = total(&mgfs);
    Ok(Box::new(move |x| {
        let mut alive = entry.clone();
        let term = |_| {
            let tails = vec![total(&alive), dot(&alive, &mgfs) / &largest];
            alive = claims.moves.after_row(&alive);
            tails
        };
        let tails = claims.poisson_mean(&Ball::new(x, claims.rate.bits()), Magnitude::ONE, term)?;
        Ok([tails[0].clone(), &tails[1] * &largest])
    }))
}
