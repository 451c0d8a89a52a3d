//! Stops work whose result nobody waits for any more.
//!
//! Code that can fail looks at a [`Deadline`](crate::Deadline) and returns. Arithmetic has no such
//! way out, so once its thread is abandoned it unwinds from the next [`checkpoint`]. No value is
//! ever made up, and so nothing wrong can reach a cache that other threads share.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Spares a run in which nothing was abandoned the look at a thread's own flag.
static ANY_RAISED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static WATCHED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A flag that some threads watch.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Makes the current thread watch this flag for the rest of its life.
    pub fn watch(&self) {
        WATCHED.with(|watched| _ = watched.set(self.clone()));
    }

    /// The flag that the current thread watches, for the threads that it starts.
    pub fn current() -> Option<Self> {
        WATCHED.with(|watched| watched.get().cloned())
    }

    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
        ANY_RAISED.store(true, Ordering::Relaxed);
    }
}

/// Unwinds, without a message, if this thread's flag is raised.
#[inline]
pub fn checkpoint() {
    if cfg!(panic = "unwind") && ANY_RAISED.load(Ordering::Relaxed) {
        unwind_if_raised();
    }
}

#[cold]
fn unwind_if_raised() {
    let is_raised = |watched: &OnceCell<Interrupt>| watched.get().is_some_and(|flag| flag.0.load(Ordering::Relaxed));
    if WATCHED.try_with(is_raised) == Ok(true) && !std::thread::panicking() {
        std::panic::resume_unwind(Box::new("the work was abandoned"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Ball;

    #[test]
    fn arithmetic_stops_only_on_a_thread_that_watches_the_flag() {
        let interrupt = Interrupt::default();
        interrupt.raise();
        let watching = std::thread::spawn(move || {
            interrupt.watch();
            Ball::one(64) + Ball::one(64)
        });
        assert!(watching.join().is_err());
        assert_eq!((Ball::one(64) + Ball::one(64)).to_f64(), 2.0);
    }
}
