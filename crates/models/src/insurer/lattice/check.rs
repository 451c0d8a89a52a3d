//! Both witnesses of a value by a time may be lattice methods, which share much code. The laws on a lattice are
//! held against their enclosures. The rest does not depend on the laws, and is tried on a small insurer for which
//! there is a closed form, or a method without a lattice.

use std::sync::Arc;

use rug::Rational;
use ruincheck_crosscheck::{Effort, Ingredient, Method, Users};
use ruincheck_law::Law;
use ruincheck_numeric::quadrature::{Range, integrate};
use ruincheck_numeric::{Ball, Failure, Magnitude, Outcome};

use super::walk::Walk;
use super::{CLAIM_BY_CLAIM, DOUBLING, Lattice, RENEWAL_STEPPING, SEAL, SERIES, TIME_STEPPING};
use crate::check;
use crate::insurer::{Insurer, Ruin, inversion, phase};

const CELLS: u32 = 7;
const DIGITS: u32 = 8;
/// Far above the error of a table in `f64`.
const TOLERANCE: f64 = 1e-7;

/// The digits of the trial on a small insurer.
const TRIED_DIGITS: u32 = 5;

pub(in crate::insurer) const FOR_RUIN: Ingredient<Ruin> = Ingredient {
    name: "the lattice",
    users: Users::Only(&[
        SEAL.about.name,
        TIME_STEPPING.about.name,
        RENEWAL_STEPPING.about.name,
        CLAIM_BY_CLAIM.about.name,
    ]),
    check: |question, _, effort| {
        confirm_laws(&question.model, effort)?;
        if question.is_poisson() {
            check::once("fixed claims", (), effort, || try_fixed_claims(effort))?;
            try_against(&SEAL, &phase::DISCOUNTED_MATRIX, 1, effort)?;
        }
        if (RENEWAL_STEPPING.applies)(question) {
            try_against(&RENEWAL_STEPPING, &phase::DISCOUNTED_MATRIX, 2, effort)?;
        }
        Ok(())
    },
};

pub(in crate::insurer) const FOR_SHORTFALL: Ingredient<Ruin> = Ingredient {
    name: FOR_RUIN.name,
    users: Users::Only(&[DOUBLING.about.name, SERIES.about.name]),
    check: |question, _, effort| {
        confirm_laws(&question.model, effort)?;
        try_against(&DOUBLING, &inversion::FOURIER, 1, effort)
    },
};

/// A premium of 5/4, waits of so many phases with the rate 7/10, and ruin from 0.3137 by the time 1.
fn small(phases: u32, claims: Law) -> Outcome<Ruin> {
    let model = Insurer::new((5, 4).into(), Law::erlang(phases, (7, 10).into())?, claims)?;
    Ruin::new(Arc::new(model), &[(3137, 10000).into(), 1.into()])
}

fn try_against(method: &Method<Ruin>, other: &Method<Ruin>, phases: u32, effort: &Effort) -> Outcome<()> {
    check::once(method.about.name, (), effort, || {
        let (question, effort) = (small(phases, Law::exponential((3, 5).into())?)?, effort.with_digits(TRIED_DIGITS));
        let [used, truth] = [method, other].map(|method| (method.compute)(&question, &effort));
        check::agree("a probability on a lattice", &used?.ball(64), &truth?.ball(64))
    })
}

/// Claims of 1 leave the insurer solvent if none comes, or only one, after the capital has reached 1.
fn try_fixed_claims(effort: &Effort) -> Outcome<()> {
    let used = (SEAL.compute)(&small(1, Law::deterministic(1.into())?)?, &effort.with_digits(TRIED_DIGITS))?;
    let survival = (-0.7f64).exp() * (1.0 + 0.7 * (1.0 - (1.0 - 0.3137) / 1.25));
    check::agree("ruin on a lattice", &used.ball(64), &check::rounded(1.0 - survival, 1e-13))
}

fn confirm_laws(model: &Arc<Insurer>, effort: &Effort) -> Outcome<()> {
    check::once("lattice", model.clone(), effort, || {
        let walk = Walk::of(model, effort)?;
        // Each law gets a spacing of its own size.
        for (side, (law, per_unit)) in
            [(&model.claims, Rational::ONE), (&model.waits, &model.premium)].into_iter().enumerate()
        {
            let step = Rational::from_f64(0.37 * walk.scales()[side]);
            let step = step.ok_or_else(|| Failure::unreached("a law has no typical size"))?;
            let rounded_up = &walk.rounded(&step, CELLS as usize)[1 - side][side];
            confirm_law(
                law,
                &(step.clone() / per_unit),
                [rounded_up, &walk.dispersed(&step, CELLS as usize)[side]],
                effort,
            )?;
        }
        Ok(())
    })
}

/// E min(X, end) in cells is a sum of tails for a law that is rounded up, and their integral for one that is dispersed.
fn confirm_law(law: &Law, step: &Rational, [rounded_up, dispersed]: [&Lattice; 2], effort: &Effort) -> Outcome<()> {
    let tail = |cell: u32| law.survival_at(&(step.clone() * cell), 64).ball(64);
    compare(rounded_up, &(1..CELLS).fold(tail(0), |sum, cell| sum + tail(cell)))?;
    if law.is_discrete() {
        return Ok(());
    }
    let bulk_points = law.fast().bulk_points().into_iter().map(|place| Ball::new(place, 64));
    let breaks = law.kinks().iter().map(|kink| Ball::new(kink, 128)).chain(bulk_points).collect();
    let range = Range { from: Some(Ball::zero(64)), to: Some(Ball::new(&(step.clone() * CELLS), 128)), breaks };
    compare(dispersed, &(integrate(&|x| Ok(law.survival(x)), &range, DIGITS, effort.deadline)? / step))
}

fn compare(lattice: &Lattice, truth: &Ball) -> Outcome<()> {
    let within: f64 = lattice.masses.iter().zip(0..).map(|(mass, cell)| mass * f64::from(cell)).sum();
    let mean = within + f64::from(CELLS) * lattice.tails[lattice.last()];
    check::agree("the mean of a law on a lattice", &Ball::new(mean, 64).widened(Magnitude::of(TOLERANCE * mean)), truth)
}
