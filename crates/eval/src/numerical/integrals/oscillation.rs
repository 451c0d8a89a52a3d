//! Infinite ranges on which the integrand oscillates and decays slowly, as sin(x)/x does.
//!
//! Such an integrand is a mean plus waves Aₖ(x)·sin(ωₖx + φₖ). The waves are faded out with a window
//! ½·erfc((x − c)/σ), which changes their integral by about exp(−ω²σ²/4) if the amplitudes are smooth
//! and tend to zero. The mean is integrated to the end. Two windows are used, and their gap is added to the error.

use ruincheck_numeric::quadrature::Integral;
use ruincheck_numeric::{Ball, Magnitude};
use ruincheck_syntax::builtin::Function;

use super::partition::{Partitioner, tolerate};
use super::piece::Piece;
use super::real::Values;
use super::tape::{Node, Op, Tape};
use crate::numerical::Evaluated;

/// Averaging takes 2ⁿ evaluations for n frequencies.
const MOST_FREQUENCIES: usize = 8;
/// A tail that dies away within so many radians is integrated as it is.
const MOST_RADIANS: f64 = 1000.0;
/// How far the second window lies beyond the first, in units of σ.
const SECOND_WINDOW: i64 = 2;

pub(super) struct Fade<'s, 't, 'a> {
    partitioner: &'s Partitioner<'t, 'a>,
    /// The positive ones.
    frequencies: Vec<Ball>,
    has_mean: bool,
    /// Where each window starts, with the direction of its tail.
    starts: Vec<(Ball, i64)>,
    sigma: Ball,
    /// From the start of a window to its centre, in units of σ.
    half_width: i64,
}

impl<'s, 't, 'a> Fade<'s, 't, 'a> {
    /// `None` unless there is a tail that needs it and allows it.
    pub(super) fn of(partitioner: &'s Partitioner<'t, 'a>, pieces: &[Piece]) -> Evaluated<Option<Self>> {
        let tails: Vec<&Piece> = pieces.iter().filter(|piece| piece.length().is_none()).collect();
        if tails.is_empty() || partitioner.watchlist.waves.is_empty() {
            return Ok(None);
        }
        let Some(mut frequencies) = spectrum(partitioner.tape, &partitioner.watchlist.waves, partitioner.outputs)
        else {
            return Ok(None);
        };
        let has_mean = frequencies.iter().any(Ball::contains_zero);
        frequencies.retain(|frequency| !frequency.contains_zero());
        let Some(slowest) = frequencies.iter().map(Ball::least_magnitude).reduce(Magnitude::min) else {
            return Ok(None);
        };
        let mut starts = Vec::new();
        for tail in tails {
            if lingers(partitioner, tail, Magnitude::of(MOST_RADIANS) / slowest)? {
                let direction = if tail.to.is_none() { 1 } else { -1 };
                starts.extend(tail.ends().map(|end| (end.centre(), direction)));
            }
        }
        let half_width = (f64::from(partitioner.digits + 3) * std::f64::consts::LN_10).sqrt().ceil();
        let sigma = Ball::new(&(Magnitude::of(2.0 * half_width) / slowest).to_float(), partitioner.tape.body.bits());
        // The mean alone may be singular at the end of the tail.
        let starts =
            starts.into_iter().map(|(end, direction)| ((end + &sigma * direction).centre(), direction)).collect();
        let fade = Self { partitioner, frequencies, has_mean, starts, sigma, half_width: half_width as i64 };
        Ok((!fade.starts.is_empty()).then_some(fade))
    }

    fn length(&self) -> i64 {
        2 * self.half_width + SECOND_WINDOW
    }

    pub(super) fn breaks(&self) -> Vec<Ball> {
        let along = |(start, direction): &(Ball, i64), step: i64| (start + &self.sigma * (step * direction)).centre();
        let steps = || (0..self.length()).step_by(3).chain([self.length()]);
        self.starts.iter().flat_map(|start| steps().map(move |step| along(start, step))).collect()
    }

    /// The entries of the integrand under the first window, and then under the second.
    pub(super) fn values(&self, x: &Ball) -> Evaluated<Vec<Ball>> {
        let Partitioner { tape, outputs, digits, .. } = *self.partitioner;
        let plain = || Values::new(tape, x.clone(), digits).all(outputs);
        let mut places = self.starts.iter().map(|(start, direction)| (x - start) * *direction / &self.sigma);
        let Some(place) = places.find(Ball::is_positive) else { return Ok([plain()?.as_slice(); 2].concat()) };
        let mean = self.mean(x)?;
        if place.to_f64() > self.length() as f64 + 1.0 || (&place - self.length()).is_positive() {
            return Ok([mean.as_slice(); 2].concat());
        }
        let waves: Vec<Ball> = plain()?.into_iter().zip(&mean).map(|(value, mean)| value - mean).collect();
        let windows = [0, SECOND_WINDOW].map(|shift| window(&(&place - (self.half_width + shift))));
        Ok(windows
            .iter()
            .flat_map(|window| waves.iter().zip(&mean).map(move |(wave, mean)| wave * window + mean))
            .collect())
    }

