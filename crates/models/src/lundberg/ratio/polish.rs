//! Closing in on a local minimum by parabolas, from values alone.
//!
//! Three samples whose middle one is least hold a minimum, which is not much deeper than they
//! differ. Each round samples the vertex of their parabola and a point close by on either side.

use rug::Rational;
use ruincheck_numeric::{Ball, Magnitude, Outcome};

use super::profile::Place;

const MOST_ROUNDS: u32 = 60;
/// Differences below 2 to this power times the error of a value are not pursued.
const NOISE_BITS: i64 = 6;

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub(super) x: Rational,
    pub(super) place: Place,
    /// The ratio, with the sign that makes less better.
    pub(super) score: Ball,
    /// The logarithm of the ratio, likewise.
    pub(super) level: f64,
}

type Sampler<'f> = &'f dyn Fn(Rational) -> Outcome<Sample>;

fn least(samples: &[Sample]) -> usize {
    (0..samples.len()).min_by(|&i, &j| samples[i].score.mid().total_cmp(samples[j].score.mid())).unwrap_or(0)
}

fn depth(samples: &[Sample]) -> Magnitude {
    let best = &samples[least(samples)].score;
    samples.iter().map(|sample| (&sample.score - best).magnitude()).fold(Magnitude::ZERO, Magnitude::max)
}

/// How often the width can be halved before a parabola's depth drowns in the errors.
fn useful_halvings(samples: &[Sample]) -> u32 {
    let noise = samples.iter().map(|sample| sample.score.radius()).fold(Magnitude::ZERO, Magnitude::max);
    ((depth(samples) / noise.times_power_of_two(NOISE_BITS)).log2() / 2.0).ceil().clamp(0.0, 1e6) as u32
}

/// It lies between the outer two samples.
fn vertex(samples: &[Sample]) -> Rational {
    let (middle, bits) = (&samples[1], samples[1].score.bits());
    let [(a, rise_a), (b, rise_b)] = [&samples[0], &samples[2]]
        .map(|end| (Ball::new(&(end.x.clone() - &middle.x), bits), (&end.score - &middle.score).centre()));
    let offset = (a.square() * &rise_b - b.square() * &rise_a) / (a * rise_b - b * rise_a) / 2;
    offset.mid().to_rational().unwrap_or_default() + &middle.x
}

/// The least of the samples, and its neighbours.
fn around_least(mut samples: Vec<Sample>) -> Vec<Sample> {
    samples.sort_by(|a, b| a.x.cmp(&b.x));
    let best = least(&samples);
    samples.truncate(best + 2);
    samples.split_off(best.saturating_sub(1))
}

/// The least value near a sample that is no greater than its one or two neighbours, and how much less the minimum may be.
pub(super) fn polish(mut samples: Vec<Sample>, at: Sampler) -> Outcome<(Sample, Magnitude)> {
    if samples.len() == 2 && useful_halvings(&samples) > 0 {
        // At an end, one point just inside tells whether the minimum is there.
        let end = samples[least(&samples)].clone();
        let inside =
            at(((samples[0].x.clone() + &samples[1].x - end.x.clone() * 2) >> useful_halvings(&samples)) + &end.x)?;
        if (&inside.score - &end.score).is_positive() {
            return Ok((end, Magnitude::ZERO));
        }
        samples.push(inside);
        samples = around_least(samples);
    }
    let mut halvings = 3;
    for _ in 0..MOST_ROUNDS {
        if samples.len() < 3 || useful_halvings(&samples) == 0 {
            break;
        }
        let (from, to, vertex) = (samples[0].x.clone(), samples[2].x.clone(), vertex(&samples));
        let step = (to.clone() - &from) >> halvings.min(useful_halvings(&samples) + 1);
        for x in [vertex.clone() - &step, vertex.clone(), step + &vertex] {
            if from < x && x < to && x != samples[1].x {
                samples.push(at(x)?);
            }
        }
        samples = around_least(samples);
        halvings = if samples[least(&samples)].x == vertex { 2 * halvings } else { 2 };
    }
    Ok((samples[least(&samples)].clone(), depth(&samples).times_power_of_two(1)))
}
