//! Books with exponential defaults, sixteen paths at a time, and one draw for each default.
//!
//! The exponential law has no memory. So one time to default, laid along the maturities of deal
//! after deal, tells how many deals are repaid in a row, and when the next one defaults. Repaid deals
//! only raise the capital, so ruin is not missed. A path is cut into stretches within one state of
//! the economy, each with a Poisson number of deals. Only the sum within a stretch is in `f32`.

use fearless_simd::prelude::*;
use rand::RngExt;
use rand_distr::{Exp1, Poisson};
use ruincheck_numeric::random::{Stream, choose};
use ruincheck_numeric::vector::{Endings, Kernel, LANES, LaneSet, Wide, WideStream, narrowed};

use super::{Simulator, State};

/// The deals that a stretch expects at most, so that rounding stays far below the loss of one.
const LONGEST_STRETCH: f64 = 16384.0;
/// The rate of default times the maturity. Below this range `f32` blurs the time of a default
/// within a long run, and above it the losses are so alike that their rounding does not cancel.
const HAZARDS: std::ops::RangeInclusive<f64> = 2e-3..=8.0;
/// The work of a default and of a stretch, in plain draws of an exponential.
const DEFAULT_WORK: f64 = 0.125;
const STRETCH_WORK: f64 = 16.0;

/// The event is a loss above the simulator's threshold: at the horizon, or on the way if that is watched.
pub(super) struct Runs<'s> {
    simulator: &'s Simulator,
    /// For each state.
    terms: Vec<RunTerms>,
    /// A path ends once its loss passes this.
    limit: f64,
}

#[derive(Clone, Copy)]
struct RunTerms {
    size: f32,
    /// All that a borrower pays up to maturity.
    payment: f32,
    /// What a repaid deal brings.
    gain: f32,
    /// The mean time to default, in maturities.
    lifetime: f32,
}

/// A path at the end of its current stretch, but for the loss, which is that at its start.
#[derive(Clone, Copy, Default)]
struct Progress {
    time: f64,
    state: usize,
    loss: f64,
}

/// The current stretch of each lane.
#[derive(Default)]
pub(super) struct Stretches {
    progress: [Progress; LANES],
    deals_left: [f32; LANES],
    loss: [f32; LANES],
    limit: [f32; LANES],
    size: [f32; LANES],
    payment: [f32; LANES],
    gain: [f32; LANES],
    lifetime: [f32; LANES],
}

impl RunTerms {
    fn of(state: &State) -> Option<Self> {
        let [(_, terms)] = &state.kinds[..] else { return None };
        let (shape, mean) = terms.default.as_gamma()?;
        let (hazard, payment) = (terms.maturity / mean, terms.payment_rate * terms.maturity);
        (shape == 1.0 && HAZARDS.contains(&hazard) && payment >= terms.size).then_some(Self {
            size: narrowed(terms.size)?,
            payment: narrowed(payment)?,
            gain: (payment - terms.size) as f32,
            lifetime: hazard.recip() as f32,
        })
    }
}

impl<'s> Runs<'s> {
    /// A negative threshold is left to `f64`, because a path without a default could tie with it.
    pub(super) fn of(simulator: &'s Simulator, limit: f64) -> Option<Self> {
        let terms = simulator.states.iter().map(RunTerms::of).collect::<Option<_>>()?;
        (simulator.threshold > 0.0).then_some(Self { simulator, terms, limit })
    }

    /// Of a path, in plain draws of an exponential.
    pub(super) fn work(&self) -> f64 {
        let of_state = |(state, terms): (&State, &RunTerms)| {
            let defaults = state.arrival_rate / f64::from(terms.lifetime).max(1.0);
            DEFAULT_WORK * defaults + STRETCH_WORK * (1.0 + state.leaving_rate + state.arrival_rate / LONGEST_STRETCH)
        };
        self.simulator.states.iter().zip(&self.terms).map(of_state).fold(1.0, f64::max)
    }

    fn begin_stretch(&self, paths: &mut Stretches, lane: usize, stream: &mut Stream) {
        let progress = &mut paths.progress[lane];
        let (state, terms) = (&self.simulator.states[progress.state], self.terms[progress.state]);
        let (stay, longest) =
            (stream.sample::<f64, _>(Exp1) / state.leaving_rate, LONGEST_STRETCH / state.arrival_rate);
        let end = (progress.time + stay.min(longest)).min(1.0);
        let deals = Poisson::new(state.arrival_rate * (end - progress.time)).map_or(0.0, |law| stream.sample(law));
        if stay < longest && end < 1.0 {
            progress.state = *choose(&state.successors, stream);
        }
        progress.time = end;
        (paths.deals_left[lane], paths.loss[lane]) = (deals as f32, 0.0);
        paths.limit[lane] = (self.limit - progress.loss) as f32;
        (paths.size[lane], paths.payment[lane]) = (terms.size, terms.payment);
        (paths.gain[lane], paths.lifetime[lane]) = (terms.gain, terms.lifetime);
    }

    /// Books the stretches that are over, and begins the next ones.
    fn turn_over(&self, paths: &mut Stretches, lanes: LaneSet, stream: &mut Stream) -> Endings {
        let mut endings = Endings::default();
        for lane in lanes {
            let (progress, is_past_limit) = (&mut paths.progress[lane], paths.loss[lane] > paths.limit[lane]);
            progress.loss += f64::from(paths.loss[lane]);
            if is_past_limit || progress.time == 1.0 {
                endings.ended.insert(lane);
                if is_past_limit || progress.loss > self.simulator.threshold {
                    endings.hit.insert(lane);
                }
                *progress = Progress::default();
            }
            self.begin_stretch(paths, lane, stream);
        }
        endings
    }
}

impl Kernel for Runs<'_> {
    type Paths<S: Simd> = Stretches;

    #[inline(always)]
    fn start<S: Simd>(&self, stream: &mut WideStream<'_, S>) -> Stretches {
        let mut paths = Stretches::default();
        for lane in LaneSet::ALL {
            self.begin_stretch(&mut paths, lane, stream.single);
        }
        paths
    }

    /// Plays default after default, until the stretch of some lane is over.
    #[inline(always)]
    fn advance<S: Simd>(&self, paths: &mut Stretches, stream: &mut WideStream<'_, S>) -> Endings {
        let load = |lanes: [f32; LANES]| Wide::load_array(stream.simd, lanes);
        let (size, payment, gain) = (load(paths.size), load(paths.payment), load(paths.gain));
        let (lifetime, limit) = (load(paths.lifetime), load(paths.limit));
        let (mut deals_left, mut loss) = (load(paths.deals_left), load(paths.loss));
        let over = loop {
            let life = stream.exponential() * lifetime;
            let repaid = life.floor();
            let runs_out = repaid.simd_ge(deals_left);
            let default_loss = runs_out.select(stream.splat(0.0), size - payment * (life - repaid));
            loss += default_loss - gain * repaid.min(deals_left);
            deals_left -= repaid + 1.0;
            let over = runs_out | loss.simd_gt(limit);
            if over.any_true() {
                break over;
            }
        };
        (paths.deals_left, paths.loss) = (deals_left.to_array(), loss.to_array());
        self.turn_over(paths, LaneSet::of(over), stream.single)
    }
}
