//! Refines whichever parts of an integral hold most of its error.

use super::layout::{LogScale, Plot, Stretch};
use super::panel::{FIRST_ORDER, Panel, Sampler, Sum};
use crate::{Ball, Failure, Magnitude, Outcome};

/// A result whose error is a larger share of ∫|f| than this may belong to a divergent integral.
const LEAST_CONVERGENCE: Magnitude = Magnitude::power_of_two(-13);

/// A panel at an end that has been halved this often goes on a log scale.
const DEPTH_OF_SINGULARITY: u32 = 5;

/// What is left beyond the last panel of a log scale.
struct Remainder {
    scale: LogScale,
    /// The last panel, in the direction of travel.
    last: (f64, f64),
    bounds: Vec<Magnitude>,
}

enum Part {
    Panel(Box<Panel>),
    Remainder(Remainder),
}

impl Part {
    fn truncation(&self, entry: usize) -> Magnitude {
        match self {
            Self::Panel(panel) => panel.sums[entry].truncation,
            Self::Remainder(remainder) => remainder.bounds[entry],
        }
    }
}

struct Work<'s, 'f> {
    sampler: &'s Sampler<'f>,
    parts: Vec<Part>,
    /// Parts that cannot be refined any further.
    stuck: Vec<Part>,
}

pub(super) fn integrate(sampler: &Sampler, plots: Vec<Plot>) -> Outcome<Vec<Sum>> {
    let mut work = Work { sampler, parts: Vec::new(), stuck: Vec::new() };
    plots.into_iter().try_for_each(|plot| work.lay(plot))?;
    while !sampler.is_exhausted() && work.refine_worst()? {}
    work.finish()
}

impl Work<'_, '_> {
    fn lay(&mut self, plot: Plot) -> Outcome<()> {
        let panel = match plot {
            Plot::Closed(stretch) => Panel::new(*stretch, self.sampler)?,
            Plot::Open(scale, from, to) => {
                let panel = Panel::new(scale.stretch(from, to, self.sampler.bits), self.sampler)?;
                let bound = |entry| beyond(&panel, entry, to > from).max(scale.unexplored(to, entry, self.sampler));
                let bounds = (0..panel.sums.len()).map(bound).collect();
                self.parts.push(Part::Remainder(Remainder { scale, last: (from, to), bounds }));
                panel
            }
        };
        self.parts.push(Part::Panel(panel.into()));
        Ok(())
    }

    fn panels(&self) -> impl Iterator<Item = &Panel> {
        self.parts.iter().chain(&self.stuck).filter_map(|part| match part {
            Part::Panel(panel) => Some(&**panel),
            Part::Remainder(_) => None,
        })
    }

    fn entries(&self) -> std::ops::Range<usize> {
        0..self.panels().next().map_or(0, |panel| panel.sums.len())
    }

    /// The truncation error that an entry may keep, if it has more than that.
    fn unmet_allowance(&self, entry: usize) -> Option<Magnitude> {
        let mass = total(self.panels().map(|panel| panel.sums[entry].mass));
        let noise = total(self.panels().map(|panel| panel.sums[entry].noise));
        let stuck = total(self.stuck.iter().map(|part| part.truncation(entry)));
        let allowance = (mass * self.sampler.tolerance).times_power_of_two(-1).max(noise).max(stuck);
        (total(self.parts.iter().map(|part| part.truncation(entry))) > allowance).then_some(allowance)
    }

    /// Tells whether there was anything to refine.
    fn refine_worst(&mut self) -> Outcome<bool> {
        let unmet = self.entries().find_map(|entry| Some((entry, self.unmet_allowance(entry)?)));
        let Some((entry, allowance)) = unmet else { return Ok(false) };
        let worst = self.parts.iter().fold(Magnitude::ZERO, |worst, part| worst.max(part.truncation(entry)));
        let fair_share = allowance / Magnitude::of(self.parts.len() as f64);
        let threshold = worst.times_power_of_two(-6).max(fair_share).min(worst);
        for part in std::mem::take(&mut self.parts) {
            match part {
                part if part.truncation(entry) < threshold || self.sampler.is_exhausted() => self.parts.push(part),
                Part::Panel(panel) => self.refine(panel, entry)?,
                Part::Remainder(remainder) => self.advance(remainder)?,
            }
        }
        Ok(true)
    }

    fn refine(&mut self, mut panel: Box<Panel>, entry: usize) -> Outcome<()> {
        let bits = self.sampler.bits;
        let sum = &panel.sums[entry];
        // Doubling the order gains a factor of at most 8 at a kink, and ever more where all is smooth.
        let gain = if panel.order() == FIRST_ORDER { 4 } else { 9 };
        let smooth = sum.truncation.times_power_of_two(gain) < panel.coarse[entry];
        let singular = |side: usize| sum.leans[side] && panel.stretch.ends[side].is_some();
        if smooth && panel.order() < (bits as usize).clamp(64, 2048) && !singular(0) && !singular(1) {
            panel.double_order(self.sampler)?;
            self.parts.push(Part::Panel(panel));
        } else if panel.stretch.can_be_halved(bits) {
            for (side, half) in panel.stretch.halves(bits).into_iter().enumerate() {
                let singular = singular(side) || half.depth > DEPTH_OF_SINGULARITY;
                let at_end = || panel.samples[side * panel.order()].values.iter().map(Ball::size).collect();
                self.lay(if singular { towards_end(half, side, at_end(), bits) } else { Plot::Closed(half.into()) })?;
            }
        } else {
            self.stuck.push(Part::Panel(panel));
        }
        Ok(())
    }

