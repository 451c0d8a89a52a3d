//! Which pieces of a piecewise function an evaluation went through.

use std::cell::Cell;

use ruincheck_syntax::Span;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trace {
    /// A bit for each branch taken. Where two traces differ, a break lies between their places.
    pub(super) branches: u128,
    /// Whether an enclosure may have spanned a jump.
    pub(super) spans_jump: bool,
}

#[derive(Default)]
pub(super) struct Tracer {
    trace: Cell<Trace>,
    has_seen_jump: Cell<bool>,
}

impl Tracer {
    pub(super) fn note_branch(&self, place: Span, branch: u32) {
        let bit = (place.start.wrapping_mul(7) as u32).wrapping_add(branch) % u128::BITS;
        self.merge(Trace { branches: 1 << bit, spans_jump: false });
    }

    /// Whether any enclosure so far may have spanned a jump, in work that was traced apart too.
    pub(super) fn has_seen_jump(&self) -> bool {
        self.has_seen_jump.get()
    }

    pub(super) fn note_jump(&self) {
        self.has_seen_jump.set(true);
        self.merge(Trace { branches: 0, spans_jump: true });
    }

    fn merge(&self, more: Trace) {
        let trace = self.trace.get();
        self.trace
            .set(Trace { branches: trace.branches | more.branches, spans_jump: trace.spans_jump || more.spans_jump });
    }

    /// The trace of `work` alone, which does not count towards that of the work around it.
    pub(super) fn apart<T>(&self, work: impl FnOnce() -> T) -> (T, Trace) {
        let outer = self.trace.take();
        (work(), self.trace.replace(outer))
    }
}
