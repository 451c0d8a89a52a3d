//! A phase-type law in `f64`.
//!
//! A time is split into powers of two and a short rest. The transition matrices over the powers are
//! computed once in high precision, and the rest is uniformised, so every sum has positive terms.

use std::sync::OnceLock;

use rand::RngExt;
use rand_distr::Exp1;
use rug::Rational;
use ruincheck_numeric::random::Stream;
use ruincheck_numeric::{Ball, Matrix};

use super::{choose, least_passing};
use crate::PhaseType;
use crate::family::Tail;

/// A chain that jumps more often than this on average is sampled by inversion.
const MOST_JUMPS: f64 = 2000.0;

/// How a phase is left: for another, or for good.
#[derive(Debug)]
struct Phase {
    rate: f64,
    next: Vec<(f64, Option<usize>)>,
}

#[derive(Debug)]
pub(super) struct Chain {
    law: PhaseType,
    start: Vec<(f64, usize)>,
    phases: Vec<Phase>,
    exits: Vec<f64>,
    fastest: f64,
    /// The entries of I + G/fastest that are not zero, where G includes the absorbing state.
    uniformised: Vec<(usize, usize, f64)>,
    mean_jumps: f64,
    /// Doubling times with their transition matrices, up to one after which all is absorbed.
    ladder: OnceLock<Vec<(f64, Matrix<f64>)>>,
}

impl Chain {
    pub(super) fn new(law: &PhaseType, mean_jumps: f64) -> Self {
        let (order, fastest, whole) = (law.order(), law.fastest_rate(), law.absorbing_generator());
        let phase = |i: usize| {
            let rate = -whole[(i, i)].clone();
            let targets = (0..=order).filter(|&j| whole[(i, j)] > 0);
            let next = targets.map(|j| ((whole[(i, j)].clone() / &rate).to_f64(), (j < order).then_some(j))).collect();
            Phase { rate: rate.to_f64(), next }
        };
        let lifted = whole.shifted(&fastest);
        let places = (0..=order).flat_map(|i| (0..=order).map(move |j| (i, j))).filter(|&at| lifted[at] > 0);
        Self {
            law: law.clone(),
            start: law.initial.iter().map(Rational::to_f64).zip(0..).filter(|(p, _)| *p > 0.0).collect(),
            phases: (0..order).map(phase).collect(),
            exits: law.exit_rates().iter().map(Rational::to_f64).collect(),
            fastest: fastest.to_f64(),
            uniformised: places.map(|(i, j)| (i, j, (lifted[(i, j)].clone() / &fastest).to_f64())).collect(),
            mean_jumps,
            ladder: OnceLock::new(),
        }
    }

    fn build_ladder(&self) -> Vec<(f64, Matrix<f64>)> {
        let order = self.phases.len();
        let mut time = (-self.fastest.log2().ceil() - 2.0).exp2();
        let mean = crate::family::Family::moment(&self.law, 1, 64).map_or(0.0, |mean| mean.to_f64());
        let bits = 128 + (mean * self.fastest).log2().clamp(0.0, 2048.0) as u32;
        let mut power = self.law.absorbing_generator().enclose(bits).scaled(&Ball::new(time, bits)).exp();
        let mut ladder = Vec::new();
        while time.is_normal() {
            let matrix = power.map(Ball::to_f64);
            let absorbed = (0..order).all(|i| matrix.row(i)[..order].iter().all(|&p| p == 0.0));
            ladder.push((time, matrix));
            if absorbed {
                break;
            }
            (time, power) = (2.0 * time, power.times(&power));
        }
        ladder
    }

    /// The probability of each phase at time x, and last that of having been absorbed.
    fn occupation(&self, mut x: f64) -> Vec<f64> {
        let (order, ladder) = (self.phases.len(), self.ladder.get_or_init(|| self.build_ladder()));
        let (mut row, mut next) = (vec![0.0; order + 1], vec![0.0; order + 1]);
        if ladder.last().is_none_or(|(longest, _)| x >= 2.0 * longest) {
            row[order] = 1.0;
            return row;
        }
        self.start.iter().for_each(|&(probability, i)| row[i] = probability);
        for (time, matrix) in ladder.iter().rev() {
            if x >= *time {
                x -= time;
                next.fill(0.0);
                for (i, weight) in row.iter().enumerate() {
                    next.iter_mut().zip(matrix.row(i)).for_each(|(sum, entry)| *sum += weight * entry);
                }
                std::mem::swap(&mut row, &mut next);
            }
        }
        self.advance_briefly(row, x * self.fastest)
    }

    /// Σ e⁻ᵐ·mᵏ/k!·row·Pᵏ for a small mean number m of events.
    fn advance_briefly(&self, mut sum: Vec<f64>, events: f64) -> Vec<f64> {
        let (mut term, mut next, mut count) = (sum.clone(), sum.clone(), 0.0);
        while term.iter().zip(&sum).any(|(term, sum)| *term > 1e-17 * sum) {
            count += 1.0;
            next.fill(0.0);
            let factor = events / count;
            self.uniformised.iter().for_each(|&(i, j, probability)| next[j] += term[i] * probability * factor);
            std::mem::swap(&mut term, &mut next);
            sum.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
        }
        let none = (-events).exp();
        sum.into_iter().map(|sum| sum * none).collect()
    }

    pub(super) fn tail(&self, tail: Tail, x: f64) -> f64 {
        let occupation = self.occupation(x);
        let (transient, absorbed) = occupation.split_at(self.phases.len());
        if tail == Tail::Lower { absorbed } else { transient }.iter().sum::<f64>().min(1.0)
    }

    pub(super) fn density(&self, x: f64) -> f64 {
        self.occupation(x).iter().zip(&self.exits).map(|(probability, rate)| probability * rate).sum()
    }

    /// For each order of size among the rates, times by which such a phase is likely, and sure, to be over.
    pub(super) fn time_scales(&self) -> impl Iterator<Item = f64> {
        self.phases.iter().map(|phase| 16f64.powf(-phase.rate.log(16.0).floor())).flat_map(|time| [time, 16.0 * time])
    }

    pub(super) fn sampling_work(&self) -> f64 {
        if self.mean_jumps > MOST_JUMPS { 500.0 * (self.phases.len() as f64 + 1.0).powi(2) } else { self.mean_jumps }
    }

    pub(super) fn sample(&self, stream: &mut Stream) -> f64 {
        if self.mean_jumps > MOST_JUMPS {
            let level = (-stream.sample::<f64, _>(Exp1)).exp();
            return least_passing(|x| self.tail(Tail::Upper, x) <= level);
        }
        let (mut time, mut current) = (0.0, Some(*choose(&self.start, stream)));
        while let Some(phase) = current.map(|i| &self.phases[i]) {
            time += stream.sample::<f64, _>(Exp1) / phase.rate;
            current = *choose(&phase.next, stream);
        }
        time
    }
}
