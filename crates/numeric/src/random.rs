//! Seeded parallel simulation, with ranges wide enough for one false alarm in 10⁹.
//!
//! No range leans on the central limit theorem, so each holds for skewed draws, and when no path
//! hits. Paths run in blocks that depend only on their number, and blocks are summed in order.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::{Basis, Deadline, Estimate, Failure, Outcome};

pub type Stream = rand::rngs::Xoshiro256PlusPlus;

const FALSE_ALARM: f64 = 1e-9;
const MOST_BLOCKS: u64 = 1024;
/// Covers the rounding of sums, relative to the size of their terms.
const ROUNDING: f64 = 1e-12;

/// A bijection under which each bit of the result depends on every bit of `word` (SplitMix64).
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// The stream with this index. Different indices give independent streams.
pub fn stream(seed: u64, index: u64) -> Stream {
    let (mut previous, mut word) = (seed, scramble(seed) ^ index);
    let mut state = [0; 32];
    for bytes in state.chunks_exact_mut(8) {
        (previous, word) = (word, scramble(word).wrapping_add(previous));
        bytes.copy_from_slice(&scramble(word).to_le_bytes());
    }
    Stream::from_seed(state)
}

/// One of the choices, each with its probability. There is at least one.
pub fn choose<'a, T>(choices: &'a [(f64, T)], stream: &mut Stream) -> &'a T {
    let (last, others) = choices.split_last().expect("there is a choice");
    if others.is_empty() {
        return &last.1;
    }
    let mut left: f64 = stream.random();
    let chosen = others.iter().find(|(probability, _)| {
        left -= probability;
        left < 0.0
    });
    &chosen.unwrap_or(last).1
}

/// A number of independent paths. Results do not depend on the number of threads.
#[derive(Clone, Copy, Debug)]
pub struct Simulation {
    pub paths: u64,
    pub seed: u64,
    pub deadline: Deadline,
}

impl Simulation {
    /// What `block` makes of each block's stream and number of paths, in the order of the blocks.
    pub fn blocks<T: Send>(&self, block: &(dyn Fn(&mut Stream, u64) -> T + Sync)) -> Outcome<Vec<T>> {
        self.blocks_of(self.paths.div_ceil(MOST_BLOCKS), block)
    }

    /// The same, for blocks of `size` paths.
    pub(super) fn blocks_of<T: Send>(
        &self,
        size: u64,
        block: &(dyn Fn(&mut Stream, u64) -> T + Sync),
    ) -> Outcome<Vec<T>> {
        if self.paths == 0 {
            return Err(Failure::unreached("the budget allows no path to be simulated"));
        }
        let run = |index: u64| {
            self.deadline.check()?;
            crate::work::count(100 * size);
            Ok(block(&mut stream(self.seed, index), size.min(self.paths - index * size)))
        };
        (0..self.paths.div_ceil(size)).into_par_iter().map(run).collect()
    }

    /// The probability of a hit.
    pub fn frequency(&self, hit: &(dyn Fn(&mut Stream) -> bool + Sync)) -> Outcome<Estimate> {
        let hits = self.blocks(&|stream, paths| (0..paths).map(|_| u64::from(hit(stream))).sum::<u64>())?;
        Ok(self.frequency_of(hits.iter().sum()))
    }

    /// The probability of an event that happened on `hits` of the paths.
    pub fn frequency_of(&self, hits: u64) -> Estimate {
        let paths = self.paths as f64;
        let (low, high) = chernoff_range(hits as f64 / paths, paths, FALSE_ALARM);
        between(low, high, high)
    }

    /// The mean of a draw that always lies between `low` and `high`.
    pub fn bounded_mean(&self, low: f64, high: f64, draw: &(dyn Fn(&mut Stream) -> f64 + Sync)) -> Outcome<Estimate> {
        let width = (high - low).max(f64::MIN_POSITIVE);
        let sums = self.blocks(&|stream, paths| {
            let shares = (0..paths).map(|_| (draw(stream) - low) / width);
            shares.fold((0.0, 0.0), |(sum, squares), share| (sum + share, squares + share * share))
        })?;
        let paths = self.paths as f64;
        let (mean, square) = sums.iter().fold((0.0, 0.0), |all, one| (all.0 + one.0 / paths, all.1 + one.1 / paths));
        if !mean.is_finite() {
            return Err(not_finite());
        }
        let (least, most) = chernoff_range(mean.clamp(0.0, 1.0), paths, FALSE_ALARM / 2.0);
        let radius = bernstein_radius((square - mean * mean).max(0.0), paths, FALSE_ALARM / 2.0);
        let (least, most) = (least.max(mean - radius), most.min(mean + radius));
        Ok(between(low + width * least, low + width * most, low.abs() + width * most))
    }

