//! The elements that cover the amounts from 0 on, and where they are split.

use rug::Rational;
use ruincheck_numeric::{Outcome, legendre};

use super::convolution::Convolution;
use super::{FEWER_TERMS, Series, size, too_many_elements};
use crate::insurer::profile::common_measure;

const MOST_ELEMENTS: usize = 1500;
/// Kinks are followed through so many steps, while they are few.
const GENERATIONS: usize = 6;
const MOST_KINKS: usize = 400;
/// No edge is nearer to another than this share of its place and of a typical step.
const NARROWEST: f64 = 1e-9;

/// The length that counts as 1. Where sums of atoms make a function jump, they are its multiples, and so
/// are exact in `f64`.
pub(super) struct Unit {
    pub(super) length: Rational,
    has_jumps: bool,
}

impl Unit {
    pub(super) fn new(jumps: &[Rational]) -> Self {
        let measure = common_measure(jumps);
        Self { has_jumps: measure > 0, length: if measure > 0 { measure } else { 1.into() } }
    }

    /// Rounded towards 0, which keeps it on its side of every jump.
    pub(super) fn measure(&self, amount: &Rational) -> f64 {
        Rational::from(amount / &self.length).to_f64()
    }
}

pub(super) struct Mesh {
    edges: Vec<f64>,
    /// Where a solution may not be smooth, the worst first.
    kinks: Vec<f64>,
    /// Polynomials would take a staircase for a slope, so then no element holds a whole number inside.
    has_jumps: bool,
    /// A typical step.
    scale: f64,
}

/// A step carries the jump at 0, and each kink after it, by each end of its law, in its direction.
fn kinks(steps: &[(&Convolution, f64)]) -> Vec<f64> {
    let mut kinks = vec![0.0];
    for (step, direction) in steps.iter().cycle().take(GENERATIONS * steps.len()) {
        for (from, end) in (0..kinks.len()).flat_map(|from| step.ends.iter().map(move |end| (from, end))) {
            let place = kinks[from] + direction * end;
            if place > 0.0 && kinks.len() < MOST_KINKS && kinks.iter().all(|old| (old - place).abs() > 1e-12 * place) {
                kinks.push(place);
            }
        }
    }
    kinks
}

impl Mesh {
    /// For steps that each move a kink up (1) or down (−1). It has no element yet.
    pub(super) fn new(unit: &Unit, steps: &[(&Convolution, f64)]) -> Self {
        let scale = steps.iter().map(|(step, _)| step.scale).fold(f64::INFINITY, f64::min);
        Self { edges: vec![0.0], kinks: kinks(steps), has_jumps: unit.has_jumps, scale }
    }

    pub(super) fn len(&self) -> usize {
        self.edges.len() - 1
    }

    pub(super) fn end(&self) -> f64 {
        self.edges[self.len()]
    }

    pub(super) fn ends(&self, element: usize) -> [f64; 2] {
        [self.edges[element], self.edges[element + 1]]
    }

    pub(super) fn width(&self, element: usize) -> f64 {
        self.edges[element + 1] - self.edges[element]
    }

    /// Adds elements up to `end`, or just past it if a solution may jump there.
    pub(super) fn extend(&mut self, end: f64) -> Outcome<()> {
        while self.end() < end || self.len() == 0 || (self.has_jumps && self.end() == end) {
            let (last, doubled) = (self.end(), (2.0 * self.end()).max(self.scale));
            let next = if 1.2 * doubled < end || end == 0.0 { doubled } else { end };
            self.edges.push(if self.has_jumps { last + 1.0 } else { next });
            if self.len() > MOST_ELEMENTS {
                return Err(too_many_elements());
            }
        }
        Ok(())
    }

    /// The element that holds x, or else the nearest.
    pub(super) fn holding(&self, x: f64) -> usize {
        self.edges[1..self.len()].partition_point(|edge| *edge <= x)
    }

    /// At x, from the series of the element that holds it.
    pub(super) fn value(&self, series: &Series, x: f64) -> f64 {
        let element = self.holding(x);
        legendre::value(series, 2.0 * (x - self.edges[element]) / self.width(element) - 1.0)
    }

    /// The last terms of a series, over the least that it is on its element or else `floor`. A narrow
    /// element counts for less, unless one of the `marks` is read from it.
    pub(super) fn misfit(&self, element: usize, series: &Series, floor: f64, marks: &[f64]) -> f64 {
        let is_read = marks.iter().any(|mark| self.holding(*mark) == element);
        let weight = if is_read { 30.0 } else { (self.width(element) / self.scale).min(1.0) };
        let least = legendre::value(series, -1.0).abs().min(legendre::value(series, 1.0).abs());
        weight * size(&series[FEWER_TERMS..]) / least.max(floor).max(f64::MIN_POSITIVE)
    }

    /// Splits the elements that have a series, and tells whether any was wide enough.
    pub(super) fn split(&mut self, unresolved: &[Option<Series>]) -> Outcome<bool> {
        let cut = |(element, series): (usize, &Option<Series>)| self.cut(self.ends(element), series.as_ref()?);
        let cuts: Vec<f64> = unresolved.iter().enumerate().filter_map(cut).collect();
        self.edges.extend(&cuts);
        self.edges.sort_by(f64::total_cmp);
        if self.len() > MOST_ELEMENTS { Err(too_many_elements()) } else { Ok(!cuts.is_empty()) }
    }

    fn cut(&self, [left, right]: [f64; 2], series: &Series) -> Option<f64> {
        let margin = NARROWEST * (right + self.scale);
        let is_inside = |place: &f64| left + margin < *place && *place < right - margin;
        // Beside a singular end the terms fall slowly. They alternate if it is the left one.
        let [.., before, _, second, last] = *series;
        let share = match (before * second > 0.0 && second / before > 0.3, second * last < 0.0) {
            (false, _) => 0.5,
            (true, true) => 0.25,
            (true, false) => 0.75,
        };
        self.kinks.iter().copied().chain([left + share * (right - left)]).find(is_inside)
    }
}
