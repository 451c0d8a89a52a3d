//! Exponential or Erlang waits and losses, sixteen paths at a time. The event is repayment.

use fearless_simd::prelude::*;
use ruincheck_numeric::vector::{Endings, Kernel, LaneSet, Wide, WideErlang, WideStream, exp, narrowed};

use super::Simulator;

/// A smaller mean loss, or a smaller share of the horizon left over by the level, is blurred in `f32`.
const FINEST: f64 = 1e-3;

/// Time is in mean waits.
pub(super) struct Debts {
    waits: WideErlang,
    losses: WideErlang,
    level: f32,
    horizon: f32,
    ceiling: f32,
}

pub(super) struct Owing<S: Simd> {
    /// As the time that the present payers need for it.
    debt: Wide<S>,
    time_left: Wide<S>,
    /// The next loss and e to the one before it, drawn early so that no step waits for them.
    loss: Wide<S>,
    growth: Wide<S>,
}

impl Debts {
    pub(super) fn of(simulator: &Simulator, level: f64, horizon: f64) -> Option<Self> {
        let ((wait_shape, wait), (loss_shape, loss)) = (simulator.waits.as_gamma()?, simulator.losses.as_gamma()?);
        let is_resolved = loss >= FINEST && level < (1.0 - FINEST) * horizon;
        (is_resolved && simulator.intensity.is_none() && level < simulator.ceiling).then_some(Self {
            waits: WideErlang::new(wait_shape, 1.0)?,
            losses: WideErlang::new(loss_shape, loss)?,
            level: narrowed(level / wait)?,
            horizon: (horizon / wait) as f32,
            ceiling: narrowed(simulator.ceiling / wait)?,
        })
    }
}

impl Kernel for Debts {
    type Paths<S: Simd> = Owing<S>;

    #[inline(always)]
    fn start<S: Simd>(&self, stream: &mut WideStream<'_, S>) -> Owing<S> {
        let (growth, loss) = (exp(self.losses.sample(stream)), self.losses.sample(stream));
        Owing { debt: stream.splat(self.level), time_left: stream.splat(self.horizon), loss, growth }
    }

    #[inline(always)]
    fn advance<S: Simd>(&self, paths: &mut Owing<S>, stream: &mut WideStream<'_, S>) -> Endings {
        let wait = self.waits.sample(stream);
        let repaid = wait.simd_ge(paths.debt);
        let (debt, time_left) = ((paths.debt - wait) * paths.growth, paths.time_left - wait);
        let ended = repaid | debt.simd_ge(time_left.min(self.ceiling));
        *paths = Owing {
            debt: ended.select(stream.splat(self.level), debt),
            time_left: ended.select(stream.splat(self.horizon), time_left),
            growth: exp(paths.loss),
            loss: self.losses.sample(stream),
        };
        Endings { ended: LaneSet::of(ended), hit: LaneSet::of(repaid) }
    }
}
