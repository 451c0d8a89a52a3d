//! The elements that cover the capitals, and how they are refined.

use std::ops::Range;

use crate::loans::walk::{Singularities, Singularity, Ticks, Walk};
use crate::surplus::pair::TERMS;

const HIGHEST_DEGREE: usize = TERMS - 1;
/// No edge is put nearer than this to another.
const NARROWEST: f64 = 1e-10;
/// The most entries of the matrix, and the most operations to factor it.
const MOST_ENTRIES: usize = 8_000_000;
const MOST_WORK: usize = 2_500_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Element {
    pub(super) left: Ticks,
    pub(super) right: Ticks,
    /// The degree plus 1.
    pub(super) terms: usize,
}

/// What a solution says of one element, in the state where it is worst.
#[derive(Clone, Copy, Debug)]
pub(super) struct Indicator {
    pub(super) error: f64,
    /// The size of the solution, against which the error is measured.
    pub(super) size: f64,
    /// The relative error that rounding alone may cause.
    pub(super) noise: f64,
}

/// For each element, those that one step from it can reach, itself included.
pub(super) fn neighbours(walk: &Walk, elements: &[Element]) -> Vec<Range<usize>> {
    let (loss, gain) = (walk.ruler.ticks(walk.top + 1e-12), walk.ruler.ticks(1e-12 - walk.bottom.min(0.0)));
    let reach = |element: &Element| {
        elements.partition_point(|other| other.right <= element.left - loss)
            ..elements.partition_point(|other| other.left < element.right + gain)
    };
    elements.iter().map(reach).collect()
}

/// The index of each element's first unknown, and then their number. Within an element they go state by state.
pub(super) fn offsets(states: usize, elements: &[Element]) -> Vec<usize> {
    let ends = elements.iter().scan(0, |offset, element| {
        *offset += states * element.terms;
        Some(*offset)
    });
    std::iter::once(0).chain(ends).collect()
}

pub(super) fn is_affordable(walk: &Walk, elements: &[Element]) -> bool {
    let offsets = offsets(walk.states(), elements);
    let (mut entries, mut work) = (0, 0usize);
    for (index, reach) in neighbours(walk, elements).into_iter().enumerate() {
        let (first, rows) = (offsets[index], offsets[index + 1] - offsets[index]);
        let (before, after) = (first - offsets[reach.start], offsets[reach.end] - first);
        (entries, work) = (entries + rows * (before + after), work.saturating_add(rows * before * after));
    }
    entries <= MOST_ENTRIES && work <= MOST_WORK
}

pub(super) struct Mesher<'a> {
    pub(super) walk: &'a Walk,
    pub(super) singularities: Singularities,
}

impl Mesher<'_> {
    /// The length over which the solution changes between its kinks.
    fn reach(&self) -> f64 {
        self.walk.top.min(4.0 / self.walk.tilt)
    }

    pub(super) fn width(&self, element: &Element) -> f64 {
        self.walk.ruler.length(element.right - element.left)
    }

    /// Elements up to `end` that grow with the capital, but never past the `widest` at their place.
    pub(super) fn first(&self, end: f64, widest: &dyn Fn(f64) -> f64) -> Vec<Element> {
        let (mut elements, mut left) = (Vec::new(), 0);
        while self.walk.ruler.length(left) < end {
            let place = self.walk.ruler.length(left);
            let width = (place * if place < 16.0 { 0.25 } else { 0.7 }).max(0.5 * self.reach()).min(widest(place));
            let right = left + self.walk.ruler.ticks(width.max(NARROWEST));
            elements.push(Element { left, right, terms: HIGHEST_DEGREE + 1 });
            left = right;
        }
        elements
    }

    fn inside(&self, element: &Element) -> &[Singularity] {
        let margin = self.walk.ruler.ticks(NARROWEST);
        self.singularities.between(element.left + margin, element.right - margin)
    }

    /// The error from singularities so near an edge that polynomials hardly notice them.
    pub(super) fn hidden_error(&self, element: &Element) -> f64 {
        let effect = |one: &Singularity| {
            let distance = self.walk.ruler.length((one.place - element.left).min(element.right - one.place));
            if distance < self.width(element) / 30.0 { self.singularities.effect(one, distance) } else { 0.0 }
        };
        self.inside(element).iter().map(effect).sum()
    }

    pub(super) fn refine(&self, elements: &[Element], indicators: &[Indicator], tolerance: f64) -> Vec<Element> {
        let mut refined = Vec::new();
        for (element, indicator) in elements.iter().zip(indicators) {
            let target = (tolerance + indicator.noise) * indicator.size;
            if indicator.error <= target {
                refined.push(*element);
            } else if let Some(place) = self.worst_singularity(element, indicator.error / 30.0) {
                self.cut(element, place, target, &mut refined);
            } else if element.terms <= HIGHEST_DEGREE {
                refined.push(Element { terms: HIGHEST_DEGREE + 1, ..*element });
            } else {
                self.divide(element, indicator.error / target, &mut refined);
            }
        }
        refined
    }

    /// The singularity that should cause the greatest error, if that is above `least`.
    fn worst_singularity(&self, element: &Element, least: f64) -> Option<Ticks> {
        let error = |one: &Singularity| (self.singularities.effect(one, self.width(element) / 14.0), one.place);
        let worst = self.inside(element).iter().map(error).max_by(|a, b| a.0.total_cmp(&b.0));
        worst.filter(|(error, _)| *error > least).map(|(_, place)| place)
    }

    /// Cuts at `place`, and then at every singularity that would still spoil the target.
    fn cut(&self, element: &Element, place: Ticks, target: f64, refined: &mut Vec<Element>) {
        let mut parts = vec![Element { left: place, ..*element }, Element { right: place, ..*element }];
        while let Some(part) = parts.pop() {
            if let Some(place) = self.worst_singularity(&part, 0.5 * target) {
                parts.extend([Element { left: place, ..part }, Element { right: place, ..part }]);
                continue;
            }
            let degree = match self.width(&part) / self.reach() {
                _ if self.walk.fractional_order.is_some() => HIGHEST_DEGREE,
                ..0.005 => 4,
                0.005..0.03 => 5,
                _ => HIGHEST_DEGREE,
            };
            refined.push(Element { terms: degree + 1, ..part });
        }
    }

    /// Equal parts, or parts that close in on a fractional power, which always lies left of its place.
    fn divide(&self, element: &Element, excess: f64, refined: &mut Vec<Element>) {
        let (width, length) = (self.width(element), element.right - element.left);
        if excess * width < 1e-2 * self.reach() || width < 1e3 * NARROWEST {
            return refined.push(*element);
        }
        let parts = (excess.powf(1.0 / 6.0).ceil() as Ticks).clamp(2, 6);
        let ends_singular = !self.singularities.between(element.right, element.right).is_empty();
        let is_graded = ends_singular && self.walk.fractional_order.is_some();
        let mut left = element.left;
        for part in 1..=parts {
            let rest = if is_graded && part < parts { length >> part } else { length / parts * (parts - part) };
            refined.push(Element { left, right: element.right - rest, ..*element });
            left = element.right - rest;
        }
    }
}
