//! Where the panels lie: on a linear scale, or on a log scale about an end.

use super::panel::{Sample, Sampler};
use crate::{Ball, Failure, Magnitude, Outcome};

/// The scan of an infinite piece visits distances e^(3k) for |k| up to this, about 10^±14.
const SCAN_STEPS: i32 = 11;
const SCAN_STEP: f64 = 3.0;
/// The largest |log| of a distance from an end at which a function is sampled.
const LOG_REACH: f64 = 2e5;

/// An end of the range, or a break. The integrand is never evaluated on it.
#[derive(Clone)]
pub(super) struct End {
    pub(super) at: Ball,
    /// How well its place is known.
    pub(super) blur: Magnitude,
}

impl End {
    /// The least distance at which a point is safely on one side.
    fn clearance(&self, bits: u32) -> Magnitude {
        (self.blur + self.at.size().times_power_of_two(-24 * i64::from(bits))).times_power_of_two(1)
    }
}

/// The change of variable x = anchor + reach·eᵗ.
#[derive(Clone)]
pub(super) struct LogScale {
    pub(super) anchor: End,
    pub(super) reach: Ball,
    /// The size of each entry right beside the anchor, if the scale leads there and it was sampled.
    pub(super) at_anchor: Vec<Magnitude>,
}

impl LogScale {
    /// The values of t that can be sampled.
    pub(super) fn limits(&self, bits: u32) -> (f64, f64) {
        let log = |size: Magnitude| size.log2() * std::f64::consts::LN_2;
        let nearest = log(self.anchor.clearance(bits)).max(-LOG_REACH);
        let reach = log(self.reach.size());
        ((nearest - reach).ceil().max(-LOG_REACH), (LOG_REACH - reach).floor().min(LOG_REACH))
    }

    /// The mass that may lie between t and the anchor, to judge by the sample beside the anchor.
    /// That sample is all that shows of a thin layer there, until the panels have come as close.
    pub(super) fn unexplored(&self, t: f64, entry: usize, sampler: &Sampler) -> Magnitude {
        let share = Magnitude::power_of_two((t * std::f64::consts::LOG2_E).ceil() as i64);
        let is_passed = share < sampler.nudge().times_power_of_two(2) || t <= self.limits(sampler.bits).0;
        self.at_anchor
            .get(entry)
            .filter(|_| !is_passed)
            .map_or(Magnitude::ZERO, |&size| size * share * self.reach.size())
    }

    pub(super) fn stretch(&self, from: f64, to: f64, bits: u32) -> Stretch {
        let (from, width) = (Ball::new(from.min(to), bits), Ball::new((to - from).abs(), bits));
        Stretch { scale: Some(self.clone()), from, width, ends: [None, None], depth: 0 }
    }

    fn sample(&self, t: &Ball, sampler: &Sampler) -> Outcome<Sample> {
        let offset = t.exp() * &self.reach;
        let (x, values) = sampler.at(&self.anchor.at, &offset)?;
        let slope = offset.abs();
        let grain = (x.grain() + self.anchor.blur) / slope.size() + t.grain();
        Ok(Sample { values: values.into_iter().map(|value| value * &slope).collect(), grain })
    }
}

/// An interval of t, which is x itself unless there is a log scale.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) scale: Option<LogScale>,
    pub(super) from: Ball,
    pub(super) width: Ball,
    /// The ends of the range and breaks that it touches, on the left and on the right.
    pub(super) ends: [Option<End>; 2],
    /// How often it was halved.
    pub(super) depth: u32,
}

impl Stretch {
    fn linear(left: &End, right: &End, bits: u32) -> Self {
        let width = &right.at - left.at.shifted(&Ball::zero(bits), 2 * bits + 64);
        Self { scale: None, from: left.at.clone(), width, ends: [Some(left.clone()), Some(right.clone())], depth: 0 }
    }

    pub(super) fn halves(&self, bits: u32) -> [Self; 2] {
        let width = &self.width * Ball::new(0.5, bits);
        let middle = self.from.shifted(&width, bits + 32);
        let [left, right] = self.ends.clone();
        let half = |from: Ball, width: Ball, ends| Self {
            scale: self.scale.clone(),
            from,
            width,
            ends,
            depth: self.depth + 1,
        };
        let first = &middle - &self.from;
        let second = &self.width - &first;
        [half(self.from.clone(), first, [left, None]), half(middle, second, [None, right])]
    }

    /// Whether the halves would still have distinct nodes, and a width that matters.
    pub(super) fn can_be_halved(&self, bits: u32) -> bool {
        let blur = self.ends.iter().flatten().fold(Magnitude::ZERO, |sum, end| sum + end.blur);
        let grain = self.from.shifted(&self.width, bits).grain();
        self.depth < 2 * bits + 20 && self.width.size() > (blur + grain).times_power_of_two(6)
    }

    /// The sample at the fraction `node` of the way, moved off an end or a point without a value.
    pub(super) fn sample(&self, node: &Ball, sampler: &Sampler) -> Outcome<Sample> {
        let bits = sampler.bits;
        let offset = &self.width * node;
        let nudge = self.width.size() * sampler.nudge();
        let at_end = [node.size().is_zero(), *node.mid() == 1];
        for ((end, at_end), inward) in self.ends.iter().zip(at_end).zip([1.0, -1.0]) {
            if let Some(end) = end.as_ref().filter(|_| at_end) {
                let distance = nudge.max(end.clearance(bits)).min(self.width.size().times_power_of_two(-1));
                return self.sample_at(
                    &end.at,
                    &(Ball::new(&distance.to_float(), bits) * Ball::new(inward, bits)),
                    sampler,
                );
            }
        }
        match self.sample_at(&self.from, &offset, sampler) {
            Err(failure) if failure != Failure::TimedOut => {
                let point = self.from.shifted(&offset, bits);
                self.sample_at(&point, &Ball::new(&nudge.to_float(), bits), sampler).map_err(|_| failure)
            }
            outcome => outcome,
        }
    }

