//! The Wiener–Hopf factorisation of a walk on a lattice, for any waits. With f the generating function
//! of a step, φ(z) = (1 − f(z))/(1 − 1/z) has no zero between the circle of the descending ladder
//! heights and that of the adjustment coefficient. There ln φ splits by Fourier transform into its
//! positive powers ln φ₊ and the rest, and the greatest loss M has E z^M = φ₊(1)/φ₊(z).
//!
//! The period is doubled until the coefficients have died out half way round. Dispersed laws are
//! extrapolated; if a step has atoms, the laws are rounded both ways instead, which gives bounds.
//! Two heavy tails leave no room between the circles, so the waits are then capped far out.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use rug::Rational;
use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::interrupt::checkpoint;
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::roots::brent;
use ruincheck_numeric::{Estimate, Outcome};
use rustfft::FftPlannerScalar;

use super::walk::Walk;
use super::{Lattice, between, cells, extrapolate, interpolate, stencil, times_exp, too_many_cells};
use crate::insurer::Ruin;
use crate::insurer::inversion::decay_rate;
use crate::insurer::profile::{Profile, from_tables, mean_of};
use crate::insurer::terms::is_heavy;

pub(crate) const WIENER_HOPF: Method<Ruin> = Method {
    about: MethodAbout {
        name: "Wiener–Hopf on a lattice",
        derivation: "the Wiener–Hopf factorisation",
        covers: "waits that are not exponential, and any claims",
        reach: 7,
        pace: Pace::Slow,
    },
    applies: |question| !question.is_poisson(),
    compute,
};

const MOST_POINTS: usize = 1 << 19;
/// The circle lies so far inside that of γ that the positive powers fall by e to this power in a period.
const DAMPING: f64 = 56.0;
/// The least period, in capitals. Undoing the damping then costs three digits.
const PERIOD: f64 = 8.0;
/// The coefficients half way round may be this large, beside the greatest.
const ALIASING: f64 = 1e-11;

/// ln Σ termsⱼ·e^(θj).
fn ln_series(terms: &[f64], tilt: f64) -> f64 {
    Lattice { masses: terms.to_vec(), tails: vec![0.0; terms.len()] }.cumulant(tilt)
}

/// The coefficient of the walk on the lattice, which lies close to `near`.
fn own_decay([claims, waits]: &[Lattice; 2], near: f64) -> Option<f64> {
    if near == 0.0 {
        return Some(0.0);
    }
    let mut balance =
        |tilt: f64| claims.cumulant(tilt) + ln_series(&waits.tails, -tilt) - tilt - ln_series(&claims.tails, tilt);
    let high = [1.01, 2.0, 64.0].map(|share| share * near).into_iter().find(|high| balance(*high) < 0.0)?;
    let low = [0.99, 0.5, 1.0 / 64.0].map(|share| share * near).into_iter().find(|low| balance(*low) > 0.0)?;
    brent(&mut balance, low, high, 0.1 / (near * claims.last() as f64).max(10.0)).ok()
}

/// The points z = e^(θ − 2πik/n), at which a Fourier transform evaluates a tilted series.
struct Circle {
    tilt: f64,
    period: usize,
    planner: FftPlannerScalar<f64>,
}

impl Circle {
    fn point(&self, k: usize) -> Complex64 {
        Complex64::from_polar(self.tilt.exp(), -TAU * k as f64 / self.period as f64)
    }

    fn values(&mut self, terms: impl Iterator<Item = f64>) -> Vec<Complex64> {
        checkpoint();
        let mut values: Vec<_> = terms.map(Complex64::from).collect();
        values.resize(self.period, Complex64::ZERO);
        ruincheck_numeric::work::count_transform(values.len());
        self.planner.plan_fft_forward(self.period).process(&mut values);
        values
    }

    fn terms(&mut self, mut values: Vec<Complex64>) -> Vec<f64> {
        ruincheck_numeric::work::count_transform(values.len());
        self.planner.plan_fft_inverse(self.period).process(&mut values);
        values.iter().map(|value| value.re / self.period as f64).collect()
    }

