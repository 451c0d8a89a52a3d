//! The terms of a slow series far out: whether it converges, and whether one smooth law holds throughout.

use rug::Integer;
use ruincheck_numeric::matrix::dot;
use ruincheck_numeric::{Ball, Magnitude, bits_for};

use super::remainder::Remainder;
use super::terms::{Terms, size};
use crate::numerical::Evaluated;
use crate::numerical::curve::resolved;

/// The most terms in a row that a fit of the rest combines.
pub(super) const HIGHEST_ORDER: usize = 3;
/// The binary exponent below which terms count as gone.
const VANISHED: f64 = -1e7;

/// The least 4·sin²ω of a wave that a slow change of amplitude cannot feign.
const SLOWEST_WAVE: f64 = 1e-3;

/// Some terms in a row.
pub(super) struct Station {
    pub(super) terms: Vec<Ball>,
    branches: u128,
}

/// The evidence that a fit is held against.
pub(super) struct FarTerms {
    /// Outwards from the start, and then those at places of special interest.
    pub(super) probes: Vec<(Integer, Station)>,
    /// The last of the outward probes before the terms vanish, if they do.
    pub(super) last_alive: Option<usize>,
    pub(super) reach: Integer,
    /// By how much the terms fall faster than they must.
    pub(super) margin: f64,
    /// Whether the terms end up as a sine wave times an amplitude.
    pub(super) is_wave: bool,
}

impl FarTerms {
    /// `None` unless the series converges, and its terms follow one smooth law all the way out.
    pub(super) fn new(terms: &Terms, start: &Integer, remainder: &Remainder) -> Evaluated<Option<Self>> {
        let probe = |place: &Integer| Station::at(terms, place, HIGHEST_ORDER + 2);
        let mut probes = terms.probe_outwards(start, probe)?;
        let alive = probes.iter().take_while(|(_, station)| station.largest().log2() > VANISHED).count();
        let Some(margin) = convergence_margin(&probes[..alive]).filter(|_| !has_step(&probes[..alive])) else {
            return Ok(None);
        };
        let (reach, last_alive) = (probes[alive - 1].0.clone(), (alive < probes.len()).then_some(alive - 1));
        let turns = |[q, p, _]: [Ball; 3]| (q * 4 - p.square()).to_f64() > SLOWEST_WAVE;
        let is_wave = probes[alive - 1].1.wave_filter().is_some_and(turns);
        let mut places = terms.body_constants(start, &probes[probes.len() - 1].0);
        if let Remainder::LastsTo(place) = remainder {
            places.insert(place.clone());
        }
        for place in places {
            probes.push((place.clone(), probe(&place)?.0));
        }
        let is_one_piece = probes.iter().all(|(_, station)| station.branches == probes[0].1.branches);
        Ok(is_one_piece.then_some(Self { probes, last_alive, reach, margin, is_wave }))
    }
}

/// Whether falling terms change their level between two probes, where no residual would show it:
/// the power of k that joins the two is then unlike the powers that the terms fall with at either.
fn has_step(probes: &[(Integer, Station)]) -> bool {
    let falls = |station: &Station| station.terms.windows(2).all(|pair| (&pair[0] / &pair[1] - 1).is_positive());
    let power = |k: &Integer, a: &Ball, l: &Integer, b: &Ball| {
        (a / b).ln() / (Ball::new(l, b.bits()) / Ball::new(k, b.bits())).ln()
    };
    let local = |(k, station): &(Integer, Station)| power(k, &station.terms[0], &(k.clone() + 2u32), &station.terms[2]);
    let is_step = |pair: &[(Integer, Station)]| {
        let expected = local(&pair[0]).hull(&local(&pair[1]));
        let slack =
            expected.radius().times_power_of_two(2) + expected.magnitude() * Magnitude::of(8.0) / size(&pair[0].0);
        !expected.widened(slack).overlaps(&power(&pair[0].0, &pair[0].1.terms[0], &pair[1].0, &pair[1].1.terms[0]))
    };
    probes.iter().all(|(_, station)| falls(station)) && probes.windows(2).any(is_step)
}

