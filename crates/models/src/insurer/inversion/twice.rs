//! The inversion of a transform in time and in money at once, by Euler's algorithm on each axis.
//!
//! Rules with ever more nodes are applied, on two pairs of lines in turn. The error rests on the
//! last two changes, and on the size of the terms that cancel.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;
use ruincheck_crosscheck::Effort;
use ruincheck_numeric::{Failure, Outcome};

use crate::surplus::tolerance;

/// The rule adds e to minus this power of the function further on.
const DAMPINGS: [f64; 2] = [22.0, 24.0];
/// The terms of the alternating series, from rule to rule.
const PAIRS: [usize; 8] = [24, 34, 48, 72, 108, 160, 240, 360];
/// A wave that has run for more periods than this has died out.
const MOST_PERIODS: f64 = 75.0;
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// Where a function is wanted, and right of which line its transform has no singularity.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) at: f64,
    pub(super) abscissa: f64,
    /// The shortest period of a wave in the function.
    pub(super) period: f64,
}

impl Axis {
    /// Nodes, upwards from the real axis, and weights, without the factor e^(line·at).
    fn rule(self, damping: f64, pairs: usize) -> (Vec<Complex64>, Vec<Complex64>) {
        let averaged = (pairs / 2).min(60);
        let mut chance = 0.5f64.powi(averaged as i32);
        let mut shares = vec![1.0; pairs + 1];
        for j in 0..averaged {
            shares[pairs - j] = chance + if j == 0 { 0.0 } else { shares[pairs - j + 1] };
            chance *= (averaged - j) as f64 / (j + 1) as f64;
        }
        shares[0] = 0.5;
        let term = |k: usize| {
            let node = Complex64::new(self.abscissa + damping / (4.0 * self.at), FRAC_PI_2 * k as f64 / self.at);
            (node, Complex64::I.powu(k as u32 % 4) * shares[k.div_ceil(2)] / (2.0 * self.at))
        };
        (0..=2 * pairs).map(term).unzip()
    }
}

/// A transform F(q, s) whose costly parts depend on one argument each.
pub(super) struct Surface<'a> {
    pub(super) time: Axis,
    pub(super) money: Axis,
    /// The part for each q, in order.
    pub(super) in_time: &'a dyn Fn(&[Complex64]) -> Outcome<Vec<Complex64>>,
    /// The part for s, which is real for a real s.
    pub(super) in_money: &'a dyn Fn(Complex64) -> Complex64,
    /// F from (q, its part) and (s, its part), and the size of what cancels in it.
    pub(super) join: &'a dyn Fn([Complex64; 2], [Complex64; 2]) -> (Complex64, f64),
}

impl Surface<'_> {
    /// The value by one rule, and its rounding.
    fn apply(&self, damping: f64, pairs: usize, effort: &Effort) -> Outcome<(f64, f64)> {
        let ((times, time_weights), (sums, money_weights)) =
            (self.time.rule(damping, pairs), self.money.rule(damping, pairs));
        let upper: Vec<_> =
            sums.iter().zip(money_weights).map(|(&s, weight)| ([s, (self.in_money)(s)], weight)).collect();
        let (mut value, mut squares) = (0.0, 0.0);
        for ((&q, part), weight) in times.iter().zip((self.in_time)(&times)?).zip(time_weights) {
            effort.deadline.check()?;
            ruincheck_numeric::work::count(60 * upper.len() as u64);
            let mut inner = Complex64::ZERO;
            for &(money, share) in &upper {
                let (above, below) = ((self.join)([q, part], money), (self.join)([q, part], money.map(|z| z.conj())));
                inner += share * above.0 + share.conj() * below.0;
                squares += (weight * share * (above.1 + below.1)).norm_sqr();
            }
            value += (weight * inner).re;
        }
        let exponent = times[0].re * self.time.at + sums[0].re * self.money.at;
        // Rounding the nodes moves them by this many units of the last place of their spacing.
        let shift = (times[0].re * self.time.at).abs() + (sums[0].re * self.money.at).abs();
        let factor = exponent.exp() / 2.0;
        Ok((value * factor, ROUNDING * squares.sqrt() * shift.sqrt() * factor))
    }

    /// The function, and its absolute error.
    pub(super) fn invert(&self, effort: &Effort) -> Outcome<(f64, f64)> {
        // A wave that no node reaches goes unnoticed, so no rule is trusted before they do.
        let periods = (self.time.at / self.time.period).max(self.money.at / self.money.period);
        let least_pairs = (3.0 * periods.min(MOST_PERIODS)) as usize + 10;
        let (mut values, mut error) = (Vec::new(), f64::INFINITY);
        for (pairs, damping) in PAIRS.into_iter().zip(DAMPINGS.into_iter().cycle()) {
            let (value, rounding) = self.apply(damping, pairs, effort)?;
            values.push(value);
            let [.., first, second, _] = values[..] else { continue };
            if pairs < least_pairs {
                continue;
            }
            let gap = (value - second).abs().max((second - first).abs());
            error = 3.0 * gap + rounding;
            // No number of nodes lessens rounding, or what the damping lets through.
            let bound = (self.time.abscissa * self.time.at + self.money.abscissa * self.money.at).exp();
            if error <= tolerance(effort) * value.abs() || gap <= rounding + 2.0 * (-DAMPINGS[0]).exp() * bound {
                return Ok((value, error));
            }
        }
        let value = values.pop().filter(|value| error < 1e-3 * value.abs());
        Ok((value.ok_or_else(|| Failure::unreached("the inversion of the transform does not converge"))?, error))
    }
}