    /// The tilted terms of ln φ, and how much cancels in φ = X(z)·T_W(1/z) − z·T_X(z), where the T are
    /// the series of the tails.
    fn logarithm(&mut self, [claims, waits]: &[Lattice; 2]) -> (Vec<f64>, f64) {
        let [passing, waiting] = [(claims, self.tilt), (waits, -self.tilt)].map(|(law, tilt)| {
            self.values(law.tails.iter().zip(0..).map(|(tail, j)| times_exp(*tail, tilt * f64::from(j))))
        });
        let symbol = |k: usize| {
            let z = self.point(k);
            (1.0 - (1.0 - z) * passing[k]) * waiting[k].conj() - z * passing[k]
        };
        let (cancelled, values) =
            (passing[0].re / symbol(0).norm(), (0..self.period).map(|k| symbol(k).ln()).collect());
        (self.terms(values), cancelled)
    }
}

/// P(M > i) at some points, or `None` if the period is too short. `beyond` is the part of the mean
/// claim that lies past it.
fn tails(laws: &[Lattice; 2], decay: f64, beyond: f64, points: impl Iterator<Item = usize>) -> Option<Vec<Level>> {
    let ([claims, waits], period) = (laws, laws[0].tails.len());
    let tilt = own_decay(laws, decay)? - DAMPING / period as f64;
    if tilt.abs() * (period as f64) < 1.0
        || times_exp(waits.tails[period - 1], -tilt * period as f64) > ALIASING / period as f64
    {
        return None;
    }
    let mut circle = Circle { tilt, period, planner: FftPlannerScalar::new() };
    let (series, cancelled) = circle.logarithm(laws);
    let aliasing: f64 = series[period * 31 / 64..period * 33 / 64].iter().map(|term| term.abs()).sum();
    if aliasing.is_nan() || aliasing > ALIASING {
        return None;
    }
    // ln φ₊(1) comes from the half of the series whose terms shrink when the tilt is undone.
    let at_one = |terms: &mut dyn Iterator<Item = &f64>| -> f64 {
        terms.zip(1..period / 2).map(|(term, j)| term * (-tilt.abs() * j as f64).exp()).sum()
    };
    let drift = waits.tails.iter().zip(&claims.tails).rev().fold(-beyond, |sum, (wait, claim)| sum + (wait - claim));
    let escape = if tilt > 0.0 {
        at_one(&mut series[1..].iter())
    } else {
        drift.ln() - series[0] - at_one(&mut series.iter().rev())
    };
    let rising = circle.values(std::iter::once(0.0).chain(series[1..period / 2].iter().copied()));
    let tail = |(k, rising): (usize, Complex64)| (1.0 - (escape - rising).exp()) / (1.0 - circle.point(k));
    let values = rising.into_iter().enumerate().map(tail).collect();
    let (tilted, noise) = (circle.terms(values), 2.0 * aliasing + 16.0 * f64::EPSILON * (4.0 + cancelled));
    let level = |i: usize| {
        let factor = (-tilt * i as f64).exp();
        Level { value: tilted[i] * factor, noise: noise * factor, roughness: 0.0 }
    };
    Some(points.map(level).collect())
}

struct Solver<'a> {
    question: &'a Ruin,
    walk: Walk<'a>,
    claims: &'a Profile,
    decay: f64,
    /// The waits, if they are to be capped.
    capped: Option<Arc<Profile>>,
    /// The length that a period is known to need.
    length: f64,
}

