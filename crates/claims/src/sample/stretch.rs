//! The numbers that one coordinate of a point may take, laid out along [0, 1].

use rug::{Float, Integer, Rational};
use ruincheck_numeric::decimal::power_of_ten;

/// A range whose ends differ by this factor is filled on a log scale.
const WIDE: u32 = 30;
/// The share of a range that starts at 0 which goes to its small values, on a log scale.
const SMALL_SHARE: f64 = 0.25;
/// The share of the rates of a generator that are 0.
const ZERO_SHARE: f64 = 0.3;

#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub low: Rational,
    pub high: Rational,
    pub grain: Grain,
    /// The ends that are left out. Only a real stretch has any.
    open: [bool; 2],
    /// Whether 0 is a value too, beside those between the ends.
    or_zero: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grain {
    Real,
    Integer,
    /// The number of one of several listed values.
    Index,
    /// One entry of a probability vector, with so many more to come.
    Weight(usize),
}

/// An end of a stretch, or one side of a 0 inside it.
pub(crate) struct Edge {
    pub place: Rational,
    /// The sign of the way into the stretch.
    pub inwards: i32,
    pub is_open: bool,
}

/// ⌊log₁₀ |x|⌋, for an x that is not 0.
fn decade(x: &Rational) -> i32 {
    (Float::with_val(64, x).abs().log10().to_f64() + 1e-15).floor() as i32
}

fn rounded_to(x: &Rational, unit: &Rational) -> Rational {
    Rational::from(x / unit).round() * unit
}

/// A unit in the last of so many significant digits of an x that is not 0.
pub(crate) fn last_place(x: &Rational, digits: i32) -> Rational {
    power_of_ten(decade(x) + 1 - digits)
}

/// `x` to so many significant digits.
pub(crate) fn rounded(x: &Rational, digits: i32) -> Rational {
    if x.is_zero() { x.clone() } else { rounded_to(x, &last_place(x, digits)) }
}

/// The fraction with the smallest denominator from `low` to `high`, by their continued fractions.
pub(crate) fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let whole = low.clone().floor();
    if whole == *low || whole < high.clone().floor() {
        return Rational::new().clamp(&low.clone().ceil(), &high.clone().floor());
    }
    simplest_between(&(high.clone() - &whole).recip(), &(low.clone() - &whole).recip()).recip() + whole
}

/// The roundest number in the middle half between two different ones.
pub(crate) fn round_middle(a: &Rational, b: &Rational) -> Rational {
    let (middle, reach) = (Rational::from(a + b) / 2, Rational::from(a - b).abs() / 4);
    let units = (0..3).map(|finer| power_of_ten(decade(&reach) + 2 - finer));
    let mut candidates = [Rational::new()].into_iter().chain(units.map(|unit| rounded_to(&middle, &unit)));
    candidates.find(|candidate| Rational::from(candidate - &middle).abs() <= reach).unwrap_or(middle)
}

fn linear(low: &Rational, high: &Rational, share: f64) -> Rational {
    Rational::from(high - low) * Rational::from_f64(share).unwrap_or_default() + low
}

fn logarithmic(low: &Rational, high: &Rational, share: f64) -> Rational {
    let ratio = Float::with_val(64, Rational::from(high / low));
    (ratio.ln() * share).exp().to_rational().unwrap_or_default() * low
}

/// A number between ends that may be of any sign and size.
fn spread(low: &Rational, high: &Rational, share: f64) -> Rational {
    let zero = Rational::new();
    if *high <= 0 {
        -spread(&-high.clone(), &-low.clone(), 1.0 - share)
    } else if *low < 0 {
        if share < 0.5 { spread(low, &zero, 2.0 * share) } else { spread(&zero, high, 2.0 * share - 1.0) }
    } else if low.is_zero() {
        let knee = high.clone() / 10;
        let (least, small_share) = match *high > 1000 {
            true => (power_of_ten(-2), 1.0 - SMALL_SHARE),
            false => (high.clone() / 1000, SMALL_SHARE),
        };
        match share {
            0.0 => zero,
            _ if share < small_share => logarithmic(&least, &knee, share / small_share),
            _ => linear(&knee, high, (share - small_share) / (1.0 - small_share)),
        }
    } else if *high >= low.clone() * WIDE {
        logarithmic(low, high, share)
    } else {
        linear(low, high, share)
    }
}

impl Stretch {
    /// `None` when no number lies between the ends.
    pub(super) fn new(low: Rational, high: Rational, open: [bool; 2], grain: Grain) -> Option<Self> {
        let stretch = match grain {
            Grain::Real | Grain::Weight(_) => Self { low, high, grain, open, or_zero: false },
            Grain::Integer | Grain::Index => {
                let low = if open[0] { low.floor() + 1 } else { low.ceil() };
                let high = if open[1] { high.ceil() - 1 } else { high.floor() };
                Self { low, high, grain, open: [false; 2], or_zero: false }
            }
        };
        (stretch.low < stretch.high || stretch.low == stretch.high && stretch.open == [false; 2]).then_some(stretch)
    }

    pub(super) fn or_zero(&self, or_zero: bool) -> Self {
        Self { or_zero, ..self.clone() }
    }

    pub(crate) fn is_whole(&self) -> bool {
        matches!(self.grain, Grain::Integer | Grain::Index)
    }

