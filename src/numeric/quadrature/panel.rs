//! One stretch of the range, with its samples and its sum.
//!
//! The error is taken from the last Chebyshev coefficients of the interpolant. The rule has nodes
//! at both ends, so a kink or a jump cannot slip between two panels.

use std::cell::Cell;

use super::layout::Stretch;
use super::real::Real;
use super::rules::TAIL;
use crate::numeric::{Deadline, Failure, Magnitude, Outcome};

pub(super) const FIRST_ORDER: usize = 16;

/// The integrand, and what is asked of its integral.
pub(super) struct Sampler<'f, R> {
    f: &'f dyn Fn(&R) -> Outcome<Vec<R>>,
    pub(super) bits: u32,
    pub(super) tolerance: Magnitude,
    budget: Cell<usize>,
    entries: Cell<Option<usize>>,
    /// Set once more bits were seen not to sharpen the values.
    blunt: Cell<bool>,
    deadline: Deadline,
}

impl<'f, R: Real> Sampler<'f, R> {
    pub(super) fn new(
        f: &'f dyn Fn(&R) -> Outcome<Vec<R>>,
        bits: u32,
        tolerance: Magnitude,
        budget: usize,
        deadline: Deadline,
    ) -> Self {
        Self { f, bits, tolerance, budget: budget.into(), entries: None.into(), blunt: false.into(), deadline }
    }

    /// The share of its panel by which a node is moved off an end.
    pub(super) fn nudge(&self) -> Magnitude {
        self.tolerance.times_power_of_two(-12)
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.budget.get() == 0
    }

    /// The point `origin + offset` and the values there, with more bits where they cancel.
    pub(super) fn at(&self, origin: &R, offset: &R) -> Outcome<(R, Vec<R>)> {
        let mut x = origin.shifted(offset, self.bits);
        let mut values = self.evaluate(&x);
        for bits in [2, 4, 12].map(|factor| factor * self.bits) {
            let noise = self.excess_noise(&values);
            let hopeless = self.blunt.get() && noise.is_finite();
            if !R::REFINABLE || noise.is_zero() || hopeless {
                break;
            }
            x = origin.shifted(offset, bits);
            values = self.evaluate(&x);
            let underflow = noise < Magnitude::power_of_two(-(1 << 29));
            if noise.is_finite() && self.excess_noise(&values).times_power_of_two(8) > noise {
                self.blunt.set(!underflow && values.iter().flatten().all(|value| value.noise() < value.size()));
                break;
            }
        }
        match values? {
            values if values.iter().all(|value| value.size().is_finite()) => Ok((x, values)),
            _ => Err(Failure::unreached("the integrand has no finite value at a point of the range")),
        }
    }

    fn evaluate(&self, x: &R) -> Outcome<Vec<R>> {
        self.deadline.check()?;
        self.budget.set(self.budget.get().saturating_sub(1));
        let values = (self.f)(x)?;
        if values.is_empty() || self.entries.replace(Some(values.len())).is_some_and(|count| count != values.len()) {
            return Err(Failure::invalid("the integrand is empty, or changes its shape"));
        }
        Ok(values)
    }

    /// The largest error among the values that lack the digits asked for.
    fn excess_noise(&self, values: &Outcome<Vec<R>>) -> Magnitude {
        match values {
            Ok(values) => values
                .iter()
                .filter(|value| !value.size().is_finite() || value.noise() > self.tolerance * value.size())
                .fold(Magnitude::ZERO, |worst, value| worst.max(value.noise())),
            Err(Failure::Imprecise(_)) => Magnitude::INFINITE,
            Err(_) => Magnitude::ZERO,
        }
    }
}

/// The values at a node, times dx/dt.
pub(super) struct Sample<R> {
    pub(super) values: Vec<R>,
    /// How far the node may be from its place, in t.
    pub(super) grain: Magnitude,
}

/// One entry of an integral.
#[derive(Clone)]
pub(super) struct Sum<R> {
    pub(super) value: R,
    pub(super) mass: Magnitude,
    /// The error that refinement can lower.
    pub(super) truncation: Magnitude,
    /// The error that comes with the samples.
    pub(super) noise: Magnitude,
    /// Whether the first or the last node alone seems to cause the truncation error.
    pub(super) leans: [bool; 2],
}

