//! The threads that claims are checked on.

use std::sync::atomic::{AtomicUsize, Ordering};

use ruincheck_numeric::interrupt::Interrupt;
use ruincheck_numeric::limits::STACK_BYTES;

use super::input::InputError;

/// So many threads, or one for each processor, with stacks for the deepest expression.
pub fn pool(threads: Option<usize>) -> Result<rayon::ThreadPool, InputError> {
    builder(threads.unwrap_or(0))
        .build()
        .map_err(|error| InputError::General(format!("cannot start the threads: {error}; try fewer with --jobs")))
}

pub(super) fn builder(threads: usize) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES)
}

/// Does all of `work` on one new thread, whose count of work then depends on nothing else.
pub(super) fn alone<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    let interrupt = Interrupt::current();
    let thread = builder(1).start_handler(move |_| interrupt.iter().for_each(Interrupt::watch));
    Some(thread.build().ok()?.install(work))
}

/// Each thread takes the next task when it is free, and none starts after one has failed.
///
/// A parallel iterator would let a thread that waits for one claim's points start on another claim,
/// and spend the first one's time limit there.
pub(super) fn in_turn<T: Sync, R: Send, E: Send>(
    tasks: &[T],
    work: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let next = AtomicUsize::new(0);
    let done = rayon::broadcast(|_| {
        let turns =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&turn| turn < tasks.len());
        let stop = |_: &E| _ = next.fetch_max(tasks.len(), Ordering::Relaxed);
        turns.map(|turn| (turn, work(&tasks[turn]).inspect_err(stop))).collect::<Vec<_>>()
    });
    let mut done: Vec<_> = done.into_iter().flatten().collect();
    done.sort_by_key(|outcome| outcome.0);
    done.into_iter().map(|outcome| outcome.1).collect()
}