    /// The mean of an unbounded draw whose standard deviation is known to be at most `deviation`.
    ///
    /// Catoni's range: at the true mean θ, the sums S of blocks of n paths, N in all, have
    /// |Σ damp(λ(S − nθ))| ≤ λ²Nσ²/2 + ln(2/α), except with probability α.
    pub fn mean(&self, deviation: f64, draw: &(dyn Fn(&mut Stream) -> f64 + Sync)) -> Outcome<Estimate> {
        let sums = self.blocks(&|stream, paths| ((0..paths).map(|_| draw(stream)).sum::<f64>(), paths as f64))?;
        let means = || sums.iter().map(|(sum, paths)| sum / paths);
        if !means().all(f64::is_finite) || !deviation.is_finite() {
            return Err(not_finite());
        }
        let (least, most) = (means().fold(f64::INFINITY, f64::min), means().fold(f64::NEG_INFINITY, f64::max));
        let size = least.abs().max(most.abs());
        let deviation = deviation.max(ROUNDING * size).max(f64::MIN_POSITIVE);
        let level = (2.0 / FALSE_ALARM).ln();
        let lambda = (2.0 * level / self.paths as f64).sqrt() / deviation;
        let score = |theta: f64| sums.iter().map(|(sum, paths)| damp(lambda * (sum - paths * theta))).sum::<f64>();
        let (below, above) = (least - 2.0 / lambda, most + 2.0 / lambda);
        if score(below) <= 2.0 * level {
            return Err(Failure::unreached("too few paths can be simulated to bound a mean"));
        }
        let low = edge(above, below, &|theta| score(theta) <= 2.0 * level);
        let high = edge(below, above, &|theta| score(theta) >= -2.0 * level);
        Ok(between(low, high, size))
    }
}

fn not_finite() -> Failure {
    Failure::unreached("a simulated value is not finite")
}

fn between(low: f64, high: f64, size: f64) -> Estimate {
    Estimate::from_f64(low.midpoint(high), (high - low) / 2.0 + ROUNDING * size, Basis::Statistical)
}

/// A bounded, increasing function between −ln(1 − x + x²/2) and ln(1 + x + x²/2).
fn damp(x: f64) -> f64 {
    let x = x.clamp(-std::f64::consts::SQRT_2, std::f64::consts::SQRT_2);
    x - x * x * x / 6.0
}

/// A point just past the last one, going from `inside` to `outside`, at which `holds` does.
fn edge(mut inside: f64, mut outside: f64, holds: &dyn Fn(f64) -> bool) -> f64 {
    for _ in 0..80 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    outside
}

/// The p with n·KL(mean ‖ p) ≤ ln(2/α). Hoeffding showed that this bound serves any draw in [0, 1].
fn chernoff_range(mean: f64, paths: f64, alarm: f64) -> (f64, f64) {
    let term = |share: f64, p: f64| if share == 0.0 { 0.0 } else { share * (share / p).ln() };
    let is_plausible = |p: f64| paths * (term(mean, p) + term(1.0 - mean, 1.0 - p)) <= (2.0 / alarm).ln();
    (edge(mean, 0.0, &is_plausible), edge(mean, 1.0, &is_plausible))
}

/// The empirical Bernstein bound of Maurer and Pontil, on both sides, for draws in [0, 1].
fn bernstein_radius(variance: f64, paths: f64, alarm: f64) -> f64 {
    let share = (4.0 / alarm).ln() / (paths - 1.0);
    (2.0 * (variance + ROUNDING) * share).sqrt() + 7.0 * share / 3.0
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    const SIMULATION: Simulation = Simulation { paths: 100_003, seed: 7, deadline: Deadline::NEVER };

    fn assert_covers(estimate: &Estimate, truth: (i64, i64), widest: f64) {
        assert!(estimate.ball(64).contains(&Rational::from(truth)), "{estimate} misses {truth:?}");
        assert!(estimate.error().to_f64() < widest, "{estimate} is too wide");
    }

    #[test]
    fn a_frequency_covers_its_probability_also_when_no_path_hits() {
        assert_covers(&SIMULATION.frequency(&|stream| stream.random_bool(0.3)).unwrap(), (3, 10), 0.01);
        // At this probability, no hit in all the paths has a chance above 1e-9.
        assert_covers(&SIMULATION.frequency(&|_| false).unwrap(), (2, 10_000), 1.1e-4);
        assert_covers(&SIMULATION.frequency(&|_| true).unwrap(), (1, 1), 1.1e-4);
    }

    #[test]
    fn a_bounded_mean_gains_from_a_small_variance_and_allows_for_an_unseen_outlier() {
        let narrow = SIMULATION.bounded_mean(-1.0, 9.0, &|stream| 4.0 + stream.random::<f64>() / 10.0).unwrap();
        assert_covers(&narrow, (405, 100), 0.007);
        let skewed = SIMULATION.bounded_mean(0.0, 1e9, &|stream| if stream.random_bool(1e-9) { 1e9 } else { 0.0 });
        assert_covers(&skewed.unwrap(), (1, 1), 2e5);
    }

    #[test]
    fn an_unbounded_mean_is_about_seven_standard_errors_wide() {
        // Pareto with shape 3: mean 3/2, variance 3/4, and no third moment.
        let pareto = |stream: &mut Stream| (1.0 - stream.random::<f64>()).powf(-1.0 / 3.0);
        assert_covers(&SIMULATION.mean(0.75f64.sqrt(), &pareto).unwrap(), (3, 2), 0.02);
        assert_covers(&SIMULATION.mean(0.0, &|_| 2.0).unwrap(), (2, 1), 1e-9);
        assert!(Simulation { paths: 10, ..SIMULATION }.mean(1.0, &pareto).is_err());
    }

    #[test]
    fn the_number_of_threads_changes_nothing() {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| SIMULATION.bounded_mean(0.0, 1.0, &|stream| stream.random()).unwrap().to_f64())
        };
        assert_eq!(on(1).to_bits(), on(3).to_bits());
    }

    #[test]
    fn seeds_and_indices_give_different_streams() {
        let firsts: std::collections::BTreeSet<u64> = (0..400).map(|k| stream(k / 20, k % 20).random()).collect();
        assert_eq!(firsts.len(), 400);
    }
}