    /// Averaging over two phases half a period apart removes a frequency and keeps the mean.
    fn mean(&self, x: &Ball) -> Evaluated<Vec<Ball>> {
        let Partitioner { tape, outputs, digits, watchlist, .. } = *self.partitioner;
        let mut sums = vec![Ball::zero(x.bits()); outputs.len()];
        if !self.has_mean {
            return Ok(sums);
        }
        let mut phases = vec![Ball::zero(x.bits())];
        for frequency in &self.frequencies {
            let half_period = Ball::pi(x.bits()) / frequency;
            phases.extend(phases.clone().into_iter().map(|phase| phase + &half_period));
        }
        for phase in &phases {
            let (mut values, mut moved) =
                (Values::new(tape, x.clone(), digits), Values::new(tape, phase.clone(), digits));
            for &wave in &watchlist.waves {
                values.set(wave, moved.get(wave)?.clone());
            }
            sums.iter_mut().zip(values.all(outputs)?).for_each(|(sum, value)| *sum += value);
        }
        Ok(sums.into_iter().map(|sum| sum / phases.len() as i64).collect())
    }

    /// Joins the integrals under the two windows.
    pub(super) fn settle(mut integrals: Vec<Integral>) -> Vec<Integral> {
        let second = integrals.split_off(integrals.len() / 2);
        let join = |(first, second): (Integral, Integral)| {
            let gap = (first.value.centre() - second.value.centre()).magnitude();
            Integral { value: second.value.widened(gap.times_power_of_two(3)), mass: second.mass }
        };
        integrals.into_iter().zip(second).map(join).collect()
    }
}

/// ½·erfc(z), to an absolute error only, which is far cheaper.
fn window(z: &Ball) -> Ball {
    (1 - Ball::new(z.mid().erf_ref(), z.bits())).widened(z.radius().times_power_of_two(1)) / 2
}

/// Whether the amplitude still matters at the distance `reach`, and yet tends to zero.
fn lingers(partitioner: &Partitioner, tail: &Piece, reach: Magnitude) -> Evaluated<bool> {
    let mut samples: Vec<_> = tail.grid().into_iter().map(|x| partitioner.sample(x)).collect();
    if tail.from.is_none() {
        samples.reverse();
    }
    let near = samples.partition_point(|sample| tail.depth(&sample.x) < reach.times_power_of_two(-2));
    let (near, far) = samples.split_at_mut(near);
    let matters =
        partitioner.greatest_mass(tail, far)? > partitioner.greatest_mass(tail, near)? * partitioner.tolerance();
    let mut sizes = Vec::new();
    for sample in far {
        let values =
            tolerate(sample.values.all(partitioner.outputs))?.filter(|values| values.iter().all(Ball::is_bounded));
        sizes.extend(values.map(|values| values.iter().map(Ball::magnitude).collect::<Vec<_>>()));
    }
    let [.., before, last] = &sizes[..] else { return Ok(false) };
    let falls = |(before, last): (&Magnitude, &Magnitude)| {
        last.times_power_of_two(1) <= *before || *last < super::signals::UNDERFLOW
    };
    Ok(matters && partitioner.watchlist.slow.is_empty() && before.iter().zip(last).all(falls))
}

/// The frequencies in the outputs, zero among them if there may be a mean. `None` if there are too
/// many, or if the phase of a wave is not linear.
fn spectrum(tape: &Tape, waves: &[Node], outputs: &[Node]) -> Option<Vec<Ball>> {
    let bits = 2 * tape.body.bits();
    let steady = vec![Ball::zero(bits)];
    let mut spectra: Vec<Vec<Ball>> = Vec::with_capacity(tape.ops.len());
    for (node, op) in tape.ops.iter().enumerate() {
        let spectrum = match *op {
            Op::Function(Function::Sin | Function::Cos, ref phase) if waves.contains(&node) => {
                vec![tape.lines[phase[0]].as_ref()?.slope.ball(bits).abs()]
            }
            Op::Negate(a) | Op::Divide(a, _) => spectra[a].clone(),
            Op::Add(a, b) | Op::Select([_, a, b]) => distinct([&spectra[a][..], &spectra[b]].concat())?,
            Op::Multiply(a, b) => beats(&spectra[a], &spectra[b])?,
            Op::WholePower(a, count @ 0..=64) => {
                (0..count).try_fold(steady.clone(), |power, _| beats(&power, &spectra[a]))?
            }
            _ => steady.clone(),
        };
        spectra.push(spectrum);
    }
    distinct(outputs.iter().flat_map(|&output| spectra[output].clone()).collect())
}

/// The frequencies of a product.
fn beats(a: &[Ball], b: &[Ball]) -> Option<Vec<Ball>> {
    distinct(a.iter().flat_map(|a| b.iter().flat_map(move |b| [a + b, (a - b).abs()])).collect())
}

fn distinct(mut frequencies: Vec<Ball>) -> Option<Vec<Ball>> {
    frequencies.sort_by(|a, b| a.mid().total_cmp(b.mid()));
    frequencies.dedup_by(|next, kept| next.overlaps(kept));
    (frequencies.len() <= MOST_FREQUENCIES).then_some(frequencies)
}
