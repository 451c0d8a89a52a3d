//! Where a transform is singular, and so which contours may be used to invert it.
//!
//! Far enough out every intermediate value behaves as a power of s, which gives a radius that holds
//! all singularities. Inside it, boxes on which the transform has no bound are halved, to find the
//! one furthest to the right and the one furthest up.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use ruincheck_numeric::inversion::TAIL_DIGITS;
use ruincheck_numeric::{Ball, ComplexBall, Magnitude};

use super::complex::Analytic;
use super::tape::Node;
use crate::numerical::Evaluated;

const BITS: u32 = 96;
/// A search that has tried so many boxes settles for the bound that it has.
const MOST_BOXES: usize = 4000;
/// The radius is sought up to 4 to this power, in units of 1/t.
const RADIUS_STEPS: i32 = 36;
/// A value that grows as a higher power than this is an exponential, which has no zeros or poles.
const STEEPEST_POWER: f64 = 300.0;
/// A transform that grows by more than this factor does not vanish in that direction.
const MOST_GROWTH: Magnitude = Magnitude::power_of_two(40);
/// About how far right of the abscissa a line lies, in units of 1/t.
const LINE_OFFSET: f64 = 32.0;
const SADDLE_STEPS: u32 = 60;
const MOST_CANCELLED_DIGITS: f64 = 20.0;

pub(super) struct Singularities {
    pub(super) abscissa: f64,
    pub(super) frequency: f64,
    /// Whether a contour may bend into the left half-plane.
    pub(super) is_open_to_left: bool,
}

#[derive(Clone, Copy)]
struct Cell {
    /// The real and the imaginary range.
    ranges: [[f64; 2]; 2],
    /// The axis along which the search seeks the furthest cell.
    axis: usize,
}

impl Cell {
    fn reach(&self) -> f64 {
        self.ranges[self.axis][1]
    }

    fn side(&self, axis: usize) -> f64 {
        self.ranges[axis][1] - self.ranges[axis][0]
    }

    fn size(&self) -> f64 {
        self.side(0).max(self.side(1))
    }

    fn halves(&self) -> [Self; 2] {
        let axis = usize::from(self.side(1) > self.side(0));
        [0, 1].map(|end| {
            let mut half = *self;
            half.ranges[axis][end] = self.ranges[axis][0].midpoint(self.ranges[axis][1]);
            half
        })
    }

    fn ball(&self) -> ComplexBall {
        let [re, im] = self.ranges.map(|[low, high]| Ball::new(low, BITS).hull(&Ball::new(high, BITS)));
        ComplexBall::new(re, im)
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.reach().total_cmp(&other.reach()).then(other.size().total_cmp(&self.size()))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}

fn point(re: f64, im: f64) -> ComplexBall {
    ComplexBall::new(Ball::new(re, BITS), Ball::new(im, BITS))
}

pub(super) struct Search<'f, 't, 'a> {
    pub(super) function: &'f Analytic<'t, 'a>,
    pub(super) node: Node,
    /// 1/t, the scale on which the inversion resolves the plane.
    pub(super) unit: f64,
    pub(super) digits: u32,
}

