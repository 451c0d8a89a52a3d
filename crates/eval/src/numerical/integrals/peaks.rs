//! The local maxima of a signal that quadrature would not see from the ends of a piece.

use rug::Float;
use ruincheck_numeric::{Ball, Magnitude};

use super::partition::{Feature, Partitioner, Places, Sample, tolerate};
use super::piece::{Piece, gap};
use super::signals::{LARGE_EXPONENT, Signal};
use crate::numerical::Evaluated;

/// An end shows a peak if the signal between them is never lower than at the peak by more than this.
const VISIBLE_DROP: f64 = 3.0;
/// The exponential of this is an underflow.
const LEAST_EXPONENT: f64 = -7e8;
/// A tail is scanned by quadrature as far as this many times the size of its end.
const SCANNED: Magnitude = Magnitude::power_of_two(36);

/// A rise between two points of the grid that no moderate power has, as before an overflow.
const EXPONENTIAL_RISE: f64 = 1e4;

const TOO_NARROW: &str = "the body may have a peak that is too narrow to resolve";
const MAY_DIVERGE: &str =
    "the integrand does not fall off fast enough at an end or a pole, so the integral may diverge";

#[derive(Clone)]
struct Reading {
    x: Float,
    signal: f64,
    /// For the size of the integrand, that times the distance from the ends. Otherwise the signal.
    height: f64,
}

fn is_peak([left, middle, right]: [&Reading; 3]) -> bool {
    let margin = 1e-5 + 1e-13 * middle.height.abs();
    middle.height > left.height + margin && middle.height > right.height + margin
}

impl Partitioner<'_, '_> {
    fn read(&self, signal: &Signal, piece: &Piece, sample: &mut Sample) -> Evaluated<Reading> {
        let value = tolerate(signal.read(&mut sample.values))?.unwrap_or(f64::NAN);
        let weight = if let Signal::Size(_) = signal { piece.depth(&sample.x).log2() } else { 0.0 };
        Ok(Reading { x: sample.x.clone(), signal: value, height: value + weight * std::f64::consts::LN_2 })
    }

    pub(super) fn peaks(&self, signal: &Signal, piece: &Piece, samples: &mut [Sample]) -> Evaluated<Vec<Feature>> {
        let readings: Vec<Reading> =
            samples.iter_mut().map(|sample| self.read(signal, piece, sample)).collect::<Evaluated<_>>()?;
        self.check_ends(signal, piece, &readings)?;
        let around = |k: usize| [&readings[k - 1], &readings[k], &readings[k + 1]];
        let places: Vec<usize> = (1..readings.len().saturating_sub(1)).filter(|&k| is_peak(around(k))).collect();
        let mut features = Vec::new();
        for &k in &places {
            // In a tail, quadrature stops looking once the first mass has died away.
            let is_scanned = |inner: Option<&usize>| {
                piece.length().is_some() || (inner == Some(&k) && piece.depth(&readings[k].x) < piece.unit() * SCANNED)
            };
            let from_left =
                self.shows(piece.from.as_ref(), piece, readings[..=k].iter().rev()) && is_scanned(places.first());
            let from_right = self.shows(piece.to.as_ref(), piece, readings[k..].iter()) && is_scanned(places.last());
            if !from_left && !from_right {
                features.push(self.climb(signal, piece, around(k).map(Reading::clone))?);
            }
        }
        Ok(features)
    }

    /// Whether a peak shows at `end`. The path leads from the peak to that end.
    fn shows<'r>(&self, end: Option<&Ball>, piece: &Piece, path: impl Iterator<Item = &'r Reading> + Clone) -> bool {
        let (Some(end), Some(peak)) = (end, path.clone().next()) else { return false };
        let resolution = self.resolution(piece);
        gap(&peak.x, end.mid()) > resolution.times_power_of_two(-4)
            && path.into_iter().all(|reading| reading.signal.is_nan() || reading.signal >= peak.signal - VISIBLE_DROP)
    }

    /// Closes in on a peak until the signal is flat around it.
    fn climb(&self, signal: &Signal, piece: &Piece, mut bracket: [Reading; 3]) -> Evaluated<Feature> {
        let feature = |[left, top, right]: &[Reading; 3]| Feature {
            at: Ball::point(top.x.clone()),
            width: gap(&left.x, &right.x),
        };
        for _ in 0..2 * self.tape.body.bits() {
            let [left, top, right] = &bracket;
            let are_neighbours = self.places == Places::Whole && gap(&left.x, &right.x) < Magnitude::of(2.5);
            if are_neighbours || top.height - left.height.min(right.height) < 1.0 {
                return Ok(feature(&bracket));
            }
            // A double zero cancels twice the bits that tell its neighbours apart.
            let halfway = |side: &Reading| {
                let x = piece.between(&top.x, &side.x);
                self.read(signal, piece, &mut self.sample(Float::with_val(2 * x.prec() - 96, x)))
            };
            let (inner_left, inner_right) = (halfway(left)?, halfway(right)?);
            bracket = match bracket {
                _ if inner_left.height.is_nan() || inner_right.height.is_nan() => return Ok(feature(&bracket)),
                [left, top, _] if inner_left.height > top.height.max(inner_right.height) => [left, inner_left, top],
                [_, top, right] if inner_right.height > top.height => [top, inner_right, right],
                [_, top, _] => [inner_left, top, inner_right],
            };
        }
        match signal {
            Signal::Summit(_) | Signal::Size(_) => Err(self.tape.body.unreached(TOO_NARROW)),
            _ => Ok(Feature { width: Magnitude::ZERO, ..feature(&bracket) }),
        }
    }

    /// Refuses what still grows where the grid stops.
    fn check_ends(&self, signal: &Signal, piece: &Piece, readings: &[Reading]) -> Evaluated<()> {
        let known: Vec<&Reading> = readings.iter().filter(|reading| !reading.height.is_nan()).collect();
        let [first, second, .., last_but_one, last] = known[..] else { return Ok(()) };
        let is_true_size = self.watchlist.waves.is_empty() && self.watchlist.slow.is_empty();
        for (outer, inner, end) in [(first, second, &piece.from), (last, last_but_one, &piece.to)] {
            let is_extreme = (piece.depth(&inner.x) / piece.unit()).log2().abs() > 60.0;
            let rise = if inner.height.is_finite() { outer.height - inner.height } else { f64::NAN };
            let grows = (is_extreme && rise > -1e-5) || (end.is_none() && rise > EXPONENTIAL_RISE);
            let is_buried = outer.height < LEAST_EXPONENT && rise > 0.3 * inner.height.abs().min(LARGE_EXPONENT);
            match signal {
                Signal::Size(_) if is_true_size && grows => return Err(self.tape.body.unreached(MAY_DIVERGE)),
                Signal::Summit(_) if is_extreme && is_buried => return Err(self.tape.body.unreached(TOO_NARROW)),
                _ => {}
            }
        }
        Ok(())
    }
}
