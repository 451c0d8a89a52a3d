//! Finds where to break the range of an integral, so that quadrature meets every feature at the end of a panel.
//!
//! Each piece is sampled on a coarse grid. Zeros of the watched nodes cut it first, and then the
//! peaks of the signals that its ends do not show. The new pieces are sampled in turn.

use std::cell::Cell;
use std::cmp::Ordering;

use rug::Float;
use ruincheck_numeric::roots::certified_root;
use ruincheck_numeric::{Ball, Magnitude};

use super::opaque::ROUGH_DIGITS;
use super::piece::{Piece, displaced};
use super::real::Values;
use super::signals::{Signal, Watchlist};
use super::tape::{Level, Node, Tape};
use crate::numerical::{Evaluated, Stop};

/// The most pieces that a range is cut into, and how often a piece may be cut again.
pub(super) const MOST_PIECES: usize = 3000;
const MOST_ROUNDS: u32 = 24;
/// The nodes of a first panel cannot miss a feature that is this share of it.
const VISIBLE_SHARE: f64 = 1.0 / 24.0;

/// Something narrow.
pub(super) struct Feature {
    pub(super) at: Ball,
    pub(super) width: Magnitude,
}

pub(super) struct Sample<'t, 'a> {
    pub(super) x: Float,
    pub(super) values: Values<'t, 'a>,
}

/// Where a body is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::numerical) enum Places {
    /// At the nodes of quadrature, which find all that is wide.
    Nodes,
    /// At real numbers, of which few are sampled.
    Reals,
    /// At whole numbers, between which it may have no value.
    Whole,
}

pub(super) struct Partitioner<'t, 'a> {
    pub(super) tape: &'t Tape<'a>,
    pub(super) outputs: &'t [Node],
    pub(super) watchlist: &'t Watchlist,
    pub(super) digits: u32,
    pub(super) places: Places,
    /// How far the grid reaches from the ends of a piece, and how close, on a binary scale.
    pub(super) octaves: f64,
    /// The greatest mass of any piece so far.
    pub(super) seen_mass: Cell<Magnitude>,
}

/// A value that a search can do without.
pub(super) fn tolerate<T>(outcome: Evaluated<T>) -> Evaluated<Option<T>> {
    match outcome {
        Err(stop) if stop.failure == ruincheck_numeric::Failure::TimedOut => Err(stop),
        outcome => Ok(outcome.ok()),
    }
}

impl<'t, 'a> Partitioner<'t, 'a> {
    /// With the whole grid.
    pub(super) fn new(tape: &'t Tape<'a>, outputs: &'t [Node], watchlist: &'t Watchlist, places: Places) -> Self {
        let (digits, seen_mass) = (tape.body.digits(), Magnitude::ZERO.into());
        Self { tape, outputs, watchlist, digits, places, octaves: f64::INFINITY, seen_mass }
    }

    /// The pieces of all the `ranges`, in increasing order.
    pub(super) fn pieces_of_all(&self, ranges: &[Piece]) -> Evaluated<Vec<Piece>> {
        Ok(ranges.iter().map(|range| self.pieces(range)).collect::<Evaluated<Vec<_>>>()?.concat())
    }

    pub(super) fn pieces(&self, range: &Piece) -> Evaluated<Vec<Piece>> {
        let features: Vec<Feature> =
            self.watchlist.linear_levels.iter().filter_map(|level| self.solve(level)).collect();
        let (edges, steps): (Vec<_>, Vec<_>) = features.into_iter().partition(|feature| feature.width.is_zero());
        let mut pieces = range.split(edges.into_iter().map(|edge| edge.at).collect());
        if let [Piece { from: None, to: None }] = pieces[..] {
            pieces = range.split(vec![Ball::zero(self.tape.body.bits())]);
        }
        let pieces = pieces.iter().flat_map(|piece| piece.split(self.select(piece, &steps)));
        let mut waiting: Vec<(Piece, u32)> = pieces.rev().map(|piece| (piece, 0)).collect();
        let mut done = Vec::new();
        while let Some((piece, round)) = waiting.pop() {
            let parts = piece.split(self.breaks(&piece)?);
            if parts.len() == 1 {
                done.push(piece);
            } else if round == MOST_ROUNDS || done.len() + waiting.len() + parts.len() > MOST_PIECES {
                return Err(self.too_many_features());
            } else {
                waiting.extend(parts.into_iter().rev().map(|part| (part, round + 1)));
            }
        }
        Ok(done)
    }

