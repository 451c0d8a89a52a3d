//! The work that a thread has done, counted where it is done.
//!
//! A unit is roughly a nanosecond of a current processor, but no clock is read: the same computation
//! has the same count everywhere. Arithmetic cannot fail, so past a limit it unwinds, as it does from
//! an [`interrupt`](crate::interrupt).

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rug::Rational;

use crate::interrupt::checkpoint;

pub const MILLISECOND: u64 = 1_000_000;

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// The payload of the unwinding.
struct Exhausted;

/// Puts the limit back, also on the way out of an unwinding.
struct OuterLimit(u64);

impl Drop for OuterLimit {
    fn drop(&mut self) {
        LIMIT.set(self.0);
    }
}

#[inline]
pub fn count(units: u64) {
    checkpoint();
    let done = DONE.get().saturating_add(units);
    DONE.set(done);
    if done > LIMIT.get() {
        stop();
    }
}

#[cold]
fn stop() {
    if cfg!(panic = "unwind") && !std::thread::panicking() {
        // What was about to be done is not.
        DONE.set(LIMIT.get());
        resume_unwind(Box::new(Exhausted));
    }
}

/// So many of the four operations, on enclosures or on their midpoints.
#[inline]
pub fn count_operations(number: u64, bits: u32) {
    let limbs = u64::from(bits / 64);
    count(number * (50 + limbs * (8 + limbs / 4)));
}

/// The operation that gave this fraction, most of which is its reduction to lowest terms.
#[inline]
pub fn count_fraction(result: &Rational) {
    let limbs = u64::from(result.numer().significant_bits() + result.denom().significant_bits()) / 64;
    count(100 + limbs * (150 + 2 * limbs));
}

/// So many elementary functions, such as exp, of an enclosure.
#[inline]
pub fn count_functions(number: u64, bits: u32) {
    let bits = u64::from(bits);
    count(number * (200 + 3 * bits + bits * bits / 50));
}

/// A Fourier transform in `f64`, with the work on its values that goes with it.
pub fn count_transform(length: usize) {
    count(length as u64 * (20 + 2 * u64::from(length.max(1).ilog2())));
}

pub fn done() -> u64 {
    DONE.get()
}

/// The result of `work`, unless it takes more than `limit` or than an outer limit leaves.
/// Work that it hands to other threads is not seen.
pub fn within<T>(limit: u64, work: impl FnOnce() -> T) -> Option<T> {
    let _outer = OuterLimit(LIMIT.replace(LIMIT.get().min(done().saturating_add(limit))));
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Exhausted>() => None,
        Err(payload) => resume_unwind(payload),
    }
}

/// For a table that is kept for all threads. Who happens to build it must not show in a count.
pub fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let (_outer, before) = (OuterLimit(LIMIT.replace(u64::MAX)), done());
    let result = work();
    DONE.set(before);
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Ball;

    fn harmonic(terms: i64) -> f64 {
        (1..=terms).fold(Ball::zero(64), |sum, k| sum + Ball::one(64) / k).to_f64()
    }

    #[test]
    fn a_limit_stops_arithmetic_and_ends_with_its_work() {
        assert_eq!(within(MILLISECOND, || harmonic(2)), Some(1.5));
        assert_eq!(within(MILLISECOND, || harmonic(i64::MAX)), None);
        assert!(harmonic(100_000) > 12.0);
    }

    #[test]
    fn an_inner_limit_cannot_outlast_an_outer_one_but_a_shared_table_can() {
        assert_eq!(within(MILLISECOND, || within(u64::MAX, || harmonic(i64::MAX))), Some(None));
        assert!(within(MILLISECOND, || uncounted(|| harmonic(100_000))).is_some());
    }
}
