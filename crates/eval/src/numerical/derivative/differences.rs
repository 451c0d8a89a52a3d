//! Derivatives from the polynomial through equally spaced values.
//!
//! The error is estimated from the polynomial that leaves out the outermost values. The step is
//! tuned until that balances the noise of the values, so a quantity of eight digits serves too.
//! The polynomials of the left and of the right half must agree, or there is a kink. At the edge of
//! the domain one half is used alone.

use rug::{Integer, Rational};
use ruincheck_numeric::{Ball, Basis, Failure, Magnitude, bits_for};
use ruincheck_syntax::builtin::Builtin;
use ruincheck_syntax::{Term, TermKind};

use crate::numerical::curve::Curve;
use crate::numerical::{Evaluated, Number, Precision};

/// The values on each side, beyond the order of the derivative.
const EXTRA_NODES: i32 = 3;
const HIGHEST_ORDER: u32 = 12;
const MOST_STEPS: usize = 6;
const SAFETY: f64 = 10.0;
/// The truncation error must be at most this share of the derivative, or of what the values vary by.
const ROUGHEST: f64 = 1e-4;
const ROUGHEST_HALF: f64 = 1e-2;

struct Stencil<'s> {
    curve: &'s Curve<'s>,
    x: &'s Number,
    centre: Number,
    order: u32,
    digits: u32,
}

/// What one step gave.
struct Attempt {
    /// With the noise of the values as its radius.
    value: Ball,
    truncation: Magnitude,
    /// The power of the step that the truncation error goes with.
    accuracy: i32,
    is_smooth: bool,
    basis: Basis,
}

impl Attempt {
    fn enclosure(&self) -> Ball {
        self.value.clone().widened(self.truncation * Magnitude::of(SAFETY))
    }
}

pub(super) fn derivative(curve: &Curve, x: &Number, order: u32) -> Evaluated<Number> {
    if order > HIGHEST_ORDER {
        return Err(curve.body.unreached(format!("numerical derivatives go up to order {HIGHEST_ORDER}")));
    }
    let wanted = curve.body.digits();
    let digits = wanted + (wanted + 6) * order / 6;
    let stencil = Stencil { curve, x, centre: curve.at(x, digits)?.value, order, digits };
    let unit = if x.may_be_zero() {
        curve.body_constants.decades().fold(0.0, f64::min) / 2f64.log10()
    } else {
        x.size().log2()
    };
    let known_digits = if stencil.centre.may_be_zero() { f64::INFINITY } else { stencil.centre.estimate.digits() };
    let known_bits = known_digits.min(f64::from(digits)) / 2f64.log10();
    let mut exponent = (unit - known_bits / f64::from(2 * EXTRA_NODES + order as i32) - 3.0).clamp(-1e5, 1e5) as i32;
    let mut best: Option<(i32, Attempt)> = None;
    for _ in 0..MOST_STEPS {
        let attempt = stencil.attempt(exponent)?;
        let change = attempt.as_ref().map_or(-8, |attempt| stencil.better_step(attempt));
        let mut is_progress = best.is_none();
        if let Some(attempt) = attempt.filter(|attempt| attempt.is_smooth) {
            is_progress = best.as_ref().is_none_or(|(known_exponent, known)| {
                // Where two steps contradict each other, the longer has missed something.
                match attempt.enclosure().overlaps(&known.enclosure()) {
                    true => attempt.enclosure().radius() < known.enclosure().radius(),
                    false => exponent < *known_exponent,
                }
            });
            best = if is_progress { Some((exponent, attempt)) } else { best };
        }
        let is_done = |(_, best): &(i32, Attempt)| change.abs() <= 1 || best.enclosure().digits() >= f64::from(wanted);
        if !is_progress || best.as_ref().is_some_and(is_done) {
            break;
        }
        exponent += change;
    }
    let (_, best) = best.ok_or_else(|| curve.body.unreached("no derivative can be found here; there may be a kink"))?;
    let scale = stencil.centre.scale.times_power_of_two(-(unit * f64::from(order)) as i64);
    let value = Number::enclosed(best.enclosure(), best.basis);
    Ok(if value.may_be_zero() { value.with_scale(scale) } else { value })
}

