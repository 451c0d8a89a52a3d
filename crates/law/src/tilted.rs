//! The mgf of a law that has no closed form for it, as ∫ e^(φ(v)) dv on a logarithmic scale.
//!
//! There the integrand is analytic and has one peak. The peak is found first, and the range is cut
//! where φ has fallen by more than the precision, so no mass hides between nodes.

use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Deadline, Estimate, Failure, Magnitude, Outcome};

/// Steps grow or shrink by a factor of 2 at most so many times.
const MOST_STEPS: i32 = 60;

/// Where a function with one peak has it, unless the steps run out.
fn peak(height: &dyn Fn(f64) -> f64) -> Option<f64> {
    let (mut best, mut step) = (0.0, 1.0);
    for _ in 0..8 * MOST_STEPS {
        let (here, left, right) = (height(best), height(best - step), height(best + step));
        if left.max(right) > here {
            best += if left > right { -step } else { step };
            step *= 2.0;
        } else if here - left.min(right) < 0.01 {
            return Some(best);
        } else {
            step /= 2.0;
        }
    }
    None
}

/// Places at doubling distances from the peak, from where φ has fallen by 1 to where it has by `depth`.
fn descent(height: &dyn Fn(f64) -> f64, peak: f64, direction: f64, depth: f64) -> Option<Vec<f64>> {
    let (top, mut places) = (height(peak), Vec::new());
    for place in (-MOST_STEPS..MOST_STEPS).map(|k| peak + direction * 2f64.powi(k)) {
        let fall = top - height(place);
        if fall > 1.0 {
            places.push(place);
        }
        if fall > depth {
            return Some(places);
        }
    }
    None
}

pub(super) fn log_scale_integral(ln_integrand: &dyn Fn(&Ball) -> Ball, bits: u32) -> Outcome<Estimate> {
    let height = |v: f64| {
        let value = ln_integrand(&Ball::new(v, 64));
        if value.is_bounded() { value.to_f64() } else { f64::NEG_INFINITY }
    };
    let out_of_range = || Failure::unreached("the mgf is too large or too small to compute");
    let (peak, depth) = (peak(&height).ok_or_else(out_of_range)?, f64::from(bits) * std::f64::consts::LN_2 + 16.0);
    let side = |direction| {
        let places = descent(&height, peak, direction, depth).filter(|_| height(peak).abs() < 1e8);
        let places = places.ok_or_else(out_of_range)?;
        Ok(places.into_iter().map(|place| Ball::new(place, bits)).collect::<Vec<_>>())
    };
    let (mut left, mut right) = (side(-1.0)?, side(1.0)?);
    let (from, to) = (left.pop(), right.pop());
    let range = Range { from, to, breaks: [left, vec![Ball::new(peak, bits)], right].concat() };
    let digits = (f64::from(bits) * std::f64::consts::LOG10_2 - 4.0).max(8.0) as u32;
    let value = integrate(&|v| Ok(ln_integrand(v).exp()), &range, digits, Deadline::NEVER)?;
    let beyond = value.magnitude() * Magnitude::power_of_two(-i64::from(bits));
    Ok(Estimate::estimated(value.widened(beyond)))
}
