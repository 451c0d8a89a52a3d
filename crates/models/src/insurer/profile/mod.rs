//! What the methods in `f64` know of a law: a table of its survival function, and its scales.

mod curve;

use std::sync::Arc;

pub(super) use curve::{Curve, NEGLIGIBLE, Panel};
use num_complex::Complex64;
use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::{FastLaw, Law};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Basis, Deadline, Estimate, Failure, Magnitude, Outcome};

use crate::check;

/// The relative error of an integral of a table.
pub(super) const TABLE_ERROR: f64 = 1e-14;
/// A table ends at the latest at this multiple of the law's last bulk point.
const REACH: f64 = 1e60;
/// A law whose deviation is a smaller share of its mean gives sums of it a lasting rhythm.
const SHARPNESS: f64 = 0.2;

/// How many panels of a table's tail are checked, and the relative error that they may show.
const CHECKED_PANELS: usize = 6;
const CHECKED_ERROR: f64 = 1e-10;

pub(super) struct Profile {
    pub(super) survival: Curve,
    /// E (X − x)⁺, where the mean is finite and the table has all of it.
    excess: Option<Curve>,
    /// A typical positive value.
    pub(super) scale: f64,
    /// The least deviation among the sharp parts that have a density, or infinity.
    pub(super) narrowest: f64,
    /// The least typical size among the parts that have a density, or infinity.
    pub(super) finest: f64,
}

/// The deviation of a law that is no mixture, if it is small beside the mean.
fn sharp_deviation(part: &Law) -> Option<f64> {
    let (deviation, mean) = (part.variance(64).ok()?.ball(64).sqrt(), part.mean(64).ok()?.ball(64));
    ((&deviation / mean).to_f64() < SHARPNESS).then(|| deviation.to_f64())
}

/// Whether a part of the law is an atom or close to one, away from 0.
pub(super) fn is_sharp(law: &Law) -> bool {
    law.parts().iter().any(|(_, part)| sharp_deviation(part).is_some())
}

/// The shortest period of the waves that sums of a law may have, or infinity. They come from parts
/// that are clearly more regular than an exponential, and a chain of phases may hide such a part.
pub(super) fn period(law: &Law) -> f64 {
    let of = |part: &Law| match (part, part.as_phase_type()) {
        (Law::PhaseType(_) | Law::Coxian(_), Some(chain)) if chain.order() > 2 => 3.0 / chain.fastest_rate().to_f64(),
        _ if part.variance(64).is_ok_and(|variance| variance.to_f64() < 0.6 * mean_of(part).powi(2)) => mean_of(part),
        _ => f64::INFINITY,
    };
    law.parts().into_iter().map(|(_, part)| of(part)).fold(f64::INFINITY, f64::min)
}

/// The places of the atoms other than 0.
pub(super) fn positive_atoms(law: &Law) -> Vec<Rational> {
    law.atoms().into_iter().map(|(place, _)| place).filter(|place| *place > 0).collect()
}

/// The greatest length of which all these are whole multiples, or 0 if there are none but 0.
pub(super) fn common_measure<'a>(lengths: impl IntoIterator<Item = &'a Rational>) -> Rational {
    lengths.into_iter().fold(Rational::new(), |measure, length| {
        (measure.numer().clone().gcd(length.numer()), measure.denom().clone().lcm(length.denom())).into()
    })
}

/// The mean in `f64`, which may be infinite.
pub(super) fn mean_of(law: &Law) -> f64 {
    law.mean(64).map_or(f64::INFINITY, |mean| mean.to_f64())
}

/// A probability that came from tables, and that changes `sensitivity` times as fast as they do.
pub(super) fn from_tables(value: f64, error: f64, sensitivity: f64) -> Outcome<Estimate> {
    if !(value + error).is_finite() || value.abs() + error < 1e30 * NEGLIGIBLE {
        return Err(Failure::unreached("the value is outside the range of f64"));
    }
    let depth = 10.0 + value.abs().max(NEGLIGIBLE).ln().abs();
    Ok(Estimate::from_f64(value, error + TABLE_ERROR * depth * (1.0 + sensitivity) * value.abs(), Basis::Estimated))
}

fn breaks(law: &Law, fast: &FastLaw) -> Vec<f64> {
    let mut places = fast.bulk_points();
    let last = places.last().copied().unwrap_or(0.0);
    // Quantiles close to 0 would each start a long run of panels that hold no mass.
    places.retain(|place| fast.survival(*place) < 0.999);
    let end = law.support().1.map_or((last * REACH).min(1e300), |top| top.to_f64());
    places.extend(std::iter::successors(Some(last), |x| Some(2.0 * x)).take_while(|x| *x < end && *x > 0.0));
    places.extend(law.kinks().iter().map(Rational::to_f64).chain([0.0, end]));
    places.retain(|place| *place <= end);
    places.sort_by(f64::total_cmp);
    places.dedup();
    places
}

impl Profile {
    pub(super) fn of(law: &Law, effort: &Effort) -> Outcome<Arc<Self>> {
        let size = |profile: &Self| 2 * profile.survival.bytes();
        effort.session.cache.shared(law.clone(), size, || Self::new(law, effort.deadline))
    }

