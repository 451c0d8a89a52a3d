//! Exponential or Erlang waits and claims, sixteen paths at a time.

use fearless_simd::prelude::*;
use ruincheck_numeric::vector::{Endings, Kernel, LaneSet, Wide, WideErlang, WideStream, narrowed};

use super::Simulator;

/// Over more claims than this, the rounding of `f32` is no longer far below a single one.
const MOST_CLAIMS: f64 = 2e4;

/// The event is that the claims pass a line by the horizon. Money is in mean claims, and time in mean waits.
pub(super) struct Crossings {
    waits: WideErlang,
    claims: WideErlang,
    height: f32,
    slope: f32,
    horizon: f32,
}

pub(super) struct Standing<S: Simd> {
    /// How far the claims are below the line.
    margin: Wide<S>,
    time_left: Wide<S>,
}

impl Crossings {
    /// The line is height + slope·time.
    pub(super) fn of(simulator: &Simulator, height: f64, slope: f64) -> Option<Self> {
        let ((wait_shape, wait), (claim_shape, claim)) = (simulator.waits.as_gamma()?, simulator.claims.as_gamma()?);
        (simulator.horizon / wait <= MOST_CLAIMS).then_some(Self {
            waits: WideErlang::new(wait_shape, 1.0)?,
            claims: WideErlang::new(claim_shape, 1.0)?,
            height: (height / claim) as f32,
            slope: if slope == 0.0 { 0.0 } else { narrowed(slope * wait / claim)? },
            horizon: narrowed(simulator.horizon / wait)?,
        })
    }
}

impl Kernel for Crossings {
    type Paths<S: Simd> = Standing<S>;

    #[inline(always)]
    fn start<S: Simd>(&self, stream: &mut WideStream<'_, S>) -> Standing<S> {
        Standing { margin: stream.splat(self.height), time_left: stream.splat(self.horizon) }
    }

    #[inline(always)]
    fn advance<S: Simd>(&self, paths: &mut Standing<S>, stream: &mut WideStream<'_, S>) -> Endings {
        let (wait, claim) = (self.waits.sample(stream), self.claims.sample(stream));
        let (margin, time_left) = (paths.margin + (wait * self.slope - claim), paths.time_left - wait);
        let (is_late, is_past) = (time_left.simd_lt(0.0), margin.simd_lt(0.0));
        let (ended, fresh) = (is_late | is_past, self.start(stream));
        paths.margin = ended.select(fresh.margin, margin);
        paths.time_left = ended.select(fresh.time_left, time_left);
        Endings { ended: LaneSet::of(ended), hit: LaneSet::of(is_past & !is_late) }
    }
}
