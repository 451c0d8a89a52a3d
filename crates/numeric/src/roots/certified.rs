//! A root to any precision, as a bracket at whose ends the signs are proven.
//!
//! Inverse quadratic interpolation proposes points, and bisection takes over whenever it stalls,
//! on a log scale while the bracket spans orders of magnitude. Each point is evaluated with only
//! the bits that the next step can use, so all but the last few evaluations are cheap. The result
//! rests on the signs alone.

use std::cmp::Ordering;

use rug::Float;

use super::{no_convergence, no_sign_change};
use crate::fault::{Routine, spoiled};
use crate::{Ball, Deadline, Failure, Magnitude, Outcome, bits_for};

const FIRST_BITS: u32 = 64;

/// A bracket with `digits` digits at whose ends `f` provably has opposite signs, or the narrowest
/// that the width of `f`'s values allows. `f` is continuous, and has opposite signs at the ends.
/// It should work at the precision of its argument.
pub fn certified_root(
    f: &dyn Fn(&Ball) -> Outcome<Ball>,
    low: &Float,
    high: &Float,
    digits: u32,
    deadline: Deadline,
) -> Outcome<Ball> {
    let mut function = Function { f, full_bits: bits_for(digits), lost_bits: 0, deadline };
    let (low, high) = if low <= high { (low, high) } else { (high, low) };
    let (low, high) = (function.at_end(low)?, function.at_end(high)?);
    if let Some(root) = [&low, &high].into_iter().find(|end| end.y.is_zero()) {
        return Ok(Ball::point(root.x.clone()));
    }
    if low.is_positive() == high.is_positive() {
        return Err(no_sign_change());
    }
    let tolerance = Magnitude::power_of_ten(-(digits as i32)).times_power_of_two(-2);
    let mut search = Search { function, best: Vec::new(), low: low.clone(), high: high.clone(), tolerance, plunge: 1 };
    search.remember(low);
    search.remember(high);
    Ok(spoiled(Routine::CertifiedRoot, search.run()?))
}

#[derive(Clone)]
struct Point {
    x: Float,
    y: Float,
}

impl Point {
    fn is_positive(&self) -> bool {
        self.y > 0
    }
}

struct Function<'f> {
    f: &'f dyn Fn(&Ball) -> Outcome<Ball>,
    full_bits: u32,
    /// What cancellation inside `f` was seen to cost.
    lost_bits: u32,
    deadline: Deadline,
}

impl Function<'_> {
    fn at(&self, x: &Float, bits: u32) -> Outcome<Ball> {
        self.deadline.check()?;
        let bits = bits.max(x.get_significand().map_or(0, |m| m.significant_bits() - m.find_one(0).unwrap_or(0)));
        match (self.f)(&Ball::new(x, bits)) {
            Err(Failure::Imprecise(_)) => Ok(Ball::unbounded(bits)),
            outcome => outcome,
        }
    }

    /// Raises the precision while that helps, until the sign shows or the value is within `negligible` of zero.
    fn signed(&mut self, x: &Float, wanted_bits: u32, negligible: Magnitude) -> Outcome<Ball> {
        let mut bits = wanted_bits + self.lost_bits;
        let mut value = self.at(x, bits)?;
        while value.sign().is_none() && value.radius() > negligible && bits < 4 * self.full_bits + 512 {
            let finer = self.at(x, 2 * bits)?;
            let stalled = value.is_bounded() && finer.radius().times_power_of_two(8) > value.radius();
            (value, bits) = (finer, 2 * bits);
            if stalled && bits >= self.full_bits {
                break;
            }
            if wanted_bits >= self.full_bits || value.sign().is_none() {
                self.lost_bits = self.lost_bits.max(bits.saturating_sub(self.full_bits));
            }
        }
        Ok(value)
    }

    fn at_end(&mut self, x: &Float) -> Outcome<Point> {
        let value = self.signed(x, FIRST_BITS, Magnitude::ZERO)?;
        match value.sign() {
            Some(_) => Ok(Point { x: x.clone(), y: value.mid().clone() }),
            None => Err(Failure::imprecise("the sign of the function at an end of the bracket is not clear")),
        }
    }
}

struct Search<'f> {
    function: Function<'f>,
    low: Point,
    high: Point,
    /// Up to three points, by increasing |y|.
    best: Vec<Point>,
    tolerance: Magnitude,
    /// How many binary orders of magnitude the next step towards an end at zero takes.
    plunge: u32,
}

