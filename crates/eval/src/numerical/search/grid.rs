//! The places at which a range is first sampled: evenly, ever closer to each end, and at the
//! constants of the body. An infinite range is covered on a log scale.

use std::collections::BTreeSet;

use rug::Rational;
use ruincheck_numeric::{Ball, Failure, Outcome};
use ruincheck_syntax::Term;

use crate::numerical::curve::Curve;
use crate::numerical::inexact::{as_rational, simplest_in};
use crate::numerical::{At, End, Evaluated, Number};

/// How fine the grid is.
struct Density {
    even_cells: u32,
    /// The distances from a finite end, as powers of ½ of the range.
    approaches: &'static [u32],
    /// The binary orders of magnitude between nodes on a log scale, and beyond the constants.
    octaves_apart: usize,
    octaves_beyond: f64,
}

const CLOSED: Density = Density {
    even_cells: 32,
    approaches: &[6, 8, 10, 13, 16, 20, 25, 32, 42, 56],
    octaves_apart: 1,
    octaves_beyond: 20.0,
};
const LABORIOUS: Density =
    Density { even_cells: 12, approaches: &[5, 8, 12, 18], octaves_apart: 2, octaves_beyond: 8.0 };
/// A log scale is thinned out to about this many times the even cells.
const LOG_CELLS_PER_EVEN: usize = 4;

const FAR_OCTAVES: [u32; 4] = [16, 64, 256, 1024];
const CLOSING_OCTAVES: [u32; 10] = [6, 14, 26, 44, 72, 128, 256, 512, 1024, 2048];
/// A cell that spans more octaves is halved on a log scale.
const WIDEST_EVEN_CELL: f64 = 5.0;

pub(super) struct Range {
    pub(super) ends: [End; 2],
    /// In increasing order, and strictly inside but for ends that are exact.
    pub(super) nodes: Vec<Rational>,
}

impl Range {
    pub(super) fn ends(curve: &Curve, ends: &[Term]) -> Evaluated<[End; 2]> {
        Ok([curve.body.evaluator.end(&ends[0])?, curve.body.evaluator.end(&ends[1])?])
    }

    pub(super) fn new(curve: &Curve, [low, high]: [End; 2]) -> Evaluated<Self> {
        let body = curve.body;
        let nodes = match low.compare(&high) {
            Some(order) if order.is_gt() => Err(Failure::undefined("the range is empty, as it ends before it starts")),
            None => Err(Failure::imprecise("the ends of the range cannot be told apart")),
            Some(_) => nodes(curve, &low, &high),
        };
        Ok(Self { nodes: nodes.at(body.span)?, ends: [low, high] })
    }

    /// Adds a few nodes far out towards each infinite end, for a body as slow as a logarithm.
    pub(super) fn reach_further(&mut self) {
        for octaves in FAR_OCTAVES {
            if let (End::Infinite { .. }, Some(first)) = (&self.ends[0], self.nodes.first()) {
                self.nodes.insert(0, first.clone() << octaves);
            }
            if let (End::Infinite { .. }, Some(last)) = (&self.ends[1], self.nodes.last()) {
                self.nodes.push(last.clone() << octaves);
            }
        }
    }
}

/// The nearest rational that surely lies in the range.
fn inner_end(end: &End, bits: u32, inwards: fn(&Ball) -> rug::Float) -> Outcome<Option<Rational>> {
    match end {
        End::Finite(x) => x.as_exact().cloned().map_or_else(|| as_rational(&inwards(&x.ball(bits))), Ok).map(Some),
        End::Infinite { .. } => Ok(None),
    }
}

fn nodes(curve: &Curve, low: &End, high: &End) -> Outcome<Vec<Rational>> {
    let bits = curve.body.bits();
    let (low, high) = (inner_end(low, bits, Ball::upper)?, inner_end(high, bits, Ball::lower)?);
    let density = if curve.body_constants.is_laborious { LABORIOUS } else { CLOSED };
    let mut nodes: BTreeSet<Rational> = low.iter().chain(&high).cloned().chain([Rational::new()]).collect();
    let width = low.as_ref().zip(high.as_ref()).map(|(low, high)| Rational::from(high - low));
    if let (Some(low), Some(high), Some(width)) = (&low, &high, &width) {
        // Uneven steps keep a periodic body from looking flat.
        let share = |i: u32| Rational::from((97 * i + i * i % 23, 97 * density.even_cells));
        nodes.extend((1..density.even_cells).map(|i| share(i) * width + low));
        for distance in density.approaches.iter().map(|&halvings| width.clone() >> halvings) {
            nodes.extend([distance.clone() + low, high - distance]);
        }
    } else {
        let origin = low.clone().or(high.clone()).unwrap_or_default();
        for distance in log_scale(curve, &origin, &density) {
            nodes.extend([distance.clone() + &origin, &origin - distance]);
        }
    }
    if !curve.body_constants.is_laborious {
        let constants = curve.body_constants.sizes.iter().filter_map(|size| simplest_in(size).ok());
        nodes.extend(constants.flat_map(|size| [-size.clone(), size]));
    }
    let is_inside =
        |x: &Rational| low.as_ref().is_none_or(|low| x >= low) && high.as_ref().is_none_or(|high| x <= high);
    Ok(nodes.into_iter().filter(is_inside).collect())
}

/// Distances from `origin`, from well below the constants and their reciprocals to well above.
fn log_scale(curve: &Curve, origin: &Rational, density: &Density) -> impl Iterator<Item = Rational> {
    let body_constants = curve.body_constants;
    let decades = match body_constants.is_laborious {
        true => body_constants.farthest_decade(),
        false => body_constants.span_in_decades(),
    };
    let octaves = (decades / 2f64.log10()).max(Number::exact(origin).size().log2()).min(1e4) + density.octaves_beyond;
    let step = density.octaves_apart.max(2 * octaves as usize / (LOG_CELLS_PER_EVEN * density.even_cells as usize));
    (-octaves as i32..=octaves as i32 + step as i32).step_by(step).map(|exponent| Rational::from((97, 89)) << exponent)
}

/// The ball from `low` to `high`.
pub(super) fn cell(low: &Rational, high: &Rational, bits: u32) -> Ball {
    Ball::new(low, bits).hull(&Ball::new(high, bits))
}

/// Halfway, on a log scale if the two are of very different sizes.
pub(super) fn midpoint(a: &Rational, b: &Rational) -> Rational {
    let octaves = Number::exact(b).size().log2() - Number::exact(a).size().log2();
    if a.cmp0() == b.cmp0() && octaves.abs() > WIDEST_EVEN_CELL {
        return a.clone() << (octaves / 2.0) as i32;
    }
    Rational::from(a + b) >> 1u32
}

/// Places beyond `outermost` that come ever faster to an end, if that is infinite or exact.
pub(super) fn towards(end: &End, outermost: &Rational) -> Vec<Rational> {
    let place = |octaves: u32| match end {
        End::Infinite { .. } => Some(outermost.clone() << octaves),
        End::Finite(end) => end.as_exact().map(|end| (Rational::from(outermost - end) >> octaves) + end),
    };
    CLOSING_OCTAVES.into_iter().filter_map(place).collect()
}
