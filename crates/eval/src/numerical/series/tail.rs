//! The rest T(k) = aₖ + aₖ₊₁ + … of a series that converges slowly.
//!
//! After Levin and Sidi, T(k) = Σ_{j<m} bⱼ(k)·Pⱼ(1/k) with polynomials Pⱼ, where bⱼ = kʲ⁺¹·Δʲaₖ for
//! terms like k⁻ˢ·(log k)^(m−1), and bⱼ = aₖ₊ⱼ for those that alternate or fall geometrically. The
//! polynomials are fitted to T(k) − T(k + 1) = aₖ at Chebyshev nodes in 1/k. The error of the fit
//! is the sum of its residuals over all k, which is estimated from probes between and far beyond
//! the nodes. Such a fit would also "sum" a divergent series, so convergence is checked first.

use rug::{Float, Integer};
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Magnitude, Matrix};

use super::far_terms::{FarTerms, HIGHEST_ORDER, Station};
use super::remainder::Remainder;
use super::terms::{Terms, size};
use crate::numerical::{At, Evaluated};

const MOST_UNKNOWNS: usize = 120;
/// An expansion in 1/k is of no use before this.
const EARLIEST_START: u32 = 64;
/// Covers the residuals between the probes.
const SAFETY: f64 = 100.0;
struct Form {
    order: usize,
    is_algebraic: bool,
    /// The coefficients of each polynomial.
    length: usize,
    start: Integer,
}

pub(super) fn fit(
    terms: &Terms,
    start: &Integer,
    remainder: &Remainder,
    tolerance: Magnitude,
) -> Evaluated<Option<Ball>> {
    if *start < EARLIEST_START {
        return Ok(None);
    }
    let Some(far_terms) = FarTerms::new(terms, start, remainder)? else { return Ok(None) };
    let mut best: Option<Ball> = None;
    // A wave needs two terms in a row, and has no use for their differences.
    for order in 1 + usize::from(far_terms.is_wave)..=HIGHEST_ORDER {
        let length = (fitting_digits(terms) as usize / 2 + 3).min(MOST_UNKNOWNS / order);
        let nodes = nodes(start, &far_terms.reach, order * length).into_iter();
        let nodes =
            nodes.map(|k| Ok((k.clone(), Station::at(terms, &k, order + 1)?.0))).collect::<Evaluated<Vec<_>>>()?;
        for is_algebraic in [true, false].into_iter().skip(usize::from(far_terms.is_wave)) {
            let form = Form { order, is_algebraic, length, start: start.clone() };
            terms.curve.body.evaluator.effort.deadline.check().at(terms.curve.body.span)?;
            let rest = form.rest(&nodes, &far_terms).filter(Ball::is_bounded);
            best = best.into_iter().chain(rest).reduce(|a, b| if a.radius() < b.radius() { a } else { b });
            if best.as_ref().is_some_and(|rest| rest.radius() <= tolerance.times_power_of_two(7)) {
                return Ok(best);
            }
        }
    }
    Ok(best.filter(|rest| rest.digits() >= 1.0))
}

/// Those that the terms can support.
fn fitting_digits(terms: &Terms) -> u32 {
    let digits = terms.curve.body.digits();
    if terms.curve.body_constants.is_laborious { digits.min(16) } else { digits + 4 }
}

/// Whole numbers from `start` to `reach` whose reciprocals lie like Chebyshev nodes.
fn nodes(start: &Integer, reach: &Integer, count: usize) -> Vec<Integer> {
    let least = (size(start) / size(reach)).to_f64();
    let mut nodes: Vec<Integer> = Vec::with_capacity(count);
    for i in 0..count {
        let angle = std::f64::consts::FRAC_PI_2 * i as f64 / count as f64;
        let stretch = 1.0 / (least + (1.0 - least) * angle.cos().powi(2));
        let node = (start.clone() * (stretch * 1024.0) as u64) >> 10u32;
        nodes.push(nodes.last().map_or(node.clone(), |last| node.max(last.clone() + 1u32)));
    }
    nodes
}

impl Form {
    /// What the coefficients are multiplied by in T(k), given the terms from aₖ on.
    fn basis(&self, k: &Integer, terms: &[Ball]) -> Vec<Ball> {
        let k = Ball::new(k, terms[0].bits());
        let ratio = Ball::new(&self.start, k.bits()) / &k;
        let mut differences = terms[..self.order].to_vec();
        let mut basis = Vec::with_capacity(self.order * self.length);
        for (j, term) in (1..).zip(&terms[..self.order]) {
            let lead = if self.is_algebraic { &differences[0] * k.powi(j) } else { term.clone() };
            basis.extend(std::iter::successors(Some(lead), |entry| Some(entry * &ratio)).take(self.length));
            differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
        }
        basis
    }

    fn coefficients(&self, nodes: &[(Integer, Station)]) -> Option<Vec<Ball>> {
        let bits = nodes[0].1.terms[0].bits();
        let (mut rows, mut right) = (Vec::new(), Vec::new());
        for (k, station) in nodes {
            let unit = Some(station.largest()).filter(|unit| !unit.is_zero())?.to_float();
            let scaled = |entry: &Ball| Float::with_val(bits, entry.mid() / &unit);
            let (here, after) = (self.basis(k, &station.terms), self.basis(&(k.clone() + 1u32), &station.terms[1..]));
            rows.push(here.iter().zip(&after).map(|(a, b)| scaled(&(a - b))).collect());
            right.push(scaled(&station.terms[0]));
        }
        Some(Matrix::from_rows(rows)?.solve_column(&right)?.into_iter().map(Ball::point).collect())
    }

    /// T at the start, with its error. The first probe is at the start.
    fn rest(&self, nodes: &[(Integer, Station)], far_terms: &FarTerms) -> Option<Ball> {
        let probes = &far_terms.probes;
        let coefficients = self.coefficients(nodes)?;
        let rest_at = |k: &Integer, station: &Station, offset: usize| {
            dot(&self.basis(&(k.clone() + offset), &station.terms[offset..]), &coefficients)
        };
        let masses = probes.iter().map(|(k, station)| {
            let [here, next, after] = [0, 1, 2].map(|offset| rest_at(k, station, offset));
            let single = &here - next - &station.terms[0];
            let pair = here - after - &station.terms[0] - &station.terms[1];
            single.magnitude() + pair.magnitude() * size(k)
        });
        let error =
            masses.fold(Magnitude::ZERO, |sum, mass| sum + mass) * Magnitude::of(SAFETY / far_terms.margin.min(1.0));
        // Terms that vanish between two probes may take any part of the rest with them.
        let cut_off =
            far_terms.last_alive.map_or(Magnitude::ZERO, |i| rest_at(&probes[i].0, &probes[i].1, 0).magnitude());
        Some(rest_at(&probes[0].0, &probes[0].1, 0).widened(error + cut_off))
    }
}
