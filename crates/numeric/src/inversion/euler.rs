//! The Bromwich line in `f64`, by the Euler algorithm of Abate, Choudhury and Whitt:
//!
//!   f(t) ≈ e^(at)/(2t) · (F(a)/2 + Σₖ Re(iᵏ F(a + iπk/(2t)))),  a = σ + A/(4t).
//!
//! The rule adds e^(−A)·f(5t), on the scale of e^(σt), and multiplies rounding by e^(A/4). Pairs of
//! terms alternate, and the series is summed by a binomial average of its partial sums. The error
//! rests on doubling the number of terms, on a second line, and on the transform's stated accuracy.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use crate::fault::{Routine, spoiled};
use crate::{Deadline, Failure, Outcome};

/// How far the damping A moves from one line to the next.
const DAMPING_STEP: f64 = 4.0;
const MOST_LINES: u32 = 6;

/// A transform that is known only in `f64`.
#[derive(Clone, Copy)]
pub struct EulerInversion<'a> {
    /// Each line is visited upwards from the real axis.
    pub transform: &'a dyn Fn(Complex64) -> Outcome<Complex64>,
    /// No singularity has a greater real part.
    pub abscissa: f64,
    /// No singularity has a greater imaginary part. One that has goes unnoticed.
    pub frequency: f64,
    /// The relative error of the transform's values.
    pub noise: f64,
    /// The relative error that is wanted. About noise^(4/5) can be had.
    pub tolerance: f64,
    /// The most values of the transform on one line; a smooth function needs about 100.
    pub most_nodes: usize,
    pub deadline: Deadline,
}

struct LineSum {
    value: f64,
    /// From cutting the series, and from noise.
    error: f64,
}

impl EulerInversion<'_> {
    /// The function at `time`, and its absolute error.
    pub fn at(&self, time: f64) -> Outcome<(f64, f64)> {
        if !(time > 0.0 && time.is_finite()) {
            return Err(Failure::unreached("a transform can only be inverted at a positive point"));
        }
        let mut damping = 1.0 - self.tolerance.max(self.noise.powf(0.8)).clamp(1e-13, 1e-6).ln();
        let mut coarse = self.along_line(time, damping)?;
        let mut best = (f64::NAN, f64::INFINITY);
        for _ in 1..MOST_LINES {
            damping += DAMPING_STEP;
            let fine = self.along_line(time, damping)?;
            let gap = (fine.value - coarse.value).abs();
            let error = gap + fine.error;
            if error < best.1 {
                best = (fine.value, error);
            }
            // More damping only helps while the gap is beyond what the sums' own errors explain.
            if error <= self.tolerance * fine.value.abs() || gap <= fine.error + coarse.error {
                break;
            }
            coarse = fine;
        }
        if best.1.is_finite() { Ok(best) } else { Err(Failure::unreached("the transform leaves the range of f64")) }
    }

    fn along_line(&self, time: f64, damping: f64) -> Outcome<LineSum> {
        let line = self.abscissa + damping / (4.0 * time);
        let value = |k: usize| (self.transform)(Complex64::new(line, FRAC_PI_2 * k as f64 / time));
        let mut pairs = 20 + (self.frequency * time / 2.0).min(1e9) as usize;
        if 4 * pairs > self.most_nodes {
            return Err(Failure::unreached("the function oscillates too fast for its transform to be inverted"));
        }
        let first = value(0)?.re / 2.0;
        let (mut sums, mut size, mut last_gap) = (vec![first], first.abs(), f64::INFINITY);
        let scale = (line * time).exp() / (2.0 * time);
        loop {
            pairs *= 2;
            for pair in sums.len()..=pairs {
                self.deadline.check()?;
                let (odd, even) = (value(2 * pair - 1)?, value(2 * pair)?);
                size += odd.norm() + even.norm();
                sums.push(sums[pair - 1] + (odd.im + even.re) * if pair % 2 == 0 { 1.0 } else { -1.0 });
            }
            let sum = binomial_average(&sums);
            let gap_to = |count: usize| (sum - binomial_average(&sums[..=count])).abs();
            let rounding = size * (self.noise + f64::EPSILON * (4.0 + (line * time).abs()));
            let gap = 8.0 * gap_to(pairs * 3 / 4).max(gap_to(pairs * 7 / 8));
            if gap <= (self.tolerance.min(1e-6) * sum.abs() / 2.0).max(rounding) {
                return Ok(LineSum { value: sum * scale, error: (gap + rounding) * scale + f64::MIN_POSITIVE });
            }
            if 4 * pairs > self.most_nodes {
                if gap >= last_gap {
                    return Err(Failure::unreached("the inversion of the transform does not converge"));
                }
                return Ok(LineSum { value: sum * scale, error: (gap + 4.0 * gap_to(pairs / 2) + rounding) * scale });
            }
            last_gap = gap;
        }
    }
}

/// Euler's average of the later partial sums.
pub fn binomial_average(sums: &[f64]) -> f64 {
    let mut means = sums[sums.len() - (sums.len() * 2 / 3).min(200)..].to_vec();
    for length in (1..means.len()).rev() {
        for k in 0..length {
            means[k] = f64::midpoint(means[k], means[k + 1]);
        }
    }
    spoiled(Routine::InversionF64, means[0])
}