    fn new(law: &Law, deadline: Deadline) -> Outcome<Self> {
        let fast = law.fast();
        let breaks = breaks(law, &fast);
        let bulk = breaks.iter().copied().find(|x| fast.survival(*x) < 0.03 * fast.survival(0.0));
        let bulk = bulk.filter(|bulk| (1e-100..1e100).contains(bulk));
        let bulk = bulk.ok_or_else(|| Failure::unreached("a law lies outside the range of f64"))?;
        let survival = Curve::tabulate(&|x| fast.survival(x), &breaks, 1e-14 * breaks[1].max(1e-6 * bulk), deadline)?;
        let survival = spoiled(Routine::FarTail, survival);
        confirm_tail(law, survival.after(bulk))?;
        let inside = bulk / std::f64::consts::PI;
        law.check_table(inside, 2.0 * inside, survival.at(inside) - survival.at(2.0 * inside))?;
        let deviations = law.parts().into_iter().filter_map(|(_, part)| sharp_deviation(part));
        Ok(Self {
            excess: excess(law, &fast, &survival),
            scale: survival.integral(0.0, bulk) / fast.survival(0.0),
            narrowest: deviations.filter(|deviation| *deviation > 0.0).fold(f64::INFINITY, f64::min),
            finest: law.parts().into_iter().map(|(_, part)| finest(part)).fold(f64::INFINITY, f64::min),
            survival,
        })
    }

    pub(super) fn excess(&self) -> Outcome<&Curve> {
        self.excess.as_ref().ok_or_else(|| Failure::unreached("too much of the mean lies beyond the range of f64"))
    }

    /// Holds E (X − x)⁺ against a quadrature of the law's enclosure, at a power of 4 near `place`.
    pub(super) fn confirm_excess(law: &Law, place: f64, effort: &Effort) -> Outcome<()> {
        let profile = Self::of(law, effort)?;
        let excess = profile.excess()?;
        let last = excess.0.iter().rfind(|panel| panel.mean() > 1e60 * NEGLIGIBLE).map_or(0.0, |panel| panel.from);
        let x = 4f64.powf(place.max(profile.scale / 4.0).log(4.0).floor()).min(last);
        check::once("excess", (law.clone(), x.to_bits()), effort, || {
            let bulk_points = law.fast().bulk_points().into_iter().chain([2.0 * x]).map(|place| Ball::new(place, 64));
            let breaks = law.kinks().iter().map(|kink| Ball::new(kink, 128)).chain(bulk_points).collect();
            let range =
                Range { from: Some(Ball::new(x, 64)), to: law.support().1.map(|top| Ball::new(&top, 128)), breaks };
            let integral = integrate(&|y| Ok(law.survival(y)), &range, 10, effort.deadline)?;
            let used =
                check::rounded(excess.at(x), CHECKED_ERROR).widened(Magnitude::of(1e-13 * x * profile.survival.at(x)));
            check::agree("the integrated tail of the claims", &used, &integral)
        })
    }

    /// 1 − E e^(−sX), which does not cancel for a small s.
    pub(super) fn deficit(&self, s: Complex64) -> Complex64 {
        s * self.survival.transform(s)
    }
}

/// The size below which a lattice resolves a law that is no mixture. An atom counts as a kink instead.
fn finest(part: &Law) -> f64 {
    match (part, part.gamma_terms().as_deref()) {
        (Law::Deterministic(_), _) => f64::INFINITY,
        (_, Some([(_, gamma)])) => gamma.shape.to_f64().max(1.0) / gamma.rate.to_f64(),
        _ => part.as_phase_type().map_or_else(
            || {
                let bulk_points = part.fast().bulk_points();
                bulk_points.get(bulk_points.len() / 2).copied().unwrap_or(0.0)
            },
            |chain| chain.fastest_rate().to_f64().recip(),
        ),
    }
}

/// Holds some of the panels of a tail against the law's enclosure, each relative to its own size.
fn confirm_tail(law: &Law, panels: &[Panel]) -> Outcome<()> {
    let panels = &panels[..panels.partition_point(|panel| panel.mean() > 1e40 * NEGLIGIBLE)];
    for panel in panels.iter().step_by(panels.len() / CHECKED_PANELS + 1) {
        let x = panel.from.midpoint(panel.to);
        let tabulated = Ball::new(panel.at(x), 64).widened(Magnitude::of(CHECKED_ERROR * panel.mean()));
        if !law.survival(&check::rounded(x, 1e-13)).overlaps(&tabulated) {
            return Err(Failure::unreached("the table of a law in f64 does not match its tail"));
        }
    }
    Ok(())
}

fn excess(law: &Law, fast: &FastLaw, survival: &Curve) -> Option<Curve> {
    // What is left past the end of a table is a tail that falls like a power.
    let (end, left) = (survival.end(), fast.survival(survival.end()));
    let index = (left / fast.survival(2.0 * end)).log2();
    let excess = survival.integrated(if left > NEGLIGIBLE { end * left / (index - 1.0) } else { 0.0 });
    ((excess.at(0.0) / mean_of(law) - 1.0).abs() < 100.0 * TABLE_ERROR).then(|| spoiled(Routine::StopLoss, excess))
}
