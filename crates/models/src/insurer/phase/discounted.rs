//! Ruin by a time for phase-type claims and waits. If a wait is cut off at the rate q, the
//! matrix-analytic formula gives E e^(−qτ), which is q times the transform of ψ(u, t) in t. It is
//! inverted in `f64`, and the error rests on more terms and a second line.

use num_complex::Complex64;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::inversion::EulerInversion;
use ruincheck_numeric::{Estimate, Matrix, Outcome};

use super::riccati::Riccati;
use super::{MATRIX_ANALYTIC, Phases};
use crate::insurer::Ruin;
use crate::insurer::inversion::least_at;
use crate::insurer::profile::from_tables;
use crate::surplus::tolerance;

pub(crate) const DISCOUNTED_MATRIX: Method<Ruin> = Method {
    about: MethodAbout {
        name: "matrix-analytic, inverted in t",
        covers: "phase-type claims and waits of up to 40 phases each",
        reach: 9,
        pace: Pace::Slow,
        ..MATRIX_ANALYTIC.about
    },
    applies: |question| Phases::fit(&question.model, 40),
    compute,
};

const MOST_NODES: usize = 8192;

/// e^(Qu), for a matrix whose norm is at most 2. Squaring the whole keeps the digits of a far tail.
fn exponential(generator: &Matrix<Complex64>, capital: f64) -> Matrix<Complex64> {
    let squarings = (8.0 * capital).log2().ceil().clamp(0.0, 1000.0) as i32;
    let (step, one) = (generator.scaled(&(capital * 0.5f64.powi(squarings)).into()), Complex64::ONE);
    let horner = |sum: Matrix<Complex64>, k: usize| step.times(&sum).scaled(&(one / k as f64)).shifted(&one);
    let series = (1..14 + step.rows()).rev().fold(Matrix::identity(step.rows(), &one), horner);
    (0..squarings).fold(series, |power, _| power.times(&power))
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let phases = Phases::of(&question.model)?;
    let (capital, time) = (phases.money(&question.capital).to_f64(), phases.time(question.time()).to_f64());
    let equation = Riccati::new(&phases, &|rate| Complex64::from(rate.to_f64()), f64::MANTISSA_DIGITS, effort.deadline);
    let discounted = |q: Complex64| {
        let ladder = equation.discounted(&q, &q.norm().into()).least_solution()?.after_row(&equation.waits.initial);
        Outcome::Ok(
            exponential(&equation.claims.restarted(&ladder), capital).after_row(&ladder).iter().sum::<Complex64>(),
        )
    };
    // The line passes through the saddle, where the terms are least.
    let near = 6.0 / time;
    let size = |shift: f64| discounted((shift + near).into()).map_or(f64::NAN, |value| value.re.ln() + shift * time);
    let (abscissa, fastest) = (least_at(&size, time.recip()), phases.waits.fastest_rate().to_f64().max(1.0));
    let inversion = EulerInversion {
        transform: &|q| Ok(discounted(q)? / q),
        abscissa,
        frequency: phases.frequency(time),
        noise: f64::EPSILON * (32.0 + 16.0 * capital + fastest * time + 4.0 * (abscissa + near)),
        tolerance: tolerance(effort),
        most_nodes: MOST_NODES,
        deadline: effort.deadline,
    };
    let (value, error) = inversion.at(time)?;
    from_tables(value, error, fastest * time)
}
