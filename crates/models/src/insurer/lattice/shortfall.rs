//! The probability that the claims by the time t exceed x = u + ct, on lattices.
//!
//! One method sums the series Σ P(N ≥ n)·P(the n-th claim is the first to pass x), for any waits. The
//! other takes the claims of a short time, and doubles the time. A dispersed sum that equals x counts
//! half, unless it is one of atoms alone. The errors rest on extrapolation.

use ruincheck_crosscheck::{Effort, Method, MethodAbout, Pace};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::refinement::Level;
use ruincheck_numeric::roots::brent;
use ruincheck_numeric::{Estimate, Outcome};

use super::axis::{Axis, Mesh};
use super::counts::{self, BUDGET, MOST_POINTS, at_least};
use super::tilted::Tilted;
use super::{Lattice, limit, times_exp};
use crate::insurer::Ruin;
use crate::insurer::inversion::least_at;
use crate::insurer::profile::from_tables;

pub(crate) const DOUBLING: Method<Ruin> = Method {
    about: MethodAbout {
        name: "doubling the time",
        derivation: "independent increments",
        covers: "Poisson arrivals and any claims",
        reach: 9,
        pace: Pace::Slow,
    },
    applies: Ruin::is_poisson,
    compute: by_doubling,
};

pub(crate) const SERIES: Method<Ruin> = Method {
    about: MethodAbout {
        name: "series of convolutions",
        derivation: "the number of claims",
        covers: "any waits and claims, up to about a thousand of them",
        ..DOUBLING.about
    },
    applies: |_| true,
    compute: by_series,
};

const MOST_DOUBLED_POINTS: usize = 1 << 20;
/// Per cell. Under it, only waits of no length have weight.
const GREATEST_DISCOUNT: f64 = 40.0;

/// The probability that a tilted sum, of which `atoms` is the part of atoms alone, passes the end.
fn beyond(axis: &Axis, last: usize, tilt: f64, sum: &Tilted, atoms: Option<Tilted>) -> Level {
    let plain = |tilted: f64, cumulant: f64| times_exp(tilted, cumulant - tilt * last as f64);
    let tie = atoms.map_or(0.0, |atoms| plain(atoms.mass(last), atoms.cumulant));
    let value = plain(sum.tail(last) + axis.tie_share() * sum.mass(last), sum.cumulant) - axis.tie_share() * tie;
    Level { value: spoiled(Routine::LatticeTail, value), noise: plain(sum.noise, sum.cumulant), roughness: 0.0 }
}

/// The tilt of Chernoff's bound, given ln E Mᴺ as a function of ln M.
fn best_tilt(claims: &Lattice, growth: &dyn Fn(f64) -> f64) -> f64 {
    let last = claims.last().max(1) as f64;
    least_at(&|tilt| growth(claims.cumulant(tilt)) - tilt * claims.last() as f64, last.recip())
}

fn by_doubling(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let (law, count) = (&question.model.claims, question.model.poisson_rate()? * question.time().to_f64());
    let axis = Axis::new(law, question.level(), &[], Mesh { most: 1 << 16, factor: 3 }, effort)?;
    let shortfall = limit(axis.is_exact(), &[law], &|level| axis.hidden(level), effort, &mut |level| {
        if axis.last(level) > MOST_DOUBLED_POINTS.min((1 << 16) + 64 * count.min(1e9) as usize) {
            return Ok(None);
        }
        let claims = axis.lattice(level);
        let tilt = best_tilt(&claims, &|cumulant| count * cumulant.exp_m1());
        let (draw, atoms) =
            (Tilted::new(&claims, tilt), axis.atoms(level).map(|atoms| Tilted::without_tails(&atoms, tilt)));
        let sum = beyond(
            &axis,
            claims.last(),
            tilt,
            &draw.compound(count),
            atoms.as_ref().map(|atoms| atoms.compound(count)),
        );
        let single = axis.one_draw()[1] - beyond(&axis, claims.last(), tilt, &draw, atoms).value;
        let value = sum.value + count * (-count).exp() * single;
        Ok(Some(Level { value, roughness: count.min(1.0) * axis.blur(level), ..sum }))
    })?;
    from_tables(shortfall.value, shortfall.error, count)
}

