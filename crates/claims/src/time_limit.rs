//! Holds a piece of work to `--timeout`, whatever it is doing.
//!
//! The work runs on threads of its own, and normally sees its [`Deadline`] and returns. If it has
//! not done so a moment later, it is left behind and interrupted, and its last interim result stands.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use ruincheck_numeric::Deadline;
use ruincheck_numeric::interrupt::Interrupt;

use super::threads::builder;

/// How long past its deadline work may take to return by itself.
const GRACE: Duration = Duration::from_millis(400);
/// Each of many tasks gets at most so many threads, since all of a run's threads may start one.
const THREADS_AMONG_MANY: usize = 4;

enum News<T> {
    Interim(T),
    Final(std::thread::Result<T>),
}

/// What limited work is given.
pub struct Watch<T> {
    pub deadline: Deadline,
    sender: Option<Sender<News<T>>>,
}

impl<T> Watch<T> {
    /// Sets the result that stands if the work goes no further.
    pub fn keep(&self, interim: impl FnOnce() -> T) {
        if let Some(sender) = &self.sender {
            sender.send(News::Interim(interim())).ok();
        }
    }
}

/// The time that one task may take.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeLimit {
    limit: Option<Duration>,
    /// How many tasks share the threads.
    tasks: usize,
}

struct Workers {
    pool: ThreadPool,
    interrupt: Interrupt,
}

thread_local! {
    /// Those of this thread's last task, if they finished it.
    static IDLE: RefCell<Option<Workers>> = const { RefCell::new(None) };
}

impl Workers {
    fn of(threads: usize) -> Option<Self> {
        IDLE.take().filter(|idle| idle.pool.current_num_threads() == threads).or_else(|| {
            let interrupt = Interrupt::default();
            let watched = interrupt.clone();
            Some(Self { pool: builder(threads).start_handler(move |_| watched.watch()).build().ok()?, interrupt })
        })
    }
}

impl TimeLimit {
    pub fn new(limit: Option<Duration>) -> Self {
        Self { limit, tasks: 1 }
    }

    /// For one of so many tasks that may run at once.
    pub(super) fn among(self, tasks: usize) -> Self {
        Self { tasks, ..self }
    }

    /// The result of `work`, or else its last interim result. Without a limit, it runs on this thread.
    pub fn run<T: Send + 'static>(self, work: impl FnOnce(&Watch<T>) -> T + Send + 'static) -> Option<T> {
        let deadline = Deadline::after(self.limit);
        let end = self.limit.and_then(|limit| Instant::now().checked_add(limit.checked_add(GRACE)?));
        let jobs = rayon::current_num_threads();
        let threads = (jobs / self.tasks.max(1)).max(THREADS_AMONG_MANY).min(jobs);
        let Some((end, workers)) = end.and_then(|end| Some((end, Workers::of(threads)?))) else {
            return Some(work(&Watch { deadline, sender: None }));
        };
        let (sender, receiver) = channel();
        workers.pool.spawn(move || {
            let watch = Watch { deadline, sender: Some(sender.clone()) };
            sender.send(News::Final(catch_unwind(AssertUnwindSafe(|| work(&watch))))).ok();
        });
        let mut kept = None;
        while let Ok(news) = receiver.recv_timeout(end.saturating_duration_since(Instant::now())) {
            match news {
                News::Interim(interim) => kept = Some(interim),
                News::Final(result) => {
                    IDLE.set(Some(workers));
                    return Some(result.unwrap_or_else(|panic| resume_unwind(panic)));
                }
            }
        }
        workers.interrupt.raise();
        kept
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::RecvTimeoutError;

    use ruincheck_numeric::Ball;

    use super::*;

    const PATIENCE: Duration = Duration::from_secs(120);

    #[test]
    fn work_that_cannot_be_interrupted_is_left_behind_and_its_interim_result_stands() {
        let (_blocker, blocked) = channel::<()>();
        let result = TimeLimit::new(Some(Duration::from_secs(2))).run(move |watch| {
            watch.keep(|| "interim");
            blocked.recv().ok();
            "final"
        });
        assert_eq!(result, Some("interim"));
        assert_eq!(TimeLimit::new(Some(PATIENCE)).run(|_| "next"), Some("next"));
    }

    #[test]
    fn arithmetic_that_never_looks_at_the_clock_stops() {
        let (alive, hearer) = channel::<()>();
        let result = TimeLimit::new(Some(Duration::ZERO)).run::<()>(move |_| {
            let (_alive, mut sum) = (alive, Ball::zero(64));
            loop {
                sum += &Ball::one(64);
            }
        });
        assert_eq!((result, hearer.recv_timeout(PATIENCE)), (None, Err(RecvTimeoutError::Disconnected)));
    }
}
