//! From the terms of a book to the tabulated law of its loss.
//!
//! A panel is halved until its series has converged relative to the density on it, and its mass
//! agrees with the distribution function, so that no peak hides between the nodes.

use rug::Rational;
use ruincheck_law::{FastLaw, Law};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Failure, Outcome, legendre};

use super::{Atom, Ruler, Step, Stretch};
use crate::surplus::density::{Density, Panel};
use crate::{Book, Deal};

const TERMS: usize = 16;
const MOST_PANELS: usize = 2000;
/// Less mass than this is lost to underflow.
const NEGLIGIBLE: f64 = 1e-280;

/// The defaults before maturity under one law that has a density.
pub(super) struct Defaults<'a> {
    deal: &'a Deal,
    law: &'a Law,
    weight: Rational,
    earliest: Rational,
    latest: Rational,
}

/// A book's losses, still exact.
pub(super) struct Losses<'a> {
    atoms: Vec<(Rational, f64)>,
    defaults: Vec<Defaults<'a>>,
}

impl<'a> Losses<'a> {
    pub(super) fn of(book: &'a Book) -> Self {
        let (mut atoms, mut defaults) = (Vec::new(), Vec::new());
        for (share, deal) in &book.deals {
            for (weight, law) in deal.default.parts().into_iter().filter(|(weight, _)| *weight > 0) {
                let (weight, (earliest, last)) = (weight * share, law.support());
                if earliest >= deal.maturity || last.as_ref() == Some(&earliest) {
                    atoms.push((deal.loss_at(&earliest), weight.to_f64()));
                    continue;
                }
                let latest = last.clone().filter(|last| *last < deal.maturity).unwrap_or_else(|| deal.maturity.clone());
                if last.as_ref() != Some(&latest) {
                    atoms.push((deal.loss_at(&latest), weight.to_f64() * law.survival_at(&latest, 80).to_f64()));
                }
                defaults.push(Defaults { deal, law, weight, earliest, latest });
            }
        }
        Self { atoms, defaults }
    }

    /// Where the law of the loss is not smooth.
    pub(super) fn places(&self) -> impl Iterator<Item = Rational> {
        self.atoms.iter().map(|(place, _)| place.clone()).chain(self.defaults.iter().flat_map(Defaults::ends))
    }

    /// Each α that is not whole, where a density starts like time^(α − 1).
    pub(super) fn fractional_orders(&self) -> impl Iterator<Item = f64> {
        let order = |defaults: &Defaults| {
            let (law, instant) = (defaults.law.fast(), 1e-40 * defaults.latest.to_f64());
            1.0 + (law.density(2.0 * instant) / law.density(instant)).log2()
        };
        self.defaults.iter().map(order).filter(|order| *order < 4.0 && (order - order.round()).abs() > 1e-6)
    }

    pub(super) fn tabulate(&self, ruler: &Ruler) -> Outcome<Step> {
        let mut step = Step::default();
        for (place, mass) in &self.atoms {
            let ticks = ruler.place(place);
            match step.atoms.iter_mut().find(|atom| atom.ticks == ticks) {
                Some(atom) => atom.mass += mass,
                None => step.atoms.push(Atom { ticks, place: ruler.length(ticks), mass: *mass }),
            }
        }
        step.stretches = self.defaults.iter().map(|defaults| defaults.tabulate(ruler)).collect::<Outcome<_>>()?;
        let total = step.atomic_mass() + step.continuous_mass();
        if !(1.0 - 1e-11..1.0 + 1e-11).contains(&total) {
            return Err(untabulated());
        }
        step.atoms.iter_mut().for_each(|atom| atom.mass /= total);
        let panels = step.stretches.iter_mut().flat_map(|stretch| &mut stretch.density.panels);
        panels.flat_map(|panel| &mut panel.series).for_each(|coefficient| *coefficient /= total);
        Ok(step)
    }
}

fn untabulated() -> Failure {
    Failure::unreached("the law of default is too concentrated to be tabulated in f64")
}

