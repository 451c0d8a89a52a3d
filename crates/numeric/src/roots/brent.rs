//! Brent's method in `f64`, from the `roots` crate.
//!
//! That crate multiplies values to compare signs, so both axes are rescaled to be near 1. It also
//! evaluates the ends again at each step and answers with an earlier iterate, so the bracket is kept here.

use roots::{Convergency, find_root_brent};

use super::{no_convergence, no_sign_change};
use crate::fault::{Routine, spoiled};
use crate::{Failure, Outcome};

const MOST_STEPS: usize = 400;

/// Brent's method, to a relative tolerance in x. Infinite values count by their sign.
pub fn brent(f: &mut dyn FnMut(f64) -> f64, low: f64, high: f64, tolerance: f64) -> Outcome<f64> {
    let (low, high) = (low.min(high), low.max(high));
    let ends = [(low, f(low)), (high, f(high))];
    let undefined = !(low.is_finite() && high.is_finite()) || ends.iter().any(|end| end.1.is_nan());
    let mut bracket = Bracket { f, ends, tolerance: tolerance.max(4.0 * f64::EPSILON), undefined };
    if !bracket.is_closed() && (ends[0].1 > 0.0) == (ends[1].1 > 0.0) {
        return Err(no_sign_change());
    }
    bracket.find_magnitude();
    if !bracket.is_closed() {
        bracket.close()?;
    }
    if bracket.undefined {
        return Err(Failure::unreached("the function has no value at a point of the bracket"));
    }
    let [low, high] = bracket.ends;
    Ok(spoiled(Routine::Brent, if low.1.abs() <= high.1.abs() { low.0 } else { high.0 }))
}

struct Bracket<'f> {
    f: &'f mut dyn FnMut(f64) -> f64,
    /// The low and the high end, each with its value.
    ends: [(f64, f64); 2],
    tolerance: f64,
    undefined: bool,
}

impl Bracket<'_> {
    fn is_closed(&self) -> bool {
        let [(low, at_low), (high, at_high)] = self.ends;
        let narrow = high - low <= (self.tolerance * low.abs().min(high.abs())).max(f64::MIN_POSITIVE);
        self.undefined || at_low == 0.0 || at_high == 0.0 || narrow && (at_low > 0.0) != (at_high > 0.0)
    }

    /// The value at `x`, which becomes an end if it lies between them.
    fn probe(&mut self, x: f64) -> f64 {
        if let Some(end) = self.ends.iter().find(|end| end.0 == x) {
            return end.1;
        }
        let y = (self.f)(x);
        self.undefined |= y.is_nan();
        if self.ends[0].0 < x && x < self.ends[1].0 {
            self.ends[usize::from((y > 0.0) != (self.ends[0].1 > 0.0))] = (x, y);
        }
        y
    }

    /// Bisects on a log scale until the ends are of one sign and within a factor of 16.
    fn find_magnitude(&mut self) {
        let mut plunge: f64 = 0.5;
        while !self.is_closed() {
            let [(low, _), (high, _)] = self.ends;
            if low < 0.0 && high > 0.0 {
                self.probe(0.0);
            } else if low == 0.0 || high == 0.0 {
                self.probe(((low + high).abs() * plunge).max(f64::MIN_POSITIVE).copysign(low + high));
                plunge *= plunge;
            } else if high - low > 15.0 * low.abs().min(high.abs()) {
                self.probe((low.abs().sqrt() * high.abs().sqrt()).copysign(high));
            } else {
                return;
            }
        }
    }

    fn close(&mut self) -> Outcome<()> {
        let [(low, at_low), (high, at_high)] = self.ends;
        // A power of two, so that scaling is exact.
        let x_unit = f64::from_bits(low.abs().max(f64::MIN_POSITIVE).to_bits() >> 52 << 52);
        let y_unit = at_low.abs().min(at_high.abs()).min(f64::MAX);
        let mut convergency = Relative(self.tolerance);
        let scaled = |t: f64| {
            let (x, before) = (t * x_unit, self.ends);
            let y = self.probe(x);
            // The crate has no least step, so it would close the far side of the bracket by bisection.
            let least = 0.5 * self.tolerance * x.abs();
            if before.iter().any(|end| end.0 != x && (end.0 - x).abs() < least) && !self.is_closed() {
                let beside = if x == self.ends[0].0 { x + least } else { x - least };
                self.probe(beside);
            }
            if self.is_closed() { 0.0 } else { (y / y_unit).abs().clamp(1e-100, 1e100).copysign(y) }
        };
        find_root_brent(low / x_unit, high / x_unit, scaled, &mut convergency).map(drop).map_err(|_| no_convergence())
    }
}

struct Relative(f64);

impl Convergency<f64> for Relative {
    fn is_root_found(&mut self, y: f64) -> bool {
        y == 0.0
    }

    fn is_converged(&mut self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.0 * a.abs().min(b.abs())
    }

    fn is_iteration_limit_reached(&mut self, steps: usize) -> bool {
        steps >= MOST_STEPS
    }
}
