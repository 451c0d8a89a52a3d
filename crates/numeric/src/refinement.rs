//! The limit of results on grids whose spacing h is halved again and again.
//!
//! Richardson's extrapolation removes known powers of h. The error rests on the last two changes
//! of the extrapolated value, so that one chance agreement proves nothing.
//!
//! A feature at a distance δ < h, such as a kink or the whole of a narrow law, adds terms like δh and δ².
//! The second is the same on every grid, so only the first shows that it is there. Removing the powers of h
//! below 2 takes that sign away, and the error must then allow for the second.

use super::fault::{Routine, spoiled};

/// Changes that keep this share of their size from level to level show no convergence.
const SLOWEST_RATIO: f64 = 0.9;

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
    /// Of the last level.
    hidden_share: f64,
}

impl Refinement {
    pub fn new(expansions: Vec<Vec<f64>>) -> Self {
        Self { expansions, levels: Vec::new(), hidden_share: 0.0 }
    }

    /// `hidden_share` bounds the error that is the same on every grid so far, as a share of the terms in
    /// powers of h below 2. It is 0 if the grid resolves every feature, and may be infinite.
    pub fn push(&mut self, level: Level, hidden_share: f64) {
        self.levels.push(level);
        self.hidden_share = hidden_share;
    }

    /// Whether the limit is within the tolerance, or as near as the noise lets it come.
    pub fn is_settled(&self, tolerance: f64) -> bool {
        let noise = self.levels.last().map_or(0.0, |level| level.noise);
        self.limit().is_some_and(|limit| limit.is_within(tolerance) || limit.error <= 3.0 * noise)
    }

    /// `None` before the third level, and if the values do not converge.
    pub fn limit(&self) -> Option<Approximation> {
        let [.., coarse, _, fine] = self.levels[..] else { return None };
        let values: Vec<f64> = self.levels.iter().map(|level| level.value).collect();
        let slowest = self.expansions.iter().flatten().copied().fold(1.0, f64::min);
        // A slow power can cancel the changes of faster ones for a level or two. Where the roughness shows
        // that it is there, only values from which it is removed are trusted.
        let is_slow = slowest < 1.0 && fine.roughness * (2.0 * (slowest + 0.3)).exp2() > coarse.roughness;
        let plain = tail_of(&values, fine.noise)?;
        let plain = Approximation { error: plain.error + if is_slow { fine.roughness } else { 0.0 }, ..plain };
        let best_of = |least_power: f64| {
            let mut best = plain;
            for powers in self.expansions.iter().filter(|powers| powers.iter().all(|power| *power >= least_power)) {
                let (mut column, mut is_trusted) = (values.clone(), !is_slow);
                for power in powers {
                    let gain = (power.exp2() - 1.0).recip();
                    column = column.windows(2).map(|pair| pair[1] + (pair[1] - pair[0]) * gain).collect();
                    is_trusted |= *power <= slowest;
                    let next = tail_of(&column, fine.noise);
                    best = next.filter(|next| is_trusted && next.error < best.error).unwrap_or(best);
                }
            }
            best
        };
        let mut best = best_of(0.0);
        if self.hidden_share > 0.0 {
            let regular = best_of(2.0);
            let error = best.error + self.hidden_share * (best.value - regular.value).abs();
            best = if error < regular.error { Approximation { error, ..best } } else { regular };
        }
        let jump = if fine.roughness * (1.5 * slowest).exp2() > coarse.roughness { fine.roughness } else { 0.0 };
        let value = spoiled(Routine::Extrapolation, best.value);
        let error = covering_trend(&values, value, best.error) + fine.noise + jump;
        error.is_finite().then_some(Approximation { value, error })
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

/// The last of a column of values. Its error is infinite if they keep drifting one way.
fn tail_of(column: &[f64], noise: f64) -> Option<Approximation> {
    let [.., first, second, value] = column[..] else { return None };
    let (earlier, last) = ((second - first).abs(), (value - second).abs());
    let keeps_pace = |run: &[f64]| (run[2] - run[1]) / (run[1] - run[0]) >= SLOWEST_RATIO;
    if last > 8.0 * noise + 1e-11 * value.abs()
        && column.windows(3).rev().take(2).filter(|run| keeps_pace(run)).count() == 2
    {
        return Some(Approximation { value, error: f64::INFINITY });
    }
    // Changes that shrink slowly add up to many times the last.
    let ratio = if last < 0.5 * earlier { 0.5 } else { (last / earlier).min(SLOWEST_RATIO) };
    Some(Approximation { value, error: (2.0 * last / (1.0 - ratio)).max(earlier / 2.0) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(value: impl Fn(f64) -> f64, roughness: impl Fn(f64) -> f64) -> Approximation {
        let mut refinement = Refinement::new(vec![vec![2.0, 3.0]]);
        for h in (2..8).map(|k| 0.5f64.powi(k)) {
            refinement.push(Level { value: value(h), noise: 0.0, roughness: roughness(h) }, 0.0);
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
                refinement.push(Level { value, noise: 0.0, roughness: h.powf(0.6) }, 0.0);
            }
            assert!(refinement.limit().is_some_and(|limit| limit.value.abs() <= limit.error), "at {share}");
        }
    }

    fn smooth(value: impl Fn(f64) -> f64, hidden_share: impl Fn(f64) -> f64) -> Option<Approximation> {
        let mut refinement = Refinement::new(vec![vec![2.0, 3.0], vec![1.0, 2.0]]);
        for h in (0..6).map(|k| 0.5f64.powi(k)) {
            refinement.push(Level { value: value(h), ..Level::default() }, hidden_share(h));
        }
        refinement.limit()
    }

    #[test]
    fn what_an_unresolved_feature_hides_is_covered() {
        let distance = 1e-3;
        let value = |h: f64| 1.0 + (h - distance).powi(2);
        for limit in [smooth(value, |h| 2.0 * distance / h), smooth(value, |_| f64::INFINITY)] {
            assert!(limit.is_some_and(|limit| (limit.value - 1.0).abs() <= limit.error), "{limit:?}");
        }
        assert!(smooth(value, |h| 2.0 * distance / h).unwrap().error < 1e-5);
    }

    #[test]
    fn values_that_keep_drifting_have_no_limit() {
        assert!(smooth(f64::ln, |_| 0.0).is_none());
        assert!(smooth(|h| h.powf(0.01), |_| 0.0).is_none());
    }

    #[test]
    fn a_steady_value_beside_a_jump_is_not_trusted() {
        assert!(limit(|_| 0.5, |_| 0.5).error >= 0.5);
    }
}