impl Defaults<'_> {
    /// The least and the greatest loss.
    fn ends(&self) -> [Rational; 2] {
        [self.deal.loss_at(&self.latest), self.deal.loss_at(&self.earliest)]
    }

    fn tabulate(&self, ruler: &Ruler) -> Outcome<Stretch> {
        let ends = self.ends().map(|end| ruler.place(&end));
        let [least, greatest] = ends.map(|end| spoiled(Routine::LossTable, ruler.length(end)));
        let (earliest, latest) = (self.earliest.to_f64(), self.latest.to_f64());
        let finest = 1e-13 * least.abs().max(greatest.abs()) / (greatest - least);
        let mut table = Table { law: self.law.fast(), earliest, length: latest - earliest, finest, pieces: Vec::new() };
        table.cover(0.0, 1.0, 0.0)?;
        table.check(self.law)?;
        let loss = |share: f64| if share == 1.0 { least } else { greatest - share * (greatest - least) };
        let panel = |(from, to, series): &(f64, f64, Vec<f64>)| {
            // The loss falls as the time of default grows, which turns the odd terms over.
            let signs = [1.0, -1.0].into_iter().cycle();
            let series = series.iter().zip(signs).map(|(term, sign)| term * sign * self.weight.to_f64());
            Panel::new(loss(*to), loss(*from), series.collect())
        };
        let panels: Vec<Panel> = table.pieces.iter().rev().map(panel).collect();
        if panels.iter().all(|panel| panel.width() > 0.0) {
            Ok(Stretch { ends, density: Density { panels } })
        } else {
            Err(untabulated())
        }
    }
}

/// Places are shares of the way from the earliest default to the latest.
struct Table {
    law: FastLaw,
    earliest: f64,
    length: f64,
    /// No piece this narrow is halved.
    finest: f64,
    pieces: Vec<(f64, f64, Vec<f64>)>,
}

impl Table {
    /// By the first half of the heaviest piece, whose mass depends on its shape.
    fn check(&self, law: &Law) -> Outcome<()> {
        let fitted = self.pieces.iter().filter(|piece| piece.2.len() > 1);
        let Some((from, to, series)) = fitted.max_by(|a, b| a.2[0].total_cmp(&b.2[0])) else { return Ok(()) };
        let mass =
            legendre::gauss(TERMS).iter().map(|(x, weight)| weight / 2.0 * legendre::value(series, (x - 1.0) / 2.0));
        let time = |share: f64| self.earliest + share * self.length;
        law.check_table(time(*from), time(from.midpoint(*to)), mass.sum())
    }

    /// Wide pieces keep their digits under any tilt. Narrow ones need only be accurate next to
    /// `surrounding`, the mass of the last wide piece around them.
    fn cover(&mut self, from: f64, to: f64, surrounding: f64) -> Outcome<()> {
        let (start, end) = (self.earliest + from * self.length, self.earliest + to * self.length);
        let (half, mut least, mut most) = (0.5 * (to - from) * self.length, f64::INFINITY, 0.0f64);
        let mut series = legendre::fit(TERMS + 4, &mut |x| {
            let value = half * self.law.density(start + half * (x + 1.0));
            (least, most) = (least.min(value), most.max(value));
            value
        });
        let (mass, tail) = (self.law.mass_between(start, end), self.law.cdf(end).min(self.law.survival(start)));
        let is_wide = to - from > 1.0 / 200.0;
        let scale = if is_wide { most } else { most.max(surrounding) };
        let rounding = 8.0 * f64::EPSILON * most * end / half + NEGLIGIBLE;
        let fits = series[TERMS..].iter().all(|term| term.abs() <= 3e-13 * scale + rounding)
            && (2.0 * series[0] - mass).abs() <= 2e-12 * (tail + scale) + rounding
            && (!is_wide || most <= 1e3 * least + NEGLIGIBLE);
        if fits {
            series.truncate(TERMS);
            self.pieces.push((from, to, series));
        } else if to - from <= self.finest {
            self.pieces.push((from, to, vec![0.5 * mass]));
        } else if self.pieces.len() > MOST_PANELS {
            return Err(untabulated());
        } else {
            let surrounding = if is_wide { 1e-3 * mass } else { surrounding };
            self.cover(from, from.midpoint(to), surrounding)?;
            self.cover(from.midpoint(to), to, surrounding)?;
        }
        Ok(())
    }
}
