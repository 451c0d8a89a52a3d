//! Follows a dip in the margin of an inequality to its bottom, by fitting parabolas along each
//! coordinate in turn. A compass search stops some ten digits short of it, and so can tell neither
//! `sin(x) < 1` from `sin(x) < 1 + 1e-25`, nor either from `sin(x) < 1 - 1e-25`.

use rug::Rational;
use ruincheck_numeric::decimal::power_of_ten;

use super::point_verdict::PointVerdict;
use super::sampler::{Sampler, Trial};
use crate::sample::{Binding, Choice, Pick, Recipe, Sample, Slot, rounded, simplest_between};

const MOST_AXES: usize = 8;
const ROUNDS: usize = 16;
const DIGITS: u32 = 80;
/// Three margins that are within so many powers of ten of one another lie on a flat bottom.
const FLAT: f64 = 0.3;
/// A dip that is so many powers of ten deep has no bottom that is worth finding.
const DEEPEST: f64 = 45.0;

/// A coordinate along which the margin has a local minimum.
struct Axis {
    slot: Slot,
    value: Rational,
    /// The distance to the two neighbours that the parabola goes through.
    step: Rational,
    /// The minimum is taken to be no further off than this, however small the steps become.
    least_radius: Rational,
    /// The margin at the lower of the first neighbours.
    rim: Option<f64>,
}

/// What a dip leads to.
#[derive(Default)]
pub(super) struct Bottom {
    /// The lowest point, and the simplest fractions near it.
    pub(super) recipes: Vec<Recipe>,
    /// The lowest point, if a strict relation seems to turn into an equality there.
    pub(super) touch: Option<Trial>,
}

struct Descent<'a> {
    sampler: Sampler<'a>,
    recipe: Recipe,
    /// The margin at `recipe`, as a power of ten. It is −∞ where the sides tie or the relation fails.
    least: f64,
}

pub(super) fn bottom(sampler: &Sampler, start: &Sample) -> Bottom {
    let mut descent = Descent { sampler: sampler.probing().with_digits(DIGITS), recipe: start.recipe(), least: 0.0 };
    let Some(least) = descent.margin(&descent.recipe) else { return Bottom::default() };
    descent.least = least;
    let mut axes: Vec<_> = start.picks.iter().filter_map(Axis::of).take(MOST_AXES).collect();
    let mut is_falling = false;
    for _ in 0..ROUNDS {
        is_falling = false;
        for axis in &mut axes {
            is_falling |= descent.refine(axis);
        }
        axes.retain(|axis| axis.rim.is_some());
        if !is_falling || axes.iter().filter_map(|axis| axis.rim).all(|rim| descent.least < rim - DEEPEST) {
            break;
        }
    }
    if axes.is_empty() {
        return Bottom::default();
    }
    let simplest = axes.iter().fold(descent.recipe.clone(), |recipe, axis| {
        let [low, high] = axis.bracket();
        recipe.with(axis.slot, Choice::Exactly(simplest_between(&low, &high)))
    });
    let brackets = axes.iter().map(|axis| (axis.slot, Binding::between(&axis.bracket()))).collect();
    let touch = is_falling.then(|| sampler.touch(&descent.recipe, brackets)).flatten();
    Bottom { recipes: vec![simplest, descent.recipe], touch }
}

impl Axis {
    fn of(pick: &Pick) -> Option<Self> {
        let (stretch, value) = (&pick.stretch, &pick.value);
        let room = Rational::from(value - &stretch.low).min(Rational::from(&stretch.high - value));
        let size = value.clone().abs().max(Rational::from(&stretch.high - &stretch.low) / 1000);
        let step = rounded(&(room.min(size) / 100), 1);
        let least_radius = step.clone() * power_of_ten(-5);
        (!stretch.is_whole() && step > 0).then(|| Self {
            slot: pick.slot,
            value: value.clone(),
            step,
            least_radius,
            rim: None,
        })
    }

    fn bracket(&self) -> [Rational; 2] {
        let radius = self.least_radius.clone().max(self.step.clone() * 4);
        [self.value.clone() - &radius, radius + &self.value]
    }
}

impl Descent<'_> {
    fn margin(&self, recipe: &Recipe) -> Option<f64> {
        match self.sampler.attempt(recipe)?.checked.verdict {
            PointVerdict::Holds { margin: Some(margin), .. } => Some(margin.absolute),
            PointVerdict::NoValue(..) | PointVerdict::Singular(_) => None,
            _ => Some(f64::NEG_INFINITY),
        }
    }

    /// Moves to the vertex of one parabola, and says whether the dip is still steep along this axis.
    fn refine(&mut self, axis: &mut Axis) -> bool {
        let at = |value: Rational| self.recipe.with(axis.slot, Choice::Exactly(value));
        let sides = [-1, 1].map(|sign| self.margin(&at(axis.step.clone() * sign + &axis.value)));
        let (left, right) = match sides {
            [Some(left), Some(right)] if left.min(right) > self.least && self.least.is_finite() => (left, right),
            _ => {
                axis.step *= 8;
                return false;
            }
        };
        axis.rim.get_or_insert(left.min(right));
        let highest = left.max(right);
        let [a, b, c] = [left, self.least, right].map(|margin| 10_f64.powf(margin - highest));
        let share = (a - c) / (2.0 * (a - 2.0 * b + c));
        let shift = rounded(&(Rational::from_f64(share).unwrap_or_default() * &axis.step), 10);
        let vertex = at(shift.clone() + &axis.value);
        if let Some(margin) = self.margin(&vertex).filter(|&margin| margin < self.least) {
            (self.recipe, self.least) = (vertex, margin);
            axis.value += &shift;
        }
        let is_steep = highest - self.least > FLAT;
        if is_steep {
            axis.step = rounded(&(shift.abs() * 2_u8).max(axis.step.clone() / 1000), 2);
        }
        is_steep
    }
}
