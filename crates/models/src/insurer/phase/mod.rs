//! Methods for phase-type claims.

mod discounted;
mod embedded;
mod matrix;
mod polynomial;
mod riccati;
mod roots;

use std::f64::consts::{LN_10, PI};

pub(super) use discounted::DISCOUNTED_MATRIX;
pub(super) use embedded::{ANY_CLAIMS, ANY_WAITS};
pub(super) use matrix::MATRIX_ANALYTIC;
pub(super) use roots::{DISCOUNTED_ROOTS, LUNDBERG_ROOTS};
use rug::Rational;
use ruincheck_crosscheck::{Ingredient, Users};
use ruincheck_law::{Law, PhaseType};
use ruincheck_numeric::fault::{Routine, spoiled};
use ruincheck_numeric::{Ball, Failure, Outcome};

use super::{Insurer, Ruin};
use crate::check;

/// An insurer in units in which the premium is 1, and so is the fastest rate of a claim.
struct Phases {
    claims: PhaseType,
    waits: PhaseType,
    per_money: Rational,
    per_time: Rational,
}

pub(super) const UNITS: Ingredient<Ruin> = Ingredient {
    name: "the phases of the laws, and their units",
    users: Users::Only(&[
        MATRIX_ANALYTIC.about.name,
        LUNDBERG_ROOTS.about.name,
        DISCOUNTED_MATRIX.about.name,
        DISCOUNTED_ROOTS.about.name,
    ]),
    check: |Ruin { model, .. }, _, effort| check::once("phases", model.clone(), effort, || Phases::confirm(model)),
};

fn slowed(law: PhaseType, factor: &Rational) -> PhaseType {
    PhaseType { generator: law.generator.map(|rate| Rational::from(rate / factor)), ..law }
}

impl Phases {
    fn of(model: &Insurer) -> Outcome<Self> {
        let laws = model.claims.as_phase_type().zip(model.waits.as_phase_type());
        let (claims, waits) = laws.ok_or_else(|| Failure::unreached("a law is not of phase type"))?;
        let per_money = claims.fastest_rate();
        let per_time = Rational::from(&per_money * &model.premium);
        Ok(Self { claims: slowed(claims, &per_money), waits: slowed(waits, &per_time), per_money, per_time })
    }

    /// Whether claims and waits are both of phase type, with at most so many phases each.
    fn fit(model: &Insurer, most: usize) -> bool {
        has_phases(&model.claims, most) && has_phases(&model.waits, most)
    }

    fn money(&self, amount: &Rational) -> Rational {
        spoiled(Routine::PhaseUnits, Rational::from(amount * &self.per_money))
    }

    fn time(&self, time: &Rational) -> Rational {
        Rational::from(time * &self.per_time)
    }

    /// A claim and a wait must have the transforms of their own laws, in money and in time.
    fn confirm(model: &Insurer) -> Outcome<()> {
        const BITS: u32 = 192;
        let phases = Self::of(model)?;
        let at =
            |law: &Law, s: &Rational| law.laplace(&Ball::new(s, BITS).into()).map_or(Ball::unbounded(BITS), |z| z.re);
        let pairs = [
            (&phases.claims, &model.claims, phases.money(Rational::ONE)),
            (&phases.waits, &model.waits, phases.money(&model.premium)),
            (&phases.waits, &model.waits, phases.time(Rational::ONE)),
        ];
        pairs.into_iter().try_for_each(|(scaled, law, unit)| {
            let s = scaled.fastest_rate() / (scaled.order() + 1);
            check::agree("the transform of a law", &at(&Law::PhaseType(scaled.clone()), &s), &at(law, &(s * unit)))
        })
    }

    /// Waves in ψ(u, t) come from the rhythm of the waits or of the claims.
    fn frequency(&self, time: f64) -> f64 {
        let of = |law: &PhaseType| wave_frequency(law.fastest_rate().to_f64(), law.order() as f64, time, 12);
        of(&self.waits).max(of(&self.claims))
    }
}

/// A bound on the frequency of those waves in the renewals of a law that still show in so many digits
/// at this time. The eigenvalues of a generator lie in a disc about −rate that touches 0, and in the
/// sector |Im| ≤ cot(π/order)·|Re|.
pub(super) fn wave_frequency(rate: f64, order: f64, time: f64, digits: u32) -> f64 {
    let decay = f64::from(digits) * LN_10 / time;
    (2.0 * decay * rate).sqrt().min(decay * (order - 1.0).max(0.0) / PI)
}

fn has_phases(law: &Law, most: usize) -> bool {
    law.as_phase_type().is_some_and(|law| law.order() <= most)
}

/// The whole number of bits that a size of at least 1 takes.
fn bits_of(size: &Rational) -> u32 {
    size.numer().significant_bits().saturating_sub(size.denom().significant_bits()) + 1
}