impl Solver<'_> {
    fn period(&self, step: &Rational) -> usize {
        ((self.length / step.to_f64()).clamp(256.0, 1e12) as usize).next_power_of_two()
    }

    /// The share of the drift that a cap on the premium of a wait takes away. That adds about this
    /// share of ψ(cap) to the probability of ruin.
    fn drift_lost(&self, cap: f64) -> Outcome<f64> {
        let (Some(waits), model) = (&self.capped, &self.question.model) else { return Ok(0.0) };
        let premium = model.premium.to_f64();
        Ok(waits.excess()?.at(cap / premium) / (mean_of(&model.waits) - mean_of(&model.claims) / premium))
    }

    /// `laws` gives the lattices up to a last point. Claims past it are dispersed, and moved by `shift` cells.
    fn tails(
        &mut self,
        step: &Rational,
        laws: &dyn Fn(&Walk, usize) -> [Lattice; 2],
        shift: f64,
        points: Range<usize>,
    ) -> Outcome<Option<Vec<Level>>> {
        let width = step.to_f64();
        while self.period(step) <= MOST_POINTS {
            let period = self.period(step);
            let (mut laws, cap) = (laws(&self.walk, period - 1), period / PERIOD as usize);
            if self.capped.is_some() {
                laws[1].tails[cap..].fill(0.0);
            }
            let beyond = self.claims.excess()?.at(period as f64 * width) / width + shift * laws[0].tails[period - 1];
            if let Some(mut tails) = tails(&laws, self.decay * width, beyond, points.clone().chain([cap])) {
                let at_cap = tails.pop().map_or(0.0, |level| level.value.abs() + level.noise);
                let added = 2.0 * self.drift_lost(cap as f64 * width)? * at_cap;
                return Ok(Some(
                    tails.into_iter().map(|level| Level { noise: level.noise + added, ..level }).collect(),
                ));
            }
            self.length = 1.99 * period as f64 * width;
        }
        Ok(None)
    }

    /// A dispersed point i stands for the capital i + ½.
    fn dispersed(&mut self, step: &Rational) -> Outcome<Option<Level>> {
        let place = Rational::from(&self.question.capital / step).to_f64() - 0.5;
        let points = stencil(place, usize::MAX);
        let tails = self.tails(step, &|walk, last| walk.dispersed(step, last), 0.0, points.clone())?;
        Ok(tails.map(|tails| interpolate(&tails, place - points.start as f64)))
    }

    fn bounds(&mut self) -> Outcome<Estimate> {
        let capital = &self.question.capital;
        // Each failure has lengthened the period, so that a coarser lattice is taken next.
        for _ in 0..4 {
            let step = self
                .walk
                .finest_step(&[capital], &|step| self.period(step) <= MOST_POINTS / 2)
                .ok_or_else(too_many_cells)?;
            let point = cells(capital, &step);
            let mut bound = |side: usize, shift: f64| {
                let tails =
                    self.tails(&step, &|walk, last| walk.rounded(&step, last)[side].clone(), shift, point..point + 1)?;
                Outcome::Ok(tails.map(|tails| tails[0].value + 4.0 * shift * tails[0].noise))
            };
            if let Some(high) = bound(1, 1.0)?
                && let Some(low) = bound(0, -1.0)?
            {
                return between(low, high, 1.0);
            }
        }
        Err(too_many_cells())
    }
}

fn compute(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (model, capital) = (&question.model, &question.capital);
    let (walk, claims, decay) =
        (Walk::of(model, effort)?, Profile::of(&model.claims, effort)?, decay_rate(model, effort)?);
    let capped = (decay == 0.0 && is_heavy(&model.waits)).then(|| Profile::of(&model.waits, effort)).transpose()?;
    let steps = if capped.is_some() { 1024.0 } else { 32.0 };
    let length = (PERIOD * capital.to_f64()).max(steps * walk.scales().iter().sum::<f64>());
    let mut solver = Solver { question, walk, claims: &claims, decay, capped, length };
    if model.has_atoms() {
        return solver.bounds();
    }
    let first = solver.walk.first_step(&[capital], 32.0 * length / MOST_POINTS as f64);
    let walk = Walk::of(model, effort)?;
    let ruin = extrapolate(
        &[&model.claims, &model.waits],
        &|level| walk.hidden(&(first.clone() >> level)),
        effort,
        &mut |level| solver.dispersed(&(first.clone() >> level)),
    )?;
    from_tables(ruin.value, ruin.error, 1.0)
}
