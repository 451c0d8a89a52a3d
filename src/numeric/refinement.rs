//! The limit of results on grids whose spacing h is halved again and again.
//!
//! Richardson's extrapolation removes known powers of h. The error rests on the last two changes
//! of the extrapolated value, so that one chance agreement proves nothing.

use super::fault::{Routine, spoiled};

/// A value in `f64` with an absolute error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Approximation {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Approximation {
    pub(crate) fn is_within(&self, tolerance: f64) -> bool {
        self.error <= tolerance * self.value.abs()
    }
}

/// The result on one grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Level {
    pub(crate) value: f64,
    /// Errors that a finer grid would not lessen.
    pub(crate) noise: f64,
    /// How far from smooth the function is on the grid. Beside an unresolved jump the values may
    /// settle on the middle of the jump; this then fails to shrink, and counts as error.
    pub(crate) roughness: f64,
}

pub(crate) struct Refinement {
    /// Each is a list of the powers of h that the error may have, in increasing order.
    expansions: Vec<Vec<f64>>,
    levels: Vec<Level>,
}

impl Refinement {
    pub(crate) fn new(expansions: Vec<Vec<f64>>) -> Self {
        Self { expansions, levels: Vec::new() }
    }

    pub(crate) fn push(&mut self, level: Level) {
        self.levels.push(level);
    }

    /// Whether the limit is within the tolerance, or as near as the noise lets it come.
    pub(crate) fn is_settled(&self, tolerance: f64) -> bool {
        let noise = self.levels.last().map_or(0.0, |level| level.noise);
        self.limit().is_some_and(|limit| limit.is_within(tolerance) || limit.error <= 3.0 * noise)
    }

    /// `None` before the third level.
    pub(crate) fn limit(&self) -> Option<Approximation> {
        let [.., coarse, _, fine] = self.levels[..] else { return None };
        let values: Vec<f64> = self.levels.iter().map(|level| level.value).collect();
        let mut best = tail_of(&values)?;
        for powers in &self.expansions {
            let mut column = values.clone();
            for power in powers {
                let gain = (power.exp2() - 1.0).recip();
                column = column.windows(2).map(|pair| pair[1] + (pair[1] - pair[0]) * gain).collect();
                best = tail_of(&column).filter(|next| next.error < best.error).unwrap_or(best);
            }
        }
        let slowest = self.expansions.iter().flatten().copied().fold(1.0, f64::min);
        let jump = if fine.roughness * (1.5 * slowest).exp2() > coarse.roughness { fine.roughness } else { 0.0 };
        Some(Approximation {
            value: spoiled(Routine::Extrapolation, best.value),
            error: best.error + fine.noise + jump,
        })
    }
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
    fn a_steady_value_beside_a_jump_is_not_trusted() {
        assert!(limit(|_| 0.5, |_| 0.5).error >= 0.5);
    }
}