impl<R> Sum<R> {
    pub(super) fn error(&self) -> Magnitude {
        self.truncation + self.noise
    }
}

pub(super) struct Panel<R> {
    pub(super) stretch: Stretch<R>,
    pub(super) samples: Vec<Sample<R>>,
    pub(super) sums: Vec<Sum<R>>,
    /// The truncation errors of the rule of half the order.
    pub(super) coarse: Vec<Magnitude>,
}

impl<R: Real> Panel<R> {
    pub(super) fn new(stretch: Stretch<R>, sampler: &Sampler<R>) -> Outcome<Self> {
        let rule = R::rule(FIRST_ORDER, sampler.bits);
        let samples = rule.nodes.iter().map(|node| stretch.sample(node, sampler)).collect::<Outcome<_>>()?;
        let mut panel = Self { stretch, samples, sums: Vec::new(), coarse: Vec::new() };
        panel.sums = panel.add_up(2, sampler.bits);
        panel.update(sampler.bits);
        Ok(panel)
    }

    pub(super) fn order(&self) -> usize {
        self.samples.len() - 1
    }

    pub(super) fn double_order(&mut self, sampler: &Sampler<R>) -> Outcome<()> {
        let rule = R::rule(2 * self.order(), sampler.bits);
        for (j, known) in std::mem::take(&mut self.samples).into_iter().enumerate() {
            if j > 0 {
                self.samples.push(self.stretch.sample(&rule.nodes[2 * j - 1], sampler)?);
            }
            self.samples.push(known);
        }
        self.update(sampler.bits);
        Ok(())
    }

    fn update(&mut self, bits: u32) {
        self.coarse = self.sums.iter().map(|sum| sum.truncation).collect();
        self.sums = self.add_up(1, bits);
    }

    /// The sums over every `stride`-th sample.
    fn add_up(&self, stride: usize, bits: u32) -> Vec<Sum<R>> {
        let samples: Vec<&Sample<R>> = self.samples.iter().step_by(stride).collect();
        (0..samples[0].values.len()).map(|entry| self.sum(&samples, entry, bits)).collect()
    }

    fn sum(&self, samples: &[&Sample<R>], entry: usize, bits: u32) -> Sum<R> {
        let order = samples.len() - 1;
        let rule = R::rule(order, bits);
        let width = self.stretch.width.size();
        let apply = |row: &[R]| {
            let mut total = R::of(0.0, bits);
            row.iter().zip(samples).for_each(|(factor, sample)| total.add_product(factor, &sample.values[entry]));
            total
        };
        let (mut mass, mut noise) = (Magnitude::ZERO, Magnitude::ZERO);
        for (j, (weight, sample)) in rule.weights.iter().zip(samples).enumerate() {
            let (value, neighbour) = (&sample.values[entry], &samples[j.abs_diff(1)].values[entry]);
            mass = mass + weight.size() * value.size() * width;
            // Moving a node changes the sum by the distance times the rise of the integrand beside it.
            noise = noise + weight.size() * value.noise() * width + sample.grain * value.minus(neighbour).size();
        }
        noise = noise + mass.times_power_of_two(2 - i64::from(bits));
        let tail = rule.tail.each_ref().map(|row| apply(row));
        let tail_size = tail.iter().fold(Magnitude::ZERO, |sum, coefficient| sum + coefficient.size());
        let leans = [1.0, -1.0].map(|sign: f64| {
            let step = tail[TAIL - 1].minus(&tail[0].times(&R::of(sign.powi(TAIL as i32 - 1), bits)));
            let next = tail[1].minus(&tail[0].times(&R::of(sign, bits)));
            step.size() < tail[0].size() && next.size().times_power_of_two(2) < tail[0].size()
        });
        // Coefficients that are only the samples' noise say nothing of a kink, so they get no safety factor.
        let drowned = tail_size * width <= noise.times_power_of_two(3);
        let (truncation, noise) = match drowned {
            true => (Magnitude::ZERO, noise + tail_size * width),
            false => (tail_size * width * Magnitude::of(order as f64 / 2.0), noise),
        };
        Sum { value: apply(&rule.weights).times(&self.stretch.width), mass, truncation, noise, leans }
    }
}
