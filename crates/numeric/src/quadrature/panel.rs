//! One stretch of the range, with its samples and its sum.
//!
//! The error is taken from the last Chebyshev coefficients of the interpolant. The rule has nodes
//! at both ends, so a kink or a jump cannot slip between two panels.

use std::cell::Cell;

use super::layout::Stretch;
use super::rules::{TAIL, chebyshev};
use crate::{Ball, Deadline, Failure, Magnitude, Outcome};

pub(super) const FIRST_ORDER: usize = 16;

/// The integrand, and what is asked of its integral.
pub(super) struct Sampler<'f> {
    f: &'f dyn Fn(&Ball) -> Outcome<Vec<Ball>>,
    pub(super) bits: u32,
    pub(super) tolerance: Magnitude,
    budget: Cell<usize>,
    entries: Cell<Option<usize>>,
    /// Set once more bits were seen not to sharpen the values.
    blunt: Cell<bool>,
    deadline: Deadline,
}

impl<'f> Sampler<'f> {
    pub(super) fn new(
        f: &'f dyn Fn(&Ball) -> Outcome<Vec<Ball>>,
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
    pub(super) fn at(&self, origin: &Ball, offset: &Ball) -> Outcome<(Ball, Vec<Ball>)> {
        let mut x = origin.shifted(offset, self.bits);
        let mut values = self.evaluate(&x);
        for bits in [2, 4, 12].map(|factor| factor * self.bits) {
            let noise = self.excess_noise(&values);
            let hopeless = self.blunt.get() && noise.is_finite();
            if noise.is_zero() || hopeless {
                break;
            }
            x = origin.shifted(offset, bits);
            values = self.evaluate(&x);
            let underflow = noise < Magnitude::power_of_two(-(1 << 29));
            if noise.is_finite() && self.excess_noise(&values).times_power_of_two(8) > noise {
                self.blunt.set(!underflow && values.iter().flatten().all(|value| value.radius() < value.size()));
                break;
            }
        }
        match values? {
            values if values.iter().all(|value| value.size().is_finite()) => Ok((x, values)),
            _ => Err(Failure::unreached("the integrand has no finite value at a point of the range")),
        }
    }

    fn evaluate(&self, x: &Ball) -> Outcome<Vec<Ball>> {
        self.deadline.check()?;
        self.budget.set(self.budget.get().saturating_sub(1));
        let values = (self.f)(x)?;
        if values.is_empty() || self.entries.replace(Some(values.len())).is_some_and(|count| count != values.len()) {
            return Err(Failure::invalid("the integrand is empty, or changes its shape"));
        }
        Ok(values)
    }

    /// The largest error among the values that lack the digits asked for.
    fn excess_noise(&self, values: &Outcome<Vec<Ball>>) -> Magnitude {
        match values {
            Ok(values) => values
                .iter()
                .filter(|value| !value.size().is_finite() || value.radius() > self.tolerance * value.size())
                .fold(Magnitude::ZERO, |worst, value| worst.max(value.radius())),
            Err(Failure::Imprecise(_)) => Magnitude::INFINITE,
            Err(_) => Magnitude::ZERO,
        }
    }
}

/// The values at a node, times dx/dt.
pub(super) struct Sample {
    pub(super) values: Vec<Ball>,
    /// How far the node may be from its place, in t.
    pub(super) grain: Magnitude,
}

/// One entry of an integral.
#[derive(Clone)]
pub(super) struct Sum {
    pub(super) value: Ball,
    pub(super) mass: Magnitude,
    /// The error that refinement can lower.
    pub(super) truncation: Magnitude,
    /// The error that comes with the samples.
    pub(super) noise: Magnitude,
    /// Whether the first or the last node alone seems to cause the truncation error.
    pub(super) leans: [bool; 2],
}

impl Sum {
    pub(super) fn error(&self) -> Magnitude {
        self.truncation + self.noise
    }
}

pub(super) struct Panel {
    pub(super) stretch: Stretch,
    pub(super) samples: Vec<Sample>,
    pub(super) sums: Vec<Sum>,
    /// The truncation errors of the rule of half the order.
    pub(super) coarse: Vec<Magnitude>,
}

impl Panel {
    pub(super) fn new(stretch: Stretch, sampler: &Sampler) -> Outcome<Self> {
        let rule = chebyshev(FIRST_ORDER, sampler.bits);
        let samples = rule.nodes.iter().map(|node| stretch.sample(node, sampler)).collect::<Outcome<_>>()?;
        let mut panel = Self { stretch, samples, sums: Vec::new(), coarse: Vec::new() };
        panel.sums = panel.add_up(2, sampler.bits);
        panel.update(sampler.bits);
        Ok(panel)
    }

    pub(super) fn order(&self) -> usize {
        self.samples.len() - 1
    }

    pub(super) fn double_order(&mut self, sampler: &Sampler) -> Outcome<()> {
        let rule = chebyshev(2 * self.order(), sampler.bits);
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
    fn add_up(&self, stride: usize, bits: u32) -> Vec<Sum> {
        let samples: Vec<&Sample> = self.samples.iter().step_by(stride).collect();
        (0..samples[0].values.len()).map(|entry| self.sum(&samples, entry, bits)).collect()
    }

    fn sum(&self, samples: &[&Sample], entry: usize, bits: u32) -> Sum {
        let order = samples.len() - 1;
        let rule = chebyshev(order, bits);
        let width = self.stretch.width.size();
        let apply = |row: &[Ball]| {
            let mut total = Ball::zero(bits);
            row.iter().zip(samples).for_each(|(factor, sample)| total.add_product(factor, &sample.values[entry]));
            total
        };
        let (mut mass, mut noise) = (Magnitude::ZERO, Magnitude::ZERO);
        for (j, (weight, sample)) in rule.weights.iter().zip(samples).enumerate() {
            let (value, neighbour) = (&sample.values[entry], &samples[j.abs_diff(1)].values[entry]);
            mass = mass + weight.size() * value.size() * width;
            // Moving a node changes the sum by the distance times the rise of the integrand beside it.
            noise = noise + weight.size() * value.radius() * width + sample.grain * (value - neighbour).size();
        }
        noise = noise + mass.times_power_of_two(2 - i64::from(bits));
        let tail = rule.tail.each_ref().map(|row| apply(row));
        let tail_size = tail.iter().fold(Magnitude::ZERO, |sum, coefficient| sum + coefficient.size());
        let leans = [1, -1].map(|sign: i64| {
            let step = &tail[TAIL - 1] - &tail[0] * sign.pow(TAIL as u32 - 1);
            let next = &tail[1] - &tail[0] * sign;
            step.size() < tail[0].size() && next.size().times_power_of_two(2) < tail[0].size()
        });
        // Coefficients that are only the samples' noise say nothing of a kink, so they get no safety factor.
        let drowned = tail_size * width <= noise.times_power_of_two(3);
        let (truncation, noise) = match drowned {
            true => (Magnitude::ZERO, noise + tail_size * width),
            false => (tail_size * width * Magnitude::of(order as f64 / 2.0), noise),
        };
        Sum { value: apply(&rule.weights) * &self.stretch.width, mass, truncation, noise, leans }
    }
}
