//! The limit of results on grids whose spacing h is halved again and again.
//!
//! Richardson's extrapolation removes known powers of h. The error rests on the last two changes
//! of the extrapolated value, so that one chance agreement proves nothing.

use super::fault::{Routine, spoiled};

/// A value in `f64` with an absolute error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Approximation {
    pub value: f64,
    pub error: f64,
}

impl Approximation {
    pub fn is_within(&self, tolerance: f64) -> bool {
        self.error <= tolerance * self.value.abs()
    }
}

/// The result on one grid.
#[derive(Clone, Copy, Debug, Default)]
pub struct Level {
    pub value: f64,
    /// Errors that a finer grid would not lessen.
    pub noise: f64,
    /// How far from smooth the function is on the grid. Beside an unresolved jump the values may
    /// settle on the middle of the jump; this then fails to shrink, and counts as error.
    pub roughness: f64,
}

pub struct Refinement {
    /// Each is a list of the powers of h that the error may have, in increasing order.
    expansions: Vec<Vec<f64>>,
    levels: Vec<Level>,
}

impl Refinement {
    pub fn new(expansions: Vec<Vec<f64>>) -> Self {
        Self { expansions, levels: Vec::new() }
    }

    pub fn push(&mut self, level: Level) {
        self.levels.push(level);
    }

    /// Whether the limit is within the tolerance, or as near as the noise lets it come.
    pub fn is_settled(&self, tolerance: f64) -> bool {
        let noise = self.levels.last().map_or(0.0, |level| level.noise);
        self.limit().is_some_and(|limit| limit.is_within(tolerance) || limit.error <= 3.0 * noise)
    }

    /// `None` before the third level.
    pub fn limit(&self) -> Option<Approximation> {
        let [.., coarse, _, fine] = self.levels[..] else { return None };
        let values: Vec<f64> = self.levels.iter().map(|level| level.value).collect();
        let slowest = self.expansions.iter().flatten().copied().fold(1.0, f64::min);
        // A slow power can cancel the changes of faster ones for a level or two. Where the roughness shows
        // that it is there, only values from which it is removed are trusted.
        let is_slow = slowest < 1.0 && fine.roughness * (2.0 * (slowest + 0.3)).exp2() > coarse.roughness;
        let plain = tail_of(&values)?;
        let mut best = Approximation { error: plain.error + if is_slow { fine.roughness } else { 0.0 }, ..plain };
        for powers in &self.expansions {
            let (mut column, mut is_trusted) = (values.clone(), !is_slow);
            for power in powers {
                let gain = (power.exp2() - 1.0).recip();
                column = column.windows(2).map(|pair| pair[1] + (pair[1] - pair[0]) * gain).collect();
                is_trusted |= *power <= slowest;
                best = tail_of(&column).filter(|next| is_trusted && next.error < best.error).unwrap_or(best);
            }
        }
        let jump = if fine.roughness * (1.5 * slowest).exp2() > coarse.roughness { fine.roughness } else { 0.0 };
        let value = spoiled(Routine::Extrapolation, best.value);
        Some(Approximation { value, error: covering_trend(&values, value, best.error) + fine.noise + jump })
    }
}

/// The error of a limit, widened if it strays from where the values themselves head. Two witnesses
/// may both extrapolate, and would not notice a fault in that.
fn covering_trend(values: &[f64], limit: f64, error: f64) -> f64 {
    let trend = match *values {
        [.., a, b, c, d] => [b + (b - a) / 3.0, c + (c - b) / 3.0, d + (d - c) / 3.0],
        [a, b, c] => [a, b, c],
        _ => return error,
    };
    let (stray, doubt) = ((limit - trend[2]).abs(), 2.0 * ((trend[2] - trend[1]).abs() + (trend[1] - trend[0]).abs()));
    if stray > doubt + error { stray + doubt } else { error }
}

fn tail_of(column: &[f64]) -> Option<Approximation> {
    let [.., first, second, value] = column[..] else { return None };
    let (earlier, last) = ((second - first).abs(), (value - second).abs());
    // Changes that shrink slowly add up to many times the last.
    let ratio = if last < 0.5 * earlier { 0.5 } else { (last / earlier).min(0.9) };
    Some(Approximation { value, error: (2.0 * last / (1.0 - ratio)).max(earlier / 2.0) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(value: impl Fn(f64) -> f64, roughness: impl Fn(f64) -> f64) -> Approximation {
        let mut refinement = Refinement::new(vec![vec![2.0, 3.0]]);
        for h in (2..8).map(|k| 0.5f64.powi(k)) {
            refinement.push(Level { value: value(h), noise: 0.0, roughness: roughness(h) });
        }
        refinement.limit().unwrap()
    }

    #[test]
    fn known_powers_are_removed_and_others_are_covered() {
        let smooth = limit(|h| h.exp() - h, |h| h);
        assert!((smooth.value - 1.0).abs() <= smooth.error && smooth.error < 1e-6, "{smooth:?}");
        let slow = limit(|h| 1.0 + h.powf(0.3), |_| 0.0);
        assert!((slow.value - 1.0).abs() <= slow.error, "{slow:?}");
    }

    #[test]
    fn a_slow_power_is_covered_where_it_turns_the_values_round() {
        for share in (1..200).map(|k| f64::from(k) * 1e-4) {
            let mut refinement = Refinement::new(vec![vec![2.0, 3.0], vec![2.0, 0.6]]);
            for h in (0..6).map(|k| 0.5f64.powi(k)) {
                let value = share * h.powf(0.6) - h * h + 0.1 * h.powf(1.3);
                refinement.push(Level { value, noise: 0.0, roughness: h.powf(0.6) });
            }
            assert!(refinement.limit().is_some_and(|limit| limit.value.abs() <= limit.error), "at {share}");
        }
    }

    #[test]
    fn a_steady_value_beside_a_jump_is_not_trusted() {
        assert!(limit(|_| 0.5, |_| 0.5).error >= 0.5);
    }
}