impl Stencil<'_> {
    fn nodes(&self) -> i32 {
        self.order as i32 + EXTRA_NODES
    }

    /// The values on one side: none outside the domain, and `None` if only some can be had.
    fn side(&self, step: &Rational) -> Evaluated<Option<Vec<Number>>> {
        let mut values = Vec::new();
        for j in 1..=self.nodes() {
            let place = self.x.plus(&Number::exact(step.clone() * j), Precision::for_digits(self.digits));
            match self.curve.at(&place, self.digits) {
                Ok(sample) => values.push(sample.value),
                Err(stop) => match stop.failure {
                    Failure::Undefined(_) | Failure::Invalid(_) if values.is_empty() => break,
                    Failure::TimedOut | Failure::Disputed(_) => return Err(stop),
                    _ => return Ok(None),
                },
            }
        }
        Ok(Some(values))
    }

    /// A model starts with no less capital than 0. Below that a quantity has one trivial value, as
    /// ruin is certain, and its derivative at 0 means that from the right.
    fn is_below_all_capital(&self, left: &[Number]) -> bool {
        let is_quantity = |term: &Term| matches!(term.kind, TermKind::Call(Builtin::Quantity(_), _));
        let is_trivial = |value: &Number| value.as_exact().is_some() && value.is_same(&left[0]);
        self.x.is_zero() && left.iter().all(is_trivial) && self.curve.body.term.any(&is_quantity)
    }

    /// With the step 2^exponent.
    fn attempt(&self, exponent: i32) -> Evaluated<Option<Attempt>> {
        let step = Rational::from(1) << exponent;
        let Some(right) = self.side(&step)? else { return Ok(None) };
        let left = self.side(&-step)?.map(|left| if self.is_below_all_capital(&left) { Vec::new() } else { left });
        let Some(left) = left.filter(|left| left.len() + right.len() > 0) else { return Ok(None) };
        let (from, to) = (-(left.len() as i32), right.len() as i32);
        let numbers: Vec<&Number> = left.iter().rev().chain([&self.centre]).chain(&right).collect();
        let values: Vec<Ball> = numbers.iter().map(|number| number.ball(bits_for(self.digits))).collect();
        let shift = -exponent * self.order as i32;
        let through = |first: i32, last: i32| {
            let used = &values[(first - from) as usize..=(last - from) as usize];
            let terms = weights(first, last, self.order).into_iter().zip(used).map(|(weight, value)| value * &weight);
            terms.fold(Ball::zero(64), |sum, term| sum + term).times_power_of_two(shift)
        };
        let with_truncation = |first: i32, last: i32| {
            let (value, coarse) = (through(first, last), through(first - first.signum(), last - last.signum()));
            let truncation = (value.centre() - coarse.centre()).magnitude();
            (value, truncation)
        };
        let (mut value, mut truncation) = with_truncation(from, to);
        let variation = (&values[0] - &values[values.len() / 2]).magnitude().times_power_of_two(shift.into());
        let size = value.magnitude().max(variation / Magnitude::of(f64::from(self.nodes())));
        let is_small = |(value, truncation): &(Ball, Magnitude), share: f64| {
            *truncation <= (size * Magnitude::of(share)).max(value.radius().times_power_of_two(1))
        };
        let enclose = |(value, truncation): (Ball, Magnitude)| value.widened(truncation * Magnitude::of(SAFETY));
        let (is_central, mut is_smooth) = (from == -to, is_small(&(value.clone(), truncation), ROUGHEST));
        if is_central {
            let halves = [with_truncation(from, 0), with_truncation(0, to)];
            is_smooth &= halves.iter().all(|half| is_small(half, ROUGHEST_HALF));
            let ([left, right], central) = (halves.map(enclose), enclose((value.clone(), truncation)));
            is_smooth &= left.overlaps(&right);
            if !central.overlaps(&left) || !central.overlaps(&right) {
                // A higher derivative jumps here, which spoils only the polynomial across it.
                (value, truncation) = (left.hull(&right), Magnitude::ZERO);
            }
        }
        let accuracy = if is_central { 2 * EXTRA_NODES } else { EXTRA_NODES };
        let basis = numbers.iter().map(|number| number.basis()).fold(Basis::Estimated, Basis::max);
        Ok(Some(Attempt { value, truncation, accuracy, is_smooth, basis }))
    }

    /// The change in the step's exponent that would balance truncation and noise.
    fn better_step(&self, attempt: &Attempt) -> i32 {
        let (noise, truncation) = (attempt.value.radius(), attempt.truncation * Magnitude::of(SAFETY));
        let size = attempt.value.magnitude();
        let wanted = size * Magnitude::power_of_ten(-(self.curve.body.digits() as i32) - 1);
        if !attempt.is_smooth {
            -6
        } else if truncation.is_zero() && noise.is_zero() {
            0
        } else if truncation > noise.times_power_of_two(4) {
            let excess = truncation.log2() - noise.max(wanted).log2();
            -(excess / f64::from(attempt.accuracy + self.order as i32)).ceil().clamp(0.0, 200.0) as i32
        } else {
            // The truncation error is hidden in the noise, so aim at the digits that the values have.
            let lacking = self.centre.estimate.digits().min(f64::from(self.digits)) * 0.75 - attempt.value.digits();
            (lacking / 2f64.log10() / f64::from(self.order)).clamp(0.0, 24.0) as i32
        }
    }
}

/// The weights that give the derivative at 0 of the polynomial through the whole numbers from
/// `first` to `last`: order! times the coefficient of x^order in each Lagrange polynomial.
fn weights(first: i32, last: i32, order: u32) -> Vec<Rational> {
    let weight = |node: i32| {
        let mut coefficients = vec![Integer::new(); order as usize + 1];
        coefficients[0] = Integer::factorial(order).into();
        let mut divisor = Integer::from(1);
        for other in (first..=last).filter(|&other| other != node) {
            for k in (0..coefficients.len()).rev() {
                let lower = k.checked_sub(1).map_or_else(Integer::new, |k| coefficients[k].clone());
                coefficients[k] = lower - &coefficients[k] * other;
            }
            divisor *= node - other;
        }
        Rational::from((coefficients.swap_remove(order as usize), divisor))
    };
    (first..=last).map(weight).collect()
}
