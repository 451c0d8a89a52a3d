//! The global search for an extremum of the ratio.
//!
//! e^(−γx)·R(x) = 1/E[e^(γY) | Y > x] never rises, so ln R climbs by at most γh over a cell of width
//! h, jumps included. Cells that this rules out are dropped. The others are halved until γh is a small
//! share of |ln R|, and then each local extremum is polished. An insurer's cells grow far out in the tail.

use rug::Rational;
use ruincheck_law::Law;
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome};

use super::extremum::Side;
use super::polish::{Sample, polish};
use super::profile::{Place, Profile};
use crate::lundberg::Surplus;
use crate::lundberg::step::Step;

const FIRST_CELLS: u32 = 4;
/// A cell is fine enough once γh is below |ln R| over this.
const RESOLUTION: f64 = 64.0;
const MOST_SAMPLES: usize = 4000;
/// An exponential tail is followed until it has fallen by e to this power.
const FARTHEST_EXPONENT: f64 = 1e6;
/// A rate within this share of the slowest may give way to it farther out than that.
const CLOSE_RATES: f64 = 1e-3;

/// The extremum is within `slack` of the ratio at the place.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub(super) place: Place,
    pub(super) slack: Magnitude,
}

/// Samples between two kinks, in increasing order of x. The ratio is analytic there.
type Segment = Vec<Sample>;

struct Scan<'p> {
    profile: &'p Profile<'p>,
    side: Side,
    /// γ.
    slope: f64,
    /// Where the tail starts, if Y has no top.
    tail: Option<Rational>,
}

/// Whether a rate of the claims is close to the abscissa of their mgf, but not equal to it.
fn has_close_rates(claims: &Law, abscissa: &Ball) -> bool {
    let rates = |(_, part): (Rational, &Law)| {
        let phases = part
            .as_phase_type()
            .into_iter()
            .flat_map(|law| (0..law.order()).map(move |i| -Ball::new(&law.generator[(i, i)], abscissa.bits())));
        phases.chain(part.mgf_abscissa(abscissa.bits()).map(|rate| rate.ball(abscissa.bits()))).collect::<Vec<_>>()
    };
    claims
        .parts()
        .into_iter()
        .flat_map(rates)
        .map(|rate| rate / abscissa - 1)
        .any(|gap| gap.is_positive() && gap.to_f64() < CLOSE_RATES)
}

impl Scan<'_> {
    fn sample(&self, x: Rational, place: Place) -> Outcome<Sample> {
        let ratio = self.profile.at(&place)?;
        if !ratio.is_positive() {
            return Err(Failure::unreached("the ratio is out of range at a point of the search"));
        }
        let noise = ratio.magnitude() * Magnitude::power_of_ten(-(self.profile.effort.digits as i32));
        let (level, ratio) = (ratio.ln().to_f64(), ratio.widened(noise));
        Ok(match self.side {
            Side::Lower => Sample { x, place, score: ratio, level },
            Side::Upper => Sample { x, place, score: -ratio, level: -level },
        })
    }

    fn at(&self, x: Rational) -> Outcome<Sample> {
        self.sample(x.clone(), Place::At(x))
    }

    fn between(&self, from: &Rational, to: &Rational, end: Place) -> Outcome<Segment> {
        let inner = (0..FIRST_CELLS).map(|k| self.at((to.clone() - from) * k / FIRST_CELLS + from));
        inner.chain([self.sample(to.clone(), end)]).collect()
    }

    /// At the bulk points of the claims, and then at doubling distances until the limit is reached.
    fn outwards(&self, from: &Rational, claims: &Law, limit: &Sample, abscissa: Option<&Ball>) -> Outcome<Segment> {
        let bulk_points = claims.fast().bulk_points().into_iter().filter_map(Rational::from_f64);
        let least = self.at(from.clone())?;
        let first_step =
            Rational::from_f64(least.level.abs().max(1e-300) / self.slope / RESOLUTION).unwrap_or_default();
        let mut segment = vec![least];
        for bulk_point in bulk_points.filter(|bulk_point| *bulk_point > first_step.clone() + from) {
            segment.push(self.at(bulk_point)?);
        }
        let farthest = abscissa.map_or(0.0, |abscissa| FARTHEST_EXPONENT / abscissa.to_f64());
        let has_arrived = |segment: &Segment| {
            segment.iter().rev().take(2).filter(|sample| sample.score.overlaps(&limit.score)).count() == 2
        };
        let mut x = segment[segment.len() - 1].x.clone().max(first_step + from);
        while segment.len() < 2 || (x.to_f64() < farthest && !has_arrived(&segment)) {
            x *= 2;
            segment.push(self.at(x.clone())?);
        }
        Ok(segment)
    }

    /// γh.
    fn climb(&self, a: &Sample, b: &Sample) -> f64 {
        self.slope * (b.x.clone() - &a.x).to_f64()
    }

    fn may_beat(&self, a: &Sample, b: &Sample, best: f64) -> bool {
        let anchor = if self.side == Side::Lower { b } else { a };
        anchor.level - self.climb(a, b) <= best
    }

    fn is_coarse(&self, a: &Sample, b: &Sample, limit: &Sample) -> bool {
        let size = a.level.abs().max(b.level.abs());
        let distance =
            self.tail.as_ref().map_or(0.0, |from| (self.slope * (a.x.clone() - from).to_f64() / size).max(0.0));
        let is_flat = a.score.overlaps(&b.score) && a.score.overlaps(&limit.score);
        !is_flat && self.climb(a, b) * RESOLUTION > size * (1.0 + distance * distance.min(RESOLUTION / 2.0))
    }

    fn subdivide(&self, segments: &mut [Segment], limit: &Sample) -> Outcome<()> {
        loop {
            let best = segments.iter().flatten().map(|sample| sample.level).fold(limit.level, f64::min);
            let before: usize = segments.iter().map(Vec::len).sum();
            if before > MOST_SAMPLES {
                return Err(Failure::unreached("the search for the extremum takes too many points"));
            }
            for segment in segments.iter_mut() {
                for i in (1..segment.len()).rev() {
                    let (a, b) = (&segment[i - 1], &segment[i]);
                    if self.may_beat(a, b, best) && self.is_coarse(a, b, limit) {
                        segment.insert(i, self.at((a.x.clone() + &b.x) / 2)?);
                    }
                }
            }
            if segments.iter().map(Vec::len).sum::<usize>() == before {
                return Ok(());
            }
        }
    }

    /// Every local extremum, with its slack.
    fn candidates(&self, segment: &[Sample]) -> Outcome<Vec<(Sample, Magnitude)>> {
        let mut candidates = Vec::new();
        for (i, sample) in segment.iter().enumerate() {
            let around = &segment[i.saturating_sub(1)..segment.len().min(i + 2)];
            if around.iter().all(|other| sample.score.mid() <= other.score.mid()) {
                candidates.push(polish(around.to_vec(), &|x| self.at(x))?);
            }
        }
        Ok(candidates)
    }
}

