//! Ultimate ruin when only one of the two laws is of phase type (α, T, t), and V is a draw of the
//! other, in money. The ladder heights on the side of the first are of phase type (a, T), where a is
//! the least solution of
//!
//!   a = α·E exp((T + ta)·V).
//!
//! Uniformisation makes this a power series, which Newton's method solves. For phase-type claims the
//! matrix-analytic formula then gives ψ. For phase-type waits, dividing 1 − E e^(−sY) by the factor of
//! the descending heights leaves that of the ascending ones, and the transform of ψ is inverted.
//! The error rests on doubling the length of the series, and on the condition of the equation.

use std::sync::Arc;

use num_complex::Complex64;
use rug::{Float, Rational};
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::linear::{add_scaled, dot};
use ruincheck_numeric::{Ball, Deadline, Estimate, Failure, Magnitude, Matrix, Outcome, legendre};

use super::matrix::passes;
use super::riccati::{Chain, unsolved};
use super::{MATRIX_ANALYTIC, has_phases, slowed};
use crate::insurer::Ruin;
use crate::insurer::inversion::{Line, decay_rate};
use crate::insurer::profile::{Curve, Profile, TABLE_ERROR, from_tables, mean_of};

const MOST_PHASES: usize = 30;
/// The lengths of the series.
const LENGTHS: [usize; 9] = [32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];
const MOST_STEPS: usize = 80;

pub(crate) const ANY_WAITS: Method<Ruin> = Method {
    about: MethodAbout {
        name: "matrix-analytic by uniformisation",
        covers: "phase-type claims of up to 30 phases, and waits that are not of phase type",
        reach: 10,
        pace: Pace::Slow,
        ..MATRIX_ANALYTIC.about
    },
    applies: |question| has_phases(&question.model.claims, MOST_PHASES) && !has_phases(&question.model.waits, 100),
    compute: with_any_waits,
};

pub(crate) const ANY_CLAIMS: Method<Ruin> = Method {
    about: MethodAbout {
        name: "descending ladder heights and inversion",
        derivation: "the transform of the ladder heights",
        covers: "phase-type waits of 2 to 30 phases, and claims that are not of phase type",
        ..ANY_WAITS.about
    },
    applies: |question| {
        has_phases(&question.model.waits, MOST_PHASES)
            && !question.is_poisson()
            && !has_phases(&question.model.claims, 100)
    },
    compute: with_any_claims,
};

/// Adds a multiple of the Poisson probabilities with this mean.
fn add_poisson(sums: &mut [f64], mean: f64, factor: f64) {
    let (mode, reach) = (mean as usize, (10.0 * mean.sqrt()) as usize + 25);
    let first = mode.saturating_sub(reach);
    let mut weights = vec![1.0; mode + reach - first];
    for k in mode + 1..mode + reach {
        weights[k - first] = weights[k - first - 1] * mean / k as f64;
    }
    for k in (first..mode).rev() {
        weights[k - first] = weights[k - first + 1] * (k + 1) as f64 / mean;
    }
    let first = first.min(sums.len());
    add_scaled(&mut sums[first..], factor / weights.iter().sum::<f64>(), &weights);
}

/// The law of the number of events of a Poisson process during a draw, capped at `length`.
fn events(survival: &Curve, rate: f64, length: usize) -> Vec<f64> {
    let mut tails = vec![0.0; length];
    for (panel, mut from, end) in survival.within(0.0, (2 * length + 100) as f64 / rate) {
        while from < end {
            let to = end.min(from + 2.0 * (1.0 + (from * rate).sqrt()) / rate);
            for (node, weight) in legendre::gauss(20) {
                let x = from + (to - from) * (1.0 + node) / 2.0;
                add_poisson(&mut tails, rate * x, weight * rate * (to - from) / 2.0 * panel.at(x));
            }
            from = to;
        }
    }
    [1.0].iter().chain(&tails).zip(tails.iter().chain([&0.0])).map(|(before, after)| before - after).collect()
}

fn size(row: &[f64]) -> f64 {
    row.iter().map(|entry| entry.abs()).sum()
}

/// The solution a, and by how much the equation magnifies an error.
fn least_solution(chain: &Chain<f64>, events: &[f64], deadline: Deadline) -> Outcome<(Vec<f64>, f64)> {
    let order = chain.initial.len();
    let (mut phases, mut last) = (vec![0.0; order], f64::INFINITY);
    for _ in 0..MOST_STEPS {
        deadline.check()?;
        let jump = chain.restarted(&phases).shifted(&1.0);
        let (mut excess, mut endings) = (phases.iter().map(|share| -share).collect::<Vec<_>>(), Vec::new());
        for (row, chance) in
            std::iter::successors(Some(chain.initial.clone()), |row| Some(jump.after_row(row))).zip(events)
        {
            add_scaled(&mut excess, *chance, &row);
            endings.push(dot(&row, &chain.exits));
        }
        // A change of a enters at one of the endings, and j jumps follow.
        let horner = |sum: Matrix<f64>, j: usize| jump.times(&sum).shifted(&-dot(&events[j + 1..], &endings));
        let slope = (0..events.len() - 1).rev().fold(jump.scaled(&0.0), horner).shifted(&1.0);
        let inverse = slope.inverse().ok_or_else(unsolved)?;
        let change = inverse.after_row(&excess);
        add_scaled(&mut phases, 1.0, &change);
        let condition = (0..order).map(|i| size(inverse.row(i))).fold(1.0, f64::max);
        if size(&change) < f64::EPSILON || (size(&change) >= last && size(&excess) < 1e-13) {
            return Ok((phases, condition));
        }
        last = size(&change);
    }
    Err(unsolved())
}

