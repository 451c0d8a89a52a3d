//! The law of the cash on a lattice, when waits and losses take finitely many values.
//!
//! With the time τ left, the cash is τ if the first wait W is as long, and otherwise W + V·U(τ − W).
//! Laws are pushed through this map from the last disaster back to the first. Rounding the cash down
//! from the least that it can be, and up from the most, gives bounds at every stage.

use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;
use ruincheck_crosscheck::{Effort, MethodAbout, Pace};
use ruincheck_numeric::{Basis, Deadline, Estimate, Failure, Outcome};

use super::ever::Ever;
use super::extremes::SteadyPath;
use super::{laws, not_covered};

pub(super) const ABOUT: MethodAbout = MethodAbout {
    name: "two-sided lattice bounds",
    derivation: "the law of the cash",
    covers: "waits and losses with finitely many values, and a bounded cash",
    reach: 7,
    pace: Pace::Slow,
};

const FEWEST_CELLS: usize = 1 << 10;
const MOST_CELLS: usize = 1 << 22;
/// The most masses that one bound may move, and may keep.
const MOST_WORK: usize = 300_000_000;
const MOST_MASSES: usize = 1 << 24;
/// A law that is pushed into itself has settled once its mean moves by less of a cell.
const SETTLED: f64 = 1e-3;

/// The time that is left, or `None` without a horizon.
type Left = Option<Rational>;

/// A wait, and the share of payers that the disaster after it leaves.
struct Branch {
    wait: Rational,
    share: f64,
    probability: f64,
}

struct Problem {
    branches: Vec<Branch>,
    /// Each that can be left after a disaster, and last the horizon.
    times: BTreeSet<Left>,
    /// The least and the most cash.
    ends: [f64; 2],
}

#[derive(Clone, Copy)]
struct Lattice {
    low: f64,
    spacing: f64,
    cells: usize,
    is_upper: bool,
}

impl Lattice {
    /// Where a cash lies, in cells, moved outwards by more than its rounding.
    fn place(&self, cash: f64) -> f64 {
        let rounding = 16.0 * f64::EPSILON * (self.low / self.spacing + self.cells as f64);
        (cash - self.low) / self.spacing + if self.is_upper { 1.0 + rounding } else { -rounding }
    }

    fn point(&self, place: f64) -> usize {
        (place as usize).min(self.cells)
    }

    /// Adds the law of wait + share·U.
    fn push(&self, law: &[f64], branch: &Branch, sums: &mut [f64]) {
        let first = self.place(branch.wait.to_f64() + branch.share * self.low);
        for (j, mass) in law.iter().enumerate() {
            sums[self.point(first + branch.share * j as f64)] += branch.probability * mass;
        }
    }
}

fn too_much_work() -> Failure {
    Failure::unreached("its lattices would take too much work")
}

impl Problem {
    fn new(asked: &Ever, time: Option<&Rational>) -> Outcome<Self> {
        let (cohort, mut branches) = (&asked.cohort, Vec::new());
        for (wait, chance) in cohort.renewal().ok_or_else(not_covered)?.atoms() {
            branches.extend(cohort.losses.atoms().into_iter().map(|(loss, mass)| Branch {
                wait: wait.clone(),
                share: (-loss.to_f64()).exp(),
                probability: (mass * &chance).to_f64(),
            }));
        }
        let (mut times, mut open) = (BTreeSet::new(), vec![time.cloned()]);
        while let Some(left) = open.pop() {
            if times.insert(left.clone()) {
                open.extend(branches.iter().filter_map(|branch| branch.after(&left)));
            }
            if times.len() * FEWEST_CELLS > MOST_MASSES {
                return Err(too_much_work());
            }
        }
        let cash = |path: SteadyPath| path.cash(time, 64).map(|cash| cash.to_f64()).filter(|cash| *cash < 1e150);
        let most = cash(SteadyPath::richest(cohort)).ok_or_else(|| Failure::unreached("the cash has no bound"))?;
        let least = if time.is_some() { 0.0 } else { cash(SteadyPath::poorest(cohort)).unwrap_or(0.0) };
        Ok(Self { branches, times, ends: [least * (1.0 - 1e-12), most * (1.0 + 1e-12)] })
    }

