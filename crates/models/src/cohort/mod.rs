//! A cohort of mortgages that disasters thin out.
//!
//! After each wait W a share V = e^(−X) of the payers is left, so at a repayment rate of 1 the total
//! cash is U = W + V·U′, with U′ a copy of U. Every method works at that rate: a loan u becomes the
//! *level* u/rate, which is a time.

mod by_time;
mod ever;
mod extremes;
mod grid;
mod lattice;
mod laws;
mod mean;
mod paths;
mod rate;
mod repayment_transform;
#[cfg(test)]
mod tests;
mod transform;
mod tree;

use rug::Rational;
use ruincheck_crosscheck::Theorem;
use ruincheck_law::Law;
use ruincheck_numeric::{Estimate, Failure, Outcome};

use super::{Model, Quantities};

pub(super) static QUANTITIES: Quantities = &[
    &ever::DEFAULT,
    &ever::REPAYMENT,
    &by_time::DEFAULT,
    &by_time::REPAYMENT,
    &repayment_transform::PLAN,
    &mean::ever::PLAN,
    &mean::by_time::PLAN,
    &rate::PLAN,
];

const MODELS: &[&str] = &["Cohort"];

/// The derivations that several quantities' methods rest on.
const CLOSED_FORM: &str = "closed form";
const TRANSFORM: &str = "transform of the cash";
const FREDHOLM: &str = "Fredholm equation";
const SIMULATION: &str = "simulation";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Waits {
    Renewal(Law),
    /// A Poisson process whose intensity is drawn once from the law.
    MixedPoisson(Law),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cohort {
    pub rate: Rational,
    pub waits: Waits,
    pub losses: Law,
}

/// The event whose probability is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Event {
    /// The cash is at most the loan.
    Default,
    Repayment,
}

impl Event {
    fn pick<T>(self, default: T, repayment: T) -> T {
        if self == Self::Default { default } else { repayment }
    }

    /// The probability of this event when `certain` is.
    fn given(self, certain: Self, because: &'static str) -> Theorem {
        Theorem { value: u8::from(self == certain).into(), because }
    }
}

impl Cohort {
    /// Laws are put in their plainest form, so that a closed form applies however they were written.
    pub fn new(rate: Rational, waits: Waits, losses: Law) -> Outcome<Self> {
        if rate <= 0 {
            return Err(Failure::invalid("the rate of a Cohort must be positive"));
        }
        let waits = match waits {
            Waits::Renewal(law) if laws::is_zero(&law) => {
                return Err(Failure::invalid("the waits of a Cohort cannot all be 0"));
            }
            Waits::Renewal(law) => Waits::Renewal(laws::plainest(law)?),
            Waits::MixedPoisson(law) => match laws::fixed_value(&law) {
                Some(intensity) if intensity > 0 => Waits::Renewal(Law::exponential(intensity)?),
                _ => Waits::MixedPoisson(laws::plainest(law)?),
            },
        };
        Ok(Self { rate, waits, losses: laws::plainest(losses)? })
    }

    fn of(model: &Model) -> Outcome<&Self> {
        match model {
            Model::Cohort(cohort) => Ok(cohort),
            _ => Err(Failure::invalid(format!("{} is not a Cohort", model.name()))),
        }
    }

    /// An amount of cash, from the time that the whole cohort needs to pay it.
    fn in_money(&self, time: &Estimate) -> Estimate {
        Estimate::Enclosed(time.ball(64) * &self.rate, time.basis())
    }

    /// α, if the losses are exponential.
    fn loss_rate(&self) -> Option<&Rational> {
        laws::exponential_rate(&self.losses)
    }

    fn renewal(&self) -> Option<&Law> {
        match &self.waits {
            Waits::Renewal(law) => Some(law),
            Waits::MixedPoisson(_) => None,
        }
    }

    fn mixing(&self) -> Option<&Law> {
        match &self.waits {
            Waits::MixedPoisson(law) => Some(law),
            Waits::Renewal(_) => None,
        }
    }

    /// The law of the intensity, if disasters are a Poisson process, mixed or not.
    fn intensity(&self) -> Option<Law> {
        match &self.waits {
            Waits::MixedPoisson(law) => Some(law.clone()),
            Waits::Renewal(law) => Law::deterministic(laws::exponential_rate(law)?.clone()).ok(),
        }
    }

    /// The waits, at an intensity of 1 if it is mixed. The cash at intensity Λ is theirs over Λ.
    fn unit_waits(&self) -> Law {
        self.renewal().cloned().unwrap_or_else(|| Law::Exponential(ruincheck_law::Exponential { rate: 1.into() }))
    }

    /// The probability that no disaster ever costs a payer, so that the cash is infinite.
    fn unharmed(&self) -> Rational {
        if laws::is_zero(&self.losses) {
            1.into()
        } else {
            self.mixing().map(|law| law.mass_at(Rational::ZERO)).unwrap_or_default()
        }
    }

    /// Whether both the waits and the losses take only finitely many values.
    fn is_discrete(&self) -> bool {
        self.renewal().is_some_and(Law::is_discrete) && self.losses.is_discrete()
    }
}

/// What a method reports if it is run on a model that it does not cover.
fn not_covered() -> Failure {
    Failure::unreached("it does not cover these laws")
}

fn checked_time(time: &Rational) -> Outcome<Rational> {
    if *time < 0 { Err(Failure::invalid("the time t cannot be negative")) } else { Ok(time.clone()) }
}
