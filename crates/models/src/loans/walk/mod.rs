//! The accumulated loss S of a book as a Markov additive process in `f64`.
//!
//! This is what the numerical methods share: the parameters, in units that make them about 1, and
//! the choice of scale. Under the tilt θ a method works with e^(θu) times its probability, so that
//! a value of 1e-30 has as many digits as one of 1/2.

mod cumulant;
mod grid;
mod scale;
mod singularities;
mod spread;
mod step;
mod tabulate;
mod ticks;

use std::sync::Arc;

pub(super) use cumulant::least_over_steps;
pub(super) use grid::{LatticeLaw, SmallSteps, Stencil};
use nalgebra::DMatrix;
use rug::Rational;
use ruincheck_crosscheck::{Coverage, Effort};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::linear::Scalar;
use ruincheck_numeric::{Ball, Failure, Outcome};
pub(super) use scale::Scale;
pub(super) use singularities::{NearKinks, Singularities, Singularity};
pub(super) use spread::{Move, Mover, Spread, Uniformised};
pub(super) use step::{Atom, Step, Stretch};
use tabulate::Losses;
pub(super) use ticks::{Ruler, Ticks};

use super::RegimeLoans;
pub(super) use crate::surplus::tolerance;
use crate::{Model, check};

/// The work of every method grows with the cube of the number of states.
const MOST_STATES: usize = 24;
/// The tilt under which a table is checked, and the relative error that it may then show.
const CHECKED_TILT: i32 = 2;
const TABLE_ERROR: f64 = 1e-9;

/// Money is in units of the greatest loss or gain, and time in units of `1/pace`.
#[derive(Clone, Debug)]
pub(super) struct Walk {
    pub(super) model: Arc<RegimeLoans>,
    pub(super) ruler: Ruler,
    /// The greatest rate, over the states, at which a deal arrives or the state changes.
    pace: Rational,
    pub(super) generator: DMatrix<f64>,
    pub(super) rates: Vec<f64>,
    pub(super) steps: Vec<Step>,
    /// The least and the greatest loss of a deal.
    pub(super) bottom: f64,
    pub(super) top: f64,
    pub(super) tilt: f64,
    /// The least α that is not whole, where a density of default starts like time^(α − 1).
    pub(super) fractional_order: Option<f64>,
    /// The least θ > 0 at which E e^(θS) starts to grow, as far as `f64` can tell: γ, or 0 without net profit.
    pub(super) adjustment: f64,
}

/// Names a walk in the cache.
pub(super) type WalkKey = (Arc<RegimeLoans>, u64);

impl Walk {
    pub(super) fn of(model: &Arc<RegimeLoans>, effort: &Effort) -> Outcome<Arc<Self>> {
        effort.session.cache.shared(model.clone(), Self::bytes, || Self::new(model))
    }

    fn new(model: &Arc<RegimeLoans>) -> Outcome<Self> {
        let (books, states) = (&model.books, model.books.len());
        if states > MOST_STATES {
            return Err(Failure::unreached(format!("the economy has more than {MOST_STATES} states")));
        }
        let losses: Vec<Losses> = books.iter().map(Losses::of).collect();
        let places: Vec<Rational> = losses.iter().flat_map(Losses::places).collect();
        let ruler = Ruler::for_places(&places);
        let lengths = || places.iter().map(|place| ruler.length(ruler.place(place)));
        let pace = (0..states).map(|i| Rational::from(&books[i].arrival_rate - &model.generator[(i, i)])).max();
        let pace = pace.unwrap_or_else(|| 1.into());
        let per_pace = |rate: &Rational| Rational::from(rate / &pace).to_f64();
        let mut walk = Self {
            model: model.clone(),
            generator: DMatrix::from_fn(states, states, |i, j| per_pace(&model.generator[(i, j)])),
            rates: books.iter().map(|book| per_pace(&book.arrival_rate)).collect(),
            steps: losses.iter().map(|losses| losses.tabulate(&ruler)).collect::<Outcome<_>>()?,
            bottom: lengths().fold(f64::INFINITY, f64::min),
            top: lengths().fold(f64::NEG_INFINITY, f64::max),
            tilt: 0.0,
            fractional_order: losses.iter().flat_map(Losses::fractional_orders).reduce(f64::min),
            adjustment: 0.0,
            ruler,
            pace,
        };
        walk.adjustment = walk.find_adjustment()?;
        Ok(walk)
    }

