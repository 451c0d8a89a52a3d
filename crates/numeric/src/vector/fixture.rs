//! What the tests of simulation kernels share.

use super::*;
use crate::Deadline;

pub(super) fn simulation(paths: u64) -> Simulation {
    Simulation { paths, seed: 11, deadline: Deadline::NEVER }
}

/// The level that needs no detection, and those above it that this processor has.
pub(super) fn levels() -> Vec<Level> {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(
        [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)].iter().flatten(),
    );
    levels
}

/// The kernel agrees with `truth` on so many paths, and counts the same on every vector unit and number of threads.
#[track_caller]
pub fn assert_kernel(kernel: &impl Kernel, paths: u64, truth: &Estimate) {
    let found = simulation(paths).wide_frequency(kernel).unwrap();
    assert!(found.overlaps(truth), "{found} misses {truth}");
    let few = simulation(paths / 100 + 7);
    let hits = few.hits(Level::new(), kernel).unwrap();
    for (threads, level) in (1..).zip(levels()) {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| few.hits(level, kernel)).unwrap(), hits, "{level:?} on {threads} threads");
    }
}

/// The kernel agrees with the plain simulation, in which `hit` plays one path.
#[track_caller]
pub fn assert_like_plain(kernel: &impl Kernel, paths: u64, hit: &(dyn Fn(&mut Stream) -> bool + Sync)) {
    let plain = simulation(paths).frequency(hit).unwrap();
    assert!((0.02..0.98).contains(&plain.to_f64()), "{plain} tells too little");
    assert_kernel(kernel, 4 * paths, &plain);
}