impl Search<'_, '_, '_> {
    pub(super) fn run(&self) -> Evaluated<Singularities> {
        let body = &self.function.tape.body;
        let radius = self.radius()?;
        let edge = (4.0 * radius).max(256.0 * self.unit);
        let rightmost =
            self.furthest(Cell { ranges: [[-edge, 1.01 * edge], [0.0, edge]], axis: 0 }, self.unit / 2.0)?;
        let abscissa = rightmost.map_or(0.0, |cell| cell.reach());
        // What lies further left is damped beyond any digit that the inversion can show.
        let depth = f64::from(self.digits + TAIL_DIGITS) * std::f64::consts::LN_10 * self.unit;
        let strip = Cell { ranges: [[(abscissa - depth).max(-edge), abscissa], [0.0, edge]], axis: 1 };
        let topmost = self.furthest(strip, 8.0 * self.unit)?;
        let endless = topmost.filter(|cell| cell.reach() > edge / 2.0);
        if abscissa > edge / 2.0 || self.grows(abscissa, edge, 0.0)? || self.grows(abscissa, edge, 90.0)? {
            return Err(body.unreached("the transform cannot be shown to be analytic and small in a right half-plane"));
        }
        if let Some(cell) = endless
            && !self.is_on_cut(&cell)?
        {
            return Err(body.unreached("the poles of the transform go on without end, or cannot be told apart"));
        }
        let saddle = self.far_saddle(abscissa)?;
        Ok(Singularities {
            abscissa: saddle.unwrap_or(abscissa),
            frequency: if endless.is_some() { radius } else { topmost.map_or(0.0, |cell| cell.reach()) },
            is_open_to_left: endless.is_none() && saddle.is_none() && !self.grows(abscissa, edge, 150.0)?,
        })
    }

    /// An abscissa whose lines pass near the least of e^(st)·|F(s)|, if those beside the singularities
    /// would cancel too many digits, as at a pole of a high order.
    fn far_saddle(&self, abscissa: f64) -> Evaluated<Option<f64>> {
        let log_size = |z: f64| {
            let value = self.function.probe(point(abscissa + z * self.unit, self.unit)).get(self.node)?;
            Ok(z * std::f64::consts::LOG10_E + value.magnitude().log10())
        };
        let first: f64 = log_size(LINE_OFFSET)?;
        let (mut z, mut least) = (LINE_OFFSET, first);
        for _ in 0..SADDLE_STEPS {
            match log_size(z * 1.1)? {
                next if next < least => (z, least) = (z * 1.1, next),
                _ => {
                    return Ok(
                        (first - least > MOST_CANCELLED_DIGITS).then_some(abscissa + (z - LINE_OFFSET) * self.unit)
                    );
                }
            }
        }
        Ok(None)
    }

    /// Each zero or pole of a node bends its graph on a log scale, also along the positive axis.
    fn radius(&self) -> Evaluated<f64> {
        let mut logs: Vec<Vec<f64>> = Vec::new();
        for step in -1..=RADIUS_STEPS {
            let mut plane = self.function.probe(point(1.03 * self.unit * 4f64.powi(step), 0.0));
            plane.get(self.node)?;
            let is_clear = |z: &&ComplexBall| z.magnitude() < z.least_magnitude() * Magnitude::of(1.0001);
            logs.push(
                plane
                    .slots
                    .iter()
                    .map(|z| z.as_ref().filter(is_clear).map_or(f64::NAN, |z| z.magnitude().log2()))
                    .collect(),
            );
        }
        let bends = |three: &[Vec<f64>]| {
            three[0]
                .iter()
                .zip(&three[1])
                .zip(&three[2])
                .any(|((a, b), c)| (c - b).abs() < 2.0 * STEEPEST_POWER && (a - 2.0 * b + c).abs() > 0.1)
        };
        match logs.windows(3).rposition(bends).map_or(0, |step| step as i32) {
            step if step < RADIUS_STEPS - 2 => Ok(2.0 * self.unit * 4f64.powi(step)),
            _ => Err(self.function.tape.body.unreached("the singularities of the transform cannot be bounded")),
        }
    }

    fn is_singular(&self, cell: &Cell) -> Evaluated<bool> {
        Ok(!self.function.probe(cell.ball()).get(self.node)?.is_bounded())
    }

    /// Whether closing in on the trouble in a cell ends on a branch cut.
    fn is_on_cut(&self, cell: &Cell) -> Evaluated<bool> {
        let Some(least) = self.furthest(*cell, cell.size() / 256.0)? else { return Ok(false) };
        let mut plane = self.function.probe(least.ball());
        plane.get(self.node)?;
        Ok(plane.meets_cut)
    }

    /// No singularity in `whole` lies beyond the cell that is returned.
    fn furthest(&self, whole: Cell, resolution: f64) -> Evaluated<Option<Cell>> {
        let mut cells = BinaryHeap::from([whole]);
        for _ in 0..MOST_BOXES {
            let Some(cell) = cells.pop() else { break };
            if !self.is_singular(&cell)? {
                continue;
            }
            if cell.size() <= resolution.max(cell.reach().abs() * 1e-13) {
                return Ok(Some(cell));
            }
            cells.extend(cell.halves());
        }
        Ok(cells.pop())
    }

    /// Whether the transform is far larger at a distance, at an angle in degrees, than nearer its abscissa.
    fn grows(&self, abscissa: f64, distance: f64, angle: f64) -> Evaluated<bool> {
        let size = |re: f64, im: f64| {
            Ok(self.function.probe(point(abscissa + self.unit + re, im)).get(self.node)?.magnitude())
        };
        let (sin, cos) = angle.to_radians().sin_cos();
        let beside: Magnitude = size(0.0, 0.0)?.max(size(self.unit, self.unit)?);
        // An essential singularity can make it tiny right beside the abscissa.
        let near = beside.max(size(distance / 16.0, 0.0)?);
        let far: Magnitude = size(distance * cos, distance * sin)?;
        Ok(far > near * MOST_GROWTH || !far.is_finite())
    }
}
