//! Amounts of money as integers, so that sums of losses meet exactly where they should, and it is
//! known on which side of a jump a capital lies.

use rug::{Integer, Rational};

pub(crate) type Ticks = i128;

/// The greatest loss or gain of one deal has about 2 to this power of ticks.
const RESOLUTION: u32 = 80;
/// Where the places had to be rounded, a sum this close to the capital counts as equal to it.
const SLACK: Ticks = 1 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    /// The greatest loss or gain, in money. It is the unit of all lengths in `f64`.
    pub unit: Rational,
    tick: Rational,
    per_unit: f64,
    /// The greatest length of which all places are multiples, unless it is below a tick.
    pub span: Option<Ticks>,
}

impl Ruler {
    pub(crate) fn for_places(places: &[Rational]) -> Self {
        let greatest = places.iter().map(|place| place.clone().abs()).max().filter(|size| *size > 0);
        let unit = greatest.unwrap_or_else(|| 1.into());
        let spans = places.iter().fold(Integer::from(1), |all, place| all.lcm(Rational::from(place / &unit).denom()));
        let shift = RESOLUTION.checked_sub(spans.significant_bits());
        let count = shift.map_or_else(|| Integer::from(1) << RESOLUTION, |shift| spans << shift);
        let per_unit = count.to_i128().map_or(f64::NAN, |count| count as f64);
        Self { tick: unit.clone() / count, per_unit, unit, span: shift.map(|shift| 1 << shift) }
    }

    pub(crate) fn place(&self, money: &Rational) -> Ticks {
        Self::saturated(Rational::from(money / &self.tick).round())
    }

    /// A sum of places exceeds the capital just when it exceeds these ticks.
    pub(crate) fn capital(&self, money: &Rational) -> Ticks {
        Self::saturated(Rational::from(money / &self.tick).floor()) + if self.span.is_some() { 0 } else { SLACK }
    }

    fn saturated(whole: Rational) -> Ticks {
        let most = Ticks::MAX >> 4;
        whole.numer().to_i128().unwrap_or(if whole > 0 { most } else { -most }).clamp(-most, most)
    }

    pub(crate) fn length(&self, ticks: Ticks) -> f64 {
        ticks as f64 / self.per_unit
    }

    pub(crate) fn ticks(&self, length: f64) -> Ticks {
        (length * self.per_unit) as Ticks
    }
}