/// The tilt q ≥ 0 of the waits, per cell, with E e^(−qW)·M = 1, or a great one if there is none.
fn discount(waits: &Lattice, gain: f64) -> f64 {
    let mut excess = |discount: f64| waits.cumulant(-discount) + gain;
    match (excess(0.0) > 0.0, excess(GREATEST_DISCOUNT) < 0.0) {
        (false, _) => 0.0,
        (true, true) => brent(&mut excess, 0.0, GREATEST_DISCOUNT, 1e-6).unwrap_or(0.0),
        (true, false) => GREATEST_DISCOUNT,
    }
}

/// The tilts of money and of time, per cell of the first lattices.
fn first_tilts(claims: &Axis, waits: &Axis) -> (f64, f64) {
    let (claims, mut waits) = (claims.lattice(0), waits.lattice(0));
    // A wait that passes the end brings no claim.
    waits.tails.fill(0.0);
    let growth = |gain: f64| {
        if waits.cumulant(-GREATEST_DISCOUNT) + gain > 0.0 {
            f64::INFINITY
        } else {
            discount(&waits, gain) * waits.last() as f64 + gain
        }
    };
    let tilt = best_tilt(&claims, &growth);
    (tilt, discount(&waits, claims.cumulant(tilt)))
}

fn by_series(question: &Ruin, effort: &Effort) -> Outcome<Estimate> {
    let model = &question.model;
    let claims = Axis::new(&model.claims, question.level(), &[], counts::MESH, effort)?;
    let waits = Axis::new(&model.waits, question.time().clone(), &[], counts::MESH, effort)?;
    if claims.last(0).max(waits.last(0)) > MOST_POINTS {
        return Err(super::too_many_cells());
    }
    let ((tilt, discount), mut terms) = (first_tilts(&claims, &waits), 0);
    let is_exact = claims.is_exact() && waits.is_exact();
    let hidden = |level| claims.hidden(level) + waits.hidden(level);
    let shortfall = limit(is_exact, &[&model.claims, &model.waits], &hidden, effort, &mut |level| {
        let per_cell = |axis: &Axis, tilt: f64| tilt * (axis.step(level) / axis.step(0)).to_f64();
        let (last, tilt) = (claims.last(level), per_cell(&claims, tilt));
        if last > MOST_POINTS || terms * last.max(waits.last(level)) > BUDGET {
            return Ok(None);
        }
        let draw = Tilted::new(&claims.lattice(level), tilt);
        let chances = at_least(&waits, level, per_cell(&waits, discount), draw.cumulant, effort.deadline)?;
        let Some(chances) = chances.filter(|chances| chances.len() * last <= BUDGET) else { return Ok(None) };
        let atoms = claims.atoms(level).map(|atoms| Tilted::without_tails(&atoms, tilt));
        let mut ties = atoms.iter().flat_map(|atoms| atoms.powers().skip(1));
        let (mut sum, mut before) =
            (Level { roughness: chances[0].value * claims.blur(level), ..Level::default() }, 0.0);
        for ((chance, power), count) in chances.iter().zip(draw.powers().skip(1)).zip(1..) {
            effort.deadline.check()?;
            let passed = beyond(&claims, last, tilt, &power, ties.next());
            let passed = Level { value: if count == 1 { claims.one_draw()[1] } else { passed.value }, ..passed };
            let first = passed.value - std::mem::replace(&mut before, passed.value);
            sum.value += chance.value * first;
            sum.noise += (chance.value.abs() + chance.noise) * passed.noise + chance.noise * first.abs();
            sum.roughness += chance.roughness * first.abs();
        }
        terms = chances.len();
        Ok(Some(sum))
    })?;
    from_tables(shortfall.value, shortfall.error, terms as f64)
}