    /// The law at the horizon. It adds the masses that it moves to `work`.
    fn law(&self, lattice: Lattice, work: &mut usize, deadline: Deadline) -> Outcome<Vec<f64>> {
        let mut laws = BTreeMap::<Left, Vec<f64>>::new();
        for left in &self.times {
            let repeats = self.branches.iter().any(|branch| branch.after(left).as_ref() == Some(left));
            let (mut law, mut mean) = (vec![0.0; lattice.cells + 1], f64::INFINITY);
            law[if lattice.is_upper { lattice.cells } else { 0 }] = 1.0;
            loop {
                deadline.check()?;
                *work += self.branches.len() * lattice.cells;
                ruincheck_numeric::work::count(4 * (self.branches.len() * lattice.cells) as u64);
                if *work > 4 * MOST_WORK {
                    return Err(too_much_work());
                }
                law = self.step(lattice, left, &|later| laws.get(later).unwrap_or(&law));
                let before =
                    std::mem::replace(&mut mean, law.iter().zip(0..).map(|(mass, j)| mass * f64::from(j)).sum());
                if !repeats || (mean - before).abs() < SETTLED {
                    break;
                }
            }
            laws.insert(left.clone(), law);
        }
        Ok(laws.pop_last().unwrap_or_default().1)
    }

    fn step<'l>(&self, lattice: Lattice, left: &Left, law_with: &dyn Fn(&Left) -> &'l Vec<f64>) -> Vec<f64> {
        let mut sums = vec![0.0; lattice.cells + 1];
        for branch in &self.branches {
            match branch.after(left) {
                Some(later) => lattice.push(law_with(&later), branch, &mut sums),
                None => {
                    let cash = left.as_ref().map_or(0.0, Rational::to_f64);
                    sums[lattice.point(lattice.place(cash))] += branch.probability;
                }
            }
        }
        sums
    }
}

impl Branch {
    /// What is left after the disaster, if that comes in time.
    fn after(&self, left: &Left) -> Option<Left> {
        left.as_ref().map_or(Some(None), |left| (self.wait < *left).then(|| Some(left.clone() - &self.wait)))
    }
}

pub(super) fn probability(asked: &Ever, time: Option<&Rational>, effort: &Effort) -> Outcome<Estimate> {
    let (problem, level) = (Problem::new(asked, time)?, laws::moderate(&asked.level)?);
    let ([low, high], mut cells) = (problem.ends, FEWEST_CELLS);
    loop {
        let mut work = 0;
        let mut bound = |is_upper: bool| {
            let lattice = Lattice { low, spacing: (high - low) / cells as f64, cells, is_upper };
            let law = problem.law(lattice, &mut work, effort.deadline)?;
            // A point next to the level counts for the side that keeps the bound.
            let place = Lattice { is_upper: !is_upper, ..lattice }.place(level) + f64::from(is_upper);
            let (poorer, richer) = law.split_at((place as usize).min(cells + 1));
            Outcome::Ok(asked.event.pick(poorer, richer).iter().sum::<f64>())
        };
        let (one, other) = (bound(false)?, bound(true)?);
        let (value, error) = (one.midpoint(other), (one - other).abs() / 2.0);
        let wanted = 2.0 * error / value * 10f64.powi(effort.digits as i32);
        let affordable = (MOST_WORK / work).min(MOST_CELLS.min(MOST_MASSES / problem.times.len()) / cells);
        if wanted <= 2.0 || affordable < 2 {
            let rounding = f64::EPSILON * (work / cells + cells) as f64 * value + f64::MIN_POSITIVE;
            return Ok(Estimate::from_f64(value, error + rounding, Basis::Estimated));
        }
        cells *= (wanted.min(64.0) as usize).min(affordable);
    }
}
