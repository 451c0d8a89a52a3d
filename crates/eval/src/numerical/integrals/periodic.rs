//! The places where `floor` jumps, or where a sine that goes into another function turns or
//! changes its sign. There may be no end of them, so those are left out where a bound on the
//! integrand shows that they cannot matter.

use rug::{Float, Integer};
use ruincheck_numeric::{Ball, Basis, Magnitude};

use super::opaque::ROUGH_DIGITS;
use super::partition::{MOST_PIECES, Partitioner, Sample, tolerate};
use super::piece::{Piece, gap};
use super::signals::Period;
use super::tape::Level;
use crate::numerical::{Evaluated, Number};

/// A ball that spans a greater ratio than this has lost its near end, and gives no bound.
const WIDEST_RATIO: f64 = 24.0;

/// A point, and how many whole periods the node has there.
#[derive(Clone)]
struct Mark {
    x: Float,
    periods: Integer,
}

impl Period {
    fn length(self, bits: u32) -> Ball {
        if self.is_angle { Ball::pi(bits) / 2 } else { Ball::one(bits) }
    }

    fn level(self, periods: &Integer, bits: u32) -> Level {
        let angle = || Number::enclosed(self.length(4 * bits) * Ball::new(periods, 4 * bits), Basis::Proven);
        Level { node: self.node, at: if self.is_angle { angle() } else { Number::exact(periods) }, width: 0.0 }
    }

    /// `None` where the node has no value, or one on a level.
    fn mark(self, sample: &mut Sample) -> Evaluated<Option<Mark>> {
        let Some(value) = tolerate(sample.values.get(self.node))? else { return Ok(None) };
        let count = value / self.length(value.bits());
        let (low, high) = (count.lower().floor(), count.upper().floor());
        let is_clear = low == high || count.magnitude() > Magnitude::power_of_two(64);
        let is_on_level =
            count.is_point() && count.mid().is_integer() && count.magnitude() < Magnitude::power_of_two(64);
        let is_moderate = count.magnitude() < Magnitude::power_of_two(1 << 13);
        Ok((is_clear && is_moderate && !is_on_level)
            .then(|| low.to_integer())
            .flatten()
            .map(|periods| Mark { x: sample.x.clone(), periods }))
    }
}

impl Partitioner<'_, '_> {
    /// Also drops the samples that stand among places left out, where a grid can follow nothing.
    pub(super) fn periodic_edges(&self, piece: &Piece, samples: &mut Vec<Sample>) -> Evaluated<Vec<Ball>> {
        let mut edges = Vec::new();
        if self.watchlist.periods.is_empty() {
            return Ok(edges);
        }
        let negligible =
            (self.greatest_mass(piece, samples)?.max(self.seen_mass.get()) * self.tolerance()).times_power_of_two(-20);
        for &period in &self.watchlist.periods {
            let marks: Vec<Mark> =
                samples.iter_mut().filter_map(|sample| period.mark(sample).transpose()).collect::<Evaluated<_>>()?;
            let mut waiting: Vec<[Mark; 2]> = marks.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect();
            let mut budget = 4 * MOST_PIECES;
            while let Some([left, right]) = waiting.pop() {
                let count = Integer::from(&right.periods - &left.periods).abs();
                if count == 0 {
                    continue;
                }
                if self.is_negligible(piece, &left.x, &right.x, negligible)? {
                    samples.retain(|sample| sample.x < left.x || sample.x > right.x);
                    continue;
                }
                budget = budget.checked_sub(1).ok_or_else(|| self.too_many_features())?;
                if count == 1 || gap(&left.x, &right.x) < Magnitude::below(&left.x) * self.tolerance() {
                    let level = period.level((&left.periods).max(&right.periods), self.tape.body.bits());
                    match self.solve(&level) {
                        Some(feature) => edges.push(feature.at),
                        None => edges.extend(self.crossing(&level, &left.x, &right.x)?),
                    }
                    continue;
                }
                // Off centre, so as not to land on a level.
                let x = piece.between(&left.x, &right.x);
                if let Some(middle) = period
                    .mark(&mut self.sample(Float::with_val(x.prec(), &x + &(gap(&x, &right.x).to_float() * 0.1))))?
                {
                    waiting.extend([[left, middle.clone()], [middle, right]]);
                }
            }
        }
        Ok(edges)
    }

    /// The largest size of the integrand times the distance from the ends, which stands for ∫|f|.
    pub(super) fn greatest_mass(&self, piece: &Piece, samples: &mut [Sample]) -> Evaluated<Magnitude> {
        let mut greatest = Magnitude::ZERO;
        // The stand-in for a wave does not vanish where the wave does, and may feign a pole at an end.
        let least_depth =
            if self.watchlist.waves.is_empty() { Magnitude::ZERO } else { piece.unit().times_power_of_two(-6) };
        for sample in samples.iter_mut().filter(|sample| piece.depth(&sample.x) > least_depth) {
            for value in tolerate(sample.values.all(self.outputs))?.into_iter().flatten() {
                greatest = greatest.max(value.least_magnitude() * piece.depth(&sample.x));
            }
        }
        self.seen_mass.set(self.seen_mass.get().max(greatest));
        Ok(greatest)
    }

    fn is_negligible(&self, piece: &Piece, left: &Float, right: &Float, negligible: Magnitude) -> Evaluated<bool> {
        let mass_over = |x: Ball, length: Magnitude| {
            let values = tolerate(self.watchlist.envelope(self.tape, x, ROUGH_DIGITS).all(self.outputs))?;
            let size = |values: Vec<Ball>| values.iter().map(Ball::magnitude).fold(Magnitude::ZERO, Magnitude::max);
            Ok(values.map_or(Magnitude::INFINITE, size) * length)
        };
        let at = |x: &Float| mass_over(Ball::point(x.clone()), piece.depth(x));
        let (at_left, at_right): (Magnitude, Magnitude) = (at(left)?, at(right)?);
        // Where the integrand overflows quadrature fails anyway, if it has to go there.
        let is_small = |mass: Magnitude| mass <= negligible || !mass.is_finite();
        if !is_small(at_left) || !is_small(at_right) {
            return Ok(false);
        }
        let is_too_wide = (piece.depth(left) / piece.depth(right)).log2().abs() > WIDEST_RATIO;
        let range = Ball::between(left, right, left.prec().max(right.prec()));
        Ok(!at_left.min(at_right).is_finite() || (!is_too_wide && mass_over(range, gap(left, right))? <= negligible))
    }
}