    /// The walk whose steps are weighted by e^(θy). `self` is not tilted.
    pub(super) fn tilted(&self, tilt: f64, effort: &Effort) -> Outcome<Arc<Self>> {
        effort.session.cache.shared((self.model.clone(), tilt.to_bits()), Self::bytes, || {
            let steps = self.steps.iter().map(|step| step.tilted(spoiled(Routine::Tilt, tilt))).collect();
            Ok(Self { steps, tilt, ..self.clone() })
        })
    }

    /// Every method but the plain simulation rests on the table of a step, on its tilt and on the rates. Here they
    /// are held against `step_mgf`, which uses none of them, and against the model's own rates.
    pub(super) fn confirm(&self, effort: &Effort) -> Outcome<()> {
        let (s, per_time) = (Rational::from(CHECKED_TILT) / &self.ruler.unit, self.time(Rational::ONE));
        let (tilted, rough) =
            (self.tilted(CHECKED_TILT.into(), effort)?, effort.with_digits(11).with_coverage(Coverage::OneMethod));
        let same_rate = |rate: f64, own: &Rational| {
            check::agree("a rate of the economy", &check::rounded(rate * per_time, 1e-14), &Ball::new(own, 64))
        };
        for (i, (book, step)) in self.model.books.iter().zip(&tilted.steps).enumerate() {
            let tabulated = check::rounded(step.atomic_mass() + step.continuous_mass(), TABLE_ERROR);
            let checked = Model::Book(book.clone()).quantity("step_mgf", std::slice::from_ref(&s), &rough)?;
            check::agree("the mgf of a deal's loss", &tabulated, &checked.value()?.ball(64))?;
            same_rate(self.rates[i], &book.arrival_rate)?;
            (0..self.states()).try_for_each(|j| same_rate(self.generator[(i, j)], &self.model.generator[(i, j)]))?;
            crate::lundberg::confirm_loss(&book.into(), effort)?;
        }
        Ok(())
    }

    pub(super) fn key(&self) -> WalkKey {
        (self.model.clone(), self.tilt.to_bits())
    }

    fn bytes(&self) -> usize {
        256 * self.steps.iter().flat_map(Step::panels).count()
    }

    pub(super) fn states(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.steps.iter().flat_map(|step| &step.atoms)
    }

    /// Whether no loss has a density.
    pub(super) fn is_atomic(&self) -> bool {
        self.steps.iter().all(|step| step.stretches.is_empty())
    }

    /// Whether the ruin probability has jumps above 0.
    pub(super) fn has_losing_atom(&self) -> bool {
        self.atoms().any(|atom| atom.ticks > 0)
    }

    pub(super) fn time(&self, time: &Rational) -> f64 {
        spoiled(Routine::BookTime, Rational::from(time * &self.pace).to_f64())
    }

    /// Q + Λ·diag(excess): the exponent of a transform whose steps have the transforms 1 + excess.
    pub(super) fn exponent<T: Scalar>(&self, excess: &dyn Fn(usize) -> T) -> DMatrix<T> {
        let mut exponent = self.generator.map(T::from_real);
        (0..self.states()).for_each(|i| exponent[(i, i)] += excess(i).scale(self.rates[i]));
        exponent
    }

    /// (q + Λ − Q)⁻¹·Λ: the state in which the next deal arrives, discounted at the rate q.
    pub(super) fn next_deal<T: Scalar>(&self, discount: T) -> Outcome<DMatrix<T>> {
        let states = self.states();
        let waiting = DMatrix::from_diagonal_element(states, states, discount) - self.exponent(&|_| -T::one());
        let rates = DMatrix::from_fn(states, states, |i, j| T::from_real(if i == j { self.rates[i] } else { 0.0 }));
        waiting.lu().solve(&rates).ok_or_else(|| Failure::unreached("the arrival rates are too small for f64"))
    }
}
