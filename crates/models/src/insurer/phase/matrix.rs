//! The matrix-analytic method of Asmussen and Rolski. For claims (α, T, t) the ladder heights are of
//! phase type (α₊, T), and
//!
//!   ψ(u) = α₊·exp((T + tα₊)u)·1.
//!
//! With Poisson arrivals α₊ = (λ/c)·α(−T)⁻¹. With phase-type waits α₊ = βX, where X solves a Riccati
//! equation. It is found in `f64`, sharpened by Newton steps, and enclosed rigorously: the equation
//! is monotone, so a solution lies between X⁻ ≥ 0 and X⁺ if their residuals are positive and
//! negative, and it is the least one if βX⁺·1 < 1.

use rug::{Float, Rational};
use ruincheck_crosscheck::{ANY_DIGITS, Effort, Method, MethodAbout, Pace};
use ruincheck_law::PhaseType;
use ruincheck_numeric::matrix::Entry;
use ruincheck_numeric::{Ball, Deadline, Estimate, Failure, Magnitude, Matrix, Outcome};

use super::riccati::{Chain, Riccati, unsolved};
use super::{Phases, bits_of};
use crate::insurer::Ruin;

pub(crate) const MATRIX_ANALYTIC: Method<Ruin> = Method {
    about: MethodAbout {
        name: "matrix-analytic",
        derivation: "the phases of the ladder heights",
        covers: "phase-type claims and waits",
        reach: ANY_DIGITS,
        pace: Pace::Fast,
    },
    applies: |question| Phases::fit(&question.model, usize::MAX),
    compute,
};

/// The precisions of the Newton steps where that of `f64` is too low.
const FALLBACK_BITS: [u32; 2] = [192, 768];
/// Past 2 to this power, in claims, a capital leaves a probability too small for any float.
const MOST_CAPITAL_BITS: u32 = 1024;

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let phases = Phases::of(&question.model)?;
    let capital = phases.money(&question.capital);
    if bits_of(&capital) > MOST_CAPITAL_BITS {
        return Err(Failure::unreached("the capital is too large"));
    }
    let bits = (effort.bits() + bits_of(&capital)).next_multiple_of(32);
    let key = ("ladder phases", question.model.clone(), bits);
    let size = |ladder: &Vec<Ball>| ladder.len() * bits as usize;
    let ladder = effort.session.cache.shared(key, size, || ladder_phases(&phases, bits, effort.deadline))?;
    Ok(Estimate::proven(passes(&phases.claims, &ladder, &capital)))
}

/// ψ(u) from α₊, at its precision.
pub(super) fn passes(claims: &PhaseType, ladder: &[Ball], capital: &Rational) -> Ball {
    let round = |number: &Rational| Ball::new(number, ladder[0].bits());
    total(&Chain::of(claims, &round).restarted(ladder).scaled(&round(capital)).exp_after_row(ladder))
}

fn total(row: &[Ball]) -> Ball {
    row.iter().fold(Ball::zero(row[0].bits()), |sum, entry| sum + entry)
}

/// α₊.
fn ladder_phases(phases: &Phases, bits: u32, deadline: Deadline) -> Outcome<Vec<Ball>> {
    if phases.waits.order() == 1 {
        let system =
            phases.claims.generator.transpose().map(|rate| Rational::from(rate / &phases.waits.generator[(0, 0)]));
        let ladder = system.solve_column(&phases.claims.initial).ok_or_else(unsolved)?;
        return Ok(ladder.iter().map(|share| Ball::new(share, bits)).collect());
    }
    let mut ladder = enclose::<f64>(phases, bits, f64::MANTISSA_DIGITS, deadline);
    for rough_bits in FALLBACK_BITS {
        if matches!(ladder, Err(Failure::Unreached(_))) {
            ladder = enclose::<Float>(phases, bits, rough_bits, deadline);
        }
    }
    ladder
}

/// The arithmetic of the Newton steps.
trait Rough: Entry {
    fn of(value: &Float, bits: u32) -> Self;
    fn ball(&self, bits: u32) -> Ball;
}

impl Rough for f64 {
    fn of(value: &Float, _: u32) -> Self {
        value.to_f64()
    }

    fn ball(&self, bits: u32) -> Ball {
        Ball::new(*self, bits)
    }
}

impl Rough for Float {
    fn of(value: &Float, bits: u32) -> Self {
        Self::with_val(bits, value)
    }

    fn ball(&self, bits: u32) -> Ball {
        Ball::new(self, bits)
    }
}

/// The greatest ratio of two entries in the same place.
fn greatest_ratio(above: &Matrix<Ball>, below: &Matrix<Ball>) -> Magnitude {
    let ratios = above.entries().iter().zip(below.entries()).map(|(a, b)| a.magnitude() / b.least_magnitude());
    ratios.fold(Magnitude::ZERO, Magnitude::max)
}

fn enclose<T: Rough>(phases: &Phases, bits: u32, rough_bits: u32, deadline: Deadline) -> Outcome<Vec<Ball>> {
    let working = bits + rough_bits + 11;
    let exact = Riccati::new(phases, &|rate| Ball::new(rate, working), working, deadline);
    let rough = Riccati::new(phases, &|rate| T::of(&Float::with_val(working, rate), rough_bits), rough_bits, deadline);
    let start = rough.least_solution()?;
    let linearised = rough.linearised(&start)?;
    let step = |residual: &Matrix<Ball>| {
        linearised.step(&residual.map(|entry| T::of(entry.mid(), rough_bits))).map(|entry| entry.ball(working))
    };
    let mut x = start.map(|entry| entry.ball(working));
    // Each entry of the residual is measured against the terms that cancel in it.
    let terms = Matrix::from_fn(x.rows(), x.columns(), |i, j| {
        -(&exact.waits.generator[(i, i)] + &exact.claims.generator[(j, j)]) * &x[(i, j)]
    });
    let direction = step(&terms);
    let (condition, mut last) = (greatest_ratio(&direction, &x), Magnitude::INFINITE);
    loop {
        deadline.check()?;
        let residual = exact.residual(&x);
        let defect = greatest_ratio(&residual, &terms);
        if !(defect.is_finite() && defect.times_power_of_two(4) < last) {
            return Err(unsolved());
        }
        let scale = Ball::new(&defect.to_float(), working);
        if defect * condition < Magnitude::power_of_two(8 - i64::from(bits)) {
            return certify(&exact, &x, &direction.scaled(&(scale * 4)), bits).ok_or_else(unsolved);
        }
        // Scaling keeps a tiny residual within the range of f64.
        x = x.plus(&step(&residual.scaled(&scale.recip())).scaled(&scale)).map(Ball::centre);
        last = defect;
    }
}

/// βX, if the least solution provably lies within `margin` of `x`.
fn certify(equation: &Riccati<Ball>, x: &Matrix<Ball>, margin: &Matrix<Ball>, bits: u32) -> Option<Vec<Ball>> {
    let all = |matrix: &Matrix<Ball>, test: fn(&Ball) -> bool| matrix.entries().iter().all(test);
    let (low, high) = (x.minus(margin), x.plus(margin));
    let [least, most] = [&low, &high].map(|end| end.after_row(&equation.waits.initial));
    let is_proven = all(margin, Ball::is_positive)
        && all(&low, Ball::is_positive)
        && all(&equation.residual(&low), Ball::is_positive)
        && all(&equation.residual(&high), Ball::is_negative)
        && (total(&most) - 1).is_negative();
    is_proven.then(|| least.iter().zip(&most).map(|(least, most)| least.hull(most).with_bits(bits)).collect())
}
