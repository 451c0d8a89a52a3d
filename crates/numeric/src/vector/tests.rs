use super::fixture::{assert_kernel, levels, simulation};
use super::*;

/// A path is one draw, which hits above the level. A hit then takes many more steps to end than a miss.
struct SlowHits {
    law: WideErlang,
    level: f32,
}

impl Kernel for SlowHits {
    /// The steps that a hit has yet to wait, or 0 before the draw.
    type Paths<S: Simd> = Wide<S>;

    fn start<S: Simd>(&self, stream: &mut WideStream<'_, S>) -> Wide<S> {
        stream.splat(0.0)
    }

    #[inline(always)]
    fn advance<S: Simd>(&self, waiting: &mut Wide<S>, stream: &mut WideStream<'_, S>) -> Endings {
        let (is_new, hit) = (waiting.simd_eq(0.0), waiting.simd_eq(1.0));
        let delay = self.law.sample(stream).simd_gt(self.level).select(stream.splat(9.0), stream.splat(0.0));
        *waiting = is_new.select(delay, *waiting - 1.0);
        Endings { ended: LaneSet::of(waiting.simd_eq(0.0)), hit: LaneSet::of(hit) }
    }
}

#[test]
fn erlang_draws_have_their_tails_and_slow_paths_count_in_full() {
    for (phases, level) in [(1u32, 0.7f64), (1, 9.0), (2, 2.0), (4, 3.0), (5, 6.0), (32, 30.0)] {
        let terms =
            (0..phases).scan((-level).exp(), |term, k| Some(std::mem::replace(term, *term * level / f64::from(k + 1))));
        let law = WideErlang::new(phases.into(), phases.into()).unwrap();
        let truth = Estimate::from_f64(terms.sum(), 1e-12, crate::Basis::Estimated);
        assert_kernel(&SlowHits { law, level: level as f32 }, 4_000_000 / u64::from(phases), &truth);
    }
}

#[test]
fn exactly_the_paths_asked_for_are_counted() {
    let certain = SlowHits { law: WideErlang::new(1.0, 1.0).unwrap(), level: -1.0 };
    for paths in [1, 15, 16, 17, 64, 1000, 70_001] {
        assert_eq!(simulation(paths).hits(Level::new(), &certain).unwrap(), paths);
    }
}

#[test]
fn only_small_whole_shapes_and_moderate_means_are_drawn() {
    for (shape, mean) in [(2.5, 1.0), (33.0, 1.0), (1.0, 1e-40), (1.0, f64::INFINITY), (1.0, f64::NAN)] {
        assert!(WideErlang::new(shape, mean).is_none(), "shape {shape}, mean {mean}");
    }
}

#[test]
fn ln_and_exp_are_accurate_and_the_same_on_every_level() {
    let both = |level: Level, x: f32| dispatch!(level, simd => (elementary::ln(Wide::splat(simd, x))[0], exp(Wide::splat(simd, x))[LANES - 1]));
    let levels = levels();
    for x in std::iter::successors(Some(1e-37f32), |x| Some(x * 1.003)).take_while(|x| *x < 80.0) {
        let ((logarithm, power), exact) = (both(levels[0], x), f64::from(x));
        assert!((f64::from(logarithm) / exact.ln() - 1.0).abs() < 4e-7, "ln {x} is not {logarithm}");
        assert!((f64::from(power) / exact.exp() - 1.0).abs() < 2e-7 * (1.0 + exact), "exp {x} is not {power}");
        assert!(levels.iter().all(|level| both(*level, x) == (logarithm, power)), "the levels differ at {x}");
    }
    assert!((1e37..f32::MAX).contains(&both(levels[0], 1e9).1));
}