/// The starting phases of a ladder height, and the sum of their errors.
struct Start {
    phases: Vec<f64>,
    error: f64,
}

impl Start {
    /// `law` has the fastest rate 1, and a draw of `other` times `rate` is in its units. A `proper`
    /// ladder height is certain to come.
    fn solve(law: &PhaseType, other: &Curve, rate: f64, is_proper: bool, deadline: Deadline) -> Outcome<Self> {
        let (chain, mut best) = (Chain::of(law, &Rational::to_f64), None::<Self>);
        let mut last = vec![f64::INFINITY; law.order()];
        for length in LENGTHS {
            let events = events(other, rate, length);
            let (mut phases, condition) = match least_solution(&chain, &events, deadline) {
                Err(Failure::Unreached(_)) => continue,
                solution => solution?,
            };
            let (mass, rounding) = (size(&phases), 4.0 * f64::EPSILON * (length as f64).sqrt());
            let noise = if is_proper {
                rounding + TABLE_ERROR
            } else {
                condition * (rounding + 4.0 * TABLE_ERROR * (1.0 - mass))
            };
            if is_proper {
                phases.iter_mut().for_each(|share| *share /= mass);
            } else if mass > 1.0 - 1e3 * noise.abs() {
                // The cap has taken the net profit away.
                continue;
            }
            add_scaled(&mut last, -1.0, &phases);
            let gap = if events[length] < 1e-18 { 0.0 } else { size(&last) };
            (last, best) = (phases.clone(), Some(Self { phases, error: 4.0 * gap + noise }));
            if gap <= noise {
                break;
            }
        }
        best.filter(|start| start.error < 1e-6).ok_or_else(unsolved)
    }
}

/// A law at the fastest rate 1, its rate, and the start of its ladder heights.
fn ladder(question: &Ruin, is_of_waits: bool, effort: &Effort) -> Outcome<(PhaseType, Rational, Arc<Start>)> {
    let model = &question.model;
    let (own, other): (&Law, _) =
        if is_of_waits { (&model.waits, &model.claims) } else { (&model.claims, &model.waits) };
    let law = own.as_phase_type().ok_or_else(unsolved)?;
    let fastest = law.fastest_rate();
    let rate = if is_of_waits { fastest.clone() / &model.premium } else { fastest.clone() * &model.premium };
    let law = slowed(law, &fastest);
    let solve =
        || Start::solve(&law, &Profile::of(other, effort)?.survival, rate.to_f64(), is_of_waits, effort.deadline);
    let start = effort.session.cache.shared((model.clone(), is_of_waits), |_| 0, solve)?;
    Ok((law, if is_of_waits { rate } else { fastest }, start))
}

fn with_any_waits(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (claims, per_money, start) = ladder(question, false, effort)?;
    let capital = per_money * &question.capital;
    let enclose = |share: &f64| Ball::new(*share, 128).widened(Magnitude::of(start.error));
    // ψ rises with each share.
    let ends = |end: fn(&Ball) -> Float| {
        let ladder: Vec<_> =
            start.phases.iter().map(|share| Ball::point(end(&enclose(share)).max(&Float::new(2)))).collect();
        passes(&claims, &ladder, &capital)
    };
    Ok(Estimate::estimated(ends(Ball::lower).hull(&ends(Ball::upper))))
}

fn with_any_claims(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (model, capital) = (&question.model, question.capital.to_f64());
    let ((waits, per_money, start), claims) = (ladder(question, true, effort)?, Profile::of(&model.claims, effort)?);
    let (waits, per_money) = (Chain::of(&waits, &|rate| Complex64::from(rate.to_f64())), per_money.to_f64());
    // One minus the transform of an ascending ladder height, given that of P(X > x).
    let factor = |s: Complex64, tail: Complex64| {
        let x = -s / per_money;
        let stay =
            waits.generator.map(|rate| -rate).shifted(&x).solve_column(&vec![Complex64::ONE; start.phases.len()]);
        let stay = stay.ok_or_else(unsolved)?;
        let (wait, descent) = (
            dot(&waits.initial, &stay),
            stay.iter().zip(&start.phases).map(|(stay, share)| stay * share).sum::<Complex64>(),
        );
        Outcome::Ok((wait - (1.0 - x * wait) * tail * per_money) / descent)
    };
    let mean = mean_of(&model.claims);
    let escape = factor(Complex64::ZERO, mean.into())?.re;
    let error = start.error * waits.initial.len() as f64;
    if capital == 0.0 {
        return from_tables(1.0 - escape, 8.0 * error, 1.0);
    }
    let decay = decay_rate(model, effort)?;
    let transform = |s: Complex64| Ok((1.0 - escape / factor(s, claims.survival.transform(s))?) / s);
    let roundings = 4.0 * (1.0 + capital / mean) / (1.0 - escape).abs();
    let (value, cut) = Line { transform: &transform, abscissa: -decay, roundings }.invert(capital, effort)?;
    from_tables(value, cut + error * (value.abs() / escape + (-decay * capital).exp()), escape.recip())
}