    /// Lays a longer panel after the last, or a shorter one if the integrand fails that far out.
    fn advance(&mut self, remainder: Remainder) -> Outcome<()> {
        let (before, from) = remainder.last;
        let (least, most) = remainder.scale.limits(self.sampler.bits);
        let mut step = (from + 3.0 * (from - before)).min(most).max(least) - from;
        while step * (from - before).signum() >= 1.0 {
            match self.lay(Plot::Open(remainder.scale.clone(), from, from + step)) {
                Err(Failure::Unreached(_) | Failure::Imprecise(_)) => step = (step / 4.0).trunc(),
                outcome => return outcome,
            }
        }
        self.stuck.push(Part::Remainder(remainder));
        Ok(())
    }

    fn finish(self) -> Outcome<Vec<Sum>> {
        self.entries().map(|entry| self.result(entry)).collect()
    }

    fn result(&self, entry: usize) -> Outcome<Sum> {
        let bits = self.sampler.bits;
        let mut value = Ball::zero(bits);
        let (mut mass, mut noise) = (Magnitude::ZERO, Magnitude::ZERO);
        for panel in self.panels() {
            let sum = &panel.sums[entry];
            value += &sum.value;
            mass = mass + sum.mass;
            noise = noise + sum.noise + value.grain() + blurred_ends(panel, entry);
        }
        let truncation = total(self.parts.iter().chain(&self.stuck).map(|part| part.truncation(entry)));
        let least = (mass * LEAST_CONVERGENCE.max(self.sampler.tolerance)).max(noise.min(mass).times_power_of_two(1));
        let drowned = truncation <= noise && noise >= mass;
        if !(truncation <= least || drowned) || !(mass + noise).is_finite() || self.has_pole(entry, mass) {
            return Err(Failure::unreached("the integral does not converge under refinement, and may diverge"));
        }
        Ok(Sum { value, mass, truncation, noise, leans: [false; 2] })
    }

    /// Whether a very narrow panel is unresolved and holds as much as far wider ones, as at a pole however weak.
    fn has_pole(&self, entry: usize, mass: Magnitude) -> bool {
        let holds = |depth: u32| {
            let level = self.panels().filter(|panel| panel.stretch.depth.abs_diff(depth) < 2);
            total(level.map(|panel| panel.sums[entry].mass))
        };
        self.panels().any(|Panel { stretch, sums, .. }| {
            let sum = &sums[entry];
            let unresolved = sum.error() > (mass * self.sampler.tolerance).max(sum.mass.times_power_of_two(-4));
            stretch.depth > 24 && unresolved && sum.mass.times_power_of_two(3) > holds(stretch.depth / 2)
        })
    }
}

fn total(sizes: impl Iterator<Item = Magnitude>) -> Magnitude {
    sizes.fold(Magnitude::ZERO, |sum, size| sum + size)
}

/// The same stretch on a log scale about its end on `side`, if it has one there and room to close in.
fn towards_end(stretch: Stretch, side: usize, at_anchor: Vec<Magnitude>, bits: u32) -> Plot {
    const FIRST_STEP: f64 = -3.0;
    let reach = &stretch.width * [1, -1][side];
    match stretch.ends[side].clone().map(|anchor| LogScale { anchor, reach, at_anchor }) {
        Some(scale) if scale.limits(bits).0 <= FIRST_STEP => Plot::Open(scale, 0.0, FIRST_STEP),
        _ => Plot::Closed(stretch.into()),
    }
}

/// What the doubt about the place of its ends adds to the error of a panel.
fn blurred_ends(panel: &Panel, entry: usize) -> Magnitude {
    let beside = [0, panel.order()].map(|j| panel.samples[j].values[entry].size());
    total(panel.stretch.ends.iter().zip(beside).filter_map(|(end, size)| Some(end.as_ref()?.blur * size)))
        .times_power_of_two(1)
}

/// Extrapolates the decay from the middle of a panel to its outer edge. Infinite if there is none.
fn beyond(panel: &Panel, entry: usize, rightwards: bool) -> Magnitude {
    let largest = |places: std::ops::Range<usize>, measure: fn(&Ball) -> Magnitude| {
        let values = places.map(|j| &panel.samples[if rightwards { FIRST_ORDER - j } else { j }].values[entry]);
        values.fold(Magnitude::ZERO, |largest, value| largest.max(measure(value)))
    };
    let (edge, edge_noise, middle) =
        (largest(0..3, Ball::size), largest(0..3, Ball::radius), largest(6..11, Ball::size));
    let decay = if edge <= edge_noise { 1.0 } else { (middle / edge).log2().min(1.0) };
    if decay < 0.01 {
        return Magnitude::INFINITE;
    }
    (edge + edge_noise) * panel.stretch.width.size() * Magnitude::of(4.0 / decay)
}
