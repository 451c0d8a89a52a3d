//! The number N of claims by a time, from P(N ≥ n) = P(W₁ + … + Wₙ ≤ t) on a lattice of times.

use rug::Rational;
use ruincheck_crosscheck::Effort;
use ruincheck_law::Law;
use ruincheck_numeric::refinement::{Approximation, Level};
use ruincheck_numeric::{Deadline, Outcome};

use super::axis::{Axis, Mesh};
use super::tilted::Tilted;
use super::{limit, times_exp};

pub(super) const MESH: Mesh = Mesh { most: 2048, factor: 2 };
/// The most points times convolutions.
pub(super) const BUDGET: usize = 30_000_000;
pub(super) const MOST_POINTS: usize = 1 << 18;

/// P(N ≥ n) for n = 1, 2, …, while it matters under the weight e^(n·gain). `discount` is the tilt
/// of the waits, per cell, that balances that weight. `None` if there are too many.
pub(super) fn at_least(
    waits: &Axis,
    level: u32,
    discount: f64,
    gain: f64,
    deadline: Deadline,
) -> Outcome<Option<Vec<Level>>> {
    let last = waits.last(level);
    if last > MOST_POINTS {
        return Ok(None);
    }
    let draw = Tilted::without_tails(&waits.lattice(level), -discount);
    let atoms = waits.atoms(level).map(|atoms| Tilted::without_tails(&atoms, -discount));
    let mut ties = atoms.iter().flat_map(|atoms| atoms.powers().skip(1));
    let weights: Vec<f64> = (0..=last).map(|j| (-discount * (last - j) as f64).exp()).collect();
    let (mut chances, mut greatest) = (Vec::new(), f64::MIN);
    for power in draw.powers().skip(1).take(BUDGET / (last + 64)) {
        deadline.check()?;
        let within: f64 = weights.iter().enumerate().map(|(j, weight)| weight * power.mass(j)).sum();
        let plain = |tilted: f64, cumulant: f64| times_exp(tilted, cumulant + discount * last as f64);
        let tie = ties.next().map_or(0.0, |atoms| plain(atoms.mass(last), atoms.cumulant));
        let value = plain(within - waits.tie_share() * power.mass(last), power.cumulant) + waits.tie_share() * tie;
        let (value, roughness) =
            if chances.is_empty() { (waits.one_draw()[0], waits.blur(level)) } else { (value, 0.0) };
        chances.push(Level { value, noise: plain(power.noise, power.cumulant), roughness });
        // Tilted masses only shrink from power to power, once they have left the range.
        let size = power.cumulant + gain * chances.len() as f64;
        let left: f64 = (0..=last).map(|j| power.mass(j).abs()).sum();
        greatest = greatest.max(size);
        if left.ln() + size < greatest - 40.0 {
            return Ok(Some(chances));
        }
    }
    Ok(None)
}

/// E N and Var N.
pub(crate) fn count_moments(law: &Law, time: &Rational, effort: &Effort) -> Outcome<[Approximation; 2]> {
    let (waits, mut levels) = (Axis::new(law, time.clone(), &[], MESH, effort)?, Vec::new());
    let mut moment = |which: usize| {
        limit(waits.is_exact(), &[law], &|level| waits.hidden(level), effort, &mut |level| {
            if levels.len() == level as usize {
                levels.push(at_least(&waits, level, 0.0, 0.0, effort.deadline)?.map(|chances| moments(&chances)));
            }
            Ok(levels[level as usize].map(|both| both[which]))
        })
    };
    Ok([moment(0)?, moment(1)?])
}

fn moments(chances: &[Level]) -> [Level; 2] {
    let sum = |weight: &dyn Fn(f64) -> f64| {
        chances.iter().zip(1..).fold(Level::default(), |sum, (chance, n)| {
            let weight = weight(f64::from(n));
            Level {
                value: sum.value + weight * chance.value,
                noise: sum.noise + weight.abs() * chance.noise,
                roughness: sum.roughness + weight.abs() * chance.roughness,
            }
        })
    };
    let mean = sum(&|_| 1.0);
    // E (N − m)² = m² + Σ (2n − 1 − 2m)·P(N ≥ n).
    let spread = sum(&|n| 2.0 * (n - mean.value) - 1.0);
    [mean, Level { value: spread.value + mean.value * mean.value, ..spread }]
}