    fn sample_at(&self, origin: &Ball, offset: &Ball, sampler: &Sampler) -> Outcome<Sample> {
        match &self.scale {
            Some(scale) => scale.sample(&origin.shifted(offset, sampler.bits + 16), sampler),
            None => sampler.at(origin, offset).map(|(x, values)| Sample { values, grain: x.grain() }),
        }
    }
}

/// A stretch, and whether the integral goes on beyond it.
pub(super) enum Plot {
    Closed(Box<Stretch>),
    /// From one t to another on a log scale, and on in that direction.
    Open(LogScale, f64, f64),
}

/// The first panels between consecutive ends, where `None` is infinite.
pub(super) fn cover(sampler: &Sampler, ends: &[Option<End>]) -> Outcome<Vec<Plot>> {
    let mut plots = Vec::new();
    for pair in ends.windows(2) {
        match pair {
            [Some(left), Some(right)] => plots.push(Plot::Closed(Stretch::linear(left, right, sampler.bits).into())),
            [Some(anchor), None] => plots.extend(cover_tail(sampler, anchor, 1.0)?),
            [None, Some(anchor)] => plots.extend(cover_tail(sampler, anchor, -1.0)?),
            _ => {}
        }
    }
    Ok(plots)
}

/// A linear panel up to the first scale at which there is mass, then panels on a log scale that
/// meet at every later such scale.
fn cover_tail(sampler: &Sampler, anchor: &End, direction: f64) -> Outcome<Vec<Plot>> {
    let bits = sampler.bits;
    let scale = LogScale { anchor: anchor.clone(), reach: Ball::new(direction, bits), at_anchor: Vec::new() };
    let scan = scan(sampler, &scale)?;
    let peak = scan.iter().fold(Magnitude::ZERO, |peak, point| peak.max(point.1));
    let matters = |i: usize| scan[i].1 > (peak * sampler.tolerance).times_power_of_two(-6);
    let is_summit = |i: usize| {
        matters(i) && i > 0 && scan[i].1 >= scan[i - 1].1 && scan.get(i + 1).is_none_or(|next| next.1 < scan[i].1)
    };
    let last = (0..scan.len()).rfind(|&i| matters(i)).unwrap_or(scan.len() / 2);
    let first = (0..=last).find(|&i| is_summit(i)).unwrap_or(last / 2);

    let inner = End {
        at: anchor.at.shifted(&(Ball::new(scan[first].0, bits).exp() * &scale.reach), bits + 32),
        blur: Magnitude::ZERO,
    };
    let (left, right) = if direction > 0.0 { (anchor, &inner) } else { (&inner, anchor) };
    let mut head = Stretch::linear(left, right, bits);
    head.ends[usize::from(direction > 0.0)] = None;
    let mut plots = vec![Plot::Closed(head.into())];
    let mut start = first;
    for i in first + 1..=last {
        if is_summit(i) || (i - first).is_power_of_two() {
            plots.push(Plot::Closed(scale.stretch(scan[start].0, scan[i].0, bits).into()));
            start = i;
        }
    }
    plots.push(Plot::Open(scale, scan[start].0, scan[last].0 + SCAN_STEP));
    Ok(plots)
}

/// The mass for a unit of t at each scale, outwards until it has died away.
fn scan(sampler: &Sampler, scale: &LogScale) -> Outcome<Vec<(f64, Magnitude)>> {
    let anchor = scale.anchor.at.size();
    let own_step = if anchor.is_zero() { 0 } else { (anchor.log2() * std::f64::consts::LN_2 / SCAN_STEP) as i32 };
    let (nearest, farthest) = scale.limits(sampler.bits);
    let steps = own_step.clamp(-50, 0) - SCAN_STEPS..=own_step.max(0) + SCAN_STEPS;
    let places = steps.map(|k| f64::from(k) * SCAN_STEP).filter(|t| (nearest + 6.0..farthest - SCAN_STEP).contains(t));
    let mut scan: Vec<(f64, Magnitude)> = Vec::new();
    let (mut peak, mut quiet) = (Magnitude::ZERO, 0);
    let mut failure = Failure::unreached("an end of the integral is out of range");
    for t in places {
        let mass = match scale.sample(&Ball::new(t, sampler.bits), sampler) {
            Ok(sample) => sample.values.iter().fold(Magnitude::ZERO, |sum, value| sum + value.size()),
            // The panels meet this failure again if the place matters.
            Err(_) if !scan.is_empty() => break,
            Err(cause) => {
                failure = cause;
                continue;
            }
        };
        let dying = mass < peak * sampler.tolerance && scan.last().is_some_and(|last| mass <= last.1);
        (peak, quiet) = (peak.max(mass), if dying { quiet + 1 } else { 0 });
        scan.push((t, mass));
        if quiet == 3 {
            break;
        }
    }
    if scan.is_empty() { Err(failure) } else { Ok(scan) }
}