    pub(super) fn too_many_features(&self) -> Stop {
        self.tape.body.unreached("the body has too many jumps, kinks or peaks")
    }

    pub(super) fn tolerance(&self) -> Magnitude {
        Magnitude::power_of_ten(-(self.digits as i32))
    }

    pub(super) fn sample(&self, x: Float) -> Sample<'t, 'a> {
        let x = if self.places == Places::Whole { x.round() } else { x };
        Sample { values: self.watchlist.envelope(self.tape, Ball::point(x.clone()), ROUGH_DIGITS), x }
    }

    pub(super) fn solve(&self, level: &Level) -> Option<Feature> {
        let at = super::fine_ball(&level.place(self.tape)?, self.tape.body.bits());
        Some(Feature { at, width: Magnitude::of(level.width) / self.tape.lines[level.node].as_ref()?.slope.size() })
    }

    fn grid(&self, piece: &Piece) -> Vec<Float> {
        let mut grid = piece.grid();
        grid.retain(|x| (piece.depth(x) / piece.unit()).log2().abs() < self.octaves);
        grid
    }

    fn breaks(&self, piece: &Piece) -> Evaluated<Vec<Ball>> {
        if self.watchlist.signals.is_empty() {
            return Ok(Vec::new());
        }
        let mut samples: Vec<Sample> = self.grid(piece).into_iter().map(|x| self.sample(x)).collect();
        if self.places == Places::Whole {
            samples.dedup_by(|next, kept| next.x == kept.x);
            samples.retain(|sample| piece.holds(&Ball::point(sample.x.clone())));
        }
        self.tape
            .body
            .evaluator
            .spend((samples.len() * self.tape.ops.len()) as u64 / 4)
            .map_err(|failure| Stop::new(failure, self.tape.body.span))?;
        let mut edges = self.periodic_edges(piece, &mut samples)?;
        for signal in &self.watchlist.signals {
            if let Signal::Approach(level @ Level { width: 0.0, .. }) = signal {
                edges.extend(self.crossings(level, &mut samples)?);
            }
        }
        edges.retain(|edge| piece.holds(edge));
        if !edges.is_empty() {
            return Ok(edges);
        }
        let (mut peaks, mut modes) = (Vec::new(), Vec::new());
        for signal in &self.watchlist.signals {
            let found = if let Signal::Summand(_) = signal { &mut modes } else { &mut peaks };
            found.extend(self.peaks(signal, piece, &mut samples)?);
        }
        for mode in modes {
            if self.needs_break(piece, &mode, &peaks) {
                peaks.push(mode);
            }
        }
        Ok(self.select(piece, &peaks))
    }

    /// Quadrature finds the mode of a summand if that is wide on a log scale, or has a break on its flank.
    fn needs_break(&self, piece: &Piece, mode: &Feature, breaks: &[Feature]) -> bool {
        let is_beside = |other: &Feature| {
            other.width <= mode.width.times_power_of_two(1) && (&other.at - &mode.at).magnitude() <= mode.width
        };
        let is_wide = mode.width > piece.depth(mode.at.mid()).times_power_of_two(-2);
        self.places != Places::Nodes || !(is_wide || breaks.iter().any(is_beside))
    }

    fn crossings(&self, level: &Level, samples: &mut [Sample]) -> Evaluated<Vec<Ball>> {
        let mut signed: Vec<(&Float, Ordering)> = Vec::new();
        for Sample { x, values } in samples {
            let sign = tolerate(level.excess(values))?.and_then(|excess| excess.sign());
            signed.extend(sign.filter(|sign| sign.is_ne()).map(|sign| (&*x, sign)));
        }
        let changes = signed.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        let locate = |pair: &[(&Float, Ordering)]| match self.places {
            Places::Whole => self.whole_crossing(level, pair[0], pair[1].0).map(Some),
            _ => self.crossing(level, pair[0].0, pair[1].0),
        };
        changes.filter_map(|pair| locate(pair).transpose()).collect()
    }