pub(super) fn scan(profile: &Profile, side: Side) -> Outcome<Found> {
    let top = profile.step.top();
    let inner = profile.step.kinks().into_iter().filter(|kink| *kink > 0 && top.as_ref().is_none_or(|top| kink < top));
    let kinks: Vec<_> = std::iter::once(Rational::new()).chain(inner).collect();
    let last = &kinks[kinks.len() - 1];
    let scan = Scan { profile, side, slope: profile.coefficient.to_f64(), tail: top.is_none().then(|| last.clone()) };
    if !scan.slope.is_normal() || kinks.len() > MOST_SAMPLES / FIRST_CELLS as usize {
        return Err(Failure::unreached("the search for the extremum is out of range"));
    }
    let limit = scan.sample(last.clone(), Place::Top)?;
    let segments = kinks.windows(2).map(|ends| scan.between(&ends[0], &ends[1], Place::Before(ends[1].clone())));
    let mut segments = segments.collect::<Outcome<Vec<_>>>()?;
    let mut doubt = Magnitude::ZERO;
    match (&top, profile.step) {
        (None, Step::Insurer(insurer)) => {
            let abscissa = Surplus::from(insurer).abscissa(profile.effort.bits());
            let tail = scan.outwards(last, &insurer.claims, &limit, abscissa.as_ref())?;
            let gap = &tail[tail.len() - 1].score - &limit.score;
            if gap.is_negative() || abscissa.is_some_and(|abscissa| has_close_rates(&insurer.claims, &abscissa)) {
                doubt = gap.magnitude().times_power_of_two(1);
            }
            segments.push(tail);
        }
        (top, _) => segments.push(scan.between(last, top.as_ref().unwrap_or(last), Place::Top)?),
    }
    scan.subdivide(&mut segments, &limit)?;
    let mut candidates = vec![(limit, doubt)];
    for segment in &segments {
        candidates.extend(scan.candidates(segment)?);
    }
    Ok(winner(candidates))
}

/// The best candidate, with a slack that covers whichever may be better after all.
fn winner(mut candidates: Vec<(Sample, Magnitude)>) -> Found {
    candidates.sort_by(|a, b| a.0.score.mid().total_cmp(b.0.score.mid()));
    let (best, own_slack) = candidates.remove(0);
    let leads = candidates.into_iter().map(|(rival, slack)| (&best.score - rival.score.widened(slack)).upper());
    let slack = leads.filter(|lead| *lead > 0).map(|lead| Magnitude::above(&lead)).fold(own_slack, Magnitude::max);
    Found { place: best.place, slack }
}
