//! The terms of a series that runs upwards, and the places far out at which it is probed.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rug::{Float, Integer};
use ruincheck_numeric::{Ball, Failure, Magnitude};
use ruincheck_syntax::builtin::Function;

use crate::numerical::asymptotics::{self, Approach, SAMPLED, Side, Summed};
use crate::numerical::curve::{Curve, Sample};
use crate::numerical::integrals::{Blocks, Places};
use crate::numerical::{At, End, Evaluated, Number, Precision, functions, integrals};

/// Probes reach this many decades beyond what the constants of the terms can make.
const REACH_DECADES: f64 = 60.0;
const MOST_DECADES: f64 = 1500.0;
/// The first probes are half as far out again as the one before, and later ones ever sparser.
const DENSE_PROBES: usize = 8;
/// Probing ends after a term that took this much work, as one with an inner sum does.
const DEAREST_PROBE: u64 = 20_000;

pub(super) struct Terms<'t> {
    pub(super) curve: &'t Curve<'t>,
    /// The variable of the body is this times the place.
    pub(super) direction: i32,
    pub(super) first: Integer,
    /// Whether the terms are the logarithms of the body.
    pub(super) is_logarithm: bool,
    /// The places beside the constants of the terms.
    constants: Vec<Integer>,
    /// Those on both sides of their poles, kinks, peaks and modes.
    features: Vec<Integer>,
    pub(super) blocks: Option<Blocks<'t>>,
}

pub(super) fn size(place: &Integer) -> Magnitude {
    Magnitude::above(&Float::with_val(53, place))
}

impl<'t> Terms<'t> {
    pub(super) fn new(curve: &'t Curve<'t>, direction: i32, first: Integer) -> Evaluated<Self> {
        let mut ends =
            [End::Finite(Number::exact(first.clone() * direction)), End::Infinite { negative: direction < 0 }];
        ends.rotate_left(usize::from(direction < 0));
        let nearest = |x: &Ball| Some(x).filter(|x| x.magnitude().log10() < MOST_DECADES)?.mid().to_integer();
        let constants = curve.body_constants.sizes.iter().filter_map(nearest).flat_map(|x| [-x.clone(), x]).collect();
        let features = integrals::features(curve.body, &ends, Places::Whole)?;
        let features = features.iter().filter_map(nearest).map(|x| x * direction);
        let features = features.flat_map(|place| [place.clone() - 1u32, place]).collect();
        let blocks = Blocks::new(curve, &ends)?;
        Ok(Self { curve, direction, first, is_logarithm: false, constants, features, blocks })
    }

    fn towards_infinity<T>(&self, ask: impl FnOnce(Approach, Summed) -> T) -> T {
        let (negative, summed) =
            (self.direction < 0, if self.is_logarithm { Summed::Logarithm } else { Summed::Plain });
        ask((&End::Infinite { negative }, if negative { Side::Right } else { Side::Left }), summed)
    }

    /// The sign of their sum, if it is seen to be infinite.
    pub(super) fn divergence(&self) -> Option<Ordering> {
        self.towards_infinity(|approach, summed| asymptotics::divergence(self.curve.body, approach, summed))
    }

    pub(super) fn turns_late(&self) -> bool {
        self.towards_infinity(|approach, it| asymptotics::turns_late(self.curve.body, approach, Some(it), SAMPLED))
    }

    pub(super) fn at(&self, place: &Integer, digits: u32) -> Evaluated<Sample> {
        let mut sample = self.curve.at(&Number::exact(place.clone() * self.direction), digits)?;
        if self.is_logarithm {
            let logarithm = functions::finite(Function::Log, &[sample.value], Precision::for_digits(digits));
            sample.value = logarithm.at(self.curve.body.span)?;
        }
        Ok(sample)
    }

    /// Probes places from `start` outwards, as far as the terms can be computed with moderate work.
    /// `probe` gives its result and the work of one term.
    pub(super) fn probe_outwards<T>(
        &self,
        start: &Integer,
        probe: impl Fn(&Integer) -> Evaluated<(T, u64)>,
    ) -> Evaluated<Vec<(Integer, T)>> {
        let reach = (REACH_DECADES + 2.0 * self.curve.body_constants.span_in_decades()).min(MOST_DECADES);
        let is_laborious = self.curve.body_constants.is_laborious;
        let (mut found, mut first_work) = (Vec::new(), None);
        let mut distance = Integer::from(start - &self.first);
        loop {
            // Equal remainders keep terms that go by parity, or by thirds, on one branch.
            let place = start + (distance.clone() + &self.first - start) / 12u32 * 12u32;
            let (result, work) = match probe(&place) {
                Ok(probed) => probed,
                Err(stop)
                    if matches!(stop.failure, Failure::Undefined(_) | Failure::Disputed(_) | Failure::TimedOut) =>
                {
                    return Err(stop);
                }
                Err(_) => return Ok(found),
            };
            found.push((place, result));
            let first_work = *first_work.get_or_insert(work);
            let is_dense = found.len() < DENSE_PROBES;
            let is_dearer = work > 4 * first_work + 1000;
            let decades = size(&distance).log10();
            if (is_dearer && !is_dense && work > DEAREST_PROBE) || decades > if is_laborious { 6.0 } else { reach } {
                return Ok(found);
            }
            distance = match is_dense || is_dearer {
                true => distance.clone() + (distance / 2u32).max(12.into()),
                false => distance.clone() << (distance.significant_bits() / 3),
            };
        }
    }

    /// The constants from `start` to `end`, and the features from `start` on, however far out.
    pub(super) fn body_constants(&self, start: &Integer, end: &Integer) -> BTreeSet<Integer> {
        let constants = self.constants.iter().filter(|place| *place <= end);
        constants.chain(&self.features).filter(|place| *place >= start).cloned().collect()
    }
}