    /// How many values there are, if they can be counted.
    pub(crate) fn count(&self) -> Option<usize> {
        let width = Rational::from(&self.high - &self.low);
        let is_countable = (self.is_whole() || width.is_zero()) && !self.or_zero;
        if is_countable { Integer::from(width.numer() + 1).to_usize() } else { None }
    }

    pub(crate) fn contains(&self, x: &Rational) -> bool {
        let above = *x > self.low || *x == self.low && !self.open[0];
        let below = *x < self.high || *x == self.high && !self.open[1];
        above && below && (x.is_integer() || !self.is_whole()) || self.or_zero && x.is_zero()
    }

    /// The value at `share` of the way, as a decimal of about `digits` digits. It grows with the share.
    pub(crate) fn value_at(&self, share: f64, digits: i32) -> Rational {
        let share = match self.or_zero {
            true if share < ZERO_SHARE => return Rational::new(),
            true => (share - ZERO_SHARE) / (1.0 - ZERO_SHARE),
            false => share,
        };
        let (least, most) = (self.end(0), self.end(1));
        let width = Rational::from(&self.high - &self.low);
        if share <= 0.0 || width.is_zero() {
            return least;
        } else if share >= 1.0 {
            return most;
        }
        let value = match self.grain {
            Grain::Real => spread(&self.low, &self.high, share),
            Grain::Integer if width > 100 => spread(&self.low, &self.high, share).round(),
            Grain::Integer | Grain::Index => linear(&self.low, &(self.high.clone() + 1), share).floor(),
            // This makes the whole vector uniform on the simplex.
            Grain::Weight(more) => {
                let kept = Float::with_val(53, 1.0 - share).root(more as u32).to_f64();
                linear(&self.low, &self.high, 1.0 - kept)
            }
        };
        if self.is_whole() || value.is_zero() {
            return value.clamp(&least, &most);
        }
        rounded_to(&value, &power_of_ten(decade(&value).min(decade(&width)) + 1 - digits)).clamp(&least, &most)
    }

    /// The lower (0) or upper (1) end, or a number close to it where it is left out.
    fn end(&self, side: usize) -> Rational {
        let edge = self.edge(side);
        if edge.is_open { self.beside(&edge, 4) } else { edge.place }
    }

    fn edge(&self, side: usize) -> Edge {
        Edge { place: [&self.low, &self.high][side].clone(), inwards: [1, -1][side], is_open: self.open[side] }
    }

    /// None, if the stretch is a single number.
    pub(crate) fn edges(&self) -> Vec<Edge> {
        let ends = [0, 1].map(|side| self.edge(side)).into_iter().filter(|_| self.low < self.high);
        let zero = [1, -1].map(|inwards| Edge { place: Rational::new(), inwards, is_open: false });
        ends.chain(zero.into_iter().filter(|_| self.low < 0 && self.high > 0)).collect()
    }

    /// The number that is so many digits from an edge.
    pub(crate) fn beside(&self, edge: &Edge, digits: i32) -> Rational {
        let width = decade(&Rational::from(&self.high - &self.low));
        let size = if edge.place.is_zero() { 0 } else { decade(&edge.place) };
        power_of_ten(width.min(size) - digits) * edge.inwards + &edge.place
    }

    pub(crate) fn is_wide(&self) -> bool {
        self.low > 0 && self.high >= self.low.clone() * WIDE
    }

    /// Values from end to end, at equal distances or equal ratios.
    pub(crate) fn evenly(&self, steps: usize, by_ratio: bool) -> Vec<Rational> {
        let (least, most) = (self.end(0), self.end(1));
        let place = if by_ratio && least > 0 { logarithmic } else { linear };
        let value = |step: usize| rounded(&place(&least, &most, step as f64 / steps as f64), 8);
        let fitted = |value: Rational| if self.is_whole() { value.round() } else { value };
        (0..=steps).map(|step| fitted(value(step)).clamp(&least, &most)).collect()
    }

    /// The inverse of [`Self::value_at`].
    pub(crate) fn share_of(&self, value: &Rational) -> f64 {
        let (mut below, mut above) = (0.0, 1.0);
        for _ in 0..24 {
            let middle = 0.5 * (below + above);
            *(if self.value_at(middle, 12) < *value { &mut below } else { &mut above }) = middle;
        }
        above
    }

    /// Values that are rounder than `value` and near it, the roundest first.
    pub(crate) fn rounder_than(&self, value: &Rational) -> Vec<Rational> {
        let mut candidates = Vec::new();
        match self.grain {
            Grain::Index => candidates.push(self.low.clone()),
            Grain::Integer => {
                let smallest = Rational::new().clamp(&self.low, &self.high);
                candidates.extend((0..6).map(|step| smallest.clone() + step * value.cmp0() as i32));
            }
            Grain::Real | Grain::Weight(_) if value.is_zero() => return candidates,
            Grain::Real | Grain::Weight(_) => {
                let unit = power_of_ten(decade(value)) * value.cmp0() as i32;
                candidates.extend([Rational::from(1), unit.clone(), unit * 10]);
            }
        }
        candidates.extend((1..=9).map(|digits| rounded(value, digits)));
        let mut rounder = Vec::new();
        for candidate in candidates.into_iter().take_while(|candidate| candidate != value) {
            if self.contains(&candidate) && !rounder.contains(&candidate) {
                rounder.push(candidate);
            }
        }
        rounder
    }
}