impl Search<'_> {
    fn run(mut self) -> Outcome<Ball> {
        let mut may_interpolate = true;
        for _ in 0..300 + 4 * self.function.full_bits {
            if self.width() <= self.tolerance * Magnitude::below(&self.low.x).min(Magnitude::below(&self.high.x)) {
                return Ok(self.bracket());
            }
            let proposal = if may_interpolate && !self.spans_magnitudes() { self.interpolate() } else { None };
            let interpolated = proposal.is_some();
            let x = proposal.unwrap_or_else(|| self.bisect());
            let (to_beat, slope) = (Magnitude::below(&self.best[0].y), self.slope());
            let negligible = (self.tolerance * Magnitude::below(&x) * slope).times_power_of_two(-3);
            let value = self.function.signed(&x, x.prec(), negligible)?;
            match value.sign() {
                Some(Ordering::Equal) => return Ok(Ball::point(x)),
                Some(_) => self.narrow(x, &value),
                None if self.surround(&x, value.radius() / slope)? => return Ok(self.bracket()),
                None => {}
            }
            may_interpolate = !interpolated || value.magnitude().times_power_of_two(2) < to_beat;
        }
        Err(no_convergence())
    }

    fn bracket(&self) -> Ball {
        Ball::between(&self.low.x, &self.high.x, self.function.full_bits)
    }

    fn width(&self) -> Magnitude {
        distance(&self.low.x, &self.high.x)
    }

    fn slope(&self) -> Magnitude {
        distance(&self.best[0].y, &self.best[1].y) / distance(&self.best[0].x, &self.best[1].x)
    }

    fn holds(&self, x: &Float) -> bool {
        self.low.x < *x && *x < self.high.x
    }

    fn spans_magnitudes(&self) -> bool {
        self.width() > Magnitude::below(&self.low.x).min(Magnitude::below(&self.high.x)).times_power_of_two(3)
    }

    fn remember(&mut self, point: Point) {
        let rank = self.best.partition_point(|other| other.y.cmp_abs(&point.y) == Some(Ordering::Less));
        self.best.insert(rank, point);
        self.best.truncate(3);
    }

    fn narrow(&mut self, x: Float, value: &Ball) {
        let point = Point { x, y: value.mid().clone() };
        let end = if point.is_positive() == self.low.is_positive() { &mut self.low } else { &mut self.high };
        *end = point.clone();
        self.remember(point);
    }

    /// Rounds a point that is a `step` from the last one to the bits that are worth having there.
    fn rounded(&self, x: &Float, step: Magnitude) -> Float {
        let known = (Magnitude::above(x) / step).log2().clamp(0.0, 1e8) as u32;
        Float::with_val((FIRST_BITS + 4 * known).min(self.function.full_bits), x)
    }

    fn bisect(&mut self) -> Float {
        let (low, high) = (&self.low.x, &self.high.x);
        if !self.spans_magnitudes() {
            self.rounded(&(Float::with_val(self.function.full_bits, low + high) >> 1u32), self.width())
        } else if *low < 0 && *high > 0 {
            Float::new(FIRST_BITS)
        } else if low.is_zero() || high.is_zero() {
            let x = Float::with_val(FIRST_BITS, low + high) >> self.plunge;
            self.plunge = (2 * self.plunge).min(1 << 16);
            x
        } else {
            Float::with_val(FIRST_BITS, low * high).sqrt().copysign(high)
        }
    }

    /// Neville's scheme for x as a polynomial in y, at y = 0.
    fn interpolate(&self) -> Option<Float> {
        let bits = self.function.full_bits;
        let mut xs: Vec<Float> = self.best.iter().map(|point| Float::with_val(bits, &point.x)).collect();
        for span in 1..xs.len() {
            for i in 0..xs.len() - span {
                let (near, far) = (&self.best[i].y, &self.best[i + span].y);
                let step = Float::with_val(bits, &xs[i + 1] - &xs[i]) * near / Float::with_val(bits, near - far);
                xs[i] += step;
            }
        }
        // A step of at least half the tolerance closes the bracket once the iteration has converged.
        let least = (self.tolerance * Magnitude::below(&self.low.x)).times_power_of_two(-1);
        let x = match &xs[0] {
            x if distance(x, &self.low.x) < least => Float::with_val(bits, &self.low.x + &least.to_float()),
            x if distance(x, &self.high.x) < least => Float::with_val(bits, &self.high.x - &least.to_float()),
            x => self.rounded(x, distance(x, &self.best[0].x)),
        };
        self.holds(&x).then_some(x)
    }

    /// Steps away on both sides from a point whose sign is hidden, until signs show. Tells whether
    /// the root is still beside that point.
    fn surround(&mut self, x: &Float, blur: Magnitude) -> Outcome<bool> {
        let size = if x.is_zero() { self.width() } else { Magnitude::below(x) };
        let least = (self.tolerance * size).times_power_of_two(-1);
        let first = if blur.is_finite() { blur.times_power_of_two(1) } else { least };
        let bits = self.function.full_bits;
        for direction in [-1, 1] {
            let mut offset = first.min(self.width().times_power_of_two(-4)).max(least);
            for attempt in 1.. {
                let beside = Float::with_val(bits, x + &(offset.to_float() * direction));
                if !self.holds(&beside) {
                    break;
                }
                let value = self.function.at(&beside, bits + self.function.lost_bits)?;
                if !value.contains_zero() {
                    self.narrow(beside, &value);
                    break;
                }
                offset = offset.times_power_of_two(attempt);
            }
        }
        Ok(self.holds(x))
    }
}

fn distance(a: &Float, b: &Float) -> Magnitude {
    Magnitude::above(&Float::with_val(53, a - b))
}
