//! The value that a gap must hold for two sides to meet.
//!
//! Each step takes the root of y = (a·x + b)/(c·x + d) through the last three points, which is exact
//! for a gap in a numerator or a denominator. For one in an exponent, y is the logarithm of the sides' ratio.
//! The result is only a hint: nothing is offered on its strength alone.

use ruincheck_numeric::Estimate;

const FIRST_STEP: f64 = 0.0625;
const MOST_STEPS: usize = 8;
/// How often a step is cut to a quarter when it leaves the formula's domain.
const RETREATS: i32 = 3;
/// What the arithmetic of short formulas in `f64` may lose.
const ROUNDING: f64 = 1e-12;
/// A root must leave no more than this share of the first miss.
const SHRINKAGE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rough {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Rough {
    pub(super) fn admits(self, value: f64) -> bool {
        (value - self.value).abs() <= self.error
    }

    pub(super) fn digits(self) -> f64 {
        (self.value.abs() / self.error).log10()
    }
}

/// The two sides of an equation.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    left: f64,
    right: f64,
    pub(super) difference: Rough,
}

impl Balance {
    pub(super) fn new(left: &Estimate, right: &Estimate) -> Self {
        let (a, b) = left.balls_with(right);
        let difference = Estimate::estimated(b - a);
        let difference = Rough { value: difference.to_f64(), error: 10_f64.powf(difference.error().log10()) };
        Self { left: left.to_f64(), right: right.to_f64(), difference }
    }

    fn log_ratio(self) -> Rough {
        let excess = self.difference.value / self.left;
        let value = if excess.abs() < 0.5 { excess.ln_1p() } else { (self.right / self.left).ln() };
        Rough { value, error: self.difference.error / self.left.abs() }
    }
}

pub(super) fn solve(start: f64, balance: impl Fn(f64) -> Option<Balance>) -> Option<Rough> {
    let first = [(start, balance(start)?), (start + FIRST_STEP, balance(start + FIRST_STEP)?)];
    let measures: [fn(Balance) -> Rough; 2] = [|balance| balance.difference, Balance::log_ratio];
    measures.into_iter().find_map(|measure| {
        let miss = |x: f64| balance(x).map(measure).filter(|miss| miss.value.is_finite());
        root(first.map(|(x, balance)| (x, measure(balance))).into(), miss)
    })
}

fn root(mut seen: Vec<(f64, Rough)>, miss: impl Fn(f64) -> Option<Rough>) -> Option<Rough> {
    let first_miss = seen[0].1.value.abs();
    for _ in 0..MOST_STEPS {
        let (&(x, y), earlier) = seen.split_last()?;
        let chord = |point: &(f64, Rough)| (point.1.value - y.value) / (point.0 - x);
        let slope = match earlier {
            [.., a, b] => chord(b) - b.1.value * (chord(a) - chord(b)) / (a.1.value - b.1.value),
            _ => chord(earlier.first()?),
        };
        let step = Some(-y.value / slope).filter(|step| step.is_finite())?;
        let error = (ROUNDING * x.abs()).max(4.0 * y.error / slope.abs());
        if step.abs() <= error {
            return (y.value.abs() <= SHRINKAGE * first_miss + 4.0 * y.error)
                .then_some(Rough { value: x + step, error });
        }
        let mut tries = (0..RETREATS).map(|retreat| x + step / 4_f64.powi(retreat));
        seen.push(tries.find_map(|next| Some((next, miss(next)?)))?);
    }
    None
}