    /// The first whole number at which the sign is no longer that at `low`.
    fn whole_crossing(&self, level: &Level, (low, sign): (&Float, Ordering), high: &Float) -> Evaluated<Ball> {
        let (mut low, mut high) = (low.clone(), high.clone());
        loop {
            let mut middle = self.sample(Float::with_val(low.prec().max(high.prec()), &low + &high) >> 1u32);
            if middle.x <= low || middle.x >= high {
                return Ok(Ball::point(high));
            }
            let is_before = tolerate(level.excess(&mut middle.values))?.is_some_and(|it| it.sign() == Some(sign));
            *(if is_before { &mut low } else { &mut high }) = middle.x;
        }
    }

    /// To twice the digits, which an inverse square root at that place needs.
    pub(super) fn crossing(&self, level: &Level, low: &Float, high: &Float) -> Evaluated<Option<Ball>> {
        let body = &self.tape.body;
        let excess =
            |x: &Ball| level.excess(&mut Values::new(self.tape, x.clone(), self.digits)).map_err(|stop| stop.failure);
        let root = certified_root(&excess, low, high, 2 * self.digits + 10, body.evaluator.effort.deadline);
        // A bracket that stays wide is no place to cut, since the cut would blur the integral.
        let sharp = |root: Ball| if root.digits() > f64::from(self.digits) { root } else { root.centre() };
        Ok(tolerate(root.map_err(|failure| Stop::new(failure, body.span)))?.map(sharp))
    }

    /// The breaks that the features need: none for a wide one, and one for all that lie together.
    fn select(&self, piece: &Piece, features: &[Feature]) -> Vec<Ball> {
        let is_narrow = |feature: &&Feature| {
            self.places == Places::Whole
                || piece.length().is_none_or(|length| feature.width < length * Magnitude::of(VISIBLE_SHARE))
        };
        let mut narrow: Vec<&Feature> = features.iter().filter(is_narrow).collect();
        narrow.sort_by(|a, b| a.width.partial_cmp(&b.width).unwrap_or(Ordering::Equal));
        let mut breaks: Vec<Ball> = Vec::new();
        for feature in narrow {
            let covers = |x: &Ball| (x - &feature.at).least_magnitude() <= feature.width.times_power_of_two(-3);
            if breaks.iter().any(covers) {
                continue;
            }
            let end = piece.ends().find(|end| covers(end));
            if end.is_none() && piece.holds(&feature.at) {
                breaks.push(feature.at.clone());
            }
            let centre = end.unwrap_or(&feature.at);
            if end.is_some() || piece.holds(centre) {
                breaks.extend(self.ladder(piece, centre.mid(), feature.width));
            }
        }
        breaks
    }

    /// How close to an end of the piece quadrature is sure to look.
    pub(super) fn resolution(&self, piece: &Piece) -> Magnitude {
        piece.unit() * self.tolerance().max(Magnitude::power_of_two(-40)).min(Magnitude::power_of_two(-16))
    }

    /// Breaks at growing distances from a feature that is too thin to show even at the end of a panel.
    fn ladder(&self, piece: &Piece, centre: &Float, width: Magnitude) -> Vec<Ball> {
        let (resolution, unit) = (self.resolution(piece), piece.unit());
        let growth = (unit / resolution).times_power_of_two(-6);
        let distances = std::iter::successors(Some(width), |&distance| Some(distance * growth));
        let rungs = distances.take_while(|&distance| !distance.is_zero() && distance < resolution).take(MOST_PIECES);
        let both_sides =
            |distance: Magnitude| [-1, 1].map(|side| displaced(centre, &((distance * growth).to_float() * side)));
        rungs.flat_map(both_sides).map(Ball::point).collect()
    }
}
