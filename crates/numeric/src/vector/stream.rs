//! A random stream for each lane, and the laws that can be drawn from them.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, u32x16};
use rand::RngExt;

use super::elementary::ln;
use super::{Wide, narrowed};
use crate::random::Stream;

const HALF_CELL: f32 = 1.0 / (1u32 << 31) as f32;
/// A product of more uniform draws could underflow.
const MOST_FACTORS: u32 = 4;
/// A draw takes a uniform for each phase, so beyond this little is gained.
const MOST_PHASES: f64 = 32.0;

/// Blackman and Vigna's xoshiro128++ in each lane.
pub struct WideStream<'s, S: Simd> {
    pub simd: S,
    /// For what happens in one lane alone.
    pub single: &'s mut Stream,
    state: [u32x16<S>; 4],
    /// Drawn one call early, so that the processor has work while it waits for a logarithm.
    next_uniform: Wide<S>,
}

#[inline(always)]
fn rotated<S: Simd>(word: u32x16<S>, places: u32) -> u32x16<S> {
    (word << places) | (word >> (u32::BITS - places))
}

impl<'s, S: Simd> WideStream<'s, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, single: &'s mut Stream) -> Self {
        let seeds: [[u32; super::LANES]; 4] = single.random();
        let state = seeds.map(|words| words.simd_into(simd));
        let mut stream = Self { simd, single, state, next_uniform: Wide::splat(simd, 1.0) };
        stream.uniform();
        stream
    }

    #[inline(always)]
    pub fn splat(&self, value: f32) -> Wide<S> {
        Wide::splat(self.simd, value)
    }

    #[inline(always)]
    fn word(&mut self) -> u32x16<S> {
        let [a, b, c, d] = self.state;
        let (mixed_c, mixed_d) = (c ^ a, d ^ b);
        self.state = [a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << 9), rotated(mixed_d, 11)];
        rotated(a + d, 7) + a
    }

    /// The middle of one of 2³⁰ equal cells of (0, 1), rounded.
    #[inline(always)]
    fn uniform(&mut self) -> Wide<S> {
        let odd: i32x16<S> = ((self.word() >> 1) | 1).bitcast();
        std::mem::replace(&mut self.next_uniform, odd.to_float::<Wide<S>>() * HALF_CELL)
    }

    /// With mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> Wide<S> {
        -ln(self.uniform())
    }
}

/// A sum of exponentials of one rate, drawn as the logarithm of a product of uniforms.
#[derive(Clone, Copy, Debug)]
pub struct WideErlang {
    phases: u32,
    scale: f32,
}

impl WideErlang {
    /// The Gamma law, if its shape is a small whole number and its mean is moderate.
    pub fn new(shape: f64, mean: f64) -> Option<Self> {
        let scale = narrowed(mean / shape)?;
        (shape.fract() == 0.0 && shape <= MOST_PHASES).then_some(Self { phases: shape as u32, scale })
    }

    #[inline(always)]
    pub fn sample<S: Simd>(self, stream: &mut WideStream<'_, S>) -> Wide<S> {
        let (mut logarithm, mut product) = (stream.splat(0.0), stream.uniform());
        for phase in 1..self.phases {
            if phase % MOST_FACTORS == 0 {
                (logarithm, product) = (logarithm + ln(product), stream.splat(1.0));
            }
            product *= stream.uniform();
        }
        (logarithm + ln(product)) * -self.scale
    }
}