impl Station {
    /// With the work of one term. Differences of neighbours cost digits in proportion to log k.
    pub(super) fn at(terms: &Terms, place: &Integer, count: usize) -> Evaluated<(Self, u64)> {
        let (digits, decades) = (terms.curve.body.digits(), size(place).log10() as u32);
        let wanted = if terms.curve.body_constants.is_laborious { digits + 10 } else { 2 * digits + 20 + 4 * decades };
        let range = (wanted, if terms.curve.body_constants.is_laborious { wanted } else { 2 * wanted + 4 * decades });
        let (mut station, mut work) = (Self { terms: Vec::new(), branches: 0 }, 0);
        for offset in 0..count {
            let sample = resolved(wanted - 8, range, |digits| terms.at(&(place.clone() + offset), digits))?;
            station.terms.push(sample.value.ball(bits_for(wanted)));
            (station.branches, work) = (station.branches | sample.trace.branches, sample.work);
        }
        Ok((station, work))
    }

    pub(super) fn largest(&self) -> Magnitude {
        self.terms.iter().map(Ball::magnitude).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The largest of the sums of terms in a row with these weights.
    fn largest_sum(&self, weights: &[Ball]) -> Magnitude {
        self.terms.windows(weights.len()).map(|row| dot(row, weights).magnitude()).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The weights q, p, 1 with q·aₖ + p·aₖ₊₁ + aₖ₊₂ = 0, which cancel a wave.
    fn wave_filter(&self) -> Option<[Ball; 3]> {
        let [a, b, c, d, ..] = &self.terms[..] else { return None };
        let determinant = b.square() - a * c;
        let [q, p] = [c.square() - b * d, a * d - b * c].map(|top| top / &determinant);
        (p.is_bounded() && q.is_bounded()).then(|| [q.centre(), p.centre(), Ball::one(a.bits())])
    }
}

/// By how much the terms fall faster than 1/k. If they only tend to zero, it is enough that their
/// pairs do so, or other sums of neighbours whose weights do not add up to 0.
fn convergence_margin(probes: &[(Integer, Station)]) -> Option<f64> {
    let ((farthest, last), nearer) = probes.split_last()?;
    let one = Ball::one(last.terms[0].bits());
    let of_pairs = || steady_decay(probes, &|station| station.largest_sum(&[one.clone(), one.clone()]), 1.0);
    let of_waves = || {
        let total = |weights: &[Ball; 3]| (&weights[0] + &weights[1] + 1).least_magnitude();
        let weights = last.wave_filter().filter(|weights| total(weights) * size(farthest) > Magnitude::of(1e3))?;
        steady_decay(nearer, &|station| station.largest_sum(&weights), 1.0)
    };
    steady_decay(probes, &Station::largest, 1.0)
        .or_else(|| steady_decay(probes, &Station::largest, 0.0).and_then(|_| of_pairs().or_else(of_waves)))
}

/// The excess of the power of 1/k over `least`, unless it melts away, as that of 1/(k·log k) does.
fn steady_decay(probes: &[(Integer, Station)], measure: &dyn Fn(&Station) -> Magnitude, least: f64) -> Option<f64> {
    let excess = |from: usize, to: usize| {
        let (near, far) = (&probes[from], &probes[to]);
        (measure(&near.1).log2() - measure(&far.1).log2()) / (size(&far.0).log2() - size(&near.0).log2()) - least
    };
    let last = probes.len().checked_sub(1).filter(|&last| last >= 6)?;
    let is_steady = |step: usize| {
        let (earlier, later) = (excess(last - 2 * step, last - step), excess(last - step, last));
        later > 1e-3 && later >= (0.85 * earlier).min(0.9)
    };
    (is_steady(2) && is_steady(last / 3)).then(|| excess(last - 2, last))
}
