//! The closed form for a Coxian law, with distinct, equal or nearly equal rates.
//!
//! Let phase i be left at the rate μᵢ, and wⱼ = exitⱼ·advance₁···advanceⱼ₋₁. With divided differences
//! of f(x) = e^(xt), which are confluent where nodes coincide,
//!
//! ```text
//! E[e^(zV); D < t] = Σ wⱼ·f[z, −μ₁, …, −μⱼ]      E[Vᵏ; D < t] = k!·Σ wⱼ·f[0, …, 0, −μ₁, …, −μⱼ]
//! ```
//!
//! with k + 1 zeros. Rates are exact, so it is known which are equal, and how many bits the others cost.

use std::collections::BTreeMap;

use rug::Rational;
use ruincheck_law::Coxian;
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Estimate, Outcome};

use super::Variable;

const MOST_GUARD_BITS: f64 = 20_000.0;

/// f[x₁], f[x₁, x₂], … for f(x) = e^(xt).
///
/// Each distinct node keeps the Taylor coefficients of g(y) = f[x₁, …, xⱼ, y] that it has yet to give.
fn divided_differences(nodes: &[&Rational], time: &Ball) -> Vec<Ball> {
    let mut jets = BTreeMap::<&Rational, Vec<Ball>>::new();
    for &node in nodes {
        let jet = jets.entry(node).or_default();
        jet.push(jet.last().map_or_else(|| (time * node).exp(), |last| last * time / jet.len() as i64));
    }
    let step = |&node: &&Rational| {
        let difference = jets.get_mut(node).expect("every node has a jet").remove(0);
        for (&other, jet) in jets.iter_mut().filter(|(other, jet)| !jet.is_empty() && **other != node) {
            let (gap, mut before) = (Ball::new(&Rational::from(other - node), time.bits()), &difference);
            for coefficient in jet {
                *coefficient -= before;
                *coefficient /= &gap;
                before = coefficient;
            }
        }
        difference
    };
    nodes.iter().map(step).collect()
}

/// About how many bits the differences lose to nodes that are close on the scale 1/t.
fn guard_bits(nodes: &[Rational], time: &Rational) -> u32 {
    let log2 = |x: &Rational| f64::from(x.numer().significant_bits()) - f64::from(x.denom().significant_bits());
    let lost = |a: &Rational| {
        let gaps = nodes.iter().filter(|b| a != *b).map(|b| Rational::from(a - b));
        gaps.map(|gap| (4.0 - log2(&gap) - log2(time)).max(0.0)).sum::<f64>()
    };
    nodes.iter().chain([&Rational::new()]).map(lost).fold(0.0, f64::max).min(MOST_GUARD_BITS) as u32
}

pub(super) struct Lead {
    /// −μᵢ.
    nodes: Vec<Rational>,
    weights: Vec<Ball>,
    time: Ball,
    /// f[−μ₁, …, −μⱼ].
    differences: Vec<Ball>,
    missing: Ball,
}

impl Lead {
    pub(super) fn new(law: &Coxian, time: &Rational, bits: u32) -> Self {
        let nodes: Vec<_> = law.leaving_rates().into_iter().map(|rate| -rate).collect();
        let bits = bits + guard_bits(&nodes, time);
        let time = Ball::new(time, bits);
        let differences = divided_differences(&nodes.iter().collect::<Vec<_>>(), &time);
        let mut reached = vec![Ball::one(bits)];
        for (j, advance) in law.advance.iter().enumerate() {
            reached.push(&reached[j] * advance);
        }
        let weights = reached.iter().zip(&law.exit).map(|(reached, exit)| reached * exit).collect();
        Self { missing: dot(&reached, &differences), nodes, weights, time, differences }
    }

    /// Σ wⱼ·f[first, …, first, −μ₁, …, −μⱼ].
    fn sum_after(&self, first: &Rational, count: usize) -> Ball {
        let nodes: Vec<_> = std::iter::repeat_n(first, count).chain(&self.nodes).collect();
        dot(&self.weights, &divided_differences(&nodes, &self.time)[count..])
    }
}

impl Variable for Lead {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        Ok(Estimate::proven(self.sum_after(&Rational::new(), k as usize + 1) * (1..=i64::from(k)).product::<i64>()))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        let z = z.with_bits(self.time.bits());
        let (mut difference, mut sum) = ((&z * &self.time).exp(), Ball::zero(z.bits()));
        for ((node, known), weight) in self.nodes.iter().zip(&self.differences).zip(&self.weights) {
            let gap = &z - node;
            if gap.contains_zero() {
                // As 0 ≤ V ≤ t, moving z to the node changes the value by at most this factor.
                return Ok(self.sum_after(node, 1) * (gap * &self.time).exp());
            }
            difference = (difference - known) / gap;
            sum.add_product(weight, &difference);
        }
        Ok(sum)
    }

    fn missing(&self) -> Outcome<Ball> {
        Ok(self.missing.clone())
    }
}

/// Works backwards from the last phase, conditioning on how each is left.
pub(super) struct Whole(pub(super) Coxian);

impl Variable for Whole {
    fn moment(&self, k: u32) -> Outcome<Estimate> {
        let (mut first, mut second) = (Rational::new(), Rational::new());
        for (i, leaving) in self.0.leaving_rates().iter().enumerate().rev() {
            let advance = self.0.advance.get(i).cloned().unwrap_or_default();
            first = (first * &advance + 1) / leaving;
            second = (second * advance + first.clone() * 2) / leaving;
        }
        Ok(Estimate::Exact(if k == 1 { first } else { second }))
    }

    fn mgf(&self, z: &Ball) -> Outcome<Ball> {
        let mut onwards = Ball::zero(z.bits());
        for (i, leaving) in self.0.leaving_rates().iter().enumerate().rev() {
            let advance = self.0.advance.get(i).cloned().unwrap_or_default();
            onwards = (onwards * &advance + &self.0.exit[i]) / (-z + leaving);
        }
        Ok(onwards)
    }
}
